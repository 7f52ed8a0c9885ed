"""How many of a shaft's modes a run needs, from what its loads and impacts set vibrating.

The shaft is put on springs that stand for its bearings. Each mode of that system has a share of a load's static
deflection and bearing force, and the load's spectrum says how much of that share vibrates. The modes that matter
are those without which the error would pass a tolerance. The reduced shaft must then have their frequencies right.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import scipy.linalg

from rotorsim.rotors.base import BearingSpring, ModeWarning, ReductionOptions
from rotorsim.rotors.load_spectrum import LoadSpectrum, Step, half_sine
from rotorsim.rotors.reduction import CraigBampton, Plane
from rotorsim.support.arrays import Array

MOST_MODES = 12  # that "auto" keeps for the loads' sake. Each further one slows a run more than the last
_MODES_EXAMINED = 30
_TOLERANCE = 0.01  # of the largest deflection, and of the largest bearing force
_WARNING_TOLERANCE = 0.03  # the estimate is an upper one, so it warns only when it is well past the tolerance
_FREQUENCY_TOLERANCE = 0.005  # the error allowed in the frequency of a mode that dominates
_ROUGHEST_FREQUENCY = 0.1  # the error allowed in the frequency of a mode that hardly shows
_LEAST_DAMPING_RATIO = 0.01  # the bearings add damping, which is not known here
_TRACE_SHARE = 0.1  # of a mode's inertia. A mode with more in trace masses is not physical


class Excitation(NamedTuple):
    """A force on the coordinates of one plane, and its spectrum."""

    name: str
    pattern: Array
    spectrum: LoadSpectrum
    # False for the start of a run, which is over before forces are measured, and for a crack, whose forces on the
    # bearings are small beside the load that opens it.
    counts_in_forces: bool = True


class Need(NamedTuple):
    """What one excitation needs of the reduced shaft."""

    name: str
    frequency: float  # of the highest mode that it sets vibrating
    modes: int


def usual_count(frequencies: Array, options: ReductionOptions) -> int:
    """Return how many modes the speed alone asks for. `frequencies` are those with the bearings held."""
    below = int((frequencies <= options.cutoff).sum())
    return max(below, min(max(below + 1, options.least_modes), int((frequencies <= options.ceiling).sum())))


class SupportedShaft:
    """A shaft's undamped modes in one plane, on springs that stand for its bearings."""

    def __init__(
        self, plane: Plane, shapes: CraigBampton, bearings: Sequence[tuple[int, BearingSpring]]
    ) -> None:
        """`bearings` gives each spring with the coordinate that it acts on."""
        basis, self._kept = shapes.basis(_MODES_EXAMINED), len(shapes.kept)
        elastic, first = basis.T @ plane.elastic @ basis, float(shapes.frequencies[0])
        # A weak spring on every kept coordinate keeps the stiffness positive, whatever the bearings are.
        springs, static_stiffness = np.zeros(len(basis)), 0.0
        springs[shapes.kept] = 1e-9 * np.diag(elastic).max()
        for coordinate, spring in bearings:
            springs[coordinate] += math.hypot(spring.stiffness, first * spring.damping)
            static_stiffness += spring.stiffness
        # A film resists a vibration far more than a steady force, so the steady deflection is the larger.
        self._further_compliance = max(1 / (static_stiffness or math.inf) - 1 / springs.sum(), 0.0)
        self._mass, self._stiffness = basis.T @ plane.mass @ basis, elastic + (basis.T * springs) @ basis
        compliance, vectors = scipy.linalg.eigh(self._mass, self._stiffness)
        self._frequencies = np.maximum(compliance[::-1], 1e-30 * compliance[-1]) ** -0.5
        self._modes = modes = basis @ vectors[:, ::-1]  # each has unit stiffness
        self._deflections = np.abs(modes[::2]).max(axis=0)
        self._forces = np.abs(springs[:, None] * modes).max(axis=0)
        self._time_constants = np.maximum(_modal(modes, plane.damping + plane.internal), 0.0)
        damping_ratios = self._frequencies / 2 * self._time_constants
        self._damping_ratios = np.clip(damping_ratios, _LEAST_DAMPING_RATIO, 1 - 1e-9)
        overshoot = np.exp(-math.pi * self._damping_ratios / np.sqrt(1 - self._damping_ratios**2))
        self._is_physical = self._frequencies**2 * _modal(modes, plane.trace_mass) < _TRACE_SHARE
        self._weights = overshoot * self._is_physical

    def impact(self, name: str, coordinate: int, contact_stiffness: float) -> Excitation:
        """Describe an impact on a spring as half a sine.

        The modes that are slower than the impact act as a mass, and the faster ones as a spring in series.
        """
        flexibilities = self._modes[coordinate] ** 2
        stiffness = 1 / (1 / contact_stiffness + flexibilities.sum() - flexibilities.cumsum())
        frequencies = np.sqrt(stiffness * (flexibilities * self._frequencies**2).cumsum())
        is_consistent = frequencies <= np.append(self._frequencies[1:], math.inf)
        frequency = max(frequencies[is_consistent.argmax()], self._frequencies[0])
        return Excitation(name, np.eye(1, len(self._modes), coordinate)[0], half_sine(math.pi / frequency))

    def need(self, excitation: Excitation, tolerance: float) -> Need:
        """Find the modes that the excitation sets vibrating, and how many the reduction must keep for those."""
        spectrum, total_force = excitation.spectrum, abs(excitation.pattern[::2].sum())
        static = np.abs(excitation.pattern @ self._modes)
        vibrating = static * self._weights * spectrum.vibration(self._frequencies, self._damping_ratios)
        reached = static * spectrum.reach(self._frequencies, self._time_constants)
        deflection = reached @ self._deflections
        if math.isinf(spectrum.duration):
            deflection += total_force * self._further_compliance
        in_deflection = self._deflections / (deflection or math.inf)
        shares = [vibrating * in_deflection]
        if excitation.counts_in_forces:
            shares.append(vibrating * self._forces / (np.linalg.norm(reached * self._forces) or math.inf))
        errors = list(map(_errors, shares))
        # The dropped modes all miss their lag at the same moment, so those errors add up in full.
        lags = np.minimum(self._time_constants * spectrum.rate, 1.0)
        shares.append(static * self._is_physical * lags * in_deflection)
        errors.append(shares[-1][::-1].cumsum()[::-1])
        if not (count := max(int((own > tolerance).sum()) for own in errors)):
            return Need(excitation.name, 0.0, 0)
        modes = self._modes_to_match(np.max(shares, axis=0)[:count])
        return Need(excitation.name, float(self._frequencies[count - 1]), modes)

    def _modes_to_match(self, shares: Array) -> int:
        """Return how many modes the reduction needs to give the lowest frequencies of the shaft on springs.

        `shares` has each of those modes' vibration over the whole response. A small one may be less accurate.
        """
        allowed = _FREQUENCY_TOLERANCE / np.clip(shares, _FREQUENCY_TOLERANCE / _ROUGHEST_FREQUENCY, 1.0)
        wanted = (self._frequencies[: len(shares)] * (1 + allowed))[self._is_physical[: len(shares)]]
        for size in range(max(self._kept, len(wanted)), len(self._mass)):
            compliance = scipy.linalg.eigvalsh(self._mass[:size, :size], self._stiffness[:size, :size])
            if (compliance[::-1][: len(wanted)] >= wanted**-2).all():
                return size - self._kept
        return len(self._mass) - self._kept


def _modal(modes: Array, matrix: Array) -> Array:
    return ((matrix @ modes) * modes).sum(axis=0)


def _errors(vibrations: Array) -> Array:
    """Return the error from dropping each mode and all above it. Unrelated vibrations add up as their squares do."""
    return np.sqrt((vibrations[::-1] ** 2).cumsum()[::-1])


class ModeSelection:
    """The number of modes for a run, and warnings if that number is too small."""

    def __init__(
        self,
        shaft: SupportedShaft,
        loads: Sequence[Excitation],
        contacts: Mapping[str, tuple[int, float]],
        disturbances: Sequence[Array],
    ) -> None:
        """`contacts` gives each impact's coordinate and stiffness. `disturbances` are forces at the start."""
        self._shaft = shaft
        self._lasting = [*loads, *(shaft.impact(name, *contact) for name, contact in contacts.items())]
        self._at_start = [Excitation("", pattern, Step(), counts_in_forces=False) for pattern in disturbances]

    def count(self) -> int:
        """Return how many modes cover every load, impact and disturbance, up to `MOST_MODES`."""
        needs = (self._shaft.need(own, _TOLERANCE).modes for own in (*self._lasting, *self._at_start))
        return min(max(needs, default=0), MOST_MODES)

    def warnings(self, count: int, mesh_limit: float) -> Iterator[ModeWarning]:
        """Yield a warning for each load or impact that needs more modes or a finer mesh."""
        for name, frequency, modes in (self._shaft.need(own, _WARNING_TOLERANCE) for own in self._lasting):
            start = f"{name} may set the shaft vibrating at up to {frequency / (2 * math.pi):.0f} Hz"
            if modes > count:
                text = (
                    f"{start}, which takes more modes than the {count} kept. Peak forces and deflections may "
                    f"be wrong. Try rotor.modes = {modes}, or check the result with `rotorsim verify`."
                )
                yield ModeWarning(name, modes, text)
            elif frequency > mesh_limit:
                text = (
                    f"{start}, and the shaft's elements are too long for that. Give its sections more `elements`, "
                    "or check the result with `rotorsim verify`."
                )
                yield ModeWarning(name, modes, text)
