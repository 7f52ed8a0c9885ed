"""Flow balance by a five-point stencil: the linear algebra under every Reynolds equation.

Cell (i, j) passes around[i, j] × (pressure difference) to cell (i − 1, j), and across[i, j] × (pressure
difference) to cell (i, j + 1). Beyond the grid the pressure is ambient, except that no flow passes below
j = 0, and that a cyclic grid joins its last column to its first through around[0].
"""

from typing import NamedTuple

import numpy as np

from rotorsim.support.arrays import Array, BoolArray, IntArray
from rotorsim.support.jit import inlined, kernel

# A guess may overshoot, so only the first few are bold; the plain method then finishes.
_BOLD_ATTEMPTS = 4
_SPILLED = 0.95


class Stencil(NamedTuple):
    around: Array  # (columns + 1, rows)
    across: Array  # (columns, rows)
    source: Array  # (columns, rows)
    cyclic: bool


class Factor(NamedTuple):
    """L D Lᵀ of the free cells, in skyline storage: row k of L starts at unknown first[k]."""

    number: IntArray  # each cell's unknown, or −1
    first: IntArray
    offset: IntArray  # L[k, m] is values[offset[k] + m], and 1 / D[k] stands on its diagonal
    values: Array


@inlined
def _neighbour(column: int, columns: int, cyclic: bool) -> int:
    if 0 <= column < columns:
        return column
    return column % columns if cyclic else -1


@kernel
def _numbered(free: BoolArray, cyclic: bool) -> tuple[IntArray, int]:
    """A ring is cut open at a cavitated column where it has one, which keeps the band narrow."""
    columns, rows = free.shape
    cut = 0
    if cyclic:
        for i in range(columns):
            if not free[i].any():
                cut = i
                break
    number, count = np.empty((columns, rows), np.int64), 0
    for step in range(columns):
        i = (cut + step) % columns
        for j in range(rows):
            number[i, j] = count if free[i, j] else -1
            count += free[i, j]
    return number, count


@kernel
def factorise(stencil: Stencil, free: BoolArray) -> Factor:
    around, across = stencil.around, stencil.across
    columns, rows = free.shape
    number, count = _numbered(free, stencil.cyclic)
    first, offset = np.empty(count, np.int64), np.empty(count, np.int64)
    for i in range(columns):
        before, after = _neighbour(i - 1, columns, stencil.cyclic), _neighbour(i + 1, columns, stencil.cyclic)
        for j in range(rows):
            k = number[i, j]
            if k >= 0:
                lowest = k - 1 if j > 0 and free[i, j - 1] else k
                for other in (before, after):
                    if other >= 0 and free[other, j]:
                        lowest = min(lowest, number[other, j])
                first[k] = lowest
    size = 0
    for k in range(count):
        offset[k] = size - first[k]
        size += k - first[k] + 1

    values = np.zeros(size)
    for i in range(columns):
        before, after = _neighbour(i - 1, columns, stencil.cyclic), _neighbour(i + 1, columns, stencil.cyclic)
        for j in range(rows):
            k = number[i, j]
            if k < 0:
                continue
            inward = across[i, j - 1] if j > 0 else 0.0
            values[offset[k] + k] = around[i, j] + around[i + 1, j] + across[i, j] + inward
            if j > 0 and free[i, j - 1]:
                values[offset[k] + k - 1] = -inward
            if before >= 0 and 0 <= number[before, j] < k:
                values[offset[k] + number[before, j]] = -around[i, j]
            if after >= 0 and 0 <= number[after, j] < k:
                values[offset[k] + number[after, j]] = -around[i + 1, j]
    _eliminate(first, offset, values)
    return Factor(number, first, offset, values)


@inlined
def _dot(left: Array, left_start: int, right: Array, right_start: int, count: int) -> float:
    total = 0.0
    for step in range(count):
        # Unsigned indices spare Numba's check for negative ones.
        total += left[np.uint64(left_start + step)] * right[np.uint64(right_start + step)]
    return total


@inlined
def _eliminate(first: IntArray, offset: IntArray, values: Array) -> None:
    for k in range(len(first)):
        row, start = offset[k], first[k]
        for m in range(start + 1, k):
            low = max(start, first[m])
            values[row + m] -= _dot(values, row + low, values, offset[m] + low, m - low)
        pivot = values[row + k]
        for m in range(start, k):
            scaled = values[row + m] * values[offset[m] + m]
            pivot -= scaled * values[row + m]
            values[row + m] = scaled
        values[row + k] = 1.0 / pivot


@kernel
def substitute(factor: Factor, source: Array) -> Array:
    """The pressures that balance `source` in the free cells."""
    number, first, offset, values = factor
    columns, rows = source.shape
    unknowns = np.empty(len(first))
    for i in range(columns):
        for j in range(rows):
            if number[i, j] >= 0:
                unknowns[number[i, j]] = source[i, j]
    for k in range(len(first)):
        unknowns[k] -= _dot(values, offset[k] + first[k], unknowns, first[k], k - first[k])
    for k in range(len(first)):
        unknowns[k] *= values[offset[k] + k]
    for k in range(len(first) - 1, -1, -1):
        solved = unknowns[k]
        for m in range(first[k], k):
            unknowns[np.uint64(m)] -= values[np.uint64(offset[k] + m)] * solved
    pressure = np.zeros((columns, rows))
    for i in range(columns):
        for j in range(rows):
            if number[i, j] >= 0:
                pressure[i, j] = unknowns[number[i, j]]
    return pressure


@kernel
def residual(stencil: Stencil, pressure: Array) -> Array:
    """Each cell's source less what flows out of it."""
    around, across = stencil.around, stencil.across
    columns, rows = pressure.shape
    left = np.empty((columns, rows))
    for i in range(columns):
        before, after = _neighbour(i - 1, columns, stencil.cyclic), _neighbour(i + 1, columns, stencil.cyclic)
        for j in range(rows):
            own = pressure[i, j]
            out = around[i, j] * (own - (pressure[before, j] if before >= 0 else 0.0))
            out += around[i + 1, j] * (own - (pressure[after, j] if after >= 0 else 0.0))
            out += across[i, j] * (own - (pressure[i, j + 1] if j + 1 < rows else 0.0))
            if j > 0:
                out += across[i, j - 1] * (own - pressure[i, j - 1])
            left[i, j] = stencil.source[i, j] - out
    return left


@inlined
def _spill(left: Array, free: BoolArray, cyclic: bool) -> None:
    """Pass a cavitated cell's surplus on round the bearing, so that the film grows many cells at a time."""
    columns, rows = free.shape
    for step in (1, -1):
        for j in range(rows):
            for i in range(columns):
                inside = _neighbour(i - step, columns, cyclic)
                if inside < 0 or not free[inside, j] or free[i, j]:
                    continue
                carried, cell = left[i, j], _neighbour(i + step, columns, cyclic)
                while carried > 0.0 and cell >= 0 and not free[cell, j]:
                    left[cell, j] += _SPILLED * carried
                    carried, cell = left[cell, j], _neighbour(cell + step, columns, cyclic)


@kernel
def solve_ruptured(stencil: Stencil, free: BoolArray) -> tuple[Array, bool]:
    """Swift–Stieber rupture: p ≥ 0, residual ≤ 0 and p × residual = 0, by the primal–dual active-set method.

    `free` is a guess at the cells under pressure, and is updated. For an M-matrix such as this one the method
    ends at the exact solution from any guess (Hintermüller, Ito & Kunisch 2002). Returns whether it did.
    """
    columns, rows = free.shape
    if not free.any():
        for i in range(columns):
            for j in range(rows):
                free[i, j] = stencil.source[i, j] > 0.0
    pressure = np.zeros((columns, rows))
    for attempt in range(2 * columns + 20):
        pressure = substitute(factorise(stencil, free), stencil.source)
        left = residual(stencil, pressure)
        if attempt < _BOLD_ATTEMPTS:
            _spill(left, free, stencil.cyclic)
        settled = True
        for i in range(columns):
            for j in range(rows):
                # The margin keeps rounding from flipping a cell for ever.
                if pressure[i, j] < 0.0 if free[i, j] else left[i, j] > 1e-9 * abs(stencil.source[i, j]):
                    free[i, j] = not free[i, j]
                    settled = False
        if settled:
            return pressure, True
    return pressure, False


@kernel
def to_the_rupture(stencil: Stencil, pressure: Array, free: BoolArray) -> Stencil:
    """The stencil with ambient pressure at the film's true edge, and not at the next cell's centre.

    What flows into a cavitated cell fills a part of it, and the film ends there. Small changes of pressure
    have a slope at that edge, so without this they would be only first-order accurate.
    """
    around, across = stencil.around.copy(), stencil.across.copy()
    left = residual(stencil, pressure)
    columns, rows = free.shape
    for i in range(columns):
        for j in range(rows):
            if free[i, j] or stencil.source[i, j] >= 0.0:
                continue
            nearer = 1.0 / (1.5 - min(left[i, j] / stencil.source[i, j], 1.0))
            around[i, j] *= nearer
            around[i + 1, j] *= nearer
            if stencil.cyclic and i == 0:
                around[columns, j] *= nearer
            if stencil.cyclic and i == columns - 1:
                around[0, j] *= nearer
    return Stencil(around, across, stencil.source, stencil.cyclic)
