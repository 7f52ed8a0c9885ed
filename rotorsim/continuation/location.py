"""The check that a fold or a bifurcation stays where it is on a finer mesh, and its correction if it moves.

A mesh is chosen to suit the orbit, and the multipliers may need a finer one. Where the equations have kinks, each
orbit also has a slightly different mesh. A multiplier can then jump across the unit circle between two meshes, and a
root finder converges on the jump.
"""

import math
from collections.abc import Callable

import numpy as np

from rotorsim.continuation.collocation import advance
from rotorsim.continuation.cycle import Cycle, Problem

# Both are in the parameter, for which 0.02 is 1 % in speed.
_UNMOVED = 5e-5  # a point that a finer mesh moves less than this needs no correction
_LOCATED = 2e-3  # a point that the finest mesh still moves more than this is not located
_ON_CIRCLE = 1e-3  # the critical multiplier's greatest distance from the unit circle
_MOST_HALVINGS = 4
_FINEST = 4  # times the most intervals that a branch may have
_MOST_SECANTS = 8
_FURTHEST = 4  # steps of the branch that one correction may take

Test = Callable[[Cycle], float]


def checked_fold(problem: Problem, cycle: Cycle, slope: float, step: float) -> tuple[Cycle, bool]:
    """Return the fold near `cycle`, and whether it is located.

    `slope` is the rate at which the tangent's parameter changes along the branch, over a step of length `step`.
    """
    return _checked(problem, cycle, lambda near: near.tangent.parameter, slope, step, math.inf)


def checked_crossing(
    problem: Problem, cycle: Cycle, critical: complex, slope: float, step: float
) -> tuple[Cycle, bool]:
    """Return the orbit near `cycle` whose `critical` multiplier is on the unit circle, and whether it is located.

    `slope` is the rate at which that multiplier's size changes along the branch, over a step of length `step`.
    """

    def outside(near: Cycle) -> float:
        return float(abs(nearest_multiplier(near, critical))) - 1

    # A film that is solved at every point gives multipliers that are good only to about 1 %.
    allowed = _ON_CIRCLE if math.isfinite(problem.accuracy) else 10 * _ON_CIRCLE
    return _checked(problem, cycle, outside, slope, step, allowed)


def nearest_multiplier(cycle: Cycle, value: complex) -> complex:
    """Return the multiplier of `cycle` that lies nearest to `value`."""
    return complex(cycle.multipliers[np.abs(cycle.multipliers - value).argmin()])


def _checked(
    problem: Problem, cycle: Cycle, test: Test, slope: float, step: float, allowed: float
) -> tuple[Cycle, bool]:
    """Halve the intervals until the zero of `test` stops moving. There `test` must be within `allowed` of 0."""
    if not math.isfinite(problem.accuracy):
        return cycle, abs(test(cycle)) < allowed
    moved, most = math.inf, problem.most_intervals * cycle.mesh.laps
    for _ in range(_MOST_HALVINGS):
        if len(mesh := cycle.mesh.halved()) > _FINEST * most:
            break
        # Beside a kink the error falls slowly and irregularly, so two coarse meshes may agree by chance.
        while problem.kinked and len(mesh) < most / 2:
            mesh = mesh.halved()
        if (finer := advance(problem, cycle.on(mesh), 0.0)) is None:
            break
        # Newton's estimate of the zero saves solving for it where the first mesh was good enough.
        zero = finer.orbit.parameter - finer.tangent.parameter * test(finer) / slope
        moved = abs(zero - cycle.orbit.parameter)
        if moved < _UNMOVED and max(abs(test(cycle)), abs(test(finer))) < allowed / 10:
            return cycle, True
        corrected = _zero_near(problem, finer, test, slope, step)
        moved = max(moved, abs(corrected.orbit.parameter - cycle.orbit.parameter))
        cycle = corrected
    return cycle, moved < _LOCATED and abs(test(cycle)) < allowed


def _zero_near(problem: Problem, start: Cycle, test: Test, slope: float, step: float) -> Cycle:
    """Return the orbit at which `test` is nearest to zero, of those that the secant method visits from `start`."""
    best = last = start
    distance = 0.0
    for _ in range(_MOST_SECANTS):
        change = -test(last) / slope
        if abs(change) < _UNMOVED / 10 or abs(distance + change) > _FURTHEST * step:
            break
        if (ahead := advance(problem, start, distance + change)) is None:
            break
        # Over a short distance, the differences between meshes can outweigh the true slope.
        if (secant := (test(ahead) - test(last)) / change) * slope > 0:
            slope = secant
        distance, last = distance + change, ahead
        best = min(best, ahead, key=lambda cycle: abs(test(cycle)))
    return best
