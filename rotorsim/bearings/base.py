"""What every bearing provides: it adds its films to the machine."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from rotorsim.bearings.oil_film import OilFilm
from rotorsim.inputs.schema import Table
from rotorsim.support.arrays import Array


@dataclass(frozen=True)
class FilmLink:
    """An oil film between two parts of the machine."""

    oil: OilFilm
    rows: Array  # (2, n): the journal's displacement relative to the sleeve, from the coordinates
    wedge_ratio: float  # the sum of both surfaces' speeds, over the shaft's
    bearing: int

    def surface_speeds(self, speed: float) -> tuple[float, float]:
        """The journal's and the sleeve's."""
        return speed, (self.wedge_ratio - 1) * speed

    def position(self, coordinates: Array) -> Array:
        """In clearances, for coordinates of shape (..., n)."""
        return coordinates @ self.rows.T / self.oil.clearance

    def room(self, coordinates: Array) -> Array:
        return self.oil.film.bore.room(self.position(coordinates))

    def thickness(self, coordinates: Array) -> Array:
        return self.oil.film.bore.thickness(self.position(coordinates))


class Seat(NamedTuple):
    """Where a bearing meets the rotor."""

    rows: Array  # (2, n): the journal's displacement relative to the bearing
    clearance: float


@dataclass
class Assembly:
    """A machine while its bearings are being added."""

    sense: float  # of rotation: +1 or −1
    seats: list[Seat] = field(default_factory=list)
    films: list[FilmLink] = field(default_factory=list)

    def add_film(self, oil: OilFilm, rows: Array, wedge_ratio: float) -> None:
        self.films.append(FilmLink(oil, np.array(rows), wedge_ratio, len(self.seats)))


class BearingKeys(Table):
    """A `[[bearing]]` table."""

    type: str

    def install(self, assembly: Assembly, rows: Array) -> float:
        """Add the bearing around the journal that `rows` picks out. Returns its clearance."""
        raise NotImplementedError

    def range_warnings(self) -> Iterator[str]:
        """Ways in which the bearing is used outside the range of its model."""
        return iter(())

    @property
    def has_sommerfeld_number(self) -> bool:
        """False where a model without dimensions leaves out an L/D that the number depends on."""
        return True
