"""An element that is one law of its port's motion and the clock. Its steady analyses follow from that."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from rotorsim.elements.base import Cycle, Element, Port, Scales, Tangent
from rotorsim.elements.law import Clock, Term, Timing
from rotorsim.elements.rest import Resting
from rotorsim.elements.speed_program import SpeedProgram
from rotorsim.film.base import Linearised
from rotorsim.support.arrays import Array
from rotorsim.support.errors import SolverError
from rotorsim.support.jit import plain_kernel
from rotorsim.support.rows import call_at, rows_of

STEPS_A_CYCLE = 16  # at least, as it may do anything within one


@plain_kernel
def _fill_outputs(address: int, clocks: Array, inputs: Array, numbers: Array, outputs: Array) -> None:
    for index in range(len(clocks)):
        own = inputs[index % len(inputs)]
        call_at(address, rows_of(clocks[index]), rows_of(own), rows_of(numbers), rows_of(outputs[index]))


def law_outputs(term: Term, timing: Timing, inputs: Array, clocks: Array) -> Array:
    """Return a law's outputs for each row of `clocks`. `inputs` has a row for each clock, or one for all."""
    outputs = np.full((len(clocks), term.law.results), math.nan)
    numbers = np.array([*timing, *term.numbers], dtype=float)
    _fill_outputs(term.law.address(1), clocks, inputs, numbers, outputs)
    return outputs


@dataclass(frozen=True, kw_only=True)
class LawElement(Element):
    """A new one gives `term`, and `cycle` if it varies by itself."""

    port: Port
    name: str = ""
    share: float = 1.0
    lead: tuple[float, float] = (0.0, 0.0)  # the shaft's angle and its own time, at time 0
    stands: bool = False

    @property
    def term(self) -> Term:
        raise NotImplementedError

    @property
    def timing(self) -> Timing:
        return Timing(*self.port.spools, *self.lead)

    def terms(self, program: SpeedProgram) -> tuple[Term, ...]:
        return (self.term,)

    @cached_property
    def _call(self) -> tuple[Term, Timing]:
        return self.term, self.timing

    def _outputs(self, inputs: Array, clocks: Sequence[Clock]) -> Array:
        return law_outputs(*self._call, np.array([inputs], dtype=float), np.array(clocks, dtype=float))

    def evaluate(self, inputs: Array, clock: Clock) -> Array:
        return self._outputs(inputs, [clock])[0]

    def averaged(self, inputs: Array, clocks: Sequence[Clock]) -> Array:
        mean = self._outputs(inputs, clocks).sum(axis=0) / len(clocks)
        if not math.isfinite(mean.sum()):
            raise SolverError(f"{self.label} has no clearance left at the rotor's equilibrium.")
        return mean

    def longest_step(self, speed: float) -> float:
        frequency = abs(self.cycle.phase(speed, 1.0)) if self.cycle else 0.0
        return 2 * math.pi / STEPS_A_CYCLE / frequency if frequency else math.inf

    def standing(self) -> Self:
        return replace(self, stands=True)

    def advanced(self, phase: float, angle: float, speed: float) -> Self:
        cycle = self.cycle or Cycle()
        if cycle.frequency:
            return replace(self, lead=(angle, phase / cycle.frequency))
        angle = phase / cycle.ratio if cycle.ratio else angle
        return replace(self, lead=(angle, angle / speed if speed else 0.0))

    def resting(self, displacement: Array, speed: float, scales: Scales) -> Resting:
        return Resting(self, displacement, speed, scales, np.empty(0))

    def at_rest(self, displacement: Array, speed: float, scales: Scales) -> Linearised:
        return self.resting(displacement, speed, scales).slowly()

    def tangent(self, displacement: Array, speed: float, scales: Scales) -> Tangent:
        return self.resting(displacement, speed, scales).tangent()
