"""One axis of a cubic B-spline whose knots crowd where the function needs them."""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import BSpline
from scipy.ndimage import gaussian_filter1d

from rotorsim.support.arrays import Array

# The density of knots is worked out at this many points, an odd number so that the middle is one.
_POINTS = 401
# A rough place lies between the points that showed it, so its knots are spread over this part of an interval.
_BLUR = 0.7
# The share of the knots that stays evenly spread, for whatever a coarse look missed.
_EVEN_SHARE = 0.2


@dataclass(frozen=True)
class SplineAxis:
    breaks: Array  # rising from 0 to 1
    periodic: bool = False

    @staticmethod
    def even(intervals: int, periodic: bool = False) -> "SplineAxis":
        return SplineAxis(np.linspace(0, 1, intervals + 1), periodic)

    @property
    def knots(self) -> Array:
        if self.periodic:
            return np.concatenate([self.breaks[-4:-1] - 1, self.breaks, self.breaks[1:4] + 1])
        return np.pad(self.breaks, 3, mode="edge")

    @property
    def sites(self) -> Array:
        """Where values are given: the breaks, and two more points if the ends are free."""
        if self.periodic:
            return self.breaks[:-1]
        return np.insert(self.breaks, [1, -1], [self.breaks[:2].mean(), self.breaks[-2:].mean()])

    def _basis(self, points: Array) -> Array:
        return BSpline.design_matrix(points, self.knots, 3).toarray()

    def coefficients(self, values: Array, dimension: int) -> Array:
        """Of the spline through `values` at the sites, along one of their dimensions."""
        count = len(self.sites)
        repeated = np.eye(count)[np.arange(len(self.breaks) + 2) % count]
        return _along(repeated @ np.linalg.inv(self._basis(self.sites) @ repeated), values, dimension)

    def resampled(self, values: Array, dimension: int, points: Array) -> Array:
        """The spline through `values`, at other points."""
        return _along(self._basis(points) @ self.coefficients(np.eye(len(self.sites)), 0), values, dimension)

    def fourth_differences(self, values: Array, dimension: int) -> Array:
        """Of the spline's coefficients, at the sites of an even axis. They measure how far the spline is off."""
        spline = self.coefficients(values, dimension)
        spline = _along(self._third_derivative_jumps(), spline, dimension)
        return spline / (len(self.breaks) - 1) ** 3

    def _third_derivative_jumps(self) -> Array:
        middles = (self.breaks[:-1] + self.breaks[1:]) / 2
        third = BSpline(self.knots, np.eye(len(self.breaks) + 2), 3)(middles, 3)
        if self.periodic:
            return third - np.roll(third, 1, axis=0)
        return np.pad(np.diff(third, axis=0), ((2, 2), (0, 0)), mode="edge")

    def crowded(self, density: Array, intervals: int, symmetric: bool) -> "SplineAxis":
        """With breaks as dense as `density`, which is given at the sites. The middle is always one."""
        points = np.linspace(0, 1, _POINTS)
        fine = np.interp(points, self.sites, density, period=1 if self.periodic else None)
        blur = _BLUR * _POINTS / len(self.breaks)
        fine = gaussian_filter1d(fine, blur, mode="wrap" if self.periodic else "nearest")
        if symmetric:
            fine = np.maximum(fine, fine[::-1])
        total = cumulative_trapezoid(_EVEN_SHARE + (1 - _EVEN_SHARE) * fine / fine.mean(), initial=0)
        middle = total[_POINTS // 2]
        before = min(max(round(intervals * middle / total[-1]), 1), intervals - 1)
        wanted = np.interp(np.arange(intervals + 1), [0, before, intervals], [0, middle, total[-1]])
        return SplineAxis(np.interp(wanted, total, points), self.periodic)


def _along(matrix: Array, values: Array, dimension: int) -> Array:
    return np.moveaxis(np.tensordot(matrix, values, (1, dimension)), 0, dimension)
