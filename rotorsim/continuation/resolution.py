"""How many intervals the multipliers of a forced branch need, where that is more than its orbits need.

A mesh follows the shape of the orbit. Radau's rule damps a disturbance that vibrates much faster than the orbit does,
so such a mesh can hide the growth of a fast mode.
"""

import math

import numpy as np

from rotorsim.continuation.cycle import Cycle, Problem
from rotorsim.continuation.special_points import Point

_ORBITS_EXAMINED = 6
_PHASES = 16  # at which the Jacobian is sampled
_RADIANS = 1.0  # of a mode's vibration in one interval. Radau's rule then adds a damping ratio of 7e-7
_NEUTRAL = 1e-5  # a smaller growth ratio may be the error of a differenced Jacobian


def intervals_needed(problem: Problem, points: list[Point]) -> int:
    """Return the least number of intervals that this branch's multipliers are known to need, or 0.

    An orbit that is not forced needs no such check, because its trivial multiplier measures the error.
    """
    if not problem.forced or not math.isfinite(problem.accuracy) or not points:
        return 0
    examined = np.unique(np.linspace(0, len(points) - 1, _ORBITS_EXAMINED).astype(int))
    return max(_for_growing_modes(problem, points[index].cycle) for index in examined)


def _for_growing_modes(problem: Problem, cycle: Cycle) -> int:
    """Return the intervals that resolve the growing modes of the orbit's mean Jacobian, or 0 if its mesh does."""
    period, parameter = cycle.orbit.period, cycle.orbit.parameter
    times = period * np.arange(_PHASES) / _PHASES
    mean = problem.jacobians(times, cycle.sample(_PHASES), parameter).mean(axis=0)
    if not np.isfinite(mean).all():
        return 0
    roots = np.linalg.eigvals(mean)
    frequency = roots.imag[roots.real > _NEUTRAL * np.abs(roots)].max(initial=0.0)
    needed = math.ceil(frequency * period / _RADIANS)
    return needed if needed > len(cycle.mesh.plain) else 0
