"""A gas film in a ring or on one pad. Its pressure has memory, so its coefficients depend on frequency."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
import scipy.sparse.linalg

from rotorsim.film.base import Element, Film, Linearised, PadPressure, Steady
from rotorsim.film.bore import TURN, Bore
from rotorsim.film.gas_layer import GasLayer, Grooves
from rotorsim.film.slider import graded
from rotorsim.support.arrays import Array

_AT_REST = np.zeros(2)


class Memory(NamedTuple):
    """Small changes: ṗ = own @ p + by_position @ x + by_velocity @ ẋ, and the force is force @ p."""

    own: Any  # sparse
    by_position: Array
    by_velocity: Array
    force: Array


@dataclass(frozen=True)
class GasFilm(Film):
    bore: Bore
    length_ratio: float
    grooves: Grooves = Grooves()  # noqa: RUF009
    refinement: float = 1.0
    whirl_ratio: float = 1.0  # of the coefficients that `linearised` gives
    compressibility: float = 0.0  # Λ at unit wedge
    cavitated: bool = False
    _last: list[Array] = field(default_factory=list, compare=False, repr=False, init=False)

    def with_compressibility(self, number: float) -> Film:
        return replace(self, compressibility=number)

    @cached_property
    def layer(self) -> GasLayer:
        pad, closed = self.bore.pads[0], self.bore.closed
        steps = math.ceil(self.refinement * (48 if closed else 20))
        angles = pad.start + pad.arc * (np.linspace(0, 1, steps + 1) if closed else graded(steps, 0.6))
        land, count = self.grooves.start, math.ceil(8 * self.refinement)
        rows = land + (self.length_ratio - land) * np.sin(np.linspace(0, math.pi / 2, count + 1))
        rows = np.concatenate([np.linspace(0, land, count // 2 + 1)[:-1], rows]) if land else rows
        return GasLayer(angles, rows, closed, grooves=self.grooves)

    @cached_property
    def _normal(self) -> Array:
        return np.array([np.cos(self.layer.angle), np.sin(self.layer.angle)])

    @cached_property
    def _narrowing(self) -> Array:
        """(2, nodes): the volume lost to a unit of x and of y, which is also each node's share of the force."""
        return np.array([self.layer.moments(component) for component in self._normal])

    @property
    def _per_pressure(self) -> Array:
        return -6 * self._narrowing / (self.compressibility * self.length_ratio)

    def _gap(self, position: Array) -> Array:
        return self.bore.pads[0].gap(self.layer.angle, *position)

    def settled(self, position: Array, velocity: Array, wedge: float) -> Array:
        """The nodes' pressures, were they not changing."""
        opening = -2 * self.compressibility * velocity @ self._narrowing
        self._last[:] = [
            self.layer.steady(
                self._gap(position), self.compressibility * wedge, next(iter(self._last), None), opening
            )
        ]
        return self._last[0]

    def force_of(self, pressure: Array) -> Array:
        return self._per_pressure @ (pressure - 1)

    def pressure_rates(self, pressure: Array, position: Array, velocity: Array, wedge: float) -> Array:
        gap = self._gap(position)
        gained = self.layer.inflow(pressure, gap, self.compressibility * wedge) / (2 * self.compressibility)
        return (gained + pressure * (velocity @ self._narrowing)) / self.layer.volume(gap)

    def memory(self, pressure: Array, position: Array, velocity: Array, wedge: float) -> Memory:
        gap, step = self._gap(position), 1e-7
        volume, now = self.layer.volume(gap), self.pressure_rates(pressure, position, velocity, wedge)
        own = self.layer.inflow_slopes(pressure, gap, self.compressibility * wedge) / (
            2 * self.compressibility
        )
        own = scipy.sparse.diags_array(1 / volume) @ (
            own + scipy.sparse.diags_array(velocity @ self._narrowing)
        )
        moved = [
            (self.pressure_rates(pressure, position + step * unit, velocity, wedge) - now) / step
            for unit in np.eye(2)
        ]
        return Memory(own, np.transpose(moved), (self._narrowing * pressure / volume).T, self._per_pressure)

    def whirling(self, position: Array, wedge: float, frequency: float) -> Linearised:
        """Stiffness and damping for a small whirl at that angular frequency."""
        pressure = self.settled(position, _AT_REST, wedge)
        own, by_position, by_velocity, force = self.memory(pressure, position, _AT_REST, wedge)
        system = (1j * frequency * scipy.sparse.eye_array(len(pressure)) - own).tocsc()
        impedance = -force @ scipy.sparse.linalg.spsolve(system, by_position + 1j * frequency * by_velocity)
        return Linearised(self.force_of(pressure), impedance.real, impedance.imag / frequency)

    def force(self, position: Array, velocity: Array, wedge: float) -> Array:
        return self.force_of(self.settled(position, velocity, wedge))

    def slopes(self, position: Array, velocity: Array, wedge: float) -> Linearised:
        return self.whirling(position, wedge, 1e-4 * (abs(wedge) or 1.0))

    def linearised(self, position: Array, wedge: float) -> Linearised:
        return self.whirling(position, wedge, self.whirl_ratio * (abs(wedge) or 1.0))

    def elements(self) -> tuple[Element, ...]:
        return ()

    def pressure(self, position: Array, velocity: Array, wedge: float) -> list[PadPressure]:
        layer, axial = self.layer, np.linspace(0, 1, 41)
        nodes = 6 * (layer.at_nodes(self.settled(position, velocity, wedge)) - 1) / self.compressibility
        across = np.array(
            [np.interp(np.abs(2 * axial - 1) * self.length_ratio, layer.rows, line) for line in nodes]
        )
        angle = layer.angles - TURN * math.floor(layer.angles[0] / TURN)
        return [PadPressure(angle, axial, across, self.bore.pads[0].gap(angle, *position))]

    def peak_pressure(self, position: Array, velocity: Array, wedge: float) -> tuple[float, float]:
        (pad,) = self.pressure(position, velocity, wedge)
        return float(pad.pressure.max()), float(pad.angle[pad.pressure.max(axis=1).argmax()] % TURN)

    def steady(self, position: Array, wedge: float) -> Steady:
        """A self-acting gas film is fed by nothing, so it has no flows to report."""
        shear, drag = self.layer.shear(self.settled(position, _AT_REST, wedge), self._gap(position))
        peak = self.peak_pressure(position, _AT_REST, wedge)
        return Steady(
            shear / self.length_ratio,
            3 * drag / (self.compressibility * self.length_ratio),
            0.0,
            0.0,
            *peak,
            0.0,
        )
