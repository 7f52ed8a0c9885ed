"""The choice of the time step for a machine with films on a fixed grid.

A step's error estimate is the distance of its end from a parabola that continues the step before. The estimate is
compared with the size of the vibration, and not with the clearance, so a small vibration is followed as accurately as a
large one. Times are in radians, and all variables are scaled as in `dynamics.system`.
"""

import math

import numpy as np

from rotorsim.dynamics.ode import Ode
from rotorsim.elements.field_film import STEPS_A_TURN
from rotorsim.model.settings import FILM_TOLERANCE
from rotorsim.support.arrays import Array

SAME_TIME = 1e-9
_SMALLEST_VIBRATION = 1e-5  # a smaller one is followed to the same absolute error as this
_SHARE_OF_LARGEST = 0.1  # of the largest coordinate's vibration: the least that counts for any coordinate
_FILMS_ALLOWED = 3.0  # a journal's vibration counts as no more than this many times the least film
# The next two hold at the default tolerance.
_REMEMBERED_STEPS = 100  # over which a vibration's size is measured: about two of its cycles
_STEPS_BETWEEN_BREAKPOINTS = 4  # at least
_SAFETY = 0.8
_MOST_SHRINKING = 1 / 16  # of a step, after one rejection
_MOST_HALVINGS = 32
# A force that jumps makes Newton's method fail every few steps, and the run would crawl on without end.
_MOST_FAILURES = 10.0  # in about the last 100 steps
_CRAWLING = 10  # halvings
_SLIVER = 0.25  # of a step: a shorter remainder is joined to its neighbour


class StepControl:
    """Chooses where each step ends.

    Every step is the longest step halved a whole number of times, and ends at a multiple of its length. A periodic
    motion is therefore stepped alike in each period, and repeats as exactly as the true motion does.
    """

    def __init__(self, ode: Ode, tolerance: float, variables: Array) -> None:
        """`variables` are the coordinates and then the elements' states, at the start."""
        self._tolerance, self._coordinates = tolerance, ode.machine.structure.size
        # The error estimate grows with the cube of the step.
        self._stretch = (tolerance / FILM_TOLERANCE) ** (1 / 3)
        self._longest = _longest_step(ode, self._stretch)
        self._halvings, self._failures = 0, 0.0
        self._highest, self._lowest = variables.copy(), variables.copy()

    @property
    def has_failed(self) -> bool:
        is_stuck = self._failures > _MOST_FAILURES and self._halvings > _CRAWLING
        return is_stuck or self._halvings > _MOST_HALVINGS

    def next_end(self, time: float, stop: float, between_breakpoints: float) -> float:
        """Return the end of the next step, which is `stop` at the latest."""
        most = self._stretch * between_breakpoints / _STEPS_BETWEEN_BREAKPOINTS
        step = self._longest / 2 ** max(self._halvings, min(self._halvings_for(most), _MOST_HALVINGS))
        end = step * (math.floor(time / step + _SLIVER) + 1)
        return stop if end > stop - _SLIVER * step else end

    def _halvings_for(self, step: float) -> int:
        return math.ceil(math.log2(self._longest / step) - 1e-3) if step < self._longest else 0

    def allowed_errors(self, variables: Array) -> Array:
        """Return the error allowed in each variable, for a step that ends at those values."""
        sizes = np.maximum(self._highest, variables) - np.minimum(self._lowest, variables)
        coordinates = sizes[: self._coordinates]
        np.maximum(coordinates, _SHARE_OF_LARGEST * coordinates.max(), out=coordinates)
        # Rounding hides a small vibration about a very large value.
        return self._tolerance * (sizes + _SMALLEST_VIBRATION * np.maximum(np.abs(variables), 1.0))

    def allowed_in_film(self, least_film: float) -> float:
        """Return the error allowed in a journal's position. Both are in clearances."""
        return self._tolerance * _FILMS_ALLOWED * least_film

    def adapt(self, step: float, error: float) -> None:
        """Choose the next step from this step's error estimate, divided by the error allowed.

        The estimate is infinite for a step that could not be solved.
        """
        self._failures = 0.99 * self._failures + math.isinf(error)
        factor = min(max(_SAFETY / (error ** (1 / 3) or _SAFETY / 2), _MOST_SHRINKING), 2.0)
        if error <= 1:
            self._halvings = min(self._halvings_for(step * max(factor, 1.0)), _MOST_HALVINGS)
        else:
            self._halvings = max(self._halvings_for(step * factor), self._halvings + 1)

    def record(self, variables: Array) -> None:
        """Update the range of each variable after a step. The range shrinks as a vibration dies away."""
        shrinking = (self._highest - self._lowest) * (self._stretch / _REMEMBERED_STEPS / 2)
        self._highest = np.maximum(self._highest - shrinking, variables)
        self._lowest = np.minimum(self._lowest + shrinking, variables)


def _longest_step(ode: Ode, stretch: float) -> float:
    """Return the longest step, which divides the period of the loads, or else a revolution."""
    machine = ode.machine
    fastest = max([machine.rate, *machine.load_frequencies()]) / machine.rate
    turns = [2 * math.pi / (STEPS_A_TURN * fastest), *(film.longest_turn for film in ode.marching)]
    # A loose tolerance must not let a step pass over a pulse, or a turning feed pass over a cell.
    limits = [ode.longest_step, *(film.longest_turn for film in ode.marching if film.turning)]
    longest = min(stretch * min(turns), min(stretch, 1.0) * min(limits))
    period = machine.load_period()
    span = period * machine.rate if period and math.isfinite(period) else 2 * math.pi
    return span / math.ceil(span / longest - 1e-6)
