"""A film with its dimensions and its oil."""

import math
from dataclasses import dataclass

import numpy as np

from rotorsim.film.base import Film, Linearised
from rotorsim.support.arrays import Array

TYPICAL_OIL_DENSITY = 860.0  # kg/m³


@dataclass(frozen=True)
class OilFilm:
    """Positions are in clearances and velocities in clearances per second; all else is SI."""

    film: Film
    radius: float
    length: float
    clearance: float
    viscosity: float
    density: float = TYPICAL_OIL_DENSITY

    @property
    def pressure_scale(self) -> float:
        return self.viscosity * (self.radius / self.clearance) ** 2

    @property
    def force_scale(self) -> float:
        return self.pressure_scale * self.radius * self.length

    def force(self, position: Array, velocity: Array, wedge: float) -> Array:
        return self.force_scale * self.film.force(position, velocity, wedge)

    def linearised(self, position: Array, wedge: float) -> Linearised:
        force, stiffness, damping = self.film.linearised(position, wedge)
        per_metre = self.force_scale / self.clearance
        return Linearised(self.force_scale * force, per_metre * stiffness, per_metre * damping)

    def sommerfeld(self, speed: float, load: float) -> float:
        """S = μ N L D (R/c)² / W, with N in revolutions per second."""
        return self.force_scale * abs(speed) / (math.pi * load)

    def turbulence_warning(self, sliding_speed: float) -> str | None:
        """Taylor's (1923) vortices set in at Re = 41.2 √(R/c); narrow films turn turbulent near 2000."""
        reynolds = self.density * abs(sliding_speed) * self.radius * self.clearance / self.viscosity
        limit = min(41.2 * np.sqrt(self.radius / self.clearance), 2000.0)
        if reynolds <= limit:
            return None
        return (
            f"the film is no longer laminar: its Reynolds number is {reynolds:.0f}, over the limit of "
            f"{limit:.0f} (density {self.density:g} kg/m³). Load capacity and friction are underestimated."
        )
