"""The force that `simulate` takes as a Python function."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from rotorsim.elements.base import Element, Port
from rotorsim.elements.law import Clock
from rotorsim.support.arrays import Array
from rotorsim.support.errors import InputError

UserForce: TypeAlias = Callable[[float, Array], Sequence[float] | Array]

_LONGEST_STEP = 0.1  # radians: nothing is known of how it varies
_PROBED_TIMES = (0.7, 4.3, 37.9)  # radians


@dataclass(frozen=True)
class PythonForce(Element):
    port: Port
    function: UserForce
    time_unit: float  # of the function's time and velocities, in seconds
    rate: float
    share: float = 1.0

    @property
    def autonomous(self) -> bool:
        return False

    def evaluate(self, inputs: Array, clock: Clock) -> Array:
        time = clock.time / self.time_unit
        given = self.function(time, inputs * [1, 1, self.time_unit, self.time_unit])
        try:
            force = np.array(given, dtype=float)
        except (TypeError, ValueError):
            force = np.empty(0)
        if force.shape != (2,) or not np.isfinite(force).all():
            raise InputError(
                f"force: it must return two finite numbers, but at time {time:g} gave {given!r}."
            )
        return force

    def longest_step(self, speed: float) -> float:
        return _LONGEST_STEP / self.rate

    def varies_with_time(self, inputs: Array) -> bool:
        first, *later = (
            self.evaluate(inputs, Clock(time / self.rate, 0.0, 0.0)) for time in (0, *_PROBED_TIMES)
        )
        return any((force != first).any() for force in later)
