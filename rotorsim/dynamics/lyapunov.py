"""The largest Lyapunov exponent, from two nearby orbits (Benettin, Galgani & Strelcyn 1976)."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rotorsim.support.arrays import Array

# Takes a state and two times, and gives the state at the second; None if the orbit ends before it.
Flow = Callable[[Array, float, float], Array | None]

_SEPARATION = 1e-5
_WARM_UP = 0.2  # of the intervals, in which the separation turns into the fastest-growing direction


class Growth(NamedTuple):
    """The logarithm of the separation's growth in each interval."""

    logs: Array
    interval: float

    @property
    def exponent(self) -> float:
        return float(self.logs.mean() / self.interval)

    @property
    def chaotic(self) -> bool:
        """Shear alone separates orbits in proportion to time. Chaos multiplies the gap in each half."""
        halves = np.array_split(self.logs, 2)
        return bool(self.logs.sum() > 5 and min(half.sum() for half in halves) > 1.5)


def separation_growth(flow: Flow, state: Array, start: float, interval: float, count: int) -> Growth | None:
    """None if either orbit ends early."""
    direction = np.cos(1.0 + np.arange(len(state)))
    logs = np.empty(count + math.ceil(_WARM_UP * count))
    for index in range(len(logs)):
        neighbour = state + _SEPARATION * direction / np.linalg.norm(direction)
        begin, end = start + index * interval, start + (index + 1) * interval
        moved, moved_neighbour = flow(state, begin, end), flow(neighbour, begin, end)
        if moved is None or moved_neighbour is None:
            return None
        state, gap = moved, moved_neighbour - moved
        direction = gap if gap.any() else direction
        logs[index] = math.log(max(float(np.linalg.norm(gap)), 1e-17) / _SEPARATION)
    return Growth(logs[-count:], interval)
