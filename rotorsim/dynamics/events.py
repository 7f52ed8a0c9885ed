"""What happens to a machine only once: a corner of its speed program, a load that passes, an unbalance that appears."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rotorsim.dynamics.machine import Machine
from rotorsim.elements.loads import Passing
from rotorsim.elements.noise import Noise
from rotorsim.support.arrays import Array


def break_times(machine: Machine) -> Array:
    """Rising, in seconds: where a step of an integrator must end."""
    each = [load.breaks(machine.program) for load in (*machine.harmonics, *machine.tables)]
    if machine.program.steady and not any(map(len, each)):
        return np.empty(0)
    times = np.concatenate([machine.program.breaks, *each])
    return np.unique(times[np.isfinite(times)])


def last_event(machine: Machine) -> tuple[float, str]:
    """The time from which the loads only repeat, and the name of the last one to change."""
    loads = (*machine.harmonics, *machine.tables)
    ends = ((float(times.max()), load.name) for load in loads if len(times := load.breaks(machine.program)))
    return max(ends, default=(0.0, ""))


def long_after(machine: Machine) -> Machine:
    """Return the machine as steady analyses take it: with every unbalance, and without noise or what acts once."""
    return replace(
        machine,
        harmonics=tuple(replace(load, start=0.0) for load in machine.harmonics),
        tables=tuple(load for load in machine.tables if not isinstance(load, Passing | Noise)),
    )


def long_after_notes(machine: Machine) -> Iterator[str]:
    for harmonic in machine.harmonics:
        if harmonic.start:
            yield f"{harmonic.name} is taken as always present. `run` shows what happens as it appears."
    for table in machine.tables:
        if isinstance(table, Passing):
            yield f"{table.name} is left out, as it has no period and acts once. `run` shows its effect."
    yield from noise_notes(machine)


def noise_notes(machine: Machine) -> Iterator[str]:
    """Warn that a steady analysis leaves out each noise load."""
    for noise in machine.noises:
        yield f"{noise.name} is left out, as it is random noise. `run` shows its effect."
