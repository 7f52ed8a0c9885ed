"""The kind of motion in the settled part of a run. docs/theory.md gives the tests and their thresholds."""

import math
from typing import NamedTuple

import numpy as np

from rotorsim.analysis.extremes import diameter
from rotorsim.analysis.run.window import (
    Window,
    about_mean,
    bursts,
    comes_back,
    creeping,
    is_growing,
    is_too_short,
    repeating_cycles,
    scatter,
    section_points,
)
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
_CREEP = 3e-4  # of the orbit's size
# A torus comes back near its start now and then, so a long period must repeat more closely, or else attract.
SHORT_PERIOD = 16  # section points
_REPEATS_CLOSELY = 1e-4  # of the orbit's size
_STEADY_SIZE = 0.01  # between the halves of the settled part
_STEADY_MEAN = 2e-3
_SIMILAR_MEAN = 0.3
LEAST_SECTIONS = 12  # to tell that a motion does not repeat

GROWING = "The motion is still growing"
_SLOW_BEAT = "The settled part is too short to tell a slow beat from a slow locking"
UNSETTLED = "The motion has not settled"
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
                return transient("The motion repeats so far, but nearby orbits separate from it")
            return self.motion
        if growth is None:
            return transient(UNSETTLED)
        if growth.chaotic:
            return Motion("chaotic")
        if growth.converging and self.if_converging:
            return self.if_converging
        if self.motion.name == "transient":
            return self.motion
        if growth.neutral or (self.neutral_loads and growth.exponent < 0):
            return self.motion
        if growth.converging:
            return transient(
                "Nearby orbits converge, so the motion is still settling, or has a longer period than the "
                "settled part can show"
            )
        return transient(
            "The settled part is too short to tell quasi-periodic motion from locking or weak chaos"
        )


def transient(doubt: str) -> Motion:
    return Motion("transient", doubt=doubt)


def examine(window: Window, thickness: Array, load_period: float | None, noise: float) -> Evidence:
    """`load_period` is None without periodic loads, and infinite if they never repeat together."""
    if is_too_short(window):
        return Evidence(transient(_TOO_SHORT))
    offset, power, size = about_mean(window)
    if size <= noise or (load_period is None and size < _AT_REST and not is_growing(power)):
        return Evidence(Motion("equilibrium"))
    if _closing_in(thickness):
        return Evidence(transient(UNSETTLED))
    if bursts(power):
        return Evidence(transient(GROWING))
    section, rough = section_points(window, offset, size, load_period), None
    if load_period != math.inf and (cycles := repeating_cycles(section, size, noise)) is not None:
        motion = periodic_motion(cycles.shape[1], load_period)
        short = cycles.shape[1] <= SHORT_PERIOD and len(cycles) >= 3
        if short and creeping(cycles, _CREEP * size + 30 * noise):
            return Evidence(transient(UNSETTLED))
        if short or scatter(section, cycles.shape[1]) < _REPEATS_CLOSELY * size + noise:
            return Evidence(motion)
        rough = motion if load_period else None
    drift = _drift(power)
    if len(section) < LEAST_SECTIONS:
        motion = transient(too_few_sections(window, load_period))
    elif drift < _STEADY_MEAN and _wanders(window, section, load_period, size):
        motion = Motion("quasi-periodic") if comes_back(section) else transient(_SLOW_BEAT)
    else:
        motion = transient(GROWING if is_growing(power) else UNSETTLED)
    return Evidence(motion, drift <= _SIMILAR_MEAN, rough, load_period == math.inf)


def unless_drifting(evidence: Evidence, paths: list[ComplexArray], noise: float) -> Evidence:
    """Classify a periodic motion as transient if the orbit of any journal or probe is still changing its size.

    `examine` looks at the largest motion, which can be settled while a smaller motion is not.
    """
    for path in paths:
        first, second = map(diameter, np.array_split(path, 2))
        if abs(first - second) > _STEADY_SIZE * max(first, second) + noise:
            return Evidence(transient(UNSETTLED))
    return evidence


def too_few_sections(window: Window, load_period: float | None) -> str:
    if load_period and 2 * math.pi < load_period < math.inf:
        return f"{_TOO_SHORT}, as the loads repeat every {load_period / (2 * math.pi):.4g} revolutions"
    # With no load, a long run that has few sections is creeping.
    return UNSETTLED if window.times[-1] - window.times[0] > 8 * math.pi * LEAST_SECTIONS else _TOO_SHORT


def periodic_motion(period: int, load_period: float | None) -> Motion:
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
