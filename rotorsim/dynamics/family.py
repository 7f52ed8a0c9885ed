"""One machine at any steady speed."""

import math
from dataclasses import replace

import numpy as np

from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.operating_point import at_operating_point, needs_heat_balance
from rotorsim.elements.speed_program import SpeedProgram
from rotorsim.inputs.schema import KeyProblem
from rotorsim.model.spec import Spec


class SpeedFamily:
    """Speeds here are sizes: the machine keeps its sense of rotation."""

    def __init__(self, spec: Spec, machine: Machine) -> None:
        self.machine = machine
        # Given by eccentricity or Sommerfeld number, it follows a vertical line on the stability map.
        self.holds_sommerfeld = spec.dimensionless is not None and spec.dimensionless.bearing_number is None
        self._temperatures: list[np.polynomial.Chebyshev] | None = None

    def at(self, speed: float, steady_rings: bool = True) -> Machine:
        """A run finds its own ring speeds, so it can do without `steady_rings`."""
        base = self.machine
        machine = replace(base, program=SpeedProgram(base.sense * speed, base.sense * speed))
        if self.holds_sommerfeld:
            if speed == 0:
                raise KeyProblem(
                    "speeds.from", "a fixed eccentricity or Sommerfeld number needs a speed above zero."
                )
            factor = abs(base.speed) / speed
            return replace(
                machine, films=tuple(replace(link, oil=link.oil.thickened(factor)) for link in base.films)
            )
        if self._temperatures is None:
            return at_operating_point(machine) if steady_rings else machine
        films = (
            replace(link, oil=link.oil.at_temperature(float(fit(math.log(speed)))))
            if link.oil.lubricant.inlet_temperature
            else link
            for link, fit in zip(base.films, self._temperatures, strict=True)
        )
        return replace(machine, films=tuple(films))

    def tabulate_heat_balance(self, low: float, high: float) -> None:
        """Makes `at` fast and smooth between two speeds, as continuation needs."""
        if needs_heat_balance(self.machine):
            logs = np.log(low) + np.log(high / low) * (1 + np.polynomial.chebyshev.chebpts2(10)) / 2
            table = [
                [link.oil.lubricant.temperature or 0.0 for link in self.at(math.exp(x)).films] for x in logs
            ]
            self._temperatures = [
                np.polynomial.Chebyshev.fit(logs, column, 9) for column in np.transpose(table)
            ]
