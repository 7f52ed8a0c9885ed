"""Follows branches of periodic orbits, and starts new ones, until the range is covered or no more orbits are found."""

import contextlib
import functools
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from rotorsim.analysis.cycles.coverage import Coverage, Part
from rotorsim.analysis.cycles.first_orbit import Onset, orbit_at, small_orbit, whirl_ratio_of
from rotorsim.analysis.cycles.parameter import WIDTH
from rotorsim.analysis.cycles.problem import RotorProblem
from rotorsim.analysis.cycles.route import Route
from rotorsim.continuation.cycle import Cycle, unit
from rotorsim.continuation.resolution import intervals_needed
from rotorsim.continuation.special_points import Point
from rotorsim.continuation.tree import Tree
from rotorsim.model.spec import Spec
from rotorsim.support.errors import SolverError
from rotorsim.support.interrupt import deferred_interrupt
from rotorsim.support.progress import progress

MOST_TRIES = 24  # places at which a first orbit is sought
MOST_STARTS = 8  # branches that are born of no other
_BEYOND_FINEST = 1.5  # a mesh with this many times too few intervals adds a damping ratio of only 1e-5
_MOST_PASSES = 4  # along one branch, as each pass may call for another norm or a finer mesh


class Growth:
    """Holds what has been found so far, so that Ctrl-C loses nothing."""

    def __init__(self, spec: Spec, route: Route, problem: RotorProblem) -> None:
        self.route, self.problem, self._depth = route, problem, spec.cycles.depth
        longest = WIDTH / (spec.speeds.points or (100 if math.isfinite(problem.accuracy) else 25))
        self.tree = Tree(problem, (-1e-6, route.path.scale.width), longest, route.stops)
        self.coverage = Coverage(route, problem, self.tree.branches)
        self.hopf_points: dict[int, dict[str, Any]] = {}  # for the summary, by the number of the branch
        self.failed_onsets: list[Onset] = []  # Hopf points from which no orbit could be started
        self.uncovered: list[Part] = []
        self.has_unresolved_mode = False  # whether a growing mode is too fast for the finest mesh
        self.reached_limit = False
        self.finished = False

    def grow(self) -> bool:
        """Follow all the branches. Return False after Ctrl-C."""
        with contextlib.suppress(KeyboardInterrupt):
            self._cover()
            self.finished = True
        self.uncovered = self.coverage.uncovered()
        return self.finished

    def _cover(self) -> None:
        started = 0
        for tries, start in enumerate(self.coverage.starts()):
            if tries == MOST_TRIES or started == MOST_STARTS:
                self.reached_limit = True
                return
            if self._follow_from(start):
                started += 1
                offshoots = enumerate(self.tree.offshoots(self._depth))
                take_steps("Following its offshoots", (count / (count + 300) for count, _ in offshoots))

    def _follow_from(self, start: Onset | float) -> bool:
        """Follow the branch from a Hopf point, or through an orbit at a parameter. Return whether there is one."""
        problem, branches, number = self.problem, self.tree.branches, len(self.tree.branches)
        first_orbit: Callable[[], Cycle | None]
        if isinstance(start, Onset):
            first_orbit = functools.partial(self._small_orbit, start, number)
        elif found := orbit_at(problem, start):
            if problem.forced and problem.kinked and not number:
                # Kinks make a branch slow to follow, and its first orbit often saves following it twice.
                problem.resize([found])
            first_orbit = functools.partial(self._in_present_norm, found)
        else:
            return False
        for _ in range(_MOST_PASSES):
            if (first := first_orbit()) is None:
                break
            del branches[number:]
            take_steps("Following the branch", self._progress_along(first, isinstance(start, Onset)))
            trunks = (branch.points for branch in branches if branch.parent is None)
            resized = problem.resize([point.cycle for point in itertools.chain(*trunks)])
            if not (self._require_finer_mesh(branches[number].points) or resized):
                break
        if isinstance(start, Onset) and len(branches) == number:
            self.failed_onsets.append(start)
        return len(branches) > number

    def _require_finer_mesh(self, points: list[Point]) -> bool:
        """Raise the least number of intervals to what this branch's multipliers need. Return whether it was raised."""
        problem = self.problem
        needed = intervals_needed(problem, points)
        before = problem.least_intervals
        if needed > _BEYOND_FINEST * problem.most_intervals:
            self.has_unresolved_mode = True
        else:
            problem.least_intervals = max(before, min(needed, problem.most_intervals))
        return problem.least_intervals > before

    def _in_present_norm(self, cycle: Cycle) -> Cycle:
        """Return the orbit with a tangent of unit length, as the norm may have changed since the orbit was found."""
        return replace(cycle, tangent=unit(self.problem, cycle.mesh, cycle.tangent))

    def _small_orbit(self, onset: Onset, number: int) -> Cycle | None:
        """Return the first orbit beside a Hopf point, if there is one, and record that point for branch `number`."""
        try:
            kind, first = small_orbit(self.problem, onset)
        except SolverError:
            return None
        if self.problem.margin(first.sample(256), first.orbit.parameter) <= 0:
            return None
        route, parameter = self.route, onset.parameter
        is_threshold = route.whirl_ratio is not None and onset is route.onsets[0]
        self.hopf_points[number] = {
            **({"value": route.path.scale.value(parameter)} if route.variants else {}),
            "speed": self.problem.machine(parameter).speed,
            "kind": kind,
            "whirl_ratio": route.whirl_ratio
            if is_threshold
            else whirl_ratio_of(self.problem, parameter, onset.mode),
        }
        return first

    def _progress_along(self, first: Cycle, from_hopf: bool) -> Iterator[float]:
        """Follow one branch, and yield after each point an estimate of the fraction that is done."""
        start, width = first.orbit.parameter, self.route.path.scale.width
        for count, point in enumerate(self.tree.trunk(first, from_hopf)):
            yield max((point.cycle.orbit.parameter - start) / (width - start + 1e-9), count / (count + 200))


def take_steps(label: str, steps: Iterator[float]) -> None:
    """Take every step, each of which says how much is done. Ctrl-C is raised only between two steps."""
    with progress(label, 1.0) as reached, deferred_interrupt() as check:
        for done in steps:
            reached(done)
            check()
