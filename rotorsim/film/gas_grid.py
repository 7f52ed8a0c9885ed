"""A grid of finite elements that are products of one shape function along the film and one across it."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rotorsim.film.elements import Elements, EvenPolynomial, Quadratics
from rotorsim.film.grid_matrix import GridMatrix, Pattern
from rotorsim.support.arrays import Array, IntArray


class Basis(NamedTuple):
    """The free nodes' shape functions, or a slope of them, as (quadrature points, free nodes) in each direction."""

    along: Array
    across: Array

    def at_points(self, at_nodes: Array) -> Array:
        return (self.along @ at_nodes.reshape(self.along.shape[1], -1) @ self.across.T).ravel()


class Grid:
    """The free nodes are numbered across the film first. The others are at ambient pressure."""

    def __init__(
        self, along: Elements, across: Elements, periodic: bool, polar: bool, two_edges: bool
    ) -> None:
        self.along = along
        self.across = across
        # (nodes, free nodes) in each direction. A ring's last node is its first.
        self.free_along = np.eye(len(along.nodes))[:, int(not periodic) : -1]
        self.free_along[-1, 0] = periodic
        self.free_across = np.eye(len(across.nodes))[:, int(two_edges) : -1]

        radius = across.points if polar else np.ones_like(across.points)
        self.angle = np.repeat(along.points, len(across.points))
        self.row = np.tile(across.points, len(along.points))
        self.radius = np.tile(radius, len(along.points))
        self.area = np.outer(along.weights, across.weights * radius).ravel()
        self.length = np.outer(along.sizes, radius).ravel()  # of each point's element

        def basis(factor_along: Array, factor_across: Array) -> Basis:
            return Basis(factor_along @ self.free_along, factor_across @ self.free_across)

        per_radius = across.values / radius[:, None]
        self.value = basis(along.values, across.values)
        self.slope_x = basis(along.slopes, per_radius)
        self.slope_y = basis(along.values, across.slopes)
        self.bend_x = basis(along.bends, per_radius)

        self._pairs_along = _overlapping(self.value.along)
        self._pairs_across = _overlapping(self.value.across)
        width = self.free_across.shape[1]
        rows, columns = (
            np.add.outer(width * first, second).ravel()
            for first, second in zip(self._pairs_along, self._pairs_across, strict=True)
        )
        self._by_rows = np.lexsort((columns, rows))
        self.pattern = Pattern(rows[self._by_rows], columns[self._by_rows])

    def _weighted(self, values: Array) -> Array:
        return (self.area * values).reshape(len(self.along.points), -1)

    def moments(self, test: Basis, values: Array) -> Array:
        """∫ test_i × values, for each node i."""
        return (test.along.T @ self._weighted(values) @ test.across).ravel()

    def matrix(self, terms: list[tuple[Basis, Array, Basis]]) -> GridMatrix:
        """The sum of ∫ test_i × coefficient × trial_j, over terms of (test, coefficient, trial)."""
        (first, second), (inner, outer) = self._pairs_along, self._pairs_across
        total = np.zeros((len(first), len(inner)))
        for test, coefficient, trial in terms:
            along = test.along[:, first] * trial.along[:, second]
            across = test.across[:, inner] * trial.across[:, outer]
            total += along.T @ self._weighted(coefficient) @ across
        return GridMatrix(self.pattern, total.ravel()[self._by_rows])


def _overlapping(shapes: Array) -> tuple[IntArray, ...]:
    """The pairs of nodes that share an element."""
    return np.nonzero(np.abs(shapes).T @ np.abs(shapes))


@lru_cache(maxsize=32)
def shared_grid(
    angles: tuple[float, ...],
    rows: tuple[float, ...],
    spectral: bool,
    periodic: bool,
    polar: bool,
    two_edges: bool,
) -> Grid:
    """A grid outlives the layers that are made on it, one for each speed or film thickness."""
    across = EvenPolynomial(np.array(rows)) if spectral else Quadratics(np.array(rows))
    return Grid(Quadratics(np.array(angles)), across, periodic, polar, two_edges)
