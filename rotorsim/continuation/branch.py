"""Pseudo-arclength continuation of periodic orbits (Keller 1977), and the bifurcations on the way."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from rotorsim.continuation.collocation import Cycle, Problem, Vector, correct, inner, unit
from rotorsim.continuation.mesh import Mesh
from rotorsim.support.arrays import Array, ComplexArray

FIRST_INTERVALS = 12
_GREATEST_TURN = 0.12  # radians between one tangent and the next
_MOST_POINTS = 2000
_NEEDLESSLY_FINE = 0.2  # of the accuracy wanted. At seventh order, 15 % fewer intervals triple the error
_SMALL_STEP, _LEAST_STEP = 0.02, 1e-4  # of the longest


class Point(NamedTuple):
    cycle: Cycle
    event: str = ""  # "fold", "period-doubling", "quasi-periodic" or "branch-point"
    located: bool = True  # or else the special point lies somewhere in the step that ends here


class End(NamedTuple):
    reason: str  # "range", "contact", "equilibrium", "stalled" or "too-many-points"


class _Special(NamedTuple):
    distance: float  # along the step
    point: Point
    ending: str


class _Lost(Exception):
    """Newton's method failed between two points where it had not."""


def fixed_parameter(like: Vector) -> Vector:
    return Vector(np.zeros_like(like.states), 0.0, 1.0)


def from_hopf(
    problem: Problem, rest: Array, mode: ComplexArray, frequency: float, parameter: float, amplitude: float
) -> Cycle | None:
    """The small orbit that grows out of a Hopf point along its mode; `amplitude` is in the problem's norm."""
    mesh = Mesh.even(FIRST_INTERVALS)
    normal = unit(problem, mesh, Vector((np.exp(2j * np.pi * mesh.phases)[..., None] * mode).real, 0.0, 0.0))
    centre = Vector(np.broadcast_to(rest, normal.states.shape), 2 * math.pi / frequency, parameter)
    return correct(problem, mesh, centre.plus(normal, amplitude), normal, 25)


def _advance(problem: Problem, cycle: Cycle, step: float, curvature: Vector | None = None) -> Cycle | None:
    """`curvature` improves the first guess, and does not change the orbit found."""
    guess = cycle.orbit.plus(cycle.tangent, step)
    if curvature is not None:
        guess = guess.plus(curvature, step**2 / 2)
    return correct(problem, cycle.mesh, guess, cycle.tangent)


def _curvature(problem: Problem, before: Cycle, after: Cycle, step: float) -> Vector:
    """The tangent's rate of turn over the last step, on the later mesh and across the later tangent."""
    earlier = before.tangent.moved_to(before.mesh, after.mesh)
    across = earlier.plus(after.tangent, -inner(problem, after.mesh, earlier, after.tangent))
    return across.times(-1 / step)


def refined(problem: Problem, cycle: Cycle) -> Cycle:
    """The same orbit on a mesh that suits it, and finer until its multipliers are accurate."""
    intervals = len(cycle.mesh)
    if cycle.error < _NEEDLESSLY_FINE * problem.accuracy:
        intervals = max(FIRST_INTERVALS, int(0.85 * intervals))
    elif cycle.error < problem.accuracy:
        return cycle
    while True:
        moved = _advance(problem, cycle.on(cycle.mesh.adapted(cycle.orbit.states, intervals)), 0.0)
        cycle = moved or cycle
        if cycle.error < problem.accuracy or intervals >= problem.most_intervals:
            return cycle
        intervals = min(math.ceil(1.5 * intervals), problem.most_intervals)


def _swing(problem: Problem, cycle: Cycle) -> Vector:
    states = cycle.orbit.states
    return Vector(states - (cycle.mesh.weights * states).sum(axis=(0, 1)), 0.0, 0.0)


def follow(
    problem: Problem, first: Cycle, bounds: tuple[float, float], longest: float, stops: tuple[float, ...] = ()
) -> Iterator[Point | End]:
    """From `first` along its tangent, with a point exactly at each parameter in `stops` and at the bound."""
    cycle, step = refined(problem, first), longest / 4
    curvature = None
    yield Point(cycle)
    for _ in range(_MOST_POINTS):
        swing = _swing(problem, cycle)
        size, growing = (
            inner(problem, cycle.mesh, swing, swing),
            inner(problem, cycle.mesh, swing, cycle.tangent),
        )
        if not problem.forced and growing < 0:
            # Past a second Hopf point the branch would retrace itself, half a period on.
            if size < (0.1 * longest) ** 2:
                yield End("equilibrium")
                return
            step = min(step, 0.5 * size / -growing)
        while True:
            ahead = _advance(problem, cycle, step, curvature)
            turn = (
                math.acos(min(inner(problem, cycle.mesh, cycle.tangent, ahead.tangent), 1.0))
                if ahead
                else math.pi
            )
            # A corner of the branch is crossed with a small step, not approached for ever.
            small = step < _SMALL_STEP * longest
            if ahead and (turn < _GREATEST_TURN or (small and turn < 1.5)):
                special = _between(problem, cycle, ahead, step, bounds, stops)
                if small or all(point.located for point, _ in special):
                    break
            step /= 2
            curvature = None
            if step < _LEAST_STEP * longest:
                yield End("stalled")
                return
        for point, ending in special:
            yield point
            if ending:
                yield End(ending)
                return
        before, cycle = cycle, refined(problem, ahead)
        curvature = _curvature(problem, before, cycle, step) if turn < _GREATEST_TURN else None
        yield Point(cycle)
        step = min(longest, step * (1.5 if turn < _GREATEST_TURN / 2 and ahead.iterations < 8 else 1.0))
    yield End("too-many-points")


def unstable_count(cycle: Cycle) -> int:
    return int((np.abs(cycle.multipliers) > 1 + 1e-7).sum())


def _between(
    problem: Problem,
    start: Cycle,
    end: Cycle,
    step: float,
    bounds: tuple[float, float],
    stops: tuple[float, ...],
) -> list[tuple[Point, str]]:
    """The special points within one step, in order, each with the end that it makes of the branch, if any."""
    known = {0.0: start, step: end}

    def at(distance: float) -> Cycle:
        if distance not in known:
            if (found := _advance(problem, start, distance)) is None:
                raise _Lost
            known[distance] = found
        return known[distance]

    def locate(test: Callable[[Cycle], float], event: str = "", ending: str = "") -> _Special | None:
        if test(start) * test(end) >= 0:
            return None
        try:
            distance = brentq(lambda d: test(at(d)), 0, step, xtol=max(problem.tolerance, 1e-7 * step))
            return _Special(distance, Point(at(distance), event), ending)
        except _Lost:
            return _Special(step, Point(end, event, located=False), ending)

    def past(value: float) -> Callable[[Cycle], float]:
        return lambda cycle: cycle.orbit.parameter - value

    fold = locate(lambda cycle: cycle.tangent.parameter, "fold")
    found = [fold, locate(lambda cycle: problem.margin(cycle.sample(256)), ending="contact")]
    found += [locate(past(value)) for value in stops]
    # A change of mesh may have moved the first orbit just outside, and coming back in ends nothing.
    if not bounds[0] <= end.orbit.parameter <= bounds[1]:
        found += [locate(past(bound), ending="range") for bound in bounds]
    if (before := unstable_count(start)) != (after := unstable_count(end)):
        which = min(before, after)
        crossing = locate(lambda cycle: abs(cycle.multipliers[which]) - 1 - 1e-7)
        if crossing and (event := _bifurcation(problem, crossing.point.cycle.multipliers[which], bool(fold))):
            found.append(crossing._replace(point=crossing.point._replace(event=event)))
    ordered = sorted(filter(None, found), key=lambda special: (special.distance, special.ending))
    return [(special.point, special.ending) for special in ordered]


def _bifurcation(problem: Problem, multiplier: complex, at_fold: bool) -> str:
    """What it means that this multiplier leaves or enters the unit circle."""
    if abs(multiplier.imag) > 1e-6:
        return "quasi-periodic"
    if multiplier.real < 0:
        return "period-doubling"
    return "branch-point" if problem.forced and not at_fold else ""
