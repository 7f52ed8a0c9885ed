"""Sparse matrices that share one pattern, so that adding, scaling and solving them needs no new structure."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg
from numpy.typing import NDArray
from scipy.sparse.csgraph import reverse_cuthill_mckee

from rotorsim.support.arrays import IntArray
from rotorsim.support.errors import SolverError

_WIDEST_BAND = 100  # diagonals on one side; beyond it SuperLU is the faster


class Pattern:
    """The entries that may be other than zero, by rows. It is symmetric, and includes the diagonal."""

    def __init__(self, rows: IntArray, columns: IntArray) -> None:
        self.rows = rows
        self.columns = columns
        self.diagonal = np.flatnonzero(rows == columns)
        self.size = len(self.diagonal)
        self.starts = np.searchsorted(rows, np.arange(self.size + 1))
        orders = (np.arange(self.size), reverse_cuthill_mckee(self.sparse(np.ones(len(rows))), True))
        self.order = min(orders, key=self._bandwidth)
        self.bandwidth = self._bandwidth(self.order)
        # LAPACK's band storage, by columns, with room above for the fill from pivoting.
        place = np.argsort(self.order)
        self.height = 3 * self.bandwidth + 1
        self.in_band = place[columns] * self.height + 2 * self.bandwidth + place[rows] - place[columns]

    def _bandwidth(self, order: IntArray) -> int:
        place = np.argsort(order)
        return int((place[self.rows] - place[self.columns]).max())

    def sparse(self, values: NDArray[Any]) -> Any:
        return scipy.sparse.csr_array((values, self.columns, self.starts), shape=(self.size, self.size))


@dataclass(frozen=True, eq=False)
class GridMatrix:
    pattern: Pattern
    values: NDArray[Any]

    def __sub__(self, other: "GridMatrix") -> "GridMatrix":
        return GridMatrix(self.pattern, self.values - other.values)

    def __matmul__(self, vectors: NDArray[Any]) -> NDArray[Any]:
        return self.pattern.sparse(self.values) @ vectors

    def rows_scaled(self, factors: NDArray[Any]) -> "GridMatrix":
        return GridMatrix(self.pattern, self.values * factors[self.pattern.rows])

    def columns_scaled(self, factors: NDArray[Any]) -> "GridMatrix":
        return GridMatrix(self.pattern, self.values * factors[self.pattern.columns])

    def plus_diagonal(self, entries: NDArray[Any] | complex) -> "GridMatrix":
        values = self.values.astype(np.result_type(self.values, entries))
        values[self.pattern.diagonal] += entries
        return GridMatrix(self.pattern, values)

    def dense(self) -> NDArray[Any]:
        return self.pattern.sparse(self.values).toarray()

    def solve(self, source: NDArray[Any]) -> NDArray[Any]:
        pattern = self.pattern
        if pattern.bandwidth > _WIDEST_BAND:
            # This ordering makes use of the pattern's symmetry.
            return scipy.sparse.linalg.spsolve(
                pattern.sparse(self.values), source, permc_spec="MMD_AT_PLUS_A"
            )
        band = np.zeros((pattern.size, pattern.height), self.values.dtype)
        band.ravel()[pattern.in_band] = self.values
        gbsv = scipy.linalg.get_lapack_funcs("gbsv", (band, source))
        width = pattern.bandwidth
        _, _, ordered, singular = gbsv(width, width, band.T, source[pattern.order], overwrite_ab=True)
        if singular:
            raise SolverError("The gas film's equations are singular; the film may be too thin for its grid.")
        solution = np.empty_like(ordered)
        solution[pattern.order] = ordered
        return solution
