"""Finite elements along a line. Each node has a shape function that is 1 there and 0 at the other nodes."""

import itertools
from abc import ABC, abstractmethod

import numpy as np
from numpy.polynomial import chebyshev, legendre

from rotorsim.support.arrays import Array


def with_midpoints(ends: Array) -> Array:
    """The nodes of the quadratic elements that have these ends."""
    return np.interp(np.arange(2 * len(ends) - 1) / 2, np.arange(len(ends)), ends)


class Elements(ABC):
    """`places` and `shares` are each element's quadrature points and weights, as fractions of its size."""

    def __init__(self, nodes: Array, ends: Array, places: Array, shares: Array) -> None:
        self.nodes, self._shares = nodes, shares
        sizes = np.diff(ends)[:, None]
        self.points = (ends[:-1, None] + sizes * places).ravel()
        self.weights = (sizes * shares).ravel()
        self.sizes = np.repeat(sizes, len(places))  # of the element that each point is in
        self.values, self.slopes = self.shapes(self.points)
        self.bends = self.slopes - np.repeat(self.means(self.slopes), len(places), axis=0)

    @abstractmethod
    def shapes(self, points: Array) -> tuple[Array, Array]:
        """(points, nodes): each node's shape function, and its slope."""

    def means(self, at_points: Array) -> Array:
        """Over each element, of values whose first axis is the quadrature points."""
        by_element = at_points.reshape(-1, len(self._shares), *at_points.shape[1:])
        return np.tensordot(self._shares, by_element, axes=(0, 1))


class Quadratics(Elements):
    """Each spans two intervals between nodes, so a step in the film must lie at an even-numbered node.

    If the intervals are odd in number, the first element is a cubic over three, or linear over the only one.
    """

    def __init__(self, nodes: Array) -> None:
        last = len(nodes) - 1
        self._ends = [0, *range(min(2 + last % 2, last), last + 1, 2)]
        roots, weights = legendre.leggauss(3)
        super().__init__(nodes, nodes[self._ends], (1 + roots) / 2, weights / 2)

    def shapes(self, points: Array) -> tuple[Array, Array]:
        values, slopes = np.zeros((2, len(points), len(self.nodes)))
        element = np.searchsorted(self.nodes[self._ends[1:-1]], points)
        for index, (first, last) in enumerate(itertools.pairwise(self._ends)):
            inside, own = element == index, slice(first, last + 1)
            size = self.nodes[last] - self.nodes[first]
            nodes = (self.nodes[own] - self.nodes[first]) / size
            coefficients = np.linalg.inv(np.vander(nodes, increasing=True))
            powers = np.vander((points[inside] - self.nodes[first]) / size, len(nodes), increasing=True)
            values[inside, own] = powers @ coefficients
            slopes[inside, own] = (powers[:, :-1] * np.arange(1, len(nodes))) @ coefficients[1:] / size
        return values, slopes


class EvenPolynomial(Elements):
    """One element, from a plane of symmetry at 0 to the last node, for a field that is smooth all the way.

    The nodes must be spaced as a quarter of a sine wave. They are then Chebyshev's, and the error falls
    exponentially with their number.
    """

    def __init__(self, nodes: Array) -> None:
        roots, weights = legendre.leggauss(2 * len(nodes))
        super().__init__(nodes, nodes[[0, -1]], roots[roots > 0], weights[roots > 0])

    def shapes(self, points: Array) -> tuple[Array, Array]:
        end = self.nodes[-1]
        at_nodes, at_points = (2 * (places / end) ** 2 - 1 for places in (self.nodes, points))
        coefficients = np.linalg.inv(chebyshev.chebvander(at_nodes, len(self.nodes) - 1))
        slopes = chebyshev.chebval(at_points, chebyshev.chebder(coefficients)) * 4 * points / end**2
        return chebyshev.chebval(at_points, coefficients).T, slopes.T
