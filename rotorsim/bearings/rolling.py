"""Ball and roller bearings."""

import math
from typing import Annotated, ClassVar

import numpy as np

from rotorsim.bearings.assembly import Assembly
from rotorsim.bearings.base import BearingKeys
from rotorsim.bearings.seat import Seat
from rotorsim.elements.base import Port
from rotorsim.elements.hertz import contact_slope, stiffness_kind
from rotorsim.elements.rolling import RollingBearing
from rotorsim.inputs import units
from rotorsim.inputs.schema import Alternatives, KeyProblem, Place, Size, count, quantity
from rotorsim.rotors.base import BearingSpring

Count = Annotated[int, count(3, 200)]


class BallBearing(BearingKeys):
    """A ball bearing with Hertzian contacts."""

    balls: Count | None = None
    """The number of balls. Required."""
    inner_race_radius: Size
    """The radius r_i of the inner race, which turns with the shaft."""
    outer_race_radius: Size
    """The radius r_o of the outer race. The cage turns at r_i / (r_i + r_o) of the shaft's speed."""
    contact_stiffness: Annotated[float, quantity(stiffness_kind(1.5), above=0)]
    """The stiffness of one ball or roller between both races."""
    clearance: Place = 0.0
    """The radial clearance. Below 0 it is a preload."""
    damping: Annotated[float, quantity(units.DAMPING, least=0)] = 0.0
    """The viscous damping of the whole bearing."""

    exponent: ClassVar[float] = 1.5
    joins_spools: ClassVar[bool] = True

    @property
    def elements(self) -> int:
        self.require("balls")
        return self.balls or 0

    @property
    def cage_ratio(self) -> float:
        return self.inner_race_radius / (self.inner_race_radius + self.outer_race_radius)

    @property
    def passing_ratio(self) -> float:
        return self.elements * self.cage_ratio

    def check(self, dimensionless: bool) -> None:
        if dimensionless:
            raise KeyProblem("type", "a [dimensionless] model needs a film bearing")
        size = self.outer_race_radius - self.inner_race_radius
        if size <= 0:
            raise KeyProblem("outer_race_radius", "it must exceed inner_race_radius")
        if size / (self.outer_race_radius + self.inner_race_radius) > math.sin(math.pi / self.elements):
            raise KeyProblem(
                "outer_race_radius",
                f"{self.elements} rolling elements of {size:g} m do not fit between these races",
            )
        if abs(self.clearance) > 0.1 * size:
            raise KeyProblem(
                "clearance",
                f"found {self.clearance:g} m: it is radial, and must be under a tenth of a rolling element's "
                "diameter. A number without a unit is in metres",
            )

    def rough_spring(self, speed: float) -> BearingSpring:
        """Estimate the stiffness with a quarter of the rolling elements in contact."""
        each = contact_slope(self.contact_stiffness, self.exponent)
        return BearingSpring(self.at or 0.0, self.elements / 4 * each, self.damping)

    def install(self, assembly: Assembly, port: Port) -> Seat:
        index, (inner, outer) = len(assembly.seats), assembly.spools
        element = RollingBearing(
            port=port,
            name=f"bearing.{index}",
            bearing=index,
            count=self.elements,
            cage_ratio=self.cage_ratio * inner + (1 - self.cage_ratio) * outer,
            stiffness=self.contact_stiffness,
            exponent=self.exponent,
            clearance=self.clearance,
            damping=self.damping,
        )
        assembly.rolling.append(element)
        return Seat(port, np.inf, None)


class RollerBearing(BallBearing):
    """A roller bearing, with Palmgren's line contact."""

    rollers: Count | None = None
    """The number of rollers. Required."""
    contact_stiffness: Annotated[float, quantity(stiffness_kind(10 / 9), above=0)]

    exponent: ClassVar[float] = 10 / 9
    alternatives: ClassVar[Alternatives] = (("rollers", "balls"),)
    meanings: ClassVar[dict[str, str]] = {
        "balls": "Another name for `rollers`.",
    }

    @property
    def elements(self) -> int:
        self.require("rollers", "balls")
        return self.rollers or self.balls or 0
