"""Force laws: plain functions of a port's motion, which the equation of motion calls by their addresses.

Each is compiled by itself, once, for one orbit and for lanes. So a new machine compiles nothing but a new law.
"""

import collections
import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np
from numba import types
from numba.extending import overload

from rotorsim.support.arrays import Array
from rotorsim.support.jit import Routine, jitable, routine
from rotorsim.support.rows import Rows, after, first, pointer_type, put

MOTION = ("x", "y", "vx", "vy")
MOTION_AND_SLOPES = ("x", "y", "slope_x", "slope_y", "vx", "vy", "slope_vx", "slope_vy")
CLOCK = ("time", "angle", "speed", "acceleration", "outer_angle", "outer_speed")


class State(Protocol):
    """What a law sees: its port's motion, the fields of CLOCK, and its own states by their names."""

    def __getattr__(self, name: str) -> float: ...


class Clock(NamedTuple):
    """The time, and the shaft's motion."""

    time: float
    angle: float
    speed: float
    acceleration: float = 0.0


class Timing(NamedTuple):
    """How an element's own clock follows from the shaft's."""

    inner: float = 1.0  # the speed of its inner surface, over the shaft's
    outer: float = 0.0
    angle: float = 0.0  # the shaft's at time 0
    time: float = 0.0  # its own at time 0


@jitable
def _own_clock(clock: Rows, timing: Rows) -> tuple[float, ...]:
    """The fields of CLOCK, from a `Clock` and a `Timing`."""
    angle = clock[1] + timing[2]
    inner, outer = timing[0], timing[1]
    return (
        clock[0] + timing[3],
        inner * angle,
        inner * clock[2],
        inner * clock[3],
        outer * angle,
        outer * clock[2],
    )


def _put_results(outputs: Rows, results: Any, count: int) -> None:
    raise NotImplementedError("in compiled code only")


def _put_results_for(outputs: Any, results: Any, count: Any) -> Any:
    """A law may return a tuple or, for floats, a list or an array."""

    def from_sequence(outputs: Rows, results: Any, count: int) -> None:
        for index in range(count):
            outputs[index] = results[index] if len(results) == count else math.nan

    if isinstance(results, types.BaseTuple):
        return lambda outputs, results, count: put(outputs, results, count)
    return from_sequence if outputs == pointer_type(1) else None


overload(_put_results, {"forceinline": True}, strict=False, prefer_literal=True)(_put_results_for)


@dataclass(frozen=True, eq=False)
class Law:
    """`function(state, *numbers)` returns the port's forces, and then the rates of the element's states."""

    function: Callable[..., Any]
    inputs: tuple[str, ...] = MOTION
    results: int = 2
    has_branches: bool = False
    _routines: dict[int, Routine] = field(default_factory=dict, init=False, repr=False)

    @property
    def in_lanes(self) -> bool:
        """If not, it is called for one lane after another."""
        return not self.has_branches

    @functools.cached_property
    def numbers(self) -> int:
        return self.function.__code__.co_argcount - 1

    @functools.cached_property
    def state_type(self) -> Any:
        return collections.namedtuple("State", (*self.inputs, *CLOCK))

    def state(self, inputs: Array, clock: Clock, timing: Timing) -> State:
        """For a call from Python."""
        return self.state_type(*inputs, *map(np.float64, _own_clock(clock, timing)))

    def address(self, width: int) -> int:
        """Of `law(clock, inputs, timing and numbers, outputs)`, on tables of that width."""
        if width not in self._routines:
            self._routines[width] = self.compile(types.none(*[pointer_type(width)] * 4), width)
        return self._routines[width].address

    def compile(self, signature: Any, width: int) -> Routine:
        name = f"{self.function.__module__}.{self.function.__name__}"
        return routine(self.adapter(self.function, name), signature)

    def adapter(self, function: Callable[..., Any], name: str) -> Callable[..., None]:
        state_type, count, numbers, results = self.state_type, len(self.inputs), self.numbers, self.results
        timing = len(Timing._fields)

        def law(clock: Rows, inputs: Rows, constants: Rows, outputs: Rows) -> None:
            state = state_type(*(first(inputs, count) + _own_clock(clock, constants)))
            _put_results(outputs, function(state, *first(after(constants, timing), numbers)), results)

        law.__name__ = law.__qualname__ = name.replace(".", "_")
        return law


def law(
    inputs: tuple[str, ...] = MOTION, results: int = 2, has_branches: bool = False
) -> Callable[[Any], Law]:
    """Makes a function of this package a `Law`."""
    return lambda function: Law(jitable(function), inputs, results, has_branches)


class Term(NamedTuple):
    """A law with its numbers. A table is given by `address_of`, and its element must keep it alive."""

    law: Law
    numbers: tuple[float, ...] = ()
