"""Forces that depend on the time and the shaft's angle alone."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from rotorsim.elements.base import Cycle, Element, Port
from rotorsim.elements.law import Clock, State, Term, law
from rotorsim.elements.speed_program import SpeedProgram
from rotorsim.film.elementary import cos_sin
from rotorsim.support.arrays import Array, ComplexArray
from rotorsim.support.jit import jitable
from rotorsim.support.lanes import where
from rotorsim.support.rows import Rows, address_of, floats_at, interval_of


class Load(Element):
    """A force that does not depend on the motion."""

    @property
    def force_axes(self) -> Array:
        """The x and y of the force on the rotor, as rows, for a unit of each of the law's two outputs.

        The force of a foundation's motion is for each kilogram.
        """
        return np.eye(2)

    def turning_rate(self, speed: Any) -> Any:
        """Return how fast the force's direction turns at that speed of the shaft; 0 unless it turns evenly."""
        return 0.0

    def breaks(self, program: SpeedProgram) -> Array:
        """The times at which it does something just once. After the last it only repeats."""
        return np.empty(0)

    def foundation(self, time: Array) -> ComplexArray | None:
        """The displacement x + iy of the foundation, if its motion is what this load stands for."""
        return None


@jitable
def _rotating_force(
    state: State, force: float, unbalance: float, ratio: float, frequency: float, phase: float
) -> tuple[float, float]:
    """Kirk & Gunter's eqs. 33–34. While the shaft speeds up, an unbalance also pulls backwards."""
    cos, sin = cos_sin(ratio * state.angle + frequency * state.time + phase)
    radial = force + unbalance * state.speed * state.speed
    lagging = unbalance * state.acceleration
    return radial * cos + lagging * sin, radial * sin - lagging * cos


_rotating = law(inputs=())(_rotating_force)


@law(inputs=())
def _rotating_from(
    state: State, force: float, unbalance: float, ratio: float, frequency: float, phase: float, start: float
) -> tuple[float, float]:
    x, y = _rotating_force(state, force, unbalance, ratio, frequency, phase)
    return where(state.time < start, 0.0, x), where(state.time < start, 0.0, y)


@dataclass(frozen=True)
class Harmonic(Load):
    """A force that points along ratio × its spool's angle + frequency × time + phase."""

    port: Port
    name: str = ""
    force: float = 0.0
    unbalance: float = 0.0
    ratio: float = 1.0
    frequency: float = 0.0
    phase: float = 0.0
    start: float = 0.0  # the time at which it appears
    is_bow: bool = False

    @property
    def cycle(self) -> Cycle:
        return Cycle(self.ratio * self.port.spools[0], self.frequency)

    def turning_rate(self, speed: Any) -> Any:
        return self.cycle.phase(speed, 1.0)

    def terms(self, program: SpeedProgram) -> tuple[Term, ...]:
        numbers = (self.force, self.unbalance, self.ratio, self.frequency, self.phase)
        return (Term(_rotating_from, (*numbers, self.start)) if self.start else Term(_rotating, numbers),)

    def breaks(self, program: SpeedProgram) -> Array:
        return np.array([self.start] if self.start else [])

    def advanced(self, phase: float, angle: float, speed: float) -> Self:
        return replace(self, phase=self.phase + phase)

    def phasor(self, speed: float) -> ComplexArray:
        """At a steady speed the force is the real part of this times exp(i ω t), with ω the size of its frequency."""
        state = _rotating.state(np.empty(0), Clock(0.0, 0.0, speed), self.timing)
        x, y = _rotating.function(state, self.force, self.unbalance, self.ratio, self.frequency, self.phase)
        return np.array([x, y]) - 1j * math.copysign(1, self.cycle.phase(speed, 1.0)) * np.array([-y, x])

    @property
    def base_phasor(self) -> ComplexArray:
        """The same for the foundation's displacement."""
        return np.zeros(2, complex)


@jitable
def _between_rows(table: Rows, rows: int, at: float) -> tuple[float, float]:
    """`table` holds the whole first column, then the second and the third."""
    low = interval_of(table, 0, rows - 1, at)
    part = (at - table[low]) / (table[low + 1] - table[low])
    x, y = low + rows, low + 2 * rows
    return table[x] + part * (table[x + 1] - table[x]), table[y] + part * (table[y + 1] - table[y])


@law(inputs=(), has_branches=True)
def _tabulated(
    state: State, table: float, rows: float, per_angle: float, per_time: float
) -> tuple[float, float]:
    columns, at = floats_at(table), per_angle * state.angle + per_time * state.time
    period = columns[int(rows) - 1] - columns[0]
    return _between_rows(columns, int(rows), at - period * np.floor((at - columns[0]) / period))


@law(inputs=(), has_branches=True)
def _tabulated_once(
    state: State, table: float, rows: float, per_angle: float, per_time: float
) -> tuple[float, float]:
    columns, at = floats_at(table), per_angle * state.angle + per_time * state.time
    if columns[0] <= at < columns[int(rows) - 1]:
        return _between_rows(columns, int(rows), at)
    return 0.0, 0.0


@dataclass(frozen=True)
class Tabulated(Load):
    """A periodic force, linear between its rows."""

    port: Port
    table: Array  # (m, 3): angle or time over one whole period, x force, y force
    per_angle: float  # how the first column goes by the shaft's angle: ±1, or 0 if it is a time
    name: str = ""

    @property
    def period(self) -> float:
        return float(self.table[-1, 0] - self.table[0, 0])

    @property
    def cycle(self) -> Cycle | None:
        turns = 2 * math.pi / self.period
        return (
            Cycle(ratio=turns * self.per_angle * self.port.spools[0])
            if self.per_angle
            else Cycle(frequency=turns)
        )

    @cached_property
    def _columns(self) -> Array:
        return self.table.T.copy()

    def terms(self, program: SpeedProgram) -> tuple[Term, ...]:
        numbers = (address_of(self._columns), len(self.table), self.per_angle, 1 - abs(self.per_angle))
        return (Term(_tabulated, numbers),)

    def advanced(self, phase: float, angle: float, speed: float) -> Self:
        return replace(self, table=self.table - (self.period * phase / (2 * math.pi), 0, 0))

    def longest_step(self, speed: float) -> float:
        """A pulse spans two intervals, so one very short interval alone, a jump, costs nothing."""
        if self.per_angle and not speed * self.port.spools[0]:
            return math.inf
        at = self.table[:, 0]
        narrowest = np.min(at[2:] - at[:-2]) / 2 if len(at) > 2 else self.period
        step = min(max(float(narrowest), 1e-4 * self.period), self.period / 4)
        return step / abs(speed * self.port.spools[0]) if self.per_angle else step


@dataclass(frozen=True)
class Passing(Tabulated):
    """A force that acts once: it is zero outside its rows. Each run meets it anew."""

    @property
    def cycle(self) -> None:
        return None

    @property
    def autonomous(self) -> bool:
        return False

    def terms(self, program: SpeedProgram) -> tuple[Term, ...]:
        return (super().terms(program)[0]._replace(law=_tabulated_once),)

    def advanced(self, phase: float, angle: float, speed: float) -> Self:
        return self

    def longest_step(self, speed: float) -> float:
        return math.inf

    def breaks(self, program: SpeedProgram) -> Array:
        """Where it jumps, or begins or ceases to rise or fall. Between those, no step can pass over a pulse."""
        at = np.pad(self.table[:, 0], 1, mode="edge")
        trends = np.sign(np.diff(np.pad(self.table[:, 1:], ((2, 2), (0, 0))), axis=0))
        turns = (trends[:-1] != trends[1:]).any(axis=1)
        jumps = (np.diff(at) == 0) & trends[1:-1].any(axis=1)
        marks = at[turns | np.append(jumps, False)]
        marks = marks[marks > 0]
        if not self.per_angle:
            return marks
        ratio = abs(self.port.spools[0])
        return program.time_at(marks / ratio) if ratio else np.full(len(marks), math.inf)
