"""The parts of the range that need a periodic orbit and have none yet, and the places at which to seek one.

Under periodic loads the whole range needs an orbit with their period. Without such loads, an orbit is needed wherever a
mode of the equilibrium grows into whirl.
"""

import itertools
import math
from collections.abc import Iterable, Iterator

import numpy as np

from rotorsim.analysis.cycles.first_orbit import Onset
from rotorsim.analysis.cycles.problem import RotorProblem
from rotorsim.analysis.cycles.route import SCANNED, Route
from rotorsim.continuation.hopf import crossings, least_damped
from rotorsim.continuation.tree import Branch

Part = tuple[float, float]  # the least and the greatest parameter

# These three are in the parameter, for which 0.02 is 1 % in speed.
_NARROWEST = 1e-5  # a narrower part is the rounding at the end of a branch
_SAME_ONSET = 1e-3
_BESIDE_ONSET = 0.03  # a branch that shrinks onto the equilibrium stops within this of its Hopf point
_INNER_TRIES = (0.5, 0.85, 0.15)  # of the way across a part


def without(parts: Iterable[Part], removed: Iterable[Part]) -> list[Part]:
    """Return what is left of `parts` when the `removed` ones are taken out."""
    left = list(parts)
    for start, end in removed:
        left = [part for low, high in left for part in ((low, min(high, start)), (max(low, end), high))]
        left = [(low, high) for low, high in left if high - low > _NARROWEST]
    return left


class Coverage:
    """Keeps account of where the `branches` have orbits. That list may grow between calls."""

    def __init__(self, route: Route, problem: RotorProblem, branches: list[Branch]) -> None:
        self._route, self._problem, self._branches = route, problem, branches
        self._width = route.path.scale.width
        self._needed: list[Part] | None = [(0.0, self._width)] if problem.forced else None
        self._tried: list[float] = []
        self._followed: list[Onset] = []
        self.onsets = list(route.onsets)  # every Hopf point that is known

    def uncovered(self) -> list[Part]:
        """Return the parts of the range that need an orbit and have none, in order."""
        covered = [self._extent(branch) for branch in self._branches if self._counts(branch)]
        if self._needed is None:
            # The equilibrium is examined only where the first branches have left that in doubt.
            in_doubt = without([(0.0, self._width)], [*covered, *self._route.stable_parts])
            self._needed = [part for low, high in in_doubt for part in self._whirling_parts(low, high)]
            return self.uncovered()
        return without(self._needed, covered)

    def starts(self) -> Iterator[Onset | float]:
        """Yield the Hopf points and parameters from which to start a branch, for as long as any part is uncovered."""
        first = self.onsets[0] if self.onsets else 0.0 if self._problem.forced else None
        start = self._next_start() if first is None else first
        while start is not None:
            if isinstance(start, Onset):
                self._followed.append(start)
            else:
                self._tried.append(start)
            yield start
            start = self._next_start()

    def unfollowed_onsets(self) -> list[Onset]:
        """Return the Hopf points at which no branch has been started, and none ends."""
        met = [*self._followed, *(onset for branch in self._branches for onset in self._onsets_met(branch))]
        return [onset for onset in self.onsets if not any(onset is other for other in met)]

    def _next_start(self) -> Onset | float | None:
        parts = self.uncovered()
        for onset in self.unfollowed_onsets():
            if any(low - _SAME_ONSET < onset.parameter < high + _SAME_ONSET for low, high in parts):
                return onset
        # Without any branch, the first one starts at the start of the range if it can.
        marks = (
            (*self._route.stops, self._width, 0.0)
            if self._branches
            else (0.0, *self._route.stops, self._width)
        )
        places = [
            mark for mark in marks if any(low - _NARROWEST < mark < high + _NARROWEST for low, high in parts)
        ]
        # A try is slow if it needs a long run, as a limit cycle does, or if a film is solved at every point.
        fractions = _INNER_TRIES if self._problem.compiled and self._problem.forced else _INNER_TRIES[:1]
        places += [low + fraction * (high - low) for fraction in fractions for low, high in parts]
        untried = (place for place in places if all(abs(place - tried) > _NARROWEST for tried in self._tried))
        return next(untried, None)

    def _counts(self, branch: Branch) -> bool:
        return bool(branch.points) and (branch.laps == 1 or not self._problem.forced)

    def _extent(self, branch: Branch) -> Part:
        parameters = [point.cycle.orbit.parameter for point in branch.points]
        parameters += [onset.parameter for onset in self._onsets_met(branch)]
        return min(parameters), max(parameters)

    def _onsets_met(self, branch: Branch) -> Iterator[Onset]:
        """Yield the known Hopf points at the ends of a branch. Its smallest orbits stop a little short of them."""
        for reason, index in ((branch.start, 0), (branch.end, -1)):
            if reason == "equilibrium" and self.onsets and branch.points:
                last = branch.points[index].cycle.orbit.parameter
                gaps = [abs(onset.parameter - last) for onset in self.onsets]
                if min(gaps) < _BESIDE_ONSET or (index == 0 and branch.born == "hopf"):
                    yield self.onsets[int(np.argmin(gaps))]

    def _whirling_parts(self, low: float, high: float) -> Iterator[Part]:
        """Yield the parts between two parameters in which the equilibrium whirls, and note their Hopf points."""
        scanned = np.linspace(low, high, 1 + math.ceil((SCANNED - 1) * (high - low) / self._width))
        found = [Onset(*crossing) for crossing in crossings(self._problem, scanned)]
        known = [onset.parameter for onset in self.onsets]
        self.onsets += [new for new in found if all(abs(new.parameter - old) > _SAME_ONSET for old in known)]
        inner = [onset.parameter for onset in self.onsets if low < onset.parameter < high]
        # The scanned values are edges too, because the growth rate may leap, or the equilibrium may cease to exist.
        steps = itertools.pairwise(sorted({*scanned.tolist(), *inner}))
        for whirls, group in itertools.groupby(steps, lambda step: self._whirls_at(sum(step) / 2)):
            if whirls:
                joined = list(group)
                yield joined[0][0], joined[-1][1]

    def _whirls_at(self, parameter: float) -> bool:
        found = least_damped(self._problem, parameter)
        return found is not None and found[1] > 0
