"""One mass in one bearing: Kirk & Gunter's eq. 32."""

from typing import Annotated, ClassVar

import numpy as np

from rotorsim.inputs import units
from rotorsim.inputs.schema import Alternatives, Mass, quantity
from rotorsim.rotors.base import QUARTER_TURN, STANDARD_GRAVITY, RotorKeys, Structure
from rotorsim.support.arrays import Array


class PointRotor(RotorKeys):
    mass: Mass | None = None
    weight: Annotated[float, quantity(units.FORCE, above=0)] | None = None

    alternatives: ClassVar[Alternatives] = (("mass", "weight"),)

    def check(self, dimensionless: bool) -> None:
        self.require("mass", "weight")

    def structure(self, gravity: float) -> Structure:
        mass = self.mass or (self.weight or 0.0) / (gravity or STANDARD_GRAVITY)
        nothing = np.zeros((2, 2))
        return Structure(mass * np.eye(2), nothing, nothing, nothing, np.eye(2), QUARTER_TURN)

    def rows(self) -> Array:
        return np.eye(2)
