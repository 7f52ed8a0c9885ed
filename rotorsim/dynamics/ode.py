"""A machine's equation of motion as Python sees it, with the elements that only Python can compute."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar, cast

import numpy as np
import scipy.sparse

from rotorsim.dynamics import entries
from rotorsim.dynamics import plan as row
from rotorsim.dynamics.events import break_times
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.plan import Plan, plan_of, slope_rows
from rotorsim.dynamics.system import System
from rotorsim.elements.base import Element, Port
from rotorsim.elements.field_film import FieldJournalFilm
from rotorsim.elements.gas_film import GasJournalFilm
from rotorsim.elements.law import Clock
from rotorsim.elements.python_force import PythonForce, UserForce
from rotorsim.support.arrays import Array
from rotorsim.support.jit import entry_point
from rotorsim.support.rows import new_table

_ROUNDING = 1e-10  # in the rates at an equilibrium that was solved for
_LONGEST_STEP = math.pi / 2  # radians, so that no whirl passes unseen
# Of a break's time: near enough to cost no accuracy, and too far for rounding to put a step on its other side.
_BESIDE = 2e-14
_NO_STOPS = np.array([-math.inf, math.inf])


def beside(time: Any) -> Any:
    """How far from a break at that time a step ends, so that it sees the forces of one side alone."""
    return _BESIDE * (1 + abs(time))


class Ode:
    """dy/dτ = rates(τ, y), in the scaled variables of `dynamics.system`."""

    _guarded: ClassVar[Callable[..., Array] | None] = None  # one compiled function serves every machine

    def __init__(self, machine: Machine, force: UserForce | None = None) -> None:
        self.machine = machine
        self._force = (
            None
            if force is None
            else PythonForce(
                Port(machine.force_rows), force, machine.time_unit, machine.rate, machine.load_share
            )
        )
        self.system = System(machine, [self._force] if self._force else [])
        self.size = self.system.pattern.size
        self.compiled = all(shape.law for shape in self.system.pattern.shapes)
        # `rates` leaves out their forces, which only `integrate.film_steps` can give.
        self.marching = [cast(FieldJournalFilm, film) for film in machine.films if film.marches]
        self.is_linear = len(self.marching) == len(machine.films) and not (machine.nonlinear or force)
        # A gas film's hundreds of pressures each feel only their neighbours.
        self.is_sparse = any(isinstance(film, GasJournalFilm) for film in machine.films)
        steps = (element.longest_step(machine.speed) for element in self.system.elements)
        self.longest_step = min(_LONGEST_STEP, machine.rate * min(steps))
        self.breaks = machine.rate * break_times(machine)

    @cached_property
    def stops(self) -> Array:
        """Just before and just after each break, rising from −∞ to ∞."""
        if not len(self.breaks):
            return _NO_STOPS
        gaps = beside(self.breaks)
        return np.sort(np.concatenate([_NO_STOPS, self.breaks - gaps, self.breaks + gaps]))

    @cached_property
    def _plan(self) -> Plan:
        return plan_of(self.system.pattern, 1)

    @cached_property
    def _table(self) -> Array:
        return self.table(1)

    def table(self, width: int) -> Array:
        """A working table with this machine in every lane."""
        numbers = self.system.table
        table = new_table(len(numbers) + plan_of(self.system.pattern).padded, width)
        table.T[..., : len(numbers)] = numbers
        return table

    @cached_property
    def map_errors(self) -> list[float | None]:
        """For each bearing."""
        errors: list[float | None] = [None] * len(self.machine.seats)
        for film in self.machine.films:
            for piece in film.pieces(self.machine.program):
                if piece.error is not None:
                    errors[film.bearing] = max(piece.error, errors[film.bearing] or 0.0)
        return errors

    @property
    def maps(self) -> dict[int, int]:
        """The bytes of each force map that it keeps in memory, by the map's id."""
        pieces = (piece for film in self.machine.films for piece in film.pieces(self.machine.program))
        return {id(piece.table): piece.table.nbytes for piece in pieces}

    @cached_property
    def _in_python(self) -> list[tuple[Element, slice, Array]]:
        """Each such element, the rows of its inputs, and its `scaled_scatter`."""
        return [
            (
                call.element,
                slice(packed["inputs"], packed["inputs"] + call.shape.inputs),
                self.scaled_scatter(call.element),
            )
            for call, packed in zip(self.system.calls, self._plan.calls, strict=True)
            if call.shape.law is None
        ]

    def scaled_scatter(self, element: Element) -> Array:
        """How its outputs add to the rates after the coordinates'."""
        equations, scales = self.system.equations, self.system.scales[self.machine.structure.size :, None]
        return equations.solved_for_rates(equations.scatter(element)) / (self.machine.rate * scales)

    def _clock(self) -> Clock:
        """That of the last evaluation."""
        return Clock(*self._table[: row.CLOCK_ROWS].tolist())

    def _add_python_elements(self, rates: Array, forces: Array | None = None) -> None:
        """To the rates of the last evaluation, and to its reported forces."""
        for element, inputs, scatter in self._in_python:
            outputs = element.evaluate(self._table[inputs], self._clock())
            rates[-len(scatter) :] += scatter @ outputs
            if forces is not None and id(element) in self.machine.reported:
                forces[self.machine.reported[id(element)]] += outputs[:2]

    def rates(self, time: float, state: Array, guard: float = -math.inf) -> Array:
        """Some are NaN outside a bore. Given a `guard`, it raises NearWall there, and where a margin is below that."""
        rates = np.empty(self.size)
        self._entry()(float(time), np.ascontiguousarray(state), self._plan, self._table, rates, guard)
        self._add_python_elements(rates)
        if guard > -math.inf and not math.isfinite(rates.sum()):
            raise entries.NearWall
        return rates

    def _entry(self) -> Callable[..., Array]:
        if Ode._guarded is None:
            example = (0.0, self._table, self._plan, self._table, self._table, 0.0)
            Ode._guarded = entry_point(entries.guarded_rates, *example)
        return Ode._guarded

    def guarded_rates(self) -> tuple[Callable[..., Array], tuple[Any, ...]]:
        """The fastest form of `rates`, which raises NearWall well before a wall; and its further arguments."""
        if self.compiled:
            return self._entry(), (self._plan, self._table, np.empty(self.size), self.system.guard)
        return self.rates, (self.system.guard,)

    def at_samples(
        self, times: Array, states: Array, width: int = 1, with_rates: bool = True
    ) -> tuple[Array, Array]:
        """The rates, and the forces of `Machine.reported` in newtons, with the shape (samples, forces, 2)."""
        rates = np.empty((len(times), self.size if with_rates else 0))
        forces = np.empty((len(times), self.machine.reported_forces, 2))
        flat = forces.reshape(len(times), -1)
        if self.compiled:
            table = self._table if width == 1 else self.table(width)
            entries.fill_samples(times, states, plan_of(self.system.pattern, width), table, rates, flat)
            return rates, forces
        for sample in range(len(times)):
            own = slice(sample, sample + 1)
            entries.fill_samples(times[own], states[own], self._plan, self._table, rates[own], flat[own])
            self._add_python_elements(rates[sample], forces[sample])
        return rates, forces

    def jacobian(self, time: float, state: Array) -> Array:
        return self.jacobians(np.array([time], dtype=float), np.array([state]))[0]

    def jacobians(self, times: Array, states: Array) -> Array:
        """∂(rates)/∂(state) at each sample. Some entries are NaN outside a bore."""
        if not self.compiled and len(times) > 1:
            return np.array([self.jacobian(*sample) for sample in zip(times, states, strict=True)])
        n, system = self.machine.structure.size, self.system
        matrices = np.empty((len(times), self.size, self.size))
        matrices[:, :n] = np.eye(n, self.size, n)
        entries.fill_jacobians(
            times, states, self._plan, self._table, np.empty(slope_rows(system.pattern)), matrices
        )
        for element, inputs, scatter in self._in_python:
            own = element.jacobian(self._table[inputs], self._clock(), self.machine.scales)
            gather = system.equations.gather(element)[0] * system.scales
            if self.is_sparse:
                scatter, gather = scipy.sparse.csr_array(scatter), scipy.sparse.csr_array(gather)
            matrices[0, n:] += scatter @ own @ gather
        return matrices

    def nearest_wall(self, time: float, state: Array) -> tuple[float, float]:
        """How much the thinnest film has to spare over its contact limit, and the most it can lose in a radian."""
        return entries.nearest_wall(float(time), np.ascontiguousarray(state), self._plan, self._table)

    def passes_near_wall(self, times: Array, states: Array) -> bool:
        """Return whether any sample is so near a wall that contact cannot be ruled out."""
        guard, times = self.system.guard, np.ascontiguousarray(times)
        return guard > -math.inf and entries.least_margin(times, states, self._plan, self._table) < guard

    def stays_at(self, state: Array) -> bool:
        """Whether that is an equilibrium to rounding. From an unstable one, rounding alone would pick an orbit."""
        n = self.machine.structure.size
        if self.marching or not self.system.pattern.autonomous or np.abs(state[n : 2 * n]).max() >= _ROUNDING:
            return False
        return bool(np.abs(self.rates(0.0, state)).max() < _ROUNDING)

    @property
    def has_python_force(self) -> bool:
        return self._force is not None

    def force_varies_with_time(self, state: Array) -> bool:
        if self._force is None:
            return False
        return self._force.varies_with_time(self._inputs(self._force, state))

    def check_elements(self, time: float, state: Array) -> None:
        """Raises InputError if a user's element fails there. Compiled code can only give NaN."""
        program, seconds = self.machine.program, time / self.machine.rate
        clock = Clock(seconds, *map(float, program.motion(seconds)))
        for element in self.machine.others:
            element.checked(self._inputs(element, state), clock)

    def _inputs(self, element: Element, state: Array) -> Array:
        gather, origin = self.system.equations.gather(element)
        return gather @ (state[: self.size] * self.system.scales) - origin
