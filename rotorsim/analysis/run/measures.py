"""An orbit in a few numbers for each bearing."""

import math
from typing import Any

import numpy as np

from rotorsim.analysis.extremes import diameter, largest_size, peak
from rotorsim.analysis.run.history import FILM_READINGS, History, along_angles, with_foundation
from rotorsim.analysis.run.spectrum import strongest_frequency
from rotorsim.analysis.run.window import Window
from rotorsim.dynamics.bearing_view import BearingView
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.ode import Ode
from rotorsim.model.settings import Run
from rotorsim.model.spec import Spec
from rotorsim.rotors.jeffcott import JeffcottRotor
from rotorsim.support.arrays import Array, ComplexArray, IntArray

_LEAST_SAMPLES = 8
_STIFF = 0.01  # of a probe's motion
_STOPPED = 1e-9  # of the top speed: what rounding may leave of it at the end of a run-down

SETTLED_KEYS = (
    "settled_eccentricity",
    "peak_to_peak",
    "max_force",
    "max_total_force",
    "static_transmissibility",
    "dynamic_transmissibility",
    "whirl_ratio",
    "ring_speed_ratio",
    "peak_pressure",
    "moment",
    "supply_flow",
    "oil_fraction",
)
_IN_CLEARANCES = (
    "final_position",
    "final_velocity",
    "peak_eccentricity",
    "min_film_thickness",
    "settled_eccentricity",
    "film_eccentricities",
)


def settled_part(history: History, since: float, spacing: float) -> History:
    """The evenly spaced samples from that time on."""
    times = history.times
    first = int(np.searchsorted(times, since - 1e-6 * spacing))
    last = len(times) - int(len(times) > 1 and abs(times[-1] - times[-2] - spacing) > 1e-6 * spacing)
    if first < last and abs(times[last - 1] - times[first] - (last - 1 - first) * spacing) > 1e-3 * spacing:
        # A continued run may have changed its sampling.
        first = int(np.flatnonzero(np.abs(np.diff(times[:last]) - spacing) > 1e-6 * spacing)[-1]) + 1
    return history.rows(slice(min(first, last - 1), last))


def extreme_samples(machine: Machine, history: History) -> IntArray:
    """The first and the last, and those round each extreme that a summary gives of the whole run."""
    curves = [*np.abs(history.position).T, *-history.thickness.T, *np.abs(history.probes).T]
    curves += map(np.abs, along_angles(machine, history.probes).values())
    for bearing, seat in enumerate(machine.seats):
        curves += map(np.abs, _in_films(machine, bearing, history)) if seat.parts else ()
    crests = np.array([0, len(history.times) - 1, *(curve.argmax() for curve in curves)])
    return np.unique(np.clip(crests[:, None] + np.arange(-2, 3), 0, len(history.times) - 1))


def window_of(history: History) -> Window:
    return Window(history.times, history.position, history.velocity)


def watched(machine: Machine, settled: History) -> Window:
    """What names the motion: the journals or, on supports so stiff that they hardly show it, the probes."""
    window = window_of(settled)
    if machine.films or not machine.probes or len(settled.times) < _LEAST_SAMPLES:
        return window
    probes = with_foundation(machine, settled.times, settled.probes, -1.0) / machine.length_unit
    if np.abs(settled.position - settled.position[0]).max() > _STIFF * np.abs(probes - probes[0]).max():
        return window
    from scipy.interpolate import CubicSpline

    return Window(settled.times, probes, CubicSpline(settled.times, probes)(settled.times, 1))


def revolution_times(machine: Machine, times: Array, start_angle: float = 0.0) -> Array:
    """When the shaft passes angle 0, or at rest each radian-based revolution ends."""
    if machine.program.steady:
        turns = times / (2 * math.pi)
    else:
        speed = np.abs(machine.program.speed(times / machine.rate)) / machine.rate
        first = machine.program.travel(times[0] / machine.rate)
        turns = (first + np.append(0, np.cumsum(np.diff(times) * (speed[1:] + speed[:-1]) / 2))) / (
            2 * math.pi
        )
    turns = turns + machine.sense * start_angle / (2 * math.pi)
    return np.interp(np.arange(math.ceil(turns[0] - 1e-9), turns[-1] + 1e-9), turns, times)


def angle_times(machine: Machine, times: Array) -> tuple[Array | None, float]:
    """Times at even steps of shaft angle (order tracking), and that step with the shaft's sign.

    At a steady speed they are None, for they are the samples' own but the last.
    """
    if machine.program.steady:
        return None, machine.sense * (times[1] - times[0])
    angle = machine.program.angle(times / machine.rate)
    travelled = np.append(0, np.cumsum(np.abs(np.diff(angle))))
    steps = np.linspace(0, travelled[-1], len(angle))
    return np.interp(steps[:-1], travelled, times), math.copysign(steps[1], angle[-1] - angle[0])


def noise_level(run: Run) -> float:
    """Motion smaller than this, in clearances, is the integrator's error."""
    return 30 * run.tolerance


def bearing_entries(
    spec: Spec, ode: Ode, history: History, settled: History | None, at_rest: bool, static_loads: Array
) -> list[dict[str, Any]]:
    """Return the summary's entry for each bearing. `static_loads` has the size of each bearing's load, or 0."""
    # Each end of a Jeffcott rotor carries half of the unbalance, whether one bearing describes both or not.
    unbalance = ode.machine.unbalance_force() * (0.5 if isinstance(spec.rotor, JeffcottRotor) else 1.0)
    parts = zip(
        _whole_run(ode.machine, history),
        _settled_values(ode.machine, settled, at_rest, static_loads, unbalance),
        ode.map_errors,
        strict=True,
    )
    entries = [{**whole, **late, "map_error": error} for whole, late, error in parts]
    for entry, seat in zip(entries, ode.machine.seats, strict=True):
        if not seat.has_film:
            entry.update(dict.fromkeys(_IN_CLEARANCES))
        entry.update(seat.clearances(entry["settled_eccentricity"]))
    return entries


def probe_entries(machine: Machine, history: History, settled: History | None) -> list[dict[str, Any]]:
    entries: list[dict[str, Any]] = [
        {
            "name": probe.name,
            "at": probe.at,
            "peak_radius": largest_size(history.probes[:, index]),
            "settled_radius": settled and largest_size(settled.probes[:, index]),
            "peak_to_peak": settled and diameter(np.ascontiguousarray(settled.probes[:, index])),
        }
        for index, probe in enumerate(machine.probes)
    ]
    late = along_angles(machine, settled.probes) if settled else {}
    for index, along in along_angles(machine, history.probes).items():
        entries[index] |= {
            "angle_deg": math.degrees(machine.probes[index].angle or 0.0),
            "along_peak": peak(np.abs(along)),
            "along_peak_to_peak": settled and peak(late[index]) + peak(-late[index]),
        }
    return entries


def element_entries(spec: Spec, machine: Machine, settled: History | None) -> list[dict[str, Any]]:
    entries = []
    for index, (keys, element) in enumerate(zip(spec.element, machine.others, strict=True)):
        entry = {"type": keys.type, "at": keys.at, "max_force": None, "states": keys.state_units}
        if keys.has_contact:
            entry["contact_fraction"] = None
        if settled:
            entry["max_force"] = largest_size(settled.element_force[:, index])
            entry |= element.settled_values(settled.element_motion[:, index])
        entries.append(entry)
    return entries


def _whole_run(machine: Machine, history: History) -> list[dict[str, Any]]:
    speed = abs(float(machine.program.speed(history.times[-1] / machine.rate))) / machine.rate
    speed = speed if speed > _STOPPED else 1.0
    entries = []
    for index, seat in enumerate(machine.seats):
        position, velocity = history.position[-1, index], history.velocity[-1, index] / speed
        largest = largest_size(history.position[:, index])
        entries.append(
            {
                "final_position": [position.real, position.imag],
                "final_velocity": [velocity.real, velocity.imag],
                "peak_eccentricity": largest,
                "film_eccentricities": list(map(largest_size, _in_films(machine, index, history)))
                if seat.parts
                else [largest],
                "min_film_thickness": seat.has_film and -peak(-history.thickness[:, index]) * seat.clearance,
            }
        )
    return entries


def _settled_values(
    machine: Machine, settled: History | None, at_rest: bool, static: Array, unbalance: float
) -> list[dict[str, Any]]:
    """All None for a run that ended early, which has no settled part."""
    if settled is None:
        return [dict.fromkeys(SETTLED_KEYS) for _ in machine.seats]
    whirls = machine.speed != 0 and not at_rest and len(settled.times) >= _LEAST_SAMPLES
    times, step = angle_times(machine, settled.times) if whirls else (None, 0.0)
    points = settled.position[:-1] if times is None else window_of(settled).at(times)
    entries = []
    if not machine.program.steady:
        fastest = np.abs(machine.program.speed(settled.times / machine.rate)).max() / machine.rate
        unbalance *= fastest**2 if fastest > _STOPPED else 0.0
    for index, seat in enumerate(machine.seats):
        position = np.ascontiguousarray(settled.position[:, index])
        force = largest_size(settled.force[:, index])
        film_force = _largest_film_force(machine, index, settled)
        entry = dict.fromkeys(SETTLED_KEYS) | {
            "settled_eccentricity": largest_size(position),
            "peak_to_peak": diameter(position) * seat.clearance,
            "max_force": force if film_force is None else film_force,
            "max_total_force": force,
            "static_transmissibility": force / static[index] if static[index] > 1e-9 * static.max() else None,
            "dynamic_transmissibility": force / unbalance if unbalance else None,
        }
        if step:
            drifting = not machine.program.steady
            entry["whirl_ratio"] = strongest_frequency(points[:, index], step, np.sign(step), drifting)
        if seat.parts:
            entry["ring_speed_ratio"] = _ring_speed_ratio(machine, index, settled)
        if settled.readings.size:
            entry |= _film_values(settled.readings[:, index])
        entries.append(entry)
    return entries


def _film_values(readings: Array) -> dict[str, Any]:
    """The highest pressure, and the means of the rest."""
    if np.isnan(readings).all():
        return {}
    weights = np.ones(len(readings))
    weights[[0, -1]] = 0.5
    means = dict(zip(FILM_READINGS, np.average(readings, axis=0, weights=weights).tolist(), strict=True))
    return {
        "peak_pressure": peak(readings[:, FILM_READINGS.index("peak_pressure")]),
        "moment": [means["moment_x"], means["moment_y"]],
        **{name: means[name] for name in ("supply_flow", "oil_fraction") if not math.isnan(means[name])},
    }


def _largest_film_force(machine: Machine, bearing: int, settled: History) -> float | None:
    """Where a centring spring acts beside the film, and so is part of the force on the journal."""
    springs = [link for link in machine.springs if link.bearing == bearing and link.on_journal]
    if not springs or not any(link.bearing == bearing and link.on_journal for link in machine.films):
        return None
    seat, force = machine.seats[bearing], settled.force[:, bearing].copy()
    journal = np.ascontiguousarray(settled.position[:, bearing, None]).view(float) * seat.clearance
    for spring in springs:
        stretch = journal + seat.port.offset - spring.port.offset
        force += (stretch @ spring.at(machine.speed)[0].T).view(complex)[:, 0]
    return largest_size(force)


def _in_films(machine: Machine, bearing: int, history: History) -> list[ComplexArray]:
    """The position in each of its films."""
    view = BearingView(machine, bearing)
    return [x + 1j * y for x, y, *_ in view.positions(bearing_coordinates(view, history).T)]


def bearing_coordinates(view: BearingView, history: History) -> Array:
    """Return a bearing's local coordinates at each sample. Slopes are zero, as they do not count at mid-length."""
    journal = history.position[:, view.bearing] * view.seat.clearance
    parts = history.parts.real[:, [view.machine.parts.index(part) for part in view.parts]]
    return np.column_stack([journal.real, journal.imag, np.zeros((len(parts), view.outer - 2)), parts])


def _ring_speed_ratio(machine: Machine, bearing: int, settled: History) -> float | None:
    speed = machine.seats[bearing].speed_ratio * machine.program.speed(settled.times / machine.rate).mean()
    ring = machine.ring_speeds(settled.parts)[:, bearing].mean()
    return ring / speed if speed and math.isfinite(ring) else None
