"""The kind of motion in the settled part of a run. docs/theory.md gives the tests and their thresholds."""

import math
from typing import NamedTuple

import numpy as np

from rotorsim.analysis.extremes import diameter
from rotorsim.analysis.run.kinematics import hermite
from rotorsim.dynamics.lyapunov import Growth
from rotorsim.support.arrays import Array, ComplexArray
from rotorsim.support.birkhoff import bump

MOTIONS = (
    "equilibrium",
    "synchronous",
    "subharmonic",
    "limit-cycle",
    "quasi-periodic",
    "chaotic",
    "transient",
    "random",
)
PERIODIC = ("synchronous", "subharmonic", "limit-cycle")

_AT_REST = 1e-4  # clearances
_REPEATS = 5e-3  # of the orbit's size
_CREEP = 3e-4  # of the orbit's size
# A torus comes back near its start now and then, so a long period must repeat more closely, or else attract.
_SHORT_PERIOD = 16  # section points
_REPEATS_CLOSELY = 1e-4  # of the orbit's size
_APART = 0.02  # the scatter of a period's points, over the distance between them
_STEADY_SIZE = 0.01  # between the halves of the settled part
_STEADY_MEAN = 2e-3
_SIMILAR_MEAN = 0.3
_LEAST_SECTIONS = 12  # to tell that a motion does not repeat
_AMONG = 10.0  # times the distance to its nearest neighbour
# Under a noise load:
_REPEATS_ROUGHLY = 0.05  # of the orbit's size
_APART_IN_NOISE = 0.25  # as `_APART`
_LEAST_PERIODS = 6  # for which a rough period must be seen
_PREDICTORS = 6  # section points from which the next is predicted
_EXPLAINED = 0.2  # of the points' spread: noise that explains less does not count
_TREND = 4.0  # the ratio of mean squares, from the first quarter to the last, that chance seldom gives

_GROWING = "The motion is still growing"
_SLOW_BEAT = "The settled part is too short to tell a slow beat from a slow locking"
_UNSETTLED = "The motion has not settled"
_TOO_SHORT = "The settled part is too short to name the motion"


class Motion(NamedTuple):
    name: str  # one of MOTIONS
    period: int | None = None  # in load periods
    doubt: str = ""  # why it is only called transient


class Evidence(NamedTuple):
    """What the samples show. Where they do not decide, the largest Lyapunov exponent does."""

    motion: Motion
    needs_exponent: bool = False
    if_converging: Motion | None = None  # a long period that repeats only roughly so far
    # Loads that never repeat together have a neutral direction of their own: the phase between them.
    neutral_loads: bool = False
    if_noisy: Motion | None = None  # the name under a noise load, if the exponent gives no other

    def exponent(self, growth: Growth) -> float:
        return max(growth.exponent, 0.0) if self.neutral_loads else growth.exponent

    def decide(self, growth: Growth | None) -> Motion:
        """Name the motion. `growth` is None if it was not measured, or if the orbit ended while it was."""
        motion = self._by_growth(growth)
        return self.if_noisy if self.if_noisy and growth and motion.name == "transient" else motion

    def _by_growth(self, growth: Growth | None) -> Motion:
        if not self.needs_exponent:
            if growth and growth.chaotic and self.motion.name not in ("equilibrium", "transient"):
                return _transient("The motion repeats so far, but nearby orbits separate from it")
            return self.motion
        if growth is None:
            return _transient(_UNSETTLED)
        if growth.chaotic:
            return Motion("chaotic")
        if growth.converging and self.if_converging:
            return self.if_converging
        if self.motion.name == "transient":
            return self.motion
        if growth.neutral or (self.neutral_loads and growth.exponent < 0):
            return self.motion
        if growth.converging:
            return _transient(
                "Nearby orbits converge, so the motion is still settling, or has a longer period than the "
                "settled part can show"
            )
        return _transient(
            "The settled part is too short to tell quasi-periodic motion from locking or weak chaos"
        )


def _transient(doubt: str) -> Motion:
    return Motion("transient", doubt=doubt)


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


def examine(window: Window, thickness: Array, load_period: float | None, noise: float) -> Evidence:
    """`load_period` is None without periodic loads, and infinite if they never repeat together."""
    if _is_too_short(window):
        return Evidence(_transient(_TOO_SHORT))
    offset, power, size = _about_mean(window)
    if size <= noise or (load_period is None and size < _AT_REST and not _growing(power)):
        return Evidence(Motion("equilibrium"))
    if _closing_in(thickness):
        return Evidence(_transient(_UNSETTLED))
    if _bursts(power):
        return Evidence(_transient(_GROWING))
    section, rough = _section(window, offset, size, load_period), None
    if load_period != math.inf and (cycles := _repeats(section, size, noise)) is not None:
        motion = _periodic(cycles.shape[1], load_period)
        short = cycles.shape[1] <= _SHORT_PERIOD and len(cycles) >= 3
        if short and _creeping(cycles, _CREEP * size + 30 * noise):
            return Evidence(_transient(_UNSETTLED))
        if short or _scatter(section, cycles.shape[1]) < _REPEATS_CLOSELY * size + noise:
            return Evidence(motion)
        rough = motion if load_period else None
    drift = _drift(power)
    if len(section) < _LEAST_SECTIONS:
        motion = _transient(_too_few_sections(window, load_period))
    elif drift < _STEADY_MEAN and _wanders(window, section, load_period, size):
        motion = Motion("quasi-periodic") if _comes_back(section) else _transient(_SLOW_BEAT)
    else:
        motion = _transient(_GROWING if _growing(power) else _UNSETTLED)
    return Evidence(motion, drift <= _SIMILAR_MEAN, rough, load_period == math.inf)


def unless_drifting(evidence: Evidence, paths: list[ComplexArray], noise: float) -> Evidence:
    """Take the name from a periodic motion if the orbit of one journal or probe is still changing its size.

    The name goes by the largest motion, beside which a smaller one may be far from settled.
    """
    for path in paths:
        first, second = map(diameter, np.array_split(path, 2))
        if abs(first - second) > _STEADY_SIZE * max(first, second) + noise:
            return Evidence(_transient(_UNSETTLED))
    return evidence


def under_noise(
    evidence: Evidence, window: Window, load_period: float | None, bandwidth: float, is_linear: bool
) -> Evidence:
    """Amend the evidence of `examine` for a motion that a noise load keeps from repeating exactly.

    A motion that repeats roughly keeps its name, and any other that has no trend is random. The exponent can still
    show chaos or a torus, because both of its orbits feel the same noise. `bandwidth` is over the machine's rate.
    """
    if evidence.motion.name in ("equilibrium", *PERIODIC) or _is_too_short(window):
        return evidence
    offset, power, size = _about_mean(window)
    section = _section(window, offset, size, load_period)
    cycles = (
        None if load_period == math.inf else _repeats(section, size, 0.0, _REPEATS_ROUGHLY, _APART_IN_NOISE)
    )
    if cycles is not None and len(cycles) >= _LEAST_PERIODS and cycles.shape[1] <= _SHORT_PERIOD:
        motion = _periodic(cycles.shape[1], load_period)
        section = (cycles - cycles.mean(axis=0)).reshape(-1, section.shape[1])
    else:
        motion = Motion("random")
    # Noise that is slower than the section's points is itself predictable from them.
    is_white = bandwidth * (window.times[-1] - window.times[0]) > math.pi * len(section)
    if is_white and _is_predictable(section):
        return evidence
    irregular = [power]
    if load_period and math.isfinite(load_period):
        if len(section) < _LEAST_SECTIONS:
            return Evidence(_transient(_too_few_sections(window, load_period)))
        # A small whirl that grows or dies hardly changes the size of a large forced orbit.
        irregular.append((np.abs(np.diff(section, axis=0)) ** 2).sum(axis=1))
    if any(map(_has_trend, irregular)) or _centre_drifts(offset, size):
        return Evidence(_transient(_GROWING if _growing(power) else _UNSETTLED))
    if evidence.motion.name != "quasi-periodic" and (is_linear or motion.name != "random"):
        return Evidence(motion)
    return evidence._replace(needs_exponent=True, if_converging=None, if_noisy=motion)


def _is_predictable(section: ComplexArray) -> bool:
    """Return whether the noise is too weak to explain how the section's points spread.

    Each point is fitted by least squares to the few before it. Noise adds at most what that fit misses, and over n
    points those misses add up to √n times one.
    """
    if len(section) < 6 * _PREDICTORS:
        return False
    widest = section[:, section.std(axis=0).argmax()]
    rows = np.lib.stride_tricks.sliding_window_view(widest - widest.mean(), _PREDICTORS + 1)
    before = np.column_stack([rows[:, :-1].real, rows[:, :-1].imag, np.ones(len(rows))])
    missed = rows[:, -1] - before @ np.linalg.lstsq(before, rows[:, -1])[0]
    return bool(np.linalg.norm(missed) < _EXPLAINED * widest.std())


def _has_trend(squares: Array) -> bool:
    """Return whether a mean square changes one way: far through four parts, or at all through eight."""
    quarters = _part_means(squares, 4)
    if quarters.max() > _TREND * quarters.min() and _is_monotonic(quarters):
        return True
    return _is_monotonic(_part_means(squares, 8)) or _bursts(squares) or _bursts(squares[::-1])


def _centre_drifts(offset: ComplexArray, size: float) -> bool:
    """Return whether any journal's mean position moves steadily one way, as when it sinks through its film."""
    means = _part_means(offset.view(float), 8)
    return any(_is_monotonic(own) and np.ptp(own) > _REPEATS_ROUGHLY * size for own in means.T)


def _part_means(values: Array, count: int) -> Array:
    return np.array([part.mean(axis=0) for part in np.array_split(values, count)])


def _is_monotonic(values: Array) -> bool:
    return bool(abs(np.sign(np.diff(values)).sum()) == len(values) - 1)


def _is_too_short(window: Window) -> bool:
    return len(window.times) < 8 or window.times[-1] - window.times[0] < 2 * math.pi


def _about_mean(window: Window) -> tuple[ComplexArray, Array, float]:
    """Return the positions less their mean, the sum of their squares at each sample, and the orbit's size."""
    offset = window.position - window.position.mean(axis=0)
    power = np.square(offset.view(float)) @ np.ones(2 * offset.shape[1])
    return offset, power, 2 * math.sqrt(power.max())


def _section(window: Window, offset: ComplexArray, size: float, load_period: float | None) -> ComplexArray:
    if load_period is None:
        return _self_section(window, offset, size)
    return window.at(window.every(load_period if math.isfinite(load_period) else 2 * math.pi))


def _too_few_sections(window: Window, load_period: float | None) -> str:
    if load_period and 2 * math.pi < load_period < math.inf:
        return f"{_TOO_SHORT}, as the loads repeat every {load_period / (2 * math.pi):.4g} revolutions"
    # With no load, a long run that has few sections is creeping.
    return _UNSETTLED if window.times[-1] - window.times[0] > 8 * math.pi * _LEAST_SECTIONS else _TOO_SHORT


def _comes_back(section: ComplexArray) -> bool:
    """Whether the last point lies among the early ones, and not only beside those that crept up to it."""
    distance = np.abs(section[:-1] - section[-1]).max(axis=1)
    return bool(distance[: len(distance) // 2].min() <= _AMONG * distance.min())


def _periodic(period: int, load_period: float | None) -> Motion:
    if load_period is None:
        return Motion("limit-cycle")
    turns = load_period / (2 * math.pi)
    within_a_turn = period * turns < 1 + 1e-6
    # Balls pass at no whole multiple of the shaft's speed, so twice their period is a subharmonic, however short.
    keeps_time = period == 1 or math.isclose(1 / turns, round(1 / turns), rel_tol=1e-6)
    return Motion("synchronous" if within_a_turn and keeps_time else "subharmonic", period)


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
    return bool(np.all(quarters[1:] > 1.02 * quarters[:-1])) or _bursts(power)


def _bursts(power: Array) -> bool:
    """In fast growth the end shifts the mean so far that all the rest looks steady."""
    last = 3 * len(power) // 4
    return bool(power[last:].max() > 100 * power[:last].max())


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


def _scatter(points: ComplexArray, period: int) -> float:
    """How far any point is from its match in the last period."""
    last = points[-period:]
    return float(np.abs(points - last[np.arange(-len(points), 0) % period]).max())


def _repeats(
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
        if _scatter(points, period) < min(within * size, of_gap * apart) + noise:
            return points[len(points) % period :].reshape(-1, period, points.shape[1])
    return None


def _drift(values: Array) -> float:
    """How much the weighted mean differs between the start, middle and end, as a fraction."""
    count = 2 * len(values) // 3
    starts = (0, (len(values) - count) // 2, len(values) - count)
    means = [float((values[start : start + count] * bump(count)).sum()) for start in starts]
    return (max(means) - min(means)) / max(means)


def _wanders(window: Window, section: ComplexArray, load_period: float | None, size: float) -> bool:
    """Whether what differs from one load period to the next lasts, and is not a disturbance dying away."""
    if load_period is None:
        spread = np.abs(window.position - window.position.mean(axis=0)).max(axis=1)
        thirds = [part.max() for part in np.array_split(spread, 3)]
        return bool(np.ptp(thirds) < 0.02 * size) and window.times[-1] - window.times[0] > 40 * math.pi
    if math.isinf(load_period):
        return True
    spread = (np.abs(section - section.mean(axis=0)) ** 2).sum(axis=1)
    return _drift(spread) < 10 * _STEADY_MEAN
