"""What is reported of each orbit, and the datasets that hold it."""

import math
from typing import Any, NamedTuple

import numpy as np

from rotorsim.analysis.cycles.problem import RotorProblem
from rotorsim.analysis.extremes import diameter, peak
from rotorsim.analysis.run.history import at_probes, at_seats
from rotorsim.continuation.cycle import Cycle, unstable_count
from rotorsim.continuation.special_points import Point
from rotorsim.dynamics.machine import Machine
from rotorsim.support.arrays import Array, ComplexArray

# To a period of the first branch: for measuring; as saved for a branch without a parent; and as saved for all.
_SAMPLES, _SAVED_SAMPLES, _SAVED_OF_ALL = 512, 128, 32
_SAVED_MULTIPLIERS = 8
_SIZES = ("speed", "settled_eccentricity", "peak_to_peak", "whirl_ratio")


class Measured(NamedTuple):
    """Paths are x + iy in metres, and their columns are the bearings and then the probes."""

    point: Point
    entry: dict[str, Any]  # of the summary
    path: ComplexArray
    poincare: ComplexArray
    least_films: Array  # of each bearing, in clearances


def rounded(value: float) -> float:
    """So that a point at a value that was typed has that very value."""
    return float(f"{value:.8g}")


def measure(problem: RotorProblem, point: Point, by_key: bool, is_trunk: bool = False) -> Measured:
    """Measure one orbit. `is_trunk` says that its branch is born of no other."""
    cycle = point.cycle
    parameter, count = cycle.orbit.parameter, _SAMPLES * cycle.mesh.laps
    ode, stretch, _ = problem.at(parameter)
    machine, scale = ode.machine, problem.path.scale
    scaled = problem.scaled_coordinates(cycle.sample(count), parameter)
    period = stretch * cycle.orbit.period
    path = _at_stations(machine, period * np.arange(count) / count, scaled)
    coordinates = scaled * machine.length_unit
    seats, journals = at_seats(machine, scaled), path[:, : len(machine.seats)]
    widest = journals[:, np.abs(journals - journals.mean(axis=0)).max(axis=0).argmax()]
    harmonic = np.fft.fftfreq(count, 1 / count)[np.abs(np.fft.fft(widest - widest.mean())).argmax()]
    value = scale.value(parameter)
    # Rounding is relative, and would leave a point that was located at zero some 1e-9 from it.
    value = value if abs(value) > 1e-8 * abs(scale.end - scale.start) or scale.logarithmic else 0.0
    # Beside its birth, an offshoot's multiplier has hardly left 1, and the usual allowance would hide its side.
    is_stable = unstable_count(cycle) == 0 and (is_trunk or bool(abs(cycle.multipliers[0]) < 1))
    entry = {
        **({"value": rounded(value)} if by_key else {}),
        "speed": rounded(machine.speed),
        "settled_eccentricity": max(
            (_largest(column) for column, seat in zip(seats.T, machine.seats, strict=True) if seat.has_film),
            default=None,
        ),
        "film_eccentricities": [
            _largest(link.position(coordinates)[..., :2] @ [1, 1j]) for link in machine.films
        ],
        "peak_to_peak": diameter(widest),
        "probe_peak_to_peak": [diameter(column) for column in path.T[len(machine.seats) :]],
        "whirl_ratio": machine.sense * harmonic * 2 * math.pi / period,
        "stable": is_stable and not point.event,
        "largest_multiplier": float(abs(cycle.multipliers[0])),
        "trivial_multiplier": cycle.trivial_multiplier,
    }
    phases = _section(cycle, journals[:, 0].imag)
    section = cycle.mesh.interpolate(cycle.orbit.states, phases)
    saved = path[:: _SAMPLES // (_SAVED_SAMPLES if is_trunk else _SAVED_OF_ALL)].copy()
    poincare = _at_stations(machine, period * phases, problem.scaled_coordinates(section, parameter))
    return Measured(point, entry, saved, poincare, machine.least_films(coordinates).min(axis=0))


def _at_stations(machine: Machine, times: Array, scaled: Array) -> ComplexArray:
    journals = at_seats(machine, scaled) * [seat.clearance for seat in machine.seats]
    return np.column_stack([journals, at_probes(machine, times, scaled)])


def _section(cycle: Cycle, height: Array) -> Array:
    """The phases of the Poincaré points: each period of the loads or, without any, each crest of `height`."""
    if cycle.flow is None:
        return np.arange(cycle.mesh.laps) / cycle.mesh.laps
    before, after = np.roll(height, 1), np.roll(height, -1)
    crests = np.flatnonzero((height > before) & (height >= after))
    offsets = (before - after)[crests] / (2 * (before - 2 * height + after)[crests])
    return (crests + offsets) / len(height) % 1 if len(crests) else np.zeros(1)


def _largest(closed: Array | ComplexArray) -> float:
    return peak(np.abs(np.tile(closed, 2))[len(closed) // 2 :])


def _column(orbits: list[Measured], key: str, kind: type = float) -> Any:
    return np.array([orbit.entry[key] for orbit in orbits], dtype=kind)


def _largest_multipliers(orbits: list[Measured]) -> ComplexArray:
    kept = min(_SAVED_MULTIPLIERS, len(orbits[0].point.cycle.multipliers)) if orbits else 0
    return np.reshape([orbit.point.cycle.multipliers[:kept] for orbit in orbits], (len(orbits), kept))


def first_branch_arrays(machine: Machine, orbits: list[Measured], by_key: bool) -> dict[str, Any]:
    multipliers = _largest_multipliers(orbits)
    bearings, probes = len(machine.seats), len(machine.probes)
    paths = np.reshape([orbit.path for orbit in orbits], (-1, _SAVED_SAMPLES, bearings + probes))
    arrays = {
        **{key: _column(orbits, key) for key in (*_SIZES, *["value"] * by_key)},
        "stable": _column(orbits, "stable", np.int64),
        "multiplier_real": multipliers.real.copy(),
        "multiplier_imag": multipliers.imag.copy(),
        "x": paths.real[..., :bearings].copy(),
        "y": paths.imag[..., :bearings].copy(),
    }
    if probes and orbits:
        arrays["probe_peak_to_peak"] = _column(orbits, "probe_peak_to_peak")
        arrays["probe_x"], arrays["probe_y"] = (
            paths.real[..., bearings:].copy(),
            paths.imag[..., bearings:].copy(),
        )
    return arrays


def restart_arrays(branches: list[list[Measured]], is_trunk: list[bool]) -> dict[str, Any]:
    """Return the orbits of the further branches that have no parent, sampled as finely as the first branch's."""
    orbits = [orbit for branch in branches for orbit in branch]
    chosen = np.repeat([False, *is_trunk[1:]], [len(branch) for branch in branches])
    if not len(numbers := np.flatnonzero(chosen)):
        return {}
    paths = np.array([orbits[number].path for number in numbers])
    return {"restart_orbit": numbers, "restart_x": paths.real.copy(), "restart_y": paths.imag.copy()}


def all_branch_arrays(branches: list[list[Measured]], by_key: bool) -> dict[str, Any]:
    if not (orbits := [orbit for branch in branches for orbit in branch]):
        return {}
    laps = np.array([orbit.point.cycle.mesh.laps for orbit in orbits])
    keys = (*_SIZES, "largest_multiplier", *["value"] * by_key)
    keys += ("probe_peak_to_peak",) * bool(orbits[0].entry["probe_peak_to_peak"])
    multipliers = _largest_multipliers(orbits)
    arrays = {
        "orbit_multiplier_real": multipliers.real.copy(),
        "orbit_multiplier_imag": multipliers.imag.copy(),
        "orbit_branch": np.repeat(np.arange(len(branches)), [len(branch) for branch in branches]),
        "orbit_period": laps,
        "orbit_stable": _column(orbits, "stable", np.int64),
        **{f"orbit_{key}": _column(orbits, key) for key in keys},
    }
    paths = [
        orbit.path[:: len(orbit.path) // (_SAVED_OF_ALL * own)]
        for orbit, own in zip(orbits, laps, strict=True)
    ]
    for name, parts in (("poincare", [orbit.poincare for orbit in orbits]), ("sample", paths)):
        arrays[f"{name}_orbit"] = np.repeat(np.arange(len(orbits)), [len(part) for part in parts])
        points = np.concatenate(parts)
        arrays[f"{name}_x"], arrays[f"{name}_y"] = points.real.copy(), points.imag.copy()
    for key in ("branch", "speed", "stable", *["value"] * by_key):
        arrays[f"poincare_{key}"] = arrays[f"orbit_{key}"][arrays["poincare_orbit"]]
    return arrays
