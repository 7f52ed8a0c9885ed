"""Integration by SciPy: the trusted path.

`odeint` runs LSODA with almost no overhead but cannot locate an event. So each segment goes through it
first, and is taken again one step at a time only if a trial state or a sample came near the contact limit.
"""

import math
import threading
import warnings
from contextlib import nullcontext
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy.integrate
import scipy.sparse
from numpy.lib import NumpyVersion

from rotorsim.dynamics.entries import NearWall
from rotorsim.dynamics.ode import Ode, beside
from rotorsim.dynamics.plan import plan_of
from rotorsim.integrate.contact import contact_on_curve, may_touch
from rotorsim.support.arrays import Array

_SUCCESS = "Integration successful."  # odeint reports in words alone
_MOST_STEPS = 50_000  # between two samples
# LSODA accepts a step that met a NaN, and Radau raises an error. Any error control rejects one that met this rate.
_HUGE_RATE = 1e30
# The parts of a step at which its interpolant is sampled, to give it as a polynomial.
_NODES = (1 + np.polynomial.chebyshev.chebpts2(8)) / 2
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True))
# Before SciPy 1.17, LSODA keeps one state for the whole process, so threads take turns.
_LSODA_TURN = threading.RLock() if NumpyVersion(scipy.__version__) < "1.17.0" else nullcontext()


class Segment(NamedTuple):
    """The samples after the first time asked for. At contact, the last one is the moment of contact."""

    times: Array
    states: Array
    status: str = "ok"
    message: str = ""


def advance(ode: Ode, state: Array, times: Array, tolerance: float, method: str = "LSODA") -> Segment:
    """From `state` at times[0] through the other times. The method starts afresh after each break."""
    if not len(ode.breaks):
        return _smoothly(ode, state, times, tolerance, method)
    begin, finish = times[0], times[-1]
    first, last = ode.breaks.searchsorted([begin - beside(begin), finish + beside(finish)])
    gaps = [(time - beside(time), time + beside(time)) for time in ode.breaks[first:last]]
    states, done = np.empty((len(times), len(state))), 1
    for end, resumed in (*gaps, (finish, finish)):
        if end - begin > beside(end):
            reached = int(times.searchsorted(end))
            part = _smoothly(ode, state, np.array([begin, *times[done:reached], end]), tolerance, method)
            if part.status != "ok":
                return part._replace(
                    times=np.append(times[1:done], part.times),
                    states=np.vstack([states[1:done], part.states]),
                )
            states[done:reached], state, done = part.states[:-1], part.states[-1], reached
        begin = max(begin, resumed)
        reached = int(times.searchsorted(begin + beside(begin), side="right"))
        states[done:reached], done = state, reached
    return Segment(times[1:], states[1:])


def _smoothly(ode: Ode, state: Array, times: Array, tolerance: float, method: str) -> Segment:
    if method != "LSODA":
        return _step_by_step(ode, state, times, tolerance, method)
    _silence_lsoda()
    with _LSODA_TURN:
        if (states := _in_one_call(ode, state, times, tolerance)) is not None:
            return Segment(times[1:], states[1:])
        return _step_by_step(ode, state, times, tolerance, method)


def _in_one_call(ode: Ode, state: Array, times: Array, tolerance: float) -> Array | None:
    rates, arguments = ode.guarded_rates()
    try:
        states, report = scipy.integrate.odeint(
            rates,
            state,
            times,
            arguments,
            lambda time, state, *_: _finite_jacobian(ode, time, state),
            full_output=True,
            rtol=tolerance,
            atol=tolerance,
            tcrit=times[-1:] if len(ode.breaks) else None,
            hmax=ode.longest_step,
            mxstep=_MOST_STEPS,
            tfirst=True,
        )
    except (NearWall, scipy.integrate.ODEintWarning):  # the latter if warnings are errors
        return None
    if report["message"] != _SUCCESS or not np.isfinite(states).all():
        return None
    # One long step can pass over a dip that only the samples within it show.
    return None if ode.passes_near_wall(times, states) else states


def _silence_lsoda() -> None:
    """We read its failures from its reports. The filters stay: `catch_warnings` would undo another thread's."""
    warnings.filterwarnings("ignore", category=scipy.integrate.ODEintWarning, module=__name__)
    warnings.filterwarnings("ignore", "lsoda", module="scipy.integrate._ivp")


def _finite_rates(ode: Ode, time: float, state: Array) -> Array:
    if np.isfinite(state).all():
        rates = ode.rates(time, state)
        if math.isfinite(rates.sum()):
            return rates
    return np.full(len(state), _HUGE_RATE)


def _finite_jacobian(ode: Ode, time: float, state: Array) -> Array:
    """It only guides Newton's method, which cannot converge where there is none."""
    jacobian = ode.jacobian(time, state)
    return jacobian if math.isfinite(jacobian.sum()) else np.zeros_like(jacobian)


def _sparse_jacobian(ode: Ode, time: float, state: Array) -> Any:
    return scipy.sparse.csc_matrix(_finite_jacobian(ode, time, state))


def _step_by_step(ode: Ode, state: Array, times: Array, tolerance: float, method: str) -> Segment:
    options = {"rtol": tolerance, "atol": tolerance, "max_step": ode.longest_step}
    jacobian = _sparse_jacobian if ode.is_sparse and method != "LSODA" else _finite_jacobian
    implicit = {"jac": partial(jacobian, ode)} if method in ("LSODA", "Radau", "BDF") else {}
    rates = partial(_finite_rates, ode)
    solver = getattr(scipy.integrate, method)(rates, times[0], state, times[-1], **options, **implicit)
    states = np.empty((len(times), len(state)))
    done, steps = 1, 0
    closing = ode.nearest_wall(times[0], state)[1]
    while done < len(times):
        with np.errstate(all="ignore"):
            complaint = solver.step()
        steps += 1
        if solver.status == "failed" or steps > _MOST_STEPS or not np.isfinite(solver.y).all():
            reason = complaint or f"over {_MOST_STEPS} steps between two samples"
            return Segment(times[1:done], states[1:done], "failed", f"{method} could not go on: {reason}")
        earlier = closing
        margin, closing = ode.nearest_wall(solver.t, solver.y)
        near = may_touch(margin, solver.t - solver.t_old, earlier, closing)
        end = _moment_of_contact(ode, solver) if near else math.inf
        reached = int(np.searchsorted(times, min(end, solver.t), side="right" if end == math.inf else "left"))
        if reached > done:
            states[done:reached] = solver.dense_output()(times[done:reached]).T
            done, steps = reached, 0
        if end < math.inf:
            states[done] = solver.dense_output()(end)
            return Segment(np.append(times[1:done], end), states[1 : done + 1], "contact")
    return Segment(times[1:], states[1:])


def _moment_of_contact(ode: Ode, solver: scipy.integrate.OdeSolver) -> float:
    """Infinite if there is none in the last step."""
    plan, step = plan_of(ode.system.pattern, 1), solver.t - solver.t_old
    states = solver.dense_output()(solver.t_old + step * _NODES).T
    curve = np.zeros((len(_NODES), plan.padded))
    curve[:, : plan.size] = _TO_POWERS @ (states - states[0])
    curve[0, : plan.size] += states[0]
    part = contact_on_curve(plan, ode.table(1), curve, solver.t_old, step)
    # The interpolant's start differs from the last step's end by the tolerance, so it may already be past.
    return solver.t_old + step * (part or _NODES[1])
