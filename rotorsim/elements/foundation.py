"""A foundation that moves by u(t).

The coordinates are relative to it, so the machine feels only the force of inertia, −M ü.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rotorsim.elements.loads import Harmonic, Passing, Tabulated
from rotorsim.support.arrays import Array, ComplexArray


def harmonic_axes(x: float, y: float) -> Array:
    """Return `Load.force_axes` of a harmonic motion with these amplitudes."""
    return np.array([[x, y], [0.0, 0.0]]) / (math.hypot(x, y) or 1.0)


@dataclass(frozen=True, kw_only=True)
class HarmonicBase(Harmonic):
    """u = amplitude × cos(frequency × time + phase). Only the first row of its port takes any force."""

    amplitude: tuple[float, float]

    @property
    def force_axes(self) -> Array:
        return harmonic_axes(*self.amplitude)

    def turning_rate(self, speed: Any) -> Any:
        return 0.0

    @property
    def base_phasor(self) -> ComplexArray:
        return np.array(self.amplitude) * np.exp(1j * self.phase)

    def foundation(self, time: Array) -> ComplexArray:
        return complex(*self.amplitude) * np.cos(self.frequency * time + self.phase)


@dataclass(frozen=True, kw_only=True)
class PeriodicBase(Tabulated):
    """Its table holds ü."""

    path: Any  # SciPy's piecewise cubic of u, at the table's times before it was `advanced`
    overshoot: float = 1.0  # its travel, over that of the rows of u that it was fitted to

    @property
    def force_axes(self) -> Array:
        return -np.eye(2)

    def foundation(self, time: Array) -> ComplexArray:
        return self.path(time + self.path.x[0] - self.table[0, 0]) @ [1, 1j]


@dataclass(frozen=True, kw_only=True)
class PassingBase(Passing):
    """Its table holds ü. The foundation rests before that, and keeps its velocity afterwards."""

    path: Any  # SciPy's piecewise cubic of u
    drift: complex = 0j  # that velocity
    overshoot: float = 1.0  # as for `PeriodicBase`

    @property
    def force_axes(self) -> Array:
        return -np.eye(2)

    def foundation(self, time: Array) -> ComplexArray:
        begin, end = self.table[[0, -1], 0]
        return self.path(np.clip(time, begin, end)) @ [1, 1j] + self.drift * np.maximum(time - end, 0.0)
