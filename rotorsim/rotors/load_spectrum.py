"""How strongly a load sets a mode vibrating, against the mode's frequency.

A mode that a load does not set vibrating follows the load statically, so a run can drop that mode's inertia.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rotorsim.support.arrays import Array

# A mode is taken to resonate with anything down to this share of its frequency. Gyroscopic moments and the
# bearings' real stiffness move the mode, and a ramp moves the load.
_NEAR = 1 / 1.5
_MOST_TERMS = 1_000_000  # rows of a table times frequencies tried
_FEWEST_FREQUENCIES, _MOST_FREQUENCIES = 40, 1000


@dataclass(frozen=True)
class LoadSpectrum:
    """The spectrum of a steady load, which sets nothing vibrating. Other loads extend this class."""

    @property
    def duration(self) -> float:
        """The time for which the load acts: its impulse over its largest force, or infinity if the load lasts."""
        return math.inf

    @property
    def rate(self) -> float:
        """The load's fastest rate of change over its size, or 0 if dropped modes keep their damping under the load.

        A dropped mode follows any other load at once, and so misses the lag that its damping would cause.
        """
        return 0.0

    def reach(self, frequencies: Array, time_constants: Array) -> Array:
        """Return the share of its static deflection that each mode reaches while the load acts.

        A time constant is a mode's damping over its stiffness.
        """
        return np.minimum(self.duration / np.maximum(1 / frequencies, time_constants), 1.0)

    def vibration(self, frequencies: Array, damping_ratios: Array) -> Array:
        """Return an upper estimate of each mode's vibration, over its static deflection under the load.

        The vibration is the part of the motion that the mode's inertia causes. `frequencies` must rise.
        """
        return np.zeros(len(frequencies))


@dataclass(frozen=True)
class Step(LoadSpectrum):
    """The spectrum of a load that jumps. Every mode then vibrates by its static deflection under the jump."""

    size: float = 1.0  # over the whole load

    def vibration(self, frequencies: Array, damping_ratios: Array) -> Array:
        return np.full(len(frequencies), self.size)


@dataclass(frozen=True)
class Band(LoadSpectrum):
    """The spectrum of a load that has no frequency above `highest`."""

    highest: float
    turns_evenly: bool = True

    @property
    def rate(self) -> float:
        return 0.0 if self.turns_evenly else self.highest

    def vibration(self, frequencies: Array, damping_ratios: Array) -> Array:
        squared_ratio = np.minimum(self.highest / frequencies, _NEAR) ** 2
        is_resonant = self.highest > _NEAR * frequencies
        return np.where(is_resonant, 0.5 / damping_ratios, squared_ratio / (1 - squared_ratio))


@dataclass(frozen=True, eq=False)
class PiecewiseLinear(LoadSpectrum):
    """The spectrum of a table of time, x force and y force. Two rows at one time make a jump.

    A table that acts once leaves an undamped mode vibrating by ω |F(ω)|, where F is the table's Fourier transform.
    That is the residual shock spectrum. A harmonic of a table with the period T has the amplitude 2 |F(ω)| / T,
    which a resonance multiplies by 1 / 2ζ.
    """

    rows: Array
    is_periodic: bool

    @cached_property
    def _varying(self) -> Array:
        """The forces, less their mean in time if the table is periodic."""
        times, forces = self.rows[:, 0], self.rows[:, 1:]
        return forces - np.trapezoid(forces, times, axis=0) / np.ptp(times) if self.is_periodic else forces

    @property
    def _size(self) -> float:
        return float(np.hypot(*self._varying.T).max())

    @property
    def duration(self) -> float:
        if not self._size:
            return math.inf
        # A periodic table pushes one way for half of its impulse, and back for the other half.
        impulse = np.trapezoid(np.hypot(*self._varying.T), self.rows[:, 0]) / (2 if self.is_periodic else 1)
        return float(impulse / self._size)

    @property
    def rate(self) -> float:
        changes, widths = np.hypot(*np.diff(self._varying, axis=0).T), np.diff(self.rows[:, 0])
        # A jump counts as a change within a thousandth of the load's duration.
        return float((changes / np.maximum(widths, 1e-3 * self.duration)).max(initial=0) / (self._size or 1))

    def reach(self, frequencies: Array, time_constants: Array) -> Array:
        if self.is_periodic:
            # A mode that is slower than the period is pushed back before its first swing ends.
            frequencies = frequencies * np.minimum(frequencies * np.ptp(self.rows[:, 0]) / (2 * math.pi), 1.0)
        return super().reach(frequencies, time_constants)

    def vibration(self, frequencies: Array, damping_ratios: Array) -> Array:
        forces, size = self._varying, self._size
        if not size:
            return np.zeros(len(frequencies))
        period = self.rows[-1, 0] - self.rows[0, 0]
        count = min(max(_MOST_TERMS // len(forces), _FEWEST_FREQUENCIES), _MOST_FREQUENCIES)
        tried = np.geomspace(_NEAR * frequencies[0], frequencies[-1], count)
        if self.is_periodic:
            fundamental = 2 * math.pi / period
            tried = fundamental * np.unique(np.ceil(tried / fundamental))
        shock = _shock_spectrum(self.rows[:, 0], forces / size, tried)
        first = np.searchsorted(tried, _NEAR * frequencies * (1 - 1e-9))
        vibration = _largest_from(shock)[first]
        if self.is_periodic:
            return np.maximum(vibration, _largest_from(shock / (tried * period))[first] / damping_ratios)
        return vibration


def half_sine(duration: float) -> PiecewiseLinear:
    """Return the spectrum of one impact."""
    parts = np.linspace(0, 1, 17)
    return PiecewiseLinear(np.column_stack([duration * parts, np.sin(math.pi * parts), 0 * parts]), False)


def _shock_spectrum(times: Array, forces: Array, frequencies: Array) -> Array:
    """Return ω |F(ω)|, which is the size of the Fourier transform of the force's rate of change."""
    times, forces = np.pad(times, 1, mode="edge"), np.pad(forces, ((1, 1), (0, 0)))
    middles, widths, changes = (times[1:] + times[:-1]) / 2, np.diff(times), np.diff(forces, axis=0)
    sizes = []
    for block in np.array_split(frequencies[:, None], 1 + len(frequencies) * len(widths) // _MOST_TERMS):
        weights = np.sinc(block * widths / (2 * math.pi)) * np.exp(-1j * block * middles)
        sizes.append(np.linalg.norm(weights @ changes, axis=1))
    return np.concatenate(sizes)


def _largest_from(values: Array) -> Array:
    """Return the largest of the values from each index on, and then a zero."""
    return np.append(np.maximum.accumulate(values[::-1])[::-1], 0.0)
