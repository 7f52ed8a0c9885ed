"""One bearing alone, on a fixed housing: its journal's x and y, any slopes, then its moving parts' coordinates.

A slope is times `lever`, which makes it a length.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from rotorsim.dynamics.equations import SmallMotions, condensed
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.pad_tilts import pad_tilt
from rotorsim.elements.base import Port, Tangent
from rotorsim.elements.journal_film import JournalFilm
from rotorsim.elements.rolling import RollingBearing
from rotorsim.elements.slow_state import SlowState
from rotorsim.elements.spring import Spring
from rotorsim.film.base import Linearised
from rotorsim.inputs.schema import KeyProblem
from rotorsim.rotors.base import Structure
from rotorsim.support.arrays import Array
from rotorsim.support.settle import settle


class BearingView:
    def __init__(self, machine: Machine, bearing: int) -> None:
        self.machine, self.seat, self.bearing = machine, machine.seats[bearing], bearing
        self.films = [link for link in machine.films if link.bearing == bearing]
        self.springs = [link for link in machine.springs if link.bearing == bearing]
        self.parts = [part for part in self.seat.parts if part.port]
        self._inner = np.array([part.index for part in self.parts], dtype=int)
        feeling = [link for link in self.films if len(link.rows) == 4]
        self.outer = 4 if feeling else 2  # how many coordinates are the journal's
        self.lever = feeling[0].oil.length / 2 if feeling else 0.0

    @property
    def memory(self) -> str:
        return next((link.memory for link in self.films if link.memory), "")

    @property
    def slow_states(self) -> list[SlowState]:
        return list(dict.fromkeys(state for link in self.films for state in link.slow_states))

    def at_angle(self, shaft_angle: float) -> "BearingView":
        """With whatever turns in its films standing where it then is."""
        films = tuple(link.at_angle(shaft_angle) for link in self.machine.films)
        return BearingView(replace(self.machine, films=films), self.bearing)

    def rows(self, link: JournalFilm | Spring | RollingBearing) -> Array:
        return np.hstack([link.on_journal * np.eye(len(link.rows), self.outer), link.rows[:, self._inner]])

    def local(self, coordinates: Array, moving: bool = False) -> Array:
        """From the machine's coordinates (..., n) or, if `moving`, their rates."""
        slope = self.seat.slope
        slopes = Port(self.lever * slope.rows, self.lever * slope.offset) if self.lever else None
        ports = (self.seat.port, slopes, *(part.port for part in self.parts))
        values = [coordinates @ port.rows.T - (0 if moving else port.offset) for port in ports if port]
        return np.concatenate(values, axis=-1)

    @cached_property
    def _structure(self) -> Structure:
        """The parts' own. The journal's mass is the rotor's."""
        count, structure = len(self._inner), self.machine.structure
        return structure.projected(
            np.eye(structure.size)[:, self._inner] @ np.eye(count, self.outer + count, self.outer)
        )

    def matrices(self, films: list[Linearised]) -> tuple[Array, Array]:
        """Stiffness and damping, given the coefficients of its films."""
        machine = self.machine
        springs = [spring.at_rest(np.zeros(2), machine.speed, machine.scales) for spring in self.springs]
        elements: list[JournalFilm | Spring] = [*self.films, *self.springs]
        tangents = [
            replace(Tangent.of(element, linear), port=Port(self.rows(element)))
            for element, linear in zip(elements, films + springs, strict=True)
        ]
        return SmallMotions(self._structure, tangents, machine.speed).coefficients(machine.rate)

    def reduced(self, films: list[Linearised], whirl_ratio: float | None = None) -> Array:
        """(2, outer, outer): the stiffness and damping that the journal feels in a whirl at `whirl_ratio`."""
        stiffness, damping = self.matrices(films)
        if not self.parts:
            return np.array([stiffness, damping])
        frequency = (whirl_ratio or self.seat.whirl_ratio) * self.machine.rate
        dynamic = stiffness + 1j * frequency * damping - frequency**2 * self._structure.mass
        return np.array(condensed(dynamic, self.outer, frequency))

    def with_true_slopes(self, matrix: Array) -> Array:
        """For slopes in radians, and moments."""
        scale = np.ones(matrix.shape[-1])
        scale[2 : self.outer] = self.lever
        return scale[:, None] * matrix * scale

    def positions(self, local: Array) -> list[Array]:
        return [self.rows(link) @ local / link.oil.clearance for link in self.films]

    def with_parts_settled(self, journal: Array, velocity: Array) -> Array:
        """The local coordinates at which no part feels a net force while it is still, its weight aside.

        Both arguments have `outer` entries.
        """
        if not self.parts:
            return journal
        start, outer = self._start(journal), self.outer
        nothing = [np.zeros((len(link.rows),) * 2) for link in self.films]
        elastic = self.matrices([Linearised(zeros[0], zeros, zeros) for zeros in nothing])[0]
        shift = self.seat.clearance  # keeps the solver's relative tolerance meaningful at zero

        def imbalance(point: Array) -> tuple[Array, Array, Array]:
            local = np.concatenate([journal, point - shift])
            films = [
                link.oil.coefficients(
                    position,
                    self.rows(link)[:, :outer] @ velocity / link.oil.clearance,
                    link.wedge_ratio * self.machine.speed,
                )
                for link, position in zip(self.films, self.positions(local), strict=True)
            ]
            force = (
                sum(film.force @ self.rows(link) for link, film in zip(self.films, films, strict=True))
                - elastic @ local
            )
            stiffness, damping = self.matrices(films)
            return force[outer:], stiffness[outer:, outer:], damping[outer:, outer:]

        def film_ratios(point: Array) -> Array:
            each = zip(self.films, self.positions(np.concatenate([journal, point - shift])), strict=True)
            return np.array(
                [link.oil.film.bore.min_film_thickness(position) / 1e-4 for link, position in each]
            )

        def level_pads(point: Array) -> Array:
            point = point.copy()
            for link, position in zip(
                self.films, self.positions(np.concatenate([journal, point - shift])), strict=True
            ):
                if link.tilt is not None:
                    own = self._inner.tolist().index(link.tilt)
                    point[own] += pad_tilt(
                        self.machine, link, position, velocity / link.oil.clearance, point[own] - shift
                    )
            return point

        if film_ratios(start + shift).min() > 1:
            point, outcome, _ = settle(imbalance, film_ratios, start + shift, self.machine.rate, level_pads)
            if outcome == "converged":
                return np.concatenate([journal, point - shift])
        raise KeyProblem(
            "position",
            f"the moving parts of bearing.{self.bearing} have no position of rest with the journal there.",
        )

    def _start(self, journal: Array) -> Array:
        """Where the films are nearest to even."""
        rows = np.concatenate([self.rows(link) / link.oil.clearance**0.5 for link in self.films])
        turning = np.array([part.kind != "pivot" for part in self.parts])
        return np.linalg.lstsq(rows[:, self.outer :] * turning, -rows[:, : self.outer] @ journal)[0]
