"""What joins the parts of a machine: oil films and linear springs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from rotorsim.bearings.oil_film import OilFilm
from rotorsim.support.arrays import Array


class Mount(NamedTuple):
    """One part's displacement relative to another's is rows @ q − offset."""

    rows: Array  # (2, n)
    offset: Array = np.zeros(2)

    def displacement(self, coordinates: Array) -> Array:
        """For coordinates of shape (..., n)."""
        return coordinates @ self.rows.T - self.offset


@dataclass(frozen=True)
class FilmLink:
    oil: OilFilm
    mount: Mount
    wedge_ratio: float  # the sum of both surfaces' speeds, over the shaft's
    bearing: int

    @property
    def rows(self) -> Array:
        return self.mount.rows

    def surface_speeds(self, speed: float) -> tuple[float, float]:
        """The journal's and the sleeve's."""
        return speed, (self.wedge_ratio - 1) * speed

    def position(self, coordinates: Array) -> Array:
        """In clearances."""
        return self.mount.displacement(coordinates) / self.oil.clearance

    def room(self, coordinates: Array) -> Array:
        return self.oil.film.bore.room(self.position(coordinates))

    def thickness(self, coordinates: Array) -> Array:
        return self.oil.film.bore.thickness(self.position(coordinates))


@dataclass(frozen=True)
class SpringLink:
    mount: Mount
    speeds: Array  # rising; empty if the coefficients are constant
    coefficients: Array  # (speeds or 1, 2, 2, 2): stiffness, then damping
    bearing: int

    @property
    def rows(self) -> Array:
        return self.mount.rows

    @cached_property
    def _curve(self) -> Any:
        from scipy.interpolate import PchipInterpolator

        return PchipInterpolator(self.speeds, self.coefficients)

    def at(self, speed: float) -> Array:
        """Beyond its table the nearer end stands in; `range_warnings` says so."""
        if len(self.speeds) < 2:
            return self.coefficients[0]
        return self._curve(min(max(abs(speed), self.speeds[0]), self.speeds[-1]))


class Seat(NamedTuple):
    """Where a bearing meets the rotor: the journal relative to the housing."""

    mount: Mount
    clearance: float  # for a bearing with no film, only a scale of length
    has_film: bool
