"""A ring of thrust pads, solved on triangles in Cartesian coordinates. It shares no code with rotorsim."""

from dataclasses import dataclass

import numpy as np
from independent.triangle_film import TriangleFilm, cosine_spaced
from scipy.optimize import brentq


@dataclass
class ThrustPads:
    """SI. A rectangle is as long as the arc at the mean radius, and slides at that radius's speed."""

    inner: float  # radius
    outer: float
    pads: int
    arc: float
    speed: float
    viscosity: float
    sector: bool
    ambient: float = np.inf  # finite for a gas

    def mesh(self, cells, step=None):
        """The film, each centroid's share of the way from inlet to outlet, and the runner's velocity there."""
        shares = cosine_spaced(0, 1, 2 * cells)
        if step:
            shares = np.append(cosine_spaced(0, step, cells), cosine_spaced(step, 1, cells)[1:])
        angle, radius = np.meshgrid(
            self.arc * shares, cosine_spaced(self.inner, self.outer, cells), indexing="ij"
        )
        if self.sector:
            film = TriangleFilm(radius * np.cos(angle), radius * np.sin(angle), self.viscosity, self.ambient)
            share = np.arctan2(film.y, film.x) % (2 * np.pi) / self.arc
            return film, share, (-self.speed * film.y, self.speed * film.x)
        middle = (self.inner + self.outer) / 2
        film = TriangleFilm(middle * angle, radius, self.viscosity, self.ambient)
        return film, film.x / (middle * self.arc), (self.speed * middle, 0.0)

    def fixed(self, least, rise, cells, step=None):
        """A taper that is linear in angle, or a step, at a least film."""
        film, share, velocity = self.mesh(cells, step)
        gap = least + rise * (share < step if step else 1 - share)
        pressure = film.steady(gap, velocity)
        slow = 1e-6 * self.speed
        impedance = -self.pads * film.area @ film.response(pressure, gap, velocity, 1.0, slow)
        return {
            "load": self.pads * film.force(pressure),
            "power_loss": self.pads * film.dissipation(pressure, gap, velocity),
            "stiffness": impedance.real,
            "damping": impedance.imag / slow,
            "peak_pressure": pressure.max(),
        }

    def pivoted(self, pivot, load, cells):
        """A plane, tilted until the pressure has no moment about its pivot's line."""
        film, _, velocity = self.mesh(cells)
        at = pivot * self.arc
        if self.sector:
            lever = film.x * np.sin(at) - film.y * np.cos(at)
            rim = self.outer * np.sin(at - np.linspace(0, self.arc, 2001))
        else:
            middle = (self.inner + self.outer) / 2
            lever = middle * at - film.x
            rim = middle * (at - np.array([0, self.arc]))

        def moment(slope):
            return (film.area * lever) @ (film.mean @ film.steady(1 + slope * lever, velocity))

        slope = brentq(moment, -0.01 / rim.min(), -0.99 / rim.min(), rtol=1e-7)
        # The pressure goes as the inverse square of the film's scale.
        at_pivot = np.sqrt(self.pads * film.force(film.steady(1 + slope * lever, velocity)) / load)
        gap = at_pivot * (1 + slope * lever)
        pressure = film.steady(gap, velocity)

        # Forces and moments for slow lifting and tilting. A massless pad takes no moment.
        slow, motions = 1e-5 * self.speed, np.array([np.ones_like(lever), lever])
        responses = np.array([film.response(pressure, gap, velocity, motion, slow) for motion in motions])
        full = -self.pads * (motions * film.area) @ responses.T
        free = full[0, 0] - full[0, 1] * full[1, 0] / full[1, 1]
        inflow, outflow = (self.pads * film.flow_past(line, pressure, gap, velocity) for line in (0, -2))
        return {
            "min_film_thickness": at_pivot * (1 + slope * rim.min()),
            "pivot_film_thickness": at_pivot,
            "rise": at_pivot * slope * np.ptp(rim),
            "power_loss": self.pads * film.dissipation(pressure, gap, velocity),
            "stiffness": free.real,
            "damping": full[0, 0].imag / slow,
            "free_tilt_damping": free.imag / slow,
            "flow": inflow,
            "side_flow": inflow - outflow,
        }
