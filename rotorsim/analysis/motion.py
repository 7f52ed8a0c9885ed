"""The kind of motion in the settled part of a run. docs/theory.md gives the tests and their thresholds."""

import functools
import math
from typing import NamedTuple

import numpy as np

from rotorsim.analysis.kinematics import hermite
from rotorsim.support.arrays import Array, ComplexArray

MOTIONS = (
    "equilibrium",
    "synchronous",
    "subharmonic",
    "limit-cycle",
    "quasi-periodic",
    "chaotic",
    "transient",
)

_AT_REST = 1e-4  # clearances
_REPEATS = 5e-3  # of the orbit's size
_CREEP = 3e-4  # of the orbit's size
_LONGEST_PERIOD = 16  # section points
_STEADY_MEAN = 2e-3
_CONVERGED_MEAN = 1e-6
_SIMILAR_MEAN = 0.3


class Window(NamedTuple):
    """Evenly spaced samples, with time in radians and a column of x + iy for each bearing."""

    times: Array
    position: ComplexArray
    velocity: ComplexArray

    def at(self, times: Array) -> ComplexArray:
        return hermite(*self, times)

    def every(self, period: float) -> Array:
        """The whole multiples of `period` that fall inside."""
        return period * np.arange(math.ceil(self.times[0] / period - 1e-9), self.times[-1] / period + 1e-9)


def classify(
    window: Window,
    thickness: Array,
    load_period: float | None,
    noise: float,
) -> str:
    """One of MOTIONS. A "?" behind it means: unless the Lyapunov exponent shows chaos."""
    if len(window.times) < 8 or window.times[-1] - window.times[0] < 2 * math.pi:
        return "transient"
    offset = window.position - window.position.mean(axis=0)
    power = np.einsum("ij,ij->i", offset.view(float), offset.view(float))
    size = 2 * math.sqrt(power.max())
    if size <= noise or (load_period is None and size < _AT_REST and not _growing(power)):
        return "equilibrium"
    if _closing_in(thickness):
        return "transient"
    if load_period is None or math.isfinite(load_period):
        section = window.at(window.every(load_period)) if load_period else _self_section(window, offset, size)
        if (cycles := _repeats(section, size, noise)) is not None:
            if _creeping(cycles, _CREEP * size + 30 * noise):
                return "transient"
            if load_period is None:
                return "limit-cycle"
            return (
                "synchronous" if cycles.shape[1] * load_period < 2 * math.pi * (1 + 1e-6) else "subharmonic"
            )
    drift = _drift(power)
    if drift < _STEADY_MEAN and _wanders(window, load_period, size):
        return "quasi-periodic" if drift < _CONVERGED_MEAN else "quasi-periodic?"
    return "transient" if drift > _SIMILAR_MEAN else "transient?"


def _closing_in(thickness: Array) -> bool:
    """Near the wall an orbit hardly changes in size while its film steadily thins."""
    quarters = np.array([part.min() for part in np.array_split(thickness, 4)])
    return bool(np.all(quarters[1:] < 0.995 * quarters[:-1]))


def _creeping(cycles: ComplexArray, least: float) -> bool:
    """Whether section points move steadily one way, with no sign of stopping."""
    start, middle, end = cycles[0], cycles[len(cycles) // 2], cycles[-1]
    first, second, whole = (np.abs(b - a).max() for a, b in ((start, middle), (middle, end), (start, end)))
    return bool(whole > least and second > 0.7 * first and whole > 0.95 * (first + second))


def _growing(power: Array) -> bool:
    quarters = np.sqrt([part.max() for part in np.array_split(power, 4)])
    return bool(np.all(quarters[1:] > 1.02 * quarters[:-1]))


def _self_section(window: Window, offset: ComplexArray, size: float) -> ComplexArray:
    """Where the orbit crosses its own mean, with the time since the last crossing as a further coordinate."""
    bearing = int(np.abs(offset).max(axis=0).argmax()) if offset.shape[1] > 1 else 0
    axis = np.exp(-0.5j * np.angle((offset[:, bearing] ** 2).sum()))
    level = (offset[:, bearing] * axis).real
    before = np.flatnonzero((level[:-1] < 0) & (level[1:] >= 0))
    if len(before) < 4:
        return np.empty((0, 1), complex)
    slope = (level[before + 1] - level[before]) / (window.times[1] - window.times[0])
    times = window.times[before] - level[before] / slope
    mean = window.position[0, bearing] - offset[0, bearing]
    for _ in range(2):
        times = times - ((window.at(times)[:, bearing] - mean) * axis).real / slope
    gaps = np.diff(times)
    # The bearings' distance from the mean keeps a shrinking or growing spiral from passing as a cycle.
    half_way = window.at(times[1:] - gaps / 4)
    return np.column_stack([window.at(times[1:]), half_way, size * gaps / gaps.mean()])


def _repeats(points: ComplexArray, size: float, noise: float) -> ComplexArray | None:
    """The section with a row for each period, if it repeats throughout."""
    for period in range(1, min(_LONGEST_PERIOD, len(points) // 3) + 1):
        whole = points[len(points) % period :].reshape(-1, period, points.shape[1])
        scatter = np.abs(whole - whole[-1]).max()
        # A dying oscillation about a shorter period is no subharmonic: its points must stay well apart.
        apart = np.abs(whole[-1] - np.roll(whole[-1], 1, axis=0)).max() if period > 1 else size
        if scatter < min(_REPEATS * size, 0.02 * apart) + noise:
            return whole
    return None


@functools.lru_cache(maxsize=8)
def _bump(count: int) -> Array:
    """Weights under which the mean of a quasi-periodic signal converges fast (Das et al. 2017)."""
    s = (np.arange(count) + 0.5) / count
    weights = np.exp(-1 / (s * (1 - s)))
    return weights / weights.sum()


def _drift(values: Array) -> float:
    """How much the weighted mean differs between the start, middle and end, as a fraction."""
    count = 2 * len(values) // 3
    starts = (0, (len(values) - count) // 2, len(values) - count)
    means = [float((values[start : start + count] * _bump(count)).sum()) for start in starts]
    return (max(means) - min(means)) / max(means)


def _wanders(window: Window, load_period: float | None, size: float) -> bool:
    """Whether what differs from one load period to the next lasts, and is not a disturbance dying away."""
    if load_period is None:
        spread = np.abs(window.position - window.position.mean(axis=0)).max(axis=1)
        thirds = [part.max() for part in np.array_split(spread, 3)]
        return bool(np.ptp(thirds) < 0.02 * size) and window.times[-1] - window.times[0] > 40 * math.pi
    if load_period > (window.times[-1] - window.times[0]) / 12:
        return load_period > 100 * math.pi
    points = window.at(window.every(load_period))
    spread = (np.abs(points - points.mean(axis=0)) ** 2).sum(axis=1)
    return _drift(spread) < 10 * _STEADY_MEAN
