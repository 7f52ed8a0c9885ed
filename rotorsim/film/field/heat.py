"""The adiabatic energy equation, for the mean temperature across the film.

    ρ c_p q · ∇T = θ μ U² / h + h³ / (12 μ) |∇p|²

The oil carries off all the heat. Here a temperature is its rise above the inlet's, in μ (R/c)² / (ρ c_p) per unit
time, and the sliding speed U is in radii per unit time.

Oil takes several revolutions to warm. So where a feed turns, one steady field balances the mean of the flows and of the
heat over that feed's angles.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rotorsim.film.field.band import Matrix, factorise, substitute
from rotorsim.film.field.grid import DRAIN, LAND
from rotorsim.film.field.solution import Solution
from rotorsim.support.arrays import Array

_TRACE = 1e-12  # of the largest flow, for a cell that no oil reaches
_NO_FLOW = 1e-9  # of what the feeds give


class Warmed(NamedTuple):
    """A film's temperatures, and its balance of heat. Flows are in the units of `film.base`."""

    middle: Array  # of each cell
    peak: float
    leaving: float  # the mean of the oil that leaves at the ends
    feeds: Array  # of the oil that each feed gives, and then at each pad's inlet
    outflow: float  # at the ends, without subtracting any oil that is drawn in there
    feed_heat: float  # that reaches the feeds, less the heat in the oil that they give
    pumping: float  # the work of the feeds' pressure on the film

    def scaled(self, inlet: float, unit: float) -> "Warmed":
        """Return this with its temperatures in kelvins."""
        return Warmed._make((*(inlet + unit * rise for rise in self[:4]), *self[4:]))


class _Transport(NamedTuple):
    """The flows of oil through a film's land, and the heat made there. Each field may be averaged over time."""

    heat: Array  # of each cell
    through: Array  # the flow through each cell
    entering: Array  # (faces, 2): the flow into the cell on each side, from the land on the other side
    from_feeds: Array  # (feeds, cells)
    to_feeds: Array  # (feeds, cells)
    to_ends: Array  # from each cell
    pumping: Array  # the work of each feed's pressure


def _transport(solution: Solution, sliding: float, feeds: int) -> _Transport:
    cells, holder, flows = solution.grid.faces.cells, solution.problem.layout.holder, solution.flows
    on_land, beyond = holder[cells] == LAND, holder[cells[:, ::-1]]

    def by_cell(at_faces: Array) -> Array:
        return np.bincount(cells.ravel(), (at_faces * on_land).ravel(), len(holder)).astype(float, copy=False)

    entering = np.column_stack([np.maximum(-flows, 0), np.maximum(flows, 0)])
    leaving = entering[:, ::-1]
    pressed = solution.passage.conductance * np.diff(solution.pressure[cells])[:, 0] ** 2
    pressed = pressed / np.maximum(on_land.sum(axis=1), 1)
    pumped = (entering - leaving) * solution.pressure[cells[:, ::-1]]
    return _Transport(
        heat=sliding**2 * solution.sheared + by_cell(pressed[:, None]),
        # Reynolds's cavitation makes oil in its cavity. That oil must be fresh, or it would bring heat from nowhere.
        through=np.maximum(by_cell(entering), by_cell(leaving)),
        entering=entering * on_land * (beyond == LAND),
        from_feeds=np.array([by_cell(entering * (beyond == feed)) for feed in range(feeds)]),
        to_feeds=np.array([by_cell(leaving * (beyond == feed)) for feed in range(feeds)]),
        to_ends=by_cell(leaving * (beyond == DRAIN)),
        pumping=np.array([by_cell(pumped * (beyond == feed)).sum() for feed in range(feeds)]),
    )


class _Film:
    """One film's temperatures at its cells' outlets, as a linear function of its feeds' temperatures."""

    def __init__(self, solutions: Sequence[Solution], sliding: float, now: Array, thinning: Array) -> None:
        """There is one of `solutions` for each angle of the feeds that turn."""
        self.solution = first = solutions[0]
        feeds = first.problem.layout.feeds + int((first.grid.pad < 0).sum())
        each = [_transport(solution, sliding, feeds) for solution in solutions]
        self.mean = mean = _Transport._make(np.mean(parts, axis=0) for parts in zip(*each, strict=True))
        holders = np.array([solution.problem.layout.holder for solution in solutions])
        self.holder = np.where((holders == LAND).any(axis=0), LAND, holders[0])
        through = mean.through + _TRACE * (np.abs(first.flows).max() or 1.0)
        self.half_rise = mean.heat / (2 * through)
        # Warmer oil is thinner, and so makes less heat. Counting that makes this a step of Newton's method.
        relief = thinning * mean.heat
        factors = factorise(first.grid.faces, self.holder, Matrix(through + relief, -mean.entering))
        sources = np.array([mean.heat + relief * (now + self.half_rise), *mean.from_feeds])
        self.outlets = substitute(factors, sources)
        self.given, self.arriving = mean.from_feeds.sum(axis=1), mean.to_feeds.sum(axis=1)
        self.heat_arriving = mean.to_feeds @ self.outlets.T

    def _listed(self) -> list[int]:
        """The feeds, and then the gap upstream of each pad."""
        grid, step = self.solution.grid, 1 if self.solution.wedge > 0 else -1
        gaps = np.flatnonzero(grid.pad < 0)
        inlets = self.holder[grid.number[gaps[np.argsort(grid.pad[(gaps + step) % len(grid.pad)])], 0]]
        return [*range(len(self.given) - len(gaps)), *inlets.tolist()]

    def warmed(self, feeds: Array) -> Warmed:
        mix = np.append(1.0, feeds)
        outlets = mix @ self.outlets
        middle = np.where(self.holder >= 0, feeds[np.maximum(self.holder, 0)], outlets - self.half_rise)
        to_ends, per_length = self.mean.to_ends, self.solution.per_length
        outflow = float(to_ends.sum()) if to_ends.sum() > _NO_FLOW * self.given.sum() else 0.0
        arriving = float((self.heat_arriving @ mix).sum())
        removed = arriving - float(self.given @ feeds)
        return Warmed(
            middle=np.maximum(middle, 0),
            peak=float(outlets.max()),
            leaving=float(outlets @ to_ends) / (outflow or 1.0),
            feeds=feeds[self._listed()],
            outflow=per_length * outflow,
            feed_heat=per_length * removed if abs(removed) > _TRACE * arriving else 0.0,
            pumping=per_length * float(self.mean.pumping.sum()),
        )


def warmed(
    solutions: Sequence[Sequence[Solution]],
    sliding: float,
    now: Sequence[Array],
    thinning: Sequence[Array],
    carry_over: float,
    is_rationed: bool,
) -> list[Warmed] | None:
    """The temperatures of one film, or of separate pads in their order round the bearing; None if they have no limit.

    Each film has one solution for each angle of the feeds that turn. `now` are the temperatures that the solutions'
    viscosities belong to, and `thinning` is −∂(ln μ)/∂T there. Each feed mixes `carry_over` of the oil that reaches it
    with enough fresh oil for what it gives. If that is more than it gives, the rest spills, unless oil `is_rationed`:
    it then goes to the other feeds.
    """
    films = [_Film(own[0], sliding, *own[1:]) for own in zip(solutions, now, thinning, strict=True)]
    counts = [len(film.given) for film in films]
    starts = np.append(0, np.cumsum(counts))
    arriving, heat = np.zeros(starts[-1]), np.zeros((starts[-1], 1 + starts[-1]))
    for index, film in enumerate(films):
        reached = np.arange(starts[index], starts[index + 1])
        if len(films) > 1:
            # What leaves a pad reaches the gap before the next, which is that one's last feed.
            following = (index + (1 if film.solution.wedge > 0 else -1)) % len(films)
            reached[-1] = starts[following + 1] - 1
        arriving[reached] += film.arriving
        heat[np.ix_(reached, np.append(0, 1 + np.arange(starts[index], starts[index + 1])))] += (
            film.heat_arriving
        )
    given = np.concatenate([film.given for film in films])
    mixed = np.maximum(given, carry_over * arriving)
    if is_rationed:
        spare, lacking = 1 - given / np.where(mixed > 0, mixed, 1.0), mixed - carry_over * arriving
        heat += np.outer(lacking / (max(lacking.sum(), spare @ mixed) or 1.0), spare @ heat)
    matrix = np.diag(np.where(mixed > 0, mixed, 1.0)) - carry_over * heat[:, 1:]
    if np.linalg.svd(matrix / np.where(mixed > 0, mixed, 1.0)[:, None], compute_uv=False)[-1] < _NO_FLOW:
        return None
    feeds = np.split(np.linalg.solve(matrix, carry_over * heat[:, 0]), starts[1:-1])
    return [film.warmed(own) for film, own in zip(films, feeds, strict=True)]
