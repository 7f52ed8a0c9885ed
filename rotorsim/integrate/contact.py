"""Where within one step a film first thins to its contact limit: for every integrator."""

import math

from rotorsim.dynamics.plan import STATE, Plan
from rotorsim.dynamics.rates import nearest_wall
from rotorsim.integrate.vectors import on_curve
from rotorsim.support.arrays import Array
from rotorsim.support.jit import jitable, plain_kernel, subroutine
from rotorsim.support.lanes import any_of, where
from rotorsim.support.rows import Rows, after, rows_of

_INTERVALS = 6
_NARROWINGS = 32  # each to a third at most, so down to rounding


@jitable
def may_touch(margin: float, step: float, closing: float, other_closing: float) -> bool:
    """Whether a margin at one end of a step could have been used up, given how fast it can change at both."""
    return margin < 2.0 * step * max(closing, other_closing)


@subroutine
def part_at_contact(
    plan: Plan, work: Rows, curve: Rows, degree: int, time: float, step: float, asked: bool
) -> float:
    """The part of the step that is done by then; infinite if there is no contact, or where not `asked`.

    `curve` is the state as a polynomial in that part. A film may dip below its limit and recover within the step, so
    the search closes in on the first crossing or, until it finds one, on the deepest dip.
    """
    low = 0.0 * time
    span = low + 1.0
    contact = low + math.inf
    for _ in range(_NARROWINGS):
        least, most, deepest, crossing = math.inf, -math.inf, 0.0, math.inf
        for node in range(_INTERVALS + 1):
            part = low + span * (node / _INTERVALS)
            on_curve(plan.padded, plan.coordinates, curve, degree, part, after(work, STATE))
            margin = nearest_wall(plan, work, time + part * step)[0]
            crossing = where(margin < 0.0, min(crossing, node), crossing)
            deepest = where(margin < least, node, deepest)
            least, most = min(least, margin), max(most, margin)
        crossed = asked & (crossing < math.inf)
        # An error-controlled step is too smooth to dip further between the nodes than it varies among them.
        asked = crossed | (asked & (least <= most - least) & (contact == math.inf))
        if not any_of(asked):
            break
        before = max(where(crossed, crossing, deepest) - 1.0, 0.0)
        beyond = where(crossed, crossing, min(deepest + 1.0, _INTERVALS))
        low = low + span * before * (1 / _INTERVALS)
        span = span * (beyond - before) * (1 / _INTERVALS)
        contact = where(crossed, low, contact)
    return contact


@plain_kernel
def contact_on_curve(plan: Plan, table: Array, curve: Array, time: float, step: float) -> float:
    """`part_at_contact` from Python, for a `curve` of the shape (terms, padded)."""
    return part_at_contact(plan, rows_of(table), rows_of(curve[0]), len(curve) - 1, time, step, True)
