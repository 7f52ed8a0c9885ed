"""Newton's method for one periodic orbit."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from rotorsim.continuation.cycle import Cycle, Problem, Vector, inner, unit
from rotorsim.continuation.intervals import solve_intervals
from rotorsim.continuation.kinks import find_kinks
from rotorsim.continuation.mesh import BUTCHER, STAGES, Mesh
from rotorsim.support.arrays import Array

NUDGE = 1e-6  # of a parameter, for a forward difference
SAME_PARAMETER = 1e-8  # values that differ by less print alike
MOST_LANDINGS = 4  # of a mesh on an orbit's kinks. Two are enough, unless the orbit only grazes one
_LEAP, _LEAST_LEAP = (
    10,
    1e-3,
)  # times the change beside a kink, and times the rates: any more across it is a jump


class Sensitivity(NamedTuple):
    """How an orbit answers the unknowns of a Newton step: (state at phase 0, period, each parameter, 1)."""

    local: Array  # (intervals, stages, n, unknowns): to the same, with the state at the interval's own start
    starts: Array  # (intervals + 1, unknowns, unknowns): of those, at each edge of the mesh
    rates: Array

    @property
    def monodromy(self) -> Array:
        n = self.rates.shape[-1]
        return self.starts[-1, :n, :n]

    def change(self, unknowns: Array) -> Vector:
        n = self.rates.shape[-1]
        states = self.local @ (self.starts[:-1] @ unknowns)[:, None, :, None]
        return Vector(states[..., 0], float(unknowns[n]), float(unknowns[n + 1]))

    def of_sum(self, weights: Array) -> Array:
        """The row that gives the change of (weights × states).sum()."""
        count, width = len(self.local), self.local.shape[-1]
        rows = weights.reshape(count, 1, -1) @ self.local.reshape(count, -1, width)
        return rows.ravel() @ self.starts[:-1].reshape(-1, width)

    def closing(self, problem: Problem, mesh: Mesh, drift: Array) -> Array:
        """The n + 1 rows that close the orbit, and hold its period if forced, or else its phase along `drift`."""
        n, width = self.local.shape[-2:]
        rows = np.eye(n + 1, width)
        rows[:n] = self.starts[-1, :n] - rows[:n]
        if not problem.forced:
            rows[n] = self.of_sum(mesh.weights * problem.norm_weights * drift)
        return rows

    def across(self, problem: Problem, mesh: Mesh, normal: Vector) -> Array:
        """The row that gives a change's inner product with `normal`."""
        row = self.of_sum(mesh.weights * problem.norm_weights * normal.states)
        row[self.rates.shape[-1] + 1] += normal.parameter
        return row

    def cycle(self, problem: Problem, mesh: Mesh, orbit: Vector, tangent: Vector, iterations: int) -> Cycle:
        # Copies, or else every point of a branch would keep the whole of its last iteration.
        flow = None if problem.forced else self.rates[-1, -1].copy()
        return Cycle(mesh, orbit, tangent, self.monodromy.copy(), flow, iterations)


def along_orbit(function: Callable[..., Any], mesh: Mesh, orbit: Vector, phases: Array) -> Any:
    """A problem's `rates` or `jacobians` at any phases."""
    phases = phases % 1
    return function(orbit.period * phases, mesh.interpolate(orbit.states, phases), orbit.parameter)


def kinks_of(problem: Problem, mesh: Mesh, orbit: Vector) -> Array:
    if problem.rates(np.zeros(1), orbit.states[-1, -1:], orbit.parameter) is None:
        return np.empty(0)
    return find_kinks(lambda phases: along_orbit(problem.jacobians, mesh, orbit, phases), mesh.plain.edges)


def correct(
    problem: Problem, mesh: Mesh, guess: Vector, normal: Vector, most_iterations: int = 10
) -> Cycle | None:
    """The orbit in the plane through `guess` across `normal`; None if Newton's method does not reach it.

    If the problem has kinks, the orbit comes on a mesh of its own.
    """
    if not problem.kinked:
        return _newton(problem, mesh, guess, normal, most_iterations)
    found, last, kinks = None, mesh, kinks_of(problem, mesh, guess)
    for _ in range(MOST_LANDINGS):
        own = mesh.around(kinks)
        found = _newton(problem, own, guess.moved_to(last, own), normal.moved_to(mesh, own), most_iterations)
        if found is None:
            return None
        guess, last, kinks = found.orbit, own, kinks_of(problem, own, found.orbit)
        if own.isolates(kinks):
            return found
    return found and replace(found, landed=False)


def advance(problem: Problem, cycle: Cycle, step: float, curvature: Vector | None = None) -> Cycle | None:
    """A step along the tangent. `curvature` improves the first guess, and does not change the orbit found."""
    guess = cycle.orbit.plus(cycle.tangent, step)
    if curvature is not None:
        guess = guess.plus(curvature, step**2 / 2)
    return correct(problem, cycle.mesh, guess, cycle.tangent)


def fixed_parameter(like: Vector) -> Vector:
    """Return the normal of the plane in which the parameter does not change."""
    return Vector(np.zeros_like(like.states), 0.0, 1.0)


def pinned(problem: Problem, cycle: Cycle, parameter: float) -> Cycle:
    """Move `cycle` to exactly that parameter, which it has missed by the error of its mesh.

    At a fold there may be no orbit at that parameter, and `cycle` is returned as it is.
    """
    if abs(cycle.orbit.parameter - parameter) < SAME_PARAMETER:
        return cycle
    normal = fixed_parameter(cycle.orbit).times(np.sign(cycle.tangent.parameter))
    return correct(problem, cycle.mesh, cycle.orbit._replace(parameter=parameter), normal) or cycle


def _newton(
    problem: Problem, mesh: Mesh, guess: Vector, normal: Vector, most_iterations: int
) -> Cycle | None:
    orbit, n, last, drift = guess, guess.states.shape[-1], np.inf, None
    for iteration in range(1, most_iterations + 1):
        linear = linearise(problem, mesh, orbit)
        if linear is None:
            return None
        drift = linear.rates if drift is None else drift
        rows = np.vstack([linear.closing(problem, mesh, drift), linear.across(problem, mesh, normal)])
        try:
            solved = np.linalg.solve(rows[:, :-1], np.column_stack([-rows[:, -1], np.eye(n + 2)[-1]]))
        except np.linalg.LinAlgError:
            return None
        step = linear.change(np.append(solved[:, 0], 1.0))
        size = inner(problem, mesh, step, step) ** 0.5 + abs(step.period / orbit.period)
        if not size < (2 * last if iteration > 2 else 3):
            return None
        orbit, last = orbit.plus(step), size
        if size < problem.tolerance:
            tangent = unit(problem, mesh, linear.change(np.append(solved[:, 1], 0.0)))
            cycle = linear.cycle(problem, mesh, orbit, tangent, iteration)
            return replace(cycle, orientation=np.linalg.slogdet(rows[:, :-1])[0])
    return None


def linearise(
    problem: Problem, mesh: Mesh, orbit: Vector, beside: Problem | None = None
) -> Sensitivity | None:
    """`beside` is the problem with a second parameter greater by NUDGE, which is then one more unknown."""
    states, period, parameter = orbit
    count, n = len(mesh), states.shape[-1]
    at = ((period * mesh.phases).ravel(), states.reshape(-1, n))
    flat = problem.rates(*at, parameter)
    nudged = [problem.rates(*at, parameter + NUDGE), *([beside.rates(*at, parameter)] if beside else [])]
    if flat is None or period <= 0:
        return None
    rates, width = flat.reshape(states.shape), n + 2 + len(nudged)
    integrate = mesh.widths[:, None, None] * BUTCHER
    sides = np.empty((count, STAGES, n, width))
    sides[:] = np.eye(n, width)
    sides[..., n] = integrate @ rates
    for column, moved in enumerate(nudged, start=n + 1):
        if moved is None:
            return None
        sides[..., column] = period * integrate @ ((moved - flat) / NUDGE).reshape(states.shape)
    sides[..., -1] = np.roll(states[:, -1:], 1, axis=0) + period * sides[..., n] - states
    jacobians = problem.jacobians(*at, parameter).reshape(count, STAGES, n, n)
    local = solve_intervals(period * mesh.widths, jacobians, sides, problem.coordinates)
    starts = np.tile(np.eye(width), (count + 1, 1, 1))
    for interval in range(count):
        np.matmul(local[interval, -1], starts[interval], out=starts[interval + 1, :n])
    return Sensitivity(local, starts, rates) if np.isfinite(starts[-1]).all() else None


def force_jumps(problem: Problem, cycle: Cycle) -> bool:
    """Whether the rates themselves leap at a kink. The multipliers then lack its saltation matrix."""
    mesh = cycle.mesh
    if not len(slivers := mesh.slivers):
        return False
    phases = mesh.edges[slivers, None] + mesh.widths[slivers, None] * np.arange(-1, 3)
    if (rates := along_orbit(problem.rates, mesh, cycle.orbit, phases.ravel())) is None:
        return False
    before, across, after = np.abs(np.diff(rates.reshape(*phases.shape, -1), axis=1)).max(axis=2).T
    return bool((across > _LEAP * np.maximum(before, after) + _LEAST_LEAP * np.abs(rates).max()).any())
