"""A machine's equation of motion, with any force that has to be computed from Python."""

import contextlib
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from rotorsim.dynamics import rates as compiled
from rotorsim.dynamics.gas_states import GasStates
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.system import accelerations, longest_step, pack
from rotorsim.film.solved import Unbounded
from rotorsim.support.arrays import Array
from rotorsim.support.errors import InputError
from rotorsim.support.jit import entry_point

UserForce: TypeAlias = Callable[[float, Array], Sequence[float] | Array]

_ROUNDING = 1e-10  # in the rates at an equilibrium that was solved for


class Ode:
    """dy/dτ = rates(τ, y), in the scaled variables of `System`."""

    def __init__(self, machine: Machine, force: UserForce | None = None) -> None:
        self.machine = machine
        self.system = pack(machine)
        self._moving = self.size = 2 * machine.structure.size
        self._gas = GasStates(machine) if machine.has_gas else None
        self.longest_step = longest_step(machine)
        self._scratch = (
            self.system,
            np.empty(self.size + (self._gas.size if self._gas else 0)),
            np.empty((len(self.system.scatter), 2)),
        )
        self.size = len(self._scratch[1])
        self._force = force
        self._solved = [
            index for index in range(len(machine.films)) if index not in self.system.elements["film"]
        ]
        if force is not None:
            self._force_rows = machine.force_rows
            self._force_scatter = accelerations(machine, machine.load_share * self._force_rows)
            self.longest_step = min(self.longest_step, 0.1)

    @property
    def compiled(self) -> bool:
        """Whether compiled code can evaluate all of it."""
        return self._force is None and not self._solved

    @cached_property
    def map_errors(self) -> list[float | None]:
        """For each bearing."""
        errors: list[float | None] = [None] * len(self.machine.seats)
        for link in self.machine.films:
            for element in link.oil.film.elements():
                if element.error is not None:
                    errors[link.bearing] = max(element.error, errors[link.bearing] or 0.0)
        return errors

    def user_force(self, time: float, state: Array) -> Array:
        assert self._force is not None
        machine, length = self.machine, self.machine.length_unit
        position, velocity = state[: self._moving].reshape(2, -1) @ self._force_rows.T
        per_time = machine.rate * machine.time_unit
        seen = np.concatenate([position * length, velocity * length * per_time])
        given = self._force(time / per_time, seen)
        try:
            force = np.array(given, dtype=float)
        except (TypeError, ValueError):
            force = np.empty(0)
        if force.shape != (2,) or not np.isfinite(force).all():
            raise InputError(
                f"force: it must return two finite numbers, but at time {time / per_time:g} gave {given!r}."
            )
        return force

    def force_varies_with_time(self, state: Array) -> bool:
        if self._force is None:
            return False
        return any(
            (self.user_force(time, state) != self.user_force(0.0, state)).any() for time in (0.7, 4.3, 37.9)
        )

    def _evaluate(self, time: float, state: Array, rates: Array, forces: Array) -> float:
        margin = compiled.margin_and_rates(time, state, self.system, rates, forces)
        if self.compiled or rates[0] == compiled.REJECT:
            return margin
        machine, accelerating = self.machine, rates[self._moving // 2 : self._moving]
        for index in self._solved:
            link = machine.films[index]
            position, velocity, wedge = self._film_state(index, time, state)
            thickness = float(link.oil.film.bore.min_film_thickness(position))
            try:
                if not thickness > 1e-6:
                    raise Unbounded
                if self._gas and index in self._gas.parts:
                    forces[index] = self._gas.advance(index, state, rates, position, velocity, wedge)
                else:
                    forces[index] = link.oil.force(position, velocity, wedge)
            except Unbounded:
                rates[:] = compiled.REJECT
                return -1.0
            accelerating += forces[index] @ self.system.scatter[index]
            margin = min(margin, thickness - machine.contact_limits[index])
        if self._force is not None:
            accelerating += self.user_force(time, state) @ self._force_scatter
        return margin

    def rates(self, time: float, state: Array) -> Array:
        rates = np.empty(self.size)
        self._evaluate(float(time), np.ascontiguousarray(state), rates, self._scratch[2])
        return rates

    def stays_at(self, state: Array) -> bool:
        """Whether that is an equilibrium to rounding. From an unstable one, rounding alone would pick an orbit."""
        machine = self.machine
        if self._force or machine.harmonics or machine.tables or not machine.program.steady:
            return False
        return bool(np.abs(self.rates(0.0, state)).max() < _ROUNDING)

    def margin(self, state: Array) -> float:
        """How much the thinnest film has to spare over its contact limit."""
        return float(self.margins(state))

    def margins(self, states: Array) -> Array:
        """The same for states of shape (..., size)."""
        coordinates = states[..., : self._moving // 2] * self.machine.length_unit
        least = np.full(states.shape[:-1], np.inf)
        for link, limit in zip(self.machine.films, self.machine.contact_limits, strict=True):
            least = np.minimum(least, link.min_film_thickness(coordinates) - limit)
        return least

    def jacobian(self, time: float, state: Array) -> Array:
        state = np.ascontiguousarray(state)
        matrix = compiled.jacobian(float(time), state[: self._moving], *self._scratch)
        matrix = np.pad(matrix, (0, self._gas.size)) if self._gas else matrix
        if self.compiled or self.margin(state) < -min(self.machine.contact_limits, default=0) + 1e-6:
            return matrix
        n = self.machine.structure.size
        for index in self._solved:
            oil, gather = self.machine.films[index].oil, self.system.gather[index]
            if self._gas and index in self._gas.parts:
                self._gas.add_jacobian(
                    matrix,
                    index,
                    state,
                    self._film_state(index, time, state),
                    gather,
                    self.system.scatter[index],
                )
                continue
            with contextlib.suppress(Unbounded):
                _, stiffness, damping = oil.coefficients(*self._film_state(index, time, state))
                per_state = (
                    np.hstack([stiffness @ gather, self.machine.rate * damping @ gather]) * oil.clearance
                )
                matrix[n : 2 * n, : 2 * n] -= self.system.scatter[index].T @ per_state
        if self._force is not None:
            now = self.user_force(time, state)
            changes = np.array(
                [self.user_force(time, state + 1e-7 * unit) - now for unit in np.eye(self.size)]
            )
            matrix[n : 2 * n] += (changes @ self._force_scatter).T / 1e-7
        return matrix

    def jacobians(self, times: Array, states: Array) -> Array:
        """At a steady speed, where only the films' share differs from one sample to the next.

        It is differenced apart from the rest: beside a stiff shaft's forces, its short step would be lost in rounding.
        """
        if not self.compiled:
            return np.array([self.jacobian(*sample) for sample in zip(times, states, strict=True)])
        system, scratch = self.system, self._scratch[1:]
        felt = np.abs(system.gather[: len(self.machine.films)]).sum(axis=(0, 1)) > 0
        felt[[spin.index for spin in self.machine.spins]] = True
        columns = np.flatnonzero(np.tile(felt, 2))
        films_alone = system._replace(linear=np.empty((0, 0, 0)), springs=system.springs[:0])
        varying = np.zeros((len(times), self.size, len(columns)))
        compiled.fill_jacobians(times, states, films_alone, *scratch, columns, varying)
        constant = compiled.jacobian(
            0.0, np.zeros(self.size), system._replace(elements=system.elements[:0]), *scratch
        )
        # The coordinates' rates are in both.
        varying[:, len(felt) :] += constant[len(felt) :, columns]
        matrices = np.empty((len(times), self.size, self.size))
        matrices[:] = constant
        matrices[..., columns] = varying
        return matrices

    def at_rest(self, coordinates: Array) -> Array:
        """The state with these coordinates, in SI, and no velocity."""
        return np.concatenate(
            [coordinates / self.machine.length_unit, np.zeros(self.size - len(coordinates))]
        )

    def with_pressures(self, state: Array) -> Array:
        """The coordinates and velocities, and after them any gas films' pressures for a journal resting there."""
        if not self._gas:
            return state
        return np.concatenate(
            [
                state,
                *(
                    self._gas.settled(index, *self._film_state(index, 0.0, state))
                    for index in self._gas.parts
                ),
            ]
        )

    def _film_state(self, index: int, time: float, state: Array) -> tuple[Array, Array, float]:
        machine = self.machine
        position, velocity = state[: self._moving].reshape(2, -1) @ self.system.gather[index].T
        speed = float(machine.program.speed(np.array(time / machine.rate)))
        return (
            position - self.system.origin[index],
            velocity * machine.rate,
            machine.films[index].wedge_ratio * speed,
        )

    def within_limit(self) -> tuple[Callable[..., Array], Callable[..., Array], tuple[Any, ...]]:
        """Rates that raise PastContact, their Jacobian, and the further arguments of both: the fast path."""
        if self.compiled:
            example = (0.0, np.empty(self.size), *self._scratch)
            rates = entry_point(compiled.rates_within_limit, *example)
            return rates, entry_point(compiled.jacobian, *example), self._scratch

        def guarded(time: float, state: Array) -> Array:
            if self._evaluate(time, state, *self._scratch[1:]) < self.system.contact_guard:
                raise compiled.PastContact
            return self._scratch[1]

        return guarded, self.jacobian, ()

    def at_samples(self, times: Array, states: Array) -> tuple[Array, Array]:
        """The rates, and the force of each film and spring in newtons."""
        rates, forces = np.empty_like(states), np.empty((len(times), len(self.system.scatter), 2))
        if self.compiled:
            compiled.rates_at_samples(times, states, self.system, rates, forces)
        else:
            for sample in zip(times, states, rates, forces, strict=True):
                self._evaluate(*sample)
        return rates, forces[:, : len(self.system.gather)]
