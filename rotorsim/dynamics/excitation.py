"""A machine's harmonic loads, as a linear response needs them."""

from collections.abc import Iterable
from typing import NamedTuple, cast

import numpy as np

from rotorsim.dynamics.machine import Machine
from rotorsim.elements.base import Cycle
from rotorsim.elements.loads import Harmonic
from rotorsim.support.arrays import ComplexArray


class Excitation(NamedTuple):
    """Each amplitude stands for its real part times exp(i ω t), with ω = |cycle.phase(speed, 1)|."""

    name: str  # of its load, as "load.0" or "rotor.bow"
    cycle: Cycle
    force: ComplexArray  # (n,): on the coordinates, which are relative to the foundation
    base: ComplexArray = np.zeros(2, complex)  # the foundation's motion, which adds to every probe's
    applied: ComplexArray = np.zeros(2, complex)  # the force's x and y, as a shaft's `Residuals` take it

    def reversed(self) -> "Excitation":
        """Return the load turning the other way."""
        return self._replace(force=self.force.conj(), applied=self.applied.conj())


def excitations(machine: Machine) -> list[Excitation]:
    """List the harmonic loads at the machine's speed. An unbalance that appears during a run counts as present."""
    of_elements = (load for element in machine.others for load in element.harmonic_loads())
    found = []
    for load in (*machine.harmonics, *cast(Iterable[Harmonic], of_elements)):
        phasor = load.phasor(machine.speed)
        found.append(
            Excitation(load.name, load.cycle, phasor @ load.rows, load.base_phasor, phasor @ load.force_axes)
        )
    return found
