"""Sums of states, and the measure of a step's error."""

import numpy as np

from rotorsim.integrate import layout as row
from rotorsim.integrate.layout import State
from rotorsim.support.arrays import Array
from rotorsim.support.jit import inlined
from rotorsim.support.lanes import load, where


@inlined
def weighted(work: Array, weights: Array, count: int, resume: int) -> State:
    """The weighted sum of the first `count` stages. The weights from 1 up to `resume` are zero."""
    weight = weights[0]
    a, b, c, d = row.load_state(work, row.STAGES)
    total = (weight * a, weight * b, weight * c, weight * d)
    for stage in range(resume, count):
        total = plus(total, weights[np.uint64(stage)], row.load_state(work, row.STAGES + 4 * stage))
    return total


@inlined
def plus(state: State, factor: float, other: State) -> State:
    return (
        state[0] + factor * other[0],
        state[1] + factor * other[1],
        state[2] + factor * other[2],
        state[3] + factor * other[3],
    )


@inlined
def _scaled(work: Array, component: int, error: float) -> float:
    return error / (1.0 + abs(load(work, row.STATE + component)))


@inlined
def squared_error(work: Array, error: State) -> float:
    """The mean square of the error over the tolerance, which is both relative and absolute."""
    a, b, c, d = (
        _scaled(work, 0, error[0]),
        _scaled(work, 1, error[1]),
        _scaled(work, 2, error[2]),
        _scaled(work, 3, error[3]),
    )
    tolerance = load(work, row.TOLERANCE)
    return (a * a + b * b + c * c + d * d) / (4.0 * tolerance * tolerance)


@inlined
def bounded_growth(factor: float) -> float:
    """A NaN, from a trial outside the bore, shrinks the step most."""
    return where(factor > 0.2, where(factor < 4.0, factor, 4.0), 0.2)
