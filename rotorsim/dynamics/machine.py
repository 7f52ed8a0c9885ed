"""A rotor with its bearings and loads, as plain SI numbers:

    M q̈ + (C + Ω G) q̇ + (K + Ω H) q = static load + periodic loads + bearing forces

Without dimensions, the clearance, the rotor's mass and gravity are all 1.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rotorsim.bearings.links import FilmLink, Part, Seat, SpringLink
from rotorsim.film.bore import Bore
from rotorsim.inputs.schema import Overload
from rotorsim.rotors.base import Station, Structure
from rotorsim.support.arrays import Array


class SpeedProgram(NamedTuple):
    """The shaft speed goes evenly from `start` to `end` in `duration`, and then holds."""

    start: float
    end: float
    duration: float = 0.0

    @property
    def steady(self) -> bool:
        return self.start == self.end

    @property
    def top(self) -> float:
        """The speed of greatest size, with its sign."""
        return max(self.end, self.start, key=abs)

    @property
    def acceleration(self) -> float:
        return 0.0 if self.steady else (self.end - self.start) / self.duration

    def speed(self, time: Array) -> Array:
        return self.start + self.acceleration * np.minimum(time, self.duration)

    def angle(self, time: Array) -> Array:
        ramped = np.minimum(time, self.duration)
        return self.start * time + self.acceleration * ramped * (time - ramped / 2)


class Harmonic(NamedTuple):
    """A force that points along ratio × shaft angle + frequency × time + phase."""

    rows: Array
    force: float = 0.0
    unbalance: float = 0.0
    ratio: float = 1.0
    frequency: float = 0.0
    phase: float = 0.0
    source: int | None = None  # which [[load]] it is


class Tabulated(NamedTuple):
    rows: Array
    table: Array  # (m, 3): angle or time over one whole period, x force, y force
    by_angle: bool
    source: int | None = None

    @property
    def period(self) -> float:
        return float(self.table[-1, 0] - self.table[0, 0])


@dataclass(frozen=True)
class Machine:
    structure: Structure
    seats: tuple[Seat, ...]
    films: tuple[FilmLink, ...]
    springs: tuple[SpringLink, ...]
    probes: tuple[Station, ...]
    nodes: tuple[Station, ...]
    static_load: Array
    harmonics: tuple[Harmonic, ...]
    tables: tuple[Tabulated, ...]
    program: SpeedProgram
    contact_limits: tuple[float, ...]  # for each film, in its clearances
    natural_rate: float  # √(g/c)
    dimensionless: bool
    load_share: float  # of each load, for a rotor that is modelled by its half
    force_rows: Array  # where a force from Python acts
    mesh_limit: float = math.inf  # the highest frequency that a shaft's elements resolve
    overload: Overload | None = None  # why its rings have no steady speed, and turn as if they were centred

    @property
    def speed(self) -> float:
        """The speed at which steady analyses are made."""
        return self.program.top

    @property
    def sense(self) -> float:
        return -1.0 if self.speed < 0 else 1.0

    @property
    def rate(self) -> float:
        """What a "revolution" goes by: the top speed or, at rest, the slowest load or else √(g/c)."""
        return abs(self.speed) or min(self.load_frequencies(), default=self.natural_rate)

    @property
    def time_unit(self) -> float:
        """The unit of time in results: a second, or without dimensions a radian of rotation."""
        return 1 / self.rate if self.dimensionless else 1.0

    @property
    def length_unit(self) -> float:
        return min(seat.clearance for seat in self.seats)

    @property
    def is_one_mass_on_one_film(self) -> bool:
        return (
            self.structure.size == 2
            and len(self.films) == 1
            and not self.springs
            and not self.structure.stiffness.any()
        )

    @property
    def has_gas(self) -> bool:
        return any(link.is_gas for link in self.films)

    @property
    def parts(self) -> list[Part]:
        return [part for seat in self.seats for part in seat.parts]

    @property
    def spins(self) -> list[Part]:
        return [part for part in self.parts if part.kind == "spin"]

    def bore_of(self, bearing: int) -> Bore | None:
        return self.seats[bearing].bore

    def least_films(self, coordinates: Array) -> Array:
        """(..., bearings): each one's thinnest film in its clearances, infinite if it has none."""
        least = np.full((*coordinates.shape[:-1], len(self.seats)), np.inf)
        for link in self.films:
            own = link.thickness(coordinates) * (link.oil.clearance / self.seats[link.bearing].clearance)
            least[..., link.bearing] = np.minimum(least[..., link.bearing], own)
        return least

    def load_frequencies(self) -> list[float]:
        speed = self.speed
        turning = [load.ratio * speed + load.frequency for load in self.harmonics]
        repeating = [2 * math.pi / load.period * (speed if load.by_angle else 1) for load in self.tables]
        return [abs(frequency) for frequency in turning + repeating if frequency]

    def load_period(self) -> float | None:
        """The time after which all loads repeat: None without periodic loads, infinite if they never do."""
        frequencies = self.load_frequencies()
        if not frequencies:
            return None
        slowest, cycles = min(frequencies), 1
        for frequency in frequencies:
            ratio = Fraction(frequency / slowest).limit_denominator(100)
            if not math.isclose(ratio, frequency / slowest, rel_tol=1e-7):
                return math.inf
            cycles = math.lcm(cycles, ratio.denominator)
        return 2 * math.pi * cycles / slowest

    def unbalance_force(self) -> float:
        """The sum of each station's net unbalance force at the machine's speed."""
        net: dict[bytes, complex] = {}
        for load in self.harmonics:
            station = load.rows.tobytes()
            net[station] = net.get(station, 0) + load.unbalance * complex(
                math.cos(load.phase), math.sin(load.phase)
            )
        total = sum(abs(amount) for amount in net.values())
        cancelled = total <= 1e-12 * sum(load.unbalance for load in self.harmonics)
        return 0.0 if cancelled else total * self.speed**2 * self.load_share
