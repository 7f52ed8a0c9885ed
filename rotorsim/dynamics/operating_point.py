"""The ring speeds and oil temperatures of a machine at rest, which depend on where its journals sit."""

import math
from dataclasses import replace
from typing import cast

import numpy as np

from rotorsim.bearings.heat_balance import balanced_temperature, overheated
from rotorsim.dynamics.equilibrium import equilibrium
from rotorsim.dynamics.machine import Machine
from rotorsim.elements.journal_film import JournalFilm
from rotorsim.elements.lubricant import COLDEST, HOTTEST
from rotorsim.elements.ring_film import RingFilm
from rotorsim.inputs.schema import Overload
from rotorsim.support.arrays import Array
from rotorsim.support.errors import SolverError
from rotorsim.support.fixed_point import fixed_point

# The unknowns are ring speeds over the shaft's, and temperatures over this, so that both are of one size.
_TEMPERATURE_SCALE = 100.0  # K
_TOLERANCE = 1e-8
# A finite film's flow ripples as its inlet passes from cell to cell, and may leave no exact balance.
_ACCEPTABLE = 2e-4
_LONGEST_STEP = 0.3
_SAG = 0.01  # clearances


def needs_heat_balance(machine: Machine) -> bool:
    return any(link.oil.lubricant.inlet_temperature for link in machine.films)


def needs_equilibrium(machine: Machine) -> bool:
    return needs_heat_balance(machine) or any(seat.spin for seat in machine.seats)


def at_operating_point(machine: Machine) -> Machine:
    """Raises Overload only if a heat balance needs the equilibrium that does not exist.

    Without one, a run can still start. The machine then keeps its rings' first speeds, and holds the overload.
    """
    heated = needs_heat_balance(machine)
    machine = replace(machine, overload=None) if machine.overload else machine
    if not needs_equilibrium(machine) or machine.speed == 0:
        return machine
    if machine.is_one_mass_on_one_film:
        return _with_its_one_film_balanced(machine)
    try:
        return _Balance(machine).solved()
    except Overload as overload:
        if not heated:
            return replace(machine, overload=overload)
        if all(link.wedge_ratio for link in machine.films):
            raise
    return replace(machine, films=_Balance(_with_dampers_centred(machine)).solved().films)


def _with_its_one_film_balanced(machine: Machine) -> Machine:
    """One temperature can be bracketed, which is surer than iterating."""
    (link,) = machine.films
    coordinates = None

    def at(temperature: float) -> Machine:
        return replace(machine, films=(replace(link, oil=link.oil.at_temperature(temperature)),))

    def rise(temperature: float) -> float:
        nonlocal coordinates
        warm = at(temperature)
        coordinates = equilibrium(warm, coordinates)
        losses = warm.films[0].oil.losses(link.position(coordinates), *link.surface_speeds(machine.speed))
        return losses.temperature_rise

    inlet = link.oil.lubricant.inlet_temperature
    assert inlet is not None
    return at(balanced_temperature(inlet, rise, link.place))


def _with_dampers_centred(machine: Machine) -> Machine:
    """A squeeze film carries no steady load, but it makes no heat either. Stiff springs stand in for its lift."""
    stiffness, load = machine.structure.stiffness, machine.static_load
    for link in (link for link in machine.films if not link.wedge_ratio):
        spring = np.abs(machine.static_load).sum() / (_SAG * link.oil.clearance)
        stiffness = stiffness + spring * link.rows.T @ link.rows
        load = load + spring * link.rows.T @ link.port.offset
    return replace(machine, structure=replace(machine.structure, stiffness=stiffness), static_load=load)


class _Balance:
    """Of torque on each ring, and of heat in each body of oil."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.coordinates: Array | None = None
        films = list(enumerate(machine.films))
        # Each holds the indices of its films.
        rings = [seat.spin.ring for seat in machine.seats if seat.spin]
        self.rings = [[index for index, link in films if link.states is ring] for ring in rings]
        oils: dict[tuple[int, bool], list[int]] = {}
        for index, link in films:
            if link.oil.lubricant.inlet_temperature:
                # A bearing's pads share their oil; its two ring films do not.
                oils.setdefault((link.bearing, link.on_journal), []).append(index)
        self.oils = list(oils.values())

    def solved(self) -> Machine:
        films = self.machine.films
        ratios = [films[ring[0]].surfaces[1] for ring in self.rings]
        temperatures = [films[oil[0]].oil.lubricant.temperature or 0.0 for oil in self.oils]
        start = np.append(ratios, np.divide(temperatures, _TEMPERATURE_SCALE))
        found = fixed_point(self._update, start, _TOLERANCE, _ACCEPTABLE, _LONGEST_STEP)
        if found is None:
            raise SolverError(
                f"The bearings' temperatures or ring speeds did not converge at {self.machine.speed:.5g} rad/s."
            )
        return self._machine_at(found)

    def _machine_at(self, unknowns: Array) -> Machine:
        films = list(self.machine.films)
        ratios, temperatures = np.split(unknowns, [len(self.rings)])
        for ring, ratio in zip(self.rings, ratios.tolist(), strict=True):
            for index in ring:
                films[index] = replace(cast(RingFilm, films[index]), ring_ratio=ratio)
        for oil, temperature in zip(self.oils, (_TEMPERATURE_SCALE * temperatures).tolist(), strict=True):
            if temperature >= HOTTEST:
                raise overheated(f"bearing.{films[oil[0]].bearing}")
            if temperature < COLDEST - 1:
                raise SolverError("The bearings' temperatures did not converge.")
            for index in oil:
                films[index] = replace(films[index], oil=films[index].oil.at_temperature(temperature))
        return replace(self.machine, films=tuple(films))

    def _update(self, unknowns: Array) -> Array:
        machine = self._machine_at(unknowns)
        self.coordinates = at = equilibrium(machine, self.coordinates)
        ratios = [_ring_ratio([machine.films[i] for i in ring], at, machine.speed) for ring in self.rings]
        temperatures = [_temperature([machine.films[i] for i in oil], at, machine.speed) for oil in self.oils]
        return np.append(ratios, np.divide(temperatures, _TEMPERATURE_SCALE))


def _ring_ratio(films: list[JournalFilm], coordinates: Array, speed: float) -> float:
    """The ring's speed over the shaft's at which its films' torques balance, at the present positions."""
    still = turning = 0.0
    for link in cast(list[RingFilm], films):
        position = link.position(coordinates)
        force = link.oil.force(position, 0 * position, link.wedge_ratio * speed)
        still += link.ring_rate(position, force, speed, 0.0)
        turning += link.ring_rate(position, force, speed, speed)
    return still / (still - turning)


def _temperature(films: list[JournalFilm], coordinates: Array, speed: float) -> float:
    """One Newton step on the temperature of films that share their oil, at the present positions."""
    losses = [link.oil.losses(link.position(coordinates), *link.surface_speeds(speed)) for link in films]
    oil = films[0].oil.lubricant
    inlet, now = oil.inlet_temperature or 0.0, oil.temperature or 0.0
    half_rise = (
        oil.temperature_rise(
            power=sum(loss.power for loss in losses),
            flow=sum(loss.flow for loss in losses),
            side_flow=sum(loss.side_flow for loss in losses),
        )
        / 2
    )
    if half_rise == math.inf:
        raise Overload(f"bearing.{films[0].bearing}", "no oil flows through it to carry its heat away.")
    thinning = math.log(oil.viscosity / oil.at(now + 1).viscosity)
    return now + (inlet + half_rise - now) / (1 + half_rise * thinning)
