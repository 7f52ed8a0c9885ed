"""A machine's films on a fixed grid, as one force that is linear in the journals' motion within a time step.

Each film is solved once in a step, for its mean force at the journal's mean velocity, which conserves its oil. At the
nodes of the step, the force differs from that mean through the film's damping and added mass, and through the trend of
the remaining force since the step before.

A motion here is the scaled velocities of all coordinates, followed by their accelerations. Each film has four forces:
two along the axes, and two moments. On arrays this small, `dot` takes half the time of the @ operator.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from rotorsim.dynamics.ode import Ode
from rotorsim.elements.field_film import FieldJournalFilm
from rotorsim.film.field.marching import MarchingFilm, Motion
from rotorsim.integrate import radau
from rotorsim.support.arrays import Array

_FROM_MIDDLE = radau.NODES[:, None] - 0.5


class _Film(NamedTuple):
    element: FieldJournalFilm
    marching: MarchingFilm
    to_motion: Array  # gives the journal's velocity and, if the oil has inertia, its acceleration


class _Means(NamedTuple):
    """The means over a step of that length."""

    length: float
    motion: Array
    forces: Array
    trend: Array  # the rate of change of the forces, apart from what the change of motion explains


class CoupledFilms:
    """A step is `begin`, then `forces` and `correct` until the films hold, and then `accept`."""

    def __init__(self, ode: Ode, coordinates: Array, fills: list[Array], time: float) -> None:
        """A film whose fill is empty starts as if its journal had long been held at those coordinates."""
        machine, n, count = ode.machine, ode.machine.structure.size, len(ode.marching)
        self._machine, self._films = machine, []
        self.gather = np.zeros((count, 4, n))  # with `_origin`, gives the journals' positions in clearances
        self._origin = np.zeros((count, 4))
        scatter = np.zeros((ode.size - n, count, 4))
        for index, (element, fill) in enumerate(zip(ode.marching, fills, strict=True)):
            oil, moving = element.oil, len(element.rows)
            rows = self.gather[index, :moving] = element.rows * machine.length_unit / element.unit
            self._origin[index, 2:] = oil.film.bore.tilt
            self._origin[index, :moving] -= element.port.offset / element.unit
            scatter[:, index, :moving] = oil.force_scale * ode.scaled_scatter(element)
            if element.memory and not len(fill):
                position = element.position(coordinates * machine.length_unit)
                fill = element.starting_fill(position, float(machine.program.speed(time / machine.rate)))
            to_motion = block_diag(machine.rate * rows, machine.rate**2 * rows)
            marching = element.marching(fill if len(fill) else None)
            self._films.append(_Film(element, marching, to_motion[: marching.inputs]))
        self.scatter = scatter.reshape(len(scatter), -1)  # gives the rates of the velocities and states
        self.has_inertia = any(element.oil.supply.fluid_inertia for element in ode.marching)
        self._previous: _Means | None = None
        self._trend = np.zeros(4 * count)

    @property
    def fills(self) -> list[Array]:
        """The fill fractions of the films that have a history."""
        return [film.marching.fill for film in self._films if film.element.memory]

    def oil_fractions(self, coordinates: Array) -> Array:
        fractions = []
        for film, position in zip(self._films, self.gather @ coordinates + self._origin, strict=True):
            cells = film.marching.film.grid.cells
            volume = cells.area * (cells.thickness - cells.narrowing @ position)
            fractions.append(film.marching.fill @ volume / volume.sum())
        return np.array(fractions)

    def begin(self, time: float, length: float, prediction: Array) -> None:
        """Linearise the films about a step's `prediction`.

        Its rows are the coordinates at the beginning; and the mean coordinates, velocities and accelerations.
        """
        rate = self._machine.rate
        self._length, self._predicted = length, prediction[2:].ravel()
        angle, speed, _ = self._machine.program.motion((time + length / 2) / rate)
        for (element, marching, _), gather, origin in zip(
            self._films, self.gather, self._origin, strict=True
        ):
            start, middle, velocity, acceleration = prediction.dot(gather.T)
            motion = Motion(
                start + origin,
                middle + origin,
                rate * velocity,
                rate**2 * acceleration,
                length / rate,
                float(element.wedge(speed)),
            )
            marching.begin(motion, element.turned(angle))

    def forces(self, motions: Array) -> tuple[Array, Array]:
        """Return the forces at the three nodes for the `motions` there, and their derivatives by the motion."""
        mean = np.concatenate([film.marching.forces for film in self._films])
        derivatives = np.concatenate([film.marching.derivatives.dot(film.to_motion) for film in self._films])
        at_nodes = mean + (motions - self._predicted).dot(derivatives.T)
        if (previous := self._previous) is not None:
            unexplained = mean - previous.forces - derivatives.dot(self._predicted - previous.motion)
            trend = self._trend = unexplained * (2 / (self._length + previous.length))
            # The lesser of the last two trends, so that a force that jumps as a cell fills does not overshoot.
            lesser = np.minimum(
                np.maximum(trend, np.minimum(previous.trend, 0.0)), np.maximum(previous.trend, 0.0)
            )
            at_nodes += _FROM_MIDDLE * (self._length * lesser)
        return at_nodes, derivatives

    def correct(self, motions: Array) -> bool:
        """Return whether the last `forces` hold for those motions. If not, the films are linearised again."""
        self._mean_motion = radau.WEIGHTS.dot(motions)
        change = self._mean_motion - self._predicted
        holding = [film.marching.correct(film.to_motion.dot(change)) for film in self._films]
        return all(holding)

    def accept(self) -> Array:
        """Finish the step, and return a row of `Readings` for each film."""
        forces, readings = zip(*[film.marching.accept() for film in self._films], strict=True)
        self._previous = _Means(self._length, self._mean_motion, np.concatenate(forces), self._trend)
        return np.array(readings)
