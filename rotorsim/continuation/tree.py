"""Branches, the branches born of them at period doublings and branch points, and theirs in turn."""

import itertools
import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from rotorsim.continuation.branch import End, follow
from rotorsim.continuation.cycle import Cycle, Problem
from rotorsim.continuation.special_points import AT_BOUND, Point, put_in_order
from rotorsim.continuation.switching import (
    Start,
    branching_direction,
    doubled,
    doubling_direction,
    start_from,
)

MOST_BRANCHES = 32  # of one trunk with its offshoots
_MOST_POINTS = 600  # of an offshoot, so that one that wanders leaves the others their turn
MOST_WORK = 150_000  # intervals, over the orbits of one trunk's offshoots: about a minute for a small rotor with kinks
JUNCTION = "junction"  # the event of a point that a branch shares with another
# Beyond this, no run comes near the orbit, and products of the intervals' matrices lose the small multipliers.
LARGEST_MULTIPLIER = 1e4
_SAMPLES = 256  # to a lap, when orbits are compared
_SAME = 0.5  # of the longest step: special points that are nearer to each other are one
# An orbit lies within a step if the way from one end to the other through that orbit is hardly longer than the step.
_DETOUR = 1.05
_UNFINISHED = ("stalled", "too-many-points", "unstable")  # ends beyond which a branch goes on


@dataclass
class Branch:
    """A trunk is a branch without a parent, and an offshoot is a branch with one."""

    parent: int | None = None
    born: str = ""  # "period-doubling" or "branch-point"; for a trunk, "hopf" or "restart"
    generation: int = 0
    laps: int = 1  # its period, in those of the first branch
    points: list[Point] = field(default_factory=list)
    # "interrupted" until it has ended. Beside an `End`'s reasons: "unstable", "not-started" and "closed"
    end: str = "interrupted"
    joins: int | None = None  # the branch on which it ends
    start: str = "parent"  # why it goes no further back than its first point, in the words of `end`

    def is_pitchfork(self, index: int) -> bool:
        """Whether that point is a branch point that is met along one of its arms, where it looks like a fold."""
        if self.points[index].event != "fold" or not 0 < index < len(self.points) - 1:
            return False
        return self.points[index - 1].cycle.orientation != self.points[index + 1].cycle.orientation


class _Bud(NamedTuple):
    """One way out of a special point."""

    parent: int
    kind: str
    birth: Cycle
    start: Start | None
    ends_stability: bool  # whether its parent is stable on one side of it


def distance(problem: Problem, first: Cycle, second: Cycle) -> float:
    """In the problem's norm, between orbits of as many laps, whichever of their phases is called zero."""
    laps = first.mesh.laps
    own, other = (cycle.sample(_SAMPLES * laps) * np.sqrt(problem.norm_weights) for cycle in (first, second))
    spectrum = (np.fft.rfft(own, axis=0) * np.fft.rfft(other, axis=0).conj()).sum(axis=1)
    # Interpolated finely, or a shift by part of a sample would count as a distance.
    shifts = 16 * len(own)
    overlap = 16 * np.fft.irfft(spectrum, shifts)[:: shifts // laps if problem.forced else 1].max()
    square = ((own**2).sum() + (other**2).sum() - 2 * overlap) / len(own)
    return math.sqrt(max(square, 0.0) + (first.orbit.parameter - second.orbit.parameter) ** 2)


def _repeats_twice(problem: Problem, cycle: Cycle) -> bool:
    """Return whether an orbit that is not forced goes twice round an orbit of half its period."""
    samples = cycle.sample(_SAMPLES) * np.sqrt(problem.norm_weights)
    first, second = np.split(samples, 2)
    return not problem.forced and np.abs(first - second).max() < 1e-2 * np.ptp(samples, axis=0).max()


class Tree:
    """`branches` always holds what has been found, so that its growth can be stopped at any point."""

    def __init__(
        self, problem: Problem, bounds: tuple[float, float], longest: float, stops: tuple[float, ...] = ()
    ) -> None:
        self.problem, self.bounds, self.longest, self.stops = problem, bounds, longest, stops
        self.branches: list[Branch] = []
        self._buds: list[_Bud] = []  # every one, followed or not
        self._waiting: list[int] = []
        self._work = 0
        self._trunk = 0  # the number of the latest trunk
        self._left_before = 0  # offshoots of earlier trunks that were left out

    @property
    def _is_full(self) -> bool:
        return len(self.branches) - self._trunk >= MOST_BRANCHES or self._work >= MOST_WORK

    @property
    def left_out(self) -> int:
        """How many more branches were due when a limit was reached."""
        return self._left_before + (len(self._waiting) if self._is_full else 0)

    def trunk(self, first: Cycle, from_hopf: bool = False) -> Iterator[Point]:
        """Add the branch through `first`, which must lie on no known branch.

        A branch from a Hopf point is followed away from that point, and any other is followed both ways.
        """
        self._left_before = self.left_out
        self._trunk, self._work, self._waiting = len(self.branches), 0, []
        branch = Branch(
            born="hopf" if from_hopf else "restart", start="equilibrium" if from_hopf else "range"
        )
        self.branches.append(branch)
        low, high = (abs(first.orbit.parameter - bound) < AT_BOUND and not from_hopf for bound in self.bounds)
        if not from_hopf and first.tangent.parameter < 0:
            first = first.reversed()
        if not from_hopf and not low:
            branch.start = "interrupted"
        if high:
            branch.end = "range"
        else:
            branch.end = yield from self._extend(branch, first, backwards=False)
        if branch.end == "closed":
            branch.start = "closed"
        elif branch.start == "interrupted":
            first = branch.points[0].cycle if branch.points else first
            branch.start = yield from self._extend(branch, first.reversed(), backwards=True)
        put_in_order(self.problem, branch.points)

    def _extend(self, branch: Branch, first: Cycle, backwards: bool) -> Generator[Point, None, str]:
        """Follow a trunk one way from `first`, and return why it ends. Its points stay in one order."""
        passed: list[Cycle] = []  # the orbits that are not folds or bifurcations
        for step in follow(self.problem, first, self.bounds, self.longest, self.stops):
            if isinstance(step, End):
                return step.reason
            cycle = step.cycle
            if not step.event:
                if passed and (met := self._end_passed(passed[-1], cycle)):
                    branch.points.insert(0 if backwards else len(branch.points), met[1])
                    branch.joins = met[0] if branch.joins is None else branch.joins
                    return "parent"
                if len(passed) > 3 and not backwards and self._lies_between(passed[-1], passed[0], cycle):
                    branch.points.append(branch.points[0])
                    return "closed"
                passed.append(cycle)
            elif step.event == "fold" and _repeats_twice(self.problem, cycle):
                # A run has found a doubled orbit. Past its birth, the branch would retrace itself half a period on.
                return "parent"
            if not backwards:
                branch.points.append(step)
            elif step.event or len(passed) > 1 or not branch.points:
                branch.points.insert(0, step._replace(cycle=cycle.reversed()))
            yield step
        raise AssertionError("a branch always has an end")

    def offshoots(self, depth: int) -> Iterator[Point]:
        """After `trunk`: down to that many generations. Those that a run could show come first."""
        self._bud(self._trunk, depth)
        while self._waiting and not self._is_full:
            self._waiting.sort(key=lambda index: not self._buds[index].ends_stability)
            bud = self._buds[self._waiting.pop(0)]
            generation = self.branches[bud.parent].generation + 1
            branch = Branch(
                bud.parent, bud.kind, generation, bud.birth.mesh.laps, [Point(bud.birth, JUNCTION)]
            )
            self.branches.append(branch)
            if bud.start is None:
                branch.end = "not-started"
            elif not self.bounds[0] <= bud.start.cycle.orbit.parameter <= self.bounds[1]:
                branch.end = "range"
            else:
                yield from self._grow(branch, bud.start)
                put_in_order(self.problem, branch.points)
                self._bud(len(self.branches) - 1, depth)

    def _bud(self, index: int, depth: int) -> None:
        branch = self.branches[index]
        if branch.generation >= depth:
            return
        for place, (before, (cycle, event, _)) in enumerate(itertools.pairwise(branch.points), start=1):
            kind = "branch-point" if branch.is_pitchfork(place) else event
            if kind == "period-doubling":
                birth, senses = doubled(cycle), [1.0]
                direction = doubling_direction(self.problem, cycle)
            elif kind == "branch-point" and not self._buds_near(cycle, kind, _SAME * self.longest):
                birth, senses = cycle, [1.0, -1.0]
                direction = branching_direction(self.problem, cycle, before.cycle)
            else:
                continue
            if self._has_been_reached(index, kind, birth):
                continue
            marks = (*self.bounds, *self.stops)
            ends_stability = bool((np.abs(cycle.multipliers[1:]) < 1).all())
            for sense in senses:
                start = direction and start_from(
                    self.problem, birth, direction.times(sense), self.longest, marks
                )
                self._waiting.append(len(self._buds))
                self._buds.append(_Bud(index, kind, birth, start, ends_stability))

    def _has_been_reached(self, index: int, kind: str, birth: Cycle) -> bool:
        """Return whether the branch that is born at this point of branch `index` was found from an earlier trunk."""
        for earlier in self.branches[: self._trunk]:
            if earlier.laps != birth.mesh.laps:
                continue
            if kind == "branch-point":
                passed = (
                    point.cycle
                    for place, point in enumerate(earlier.points)
                    if point.event == kind or earlier.is_pitchfork(place)
                )
                if any(distance(self.problem, cycle, birth) < _SAME * self.longest for cycle in passed):
                    return True
            elif (earlier.end, earlier.joins) == ("parent", None) and distance(
                self.problem, earlier.points[-1].cycle, birth
            ) < self.longest:
                earlier.points.append(Point(birth, JUNCTION))
                earlier.joins = index
                return True
        return False

    def _end_passed(self, before: Cycle, after: Cycle) -> tuple[int, Point] | None:
        """Return the number and the last point of an earlier branch that was left unfinished between two orbits."""
        for number, earlier in enumerate(self.branches[: self._trunk]):
            for reason, place in ((earlier.start, 0), (earlier.end, -1)):
                if reason in _UNFINISHED and self._lies_between(before, earlier.points[place].cycle, after):
                    return number, Point(earlier.points[place].cycle, JUNCTION)
        return None

    def _lies_between(self, before: Cycle, cycle: Cycle, after: Cycle) -> bool:
        is_near = abs(cycle.orbit.parameter - after.orbit.parameter) < 2 * self.longest
        if not is_near or cycle.mesh.laps != after.mesh.laps:
            return False
        through = distance(self.problem, before, cycle) + distance(self.problem, cycle, after)
        return through < _DETOUR * distance(self.problem, before, after)

    def _buds_near(self, cycle: Cycle, kind: str, reach: float) -> list[int]:
        """Nearest first."""
        distances = {
            index: distance(self.problem, bud.birth, cycle)
            for index, bud in enumerate(self._buds)
            if (bud.kind, bud.birth.mesh.laps) == (kind, cycle.mesh.laps)
        }
        return sorted((index for index in distances if distances[index] < reach), key=distances.__getitem__)

    def _grow(self, branch: Branch, start: Start) -> Iterator[Point]:
        last, kept = start.cycle, len(branch.points)
        for step in follow(self.problem, start.cycle, self.bounds, self.longest, self.stops, start.distance):
            if isinstance(step, End):
                branch.end = step.reason
                if step.reason == "parent":
                    self._join(branch, self._buds_near(last, "period-doubling", self.longest)[:1])
                return
            if not step.event:
                if passed := self._passed(last, step.cycle):
                    del branch.points[kept:]
                    branch.end = "parent"
                    self._join(branch, passed)
                    return
                if met := self._end_passed(last, step.cycle):
                    branch.points.append(met[1])
                    branch.end, branch.joins = "parent", met[0]
                    return
                last, kept = step.cycle, len(branch.points) + 1
            branch.points.append(step)
            yield step
            if abs(step.cycle.multipliers[0]) > LARGEST_MULTIPLIER:
                branch.end = "unstable"
                return
            self._work += len(step.cycle.mesh)
            if len(branch.points) >= _MOST_POINTS or self._work >= MOST_WORK:
                branch.end = "too-many-points"
                return

    def _passed(self, before: Cycle, after: Cycle) -> list[int]:
        """Of a known branch point between two orbits, the bud that points back the way that they came."""
        if before.orientation == after.orientation:
            return []
        reach = distance(self.problem, before, after) + 0.1 * self.longest
        starts = {
            index: distance(self.problem, start.cycle, before)
            for index in self._buds_near(before, "branch-point", reach)
            if (start := self._buds[index].start)
        }
        return sorted(starts, key=starts.__getitem__)[:1]

    def _join(self, branch: Branch, buds: list[int]) -> None:
        """It has come in by these, so they need not be followed."""
        for index in buds:
            branch.points.append(Point(self._buds[index].birth, JUNCTION))
            branch.joins = self._buds[index].parent
            if index in self._waiting:
                self._waiting.remove(index)
