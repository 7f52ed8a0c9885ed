"""The settled part of a run, its Poincaré section, and the tests of whether that section repeats."""

import math
from typing import NamedTuple

import numpy as np

from rotorsim.analysis.run.kinematics import hermite
from rotorsim.support.arrays import Array, ComplexArray

_REPEATS = 5e-3  # of the orbit's size
_APART = 0.02  # the scatter of a period's points, over the distance between them
_AMONG = 10.0  # times the distance to its nearest neighbour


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


def is_too_short(window: Window) -> bool:
    return len(window.times) < 8 or window.times[-1] - window.times[0] < 2 * math.pi


def about_mean(window: Window) -> tuple[ComplexArray, Array, float]:
    """Return the positions less their mean, the sum of their squares at each sample, and the orbit's size."""
    offset = window.position - window.position.mean(axis=0)
    power = np.square(offset.view(float)) @ np.ones(2 * offset.shape[1])
    return offset, power, 2 * math.sqrt(power.max())


def is_growing(power: Array) -> bool:
    quarters = np.sqrt([part.max() for part in np.array_split(power, 4)])
    return bool(np.all(quarters[1:] > 1.02 * quarters[:-1])) or bursts(power)


def bursts(power: Array) -> bool:
    """In fast growth the end shifts the mean so far that all the rest looks steady."""
    last = 3 * len(power) // 4
    return bool(power[last:].max() > 100 * power[:last].max())


def section_points(
    window: Window, offset: ComplexArray, size: float, load_period: float | None
) -> ComplexArray:
    if load_period is None:
        return _self_section(window, offset, size)
    return window.at(window.every(load_period if math.isfinite(load_period) else 2 * math.pi))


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


def scatter(points: ComplexArray, period: int) -> float:
    """How far any point is from its match in the last period."""
    last = points[-period:]
    return float(np.abs(points - last[np.arange(-len(points), 0) % period]).max())


def repeating_cycles(
    points: ComplexArray, size: float, noise: float, within: float = _REPEATS, of_gap: float = _APART
) -> ComplexArray | None:
    """The section with a row for each period, if it repeats throughout and shows that period twice over."""
    periods = np.arange(1, (len(points) - 1) // 2 + 1)
    returns = np.abs(points[-1 - periods] - points[-1:]).max(axis=1, initial=0) < within * size + noise
    for period in periods[returns].tolist():
        # A dying oscillation about a shorter period is no subharmonic: its points must stay well apart.
        apart = size
        if period > 1:
            shift = 1 + int(np.abs(points[-period:-1][::-1] - points[-1]).max(axis=1).argmin())
            apart = np.abs(points[-period:] - points[-period - shift : -shift]).max()
        if scatter(points, period) < min(within * size, of_gap * apart) + noise:
            return points[len(points) % period :].reshape(-1, period, points.shape[1])
    return None


def comes_back(section: ComplexArray) -> bool:
    """Whether the last point lies among the early ones, and not only beside those that crept up to it."""
    distance = np.abs(section[:-1] - section[-1]).max(axis=1)
    return bool(distance[: len(distance) // 2].min() <= _AMONG * distance.min())


def creeping(cycles: ComplexArray, least: float) -> bool:
    """Whether section points move steadily one way, with no sign of stopping."""
    start, middle, end = cycles[0], cycles[len(cycles) // 2], cycles[-1]
    first, second, whole = (np.abs(b - a).max() for a, b in ((start, middle), (middle, end), (start, end)))
    return bool(whole > least and second > 0.7 * first and whole > 0.95 * (first + second))
