"""A solved film, and what it tells: forces, flows, friction and fields."""

import math
from collections.abc import Callable
from functools import cache, cached_property

import numpy as np
from scipy.optimize import brentq

from rotorsim.film.base import PadPressure, Steady
from rotorsim.film.bore import TURN
from rotorsim.film.field.flows import (
    ELROD,
    GUMBEL,
    Passage,
    Problem,
    Storage,
    field_of,
    flows_of,
    needs_of,
    passage_at,
    resultants,
)
from rotorsim.film.field.grid import DRAIN, LAND, Grid
from rotorsim.film.field.newton import Levels, hold_edges, solve
from rotorsim.film.turbulence import shear_factor
from rotorsim.support.arrays import Array, BoolArray
from rotorsim.support.errors import SolverError

_ACROSS = np.linspace(0, 1, 41)  # where a result gives its fields
_SPARE_STEPS = 50  # beyond one for each column, which is as slowly as a rupture can move
_QUICK_STEPS = 12
DRIEST = -0.999  # level of a feed
NOT_CONVERGED = "The search for where the film ruptures and forms again did not converge."


class Solution:
    def __init__(
        self,
        grid: Grid,
        problem: Problem,
        position: Array,
        wedge: float,
        passage: Passage,
        storage: Storage,
        levels: Levels,
    ) -> None:
        self.grid, self.problem, self.levels = grid, problem, levels
        self.position, self.wedge = position, wedge
        self.passage, self.storage = passage, storage
        self.field = field_of(problem.oil, *levels)

    @staticmethod
    def unchanging(
        grid: Grid,
        problem: Problem,
        position: Array,
        velocity: Array,
        wedge: float,
        guess: Levels,
        lagging: Array,
    ) -> "Solution":
        """With each cell's fill constant in time. `lagging` is what inertia adds to each cell's needs."""
        nothing = np.zeros(len(grid.cells.area))
        storage = Storage(-grid.cells.area * (grid.cells.narrowing @ velocity), -lagging, nothing, nothing)
        passage = passage_at(problem, position, wedge)
        steps = len(grid.pad) + _SPARE_STEPS

        def tried(problem: Problem, start: Levels, most_steps: int) -> "Solution | None":
            levels = start.copy()
            hold_edges(problem, levels, supply_level(problem, levels))
            solved = solve(problem, passage, storage, levels, most_steps)
            return Solution(grid, problem, position, wedge, passage, storage, levels) if solved else None

        def fed_at(level: float) -> "Solution":
            nonlocal guess
            own = problem._replace(oil=problem.oil._replace(supply_level=level, supply_flow=0.0))
            found = tried(own, guess, steps) or tried(own, Levels.flooded(len(nothing)), steps)
            if found is None:
                raise SolverError(NOT_CONVERGED)
            guess = found.levels
            return found

        if not problem.oil.supply_flow:
            return fed_at(problem.oil.supply_level)
        if found := tried(problem, guess, _QUICK_STEPS):
            return found
        # From afar, Newton's method can starve the film of all pressure, which leaves it no slope to follow.
        level = _level_for_flow(
            lambda level: fed_at(level).drawn - problem.oil.supply_flow, abs(wedge) or 1.0
        )
        return tried(problem, fed_at(level).levels, _QUICK_STEPS) or fed_at(level)

    @cached_property
    def thickness(self) -> Array:
        return self.grid.cells.thickness - self.grid.cells.narrowing @ self.position

    @cached_property
    def pressure(self) -> Array:
        """As the journal feels it."""
        oil = self.problem.oil
        return (
            np.maximum(self.field.pressure, oil.cavity_pressure)
            if oil.cavitation == GUMBEL
            else self.field.pressure
        )

    @cached_property
    def flows(self) -> Array:
        return flows_of(self.grid.faces, self.passage, self.storage, self.field)

    @property
    def forces(self) -> Array:
        return resultants(self.problem, self.field, np.empty((0, len(self.pressure))))[0]

    @property
    def per_length(self) -> float:
        """From a sum over the grid to the units of `film.base`."""
        return self.grid.halves / (2 * self.grid.rows[-1])

    @property
    def drawn(self) -> float:
        """Over the grid, what all feeds give less what runs back into them."""
        needs = needs_of(self.grid.faces, self.passage, self.storage, self.field)
        return float(needs[self.problem.layout.holder >= 0].sum())

    @property
    def supply_flow(self) -> float:
        return self.per_length * self.drawn

    @property
    def oil_fraction(self) -> float:
        volume = self.grid.cells.area * self.thickness
        return float(self.field.fill @ volume / volume.sum())

    def crossing(self, into: BoolArray) -> Array:
        """Through each face, the flow into the cells where `into` holds, from the others."""
        sides = into[self.grid.faces.cells].astype(float)
        return self.flows * (sides[:, 1] - sides[:, 0])

    @cached_property
    def sheared(self) -> Array:
        """Each cell's friction at unit sliding speed. A feed is deep, and has none."""
        viscosity, oil = self.problem.viscosity, self.problem.oil
        turbulent = shear_factor(oil.reynolds * abs(self.wedge) * self.thickness / viscosity)
        wetted = self.field.fill * self.grid.cells.area * (self.problem.layout.holder == LAND)
        return wetted * viscosity * turbulent / self.thickness

    def steady(self) -> Steady:
        faces, holder = self.grid.faces, self.problem.layout.holder
        first, second = self.pressure[faces.cells].T
        fill = self.field.fill[faces.cells[:, 0 if self.wedge > 0 else 1]]
        drag = (self.passage.dragged * fill) @ (second - first) / self.wedge if self.wedge else 0.0
        leaving = self.crossing(holder == DRAIN)
        # Gümbel's film draws nothing in where its pressure is dropped.
        side_flow = (np.maximum(leaving, 0) if self.problem.oil.cavitation == GUMBEL else leaving).sum()
        inlet_flow = np.maximum(-self.crossing(holder >= 0), 0).sum()
        if not (holder >= 0).any():
            inlet_flow = (
                np.abs(self.passage.dragged[faces.is_around])
                .reshape(self.grid.number.shape)
                .sum(axis=1)
                .max()
            )
        totals = (self.sheared.sum(), drag, inlet_flow, side_flow)
        return Steady._make(
            (*(self.per_length * float(total) for total in totals), *self.peak(), self._end_angle())
        )

    def peak(self) -> tuple[float, float]:
        """The highest pressure and its angle, between the cells' middles where the pressure is smooth."""
        grid, pressure = self.grid, self.pressure[self.grid.number]
        column, row = np.unravel_index(pressure.argmax(), pressure.shape)
        highest, angle = pressure[column, row], grid.edges[column].mean()
        beside = np.arange(column - 1, column + 2) % len(pressure)
        if (self.problem.layout.holder[grid.number[beside, row]] == LAND).all():
            steps = np.diff(grid.edges[beside])[:, 0]
            rise, shift, _ = _crest(pressure[beside, row], (steps[:-1] + steps[1:]) / 2)
            highest, angle = highest + rise, angle + shift
            if 0 < row < pressure.shape[1] - 1:
                middles = grid.cells.place[grid.number[column, row - 1 : row + 2], 1]
                rise, _, bend = _crest(pressure[column, row - 1 : row + 2], np.diff(middles))
                # Finite volumes put a parabola this much too high. At mid-length, it is what the crest adds.
                highest += rise + bend * (grid.rows[row + 1] - grid.rows[row]) ** 2 / 4
        return float(highest), float(angle % TURN)

    def _end_angle(self) -> float:
        """Downstream of the peak, in its row."""
        grid, pressure = self.grid, self.pressure[self.grid.number]
        column, row = np.unravel_index(pressure.argmax(), pressure.shape)
        step = 1 if self.wedge > 0 else -1
        onward = (column + step * np.arange(len(pressure))) % len(pressure)
        ended = (pressure[onward, row] <= self.problem.oil.cavity_pressure) | (grid.pad[onward] < 0)
        last = onward[ended.argmax() - 1]
        return float(grid.edges[last, int(step > 0)] % TURN)

    def fields(self, temperature: Array | None = None) -> list[PadPressure]:
        """On each pad. `temperature` is that of each cell."""
        grid, found = self.grid, []
        fill = self.field.fill if self.problem.oil.cavitation == ELROD or self.problem.oil.air else None
        for pad in range(grid.pad.max() + 1):
            columns = np.flatnonzero(grid.pad == pad)
            beyond = np.array([columns[0] - 1, *columns, columns[-1] + 1]) % len(grid.pad)
            angle = np.array(
                [grid.edges[columns[0], 0], *grid.edges[columns].mean(axis=1), grid.edges[columns[-1], 1]]
            )
            own = np.array([columns[0], *columns, columns[-1]])
            pressure = self._across(self.pressure[grid.number[beyond]], self._end_shares())
            if grid.pad[beyond[0]] >= 0:
                pressure[[0, -1]] = pressure[:2].mean(axis=0)
            centred = self._across(grid.cells.thickness[grid.number[own]])[:, len(_ACROSS) // 2]
            found.append(
                PadPressure(
                    angle - TURN * math.floor(angle[0] / TURN + 1e-12),
                    _ACROSS,
                    pressure,
                    centred - self.position[0] * np.cos(angle) - self.position[1] * np.sin(angle),
                    None if fill is None else self._across(fill[grid.number[own]]),
                    None if temperature is None else self._across(temperature[grid.number[own]]),
                )
            )
        return found

    def _end_shares(self) -> float:
        """Of the last row's pressure, what is left at the end: none, unless a seal holds it."""
        if len(self.grid.rows) == 2:
            return 1.0
        seal = self.problem.oil.seal
        return seal / (seal + 6 * (self.grid.rows[-1] - self.grid.rows[-2]))

    def _across(self, values: Array, at_ends: float = 1.0) -> Array:
        """From (columns, rows) to (columns, _ACROSS)."""
        rows = self.grid.rows
        middles = (rows[:-1] + rows[1:]) / 2
        if self.grid.halves == 2:
            middles, values = np.append(-middles[::-1], middles), np.hstack([values[:, ::-1], values])
        values = np.column_stack([at_ends * values[:, 0], values, at_ends * values[:, -1]])
        places = np.array([0, *(1 + middles / rows[-1]) / 2, 1])
        return values @ np.array([np.interp(_ACROSS, places, unit) for unit in np.eye(len(places))])


def supply_level(problem: Problem, levels: Levels) -> float:
    """Where the flow is given, that of the last solution."""
    in_feeds = problem.layout.holder >= 0
    return float(levels.level[in_feeds.argmax()]) if problem.oil.supply_flow else problem.oil.supply_level


def _level_for_flow(excess: Callable[[float], float], typical: float) -> float:
    """The feeds' level at which they give no `excess` of flow. That rises with it. `typical` is a pressure."""
    excess = cache(excess)
    low, high = DRIEST, 0.0
    while excess(high) < 0:
        if high > 1e12 * typical:
            raise SolverError("No supply pressure drives that supply_flow through the film.")
        low, high = high, 10 * high + typical
    if excess(low) > 0:
        raise SolverError("The film draws more than its supply_flow, even from empty feeds.")
    return brentq(excess, low, high, xtol=1e-12)


def _crest(values: Array, steps: Array) -> tuple[float, float, float]:
    """How far above the middle of three values their parabola rises, where, and half its second derivative."""
    before, after = np.diff(values) / steps
    bend = (after - before) / steps.sum()
    slope = before + bend * steps[0]
    return (-(slope**2) / (4 * bend), -slope / (2 * bend), bend) if bend < 0 else (0.0, 0.0, 0.0)
