"""Piecewise polynomials round one period, through Radau IIA's collocation points.

Radau's rule is L-stable, so stiff modes get multipliers near zero, as they should; Gauss's would put them on
the unit circle.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre, polynomial

from rotorsim.support.arrays import Array, IntArray

STAGES = 4
NODES: Array = (np.sort(legendre.legroots([0] * (STAGES - 1) + [-1, 1]).real) + 1) / 2
_POWERS = np.arange(1, STAGES + 1)
# Integrates the polynomial through the nodes from 0 to each node.
BUTCHER: Array = (NODES[:, None] ** _POWERS / _POWERS) @ np.linalg.inv(
    polynomial.polyvander(NODES, STAGES - 1)
)
_TO_POWERS = np.linalg.inv(polynomial.polyvander(np.append(0, NODES), STAGES))
# Half the width of the interval round a kink, over the mean one's. The multipliers' error goes with it, but it must
# hold the kink through the smear of a differenced Jacobian.
_SLIVER = 5e-4


@dataclass(frozen=True)
class Mesh:
    """Values on it have the shape (intervals, stages, n); an interval starts where the last one ends."""

    edges: Array  # from 0 to 1
    laps: int = 1  # how many periods of the first branch it spans
    without_kinks: "Mesh | None" = None  # the mesh that `around` made it from

    @staticmethod
    def even(intervals: int) -> "Mesh":
        return Mesh(np.linspace(0, 1, intervals + 1))

    def __len__(self) -> int:
        return len(self.edges) - 1

    @property
    def plain(self) -> "Mesh":
        return self.without_kinks or self

    def around(self, kinks: Array) -> "Mesh":
        """With a sliver of an interval round each of these phases, in place of any that it had.

        An edge on the kink would not do, as Radau's last point lies on the edge, and might see either side.
        """
        half = _SLIVER / len(self.plain)
        edges = np.unique(np.concatenate([self.plain.edges, (kinks - half) % 1, (kinks + half) % 1]))
        return Mesh(edges, self.laps, self.plain)

    @property
    def slivers(self) -> IntArray:
        return np.flatnonzero(self.widths < 2.001 * _SLIVER / len(self.plain))

    def isolates(self, kinks: Array) -> bool:
        """With room to spare, as a kink's phase is not known exactly."""
        room = 0.5 * _SLIVER / len(self.plain)
        return bool(np.isin(self._interval(np.append(kinks - room, kinks + room) % 1), self.slivers).all())

    def twice(self) -> "Mesh":
        plain = self.without_kinks and self.without_kinks.twice()
        return Mesh(np.append(self.edges, 1 + self.edges[1:]) / 2, 2 * self.laps, plain)

    def halved(self) -> "Mesh":
        """Return the mesh with each interval cut in two, and without the slivers round any kinks."""
        edges = self.plain.edges
        return Mesh(np.sort(np.append(edges, (edges[:-1] + edges[1:]) / 2)), self.laps)

    def _interval(self, phases: Array) -> IntArray:
        return np.clip(np.searchsorted(self.edges, phases) - 1, 0, len(self) - 1)

    @cached_property
    def widths(self) -> Array:
        return np.diff(self.edges)

    @cached_property
    def phases(self) -> Array:
        return self.edges[:-1, None] + self.widths[:, None] * NODES

    @cached_property
    def weights(self) -> Array:
        return (self.widths[:, None] * BUTCHER[-1])[..., None]

    def _powers(self, values: Array) -> Array:
        starts = np.roll(values[:, -1:], 1, axis=0)
        return _TO_POWERS @ np.concatenate([starts, values], axis=1)

    def interpolate(self, values: Array, phases: Array) -> Array:
        interval = self._interval(phases)
        local = (phases - self.edges[interval]) / self.widths[interval]
        return (polynomial.polyvander(local, STAGES)[..., None, :] @ self._powers(values)[interval])[
            ..., 0, :
        ]

    def roughness(self, values: Array) -> Array:
        """Each interval's highest coefficient, which bounds its error of interpolation."""
        return np.abs(self._powers(values)[:, -1]).max(axis=1)

    def adapted(self, values: Array, intervals: int) -> "Mesh":
        """A mesh on which all intervals are about equally rough (de Boor's equidistribution)."""
        density = self.roughness(values) ** (1 / STAGES) / self.widths
        if self.without_kinks:
            # A sliver's roughness is that of its kink, or of rounding.
            wide = self.widths > 20 * _SLIVER / len(self.plain)
            density = np.interp(self.edges[:-1], self.edges[:-1][wide], density[wide])
        density = (np.roll(density, 1) + 2 * density + np.roll(density, -1)) / 4
        share = np.append(0, np.cumsum((density + 0.2 * density @ self.widths + 1e-300) * self.widths))
        return Mesh(np.interp(np.linspace(0, 1, intervals + 1), share / share[-1], self.edges), self.laps)
