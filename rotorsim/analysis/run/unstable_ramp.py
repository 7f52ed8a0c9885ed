"""Warnings for a ramp that passes through unstable speeds, where only a disturbance can start the whirl."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy.linalg
from scipy.optimize import brentq

from rotorsim.analysis.stability.threshold import Scan
from rotorsim.dynamics.family import SpeedFamily
from rotorsim.dynamics.linear import LinearMachine
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.ode import Ode
from rotorsim.elements.speed_program import SpeedProgram
from rotorsim.model.display import Display
from rotorsim.model.spec import Spec
from rotorsim.support.arrays import Array, ComplexArray
from rotorsim.support.errors import InputError, SolverError
from rotorsim.support.threads import one_blas_thread

_INTERVALS = 24  # between the speeds that are tried
# A film with many states is slow to linearise, so a short run on one is given fewer.
_LEAST_INTERVALS, _REVOLUTIONS_PER_INTERVAL = 6, 4
_EDGE_TOLERANCE = 2e-4  # of the speed at which an unstable range begins or ends
# Below this share of the top speed a film may fail to lift its journal, which is not worth a warning.
_NEAR_REST = 0.02
# In one revolution, noise must disturb the growing mode by this many times the integrator's tolerance.
# At this margin LSODA moves the onset of the bundled run-ups by under 2 %, and the engine by under 0.1 %.
_LEAST_MARGIN = 10.0
_STEPPED_FILM_ERROR = 1e-6  # stands for the tolerance, for a film that is stepped with its journal
_OUT_OF_REACH = 1e8  # noise that falls short by more than this reaches the mode only by rounding
_FAILURES = (InputError, SolverError, np.linalg.LinAlgError)


class UnstableRange(NamedTuple):
    """Speeds in which the equilibrium is unstable. As in a `Scan`, they are positive in the sense of the top speed."""

    low: float
    high: float
    tried: list[float]  # the speeds inside it that the scan has solved


def ramp_notes(spec: Spec, ode: Ode, end: float, display: Display) -> Iterator[str]:
    """Warn if nothing physical starts the whirl in a ramp that has run until the time `end`, in seconds."""
    machine = ode.machine
    low, high = sorted(machine.sense * speed for speed in _speeds_reached(machine.program, end))
    if low == high:
        return
    scan = Scan(SpeedFamily(spec, machine))
    is_costly = bool(ode.marching) or ode.is_sparse
    affordable = int(machine.program.travel(end) / (2 * math.pi * _REVOLUTIONS_PER_INTERVAL))
    intervals = min(_INTERVALS, max(_LEAST_INTERVALS, affordable)) if is_costly else _INTERVALS
    with one_blas_thread():
        ranges, failures = _unstable_ranges(scan, low, high, intervals)
    if failures:
        ends = _between(machine, min(failures), max(failures), display)
        yield (
            f"The rotor's stability could not be found {ends}, so this run may miss a whirl there. "
            f"{failures[max(failures)]}"
        )
    if machine.noises:
        yield from _weak_noise_notes(spec, ode, scan, ranges, display)
    elif ranges:
        where = " and ".join(_between(machine, own.low, own.high, display) for own in ranges)
        yield (
            f"The rotor is unstable {where}. Without noise, whirl there may start late or never, as the "
            'integration error decides. Add a [[load]] of type "noise".'
        )


def _weak_noise_notes(
    spec: Spec, ode: Ode, scan: Scan, ranges: list[UnstableRange], display: Display
) -> Iterator[str]:
    """Warn of each unstable range in which the noise does not outweigh the integration error."""
    machine = ode.machine
    error = _STEPPED_FILM_ERROR if ode.marching else spec.run.tolerance
    for own in ranges:
        entry = min(own.tried, key=lambda speed: abs(speed - machine.sense * machine.program.start))
        modes = scan.modes(entry)
        root = max(modes.roots[modes.growing].tolist(), key=lambda root: root.real)
        shortfall = _LEAST_MARGIN * error / (_disturbance(machine, scan.linear(entry), root) or math.nan)
        if not shortfall <= 1:
            where = _between(machine, own.low, own.high, display)
            advice = _advice(ode, root.imag, shortfall, display)
            yield f"The rotor is unstable {where}, and integration error may decide when whirl starts. {advice}"


def _speeds_reached(program: SpeedProgram, end: float) -> tuple[float, float]:
    times = program.ramps[0]
    speeds = program.speed(np.append(times[times < end], end))
    return float(speeds.min()), float(speeds.max())


def _between(machine: Machine, one: float, other: float, display: Display) -> str:
    first, last = (display.text(machine.sense * speed, "speed") for speed in sorted((one, other), key=abs))
    return f"at {first}" if first == last else f"from {first} to {last}"


def _unstable_ranges(
    scan: Scan, low: float, high: float, intervals: int
) -> tuple[list[UnstableRange], dict[float, Exception]]:
    """Return the unstable ranges between two speeds, and the error at each speed that could not be solved."""
    near_rest = _NEAR_REST * max(abs(low), abs(high))
    speeds = np.linspace(low, high, intervals + 1)
    # At rest a film has no equilibrium, and nothing whirls.
    speeds = np.where(np.abs(speeds) < near_rest / 2, math.copysign(near_rest / 2, low + high), speeds)
    growth, failures = dict[float, float](), dict[float, Exception]()
    # The fastest comes first, because each equilibrium is the guess for the next and that one is the easiest.
    for speed in speeds[::-1].tolist():
        try:
            growth[speed] = scan.instability_at(speed)
        except _FAILURES as error:
            if abs(speed) > near_rest:
                failures[speed] = error

    def edge(inside: float, outside: float | None, end: float) -> float:
        if outside is None:
            return end
        if outside not in growth:
            return inside
        try:
            return brentq(scan.instability_at, inside, outside, rtol=_EDGE_TOLERANCE, xtol=1e-3 * near_rest)
        except _FAILURES:
            return inside

    ranges, padded = [], [None, *speeds.tolist(), None]
    unstable = [growth.get(speed, 0.0) > 0 for speed in speeds.tolist()]
    for is_unstable, group in itertools.groupby(range(len(speeds)), unstable.__getitem__):
        if is_unstable:
            indices = list(group)
            tried = speeds[indices].tolist()
            below, above = padded[indices[0]], padded[indices[-1] + 2]
            ranges.append(UnstableRange(edge(tried[0], below, low), edge(tried[-1], above, high), tried))
    return ranges, failures


def _disturbance(machine: Machine, linear: LinearMachine, root: complex) -> float:
    """Return how far the noise moves one mode in a revolution, as the error in the scaled state that would match it.

    With the left eigenvector w, the mode's amplitude obeys ż = λ z + wᴴ B f. A force whose one-sided spectral
    density is S at the mode's frequency adds π S |wᴴ B|² to the variance of z in each second.
    """
    n = machine.structure.size
    roots, vectors = scipy.linalg.eig(linear.state_matrix(), left=True, right=False)
    left = vectors[: 2 * n, np.abs(roots - root).argmin()].conj()
    by_force = np.linalg.solve(linear.machine.structure.mass.T, left[n:])
    # Loads with one signal add by amplitude, and independent ones by variance.
    amplitudes: dict[tuple[int, float], Array | ComplexArray] = {}
    for noise in machine.noises:
        own = math.sqrt(math.pi * noise.spectral_density(abs(root.imag))) * noise.rows @ by_force
        amplitudes[noise.seed, noise.bandwidth] = amplitudes.get((noise.seed, noise.bandwidth), 0) + own
    per_revolution = np.linalg.norm(list(amplitudes.values())) * math.sqrt(2 * math.pi / machine.rate)
    return float(per_revolution / np.linalg.norm(left * machine.state_scales[: 2 * n]))


def _advice(ode: Ode, frequency: float, shortfall: float, display: Display) -> str:
    """Say how to make the noise outweigh the integration error, which it misses by the factor `shortfall`."""
    if max(noise.bandwidth for noise in ode.machine.noises) < frequency:
        whirl = display.text(frequency, "speed")
        return f"The noise is too narrow: raise its bandwidth above the whirl's frequency of {whirl}."
    if not shortfall < _OUT_OF_REACH:
        return (
            "The noise is too weak, as it does not reach the mode that grows. Put it where that mode moves."
        )
    tolerance = "" if ode.marching else ", or lower run.tolerance as many times"
    return (
        f"The noise is too weak: make its force at least {math.ceil(shortfall):,} times as large{tolerance}."
    )
