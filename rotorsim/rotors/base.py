"""What every rotor provides."""

from dataclasses import dataclass

import numpy as np

from rotorsim.inputs.schema import Table
from rotorsim.support.arrays import Array

STANDARD_GRAVITY = 9.80665

QUARTER_TURN = np.array([[0.0, -1.0], [1.0, 0.0]])


@dataclass(frozen=True)
class Structure:
    """The linear part of M q̈ + (C + Ω G) q̇ + K q = forces, in SI."""

    mass: Array
    damping: Array
    gyroscopic: Array
    stiffness: Array
    translation: Array  # (2, n): q when everything has moved one metre along x, and along y
    quarter_turn: Array  # (n, n): turns a shape about the shaft, from +x to +y

    @property
    def size(self) -> int:
        return len(self.mass)

    @property
    def total_mass(self) -> float:
        return float(self.translation[1] @ self.mass @ self.translation[1])


class RotorKeys(Table):
    """A `[rotor]` table."""

    type: str

    def structure(self, gravity: float) -> Structure:
        raise NotImplementedError

    def rows(self) -> Array:
        """The (2, n) matrix that gives the rotor's x and y from its coordinates."""
        raise NotImplementedError
