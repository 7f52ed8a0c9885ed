"""The questions that every journal film answers.

Positions are in clearances, and velocities in clearances per unit time. `wedge` is the sum of the journal's
and the sleeve's angular speeds, per the same unit of time. Per that unit, pressures are in μ (R/c)² and
forces in μ R L (R/c)².
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from rotorsim.film.bore import Bore
from rotorsim.support.arrays import Array

# The laws that compiled code can evaluate by itself.
SHORT_HALF, SHORT_FULL = range(2)


class Element(NamedTuple):
    """A part of a film, as a law for compiled code. Its force is `scale` times the law's."""

    law: int
    scale: float


class Linearised(NamedTuple):
    force: Array
    stiffness: Array
    damping: Array


class PadPressure(NamedTuple):
    angle: Array  # (n,)
    axial: Array  # (m,), from 0 to 1 across the length
    pressure: Array  # (n, m)
    thickness: Array  # (n,), at mid-length


class Film(ABC):
    bore: Bore

    @abstractmethod
    def force(self, position: Array, velocity: Array, wedge: float) -> Array:
        """The force on the journal."""

    @abstractmethod
    def pressure(self, position: Array, velocity: Array, wedge: float) -> list[PadPressure]:
        """The pressure on each pad."""

    @abstractmethod
    def peak_pressure(self, position: Array, velocity: Array, wedge: float) -> tuple[float, float]:
        """The highest pressure and its angle."""

    @abstractmethod
    def elements(self) -> tuple[Element, ...]:
        """The film as laws for compiled code."""

    def linearised(self, position: Array, wedge: float) -> Linearised:
        """Force, K = −∂F/∂x and C = −∂F/∂ẋ at rest (Kirk & Gunter, eqs. 42–43), by central differences."""
        rest = np.zeros(2)
        size = 1e-5 * min(float(self.bore.thickness(position)), max(float(np.hypot(*position)), 1e-9))
        rate = size * (abs(wedge) or 1.0)
        stiffness, damping = np.empty((2, 2)), np.empty((2, 2))
        for axis, unit in enumerate(np.eye(2)):
            ahead, behind = position + size * unit, position - size * unit
            stiffness[:, axis] = self.force(behind, rest, wedge) - self.force(ahead, rest, wedge)
            damping[:, axis] = self.force(position, -rate * unit, wedge) - self.force(
                position, rate * unit, wedge
            )
        return Linearised(self.force(position, rest, wedge), stiffness / (2 * size), damping / (2 * rate))


def squeeze_velocity(position: Array, velocity: Array, wedge: float) -> Array:
    """V = (kY + 2Ẋ, −kX + 2Ẏ): the film is driven by V·(cos θ, sin θ) alone."""
    return np.array([wedge * position[1] + 2 * velocity[0], -wedge * position[0] + 2 * velocity[1]])
