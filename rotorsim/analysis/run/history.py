"""The samples of a run: when they are taken, and what is kept of each."""

import math
from typing import NamedTuple

import numpy as np
import psutil

from rotorsim.bearings.links import FilmLink, SpringLink
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.ode import Ode
from rotorsim.inputs.schema import KeyProblem
from rotorsim.model.settings import Run
from rotorsim.support.arrays import Array, ComplexArray, IntArray

MAX_SAMPLES = 50_000_000  # times bearings
_BYTES_PER_SAMPLE = 300  # for each bearing, at the peak of post-processing
_MEMORY = psutil.virtual_memory().total
_LEAST_PER_REVOLUTION = 32
_LEAST_PER_LOAD_CYCLE = 16


class Sampling(NamedTuple):
    """Summaries need fine samples. Where the user asks for coarse ones, every `stride`-th is saved."""

    spacing: float  # in radians at the machine's rate
    span: float
    stride: int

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
    elif not machine.program.steady:
        span, key = machine.program.duration * machine.rate, "speed.duration"
    else:
        span, key = 2 * math.pi * run.revolutions, "run.revolutions"
    fastest = max(machine.load_frequencies(), default=0.0) / machine.rate
    needed = max(_LEAST_PER_REVOLUTION, _LEAST_PER_LOAD_CYCLE * fastest)
    stride = math.ceil(needed / run.samples_per_revolution - 1e-9)
    spacing = 2 * math.pi / (run.samples_per_revolution * stride)
    samples = span / spacing * (len(machine.seats) + len(machine.probes) / 4)
    allowed = min(MAX_SAMPLES, _MEMORY / _BYTES_PER_SAMPLE)
    if samples > allowed:
        raise KeyProblem(
            key,
            f"{span / (2 * math.pi):.6g} revolutions are {samples:.3g} samples, which need "
            f"{samples * _BYTES_PER_SAMPLE / 1e9:.3g} GB of memory; at most {allowed:.3g} samples are allowed. "
            "Shorten the run, or lower run.samples_per_revolution.",
        )
    return Sampling(spacing, span, stride)


class History(NamedTuple):
    """Columns are bearings, and vectors are x + iy. Lengths are in clearances and time is in radians."""

    times: Array
    position: ComplexArray
    velocity: ComplexArray
    acceleration: ComplexArray
    force: ComplexArray  # newtons
    thickness: Array  # infinite for a bearing with no film
    probes: ComplexArray  # metres
    parts: ComplexArray  # of the bearings: displacement + i × velocity, in metres and radians

    def rows(self, which: slice | IntArray) -> "History":
        return History._make(column[which] for column in self)

    def held(self, times: Array) -> "History":
        """Its first sample, at all these times."""
        return self.rows(np.zeros(len(times), np.int64))._replace(times=times)


def join(parts: list[History]) -> History:
    return History(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


def at_seats(machine: Machine, scaled: Array, moving: bool = False) -> ComplexArray:
    """Each bearing's x + iy in its clearances, from scaled coordinates (..., n) or, if `moving`, their rates."""
    rows = np.concatenate(
        [seat.mount.rows * (machine.length_unit / seat.clearance) for seat in machine.seats]
    )
    origin = np.concatenate([seat.mount.offset / seat.clearance for seat in machine.seats])
    return (scaled @ rows.T - (0 if moving else origin)).view(complex)


def observe(ode: Ode, times: Array, states: Array) -> History:
    machine, n = ode.machine, ode.machine.structure.size
    rates, port_forces = ode.at_samples(times, states)
    coordinates = states[:, :n] * machine.length_unit
    force = np.zeros((len(times), len(machine.seats)), complex)
    thickness = machine.least_films(coordinates)
    links: list[FilmLink | SpringLink] = [*machine.films, *machine.springs]
    for port, joint in enumerate(links):
        force[:, joint.bearing] += joint.on_journal * port_forces[:, port].view(complex)[:, 0]
    probes = np.empty((len(times), len(machine.probes)), complex)
    for index, probe in enumerate(machine.probes):
        probes[:, index] = (coordinates @ probe.rows.T + probe.sag).view(complex)[:, 0]
    listed, velocities = machine.parts, states[:, n : 2 * n] * machine.length_unit
    parts = np.empty((len(times), len(listed)), complex)
    for index, part in enumerate(listed):
        row, offset = (
            (part.mount.rows[0], part.mount.offset[0]) if part.mount else (np.eye(n)[part.index], 0.0)
        )
        parts[:, index] = coordinates @ row - offset + 1j * (velocities @ row)
    moving = (at_seats(machine, part[:, n : 2 * n], moving=True) for part in (states, rates))
    return History(
        times, at_seats(machine, states[:, :n]), next(moving), next(moving), force, thickness, probes, parts
    )
