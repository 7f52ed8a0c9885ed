"""Reynolds' equation on linear triangles in the plane: plain, slow, and sharing no code with rotorsim.

    ∂(ρ h)/∂t + ∇·ρ (U h / 2 − h³ ∇p / (12 μ)) = 0

All is SI, and pressures are above ambient. A liquid's density ρ is 1. A gas's is 1 + p / ambient.
The error falls as the square of the triangles' size, so `extrapolated` removes most of it.
"""

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import spsolve


def extrapolated(solve, cells):
    """Richardson's limit from `solve(cells)` and `solve(2 * cells)`, each a dictionary of numbers."""
    coarse, fine = solve(cells), solve(2 * cells)
    return {key: (4 * fine[key] - coarse[key]) / 3 for key in fine}


def cosine_spaced(start, end, cells):
    return start + (end - start) * (1 - np.cos(np.linspace(0, np.pi, cells + 1))) / 2


class TriangleFilm:
    """`x` and `y` are a mesh of quadrilaterals, each cut in two. Gaps and velocities are at the centroids.

    The pressure is ambient all round. If `periodic`, the last line of nodes repeats the first instead.
    """

    def __init__(self, x, y, viscosity, ambient=np.inf, periodic=False):
        self.viscosity, self.ambient = viscosity, ambient
        index = np.arange(x.size).reshape(x.shape)
        a, b, c, d = (
            part.ravel() for part in (index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:])
        )
        corners = np.concatenate([np.column_stack([a, b, c]), np.column_stack([a, c, d])])
        xs, ys = x.ravel()[corners], y.ravel()[corners]
        self.x, self.y = xs.mean(axis=1), ys.mean(axis=1)
        rise, run = (np.roll(part, -1, axis=1) - np.roll(part, -2, axis=1) for part in (ys, xs))
        doubled = (xs * rise).sum(axis=1, keepdims=True)
        self.area = np.abs(doubled[:, 0]) / 2

        unknown = np.full(x.shape, -1)
        inside = unknown[:-1, 1:-1] if periodic else unknown[1:-1, 1:-1]
        inside[:] = np.arange(inside.size).reshape(inside.shape)
        unknown[-1] = unknown[0]
        columns = unknown.ravel()[corners]
        rows, free = np.indices(corners.shape)[0], columns >= 0

        def from_nodes(weights):
            return scipy.sparse.csr_array(
                (weights[free], (rows[free], columns[free])), shape=(len(corners), inside.size)
            )

        self._corners, self._gradients = corners, (rise / doubled, -run / doubled)
        self.mean = from_nodes(np.full(corners.shape, 1 / 3))
        self.slopes = [from_nodes(gradient) for gradient in self._gradients]
        self._index = index

    def density(self, pressure):
        return 1 + self.mean @ pressure / self.ambient

    def flux(self, pressure, gap, velocity):
        return [
            speed * gap / 2 - gap**3 / (12 * self.viscosity) * (slope @ pressure)
            for speed, slope in zip(velocity, self.slopes, strict=True)
        ]

    def _into_nodes(self, fluxes):
        return sum(slope.T @ (self.area * flux) for flux, slope in zip(fluxes, self.slopes, strict=True))

    def _by_pressure(self, pressure, gap, velocity):
        conductance = scipy.sparse.diags_array(
            self.area * self.density(pressure) * gap**3 / 12 / self.viscosity
        )
        return sum(
            slope.T
            @ (scipy.sparse.diags_array(self.area * flux / self.ambient) @ self.mean - conductance @ slope)
            for flux, slope in zip(self.flux(pressure, gap, velocity), self.slopes, strict=True)
        )

    def steady(self, gap, velocity):
        """The nodes' pressures, by Newton's method."""
        pressure = np.zeros(self.mean.shape[1])
        for _ in range(40):
            gained = self._into_nodes(
                [self.density(pressure) * f for f in self.flux(pressure, gap, velocity)]
            )
            step = spsolve(self._by_pressure(pressure, gap, velocity).tocsc(), -gained)
            pressure = pressure + step
            if self.ambient == np.inf or np.abs(step).max() < 1e-6 * np.abs(pressure).max():
                return pressure
        raise RuntimeError("Newton's method did not converge")

    def response(self, pressure, gap, velocity, opening, frequency):
        """The pressure's complex amplitude, at the centroids, when the gap opens by opening × exp(i frequency t)."""
        density = self.density(pressure)
        fluxes = [
            density * opening * (speed / 2 - gap**2 / (4 * self.viscosity) * (slope @ pressure))
            for speed, slope in zip(velocity, self.slopes, strict=True)
        ]
        driven = self._into_nodes(fluxes) - 1j * frequency * (self.mean.T @ (self.area * density * opening))
        stored = scipy.sparse.diags_array(self.mean.T @ (self.area * gap / self.ambient))
        system = 1j * frequency * stored - self._by_pressure(pressure, gap, velocity)
        return self.mean @ spsolve(system.tocsc(), driven)

    def force(self, pressure):
        return self.area @ (self.mean @ pressure)

    def flow_past(self, line, pressure, gap, velocity):
        """A liquid's flow through the strip of triangles that follows that line of nodes."""
        beyond = self._corners > self._index[line, -1]
        each = zip(self.flux(pressure, gap, velocity), self._gradients, strict=True)
        return sum(self.area @ (flux * (gradient * beyond).sum(axis=1)) for flux, gradient in each)

    def dissipation(self, pressure, gap, velocity):
        """The power that viscosity turns to heat, in the shear flow and in the pressure's flow."""
        sheared = self.viscosity * (velocity[0] ** 2 + velocity[1] ** 2) / gap
        pressed = gap**3 / (12 * self.viscosity) * sum((slope @ pressure) ** 2 for slope in self.slopes)
        return self.area @ (sheared + pressed)
