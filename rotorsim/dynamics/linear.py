"""Small motions about static equilibrium."""

from typing import NamedTuple

import numpy as np

from rotorsim.dynamics.equilibrium import equilibrium, linear_statics
from rotorsim.dynamics.machine import Machine
from rotorsim.film.base import Linearised
from rotorsim.support.arrays import Array


class LinearMachine(NamedTuple):
    """M q̈ + C q̇ + K q = 0, with the gyroscopic terms in C."""

    machine: Machine
    coordinates: Array
    films: tuple[Linearised, ...]
    damping: Array
    stiffness: Array

    def coefficients(self, bearing: int) -> Array:
        """(2, 2, 2): the bearing's stiffness, then its damping."""
        machine = self.machine
        films = [
            np.array(film[1:])
            for link, film in zip(machine.films, self.films, strict=True)
            if link.bearing == bearing
        ]
        return np.sum(
            films + [link.at(machine.speed) for link in machine.springs if link.bearing == bearing], axis=0
        )

    def state_matrix(self) -> Array:
        """For the state (q, q̇), in SI."""
        n = len(self.damping)
        matrix = np.eye(2 * n, k=n)
        matrix[n:] = -np.linalg.solve(self.machine.structure.mass, np.hstack([self.stiffness, self.damping]))
        return matrix


def linearise(machine: Machine, guess: Array | None = None) -> LinearMachine:
    structure, coordinates = machine.structure, equilibrium(machine, guess)
    damping, stiffness = structure.damping + machine.speed * structure.gyroscopic, linear_statics(machine)[0]
    for spring in machine.springs:
        damping = damping + spring.rows.T @ spring.at(machine.speed)[1] @ spring.rows
    films = []
    for link in machine.films:
        films.append(link.oil.linearised(link.position(coordinates), link.wedge_ratio * machine.speed))
        stiffness = stiffness + link.rows.T @ films[-1].stiffness @ link.rows
        damping = damping + link.rows.T @ films[-1].damping @ link.rows
    return LinearMachine(machine, coordinates, tuple(films), damping, stiffness)
