"""A machine's equations packed for compiled code: a working table of its numbers, and a plan of its structure.

The state y is x over `scales`, and time τ is in radians at the machine's rate. So all of y is of order one, and a
single tolerance suits it.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rotorsim.dynamics import plan as row
from rotorsim.dynamics.equations import Equations
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.plan import Pattern, Role, Shape, in_whole_blocks, plan_of
from rotorsim.elements.base import Element
from rotorsim.elements.law import Term
from rotorsim.elements.loads import Load
from rotorsim.rotors.residual import as_real_matrix
from rotorsim.support.arrays import Array
from rotorsim.support.rows import address_of


class Call(NamedTuple):
    element: Element
    shape: Shape
    numbers: tuple[float, ...]


def _calls(element: Element, term: Term | None, role: Role) -> Iterator[Call]:
    count, states = len(element.rows), len(element.states or ())
    if element.port.motion is not None and role != "motion":
        yield from _calls(element, element.port.motion, "motion")
    if term is None:
        yield Call(element, Shape(None, 2 * count + states, 0, count + states, role), ())
    else:
        numbers = (*element.timing, *term.numbers)
        yield Call(
            element, Shape(term.law, len(term.law.inputs), len(numbers), term.law.results, role), numbers
        )


class System:
    """`more` are further elements without states."""

    def __init__(self, machine: Machine, more: Sequence[Element] = ()) -> None:
        self.elements = (*machine.elements, *more)
        self.equations = equations = Equations(machine.structure, machine.static_load, self.elements)
        self.scales = machine.state_scales
        in_order = list(self.elements)
        if machine.port_residuals:
            # The loads deflect the dropped modes, and a crack sees that deflection. So the loads are called first.
            in_order.sort(key=lambda element: not isinstance(element, Load))
        self.calls = [
            call
            for element in in_order
            for term in element.terms(machine.program) or (None,)
            for call in _calls(element, term, "force")
        ]
        forces = len(self.calls)
        self.guard = 0.0
        limits = (*machine.contact_limits, *[machine.contact_ratio] * len(machine.others))
        for element, limit in zip((*machine.films, *machine.others), limits, strict=True):
            for wall in element.walls(limit):
                self.calls += _calls(wall.seen_by or element, wall.term, "wall")
                self.guard = max(self.guard, wall.guard)
        for element in machine.others:
            for term in element.switches():
                self.calls += _calls(element, term, "switch")
        weights, input_sizes = self._weights(machine)
        nonzero = weights != 0
        shapes = tuple(call.shape for call in self.calls)
        self.pattern = Pattern(
            shapes=shapes,
            forces=forces,
            steady=machine.program.steady,
            autonomous=machine.program.steady and all(element.autonomous for element in self.elements),
            coordinates=equations.coordinates,
            size=equations.size,
            nonzero=nonzero.tobytes(),
        )
        plan, program = plan_of(self.pattern), machine.program
        numbers = [number for call in self.calls for number in call.numbers]
        self.table = np.concatenate(
            [
                np.zeros(plan.input_sizes - len(numbers)),
                numbers,
                input_sizes,
                weights[nonzero],
            ]
        )
        self.table[row.SPEED] = program.start
        self._ramps = program.ramps  # kept alive for its address
        self.table[row.RAMPS], self.table[row.RAMP_COUNT] = address_of(self._ramps), self._ramps.shape[1]
        self.table[row.TIME_UNIT] = 1 / machine.rate
        self.table[row.ONE] = 1.0

    def _weights(self, machine: Machine) -> tuple[Array, Array]:
        """(sums, sources), in the scaled variables; and the typical size of each input."""
        equations, scales, reported = self.equations, self.scales, machine.reported
        n, size = equations.coordinates, equations.size
        inputs = sum(call.shape.inputs for call in self.calls)
        outputs = sum(call.shape.outputs for call in self.calls)
        first_output = 1 + 2 * in_whole_blocks(size)
        weights = np.zeros((inputs + size - n + 2 * machine.reported_forces, first_output + outputs))
        rates, reports = weights[inputs : inputs + size - n], weights[inputs + size - n :]
        rates[:, 0] = equations.constant
        rates[:, 1 : 1 + size] = equations.linear * scales
        rates[:, 1 + in_whole_blocks(size) :][:, :size] = equations.spun * scales
        input_sizes = np.empty(inputs)
        entry, output = 0, first_output
        loads: list[tuple[Load, int]] = []  # each with its first output
        for element, shape, _ in self.calls:
            if shape.inputs:
                own = slice(entry, entry + shape.inputs)
                gather, origin = equations.gather(element)
                weights[own, 0] = -origin[: shape.inputs]
                weights[own, 1 : 1 + size] = gather[: shape.inputs] * scales
                input_sizes[own] = element.input_sizes(machine.scales)[: shape.inputs]
                if element.port.motion is not None:
                    np.fill_diagonal(weights[own, output - 2 * len(element.rows) : output], -1 / element.unit)
                if (residuals := machine.port_residuals.get(element.name)) is not None:
                    for load, first in loads:
                        per_force = as_real_matrix(residuals.per_force(load.name))
                        weights[entry : entry + 2, first : first + 2] = per_force @ load.force_axes.T
            if shape.role == "force":
                if isinstance(element, Load):
                    loads.append((element, output))
                rates[:, output : output + shape.outputs] = equations.scatter(element)
                if id(element) in reported:
                    first = 2 * reported[id(element)]
                    reports[first, output] = reports[first + 1, output + 1] = 1.0
            entry += shape.inputs
            output += shape.outputs
        rates[:] = equations.solved_for_rates(rates) / (machine.rate * scales[n:, None])
        return weights, input_sizes
