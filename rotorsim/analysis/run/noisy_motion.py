"""The kind of motion under a noise load, which keeps any orbit from repeating exactly."""

import math

import numpy as np

from rotorsim.analysis.run.motion import (
    GROWING,
    LEAST_SECTIONS,
    PERIODIC,
    SHORT_PERIOD,
    UNSETTLED,
    Evidence,
    Motion,
    periodic_motion,
    too_few_sections,
    transient,
)
from rotorsim.analysis.run.window import (
    Window,
    about_mean,
    bursts,
    is_growing,
    is_too_short,
    repeating_cycles,
    section_points,
)
from rotorsim.support.arrays import Array, ComplexArray

_REPEATS_ROUGHLY = 0.05  # of the orbit's size
_APART_IN_NOISE = 0.25  # the scatter of a period's points, over the distance between them
_LEAST_PERIODS = 6  # for which a rough period must be seen
_PREDICTORS = 6  # section points from which the next is predicted
_EXPLAINED = 0.2  # of the points' spread: noise that explains less does not count
_TREND = 4.0  # the ratio of mean squares, from the first quarter to the last, that chance seldom gives


def under_noise(
    evidence: Evidence, window: Window, load_period: float | None, bandwidth: float, is_linear: bool
) -> Evidence:
    """Amend the evidence of `examine` for a motion that a noise load keeps from repeating exactly.

    A motion that repeats roughly keeps its name, and any other that has no trend is random. The exponent can still
    show chaos or a torus, because both of its orbits feel the same noise. `bandwidth` is over the machine's rate.
    """
    if evidence.motion.name in ("equilibrium", *PERIODIC) or is_too_short(window):
        return evidence
    offset, power, size = about_mean(window)
    section = section_points(window, offset, size, load_period)
    cycles = (
        None
        if load_period == math.inf
        else repeating_cycles(section, size, 0.0, _REPEATS_ROUGHLY, _APART_IN_NOISE)
    )
    if cycles is not None and len(cycles) >= _LEAST_PERIODS and cycles.shape[1] <= SHORT_PERIOD:
        motion = periodic_motion(cycles.shape[1], load_period)
        section = (cycles - cycles.mean(axis=0)).reshape(-1, section.shape[1])
    else:
        motion = Motion("random")
    # Noise that is slower than the section's points is itself predictable from them.
    is_white = bandwidth * (window.times[-1] - window.times[0]) > math.pi * len(section)
    if is_white and _is_predictable(section):
        return evidence
    irregular = [power]
    if load_period and math.isfinite(load_period):
        if len(section) < LEAST_SECTIONS:
            return Evidence(transient(too_few_sections(window, load_period)))
        # A small whirl that grows or dies hardly changes the size of a large forced orbit.
        irregular.append((np.abs(np.diff(section, axis=0)) ** 2).sum(axis=1))
    if any(map(_has_trend, irregular)) or _centre_drifts(offset, size):
        return Evidence(transient(GROWING if is_growing(power) else UNSETTLED))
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
    return _is_monotonic(_part_means(squares, 8)) or bursts(squares) or bursts(squares[::-1])


def _centre_drifts(offset: ComplexArray, size: float) -> bool:
    """Return whether any journal's mean position moves steadily one way, as when it sinks through its film."""
    means = _part_means(offset.view(float), 8)
    return any(_is_monotonic(own) and np.ptp(own) > _REPEATS_ROUGHLY * size for own in means.T)


def _part_means(values: Array, count: int) -> Array:
    return np.array([part.mean(axis=0) for part in np.array_split(values, count)])


def _is_monotonic(values: Array) -> bool:
    return bool(abs(np.sign(np.diff(values)).sum()) == len(values) - 1)
