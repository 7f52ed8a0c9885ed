"""The branches in the first parameter at one value of a second, in which a chart looks for its curves."""

import itertools
from collections.abc import Generator
from dataclasses import dataclass, field

from rotorsim.analysis.cycles.problem import RotorProblem
from rotorsim.continuation.branch import End, follow
from rotorsim.continuation.cycle import Cycle, unstable_count
from rotorsim.continuation.special_points import Point
from rotorsim.continuation.tree import distance

# A slice only finds seeds, which each curve corrects, so it takes long steps to a loose tolerance.
_STEP, _TURN, _TOLERANCE, _ACCURACY = 0.15, 0.3, 1e-5, 5e-5
_SAME = 0.02  # orbits that are nearer to each other are one


@dataclass
class Slice:
    problem: RotorProblem
    branches: list[list[Point]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.problem.tolerance = max(self.problem.tolerance, _TOLERANCE)
        self.problem.accuracy = max(self.problem.accuracy, _ACCURACY)

    def follow(self, first: Cycle) -> Generator[None, None, str]:
        """Adds a branch, and returns why it ended."""
        self.branches.append([])
        bounds = (-1e-6, self.problem.path.scale.width + 1e-6)
        for step in follow(self.problem, first, bounds, _STEP, greatest_turn=_TURN, checks=False):
            if isinstance(step, End):
                return step.reason
            self.branches[-1].append(step)
            yield
        raise AssertionError("a branch always has an end")

    def ends_on(self, cycle: Cycle) -> bool:
        ends = (branch[index].cycle for branch in self.branches for index in (0, -1))
        return any(distance(self.problem, end, cycle) < _SAME for end in ends)

    def whirls_at(self, parameter: float) -> bool:
        """Whether there is a stable cycle, or one beyond an unstable one."""
        steps = (
            (before.cycle, after.cycle) for own in self.branches for before, after in itertools.pairwise(own)
        )
        passing = [
            step
            for step in steps
            if (step[0].orbit.parameter < parameter) != (step[1].orbit.parameter < parameter)
        ]
        return len(passing) > 1 or any(not unstable_count(cycle) for step in passing for cycle in step)
