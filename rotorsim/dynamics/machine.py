"""A rotor with the elements that act on it, as plain SI numbers.

Without dimensions, the clearance, the rotor's mass and gravity are all 1.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from rotorsim.bearings.seat import Part, Seat
from rotorsim.dynamics.equations import state_slices
from rotorsim.elements.base import Cycle, Element, Scales, States
from rotorsim.elements.journal_film import JournalFilm
from rotorsim.elements.loads import Harmonic, Load
from rotorsim.elements.noise import Noise
from rotorsim.elements.rolling import RollingBearing
from rotorsim.elements.slow_state import SlowState
from rotorsim.elements.speed_program import SpeedProgram
from rotorsim.elements.spring import Spring
from rotorsim.film.bore import Bore
from rotorsim.inputs.schema import Overload
from rotorsim.rotors.base import MAIN, ModeWarning, Spool, Station, Structure
from rotorsim.rotors.residual import Residuals
from rotorsim.support.arrays import Array, ComplexArray

PLAIN_LENGTH = 1e-4  # m: the scale of a machine that has no clearance


@dataclass(frozen=True)
class Machine:
    structure: Structure
    seats: tuple[Seat, ...]
    films: tuple[JournalFilm, ...]
    springs: tuple[Spring, ...]
    probes: tuple[Station, ...]
    nodes: tuple[Station, ...]
    static_load: Array
    harmonics: tuple[Harmonic, ...]
    tables: tuple[Load, ...]  # the loads that are not harmonic: tables and noise
    program: SpeedProgram
    contact_limits: tuple[float, ...]  # for each film, in its clearances
    natural_rate: float  # √(g/c)
    dimensionless: bool
    load_share: float  # of each load, for a rotor that is modelled by its half
    force_rows: Array  # where a force from Python acts
    others: tuple[Element, ...] = ()  # the model's [[element]] entries
    rolling: tuple[RollingBearing, ...] = ()
    spools: tuple[Spool, ...] = (MAIN,)
    contact_ratio: float = 0.0  # the contact limit of those others that have a wall
    least_supports: int = 1  # places at which the rotor must be held
    is_held_by: Callable[[set[int]], bool] | None = None  # whether those bearings do, where places count
    mesh_limit: float = math.inf  # the highest frequency that a shaft's elements resolve
    mode_counts: tuple[int, ...] = ()  # of each shaft, in each plane
    modes_for_loads: tuple[int, ...] = ()  # how many of those each spool's loads ask for
    fastest_mode: float = 0.0  # the highest frequency among those of a reduced shaft, with its bearings held
    mode_warnings: tuple[ModeWarning, ...] = ()
    port_residuals: Mapping[str, Residuals] = field(default_factory=dict)  # by the name of the element
    standing_loads: tuple[
        str, ...
    ] = ()  # the loads and bows that are steady only because their spool stands still
    overload: Overload | None = None  # why its slow states have no values of rest, and keep their first
    resting_at: Array | None = None  # where it was last found at rest, as a guess
    at_leaps: tuple[SlowState, ...] = ()  # those that have no balance, and rest just short of one

    @property
    def elements(self) -> tuple[Element, ...]:
        return (*self.films, *self.springs, *self.rolling, *self.others, *self.harmonics, *self.tables)

    @property
    def loads(self) -> tuple[Load, ...]:
        """The loads that vary in time."""
        return (*self.harmonics, *self.tables)

    @property
    def noises(self) -> list[Noise]:
        return [load for load in self.tables if isinstance(load, Noise)]

    @property
    def nonlinear(self) -> tuple[Element, ...]:
        """But for the films."""
        return (*self.rolling, *(element for element in self.others if not element.is_linear))

    @cached_property
    def reported(self) -> dict[int, int]:
        """By an element's id, which of a run's forces it adds to: each bearing's on its journal, then each other's."""
        of_bearings: list[JournalFilm | Spring | RollingBearing] = [*self.films, *self.springs, *self.rolling]
        found = {id(element): element.bearing for element in of_bearings if element.on_journal}
        return found | {id(element): index for index, element in enumerate(self.others, len(self.seats))}

    @property
    def reported_forces(self) -> int:
        return len(self.seats) + len(self.others)

    @cached_property
    def scales(self) -> Scales:
        return Scales(self.structure.total_mass, self.length_unit, self.rate)

    @cached_property
    def slices(self) -> dict[States, slice]:
        return state_slices(self.structure.size, self.elements)

    @cached_property
    def slow_states(self) -> dict[SlowState, list[int]]:
        """Each with the indices of the films that share it."""
        holders: dict[SlowState, list[int]] = {}
        for index, film in enumerate(self.films):
            for state in film.slow_states:
                holders.setdefault(state, []).append(index)
        return holders

    @property
    def memory(self) -> str:
        """That of the first film which has any."""
        return next((film.memory for film in self.films if film.memory), "")

    @property
    def others_states(self) -> slice:
        """They come last."""
        size = len(self.state_scales)
        return slice(size - sum(len(element.states or ()) for element in self.others), size)

    @cached_property
    def state_scales(self) -> Array:
        """A run's state is the coordinates, their velocities and the elements' states, each over its scale."""
        n, (_, length, rate) = self.structure.size, self.scales
        return np.concatenate([[length] * n, [length * rate] * n, *map(self.scales.of, self.slices)])

    @property
    def speed(self) -> float:
        """The speed at which steady analyses are made."""
        return self.program.top

    @property
    def sense(self) -> float:
        return -1.0 if self.speed < 0 else 1.0

    @cached_property
    def rate(self) -> float:
        """What a "revolution" goes by: the top speed or, at rest, the slowest load or else √(g/c)."""
        return abs(self.speed) or min(self.load_frequencies(), default=self.natural_rate)

    @property
    def time_unit(self) -> float:
        """The unit of time in results: a second, or without dimensions a radian of rotation."""
        return 1 / self.rate if self.dimensionless else 1.0

    @cached_property
    def length_unit(self) -> float:
        return min((seat.clearance for seat in self.seats), default=PLAIN_LENGTH)

    @cached_property
    def is_one_mass_on_one_film(self) -> bool:
        return (
            self.structure.size == 2
            and len(self.films) == 1
            and self.films[0].is_self_acting
            and not (self.springs or self.rolling or self.others)
            and not self.structure.stiffness.any()
        )

    @property
    def parts(self) -> list[Part]:
        return [part for seat in self.seats for part in seat.parts]

    def part_motion(self, states: Array) -> ComplexArray:
        """(samples, parts): displacement + i × velocity, in metres and radians, from a run's states."""
        n, length = self.structure.size, self.length_unit
        motion = np.empty((len(states), len(self.parts)), complex)
        for index, part in enumerate(self.parts):
            if part.port:
                row = length * part.port.rows[0]
                motion.real[:, index] = states[:, :n] @ row - part.port.offset[0]
                motion.imag[:, index] = states[:, n : 2 * n] @ row
            elif part.states:
                motion[:, index] = 1j * length * states[:, self.slices[part.states].start]
        return motion

    def ring_speeds(self, part_motion: ComplexArray) -> Array:
        """(samples, bearings); NaN for one that has no floating ring."""
        speeds = np.full((len(part_motion), len(self.seats)), np.nan)
        for index, seat in enumerate(self.seats):
            for part in (part for part in seat.parts if part.kind == "spin"):
                speeds[:, index] = part_motion[:, self.parts.index(part)].imag * self.rate / part.lever
        return speeds

    def margin(self, coordinates: Array) -> float:
        """How much the thinnest film, or a seal, has to spare over its contact limit, for coordinates (..., n)."""
        each = zip(self.films, self.contact_limits, strict=True)
        margins = [float(np.min(film.min_film_thickness(coordinates))) - limit for film, limit in each]
        margins += [element.spare_gap(coordinates) - self.contact_ratio for element in self.others]
        return min(margins, default=math.inf)

    def bore_of(self, bearing: int) -> Bore | None:
        return self.seats[bearing].bore

    def least_films(self, coordinates: Array) -> Array:
        """(..., bearings): each one's thinnest film in its clearances, infinite if it has none."""
        least = np.full((*coordinates.shape[:-1], len(self.seats)), np.inf)
        for link in self.films:
            own = link.thickness(coordinates) * (link.oil.clearance / self.seats[link.bearing].clearance)
            least[..., link.bearing] = np.minimum(least[..., link.bearing], own)
        return least

    @cached_property
    def cycles(self) -> list[Cycle]:
        return [cycle for element in self.elements if (cycle := element.cycle)]

    def load_frequencies(self) -> list[float]:
        return self._frequencies(self.cycles)

    def _frequencies(self, cycles: Iterable[Cycle]) -> list[float]:
        frequencies = (cycle.phase(self.speed, 1.0) for cycle in cycles)
        return [abs(frequency) for frequency in frequencies if frequency]

    def load_period(self, elements: Iterable[Element] | None = None) -> float | None:
        """Return the time after which all the periodic loads repeat, or only those among `elements`.

        The result is None without periodic loads, and infinite if they never repeat together. Noise does not count.
        """
        counted = self.cycles if elements is None else [own.cycle for own in elements if own.cycle]
        frequencies = self._frequencies(counted)
        if not all(cycle.repeats for cycle in counted):
            return math.inf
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
        """Return the sum of each station's net unbalance force on the whole rotor, at the machine's speed."""
        net: dict[bytes, complex] = {}
        for load in self.harmonics:
            station = load.rows.tobytes()
            net[station] = net.get(station, 0) + load.unbalance * load.port.spools[0] ** 2 * complex(
                math.cos(load.phase), math.sin(load.phase)
            )
        total = sum(abs(amount) for amount in net.values())
        cancelled = total <= 1e-12 * sum(load.unbalance for load in self.harmonics)
        return 0.0 if cancelled else total * self.speed**2
