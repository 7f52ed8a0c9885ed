"""Where a branch starts: at a Hopf point, on the orbit that repeats with the loads, or on a run's."""

import contextlib
import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from rotorsim.analysis.cycles.problem import RotorProblem
from rotorsim.continuation.branch import FIRST_INTERVALS, from_hopf
from rotorsim.continuation.collocation import correct, fixed_parameter
from rotorsim.continuation.cycle import Cycle, Vector
from rotorsim.continuation.hopf import Mode, least_damped
from rotorsim.continuation.mesh import Mesh
from rotorsim.dynamics.start import start_state
from rotorsim.model.settings import Start
from rotorsim.support.arrays import Array
from rotorsim.support.errors import InputError, SolverError

_SETTLINGS = (20, 200)  # periods for which a forced run settles: at first, and then if no orbit was found
_LAPS_TRIED = 8  # periods after those, which are taken for an orbit
_WHIRLS = 300  # periods of a mode, in which it is to grow into its limit cycle
_KNOCKS = (0.9, 0.6, 0.35)  # in clearances: the first that fits in the bore
_KNOCKED_WHIRLS = 60
_AT_REST = 1e-4  # in the states
_RETURNED = 0.2  # of an orbit's size: a run that comes back this near has gone round once


class Onset(NamedTuple):
    """A Hopf point."""

    parameter: float
    mode: Mode
    rising: bool = True  # whether the mode grows beyond it, and not before


def onset_near(problem: RotorProblem, parameter: float, whirl_ratio: float) -> Onset:
    """That of the equations that are continued, from a linear threshold."""

    def mode(parameter: float) -> Mode:
        rest = problem.rest(parameter)
        roots, vectors = np.linalg.eig(problem.jacobians(np.zeros(1), rest[None], parameter)[0])
        nearest = int(np.abs(roots - 1j * abs(whirl_ratio)).argmin())
        return Mode(rest, complex(roots[nearest]), vectors[:, nearest].astype(complex))

    def growth(parameter: float) -> float:
        return mode(parameter).root.real

    for width in (0.002, 0.02, 0.2):
        if growth(parameter - width) < 0 < growth(parameter + width):
            parameter = brentq(growth, parameter - width, parameter + width, xtol=1e-9)
            return Onset(parameter, mode(parameter))
    raise SolverError("The mode that crosses at the threshold could not be found again for continuation.")


def whirl_ratio_of(problem: RotorProblem, parameter: float, mode: Mode) -> float:
    """Negative if it whirls backward where it moves the most."""
    motions = problem.ports @ mode.shape[: problem.coordinates]
    x, y = motions[np.linalg.norm(motions, axis=1).argmax()]
    backward = problem.machine(parameter).sense * (x * y.conjugate()).imag < 0
    return -mode.root.imag if backward else mode.root.imag


def small_orbit(problem: RotorProblem, onset: Onset) -> tuple[str, Cycle]:
    """The Hopf point's kind, and the first orbit."""
    parameter, (rest, root, shape, _), rising = onset
    # A map's third derivatives mean little within one of its cells, so there the orbit must span several.
    size = (0.04 if problem.closed_form else 0.3) * problem.reach(parameter, rest, shape)
    size *= math.sqrt(problem.norm_weights @ np.abs(shape) ** 2 / 2)
    small, larger = (
        from_hopf(problem, rest, shape, root.imag, parameter, size * part) for part in (0.5, 1.0)
    )
    if small is None or larger is None:
        raise SolverError("No periodic orbit could be started from the Hopf point.")
    onwards = larger.orbit.parameter > small.orbit.parameter
    return "supercritical" if onwards == rising else "subcritical", small


def orbit_at(problem: RotorProblem, parameter: float) -> Cycle | None:
    """Return a periodic orbit at that parameter which keeps clear of contact, or None if none is found."""
    try:
        cycle = (driven_orbit if problem.forced else _whirling_orbit)(problem, parameter)
    except SolverError:
        return None
    return cycle if cycle and problem.margin(cycle.sample(256), parameter) > 0 else None


def driven_orbit(problem: RotorProblem, parameter: float = 0.0) -> Cycle | None:
    """Return the orbit that repeats with the loads at that parameter, from the equilibrium or else from a run."""
    state, period = problem.rest(parameter), problem.load_period
    mesh = Mesh.even(min(4 * FIRST_INTERVALS, problem.most_intervals))
    guess = Vector(np.broadcast_to(state, (*mesh.phases.shape, len(state))), period, parameter)
    if cycle := correct(problem, mesh, guess, fixed_parameter(guess), 15):
        return cycle
    for settling in _SETTLINGS if problem.compiled else _SETTLINGS[:1]:
        last = (settling + np.arange(_LAPS_TRIED))[:, None] + mesh.phases.ravel()
        times = period * np.append(np.linspace(0, settling, 10 * settling), last)
        if (run := problem.run(parameter, state, times, 1e-6)) is None:
            return None
        laps, state = run[-last.size :].reshape(_LAPS_TRIED, *guess.states.shape), run[-1]
        # If the orbit is unstable, the run goes round it, and the mean of its laps is nearer than most of them.
        for states in (laps[0], laps.mean(axis=0), *laps[1:]):
            if cycle := correct(problem, mesh, guess._replace(states=states), fixed_parameter(guess), 25):
                return cycle
    return None


def _whirling_orbit(problem: RotorProblem, parameter: float) -> Cycle | None:
    """Return the limit cycle into which the growing mode settles at that parameter, from a run."""
    if (found := least_damped(problem, parameter)) is None:
        return None
    rest, root, shape, _ = found[0]
    start = rest + 0.1 * problem.reach(parameter, rest, shape) * shape.real
    return _settled_orbit(problem, parameter, start, 2 * math.pi / root.imag, _WHIRLS)


def knocked_orbit(problem: RotorProblem, parameter: float) -> Cycle | None:
    """The limit cycle, if any, into which journals settle from a large whirl at half speed."""
    if not (problem.has_films and problem.compiled and (found := problem.equations(parameter))):
        return None
    machine = found.ode.machine
    for radius in _KNOCKS:
        knock = Start.model_construct(position=(radius, 0.0), velocity=(0.0, machine.sense * radius / 2))
        with contextlib.suppress(InputError, SolverError):
            start = found.from_machine(start_state(machine, knock))
            return _settled_orbit(problem, parameter, start, 4 * math.pi, _KNOCKED_WHIRLS)
    return None


def _settled_orbit(
    problem: RotorProblem, parameter: float, start: Array, turn: float, turns: int
) -> Cycle | None:
    """From a run of so many turns, each of which takes about `turn`."""
    run = problem.run(parameter, start, turn * np.arange(0, turns, 0.25), 1e-7)
    times = turn * np.linspace(0, _LAPS_TRIED, 200 * _LAPS_TRIED)
    if run is None or (last := problem.run(parameter, run[-1], times, 1e-8)) is None:
        return None
    gaps = np.linalg.norm(last - run[-1], axis=1)
    dips = 1 + np.flatnonzero((gaps[1:-1] < gaps[:-2]) & (gaps[1:-1] <= gaps[2:]))
    if gaps.max() < _AT_REST or not len(returns := dips[gaps[dips] < _RETURNED * gaps.max()]):
        return None
    mesh, period = Mesh.even(min(4 * FIRST_INTERVALS, problem.most_intervals)), times[1 + returns[0]]
    if (lap := problem.run(parameter, run[-1], np.append(0, period * mesh.phases), 1e-8)) is None:
        return None
    guess = Vector(lap.reshape(*mesh.phases.shape, -1), period, parameter)
    cycle = correct(problem, mesh, guess, fixed_parameter(guess), 25)
    # From a whirl that dies slowly, Newton's method ends on the equilibrium.
    return cycle if cycle and np.ptp(cycle.orbit.states, axis=(0, 1)).max() > _AT_REST else None
