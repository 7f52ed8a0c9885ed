"""The pressures of gas films, as states of a run after the coordinates and velocities."""

import numpy as np

from rotorsim.dynamics.machine import Machine
from rotorsim.film.gas import GasFilm
from rotorsim.inputs.schema import KeyProblem
from rotorsim.support.arrays import Array


class GasStates:
    def __init__(self, machine: Machine) -> None:
        self.machine, self.size = machine, 0
        self.parts: dict[int, tuple[GasFilm, slice]] = {}
        for index, link in enumerate(machine.films):
            if isinstance(film := link.oil.film, GasFilm):
                if film.grooves.depth or not film.bore.closed:
                    raise KeyProblem(
                        f"bearing.{link.bearing}.type",
                        "a gas film's pressure has memory, so a run must carry it as state. That is done only for "
                        "gas_plain; for this bearing use `rotorsim bearing` or `stability`.",
                    )
                first = 2 * machine.structure.size + self.size
                self.parts[index] = (film, slice(first, first + film.layer.size))
                self.size += film.layer.size

    def settled(self, index: int, position: Array, velocity: Array, wedge: float) -> Array:
        return self.parts[index][0].settled(position, 0 * velocity, wedge)

    def advance(
        self, index: int, state: Array, rates: Array, position: Array, velocity: Array, wedge: float
    ) -> Array:
        """Fills the film's part of the rates, and returns its force."""
        film, own = self.parts[index]
        rates[own] = film.pressure_rates(state[own], position, velocity, wedge) / self.machine.rate
        return self.machine.films[index].oil.force_scale * film.force_of(state[own])

    def add_jacobian(
        self,
        matrix: Array,
        index: int,
        state: Array,
        motion: tuple[Array, Array, float],
        gather: Array,
        scatter: Array,
    ) -> None:
        (film, own), n, rate = self.parts[index], self.machine.structure.size, self.machine.rate
        state_space = film.state_space(state[own], *motion)
        matrix[own, own] = state_space.own.dense() / rate
        matrix[own, : 2 * n] = np.hstack(
            [state_space.by_position @ gather / rate, state_space.by_velocity @ gather]
        )
        matrix[n : 2 * n, own] = self.machine.films[index].oil.force_scale * scatter.T @ state_space.force
