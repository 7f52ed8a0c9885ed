"""One step in every lane by the Rosenbrock method Rodas5P, for stiff orbits.

It needs no iteration, so all lanes do the same work. Because the coordinates' rates are the velocities, its linear
equations are only as many as the other states.
"""

import math

from rotorsim.dynamics.plan import STATE, Plan
from rotorsim.dynamics.rates import difference_laws, fill_rates, sum_jacobian
from rotorsim.integrate import layout as row
from rotorsim.integrate.layout import Lanes
from rotorsim.integrate.rodas import CURVE, GAMMA, NODES, RATE_WEIGHTS, STATE_WEIGHTS, TIME_WEIGHTS
from rotorsim.integrate.vectors import add_stages, bounded_growth, copy, squared_error
from rotorsim.support.arrays import Array
from rotorsim.support.jit import jitable, subroutine
from rotorsim.support.rows import Rows, after

DEGREE = 4

_STAGES = 8
_DRIFT = 8  # the stage that holds ∂(rates)/∂τ
_FORWARD_STEP = 3e-9  # of an input's size: short, for a film near its wall
_LATER = 1e-6  # radians


def matrix_rows(plan: Plan) -> int:
    """The Jacobian, and the factors of the linear equations. The laws' slopes follow them."""
    unknowns = plan.size - plan.coordinates
    return unknowns * (plan.size + unknowns)


@subroutine
def _add(plan: Plan, lanes: Lanes, base: Rows, factor: float, weights: Array, count: int, out: Rows) -> None:
    add_stages(plan.padded, base, factor, lanes.stages, weights, 1, count, out)


@jitable
def _linearise(plan: Plan, lanes: Lanes) -> None:
    """Fills the Jacobian, the drift, and stage 0 with the rates."""
    unknowns, time = plan.size - plan.coordinates, lanes.job[row.TIME]
    slopes, drift = (
        after(lanes.matrices, unknowns * (plan.size + unknowns)),
        after(lanes.stages, _DRIFT * plan.padded),
    )
    copy(plan.padded, lanes.state, after(lanes.system, STATE))
    later = time + _LATER
    if not plan.autonomous:
        fill_rates(plan, lanes.system, later, drift)
    fill_rates(plan, lanes.system, time, lanes.stages)
    over_wait = 1.0 / (later - time)
    for index in range(0 if plan.autonomous else plan.size):
        drift[index] = (drift[index] - lanes.stages[index]) * over_wait
    difference_laws(plan, lanes.system, _FORWARD_STEP + 0.0 * time, False, slopes)
    sum_jacobian(plan, lanes.system, slopes, lanes.matrices)


@jitable
def _factorise(plan: Plan, jacobian: Rows, shift: float, factors: Rows) -> None:
    """LU of s I − J with the coordinates eliminated. The diagonal holds the pivots' inverses.

    Lanes cannot exchange rows. A small pivot spoils the error estimate, and the shorter step that follows cures it.
    """
    n, count, over_shift = plan.coordinates, plan.size - plan.coordinates, 1.0 / shift
    for i in range(count):
        own, slopes = after(factors, i * count), after(jacobian, i * plan.size)
        for j in range(count):
            own[j] = -slopes[n + j]
        for j in range(n):
            own[j] -= over_shift * slopes[j]
        own[i] += shift
        for k in range(i):
            upper = after(factors, k * count)
            own[k] = factor = own[k] * upper[k]
            for j in range(k + 1, count):
                own[j] -= factor * upper[j]
        own[i] = 1.0 / own[i]


@jitable
def _solve(plan: Plan, jacobian: Rows, over_shift: float, factors: Rows, side: Rows) -> None:
    """(s I − J) x = side, in place."""
    n, count = plan.coordinates, plan.size - plan.coordinates
    rest = after(side, n)
    for i in range(count):
        moved, total = 0.0, rest[i]
        for j in range(n):
            moved = moved + jacobian[i * plan.size + j] * side[j]
        for j in range(i):
            total -= factors[i * count + j] * rest[j]
        rest[i] = total + over_shift * moved
    for i in range(count - 1, -1, -1):
        total = rest[i]
        for j in range(count - 1, i, -1):
            total -= factors[i * count + j] * rest[j]
        rest[i] = total * factors[i * count + i]
    for i in range(n):
        side[i] = over_shift * (side[i] + rest[i])


@jitable
def fastest_rate(plan: Plan, lanes: Lanes) -> float:
    """Roughly the size of the largest eigenvalue of the last Jacobian."""
    n, viscous, elastic = plan.coordinates, 0.0, 0.0
    for i in range(plan.size - n):
        viscous = viscous + lanes.matrices[i * plan.size + n + i]
    for i in range(n):
        elastic = elastic + lanes.matrices[i * plan.size + i]
    return abs(viscous) + math.sqrt(abs(elastic))


@subroutine
def attempt(plan: Plan, lanes: Lanes) -> tuple[float, float]:
    """Fills the trial state. Returns its error over the tolerance, and the factor for the next step."""
    time, step, tried = lanes.job[row.TIME], lanes.job[row.STEP], after(lanes.system, STATE)
    factors = after(lanes.matrices, (plan.size - plan.coordinates) * plan.size)
    drift, over_step = after(lanes.stages, _DRIFT * plan.padded), 1.0 / step
    _linearise(plan, lanes)
    _factorise(plan, lanes.matrices, over_step * (1 / GAMMA), factors)
    for stage in range(_STAGES):
        side = after(lanes.stages, stage * plan.padded)
        if stage:
            _add(plan, lanes, lanes.state, 1.0 + 0.0 * step, STATE_WEIGHTS[stage], stage, tried)
            fill_rates(plan, lanes.system, time + NODES[stage] * step, side)
            _add(plan, lanes, side, over_step, RATE_WEIGHTS[stage], stage, side)
        for index in range(0 if plan.autonomous else plan.size):
            side[index] += TIME_WEIGHTS[stage] * step * drift[index]
        _solve(plan, lanes.matrices, GAMMA * step, factors, side)
    _add(plan, lanes, lanes.state, 1.0 + 0.0 * step, STATE_WEIGHTS[_STAGES], _STAGES, lanes.trial)
    last = after(lanes.stages, (_STAGES - 1) * plan.padded)
    error = math.sqrt(squared_error(plan, lanes, last))
    # The exponent 3/16 stands in for 1/5, and needs only square roots.
    eighth = math.sqrt(math.sqrt(math.sqrt(error + 1e-30)))
    return error, bounded_growth(0.88 / (eighth * math.sqrt(eighth)))


@jitable
def interpolate(plan: Plan, lanes: Lanes) -> None:
    """Fills the curve."""
    copy(plan.padded, lanes.state, lanes.curve)
    for power in range(1, DEGREE + 1):
        out = after(lanes.curve, power * plan.padded)
        _add(plan, lanes, lanes.zero, 1.0 + 0.0 * lanes.job[row.STEP], CURVE[power - 1], _STAGES, out)
