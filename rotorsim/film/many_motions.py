"""One pad at one position, solved for many motions: they share a grid and a matrix.

With Swift–Stieber rupture each motion has its own cells under pressure, so motions are solved side by side in
lanes. That is `stencil.solve_ruptured` again, for speed, and tests/film/test_shaped_map.py holds the two together.
"""

import math
from typing import NamedTuple

import numpy as np

from rotorsim.film.mesh import Mesh
from rotorsim.film.reynolds import CAVITATION, Grid, PadState, assemble, make_grid, resultant
from rotorsim.film.stencil import Stencil, factorise, substitute
from rotorsim.support.arrays import Array, IntArray
from rotorsim.support.errors import SolverError
from rotorsim.support.jit import jitable, kernel, plain_kernel, subroutine
from rotorsim.support.lanes import WIDTH, any_of, where
from rotorsim.support.rows import Rows, new_table, rows_of

# Relaxation moves the rupture by a cell for a small part of what a factorisation costs.
_SWEEPS = 8
# A flow this small beside the sum of all sources does not call for another factorisation.
_SETTLED = 1e-4
# Entries of a row that `_reduce_row` works on together, so that no sum waits for another.
_AT_ONCE = 4


class _Balance(NamedTuple):
    """The stencil with its cells in one list. A missing neighbour is the cell itself, with no conductance."""

    neighbours: IntArray  # (cells, 4)
    conductance: Array  # (cells, 4)
    diagonal: Array  # (cells,)
    band: int  # the farthest that a neighbour is in the list


class PlacedPad:
    """A motion is (squeeze along `heading`, squeeze across it, wedge), and a force is along it and across it."""

    def __init__(self, mesh: Mesh, x: float, y: float, heading: float) -> None:
        cos, sin = math.cos(heading), math.sin(heading)
        units = [(cos, sin, 0.0), (-sin, cos, 0.0), (0.0, 0.0, 1.0)]
        states = [PadState(1.0, float(x), float(y), *unit) for unit in units]
        self._mesh = mesh
        self._turn = np.array([[cos, -sin], [sin, cos]])
        self._grid = make_grid(mesh, states[0], False)
        stencils = [assemble(mesh, self._grid, state) for state in states]
        self._stencil = stencils[0]
        self._sources = np.array([stencil.source for stencil in stencils])

    def _full_films(self) -> Array:
        factor = factorise(self._stencil, np.ones(self._sources.shape[1:], bool))
        return np.array([substitute(factor, source) for source in self._sources])

    def dissipation(self) -> Array:
        """The full film's, scaled so that its first two rows give minus the force."""
        return np.tensordot(self._sources, self._full_films(), ((1, 2), (1, 2))) / (6 * self._mesh.axial[-1])

    def forces(self, motions: Array, cavitation: str) -> Array:
        """For motions of shape (steps, paths, 3). It is quickest if they change little along both axes."""
        if cavitation == "reynolds":
            return self._ruptured(motions) @ self._turn
        flat = motions.reshape(-1, 3)
        forces = _superposed(self._mesh, self._grid, self._full_films(), flat, CAVITATION[cavitation])
        return forces.reshape(*motions.shape[:2], 2) @ self._turn

    def _ruptured(self, motions: Array) -> Array:
        balance, order = _listed(self._stencil)
        sines, cosines = np.diff(self._grid.face_trig, axis=0).T[::-1]
        areas = np.multiply.outer([-sines, cosines], self._mesh.weights).reshape(2, -1)[:, order]
        sources = self._sources.reshape(3, -1)[:, order]
        paths = motions.shape[1]
        forces = np.empty((len(motions), 2, paths + -paths % WIDTH))
        cells = len(order)
        factor = new_table((cells + 1) * (balance.band + _AT_ONCE), WIDTH)
        work = (factor, *(new_table(cells + balance.band, WIDTH) for _ in range(4)))
        in_lanes, found = new_table(3 * len(motions), WIDTH), new_table(2 * len(motions), WIDTH)
        for first in range(0, paths, WIDTH):
            chosen = np.minimum(np.arange(first, first + WIDTH), paths - 1)
            in_lanes[:] = motions[:, chosen].transpose(0, 2, 1).reshape(-1, WIDTH)
            if not _follow(balance, sources.copy(), areas.copy(), in_lanes, found, work):
                raise SolverError("The search for the film's rupture did not converge for a force map.")
            forces[..., first : first + WIDTH] = found.reshape(-1, 2, WIDTH)
        return forces[..., :paths].transpose(0, 2, 1)


@kernel
def _superposed(mesh: Mesh, grid: Grid, full_films: Array, motions: Array, cavitation: int) -> Array:
    forces = np.empty((len(motions), 2))
    _, columns, rows = full_films.shape
    pressure = np.empty((columns, rows))
    unchanged = np.empty((0, 0))
    for k in range(len(motions)):
        towards, across, wedge = motions[k, 0], motions[k, 1], motions[k, 2]
        for i in range(columns):
            for j in range(rows):
                squeezed = towards * full_films[0, i, j] + across * full_films[1, i, j]
                pressure[i, j] = squeezed + wedge * full_films[2, i, j]
        forces[k, 0], forces[k, 1] = resultant(mesh, grid, pressure, unchanged, cavitation, 0.0)
    return forces


def _listed(stencil: Stencil) -> tuple[_Balance, IntArray]:
    """Also each listed cell's index in the flattened grid. A ring is listed both ways round, to stay banded."""
    columns, rows = stencil.source.shape
    column = np.arange(columns)
    if stencil.cyclic:
        column = np.minimum(2 * column, 2 * (columns - column) - 1)
    number = rows * column[:, None] + np.arange(rows)
    neighbours = np.stack([np.roll(number, step, axis) for axis in (0, 1) for step in (1, -1)], axis=-1)
    inward = np.pad(stencil.across[:, :-1], ((0, 0), (1, 0)))
    conductance = np.stack([stencil.around[:-1], stencil.around[1:], inward, stencil.across], axis=-1)
    diagonal = conductance.sum(axis=-1)
    missing = np.zeros(neighbours.shape, bool)
    missing[:, 0, 2] = missing[:, -1, 3] = True
    missing[0, :, 0] = missing[-1, :, 1] = not stencil.cyclic
    order = np.argsort(number.ravel())
    balance = _Balance(
        np.where(missing, number[..., None], neighbours).reshape(-1, 4)[order],
        np.where(missing, 0.0, conductance).reshape(-1, 4)[order],
        diagonal.ravel()[order],
        rows * (2 if stencil.cyclic else 1),
    )
    return balance, order


@jitable
def _inflow(balance: _Balance, source: Rows, pressure: Rows, cell: int) -> float:
    """What would enter the cell if its own pressure were ambient."""
    total = source[cell]
    at = np.uint64(cell)
    for side in range(4):
        total += balance.conductance[at, side] * pressure[balance.neighbours[at, side]]
    return total


@subroutine
def _relax(balance: _Balance, source: Rows, pressure: Rows) -> None:
    """Projected Gauss–Seidel, forwards and backwards in turn. Alternate cells need not wait for each other."""
    cells = len(balance.diagonal)
    for sweep in range(_SWEEPS):
        for parity in range(2):
            for step in range(parity, cells, 2):
                cell = cells - 1 - step if sweep % 2 else step
                balanced = _inflow(balance, source, pressure, cell) * (1.0 / balance.diagonal[cell])
                pressure[cell] = where(balanced > 0.0, balanced, 0.0)


@jitable
def _reduce_row(factor: Rows, row: int, width: int, reach: int) -> None:
    """Take from a row its multiples of the `reach` rows before it. Those multiples are in the first rows of all."""
    band = width - _AT_ONCE
    for ahead in range(0, band + 1, _AT_ONCE):
        at = row + ahead
        first = factor[at]
        second = factor[at + 1]
        third = factor[at + 2]
        fourth = factor[at + 3]
        for back in range(1, min(reach, band - ahead) + 1):
            share = factor[back]
            above = at - back * (width - 1)
            first -= share * factor[above]
            second -= share * factor[above + 1]
            third -= share * factor[above + 2]
            fourth -= share * factor[above + 3]
        factor[at] = first
        factor[at + 1] = second
        factor[at + 2] = third
        factor[at + 3] = fourth


@subroutine
def _solve_free(balance: _Balance, source: Rows, free: Rows, factor: Rows, pressure: Rows) -> None:
    """Banded Gaussian elimination. `free` is 1 for a cell under pressure, and 0 for one held at ambient.

    After one row of scratch, `factor` has a row for each cell: 1 / its pivot, and its entries to the right.
    """
    cells = len(balance.diagonal)
    band = balance.band
    width = band + _AT_ONCE
    for cell in range(cells):
        row = (cell + 1) * width
        for ahead in range(width):
            factor[row + ahead] = 0.0
        pressure[cell] = 0.0
        if not any_of(free[cell] > 0.0):
            continue
        own = free[cell]
        factor[row] = balance.diagonal[cell]
        for side in range(4):
            other = balance.neighbours[cell, side]
            if other > cell:
                factor[row + other - cell] = -balance.conductance[cell, side] * own * free[other]
        residual = own * source[cell]
        reach = min(cell, band)
        for back in range(1, reach + 1):
            share = factor[row - back * width + back] * factor[row - back * width]
            factor[back] = share
            residual -= share * pressure[cell - back]
        pressure[cell] = residual
        _reduce_row(factor, row, width, reach)
        factor[row] = 1.0 / factor[row]
    for cell in range(cells - 1, -1, -1):
        if not any_of(free[cell] > 0.0):
            continue
        row = (cell + 1) * width
        total = pressure[cell]
        for ahead in range(band, 0, -1):
            total -= factor[row + ahead] * pressure[cell + ahead]
        pressure[cell] = total * factor[row]


@subroutine
def _settle(balance: _Balance, source: Rows, free: Rows, factor: Rows, pressure: Rows) -> bool:
    """The primal–dual active-set method, from a guess at the pressure. Returns whether it converged."""
    cells = len(balance.diagonal)
    for _ in range(cells):
        _relax(balance, source, pressure)
        for cell in range(cells):
            free[cell] = where(pressure[cell] > 0.0, 1.0, 0.0)
        _solve_free(balance, source, free, factor, pressure)
        excess = 0.0 * source[0]
        for cell in range(cells):
            inflow = _inflow(balance, source, pressure, cell)
            misplaced = where(free[cell] > 0.0, -inflow, inflow)
            supplied = source[cell]
            excess += where(misplaced > 0.0, misplaced, 0.0) - where(supplied > 0.0, _SETTLED * supplied, 0.0)
        if not any_of(excess > 0.0):
            return True
    return False


@plain_kernel
def _follow(
    balance: _Balance, sources: Array, areas: Array, given: Array, found: Array, work: tuple[Array, ...]
) -> bool:
    """Fills two rows of `found` for every three of `given`. Each solve starts from the last two."""
    motions, forces, factor = rows_of(given), rows_of(found), rows_of(work[0])
    source, free, pressure, earlier = rows_of(work[1]), rows_of(work[2]), rows_of(work[3]), rows_of(work[4])
    cells = len(balance.diagonal)
    for step in range(len(given) // 3):
        towards, across, wedge = (
            motions[3 * step],
            motions[3 * step + 1],
            motions[3 * step + 2],
        )
        for cell in range(cells):
            source[cell] = towards * sources[0, cell] + across * sources[1, cell] + wedge * sources[2, cell]
            last = pressure[cell]
            if step == 0:
                pressure[cell] = 0.0
            elif step > 1:
                pressure[cell] = 2.0 * last - earlier[cell]
            earlier[cell] = last
        if not _settle(balance, source, free, factor, pressure):
            return False
        for axis in range(2):
            total = 0.0 * wedge
            for cell in range(cells):
                total += areas[axis, cell] * pressure[cell]
            forces[2 * step + axis] = total
    return True
