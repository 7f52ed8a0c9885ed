"""Integrating a run in segments, so that progress shows and Ctrl-C loses little."""

import math
from typing import NamedTuple

import numpy as np

from rotorsim.analysis.run.history import History, finite_samples, join, observe
from rotorsim.analysis.run.marched import Recorder
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.ode import Ode
from rotorsim.elements.gas_film import GasJournalFilm
from rotorsim.integrate import scipy_methods
from rotorsim.integrate.film_steps import FilmStepper
from rotorsim.integrate.scipy_methods import Segment
from rotorsim.model.settings import Run
from rotorsim.support.arrays import Array
from rotorsim.support.interrupt import deferred_interrupt
from rotorsim.support.progress import progress
from rotorsim.support.threads import one_blas_thread

NOT_FINITE = "its forces overflow, or are no numbers"
DIVERGED = 1e20  # a state so large that its forces may overflow, by no fault of an element
_FAST_MODE = 60  # times the speed
_MOST_STATES_BY_DEFAULT = 100  # the work of the engine's implicit method grows as their cube


class Outcome(NamedTuple):
    history: History
    state: Array  # the last one, and after it any films' fills
    status: str
    message: str


class Leg(NamedTuple):
    """Part of a run, with its first sample. The lanes give its states, and `integrate` its history."""

    times: Array
    states: Array | None
    history: History | None
    last: Array  # as `Outcome.state`
    status: str = "ok"
    message: str = ""


def uses_engine(ode: Ode, run: Run) -> bool:
    """Say whether the compiled engine integrates the run.

    LSODA cannot step over a lightly damped mode, even one that is not vibrating. So unless the model chooses, a shaft
    that turns far below its modes goes to the engine, which can.
    """
    if not ode.compiled or ode.marching:
        return False
    if run.model_fields_set & {"integrator", "method"}:
        return run.integrator == "compiled"
    machine = ode.machine
    return machine.fastest_mode > _FAST_MODE * machine.rate and ode.size <= _MOST_STATES_BY_DEFAULT


def advance(ode: Ode, run: Run, state: Array, times: Array, tolerance: float) -> Segment:
    """Integrate a machine that has no film on a fixed grid."""
    assert not ode.marching, "these integrators leave out the forces of such a film"
    if uses_engine(ode, run):
        # Imported only when asked for: a plain run starts sooner without it.
        from rotorsim.integrate import batch

        return batch.advance(ode, state, times, tolerance)
    return scipy_methods.advance(ode, state, times, tolerance, _method(ode.machine, run))


def _method(machine: Machine, run: Run) -> str:
    if "method" in run.model_fields_set:
        return run.method
    wanted = {film.best_method for film in machine.films if isinstance(film, GasJournalFilm)}
    # Only an A-stable method can step over the fast, undamped modes of a shaft that is not reduced.
    if 2 * machine.structure.size >= 8 * len(machine.nodes) > 0 or "Radau" in wanted:
        return "Radau"
    return "BDF" if "BDF" in wanted else run.method


def observe_finite(ode: Ode, times: Array, states: Array) -> tuple[History, int]:
    """The samples up to the first whose forces are undefined or overflow, and how many those are."""
    with np.errstate(all="ignore"):
        history = observe(ode, times, states)
    count = finite_samples(history)
    return history.rows(slice(count)), count


def integrate(ode: Ode, run: Run, state: Array, times: Array) -> Leg:
    """It keeps the states too, if the run goes on until it has settled."""
    if ode.marching:
        return _march(ode, run, state, times)
    if ode.stays_at(state):
        held = observe(ode, times[:1], state[None]).held(times)
        return Leg(times, np.tile(state, (len(times), 1)) if run.until == "settled" else None, held, state)
    done = [(observe(ode, times[:1], state[None]), state[None])]
    kept = slice(None) if run.until == "settled" else slice(-1, None)
    if not ode.compiled:
        revolutions = 1
    elif uses_engine(ode, run):
        revolutions = max(1, 16_000 // ode.size**2)
    else:
        revolutions = max(1, min(20, 600 // ode.size))
    per_segment = max(1, round(2 * math.pi * revolutions / (times[1] - times[0])))
    status, message = "ok", ""
    try:
        threads = one_blas_thread(not ode.compiled)
        with progress("Integrating", len(times) - 1) as reached, deferred_interrupt() as check, threads:
            for first in range(0, len(times) - 1, per_segment):
                wanted = times[first : first + per_segment + 1]
                at, states, status, message = advance(ode, run, done[-1][1][-1], wanted, run.tolerance)
                if len(at):
                    history, count = observe_finite(ode, at, states)
                    if count < len(at):
                        status, message = "failed", NOT_FINITE
                    if count:
                        done.append((history, states[:count][kept].copy()))
                if status != "ok":
                    break
                reached(first + per_segment)
                check()
    except KeyboardInterrupt:
        status = "interrupted"
    history = join([part for part, _ in done])
    every = np.concatenate([states for _, states in done]) if run.until == "settled" else None
    return Leg(history.times, every, history, done[-1][1][-1].copy(), status, message)


def _march(ode: Ode, run: Run, state: Array, times: Array) -> Leg:
    """Integrate a machine whose films are on a fixed grid. Of `times`, only the first and last affect the steps."""
    begin, end = times[[0, -1]].tolist()
    stepper, status = FilmStepper(ode, state, begin, run.film_tolerance), None
    recorder = Recorder(ode, times)
    try:
        with (
            progress("Integrating", end - begin) as reached,
            deferred_interrupt() as check,
            one_blas_thread(),
        ):
            while stepper.is_before(end):
                if step := stepper.step_towards(end):
                    recorder.add(step)
                reached(stepper.time - begin)
                check()
    except KeyboardInterrupt:
        status = "interrupted"
    history = recorder.history(stepper.time, stepper.state)
    return Leg(history.times, None, history, stepper.state, status or stepper.status, stepper.message)
