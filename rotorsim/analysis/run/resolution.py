"""Whether a run's samples are fine enough for the values that its summary gives."""

import math
from collections.abc import Iterator

import numpy as np

from rotorsim.analysis.extremes import (
    diameter,
    diameter_is_resolved,
    largest_size,
    peak_is_resolved,
    top_is_resolved,
)
from rotorsim.analysis.run.history import History
from rotorsim.analysis.run.integration import Outcome
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.ode import Ode
from rotorsim.elements.loads import Passing
from rotorsim.rotors.load_spectrum import PiecewiseLinear
from rotorsim.support.arrays import ComplexArray

_MOST_TURN = 2.8  # radians of whirl between two samples. Beyond π, its direction is lost
_ALIASING_SAMPLES = 512
_NEGLIGIBLE_FORCE = 1e-4  # of the largest. The force of a bearing that carries nothing is only noise
_MINOR_MOTION = 0.05  # of the largest at any bearing, or at any probe
_SAMPLES_PER_PULSE = 4
_SAMPLES_PER_CYCLE = 8
_MORE_SAMPLES = "Raise run.samples_per_revolution."


def settled_sampling_notes(machine: Machine, settled: History) -> Iterator[str]:
    """Yield the warnings for a settled part that moves."""
    if _is_aliased(settled.rows(slice(-_ALIASING_SAMPLES, None))):
        yield (
            "The rotor moves too fast for the samples to follow, so its whirl ratio, spectra and figures are false. "
            + _MORE_SAMPLES
        )
        return
    forces = [np.ascontiguousarray(force) for force in (*settled.force.T, *settled.element_force.T)]
    sizes = [largest_size(force) for force in forces]
    loaded = [
        force for force, size in zip(forces, sizes, strict=True) if size > _NEGLIGIBLE_FORCE * max(sizes)
    ]
    if not all(map(peak_is_resolved, loaded)):
        yield f"A force peaks more sharply than the samples resolve, so max_force may be low. {_MORE_SAMPLES}"
    elif not all(map(diameter_is_resolved, main_paths(machine, settled))):
        yield f"An orbit turns more sharply than the samples resolve, so peak_to_peak may be low. {_MORE_SAMPLES}"


def main_paths(machine: Machine, history: History) -> list[ComplexArray]:
    """Return the paths of the journals and the probes in metres, without those that hardly move beside the others."""
    journals = [history.position[:, index] * seat.clearance for index, seat in enumerate(machine.seats)]
    paths = [*journals, *map(np.ascontiguousarray, history.probes.T)]
    if len(paths) == 1:
        return paths
    sizes = np.array([diameter(path) for path in paths])
    # A journal in a film is measured against the other journals alone, as its clearance makes small motions matter.
    in_film = [seat.has_film for seat in machine.seats] + [False] * len(machine.probes)
    largest = np.where(in_film, sizes[: len(journals)].max(), sizes.max())
    return [path for path, is_main in zip(paths, sizes > _MINOR_MOTION * largest, strict=True) if is_main]


def _is_aliased(history: History) -> bool:
    """Compare the velocity with the orbit's size. Their ratio is the rate of whirl, however the samples fall."""
    position, velocity = history.position, history.velocity
    if len(position) < 3:
        return False
    carried = (history.times[1] - history.times[0]) * np.linalg.norm(velocity)
    return bool(carried / _MOST_TURN > np.linalg.norm(position - position.mean(axis=0)) > 0)


def whole_run_sampling_notes(ode: Ode, outcome: Outcome, spacing: float) -> Iterator[str]:
    """Yield the warnings for the extremes of a whole run. `spacing` is that of its samples, in radians."""
    machine, history = ode.machine, outcome.history
    name, needed = briefest_pulse(machine)
    if spacing > needed and _slowest_root(ode, outcome) * spacing > 2 * math.pi / _SAMPLES_PER_CYCLE:
        yield (
            f"{name} and the vibration that it starts may pass between two samples, so the peaks may be far too low. "
            f"Raise run.samples_per_revolution to {math.ceil(2 * math.pi / needed)}."
        )
        return
    probes = [np.ascontiguousarray(path) for path in history.probes.T]
    sizes = [largest_size(path) for path in probes]
    resolved = [
        peak_is_resolved(path)
        for path, size in zip(probes, sizes, strict=True)
        if size > _MINOR_MOTION * max(sizes)
    ]
    for index in (index for index, seat in enumerate(machine.seats) if seat.has_film):
        resolved.append(top_is_resolved(-history.thickness[:, index]))
    if not all(resolved):
        yield (
            "The run's largest motion or thinnest film passes too quickly for the samples, so its value may be missed. "
            + _MORE_SAMPLES
        )


def briefest_pulse(machine: Machine) -> tuple[str, float]:
    """Return the name of the briefest load that acts once, and the spacing of samples, in radians, that resolves it."""
    spacings = {"": math.inf}
    for load in (load for load in machine.tables if isinstance(load, Passing)):
        # A table against the shaft's angle passes soonest at the top speed.
        per_radian = abs(machine.speed * load.port.spools[0]) if load.per_angle else 1.0
        if per_radian:
            seconds = PiecewiseLinear(load.table, is_periodic=False).duration / per_radian
            spacings[load.name] = seconds * machine.rate / _SAMPLES_PER_PULSE
    return min(spacings.items(), key=lambda pair: pair[1])


def _slowest_root(ode: Ode, outcome: Outcome) -> float:
    """Return the size of the slowest root that oscillates, or else of any, per radian and at the run's end."""
    if ode.marching:
        return math.inf
    jacobian = ode.jacobian(outcome.history.times[-1], outcome.state[: ode.size])
    if not np.isfinite(jacobian).all():
        return math.inf
    roots = np.linalg.eigvals(jacobian)
    oscillating = roots[np.abs(roots.imag) > np.abs(roots.real)]
    return float(np.abs(oscillating if len(oscillating) else roots).min())
