"""Solving x = g(x) where g is costly, and not defined everywhere."""

from collections.abc import Callable

import numpy as np

from rotorsim.support.arrays import Array
from rotorsim.support.errors import InputError, SolverError

_MOST_STEPS = 80
_MOST_HALVINGS = 6
_MEMORY = 5  # steps
_PATIENCE = 6  # steps without a new best, after which only rounding or a grid's ripple is left


def fixed_point(
    update: Callable[[Array], Array], start: Array, tolerance: float, acceptable: float, longest: float
) -> Array | None:
    """By Anderson's (1965) acceleration, in the form of Walker & Ni (2011); None if it does not converge.

    The residual g(x) − x is brought below `tolerance`, or below `acceptable` where g is too rough for more. No
    step is longer than `longest`. A step into a place where `update` raises is halved, and if that does not
    help, its error is passed on. SciPy's solvers cannot step back in this way.
    """
    points, residuals = [start], [update(start) - start]
    best, least, stalled = start, np.inf, 0
    for _ in range(_MOST_STEPS):
        size = np.abs(residuals[-1]).max()
        if size < 0.9 * least:
            best, least, stalled = points[-1], size, 0
        else:
            stalled += 1
        if least < tolerance or (least < acceptable and stalled >= _PATIENCE):
            break
        step = _secant_step(np.array(points), np.array(residuals))
        if stalled and stalled % _PATIENCE == 0:
            # The secants have led astray: forget them, and go on with a cautious plain step.
            points, residuals, step = points[-1:], residuals[-1:], 0.3 * residuals[-1]
        step = step * min(1.0, longest / np.abs(step).max())
        point, residual = _stepped(update, points[-1], step)
        points, residuals = [*points[-_MEMORY:], point], [*residuals[-_MEMORY:], residual]
    return best if least < acceptable else None


def _secant_step(points: Array, residuals: Array) -> Array:
    count = min(len(points), points.shape[1] + 1)
    moves, changes = np.diff(points[-count:], axis=0), np.diff(residuals[-count:], axis=0)
    if not len(moves):
        return residuals[-1]
    weights = np.linalg.lstsq(changes.T, residuals[-1], rcond=1e-6)[0]
    step = residuals[-1] - weights @ (moves + changes)
    # Far from the solution the residual may still be rising, and secants then point away from it.
    return step if step @ residuals[-1] > 0 else residuals[-1]


def _stepped(update: Callable[[Array], Array], origin: Array, step: Array) -> tuple[Array, Array]:
    for _ in range(_MOST_HALVINGS):
        try:
            return origin + step, update(origin + step) - (origin + step)
        except (InputError, SolverError):
            step = step / 2
    return origin + step, update(origin + step) - (origin + step)
