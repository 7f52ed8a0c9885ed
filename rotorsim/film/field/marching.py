"""A film through time. Each step conserves oil to rounding.

Flows are those of the middle of the step, at the position that is predicted there. The step is then linear in a
change of the journal's velocity, so one factorisation serves the film and the journal together.

The fill that leaves a cavity's cell is that of the middle of the step, to second order (Lax–Wendroff, with van Leer's
limiter). The slope of the flow is taken from the rate at which cells gained oil in the step before. That rate is zero
in a steady film, so a run at rest has exactly the steady solution.
"""

import math
from typing import NamedTuple

import numpy as np

from rotorsim.film.field.film import FieldFilm
from rotorsim.film.field.flows import (
    ELROD,
    GUMBEL,
    Field,
    Passage,
    Problem,
    Storage,
    aerated,
    field_of,
    narrowed,
    needs_of,
    passage_at,
    resultants,
)
from rotorsim.film.field.grid import DRAIN, LAND
from rotorsim.film.field.newton import Levels, hold_edges, newton_steps, take_step
from rotorsim.film.field.solution import NOT_CONVERGED, Solution, supply_level
from rotorsim.support.arrays import Array
from rotorsim.support.errors import SolverError
from rotorsim.support.jit import inlined, kernel, undispatched

_MOST_DRAGGED = 0.9  # of a cell's oil, that may leave it at the fill with which the step began
_MOST_TRIES = 200


class Motion(NamedTuple):
    """The journal's motion in one step, with four coordinates. All but `start` are predicted means over the step."""

    start: Array
    middle: Array  # the position at which the flows are taken
    velocity: Array
    acceleration: Array
    step: float
    wedge: float


class Readings(NamedTuple):
    """In the units of `film.base`. The oil is that at the end of the step, and the rest are from its middle."""

    peak_pressure: float
    supply_flow: float
    side_flow: float
    oil_fraction: float


class _LastStep(NamedTuple):
    """What the step before tells about each cell."""

    length: float
    fill: Array  # in the middle of that step
    gain: Array  # the rate at which the cell gained oil; 0 unless the cell is in a cavity


class _Step(NamedTuple):
    passage: Passage
    storage: Storage
    sources: Array  # (inputs, cells): the further needs of a unit change of each input
    volume: Array  # at the predicted end
    oil_share: Array  # of a further volume that is filled
    ahead: Array  # a fill at the end is that in the middle, plus this times its change since the last middle


@inlined
def _van_leer(first: float, second: float) -> float:
    """Return van Leer's (1974) limited mean of two slopes, 2ab / (a + b), which is 0 if their signs differ."""
    return 2.0 * first * second / (first + second) if first * second > 0.0 else 0.0


@undispatched
@kernel
def _prepared(
    problem: Problem,
    passage: Passage,
    motion: Motion,
    fill: Array,
    levels: Levels,
    last: _LastStep,
    count: int,
) -> _Step:
    cells, oil, size = problem.cells, problem.oil, len(fill)
    inputs = 2 * count if oil.inertia else count
    storage = Storage(np.empty(size), np.empty(size), np.zeros(size), np.empty(size))
    step = _Step(passage, storage, np.empty((inputs, size)), np.empty(size), np.empty(size), np.zeros(size))
    dragged, gain_downstream = np.zeros(size), np.zeros(size)
    upstream = 0 if motion.wedge > 0.0 else 1
    for face in range(len(passage.dragged)):
        if passage.dragged[face] != 0.0:
            cell = problem.faces.cells[face, upstream]
            dragged[cell] += abs(passage.dragged[face])
            gain_downstream[cell] = last.gain[problem.faces.cells[face, 1 - upstream]]
    for cell in range(size):
        gap = cells.thickness[cell] - narrowed(cells.narrowing, cell, motion.start)
        closing = motion.step * narrowed(cells.narrowing, cell, motion.velocity)
        lagging = fill[cell] * oil.inertia * (gap - 0.5 * closing) ** 2 * cells.area[cell]
        step.volume[cell] = cells.area[cell] * (gap - closing)
        storage.capacity[cell] = step.volume[cell] / motion.step
        storage.held[cell] = fill[cell] * cells.area[cell] * gap / motion.step
        storage.held[cell] += lagging * narrowed(cells.narrowing, cell, motion.acceleration)
        if oil.air > 0.0 and levels.full[cell] and problem.layout.holder[cell] == LAND:
            # Aerated oil's fill follows the pressure in the middle of the step. This is BDF2 on those middles.
            step.ahead[cell] = motion.step / (motion.step + last.length)
            storage.held[cell] += step.ahead[cell] * last.fill[cell] * storage.capacity[cell]
            storage.capacity[cell] *= 1.0 + step.ahead[cell]
        storage.earlier[cell] = fill[cell]
        # The earlier fill smears a front least, but no cell can give more than it has.
        if problem.layout.holder[cell] == LAND and dragged[cell] > 0.0:
            courant = motion.step * dragged[cell] / (cells.area[cell] * gap)
            storage.lag[cell] = min(_MOST_DRAGGED / courant, 1.0)
            if oil.cavitation == ELROD and not levels.full[cell] and courant < _MOST_DRAGGED:
                gain = _van_leer(last.gain[cell], gain_downstream[cell]) / dragged[cell]
                leaving = fill[cell] * gap / (gap - 0.5 * closing) - 0.5 * (1.0 - courant) * gain
                storage.earlier[cell] = min(max(leaving, 0.0), fill[cell] / courant, 1.0)
        step.oil_share[cell] = aerated(oil, oil.cavity_pressure + max(levels.level[cell], 0.0))[0]
        for axis in range(count):
            step.sources[axis, cell] = -step.oil_share[cell] * cells.area[cell] * cells.narrowing[cell, axis]
        for axis in range(inputs - count):
            step.sources[count + axis, cell] = -lagging * cells.narrowing[cell, axis]
    return step


_passage_at = undispatched(passage_at)
_field_of = undispatched(field_of)
_needs_of = undispatched(needs_of)
_resultants = undispatched(resultants)


@undispatched
@kernel
def _finished(
    problem: Problem, step: _Step, field: Field, last: _LastStep, needs: Array, change: Array, time: float
) -> tuple[Array, Array, float, float, float]:
    """Return each cell's final fill and `_LastStep.gain`; the grid's supply and side flow; and the oil fraction."""
    cells, oil, holder = problem.cells, problem.oil, problem.layout.holder
    fill, supply, side, oil_volume, whole = np.empty(len(holder)), 0.0, 0.0, 0.0, 0.0
    gain = np.zeros(len(holder))
    count = len(change) // 2 if oil.inertia else len(change)
    for cell in range(len(fill)):
        opened, need = 0.0, needs[cell]
        for axis in range(count):
            opened -= time * cells.area[cell] * cells.narrowing[cell, axis] * change[axis]
        for axis in range(len(change)):
            need += step.sources[axis, cell] * change[axis]
        at_end = field.fill[cell] + step.ahead[cell] * (field.fill[cell] - last.fill[cell])
        content = at_end * step.volume[cell] + step.oil_share[cell] * opened
        volume = step.volume[cell] + opened
        has_history = oil.cavitation == ELROD or oil.air > 0.0
        fill[cell] = content / volume if has_history and volume > 0.0 else field.fill[cell]
        if holder[cell] == LAND and not field.by_pressure[cell]:
            gain[cell] = field.fill[cell] * step.storage.capacity[cell] - step.storage.held[cell]
        oil_volume += content
        whole += volume
        supply += need if holder[cell] >= 0 else 0.0
        side -= need if holder[cell] == DRAIN else 0.0
    return fill, gain, supply, side, oil_volume / whole


class MarchingFilm:
    """A step is `begin`, then `correct` until it holds, then `accept`. One that is not accepted leaves no trace."""

    def __init__(self, film: FieldFilm, count: int, fill: Array | None = None) -> None:
        """`count` of the journal's coordinates move."""
        self.film, self._count = film, count
        self._problem = film.problem(0.0)
        # The force is linear in these: the journal's velocities and, if the oil has inertia, its accelerations.
        self.inputs = 2 * count if film.oil.inertia else count
        self._turns = any(feed.turns for feed in film.land.feeds)
        self.fill = np.ones(len(film.grid.cells.area)) if fill is None else np.array(fill)
        is_full = self.fill > aerated(film.oil, film.oil.cavity_pressure)[0] - 1e-9
        self._accepted = Levels(np.zeros(len(self.fill)), is_full | (film.oil.cavitation != ELROD))
        self._last = _LastStep(math.inf, self.fill, np.zeros(len(self.fill)))
        self._supply = self._problem.oil.supply_level
        self._per_length = film.grid.halves / (2 * film.land.length_ratio)

    def begin(self, motion: Motion, turned: float) -> None:
        """Set the four `forces`, and their `derivatives` by the inputs. `turned` is the turning feeds' angle."""
        if self._turns:
            self._problem = self.film.problem(turned)
        self._motion, self._levels = motion, self._accepted.copy()
        hold_edges(self._problem, self._levels, self._supply)
        passage = _passage_at(self._problem, motion.middle, motion.wedge)
        self._step = _prepared(
            self._problem, passage, motion, self.fill, self._levels, self._last, self._count
        )
        self._linearise()

    def _linearise(self) -> None:
        problem, step = self._problem, self._step
        self._steps = newton_steps(problem, step.passage, step.storage, self._levels, step.sources)
        force, added = _resultants(problem, _field_of(problem.oil, *self._levels), self._steps)
        self.forces, self.derivatives = force + added[:, 0], added[:, 1:]

    def correct(self, change: Array) -> bool:
        """Return whether the forces are linear up to that change of the inputs. If not, linearise them again."""
        oil, levels = self._problem.oil, self._levels.copy()
        holds = take_step(oil, levels, self._steps[0] + change @ self._steps[1:])
        if oil.cavitation == GUMBEL:
            # That film is linear, but its force counts only the cells under pressure.
            holds = holds and np.array_equal(levels.level > 0, self._levels.level > 0)
        self._solved, self._change = levels, change
        if not holds:
            self._levels = levels
            self._linearise()
        return holds

    def accept(self) -> tuple[Array, Readings]:
        """The four forces, and the readings."""
        problem, step, self._accepted = self._problem, self._step, self._solved
        if problem.oil.supply_flow:
            self._supply = supply_level(problem, self._solved)
        field = _field_of(problem.oil, *self._solved)
        needs = _needs_of(problem.faces, step.passage, step.storage, field)
        self.fill, gain, supply, side, oil = _finished(
            problem, step, field, self._last, needs, self._change, self._motion.step
        )
        self._last = _LastStep(self._motion.step, field.fill, gain)
        readings = Readings(field.pressure.max(), self._per_length * supply, self._per_length * side, oil)
        return self.forces + self.derivatives.dot(self._change), readings

    def follow(
        self, start: Array, end: Array, step: float, wedge: float, turned: float, acceleration: Array
    ) -> tuple[Array, Readings]:
        """A whole step along a path that is known."""
        middle, velocity = (start + end) / 2, (end - start) / step
        self.begin(Motion(start, middle, velocity, acceleration, float(step), float(wedge)), turned)
        if not any(self.correct(np.zeros(self.inputs)) for _ in range(_MOST_TRIES)):
            raise SolverError(NOT_CONVERGED)
        return self.accept()

    def solution(self) -> Solution:
        """In the middle of the last step."""
        motion, step = self._motion, self._step
        return Solution(
            self.film.grid,
            self._problem,
            motion.middle,
            motion.wedge,
            step.passage,
            step.storage,
            self._accepted,
        )
