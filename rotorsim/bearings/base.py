"""What every bearing provides: it adds its films, springs and moving parts to the machine."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import PlainValidator, ValidationInfo

from rotorsim.bearings.assembly import Assembly
from rotorsim.bearings.seat import Seat
from rotorsim.elements.base import Port
from rotorsim.inputs import units
from rotorsim.inputs.schema import PAIR, KeyProblem, Mass, Name, Place, Table, is_dimensionless
from rotorsim.inputs.takes import Reader, Takes
from rotorsim.rotors.base import Anchor, BearingSpring, Placed, Rotor
from rotorsim.support.arrays import Array


def as_matrix(typed: Any, kind: units.Kind, info: ValidationInfo) -> Array:
    """One value for both directions, [xx, yy], or [[xx, xy], [yx, yy]]."""
    if not isinstance(typed, list):
        typed = [typed, typed]
    if len(typed) == 2 and not any(isinstance(entry, list) for entry in typed):
        typed = [[typed[0], 0], [0, typed[1]]]
    if len(typed) != 2 or not all(isinstance(row, list) and len(row) == 2 for row in typed):
        raise ValueError("one value, [xx, yy] or [[xx, xy], [yx, yy]] is needed")
    if is_dimensionless(info) and any(units.split_quantity(entry, kind)[1] for row in typed for entry in row):
        raise ValueError("a [dimensionless] model takes plain numbers here, without a unit")
    return np.array([[units.to_si(entry, kind) for entry in row] for row in typed])


def matrix_of(kind: units.Kind) -> PlainValidator:
    return Reader(lambda typed, info: as_matrix(typed, kind, info), takes=Takes(kind, is_matrix=True))


Stiffness = Annotated[Array, matrix_of(units.STIFFNESS)]
Damping = Annotated[Array, matrix_of(units.DAMPING)]


# Every type of bearing. `registry` fills it, so that one bearing can hold another.
KINDS: "dict[str, type[BearingKeys]]" = {}


class Pedestal(Table):
    """A mass on a spring and a damper, which holds one bearing or is a rub's stator. Its own weight does not
    move it.
    """

    mass: Mass
    """Its mass, which only translates."""
    stiffness: Stiffness
    """Its stiffness to what it stands on. The direct terms must be above 0."""
    damping: Damping = np.zeros((2, 2))
    """Its damping to what it stands on."""

    def check(self, dimensionless: bool) -> None:
        if np.diag(self.stiffness).min() <= 0 or np.diag(self.damping).min() < 0:
            raise KeyProblem("stiffness", "it must be above 0, and the damping at least 0")


class BearingKeys(Placed):
    """What a bearing stands on, and where its centre is."""

    type: str
    to: Name | None = None
    """The name of a second [spool](#spool), which carries the bearing's housing. The bearing then reports its
    own spool's motion less the other's, and takes no `on` or `pedestal`.
    """
    on: Name | None = None
    """The name of the [support](#support) that it stands on. Both ends of a Jeffcott rotor with one bearing
    share it.
    Default: the ground.
    """
    misalignment: Annotated[tuple[Place, Place], PAIR] = (0.0, 0.0)
    """How far the bearing's centre is moved from the machine's axis."""
    pedestal: Pedestal | None = None
    """A flexible support for this bearing alone. Each end of a Jeffcott rotor has its own. Default: rigid."""

    axial: ClassVar[bool] = False
    needs_speed: ClassVar[bool] = True
    joins_spools: ClassVar[bool] = False  # whether its housing may turn

    @classmethod
    def offered_keys(cls) -> list[str]:
        return [key for key in super().offered_keys() if key != "to" or cls.joins_spools]

    @property
    def anchor(self) -> Anchor:
        return Anchor(self.at or 0.0, self.spool, self.to)

    def on_spools(self, inner: float, outer: float) -> Self:
        """Its keys with its journal and its housing at these speeds, over the model's. May raise KeyProblem."""
        if self.to is not None and not self.joins_spools:
            raise KeyProblem("to", "only a linear, a rolling or a plain oil bearing can join two spools")
        return self

    def seat(self, assembly: Assembly, rotor: Rotor) -> None:
        """Add the bearing, and whatever it stands on."""
        inner, outer = rotor.on(self.spool), None if self.to is None else rotor.on(self.to)
        assembly.journal, assembly.slope = (
            inner.journal(len(assembly.seats), self.at),
            self._slope(inner, assembly.speed),
        )
        assembly.spools = (inner.spool.speed_ratio, outer.spool.speed_ratio if outer else 0.0)
        port = Port(assembly.journal, np.array(self.misalignment))
        if outer:
            port = assembly.behind(port, outer.journal(len(assembly.seats), self.at))
            own, its = assembly.slope, self._slope(outer, assembly.speed)
            assembly.slope = Port(own.rows - its.rows, own.offset - its.offset)
        elif self.pedestal:
            # A machine is aligned with its pedestals already under their own weight.
            body = assembly.add_body(self.pedestal.mass, weighs=False)
            assembly.join(
                assembly.standing_on(Port(body), self.on).rows, self.pedestal.stiffness, self.pedestal.damping
            )
            port = assembly.behind(port, body)
        else:
            port = assembly.standing_on(port, self.on)
        seat = self.on_spools(*assembly.spools).install(assembly, port)
        seat = seat._replace(at=self.at, slope=assembly.slope, speed_ratio=assembly.spools[0])
        assembly.seats.append(seat._replace(assembled_clearance=self.least_clearance))

    def _slope(self, spool: Rotor, speed: float) -> Port:
        if spool.slope is None:
            return Port(np.zeros((2, spool.structure.size)))
        slope = spool.slope(self.at)
        return Port(slope.rows, -slope.residuals.sag(speed))

    def install(self, assembly: Assembly, port: Port) -> Seat:
        raise NotImplementedError

    def rough_spring(self, speed: float) -> BearingSpring:
        """Estimate the bearing's stiffness and damping at that speed, to choose a shaft's modes by."""
        raise NotImplementedError

    def range_warnings(self) -> Iterator[str]:
        """Ways in which the bearing is used outside the range of its model."""
        return iter(())

    @property
    def least_clearance(self) -> float | None:
        """The assembled clearance of a bearing with preloaded pads."""
        return None

    @property
    def has_field(self) -> bool:
        """Whether a film of it is on a fixed grid."""
        return False

    @property
    def gives_moments(self) -> bool:
        return False

    @property
    def passing_ratio(self) -> float:
        """How often in a turn of the shaft a rolling element passes."""
        return 0.0

    @property
    def film_count(self) -> int:
        return 0

    @property
    def has_sommerfeld_number(self) -> bool:
        """False where a model without dimensions leaves out an L/D that the number depends on."""
        return True
