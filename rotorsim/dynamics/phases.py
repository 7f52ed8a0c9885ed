"""How far the shaft and each load have turned, so that another machine can go on from there."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeVar

from rotorsim.dynamics.machine import Machine
from rotorsim.elements.base import Element
from rotorsim.model.settings import Start

Varying = TypeVar("Varying", bound=Element)


class Phases(NamedTuple):
    """In radians. An element's is that of its own cycle, by its name, and adds to the phase in the model."""

    shaft: float
    cycles: Mapping[str, float]

    def of(self, element: Element) -> float:
        # A load that has only now appeared has been turning with the shaft, unseen.
        return self.cycles.get(element.name, element.cycle.phase(self.shaft, 0.0) if element.cycle else 0.0)

    def applied_to(self, machine: Machine) -> Machine:
        """The machine with its loads that far on at time 0."""

        def advanced(elements: tuple[Varying, ...]) -> tuple[Varying, ...]:
            return tuple(
                element.advanced(self.of(element), self.shaft, machine.speed) for element in elements
            )

        return replace(
            machine,
            harmonics=advanced(machine.harmonics),
            tables=advanced(machine.tables),
            films=advanced(machine.films),
            rolling=advanced(machine.rolling),
            others=advanced(machine.others),
        )

    def after(self, machine: Machine, time: float) -> "Phases":
        """When that machine has run on from these for `time` seconds."""
        angle = float(machine.program.angle(time))
        cycles = {
            element.name: self.of(element) + element.cycle.phase(angle, time)
            for element in (*machine.rolling, *machine.others, *machine.harmonics, *machine.tables)
            if element.cycle
        }
        return Phases(self.shaft + angle, cycles)

    def lead_time(self, machine: Machine, elements: Iterable[Element]) -> float:
        """Return how long the slowest of these elements would have taken to reach its phase, at the machine's speed."""
        turning = [
            (element.cycle.phase(machine.speed, 1.0), self.of(element))
            for element in elements
            if element.cycle
        ]
        frequency, phase = min((pair for pair in turning if pair[0]), key=lambda pair: abs(pair[0]))
        return phase / frequency


AT_START = Phases(0.0, {})


def starting_phases(start: Start) -> Phases:
    named = dict(start.phases)
    return Phases(named.pop("shaft", 0.0), named)


def phase_keys(phases: Phases) -> list[list[str | float]]:
    """As `start.phases` has them."""
    return [[name, float(angle)] for name, angle in {"shaft": phases.shaft, **phases.cycles}.items()]
