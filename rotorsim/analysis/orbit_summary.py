"""An orbit in a few numbers for each bearing."""

import math
from typing import Any

import numpy as np

from rotorsim.analysis.extremes import diameter, largest_size, peak
from rotorsim.analysis.history import History
from rotorsim.analysis.motion import Window, classify
from rotorsim.analysis.spectrum import strongest_frequency
from rotorsim.dynamics.equilibrium import bearing_loads
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.ode import Ode
from rotorsim.inputs.schema import Overload
from rotorsim.model.settings import Run
from rotorsim.support.arrays import Array, ComplexArray
from rotorsim.support.errors import SolverError

SETTLED_KEYS = (
    "settled_eccentricity",
    "peak_to_peak",
    "max_force",
    "static_transmissibility",
    "dynamic_transmissibility",
    "whirl_ratio",
)
_IN_CLEARANCES = (
    "final_position",
    "final_velocity",
    "peak_eccentricity",
    "min_film_thickness",
    "settled_eccentricity",
)


def settled_part(history: History, discard: float, spacing: float) -> History:
    """The evenly spaced samples after the discarded fraction of the run."""
    times = history.times
    first = int(np.searchsorted(times, times[0] + discard * (times[-1] - times[0]) - 1e-6 * spacing))
    last = len(times) - int(len(times) > 1 and abs(times[-1] - times[-2] - spacing) > 1e-6 * spacing)
    if first < last and abs(times[last - 1] - times[first] - (last - 1 - first) * spacing) > 1e-3 * spacing:
        # A continued run may have changed its sampling.
        first = int(np.flatnonzero(np.abs(np.diff(times[:last]) - spacing) > 1e-6 * spacing)[-1]) + 1
    return history.rows(slice(min(first, last - 1), last))


def window_of(history: History) -> Window:
    return Window(history.times, history.position, history.velocity)


def revolution_times(machine: Machine, times: Array) -> Array:
    """When the shaft passes its starting angle, or at rest each radian-based revolution ends."""
    if machine.program.steady:
        turns = times / (2 * math.pi)
    else:
        speed = np.abs(machine.program.speed(times / machine.rate)) / machine.rate
        first = abs(float(machine.program.angle(times[:1] / machine.rate)[0]))
        turns = (first + np.append(0, np.cumsum(np.diff(times) * (speed[1:] + speed[:-1]) / 2))) / (
            2 * math.pi
        )
    return np.interp(np.arange(math.ceil(turns[0] - 1e-9), turns[-1] + 1e-9), turns, times)


def poincare_times(machine: Machine, window: Window) -> Array:
    """Once a revolution, unless the loads repeat at a period that has nothing to do with it."""
    period = (machine.load_period() or math.inf) * machine.rate
    if machine.program.steady and math.isfinite(period):
        ratio = max(period / (2 * math.pi), 2 * math.pi / period)
        if abs(ratio - round(ratio)) > 1e-6:
            return window.every(period)
    return revolution_times(machine, window.times)


def evenly_in_angle(machine: Machine, window: Window) -> tuple[ComplexArray, float]:
    """Positions at even steps of shaft angle (order tracking), and that step with the shaft's sign."""
    if machine.program.steady:
        return window.position[:-1], machine.sense * (window.times[1] - window.times[0])
    angle = machine.program.angle(window.times / machine.rate)
    travelled = np.append(0, np.cumsum(np.abs(np.diff(angle))))
    steps = np.linspace(0, travelled[-1], len(angle))
    positions = window.at(np.interp(steps[:-1], travelled, window.times))
    return positions, math.copysign(steps[1], angle[-1] - angle[0])


def noise_level(run: Run) -> float:
    """Motion smaller than this, in clearances, is the integrator's error."""
    return 30 * run.tolerance


def kind_of_motion(ode: Ode, run: Run, settled: History, state: Array) -> str:
    machine = ode.machine
    if not machine.program.steady and settled.times[0] < machine.program.duration * machine.rate:
        return "transient"
    period = machine.load_period()
    if period is not None:
        period *= machine.rate
    if ode.force_varies_with_time(state):
        period = period or 2 * math.pi
    return classify(window_of(settled), settled.thickness, period, noise_level(run))


def bearing_entries(
    ode: Ode, history: History, settled: History | None, at_rest: bool
) -> list[dict[str, Any]]:
    parts = zip(
        _whole_run(ode.machine, history),
        _settled_values(ode.machine, settled, at_rest),
        ode.map_errors,
        strict=True,
    )
    entries = [{**whole, **late, "map_error": error} for whole, late, error in parts]
    for entry, seat in zip(entries, ode.machine.seats, strict=True):
        if not seat.has_film:
            entry.update(dict.fromkeys(_IN_CLEARANCES))
        entry["ring_speed_ratio"] = None
    listed = [part for seat in ode.machine.seats for part in seat.parts]
    for link in ode.machine.films:
        if (
            link.spin
            and settled
            and (speed := ode.machine.program.speed(settled.times / ode.machine.rate).mean())
        ):
            ring = settled.parts[:, listed.index(link.spin)].imag.mean() * ode.machine.rate / link.spin.lever
            entries[link.bearing]["ring_speed_ratio"] = ring / speed
    return entries


def probe_entries(machine: Machine, history: History, settled: History | None) -> list[dict[str, Any]]:
    return [
        {
            "name": probe.name,
            "at": probe.at,
            "peak_radius": largest_size(history.probes[:, index]),
            "settled_radius": settled and largest_size(settled.probes[:, index]),
            "peak_to_peak": settled and diameter(np.ascontiguousarray(settled.probes[:, index])),
        }
        for index, probe in enumerate(machine.probes)
    ]


def _static_loads(machine: Machine) -> Array:
    try:
        return np.hypot(*bearing_loads(machine).T)
    except (Overload, SolverError):
        return np.zeros(len(machine.seats))


def _whole_run(machine: Machine, history: History) -> list[dict[str, Any]]:
    speed = abs(float(machine.program.speed(history.times[-1] / machine.rate))) / machine.rate or 1.0
    entries = []
    for index, seat in enumerate(machine.seats):
        position, velocity = history.position[-1, index], history.velocity[-1, index] / speed
        entries.append(
            {
                "final_position": [position.real, position.imag],
                "final_velocity": [velocity.real, velocity.imag],
                "peak_eccentricity": largest_size(history.position[:, index]),
                "min_film_thickness": seat.has_film and -peak(-history.thickness[:, index]) * seat.clearance,
            }
        )
    return entries


def _settled_values(machine: Machine, settled: History | None, at_rest: bool) -> list[dict[str, Any]]:
    """All None for a run that ended early, which has no settled part."""
    if settled is None:
        return [dict.fromkeys(SETTLED_KEYS) for _ in machine.seats]
    whirls = machine.speed != 0 and not at_rest and len(settled.times) >= 8
    points, step = evenly_in_angle(machine, window_of(settled)) if whirls else (None, 0.0)
    static, unbalance = _static_loads(machine), machine.unbalance_force()
    entries = []
    for index, seat in enumerate(machine.seats):
        position = np.ascontiguousarray(settled.position[:, index])
        force = largest_size(settled.force[:, index])
        values = (
            largest_size(position),
            diameter(position) * seat.clearance,
            force,
            force / static[index] if static[index] > 1e-9 * static.max() else None,
            force / unbalance if unbalance else None,
            strongest_frequency(points[:, index], step, np.sign(step), not machine.program.steady)
            if points is not None and step
            else None,
        )
        entries.append(dict(zip(SETTLED_KEYS, values, strict=True)))
    return entries
