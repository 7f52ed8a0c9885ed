"""Newton's method for one periodic orbit, with its Floquet multipliers."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
import scipy.linalg

from rotorsim.continuation.intervals import solve_intervals
from rotorsim.continuation.mesh import BUTCHER, STAGES, Mesh
from rotorsim.support.arrays import Array, ComplexArray

_NUDGE = 1e-6  # of the parameter, for a forward difference


class Problem(Protocol):
    """dy/dt = f(t, y, p). States have the shape (m, n)."""

    forced: bool  # if so, f repeats with the period of the orbit sought
    tolerance: float  # of Newton's method
    accuracy: float  # wanted of the multipliers
    most_intervals: int
    coordinates: int  # how many leading states have the next as many for their rates; 0 is always safe
    norm_weights: Array  # (n,): how much each state counts in the length of a step

    def rates(self, times: Array, states: Array, parameter: float) -> Array | None:
        """None where the system is not defined."""

    def jacobians(self, times: Array, states: Array, parameter: float) -> Array: ...

    def margin(self, states: Array) -> float:
        """Negative where the branch must end."""


class Vector(NamedTuple):
    """An orbit, or a direction in which to change one."""

    states: Array
    period: float
    parameter: float

    def plus(self, other: "Vector", factor: float = 1.0) -> "Vector":
        return Vector(*(own + factor * theirs for own, theirs in zip(self, other, strict=True)))  # type: ignore[arg-type,operator]

    def times(self, factor: float) -> "Vector":
        return Vector(factor * self.states, factor * self.period, factor * self.parameter)

    def moved_to(self, old: Mesh, new: Mesh) -> "Vector":
        return self._replace(states=old.interpolate(self.states, new.phases))


def inner(problem: Problem, mesh: Mesh, first: Vector, second: Vector) -> float:
    """The period does not count: it follows from the rest."""
    states = (mesh.weights * problem.norm_weights * first.states * second.states).sum()
    return float(states) + first.parameter * second.parameter


def unit(problem: Problem, mesh: Mesh, direction: Vector) -> Vector:
    return direction.times(inner(problem, mesh, direction, direction) ** -0.5)


@dataclass(frozen=True)
class Cycle:
    mesh: Mesh
    orbit: Vector
    tangent: Vector
    monodromy: Array
    flow: Array | None  # f at phase 0, for a system that is not forced
    iterations: int

    @cached_property
    def multipliers(self) -> ComplexArray:
        """Largest first. The trivial one is deflated: near a fold it would spoil its neighbour."""
        matrix = self.monodromy
        if self.flow is not None:
            across = scipy.linalg.null_space(self.flow[None])
            matrix = across.T @ matrix @ across
        values = np.linalg.eigvals(matrix).astype(complex)
        return values[np.argsort(-np.abs(values), kind="stable")]

    @property
    def trivial_multiplier(self) -> float | None:
        return (
            None
            if self.flow is None
            else float(self.flow @ self.monodromy @ self.flow / (self.flow @ self.flow))
        )

    @property
    def error(self) -> float:
        """How far the flow is from being carried round onto itself; if forced, a bound from the roughness."""
        if self.flow is None:
            size = np.ptp(self.orbit.states, axis=(0, 1)).max() or 1.0
            return float(self.mesh.roughness(self.orbit.states).max() / size) ** (7 / STAGES)
        return float(np.linalg.norm(self.monodromy @ self.flow - self.flow) / np.linalg.norm(self.flow))

    def sample(self, count: int) -> Array:
        return self.mesh.interpolate(self.orbit.states, np.arange(count) / count)

    def on(self, mesh: Mesh) -> "Cycle":
        orbit, tangent = (vector.moved_to(self.mesh, mesh) for vector in (self.orbit, self.tangent))
        return replace(self, mesh=mesh, orbit=orbit, tangent=tangent)


class _Sensitivity(NamedTuple):
    """How an orbit answers the unknowns of a Newton step: (state at phase 0, period, parameter, 1)."""

    local: Array  # (intervals, stages, n, n + 3): to the same, with the state at the interval's own start
    starts: Array  # (intervals + 1, n + 3, n + 3): of those four, at each edge of the mesh
    rates: Array

    def change(self, unknowns: Array) -> Vector:
        states = self.local @ (self.starts[:-1] @ unknowns)[:, None, :, None]
        return Vector(states[..., 0], unknowns[-3], unknowns[-2])

    def of_sum(self, weights: Array) -> Array:
        """The row that gives the change of (weights × states).sum()."""
        count, width = len(self.local), self.local.shape[-1]
        rows = weights.reshape(count, 1, -1) @ self.local.reshape(count, -1, width)
        return rows.ravel() @ self.starts[:-1].reshape(-1, width)


def correct(
    problem: Problem, mesh: Mesh, guess: Vector, normal: Vector, most_iterations: int = 10
) -> Cycle | None:
    """The orbit in the plane through `guess` across `normal`; None if Newton's method does not reach it."""
    orbit, n, last, drift = guess, guess.states.shape[-1], np.inf, None
    weights = mesh.weights * problem.norm_weights
    for iteration in range(1, most_iterations + 1):
        linear = _linearise(problem, mesh, orbit)
        if linear is None:
            return None
        drift = linear.rates if drift is None else drift
        rows = np.zeros((n + 2, n + 3))
        rows[:n] = linear.starts[-1, :n] - np.eye(n, n + 3)
        if problem.forced:
            rows[n, n] = 1
        else:
            rows[n] = linear.of_sum(weights * drift)
        rows[n + 1] = linear.of_sum(weights * normal.states)
        rows[n + 1, n + 1] += normal.parameter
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
            # Copies, or else every point of a branch would keep the whole of its last iteration.
            flow = None if problem.forced else linear.rates[-1, -1].copy()
            return Cycle(mesh, orbit, tangent, linear.starts[-1, :n, :n].copy(), flow, iteration)
    return None


def _linearise(problem: Problem, mesh: Mesh, orbit: Vector) -> _Sensitivity | None:
    states, period, parameter = orbit
    count, n = len(mesh), states.shape[-1]
    at = ((period * mesh.phases).ravel(), states.reshape(-1, n))
    flat, nudged = problem.rates(*at, parameter), problem.rates(*at, parameter + _NUDGE)
    if flat is None or nudged is None or period <= 0:
        return None
    rates, by_parameter = flat.reshape(states.shape), ((nudged - flat) / _NUDGE).reshape(states.shape)
    jacobians = problem.jacobians(*at, parameter).reshape(count, STAGES, n, n)
    integrate = mesh.widths[:, None, None] * BUTCHER
    sides = np.empty((count, STAGES, n, n + 3))
    sides[:] = np.eye(n, n + 3)
    sides[..., n] = integrate @ rates
    sides[..., n + 1] = period * integrate @ by_parameter
    sides[..., n + 2] = np.roll(states[:, -1:], 1, axis=0) + period * sides[..., n] - states
    local = solve_intervals(period * mesh.widths, jacobians, sides, problem.coordinates)
    starts = np.tile(np.eye(n + 3), (count + 1, 1, 1))
    for interval in range(count):
        np.matmul(local[interval, -1], starts[interval], out=starts[interval + 1, :n])
    return _Sensitivity(local, starts, rates) if np.isfinite(starts[-1]).all() else None
