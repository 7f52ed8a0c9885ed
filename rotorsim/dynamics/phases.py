"""How far the shaft and each load have turned, so that another machine can go on from there."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rotorsim.dynamics.machine import Harmonic, Machine, Tabulated


class Phases(NamedTuple):
    """In radians. A load's is that of its own cycle, by its `source`, and adds to the phase in the model."""

    shaft: float
    loads: Mapping[int | None, float]

    def of(self, load: Harmonic | Tabulated) -> float:
        # A load that has only now appeared has been turning with the shaft, unseen.
        unseen = load.ratio * self.shaft if isinstance(load, Harmonic) else 0.0
        return self.loads.get(load.source, unseen)

    def applied_to(self, machine: Machine) -> Machine:
        """The machine with its loads that far on at time 0."""
        harmonics = tuple(load._replace(phase=load.phase + self.of(load)) for load in machine.harmonics)
        tables = tuple(
            load._replace(table=load.table - (load.period * self.of(load) / (2 * math.pi), 0, 0))
            for load in machine.tables
        )
        return replace(machine, harmonics=harmonics, tables=tables)

    def after(self, machine: Machine, time: float) -> "Phases":
        """When that machine has run on from these for `time` seconds."""
        angle = float(machine.program.angle(np.array(time)))
        loads = {load.source: self.of(load) + _turned(machine, load, angle, time) for load in _loads(machine)}
        return Phases(self.shaft + angle, loads)

    def lead_time(self, machine: Machine) -> float:
        """How long the slowest load would have taken to get that far, at the machine's speed."""
        turning = [(_turned(machine, load, machine.speed, 1.0), self.of(load)) for load in _loads(machine)]
        frequency, phase = min((pair for pair in turning if pair[0]), key=lambda pair: abs(pair[0]))
        return phase / frequency


AT_START = Phases(0.0, {})


def _loads(machine: Machine) -> tuple[Harmonic | Tabulated, ...]:
    return (*machine.harmonics, *machine.tables)


def _turned(machine: Machine, load: Harmonic | Tabulated, angle: float, time: float) -> float:
    if isinstance(load, Harmonic):
        return load.ratio * angle + load.frequency * time
    return 2 * math.pi * (machine.sense * angle if load.by_angle else time) / load.period
