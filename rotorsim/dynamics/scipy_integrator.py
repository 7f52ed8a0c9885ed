"""Integration by SciPy: the trusted path.

`odeint` runs LSODA with almost no overhead but cannot locate an event. So each stretch goes through it
first, and is taken again one step at a time only if a trial state came past the contact limit.
"""

import math
import warnings
from typing import NamedTuple

import numpy as np
import scipy.integrate
from scipy.optimize import brentq

from rotorsim.dynamics.ode import Ode
from rotorsim.dynamics.rates import PastContact
from rotorsim.support.arrays import Array

_MOST_STEPS = 50_000  # between two samples


class Stretch(NamedTuple):
    """The samples after the first time asked for. At contact, the last one is the moment of contact."""

    times: Array
    states: Array
    status: str = "ok"
    message: str = ""


def advance(ode: Ode, state: Array, times: Array, tolerance: float, method: str = "LSODA") -> Stretch:
    """From `state` at times[0] through the other times."""
    if method == "LSODA" and (states := _in_one_call(ode, state, times, tolerance)) is not None:
        return Stretch(times[1:], states[1:])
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


def _step_by_step(ode: Ode, state: Array, times: Array, tolerance: float, method: str) -> Stretch:
    options = {"rtol": tolerance, "atol": tolerance, "max_step": ode.longest_step}
    implicit = {"jac": ode.jacobian} if method in ("LSODA", "Radau", "BDF") else {}
    solver = getattr(scipy.integrate, method)(ode.rates, times[0], state, times[-1], **options, **implicit)
    states = np.empty((len(times), len(state)))
    done, steps = 1, 0
    while done < len(times):
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.filterwarnings("ignore", "lsoda")
            complaint = solver.step()
        steps += 1
        if solver.status == "failed" or steps > _MOST_STEPS or not np.isfinite(solver.y).all():
            reason = complaint or f"over {_MOST_STEPS} steps between two samples"
            return Stretch(times[1:done], states[1:done], "failed", f"{method} could not go on: {reason}")
        end = math.inf if ode.margin(solver.y) >= 0 else _moment_of_contact(ode, solver)
        reached = int(np.searchsorted(times, min(end, solver.t), side="right" if end == math.inf else "left"))
        if reached > done:
            states[done:reached] = solver.dense_output()(times[done:reached]).T
            done, steps = reached, 0
        if end < math.inf:
            states[done] = solver.dense_output()(end)
            return Stretch(np.append(times[1:done], end), states[1 : done + 1], "contact")
    return Stretch(times[1:], states[1:])


def _moment_of_contact(ode: Ode, solver: scipy.integrate.OdeSolver) -> float:
    between = solver.dense_output()

    def margin(time: float) -> float:
        return ode.margin(between(time))

    # The interpolant's ends differ from the step's by the tolerance, so it may not change sign.
    if margin(solver.t_old) <= 0 or margin(solver.t) >= 0:
        return solver.t
    return brentq(margin, solver.t_old, solver.t, xtol=1e-15)
