"""Small motions about static equilibrium."""

from typing import NamedTuple

import numpy as np

from rotorsim.bearings.links import FilmLink
from rotorsim.dynamics.bearing_view import BearingView
from rotorsim.dynamics.equilibrium import equilibrium, linear_statics
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.operating_point import ring_torque
from rotorsim.film.base import Linearised
from rotorsim.film.gas import GasFilm
from rotorsim.support.arrays import Array


class LinearMachine(NamedTuple):
    """M q̈ + C q̇ + K q = 0, with the gyroscopic terms in C."""

    machine: Machine
    coordinates: Array
    films: tuple[Linearised, ...]
    damping: Array
    stiffness: Array
    gas: tuple[tuple[FilmLink, Linearised], ...] = ()  # each with its synchronous coefficients, as in C and K

    def coefficients(self, bearing: int) -> Array:
        """(2, 2, 2): the bearing's stiffness, then its damping."""
        return BearingView(self.machine, bearing).reduced(self.films_of(bearing))

    def films_of(self, bearing: int) -> list[Linearised]:
        return [
            film for link, film in zip(self.machine.films, self.films, strict=True) if link.bearing == bearing
        ]

    def state_matrix(self) -> Array:
        """For the state (q, q̇), in SI."""
        n = len(self.damping)
        matrix = np.eye(2 * n, k=n)
        matrix[n:] = -np.linalg.solve(self.machine.structure.mass, np.hstack([self.stiffness, self.damping]))
        for link, synchronous in self.gas:
            matrix = self._with_pressure_states(matrix, link, synchronous)
        for spin in self.machine.spins:
            matrix[spin.index] = -self.machine.rate * np.eye(1, len(matrix), spin.index)
        return matrix

    def _with_pressure_states(self, matrix: Array, link: FilmLink, synchronous: Linearised) -> Array:
        """The film's own states, in place of its coefficients."""
        film, n, size = link.oil.film, len(self.damping), len(matrix)
        assert isinstance(film, GasFilm)
        _, changes = film.at_rest(link.position(self.coordinates), link.wedge_ratio * self.machine.speed)
        reduced = changes.reduced(self.machine.rate)
        scatter = np.linalg.solve(self.machine.structure.mass, link.rows.T)
        matrix = np.pad(matrix, (0, len(reduced.own)))
        matrix[n : 2 * n, : 2 * n] += scatter @ np.hstack(
            [synchronous.stiffness @ link.rows, synchronous.damping @ link.rows]
        )
        matrix[n : 2 * n, size:] = link.oil.force_scale * scatter @ reduced.force
        matrix[size:, :n] = reduced.by_position @ link.rows / link.oil.clearance
        matrix[size:, n : 2 * n] = reduced.by_velocity @ link.rows / link.oil.clearance
        matrix[size:, size:] = reduced.own
        return matrix


def linearise(machine: Machine, guess: Array | None = None) -> LinearMachine:
    structure, coordinates = machine.structure, equilibrium(machine, guess)
    damping, stiffness = structure.damping + machine.speed * structure.gyroscopic, linear_statics(machine)[0]
    for spring in machine.springs:
        damping = damping + spring.rows.T @ spring.at(machine.speed)[1] @ spring.rows
    films, gas = [], []
    for link in machine.films:
        films.append(link.oil.linearised(link.position(coordinates), link.wedge_ratio * machine.speed))
        own = films[-1]
        if link.is_gas:
            own = link.oil.dynamic_coefficients(
                link.position(coordinates), link.wedge_ratio * machine.speed, machine.rate
            )
            gas.append((link, own))
        stiffness = stiffness + link.rows.T @ own.stiffness @ link.rows
        damping = damping + link.rows.T @ own.damping @ link.rows
        if link.spin:
            stiffness, damping = stiffness.copy(), damping.copy()
            _couple_ring(link, films[-1], link.position(coordinates), machine.speed, stiffness, damping)
    return LinearMachine(machine, coordinates, tuple(films), damping, stiffness, tuple(gas))


def _couple_ring(
    link: FilmLink, film: Linearised, position: Array, speed: float, stiffness: Array, damping: Array
) -> None:
    """Add how the ring's speed changes this film's force, and how motion changes its torque on the ring."""
    assert link.spin is not None
    row, lever, clearance, step = link.spin.index, link.spin.lever, link.oil.clearance, 1e-7
    speeds = np.array(link.surface_speeds(speed))
    per_speed = film.force / speeds.sum() if speeds.sum() else np.zeros(2)

    def slope(moved: Array, force: Array, faster: float) -> float:
        ring = speeds + step * faster * np.array([not link.on_journal, link.on_journal])
        after = ring_torque(link, position + step * moved, film.force + step * force, *ring)
        return (after - ring_torque(link, position, film.force, *speeds)) / (step * lever)

    by_position = [slope(unit, -clearance * film.stiffness @ unit, 0) / clearance for unit in np.eye(2)]
    by_velocity = [slope(0 * unit, -clearance * film.damping @ unit, 0) / clearance for unit in np.eye(2)]
    stiffness[row] -= np.array(by_position) @ link.rows
    damping[row] -= np.array(by_velocity) @ link.rows
    damping[row, row] -= slope(np.zeros(2), per_speed, 1.0) / lever
    damping[:, row] -= per_speed @ link.rows / lever
