"""Newton's method for one periodic orbit, with its Floquet multipliers."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
import scipy.linalg

from rotorsim.continuation.mesh import BUTCHER, STAGES, Mesh
from rotorsim.support.arrays import Array, ComplexArray


class Problem(Protocol):
    """dy/dt = f(t, y, p). States have the shape (m, n)."""

    forced: bool  # if so, f repeats with the period of the orbit sought
    tolerance: float  # of Newton's method
    accuracy: float  # wanted of the multipliers
    most_intervals: int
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

    def moved_to(self, old: Mesh, new: Mesh) -> "Vector":
        return self._replace(states=old.interpolate(self.states, new.phases))


def inner(problem: Problem, mesh: Mesh, first: Vector, second: Vector) -> float:
    """The period does not count: it follows from the rest."""
    states = (mesh.weights * problem.norm_weights * first.states * second.states).sum()
    return float(states) + first.parameter * second.parameter


def unit(problem: Problem, mesh: Mesh, direction: Vector) -> Vector:
    return direction.plus(direction, inner(problem, mesh, direction, direction) ** -0.5 - 1)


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


def correct(
    problem: Problem, mesh: Mesh, guess: Vector, normal: Vector, most_iterations: int = 10
) -> Cycle | None:
    """The orbit in the plane through `guess` across `normal`; None if Newton's method does not reach it."""
    orbit, n, last, drift = guess, guess.states.shape[-1], np.inf, None
    for iteration in range(1, most_iterations + 1):
        linear = _linearise(problem, mesh, orbit)
        if linear is None:
            return None
        response, rates = linear
        drift = rates if drift is None else drift
        # Unknowns: the change of the state at phase 0, of the period and of the parameter. Then a column for 1.
        rows = np.zeros((n + 2, n + 3))
        rows[:n] = response[-1, -1] - np.eye(n, n + 3)
        if problem.forced:
            rows[n, n] = 1
        else:
            rows[n] = np.tensordot(mesh.weights * problem.norm_weights * drift, response, 3)
        rows[n + 1] = np.tensordot(mesh.weights * problem.norm_weights * normal.states, response, 3)
        rows[n + 1, n + 1] += normal.parameter
        try:
            solved = np.linalg.solve(rows[:, :-1], np.column_stack([-rows[:, -1], np.eye(n + 2)[-1]]))
        except np.linalg.LinAlgError:
            return None
        step, tangent = (
            Vector(response @ np.append(column, constant), column[n], column[n + 1])
            for column, constant in zip(solved.T, (1.0, 0.0), strict=True)
        )
        size = inner(problem, mesh, step, step) ** 0.5 + abs(step.period / orbit.period)
        if not size < (2 * last if iteration > 2 else 3):
            return None
        orbit, last = orbit.plus(step), size
        if size < problem.tolerance:
            flow = None if problem.forced else rates[-1, -1]
            return Cycle(mesh, orbit, unit(problem, mesh, tangent), response[-1, -1, :, :n], flow, iteration)
    return None


def _linearise(problem: Problem, mesh: Mesh, orbit: Vector) -> tuple[Array, Array] | None:
    """How every collocation value answers (state at phase 0, period, parameter, 1); and the rates."""
    states, period, parameter = orbit
    count, n = len(mesh), states.shape[-1]
    at = ((period * mesh.phases).ravel(), states.reshape(-1, n))
    nudge = 1e-6
    flat, nudged = problem.rates(*at, parameter), problem.rates(*at, parameter + nudge)
    if flat is None or nudged is None or period <= 0:
        return None
    rates, by_parameter = flat.reshape(states.shape), ((nudged - flat) / nudge).reshape(states.shape)
    jacobians = problem.jacobians(*at, parameter).reshape(count, STAGES, n, n)
    integrate = mesh.widths[:, None, None] * BUTCHER
    coupling = period * integrate[:, :, None, :, None] * jacobians.transpose(0, 2, 1, 3)[:, None]
    sides = np.empty((count, STAGES, n, n + 3))
    sides[..., :n] = np.eye(n)
    sides[..., n] = integrate @ rates
    sides[..., n + 1] = period * integrate @ by_parameter
    sides[..., n + 2] = np.roll(states[:, -1:], 1, axis=0) + period * sides[..., n] - states
    size = STAGES * n
    local = np.linalg.solve(
        np.eye(size) - coupling.reshape(count, size, size), sides.reshape(count, size, n + 3)
    )
    starts = np.tile(np.eye(n + 3), (count, 1, 1))
    for interval in range(1, count):
        starts[interval, :n] = local[interval - 1, -n:] @ starts[interval - 1]
    response = (local @ starts).reshape(count, STAGES, n, n + 3)
    return (response, rates) if np.isfinite(response).all() else None
