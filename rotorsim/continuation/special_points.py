"""The folds, bifurcations and ends that lie within one step of a branch."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from rotorsim.continuation.collocation import SAME_PARAMETER, advance, pinned
from rotorsim.continuation.cycle import Cycle, Problem, unstable_count
from rotorsim.continuation.location import checked_crossing, checked_fold, nearest_multiplier

AT_BOUND = 2e-6  # a parameter that is nearer than this to a bound lies on it
_BIFURCATIONS = ("period-doubling", "quasi-periodic", "branch-point")


class Point(NamedTuple):
    cycle: Cycle
    event: str = ""  # "fold", "period-doubling", "quasi-periodic" or "branch-point"
    located: bool = True  # or else the special point is known only to lie near here


class _Special(NamedTuple):
    distance: float  # along the step
    point: Point
    ending: str


class _Lost(Exception):
    """Newton's method failed between two points where it had not."""


def special_points(
    problem: Problem,
    start: Cycle,
    end: Cycle,
    step: float,
    bounds: tuple[float, float],
    stops: tuple[float, ...],
) -> list[tuple[Point, str]]:
    """In order, each with the end that it makes of the branch, if any."""
    known = {0.0: start, step: end}

    def at(distance: float) -> Cycle:
        if distance not in known:
            if (found := advance(problem, start, distance)) is None:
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

    def passing(value: float, ending: str = "") -> _Special | None:
        special = locate(lambda cycle: cycle.orbit.parameter - value, ending=ending)
        if special and special.point.located:
            return special._replace(point=Point(pinned(problem, special.point.cycle, value)))
        return special

    def margin(cycle: Cycle) -> float:
        return problem.margin(cycle.sample(256 * cycle.mesh.laps), cycle.orbit.parameter)

    fold = locate(lambda cycle: cycle.tangent.parameter, "fold")
    found = [fold, locate(margin, ending="contact")]
    stopped = {stop: passing(stop) for stop in stops if abs(start.orbit.parameter - stop) >= SAME_PARAMETER}
    # A change of mesh may have moved the first orbit just outside, and coming back in ends nothing.
    if not bounds[0] <= end.orbit.parameter <= bounds[1]:
        for bound in bounds:
            # A stop at the end of the range is the last point, and is not listed beside it.
            stop = next((stop for stop in stopped if abs(stop - bound) < AT_BOUND and stopped[stop]), bound)
            stopped[stop] = passing(stop, "range")
    found += stopped.values()
    event = ""
    if (before := unstable_count(start)) != (after := unstable_count(end)):
        which = min(before, after)
        crossing = locate(lambda cycle: abs(cycle.multipliers[which]) - 1 - 1e-7)
        branches = not fold and start.orientation != end.orientation
        if crossing and (event := _bifurcation(crossing.point.cycle.multipliers[which], branches)):
            found.append(crossing._replace(point=crossing.point._replace(event=event)))
    if event != "period-doubling" and _flipped(start) != _flipped(end):
        # Another multiplier has crossed in the same step, and hidden this one from the count.
        found.append(
            locate(lambda cycle: float(np.prod(cycle.multipliers + 1 + 1e-7).real), "period-doubling")
        )
    ordered = sorted(filter(None, found), key=lambda special: (special.distance, special.ending))
    return [(special.point, special.ending) for special in ordered]


def checked(problem: Problem, point: Point, start: Cycle, end: Cycle, step: float) -> Point:
    """Check a fold or a bifurcation from the step between `start` and `end` on finer meshes, and correct it."""
    cycle, event, located = point
    if not event or not located:
        return point
    if event == "fold":
        slope = (end.tangent.parameter - start.tangent.parameter) / step
        cycle, located = checked_fold(problem, cycle, slope, step)
    else:
        critical = _critical_multiplier(cycle, event)
        before, after = (abs(nearest_multiplier(edge, critical)) for edge in (start, end))
        cycle, located = checked_crossing(problem, cycle, critical, (after - before) / step, step)
    return Point(cycle, event, located)


def put_in_order(problem: Problem, points: list[Point]) -> None:
    """Move each bifurcation that `checked` has corrected past the orbits that it has overtaken.

    The stability of those orbits was wrong, so they are solved again on the bifurcation's finer mesh. A bifurcation
    that has overtaken an end of the branch is dropped.
    """
    for point in [point for point in points if point.event in _BIFURCATIONS and point.located]:
        index = origin = next(index for index, other in enumerate(points) if other is point)
        for way in (1, -1):
            while 0 <= index + way < len(points) and not points[index + way].event:
                cycle = points[index + way].cycle
                beyond = (point.cycle.orbit.parameter - cycle.orbit.parameter) * cycle.tangent.parameter
                if way * beyond <= 0 or not (
                    finer := advance(problem, cycle.on(point.cycle.mesh.plain), 0.0)
                ):
                    break
                points[index], points[index + way] = (
                    Point(pinned(problem, finer, cycle.orbit.parameter)),
                    point,
                )
                index += way
        if index in (0, len(points) - 1) and index != origin:
            del points[index]


def _critical_multiplier(cycle: Cycle, event: str) -> complex:
    """Return the multiplier that crosses the unit circle at a bifurcation of that kind."""
    if event != "quasi-periodic":
        return nearest_multiplier(cycle, -1 if event == "period-doubling" else 1)
    upper = cycle.multipliers[cycle.multipliers.imag > 0]
    return complex(upper[np.abs(np.abs(upper) - 1).argmin()])


def _flipped(cycle: Cycle) -> bool:
    """Whether an odd number of multipliers lie beyond −1."""
    return bool((cycle.multipliers.real < -1 - 1e-7).sum() % 2)


def _bifurcation(multiplier: complex, branches: bool) -> str:
    """What it means that this multiplier leaves or enters the unit circle."""
    if abs(multiplier.imag) > 1e-6:
        return "quasi-periodic"
    if multiplier.real < 0:
        return "period-doubling"
    return "branch-point" if branches else ""
