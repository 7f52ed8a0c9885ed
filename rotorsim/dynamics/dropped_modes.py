"""What a shaft's dropped modes add to a motion in time: their static deflection under the forces of the moment."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from rotorsim.dynamics.machine import Machine
from rotorsim.elements.base import Element
from rotorsim.elements.law_element import law_outputs
from rotorsim.rotors.base import Station
from rotorsim.rotors.residual import STEADY
from rotorsim.support.arrays import Array, ComplexArray

_NO_INPUTS = np.zeros((1, 1))


class DroppedModes:
    """The dropped modes' deflection at some moments of a motion. Vectors are x + iy, in SI."""

    def __init__(self, machine: Machine, times: Array, coordinates: Array) -> None:
        """`times` are in seconds, and `coordinates` has a row for each."""
        self._machine, self._times, self._coordinates = machine, times, coordinates

    def at_stations(self, stations: Sequence[Station]) -> ComplexArray:
        """Return the deflection with the shape (times, stations)."""
        machine = self._machine
        speed = machine.speed if machine.program.steady else self._clocks[:, 2]
        turning = {load.name: load.turning_rate(speed) for load in machine.loads}
        forces = {STEADY: 1.0, **self._load_forces, **self._element_forces()}
        motion = np.zeros((len(self._times), len(stations)), complex)
        for index, station in enumerate(stations):
            for source in (source for source in station.residuals.sources if source in forces):
                per_force = station.residuals.per_force(source, speed, turning.get(source, 0.0))
                motion[:, index] += forces[source] * per_force
        return motion

    def at_port(self, element: Element) -> ComplexArray:
        """Return what the varying loads add to the displacement that an element sees, as `System` does in a run."""
        motion = np.zeros(len(self._times), complex)
        if (residuals := self._machine.port_residuals.get(element.name)) is not None:
            for source, force in self._load_forces.items():
                motion += force * residuals.per_force(source)
        return motion

    @cached_property
    def _clocks(self) -> Array:
        return np.column_stack([self._times, *self._machine.program.motion(self._times)])

    def _outputs(self, element: Element, inputs: Array) -> Any:
        terms = element.terms(self._machine.program)
        return sum(law_outputs(term, element.timing, inputs, self._clocks) for term in terms)

    @cached_property
    def _load_forces(self) -> dict[str, ComplexArray]:
        return {
            load.name: self._outputs(load, _NO_INPUTS) @ (load.force_axes @ [1, 1j])
            for load in self._machine.loads
        }

    def _element_forces(self) -> dict[str, ComplexArray]:
        """Return the forces of the elements that deflect dropped modes. Those forces depend on no velocity."""
        forces = {}
        for element in (own for own in self._machine.others if own.name in self._machine.port_residuals):
            seen = element.port.displacement(self._coordinates) + self.at_port(element).view(float).reshape(
                -1, 2
            )
            forces[element.name] = self._outputs(element, np.hstack([seen, 0 * seen])) @ [1, 1j]
        return forces
