"""Integration by SciPy: the trusted path.

`odeint` runs LSODA with almost no overhead but cannot locate an event. So each segment goes through it
first, and is taken again one step at a time only if a trial state came near the contact limit.
"""

import math
import warnings
from typing import NamedTuple

import numpy as np
import scipy.integrate
from scipy.optimize import brentq, minimize_scalar

from rotorsim.dynamics.ode import Ode
from rotorsim.dynamics.rates import PastContact
from rotorsim.support.arrays import Array

_MOST_STEPS = 50_000  # between two samples
_NODES = 9  # at which a step near the wall is examined


class Segment(NamedTuple):
    """The samples after the first time asked for. At contact, the last one is the moment of contact."""

    times: Array
    states: Array
    status: str = "ok"
    message: str = ""


def advance(ode: Ode, state: Array, times: Array, tolerance: float, method: str = "LSODA") -> Segment:
    """From `state` at times[0] through the other times."""
    if method == "LSODA" and (states := _in_one_call(ode, state, times, tolerance)) is not None:
        return Segment(times[1:], states[1:])
    return _step_by_step(ode, state, times, tolerance, method)


def _in_one_call(ode: Ode, state: Array, times: Array, tolerance: float) -> Array | None:
    rates, jacobian, arguments = ode.within_limit()
    with warnings.catch_warnings():
        warnings.simplefilter("error", scipy.integrate.ODEintWarning)
        try:
            states = scipy.integrate.odeint(
                rates,
                state,
                times,
                arguments,
                jacobian,
                rtol=tolerance,
                atol=tolerance,
                hmax=ode.longest_step,
                mxstep=_MOST_STEPS,
                tfirst=True,
            )
        except (PastContact, scipy.integrate.ODEintWarning):
            return None
    return states if np.isfinite(states).all() else None


def _step_by_step(ode: Ode, state: Array, times: Array, tolerance: float, method: str) -> Segment:
    options = {"rtol": tolerance, "atol": tolerance, "max_step": ode.longest_step}
    implicit = {"jac": ode.jacobian} if method in ("LSODA", "Radau", "BDF") else {}
    solver = getattr(scipy.integrate, method)(ode.rates, times[0], state, times[-1], **options, **implicit)
    states = np.empty((len(times), len(state)))
    done, steps = 1, 0
    speed = _fastest_journal(ode, state)
    while done < len(times):
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.filterwarnings("ignore", "lsoda")
            complaint = solver.step()
        steps += 1
        if solver.status == "failed" or steps > _MOST_STEPS or not np.isfinite(solver.y).all():
            reason = complaint or f"over {_MOST_STEPS} steps between two samples"
            return Segment(times[1:done], states[1:done], "failed", f"{method} could not go on: {reason}")
        earlier, speed = speed, _fastest_journal(ode, solver.y)
        may_touch = ode.margin(solver.y) < 2 * (solver.t - solver.t_old) * max(earlier, speed)
        end = _moment_of_contact(ode, solver) if may_touch else math.inf
        reached = int(np.searchsorted(times, min(end, solver.t), side="right" if end == math.inf else "left"))
        if reached > done:
            states[done:reached] = solver.dense_output()(times[done:reached]).T
            done, steps = reached, 0
        if end < math.inf:
            states[done] = solver.dense_output()(end)
            return Segment(np.append(times[1:done], end), states[1 : done + 1], "contact")
    return Segment(times[1:], states[1:])


def _fastest_journal(ode: Ode, state: Array) -> float:
    """In its film's clearances per radian."""
    size = ode.machine.structure.size
    velocities = ode.system.gather[: len(ode.machine.films)] @ state[size : 2 * size]
    return math.sqrt((velocities**2).sum(axis=1).max(initial=0))


def _moment_of_contact(ode: Ode, solver: scipy.integrate.OdeSolver) -> float:
    """Infinite if there is none in the last step. A film may dip below its limit and recover within it."""
    between = solver.dense_output()

    def margin(time: float) -> float:
        return ode.margin(between(time))

    nodes = np.linspace(solver.t_old, solver.t, _NODES)
    margins = ode.margins(between(nodes).T)
    if margins.min() > np.ptp(margins):
        return math.inf
    if margins.min() > 0:
        deepest = int(margins.argmin())
        bounds = nodes[max(deepest - 1, 0)], nodes[min(deepest + 1, _NODES - 1)]
        # It needs some 30 of its 500 iterations to narrow the bracket this far, so it cannot fail.
        dip = minimize_scalar(margin, bounds=bounds, options={"xatol": 1e-6 * (nodes[1] - nodes[0])})
        return math.inf if dip.fun > 0 else brentq(margin, bounds[0], dip.x, xtol=1e-15)
    first = int((margins <= 0).argmax())
    # The interpolant's start differs from the last step's end by the tolerance, so it may already be past.
    return brentq(margin, nodes[first - 1], nodes[first], xtol=1e-15) if first else float(nodes[1])
