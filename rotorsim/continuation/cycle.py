"""A system with a parameter, and one periodic orbit of it with its Floquet multipliers."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
import scipy.linalg

from rotorsim.continuation.mesh import STAGES, Mesh
from rotorsim.support.arrays import Array, ComplexArray

_STILL = 1e-9  # an orbit smaller than this is an equilibrium, and its shape is rounding


class Problem(Protocol):
    """dy/dt = f(t, y, p). States have the shape (m, n)."""

    forced: bool  # if so, f repeats with the period of the orbit sought
    kinked: bool  # whether the Jacobian may jump along an orbit, so that the mesh must land there
    tolerance: float  # of Newton's method
    accuracy: float  # wanted of the multipliers
    least_intervals: int  # for each lap
    most_intervals: int  # for each lap
    coordinates: int  # how many leading states have the next as many for their rates; 0 is always safe

    @property
    def norm_weights(self) -> Array:
        """(n,): how much each state counts in the length of a step."""

    def rates(self, times: Array, states: Array, parameter: float) -> Array | None:
        """None where the system is not defined."""

    def jacobians(self, times: Array, states: Array, parameter: float) -> Array: ...

    def margin(self, states: Array, parameter: float) -> float:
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
        return self if new is old else self._replace(states=old.interpolate(self.states, new.phases))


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
    orientation: float = (
        0.0  # the sign of Newton's determinant, which changes at a branch point but not at a fold
    )
    landed: bool = True  # whether the mesh has found every kink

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
            size = max(np.ptp(self.orbit.states, axis=(0, 1)).max(), _STILL)
            return float(self.mesh.roughness(self.orbit.states).max() / size) ** (7 / STAGES)
        error = float(np.linalg.norm(self.monodromy @ self.flow - self.flow) / np.linalg.norm(self.flow))
        # Each doubling squares the multipliers, and an unstable orbit magnifies its errors by them.
        return error / max(1.0, abs(self.multipliers[0])) if self.mesh.laps > 1 else error

    def sample(self, count: int) -> Array:
        return self.mesh.interpolate(self.orbit.states, np.arange(count) / count)

    def on(self, mesh: Mesh) -> "Cycle":
        orbit, tangent = (vector.moved_to(self.mesh, mesh) for vector in (self.orbit, self.tangent))
        return replace(self, mesh=mesh, orbit=orbit, tangent=tangent)

    def reversed(self) -> "Cycle":
        """Return the same orbit, heading the other way along its branch."""
        return replace(self, tangent=self.tangent.times(-1.0), orientation=-self.orientation)


def swing(cycle: Cycle) -> Vector:
    """What sets it apart from an equilibrium or, if it has been doubled, from an orbit of half its period."""
    mesh, states = cycle.mesh, cycle.orbit.states
    if mesh.laps > 1:
        return Vector((states - mesh.interpolate(states, (mesh.phases + 0.5) % 1)) / 2, 0.0, 0.0)
    return Vector(states - (mesh.weights * states).sum(axis=(0, 1)), 0.0, 0.0)


def unstable_count(cycle: Cycle) -> int:
    return int((np.abs(cycle.multipliers) > 1 + 1e-7).sum())
