"""A squeeze-film damper: a ring film between surfaces that do not turn."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from rotorsim.bearings.assembly import Assembly
from rotorsim.bearings.base import KINDS, BearingKeys, Stiffness
from rotorsim.bearings.journal import JournalKeys
from rotorsim.bearings.seat import Seat
from rotorsim.elements.base import Port
from rotorsim.film.bore import RING, Bore
from rotorsim.inputs import units
from rotorsim.inputs.schema import PAIR, KeyProblem, Mass, Place, by_type, quantity


class Damper(JournalKeys):
    centring_stiffness: Stiffness | None = None
    centring_offset: Annotated[tuple[Place, Place], PAIR] = (0.0, 0.0)
    inner: Annotated[BearingKeys, by_type(KINDS)] | None = None
    mass: Mass | None = None
    whirl_ratio: Annotated[float, quantity(units.NUMBER, above=0)] = 1.0

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        self.forbid("a damper makes no heat at rest; give its temperature", "inlet_temperature")
        if self.centring_stiffness is None:
            self.forbid("it needs centring_stiffness", "centring_offset")
        elif np.diag(self.centring_stiffness).min() < 0:
            raise KeyProblem("centring_stiffness", "it must not be negative")
        if self.inner is None:
            self.forbid("it is the mass of the housing round an `inner` bearing, and there is none", "mass")
            return
        self.require("mass")
        if (
            dimensionless
            or self.inner.axial
            or self.inner.type == "damper"
            or self.inner.type.startswith("gas")
        ):
            raise KeyProblem(
                "inner", "it needs a model with dimensions, and must be a linear or an oil journal bearing"
            )
        for key in sorted(self.inner.model_fields_set & {"at", "misalignment", "pedestal"}):
            raise KeyProblem(f"inner.{key}", "it belongs to the damper, which holds the inner bearing")

    @property
    def film_count(self) -> int:
        return 1 + (self.inner.film_count if self.inner else 0)

    def bore(self, sense: float) -> Bore:
        return RING

    def install(self, assembly: Assembly, port: Port) -> Seat:
        seat, squeezed = Seat(port, self.radial_clearance, RING), port
        if self.inner is not None:
            body, parts = assembly.add_part(self.mass or 0.0, "housing", port)
            # The inner bearing's housing is this body, wherever that goes.
            held = self.inner.install(assembly, assembly.inside(body))
            clearance = self.radial_clearance + (held.clearance if held.has_film else 0.0)
            seat, squeezed = (
                Seat(port, clearance, RING, (*parts, *held.parts), self.whirl_ratio),
                assembly.outside(body, port),
            )
        alone = self.inner is None
        assembly.add_film(
            self.oil_film(RING), squeezed, (0.0, 0.0), name="" if alone else "squeeze film", on_journal=alone
        )
        if self.centring_stiffness is not None:
            spring = squeezed._replace(offset=squeezed.offset + self.centring_offset)
            assembly.add_spring(
                spring, np.empty(0), np.array([[self.centring_stiffness, np.zeros((2, 2))]]), alone
            )
        return seat

    def range_warnings(self) -> Iterator[str]:
        yield from super().range_warnings()
        yield from self.inner.range_warnings() if self.inner else ()
