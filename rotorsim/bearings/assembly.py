"""A machine while its bearings are being added."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from rotorsim.bearings.seat import Part, Seat
from rotorsim.elements.base import Element, Port
from rotorsim.elements.journal_film import JournalFilm
from rotorsim.elements.oil_film import OilFilm
from rotorsim.elements.rolling import RollingBearing
from rotorsim.elements.spring import Spring
from rotorsim.rotors.base import QUARTER_TURN, Station, Structure
from rotorsim.rotors.residual import Residuals
from rotorsim.support.arrays import Array


def widened(rows: Array, size: int) -> Array:
    """With zeros for the coordinates that were added later."""
    missing = size - rows.shape[-1]
    return np.concatenate([rows, np.zeros((*rows.shape[:-1], missing))], axis=-1) if missing else rows


def _bordered(matrix: Array) -> Array:
    """With one more row and column of zeros. np.pad is far slower."""
    grown = np.zeros((len(matrix) + 1, matrix.shape[1] + 1))
    grown[:-1, :-1] = matrix
    return grown


@dataclass
class Assembly:
    structure: Structure
    weight: Array  # the generalised force of unit gravity
    inertia: Array  # (2, n): that of the foundation's unit acceleration along x and along y, with its sign reversed
    speed: float  # the top one
    rate: float  # a typical angular speed
    brief: bool  # whether its run is too short to be worth a force map that takes a minute to build
    journal: Array = field(default_factory=lambda: np.eye(2))  # the rows of the journal now being seated
    slope: Port = field(default_factory=lambda: Port(np.zeros((2, 2))))  # and its slopes
    spools: tuple[float, float] = (1.0, 0.0)  # and the speeds of its spool and its housing, over the model's
    supports: dict[str, Array] = field(default_factory=dict)  # their rows, by their names
    seats: list[Seat] = field(default_factory=list)
    films: list[JournalFilm] = field(default_factory=list)
    springs: list[Spring] = field(default_factory=list)
    rolling: list[RollingBearing] = field(default_factory=list)
    others: list[Element] = field(default_factory=list)
    # What a shaft's dropped modes add to an element's port under varying loads, by the element's name.
    port_residuals: dict[str, Residuals] = field(default_factory=dict)
    probes: list[Station] = field(default_factory=list)  # of bodies that are no bearing's

    @property
    def sense(self) -> float:
        """Of the journal now being seated."""
        return -1.0 if (self.speed or 1.0) * self.spools[0] < 0 else 1.0

    def add_probe(self, name: str, rows: Array) -> None:
        self.probes.append(Station(name, None, rows))

    def add_coordinate(
        self, mass: float, stiffness: float = 0.0, damping: float = 0.0, trace_mass: float = 0.0
    ) -> Array:
        """Returns the row that picks it out. `trace_mass` stands in for a `mass` of 0."""
        old = self.structure
        grown = {entry.name: _bordered(getattr(old, entry.name)) for entry in fields(old)}
        grown["translation"] = grown["translation"][:2]
        self.structure, self.weight = Structure(**grown), np.append(self.weight, 0.0)
        self.inertia = widened(self.inertia, self.structure.size)
        self.structure.mass[-1, -1] = mass or trace_mass
        self.structure.trace_mass[-1, -1] = 0.0 if mass else trace_mass
        self.structure.stiffness[-1, -1] = stiffness
        self.structure.damping[-1, -1] = damping
        return np.eye(self.structure.size)[-1]

    def add_body(self, mass: float, weighs: bool, trace_mass: float = 0.0) -> Array:
        """A mass that moves in x and y. Returns its rows."""
        self.add_coordinate(mass, trace_mass=trace_mass)
        self.add_coordinate(mass, trace_mass=trace_mass)
        self.structure.quarter_turn[-2:, -2:] = QUARTER_TURN
        self.weight[-1] = -mass * weighs
        self.inertia[:, -2:] = mass * np.eye(2)
        return np.eye(self.structure.size)[-2:]

    def join(self, rows: Array, stiffness: Array, damping: Array, mass: Array | None = None) -> None:
        """Constant coefficients, of shape (2, 2), whose force nobody asks for."""
        rows, old = widened(rows, self.structure.size), self.structure
        self.structure = replace(
            old,
            mass=old.mass if mass is None else old.mass + rows.T @ mass @ rows,
            stiffness=old.stiffness + rows.T @ stiffness @ rows,
            damping=old.damping + rows.T @ damping @ rows,
        )

    def behind(self, port: Port, body: Array) -> Port:
        """The port with `body` between its outer side and what that was fixed to."""
        size = self.structure.size
        return port._replace(rows=widened(port.rows, size) - widened(body, size))

    def standing_on(self, port: Port, support: str | None) -> Port:
        return port if support is None else self.behind(port, self.supports[support])

    def add_part(self, mass: float, name: str, port: Port) -> tuple[Array, tuple[Part, ...]]:
        """A body between the journal and the housing of `port`, and its coordinates."""
        body = self.add_body(mass, weighs=True)
        relative = self.outside(body, port)
        halves = (Port(relative.rows[[axis]], relative.offset[[axis]]) for axis in range(2))
        return body, tuple(
            Part(self.structure.size - 2 + axis, f"{name} {'xy'[axis]}", "body", port=half)
            for axis, half in enumerate(halves)
        )

    def inside(self, body: Array) -> Port:
        """The journal relative to a body."""
        return self.behind(Port(self.journal), body)

    def outside(self, body: Array, port: Port) -> Port:
        """A body relative to the housing of `port`."""
        return self.behind(port, self.inside(body).rows)

    def with_slopes(self, port: Port, lever: float) -> Port:
        """With the journal's slopes times `lever` as two further rows."""
        rows = [widened(own, self.structure.size) for own in (port.rows, lever * self.slope.rows)]
        return port._replace(rows=np.vstack(rows), offset=np.append(port.offset, lever * self.slope.offset))

    def add_film(
        self,
        oil: OilFilm,
        port: Port,
        spools: tuple[float, float] = (1.0, 0.0),
        kind: type[JournalFilm] = JournalFilm,
        **more: Any,
    ) -> None:
        """`spools` are its surfaces' speeds over that of the journal's spool."""
        spools = (self.spools[0] * spools[0], self.spools[0] * spools[1])
        self.films.append(kind(oil, port._replace(spools=spools), len(self.seats), **more))

    def add_spring(self, port: Port, speeds: Array, coefficients: Array, on_journal: bool = True) -> None:
        self.springs.append(
            Spring(port._replace(spools=self.spools), speeds, coefficients, len(self.seats), on_journal)
        )

    def finish(self) -> None:
        """Give every port all the coordinates."""
        size = self.structure.size

        def whole(port: Port) -> Port:
            return port._replace(rows=widened(port.rows, size))

        def placed(part: Part) -> Part:
            own = Port(np.eye(1, size, part.index), np.zeros(1))
            return part if part.states else replace(part, port=whole(part.port or own))

        def attached(elements: list[Any]) -> list[Any]:
            return [replace(element, port=whole(element.port)) for element in elements]

        if any(element.rows.shape[1] < size for element in self.others):
            self.others = attached(self.others)
        if any(port.rows.shape[1] < size for seat in self.seats for port in (seat.port, seat.slope)):
            self.seats = [
                seat._replace(
                    port=whole(seat.port), slope=whole(seat.slope), parts=tuple(map(placed, seat.parts))
                )
                for seat in self.seats
            ]
            self.films = attached(self.films)
            self.springs = attached(self.springs)
            self.rolling = attached(self.rolling)
