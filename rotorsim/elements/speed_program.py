"""The shaft's speed against time."""

from typing import Any, NamedTuple

import numpy as np

from rotorsim.support.arrays import Array
from rotorsim.support.jit import jitable


@jitable
def shaft_motion(start: float, acceleration: float, duration: float, time: Any) -> tuple[Any, Any, Any]:
    """The shaft's angle, speed and acceleration."""
    ramping = time < duration
    ramped = duration + ramping * (time - duration)
    angle = start * time + acceleration * ramped * (time - 0.5 * ramped)
    return angle, start + acceleration * ramped, ramping * acceleration


class SpeedProgram(NamedTuple):
    """The shaft speed goes evenly from `start` to `end` in `duration`, and then holds."""

    start: float
    end: float
    duration: float = 0.0

    @property
    def steady(self) -> bool:
        return self.start == self.end

    @property
    def reverses(self) -> bool:
        return self.start * self.end < 0

    @property
    def top(self) -> float:
        """The speed of greatest size, with its sign."""
        return max(self.end, self.start, key=abs)

    @property
    def acceleration(self) -> float:
        return 0.0 if self.steady else (self.end - self.start) / self.duration

    def speed(self, time: Array | float) -> Array:
        return np.asarray(shaft_motion(self.start, self.acceleration, self.duration, time)[1])

    def angle(self, time: Array | float) -> Array:
        return np.asarray(shaft_motion(self.start, self.acceleration, self.duration, time)[0])
