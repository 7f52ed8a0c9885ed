"""Pseudo-arclength continuation of periodic orbits (Keller 1977)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rotorsim.continuation.collocation import advance, correct, pinned
from rotorsim.continuation.cycle import Cycle, Problem, Vector, inner, swing, unit, unstable_count
from rotorsim.continuation.mesh import Mesh
from rotorsim.continuation.special_points import AT_BOUND, Point, checked, special_points
from rotorsim.support.arrays import Array, ComplexArray

FIRST_INTERVALS = 12
_GREATEST_TURN = 0.12  # radians between one tangent and the next
_MOST_POINTS = 2000
_NEEDLESSLY_FINE = 0.2  # of the accuracy wanted. At seventh order, 15 % fewer intervals triple the error
_SMALL_STEP, _LEAST_STEP = 0.02, 1e-4  # of the longest


class End(NamedTuple):
    reason: str  # "range", "contact", "equilibrium", "parent", "stalled" or "too-many-points"


def from_hopf(
    problem: Problem, rest: Array, mode: ComplexArray, frequency: float, parameter: float, amplitude: float
) -> Cycle | None:
    """The small orbit that grows out of a Hopf point along its mode; `amplitude` is in the problem's norm."""
    mesh = Mesh.even(FIRST_INTERVALS)
    normal = unit(problem, mesh, Vector((np.exp(2j * np.pi * mesh.phases)[..., None] * mode).real, 0.0, 0.0))
    centre = Vector(np.broadcast_to(rest, normal.states.shape), 2 * math.pi / frequency, parameter)
    return correct(problem, mesh, centre.plus(normal, amplitude), normal, 25)


def _curvature(problem: Problem, before: Cycle, after: Cycle, step: float) -> Vector:
    """The tangent's rate of turn over the last step, on the later mesh and across the later tangent."""
    earlier = before.tangent.moved_to(before.mesh, after.mesh)
    across = earlier.plus(after.tangent, -inner(problem, after.mesh, earlier, after.tangent))
    return across.times(-1 / step)


def refined(problem: Problem, cycle: Cycle) -> Cycle:
    """The same orbit on a mesh that suits it, and finer until its multipliers are accurate."""
    intervals, laps = len(cycle.mesh.plain), cycle.mesh.laps
    least, most = laps * problem.least_intervals, laps * problem.most_intervals
    if intervals < least:
        intervals = least
    elif cycle.error < _NEEDLESSLY_FINE * problem.accuracy:
        intervals = max(least, int(0.85 * intervals))
    elif cycle.error < problem.accuracy:
        return cycle
    while True:
        moved = advance(problem, cycle.on(cycle.mesh.adapted(cycle.orbit.states, intervals)), 0.0)
        cycle = moved or cycle
        if cycle.error < problem.accuracy or intervals >= most:
            return cycle
        intervals = min(math.ceil(1.5 * intervals), most)


def follow(
    problem: Problem,
    first: Cycle,
    bounds: tuple[float, float],
    longest: float,
    stops: tuple[float, ...] = (),
    born_within: float | None = None,
    greatest_turn: float = _GREATEST_TURN,
    checks: bool = True,
) -> Iterator[Point | End]:
    """From `first` along its tangent, with a point exactly at each parameter in `stops` and at the bound.

    A branch born of another gives how far `first` is from there, which is the scale of its first and last steps.
    With `checks`, each fold and bifurcation is checked on a finer mesh.
    """
    cycle, step = refined(problem, first), born_within or longest / 4
    marks = (*stops, *bounds)
    if any(abs(mark - first.orbit.parameter) < AT_BOUND for mark in marks):
        cycle = pinned(problem, cycle, first.orbit.parameter)
    closed = min(0.1 * longest, (born_within or math.inf) / 2)
    small_step = min(_SMALL_STEP * longest, closed)
    curvature = None
    yield Point(cycle)
    for _ in range(_MOST_POINTS):
        apart = swing(cycle)
        size = inner(problem, cycle.mesh, apart, apart)
        growing = inner(problem, cycle.mesh, apart, cycle.tangent)
        if growing < 0 and (cycle.mesh.laps > 1 or not problem.forced):
            # Past a second Hopf point or period doubling, the branch would retrace itself half a period on.
            if size < closed**2:
                yield End("parent" if cycle.mesh.laps > 1 else "equilibrium")
                return
            step = min(step, 0.5 * size / -growing)
        while True:
            ahead = advance(problem, cycle, step, curvature)
            turn = _turn(problem, cycle, ahead) if ahead else math.pi
            # A corner of the branch is crossed with a small step, not approached for ever.
            small = step < small_step
            if ahead and (turn < greatest_turn or (small and turn < 1.5)):
                special = special_points(problem, cycle, ahead, step, bounds, stops)
                events = [point for point, _ in special if point.event]
                if small or (len(events) < 2 and all(point.located for point, _ in special)):
                    break
            step /= 2
            curvature = None
            if step < _LEAST_STEP * longest:
                yield End("stalled")
                return
        for point, ending in special:
            yield checked(problem, point, cycle, ahead, step) if checks else point
            if ending:
                yield End(ending)
                return
        before, cycle = cycle, refined(problem, ahead)
        if _side(cycle, marks) != _side(ahead, marks):
            # The new mesh has moved a special point past it, which would be listed twice or not at all.
            cycle = ahead
        curvature = _curvature(problem, before, cycle, step) if turn < greatest_turn else None
        yield Point(cycle)
        step = min(longest, step * (1.5 if turn < greatest_turn / 2 and ahead.iterations < 8 else 1.0))
    yield End("too-many-points")


def _turn(problem: Problem, before: Cycle, after: Cycle) -> float:
    later = after.tangent.moved_to(after.mesh, before.mesh)
    return math.acos(max(-1.0, min(inner(problem, before.mesh, before.tangent, later), 1.0)))


def _side(cycle: Cycle, marks: tuple[float, ...]) -> tuple[int, ...]:
    """Return values that change at each fold, at each bifurcation, and at each parameter in `marks`."""
    beyond = (cycle.orbit.parameter > mark for mark in marks)
    return cycle.tangent.parameter > 0, unstable_count(cycle), *beyond
