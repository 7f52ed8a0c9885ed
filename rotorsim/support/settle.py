"""Newton's method for a static equilibrium that must stay inside its bores."""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rotorsim.support.arrays import Array
from rotorsim.support.errors import SolverError

# The unbalanced force at a point, with the stiffness and damping there.
Imbalance = Callable[[Array], tuple[Array, Array, Array]]

FilmRatios = Callable[[Array], Array]

_TOLERANCE = 1e-9
_NEWTON_STEPS, _CREEPING_STEPS = 60, 300
_PATIENCE = 20  # steps without progress, where `adjust` makes each costly and may be the cause


class Settled(NamedTuple):
    point: Array
    outcome: str  # "converged", "contact" or "stuck"
    residual: float = 0.0  # if stuck, the least unbalanced force that was met, at `point`

    def balanced(self, negligible: float) -> bool:
        return self.outcome == "converged" or (self.outcome == "stuck" and self.residual < negligible)


def settle(
    imbalance: Imbalance,
    film_ratios: FilmRatios,
    start: Array,
    rate: float,
    adjust: Callable[[Array], Array] = np.asarray,
    negligible: float = 0.0,
) -> Settled:
    """`film_ratios` gives each film's thickness over its contact limit, and `rate` a typical angular speed.
    `adjust` may improve each point before it is tried. Where nothing holds the point in some direction, its steps
    never shrink, and it counts as converged once its force is `negligible`.

    Where Newton's method stalls, the journal is left to creep through its film as a massless one would
    (pseudo-transient continuation), which is slower but finds its way from anywhere.
    """
    start = adjust(start)
    for drag, steps in ((0.0, _NEWTON_STEPS), (rate, _CREEPING_STEPS)):
        found = _iterate(imbalance, film_ratios, adjust, start, drag, steps)
        if found.balanced(negligible):
            return Settled(found.point, "converged")
    if found.outcome == "stuck" and adjust is not np.asarray:
        # A pad that is about to unload has two tilts of rest, and `adjust` may jump between them for ever.
        for point, drag in itertools.product((found.point, start), (rate, 0.0)):
            unadjusted = _iterate(
                imbalance, film_ratios, np.asarray, point, drag, _CREEPING_STEPS if drag else _NEWTON_STEPS
            )
            if unadjusted.balanced(negligible):
                return Settled(unadjusted.point, "converged")
    return found


def _iterate(
    imbalance: Imbalance,
    film_ratios: FilmRatios,
    adjust: Callable[[Array], Array],
    point: Array,
    drag: float,
    steps: int,
) -> Settled:
    force, stiffness, damping = imbalance(point)
    pinned, last = 0, np.inf
    best = Settled(point, "stuck", np.inf)
    last_gain = 0
    for count in range(steps):
        residual = float(np.linalg.norm(force))
        if residual < 0.9 * best.residual:
            last_gain = count
        if residual < best.residual:
            best = Settled(point, "stuck", residual)
        if adjust is not np.asarray and count - last_gain > _PATIENCE:
            return best
        if not force.any():
            return Settled(point, "converged")
        floor = 1e-9 * np.abs(damping).max() + 1e-300
        step = _solve(stiffness + drag * (damping + floor * np.eye(len(point))), force)
        if step is None:
            return best
        before = film_ratios(point)
        size = np.abs(step).max()
        if (
            size <= _TOLERANCE * np.abs(point).max()
            and drag * np.abs(damping).max() <= np.abs(stiffness).max()
        ):
            return Settled(point + step, "converged" if before.min() >= 1 else "contact")
        for halvings in range(60):
            trial = point + step / 2**halvings
            after = film_ratios(trial)
            if (after > np.maximum(0.35 * before, 0.5)).all() and (after < 4 * before + 200).all():
                try:
                    trial = adjust(trial)
                    tried = imbalance(trial)
                except SolverError:
                    continue
                if drag or np.linalg.norm(tried[0]) < np.linalg.norm(force) or halvings >= 8:
                    break
        else:
            return Settled(point, "contact") if before.min() < 1 else best
        point, (force, stiffness, damping) = trial, tried
        pinned = pinned + 1 if after.min() < 1 else 0
        if pinned > 8:
            return Settled(point, "contact")
        if halvings == 0 and size < 1.5 * last:
            drag *= 0.6
        elif size > 3 * last:
            drag *= 2
        last = size
    return best


def _solve(matrix: Array, force: Array) -> Array | None:
    try:
        step = np.asarray(np.linalg.solve(matrix, force), dtype=float)
    except np.linalg.LinAlgError:
        return None
    return step if np.isfinite(step).all() else None
