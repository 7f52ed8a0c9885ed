"""The ways from Python into `dynamics.rates`. Each takes a plan, and a working table of its width."""

import math

from rotorsim.dynamics import plan as row
from rotorsim.dynamics import rates as system
from rotorsim.dynamics.plan import Plan
from rotorsim.elements.base import CENTRAL_STEP
from rotorsim.support.arrays import Array
from rotorsim.support.jit import jitable, plain_kernel
from rotorsim.support.rows import Rows, after, floats_of, rows_of, width_of

_SHORTEST_STEP = (
    1e-3  # of the usual one. A film changes over its own thickness, so the step shrinks with the margin
)


class NearWall(Exception):
    """A state that an integrator tried is beyond a wall, too near one to rule that out, or has no rates."""


@jitable
def _loaded(table: Array, state: Array) -> Rows:
    work = rows_of(table)
    for index in range(len(state)):
        work[row.STATE + index] = state[index]
    return work


@plain_kernel
def guarded_rates(time: float, state: Array, plan: Plan, table: Array, rates: Array, guard: float) -> Array:
    """In the form that SciPy calls for. Raises NearWall where a margin is below `guard`."""
    work = _loaded(table, state)
    if guard > -math.inf and not system.nearest_wall(plan, work, time)[0] >= guard:
        raise NearWall
    system.fill_rates(plan, work, time, rows_of(rates))
    return rates


@plain_kernel
def nearest_wall(time: float, state: Array, plan: Plan, table: Array) -> tuple[float, float]:
    return system.nearest_wall(plan, _loaded(table, state), time)


@plain_kernel
def least_margin(times: Array, states: Array, plan: Plan, table: Array) -> float:
    """Return the least that any film has to spare over its contact limit, at any of the samples."""
    least = math.inf
    for sample in range(len(times)):
        least = min(least, system.nearest_wall(plan, _loaded(table, states[sample]), times[sample])[0])
    return least


@plain_kernel
def fill_jacobians(
    times: Array, states: Array, plan: Plan, table: Array, slopes: Array, jacobians: Array
) -> None:
    """Of the compiled laws and the linear part, in the rows of `jacobians` after the coordinates'."""
    for sample in range(len(times)):
        work = _loaded(table, states[sample])
        margin = system.nearest_wall(plan, work, times[sample])[0]
        system.fill_rates(plan, work, times[sample], rows_of(slopes))
        step = CENTRAL_STEP * min(max(margin, _SHORTEST_STEP), 1.0)
        system.difference_laws(plan, work, step, True, rows_of(slopes))
        system.sum_jacobian(plan, work, rows_of(slopes), rows_of(jacobians[sample, plan.coordinates]))


@plain_kernel
def fill_samples(times: Array, states: Array, plan: Plan, table: Array, rates: Array, forces: Array) -> None:
    """The reported forces and, if it has room for them, the rates. The table has `padded` rows to spare at its end."""
    work = rows_of(table)
    width, floats = width_of(work), floats_of(work)
    spare = len(table) - plan.padded
    first_report = plan.first_rate + plan.size - plan.coordinates
    for first in range(0, len(times), width):
        count = min(width, len(times) - first)
        for lane in range(count):
            floats[spare * width + lane] = times[first + lane]
            for index in range(plan.size):
                floats[(row.STATE + index) * width + lane] = states[first + lane, index]
        system.fill_rates(plan, work, work[spare], after(work, spare))
        for index in range(rates.shape[1]):
            for lane in range(count):
                rates[first + lane, index] = floats[(spare + index) * width + lane]
        for index in range(forces.shape[1]):
            work[spare] = system.weighted_sum(plan, work, first_report + index)
            for lane in range(count):
                forces[first + lane, index] = floats[spare * width + lane]
