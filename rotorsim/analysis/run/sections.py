"""The Poincaré points and the spectra of a run's settled part, at its bearings and its probes."""

import math
from typing import NamedTuple

import numpy as np

from rotorsim.analysis.run.excitations import acting_excitations
from rotorsim.analysis.run.history import History
from rotorsim.analysis.run.measures import angle_times, revolution_times, watched, window_of
from rotorsim.analysis.run.spectrum import spectra
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.phases import Phases
from rotorsim.elements.rolling import RollingBearing
from rotorsim.support.arrays import Array, ComplexArray
from rotorsim.support.jit import kernel
from rotorsim.support.resampling import between_samples

_FLAT = 0.1  # an orbit's height over its width, below which its section goes by x
_SAME_PHASE = 1e-4  # of a period


class Settled(NamedTuple):
    """The settled part of a run, or a short run on its fate."""

    history: History
    period: float | None = None  # in radians, if it is known to repeat
    span: float = 0.0  # how long a fate is taken to last, as it repeats for ever


def poincare_points(
    machine: Machine, settled: Settled, phases: Phases, noise: float
) -> tuple[Array, ComplexArray]:
    """Their times, and their places as `at_times` gives them."""
    times = _poincare_times(machine, settled.history, phases, noise)
    points = at_times(machine, settled.history, times)
    if settled.span and settled.period and len(times) > 1:
        periods = (times[1:] - times[0]) / settled.period
        again = np.flatnonzero((np.abs(periods - np.rint(periods)) < _SAME_PHASE) & (periods > 0.5))
        if len(again):
            count, lap = again[0] + 1, np.rint(periods[again[0]]) * settled.period
            laps = np.arange(max(math.ceil(settled.span / lap), len(times) // count))
            return (lap * laps[:, None] + times[:count]).ravel(), np.tile(points[:count], (len(laps), 1))
    return times, points


def _poincare_times(machine: Machine, settled: History, phases: Phases, noise: float) -> Array:
    """Once a revolution, or at the loads' period if that has nothing to do with it.

    With no periodic load the orbit has only its own time, so they are where it is highest.
    """
    acting = acting_excitations(machine, settled)
    period = machine.load_period(acting)
    if machine.program.steady and period is None:
        times, position, velocity = watched(machine, settled)
        if len(tops := _tops(position, velocity, noise)) > 1:
            return times[0] + (times[1] - times[0]) * tops
    period = (period or math.inf) * machine.rate
    if machine.program.steady and math.isfinite(period):
        ratio = max(period / (2 * math.pi), 2 * math.pi / period)
        has_balls = any(isinstance(element, RollingBearing) for element in acting)
        if abs(ratio - round(ratio)) > 1e-6 or (has_balls and ratio > 1 and period < 2 * math.pi):
            lead = phases.lead_time(machine, acting) * machine.rate
            return window_of(settled)._replace(times=settled.times[[0, -1]] + lead).every(period) - lead
    return revolution_times(machine, settled.times, phases.shaft)


@kernel
def _tops(position: ComplexArray, velocity: ComplexArray, noise: float) -> Array:
    """The fractional indices at which the journal that moves most stops rising. None, if it does not move."""
    bearing, turn, widest = 0, 1.0 + 0j, noise
    for column in range(position.shape[1]):
        width = height = 0.0
        for row in range(len(position)):
            moved = position[row, column] - position[0, column]
            width, height = max(width, abs(moved.real)), max(height, abs(moved.imag))
        if max(width, height) > widest:
            bearing, turn, widest = column, 1j if height < _FLAT * width else 1.0 + 0j, max(width, height)
    places, count = np.empty(len(position) // 2), 0
    for row in range(1, len(position) - 2 if widest > noise else 0):
        rising, falling = (turn * velocity[row, bearing]).imag, (turn * velocity[row + 1, bearing]).imag
        if rising > 0.0 >= falling:
            before, after = (turn * velocity[row - 1, bearing]).imag, (turn * velocity[row + 2, bearing]).imag
            part = rising / (rising - falling)
            for _ in range(3):
                # The cubic through the four samples, less the line through the middle two.
                bend = (2 - part) * (before - 2 * rising + falling) + (1 + part) * (
                    rising - 2 * falling + after
                )
                part = min(max((rising - part * (1 - part) * bend / 6) / (rising - falling), 0.0), 1.0)
            places[count] = row + part
            count += 1
    return places[:count]


def at_times(machine: Machine, history: History, times: Array, with_probes: bool = True) -> ComplexArray:
    """(times, places), in metres: the bearings, and then the probes. For those, the samples must be even."""
    clearance = [seat.clearance for seat in machine.seats]
    if len(history.times) < 2:
        return np.hstack([history.position * clearance, history.probes])[: len(times)]
    journals = window_of(history).at(times) * clearance
    if not (with_probes and machine.probes):
        return journals
    places = (times - history.times[0]) / (history.times[1] - history.times[0])
    probes = between_samples(np.ascontiguousarray(history.probes).view(float), places)
    return np.hstack([journals, probes.view(complex)])


class Spectra(NamedTuple):
    """Columns are the bearings and then the probes, in metres. Frequencies are over the shaft's speed."""

    order: Array  # backward and forward
    radius: Array
    frequency_ratio: Array  # from zero up
    x: Array
    y: Array


def settled_spectra(machine: Machine, settled: Settled) -> Spectra:
    """Over whole periods where it can, so that each line has its full height. Empty, if there are too few samples."""
    history, period, span = settled
    times, step = angle_times(machine, history.times) if len(history.times) >= 8 else (None, 0.0)
    if not step:
        nothing = np.empty((0, len(machine.seats) + len(machine.probes)))
        return Spectra(np.empty(0), nothing, np.empty(0), nothing, nothing)
    if span and period:
        count = round(period / abs(step))
        lap = at_times(machine, history, history.times[0] + period * np.arange(count) / count)
        points, step = np.tile(lap, (max(2, round(span / period)), 1)), math.copysign(period / count, step)
    elif times is None:
        points = np.hstack([history.position * [seat.clearance for seat in machine.seats], history.probes])[
            :-1
        ]
        if (
            period
            and math.isclose(count := round(period / abs(step)), period / abs(step))
            and count <= len(points)
        ):
            points = points[len(points) % count :]
    else:
        points = at_times(machine, history, times)
    return Spectra._make(spectra(points.conj() if step < 0 else points, abs(step)))
