"""The isothermal compressible Reynolds equation, by bilinear finite elements.

    2Λ ∂(P H)/∂τ = ∇·(P K ∇P − Λ P u)

P is over ambient, H over a reference film and lengths over a radius R; τ is the shaft's angle and
Λ = 6 μ ω R² / (p_a c²). A smooth film has K = H³ and u = (H, 0). Narrow grooves average into a tensor K and a
slanting u (Vohr & Chow 1965).
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
import scipy.sparse.linalg

from rotorsim.support.arrays import Array
from rotorsim.support.errors import SolverError

_GAUSS = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2
_LINE = np.column_stack([1 - _GAUSS, _GAUSS])
_SHAPES = np.kron(_LINE, _LINE)  # (points, corners)
_SLOPES = np.kron([[-1.0, 1.0]] * 2, _LINE), np.kron(_LINE, [[-1.0, 1.0]] * 2)


class Grooves(NamedTuple):
    depth: float = 0.0
    fraction: float = 0.0  # of the pitch
    angle: float = 0.0  # from the direction of motion, towards rising second coordinate
    start: float = 0.0  # they lie beyond this second coordinate
    turning: bool = False  # with the shaft; or else they are in the member at rest


@dataclass(frozen=True, eq=False)
class GasLayer:
    """Nodes lie at `angles` × `rows`. Arrays over the film are at its quadrature points: (elements, 4)."""

    angles: Array
    rows: Array  # axial distance from a plane of symmetry or, if `polar` or `two_edges`, radius
    periodic: bool
    polar: bool = False
    two_edges: bool = False
    grooves: Grooves = Grooves()  # noqa: RUF009

    @cached_property
    def _grid(self) -> Any:
        i, j = (index.ravel() for index in np.indices((len(self.angles) - 1, len(self.rows) - 1)))
        nodes = np.full((len(self.angles), len(self.rows)), -1)
        inside = nodes[np.s_[:-1] if self.periodic else np.s_[1:-1], int(self.two_edges) : -1]
        inside[:] = np.arange(inside.size).reshape(inside.shape)
        nodes[-1] = nodes[0]
        corners = np.column_stack([nodes[i + a, j + b] for a in (0, 1) for b in (0, 1)])
        length, breadth = np.diff(self.angles)[i, None], np.diff(self.rows)[j, None]
        angle, row = (
            self.angles[i, None] + length * np.repeat(_GAUSS, 2),
            self.rows[j, None] + breadth * np.tile(_GAUSS, 2),
        )
        radius = row if self.polar else np.ones_like(row)
        return nodes, corners, angle, row, radius, length * radius, breadth

    @property
    def size(self) -> int:
        return int(self._grid[0].max()) + 1

    @property
    def angle(self) -> Array:
        return self._grid[2]

    @property
    def row(self) -> Array:
        return self._grid[3]

    @cached_property
    def area(self) -> Array:
        return self._grid[5] * self._grid[6] / 4

    def at_nodes(self, pressure: Array) -> Array:
        return np.append(pressure, 1.0)[self._grid[0]]

    def gather(self, weighted: Array) -> Array:
        """Sums values at each element's corners into the free nodes."""
        return np.bincount(self._grid[1].ravel() + 1, weighted.ravel(), self.size + 1)[1:].astype(float)

    def moments(self, values: Array) -> Array:
        """∫ values × each node's shape function."""
        return self.gather((values * self.area) @ _SHAPES)

    def _mean(self, gap: Array, power: int) -> Array:
        depth, fraction, _, start, _ = self.grooves
        if not depth:
            return gap**power
        return gap**power + fraction * (self.row > start) * ((gap + depth) ** power - gap**power)

    def volume(self, gap: Array) -> Array:
        return self.moments(self._mean(gap, 1))

    def _transport(self, gap: Array, number: float) -> tuple[Array, ...]:
        """K's three entries, and Λ u."""
        along, across, mean = self._mean(gap, 3), 1 / self._mean(gap, -3), self._mean(gap, 1)
        squeezed, cos, sin = (
            self._mean(gap, -2) * across,
            np.cos(self.grooves.angle),
            np.sin(self.grooves.angle),
        )
        forward, sideways = mean * cos**2 + squeezed * sin**2, (mean - squeezed) * cos * sin
        if self.grooves.turning:
            forward, sideways = 2 * mean - forward, -sideways
        first, speed = along * cos**2 + across * sin**2, number * self._grid[4]
        if not self.periodic:
            # A pad's outlet has a layer of width 1/Λ. Exponential fitting keeps it from ringing.
            peclet = np.maximum(np.abs(speed * forward * self._grid[5] / (2 * first)), 1e-6)
            first = first * peclet / np.tanh(peclet)
        return (
            first,
            (along - across) * cos * sin,
            along * sin**2 + across * cos**2,
            speed * forward,
            speed * sideways,
        )

    def _flux(self, pressure: Array, transport: tuple[Array, ...]) -> tuple[Array, Array, Array]:
        """The pressure, and the volume flux in both directions."""
        corners = np.append(pressure, 1.0)[self._grid[1]]
        first, second = corners @ _SLOPES[0].T / self._grid[5], corners @ _SLOPES[1].T / self._grid[6]
        a, b, c, forward, sideways = transport
        return corners @ _SHAPES.T, forward - a * first - b * second, sideways - b * first - c * second

    def inflow(self, pressure: Array, gap: Array, number: float) -> Array:
        """The net mass flow into each node."""
        density, first, second = self._flux(pressure, self._transport(gap, number))
        mass = density * self.area
        return self.gather(
            (mass * first / self._grid[5]) @ _SLOPES[0] + (mass * second / self._grid[6]) @ _SLOPES[1]
        )

    def outflow(self, pressure: Array, gap: Array, number: float) -> Array:
        """The mass flow across each ring of elements, towards rising second coordinate."""
        density, _, second = self._flux(pressure, self._transport(gap, number))
        return (
            (density * second * self.area / self._grid[6])
            .sum(axis=1)
            .reshape(-1, len(self.rows) - 1)
            .sum(axis=0)
        )

    def inflow_slopes(self, pressure: Array, gap: Array, number: float) -> Any:
        """∂ inflow / ∂ pressure, sparse."""
        transport = self._transport(gap, number)
        density, *fluxes = self._flux(pressure, transport)
        along, across = _SLOPES[0] / self._grid[5][..., None], _SLOPES[1] / self._grid[6][..., None]
        a, b, c = (density[..., None] * entry[..., None] for entry in transport[:3])
        changes = (
            fluxes[0][..., None] * _SHAPES - a * along - b * across,
            fluxes[1][..., None] * _SHAPES - b * along - c * across,
        )
        blocks: Any = sum(
            (test * self.area[..., None]).transpose(0, 2, 1) @ change
            for test, change in zip((along, across), changes, strict=True)
        )
        row, column = np.broadcast_arrays(self._grid[1][:, :, None], self._grid[1][:, None, :])
        free = (row >= 0) & (column >= 0)
        return scipy.sparse.csc_array((blocks[free], (row[free], column[free])), shape=(self.size, self.size))

    def steady(
        self, gap: Array, number: float, guess: Array | None = None, opening: Array | float = 0.0
    ) -> Array:
        """The pressures at rest. `opening` is 2Λ ∂volume/∂τ, for a film that thickens at unchanging pressure."""
        pressure = np.ones(self.size) if guess is None else guess
        for _ in range(60):
            slopes = self.inflow_slopes(pressure, gap, number)
            if np.any(opening):
                slopes = (slopes - scipy.sparse.diags_array(opening)).tocsc()
            step = scipy.sparse.linalg.spsolve(
                slopes, opening * pressure - self.inflow(pressure, gap, number)
            )
            # No pressure may fall by more than half in one step.
            pressure = pressure + step / max(1.0, (-2 * step / pressure).max())
            if np.abs(step).max() < 1e-6 * np.abs(pressure - 1).max() + 1e-13:
                return pressure
        if guess is not None:
            return self.steady(gap, number, None, opening)
        raise SolverError("The gas film's pressure did not converge; the film may be too thin for its grid.")

    def shear(self, pressure: Array, gap: Array) -> tuple[float, float]:
        """∫ r²/H and ∫ r H ∂P/∂x. Grooves count only by their mean: their own pressure drag is left out."""
        slope = np.append(pressure, 1.0)[self._grid[1]] @ _SLOPES[0].T / self._grid[5]
        radius = self._grid[4]
        return float((self.area * radius**2 * self._mean(gap, -1)).sum()), float(
            (self.area * radius * self._mean(gap, 1) * slope).sum()
        )
