"""What joins the parts of a machine: oil films and linear springs."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from rotorsim.bearings.oil_film import OilFilm
from rotorsim.film.bore import Bore
from rotorsim.support.arrays import Array


class Mount(NamedTuple):
    """One part's displacement relative to another's is rows @ q − offset."""

    rows: Array  # (2, n)
    offset: Array = np.zeros(2)

    def displacement(self, coordinates: Array) -> Array:
        """For coordinates of shape (..., n)."""
        return coordinates @ self.rows.T - self.offset


@dataclass(frozen=True, eq=False)
class Part:
    """One coordinate of a bearing's moving parts. Over `lever`, a tilt's is an angle and a spin's rate a speed."""

    index: int
    name: str
    kind: str  # "tilt", "pivot", "body" or "spin"
    lever: float = 1.0
    mount: Mount | None = None  # one row: its displacement relative to the housing


@dataclass(frozen=True)
class FilmLink:
    oil: OilFilm
    mount: Mount
    surfaces: tuple[float, float]  # the steady speeds of its journal and its sleeve, over the shaft's
    bearing: int
    name: str = ""  # among a bearing's several films
    on_journal: bool = True  # or else it bears on a ring or a housing
    spin: Part | None = None  # in a run, the speed of that ring, which is its sleeve or its journal
    tilt: int | None = None  # the coordinate of a tilting pad

    @property
    def wedge_ratio(self) -> float:
        return sum(self.surfaces)

    @property
    def is_gas(self) -> bool:
        return bool(self.oil.lubricant.ambient_pressure)

    @property
    def is_among_pads(self) -> bool:
        """Whether its oil runs on from one pad to the next."""
        return self.tilt is not None or len(self.oil.isoviscous.bore.pads) > 1

    @property
    def place(self) -> str:
        return f"bearing.{self.bearing}, {self.name}" if self.name else f"bearing.{self.bearing}"

    @property
    def ring_ratio(self) -> float:
        """The steady speed of the ring that it bears on, over the shaft's."""
        return self.surfaces[1] if self.on_journal else self.surfaces[0]

    def with_ring_ratio(self, ratio: float) -> "FilmLink":
        return replace(self, surfaces=(1.0, ratio) if self.on_journal else (ratio, 0.0))

    @property
    def rows(self) -> Array:
        return self.mount.rows

    def surface_speeds(self, speed: float) -> tuple[float, float]:
        """The journal's and the sleeve's."""
        return self.surfaces[0] * speed, self.surfaces[1] * speed

    def position(self, coordinates: Array) -> Array:
        """In clearances."""
        return self.mount.displacement(coordinates) / self.oil.clearance

    def min_film_thickness(self, coordinates: Array) -> Array:
        return self.oil.film.bore.min_film_thickness(self.position(coordinates))

    def thickness(self, coordinates: Array) -> Array:
        return self.oil.film.bore.thickness(self.position(coordinates))


@dataclass(frozen=True)
class SpringLink:
    mount: Mount
    speeds: Array  # rising; empty if the coefficients are constant
    coefficients: Array  # (speeds or 1, 2, 2, 2): stiffness, then damping
    bearing: int
    on_journal: bool = True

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
    bore: Bore | None  # what bounds the journal
    parts: tuple[Part, ...] = ()
    whirl_ratio: float = 1.0  # at which the parts are reduced out of its coefficients
    at: float | None = None  # along a shaft
    assembled_clearance: float | None = None  # of preloaded pads, whose machined one is `clearance`

    @property
    def has_film(self) -> bool:
        return self.bore is not None

    def clearances(self, eccentricity: float | None) -> dict[str, float | None]:
        """For a summary: what `eccentricity` is over and, for preloaded pads, the same over the assembled one."""
        assembled, over_assembled = self.assembled_clearance, None
        if assembled is not None and eccentricity is not None:
            over_assembled = eccentricity * self.clearance / assembled
        return {
            "clearance": self.clearance if self.has_film else None,
            "assembled_clearance": assembled,
            "assembled_eccentricity": over_assembled,
        }
