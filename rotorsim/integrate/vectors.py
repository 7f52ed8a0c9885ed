"""Sums of states, a block at a time, and the measure of a step's error."""

import numpy as np

from rotorsim.dynamics.plan import BLOCK, Plan
from rotorsim.integrate.layout import TOLERANCE, Lanes
from rotorsim.support.arrays import Array
from rotorsim.support.jit import jitable, subroutine
from rotorsim.support.lanes import where
from rotorsim.support.rows import Rows, after, first, put

Block = tuple[float, float, float, float]


@jitable
def _plus(block: Block, factor: float, rows: Rows) -> Block:
    a, b, c, d = block
    return a + factor * rows[0], b + factor * rows[1], c + factor * rows[2], d + factor * rows[3]


@jitable
def add_stages(
    padded: int, base: Rows, factor: float, stages: Rows, weights: Array, resume: int, count: int, out: Rows
) -> None:
    """out = base + factor × the weighted sum of `count` stages. The weights from 1 up to `resume` are zero."""
    for start in range(0, padded, BLOCK):
        own, weight = after(stages, start), weights[0]
        total = weight * own[0], weight * own[1], weight * own[2], weight * own[3]
        for stage in range(resume, count):
            total = _plus(total, weights[np.uint64(stage)], after(own, stage * padded))
        a, b, c, d = first(after(base, start), BLOCK)
        put(
            after(out, start),
            (a + factor * total[0], b + factor * total[1], c + factor * total[2], d + factor * total[3]),
            BLOCK,
        )


@jitable
def copy(count: int, source: Rows, out: Rows) -> None:
    for index in range(count):
        out[index] = source[index]


@subroutine
def on_curve(padded: int, count: int, curve: Rows, degree: int, part: float, out: Rows) -> None:
    """The first `count` states where that part of the step is done."""
    for start in range(0, count, BLOCK):
        a, b, c, d = first(after(curve, degree * padded + start), BLOCK)
        for power in range(degree - 1, -1, -1):
            own = after(curve, power * padded + start)
            a, b, c, d = a * part + own[0], b * part + own[1], c * part + own[2], d * part + own[3]
        put(after(out, start), (a, b, c, d), BLOCK)


@jitable
def squared_error(plan: Plan, lanes: Lanes, error: Rows) -> float:
    """The mean square of the error over the tolerance, which is both relative and absolute."""
    total, tolerance = 0.0, lanes.job[TOLERANCE]
    for index in range(plan.size):
        scaled = error[index] / (1.0 + abs(lanes.state[index]))
        total = total + scaled * scaled
    return total / (plan.size * tolerance * tolerance)


@jitable
def bounded_growth(factor: float) -> float:
    """A NaN, from a trial outside the bore, shrinks the step most."""
    return where(factor > 0.2, min(factor, 4.0), 0.2)
