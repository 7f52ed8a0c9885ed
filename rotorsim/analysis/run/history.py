"""The samples of a run: when they are taken, and what is kept of each."""

import math
from typing import NamedTuple

import numpy as np
import psutil

from rotorsim.dynamics.dropped_modes import DroppedModes
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.ode import Ode
from rotorsim.inputs.schema import KeyProblem
from rotorsim.model.settings import Run
from rotorsim.support.arrays import Array, ComplexArray, IntArray

MAX_SAMPLES = 50_000_000  # times bearings
_BYTES_PER_SAMPLE = 300  # for each bearing, at the peak of post-processing
_MEMORY = psutil.virtual_memory().total
_LARGEST = 1e100
_LONGEST_RUN = 20  # times run.revolutions, by default
_LEAST_PER_REVOLUTION = 32
_LEAST_PER_RUN = 16  # a run may last a small part of a revolution
_LEAST_PER_LOAD_CYCLE = 16
_LEAST_PER_NOISE_CYCLE = 8  # at the frequency of its bandwidth
# What a bearing's films tell if they march, in SI.
FILM_READINGS = (
    "peak_pressure",
    "supply_flow",
    "side_flow",
    "oil_fraction",
    "moment_x",
    "moment_y",
    "slope_x",
    "slope_y",
)


class Sampling(NamedTuple):
    """Summaries need fine samples. Where the user asks for coarse ones, every `stride`-th is saved."""

    spacing: float  # in radians at the machine's rate
    span: float
    stride: int
    longest: float = (
        0.0  # of a run that goes on until it has settled. That and its span are whole revolutions
    )

    def times(self, start: float = 0.0) -> Array:
        count = max(1, math.ceil(self.span / self.spacing - 1e-6))
        times = start + self.spacing * np.arange(count + 1)
        times[-1] = start + self.span
        return times

    def saved(self, count: int) -> IntArray:
        """Which of `count` samples are saved."""
        return np.append(np.arange(0, count - 1, self.stride), count - 1)


def plan_sampling(machine: Machine, run: Run) -> Sampling:
    if run.duration is not None:
        span, key = run.duration * machine.time_unit * machine.rate, "run.duration"
    elif machine.program.duration:
        span = machine.program.duration * machine.rate
        key = "speed.points" if machine.program.corners else "speed.duration"
    else:
        span, key = 2 * math.pi * run.revolutions, "run.revolutions"
    longest = 0.0
    if run.until == "settled":
        turns = math.ceil(span / (2 * math.pi) - 1e-9) or 1
        most = math.ceil(run.max_revolutions or _LONGEST_RUN * turns)
        span, longest, key = 2 * math.pi * min(turns, most), 2 * math.pi * most, "run.max_revolutions"
    fastest = max(machine.load_frequencies(), default=0.0) / machine.rate
    needed = max(_LEAST_PER_REVOLUTION, _LEAST_PER_LOAD_CYCLE * fastest, _LEAST_PER_RUN * 2 * math.pi / span)
    needed = max([needed, *(_LEAST_PER_NOISE_CYCLE * own.bandwidth / machine.rate for own in machine.noises)])
    stride = math.ceil(needed / run.samples_per_revolution - 1e-9)
    spacing = 2 * math.pi / (run.samples_per_revolution * stride)
    samples = (longest or span) / spacing * (len(machine.seats) + len(machine.probes) / 4)
    allowed = min(MAX_SAMPLES, _MEMORY / _BYTES_PER_SAMPLE)
    if samples > allowed:
        raise KeyProblem(
            key,
            f"{(longest or span) / (2 * math.pi):.6g} revolutions are {samples:.3g} samples, which need "
            f"{samples * _BYTES_PER_SAMPLE / 1e9:.3g} GB of memory; at most {allowed:.3g} samples are allowed. "
            "Shorten the run, or lower run.samples_per_revolution"
            + (" or the noise's bandwidth." if machine.noises else "."),
        )
    return Sampling(spacing, span, stride, longest)


def discarded(machine: Machine, run: Run) -> float:
    """The fraction before the settled part. A run that just follows its points is summarised whole, unless told."""
    program = machine.program
    follows_points = program.corners and not program.steady and run.duration is None
    return 0.0 if follows_points and "discard" not in run.model_fields_set else run.discard


class History(NamedTuple):
    """Columns are bearings, and vectors are x + iy. Lengths are in clearances and time is in radians."""

    times: Array
    position: ComplexArray
    velocity: ComplexArray
    acceleration: ComplexArray
    force: ComplexArray  # newtons
    thickness: Array  # infinite for a bearing with no film
    probes: ComplexArray  # metres, with the foundation's motion
    parts: ComplexArray  # of the bearings: displacement + i × velocity, in metres and radians
    element_force: ComplexArray  # a column for each [[element]]
    element_motion: ComplexArray  # of their ports, in metres
    element_states: Array  # theirs, in SI
    readings: Array  # (samples, bearings, FILM_READINGS or 0); NaN for one that a bearing does not have

    def rows(self, which: slice | IntArray) -> "History":
        return History._make(column[which] for column in self)

    def held(self, times: Array) -> "History":
        """Its first sample, at all these times."""
        return self.rows(np.zeros(len(times), np.int64))._replace(times=times)


def join(parts: list[History]) -> History:
    return History(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


def _projected(states: Array, first: int, rows: Array, origin: Array | None = None) -> ComplexArray:
    """x + iy for each pair of `rows`, which act on the states from the `first` on."""
    # BLAS would copy a slice of the states, which takes longer than multiplying by zeros.
    matrix = np.zeros((states.shape[-1], len(rows)))
    matrix[first : first + rows.shape[1]] = rows.T
    points = (states @ matrix).view(complex)
    if origin is not None and origin.any():
        points -= origin.view(complex)
    return points


def at_seats(machine: Machine, scaled: Array, moving: bool = False) -> ComplexArray:
    """Each bearing's x + iy in its clearances or, if `moving`, its velocity. `scaled` begins as a run's states do."""
    rows = np.concatenate([seat.port.rows * (machine.length_unit / seat.clearance) for seat in machine.seats])
    if moving:
        return _projected(scaled, machine.structure.size, rows)
    return _projected(
        scaled, 0, rows, np.concatenate([seat.port.offset / seat.clearance for seat in machine.seats])
    )


def with_foundation(machine: Machine, times: Array, probes: ComplexArray, sign: float = 1.0) -> ComplexArray:
    """(times, probes): their absolute motion from that relative to the foundation, or with `sign` −1 the reverse."""
    for load in (*machine.harmonics, *machine.tables):
        if (moved := load.foundation(times / machine.rate)) is not None:
            probes = probes + sign * moved[:, None]
    return probes


def along_angles(machine: Machine, probes: ComplexArray) -> dict[int, Array]:
    """By its index, the motion of each probe that has an angle, along that direction."""
    return {
        index: (probes[:, index] * np.exp(-1j * probe.angle)).real.copy()
        for index, probe in enumerate(machine.probes)
        if probe.angle is not None
    }


def observe(ode: Ode, times: Array, states: Array) -> History:
    machine = ode.machine
    rates, forces = ode.at_samples(times, states)
    acceleration = at_seats(machine, rates, moving=True)
    return with_forces(machine, observe_motion(machine, times, states), forces)._replace(
        acceleration=acceleration
    )


def observe_motion(machine: Machine, times: Array, states: Array) -> History:
    """Without forces or accelerations."""
    position = at_seats(machine, states)
    unknown = np.broadcast_to(complex(math.nan), (len(times), len(machine.seats)))
    return History(
        times=times,
        position=position,
        velocity=at_seats(machine, states, moving=True),
        acceleration=unknown,
        force=unknown,
        thickness=_least_films(machine, states, position),
        probes=at_probes(machine, times, states),
        parts=machine.part_motion(states),
        element_force=unknown[:, :0],
        element_motion=_at_elements(machine, times, states) if machine.others else position[:, :0],
        element_states=states[:, machine.others_states] * machine.state_scales[machine.others_states],
        readings=np.empty((len(times), len(machine.seats), 0)),
    )


def _dropped_modes(machine: Machine, times: Array, scaled: Array) -> DroppedModes:
    return DroppedModes(
        machine, times / machine.rate, scaled[:, : machine.structure.size] * machine.length_unit
    )


def at_probes(machine: Machine, times: Array, scaled: Array) -> ComplexArray:
    """Return each probe's absolute x + iy in metres. The rows of `scaled` begin as a run's states do."""
    rows = np.reshape([probe.rows for probe in machine.probes], (-1, machine.structure.size))
    probes = _projected(scaled, 0, machine.length_unit * rows)
    if any(probe.residuals.sources for probe in machine.probes):
        probes += _dropped_modes(machine, times, scaled).at_stations(machine.probes)
    return with_foundation(machine, times, probes)


def _at_elements(machine: Machine, times: Array, states: Array) -> ComplexArray:
    rows = np.concatenate([element.rows for element in machine.others])
    offsets = np.concatenate([element.port.offset for element in machine.others])
    motion = _projected(states, 0, machine.length_unit * rows, offsets)
    if machine.port_residuals:
        dropped = _dropped_modes(machine, times, states)
        motion += np.column_stack([dropped.at_port(element) for element in machine.others])
    return motion


def _least_films(machine: Machine, states: Array, position: ComplexArray) -> Array:
    """Where no bearing has moving parts or feels a slope, the journals' positions are those in their films."""
    if machine.parts or [len(film.rows) for film in machine.films] != [2] * len(machine.seats):
        return machine.least_films(states[:, : machine.structure.size] * machine.length_unit)
    points = position.view(float).reshape(len(states), -1, 2)
    return np.column_stack([film.oil.film.bore.thickness(points[:, film.bearing]) for film in machine.films])


def finite_samples(history: History) -> int:
    """How many there are before one with a force or a position whose square is no number."""
    usable = np.ones(len(history.times), bool)
    for column in (history.position, history.force, history.element_force):
        usable &= ((np.abs(column.real) < _LARGEST) & (np.abs(column.imag) < _LARGEST)).all(axis=1)
    return len(usable) if usable.all() else int(usable.argmin())


def with_forces(machine: Machine, history: History, forces: Array) -> History:
    """`forces` are as `Ode.at_samples` gives them."""
    vectors, bearings = forces.view(complex)[..., 0], len(machine.seats)
    return history._replace(force=vectors[:, :bearings], element_force=vectors[:, bearings:])
