"""An element at rest, derived from its law alone: its states settled, and its tangent by differences."""

import math
from dataclasses import replace

import numpy as np

from rotorsim.elements.base import CENTRAL_STEP, Element, Scales, Tangent
from rotorsim.elements.law import Clock
from rotorsim.film.base import Linearised
from rotorsim.support.arrays import Array
from rotorsim.support.differences import difference_jacobian
from rotorsim.support.errors import SolverError

_PHASES = 48  # over which a periodic element is averaged
_MOST_STEPS, _MOST_HALVINGS = 60, 20
_SETTLED = 1e-10  # of a state's size: its change in a radian, or in a step of Newton's method
_LEAK = 1e-9  # a radian
_STILL = 1e-3  # of the machine's length: a motion so small must be able to stop a leaking state
_SMOOTH = 0.01  # the change in the Jacobian from ten times the step
_NEGLIGIBLE = 1e-4  # of the machine's own scale, for an entry of the Jacobian


class Resting:
    """Its port is still at `displacement`. One that varies is averaged over its cycle, or else taken at time 0."""

    def __init__(
        self, element: Element, displacement: Array, speed: float, scales: Scales, guess: Array
    ) -> None:
        self.element, self.scales = element, scales
        self._count, self._guess = len(displacement), guess
        self._clocks = _clocks(element, speed)
        self._sizes = element.input_sizes(scales)
        self._inputs = np.concatenate([displacement / element.unit, np.zeros(self._count), guess])
        self._leak: Array = np.zeros(len(guess))
        self._outputs, self._matrix = self._differenced(CENTRAL_STEP)
        if len(guess):
            # An integrator's rate is zero only at one position. With a slight leak it is a very stiff spring, which
            # brings the search for the machine's equilibrium to that position.
            acts_on_no_rate = ~self._matrix[self._count :, 2 * self._count :].any(axis=0)
            self._leak[acts_on_no_rate] = _LEAK * scales.rate
            self._settle()

    @property
    def states(self) -> Array:
        return self._inputs[2 * self._count :]

    def _mean(self, inputs: Array) -> Array:
        return self.element.averaged(inputs, self._clocks)

    def _differenced(self, step: float) -> tuple[Array, Array]:
        return difference_jacobian(self._mean, self._inputs, step * (self._sizes + np.abs(self._inputs)))

    def _leaking_rates(self, inputs: Array, outputs: Array) -> Array:
        """Over the states' sizes."""
        states = slice(2 * self._count, None)
        return (outputs[self._count :] - self._leak * (inputs[states] - self._guess)) / self._sizes[states]

    @property
    def _leaking_slopes(self) -> Array:
        return self._matrix[self._count :, 2 * self._count :] - np.diag(self._leak)

    def settled_states(self) -> Array:
        """At the machine's equilibrium, where no state may owe its rest to the leak."""
        by_motion = np.abs(self._matrix[self._count :]) @ self._sizes
        if (np.abs(self._outputs[self._count :]) > _STILL * by_motion)[self._leak > 0].any():
            raise self._restless()
        return self.states

    def _restless(self) -> SolverError:
        return SolverError(f"{self.element.label} has states for which no values of rest were found.")

    def _settle(self) -> None:
        """By Newton's method, in least squares: a state that nothing restores keeps its value."""
        count, sizes = self._count, self._sizes[2 * self._count :]
        for _ in range(_MOST_STEPS):
            rates = self._leaking_rates(self._inputs, self._outputs)
            own = self._leaking_slopes * sizes / sizes[:, None]
            change = -np.linalg.lstsq(own, rates)[0]
            explained = np.linalg.norm(own @ change + rates) <= _SETTLED * self.scales.rate
            if explained and np.abs(change).max() <= _SETTLED * (1 + np.abs(self.states / sizes).max()):
                return
            step = np.append(np.zeros(2 * count), sizes * change)
            trials = (self._inputs + step / 2**halvings for halvings in range(_MOST_HALVINGS))
            least = np.linalg.norm(rates)
            better = (at for at in trials if np.linalg.norm(self._leaking_rates(at, self._mean(at))) < least)
            if (inputs := next(better, None)) is None:
                break
            self._inputs = inputs
            self._outputs, self._matrix = self._differenced(CENTRAL_STEP)
        raise self._restless()

    def slowly(self) -> Linearised:
        """In motions so slow that its states keep up."""
        count, matrix = self._count, self._matrix
        felt = matrix[:count, : 2 * count]
        if len(self.states):
            following = np.linalg.lstsq(self._leaking_slopes, matrix[count:, : 2 * count])[0]
            felt = felt - matrix[:count, 2 * count :] @ following
        per_metre = -felt / self.element.unit
        return Linearised(self._outputs[:count], per_metre[:, :count], per_metre[:, count:])

    def tangent(self) -> Tangent:
        element, (mass, length, rate) = self.element, self.scales
        self.settled_states()
        matrix = self._matrix.copy()
        matrix[:, : 2 * self._count] /= element.unit
        notes = []
        output_sizes = np.append(
            [mass * length * rate**2] * self._count, rate * self._sizes[2 * self._count :]
        )
        change = np.abs(self._differenced(10 * CENTRAL_STEP)[1] - self._matrix)
        if (
            change > _SMOOTH * np.abs(self._matrix) + _NEGLIGIBLE * np.outer(output_sizes, 1 / self._sizes)
        ).any():
            notes.append(
                f"{element.label} jumps at the equilibrium, so it has no true slope there. Trust only `run`."
            )
        if element.cycle and element.cycle.repeats and not _stands_still(element):
            notes.append(
                f"{element.label} is averaged over its period. That misses the motion that it drives, and any "
                "parametric resonance; `run` and `cycles` show them."
            )
        elif element.cycle and not element.cycle.repeats:
            notes.append(f"{element.label} varies and does not repeat, so it is taken as it is at time 0.")
        return replace(Tangent.of(element, self.slowly(), matrix, element.states), notes=tuple(notes))


def _stands_still(element: Element) -> bool:
    return element.stands and not (element.cycle and element.cycle.frequency)


def _clocks(element: Element, speed: float) -> list[Clock]:
    cycle = element.cycle
    if cycle is None or not cycle.repeats or not (cycle.ratio or cycle.frequency) or _stands_still(element):
        return [Clock(0.0, 0.0, speed)]
    phases = [2 * math.pi * (index + 0.5) / _PHASES for index in range(_PHASES)]
    if frequency := cycle.phase(speed, 1.0):
        return [Clock(phase / frequency, speed * phase / frequency, speed) for phase in phases]
    return [Clock(0.0, phase / cycle.ratio, speed) for phase in phases]
