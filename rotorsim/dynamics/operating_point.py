"""The ring speeds and oil temperatures of a machine at rest, which depend on where its journals sit."""

import math
from dataclasses import replace

from rotorsim.bearings.links import FilmLink
from rotorsim.bearings.lubricant import HOTTEST
from rotorsim.dynamics.equilibrium import equilibrium
from rotorsim.dynamics.heat_balance import balanced_film
from rotorsim.dynamics.machine import Machine
from rotorsim.inputs.schema import Overload
from rotorsim.support.arrays import Array
from rotorsim.support.errors import SolverError


def needs_heat_balance(machine: Machine) -> bool:
    return any(link.oil.lubricant.inlet_temperature for link in machine.films)


def at_operating_point(machine: Machine) -> Machine:
    """Raises Overload only if a heat balance needs the equilibrium that does not exist."""
    heated = needs_heat_balance(machine)
    if not (heated or machine.spins) or machine.speed == 0:
        return machine
    if machine.is_one_mass_on_one_film:
        return replace(
            machine,
            films=(
                balanced_film(
                    machine.films[0], -machine.static_load, machine.speed, machine.contact_limits[0]
                ),
            ),
        )
    coordinates, share, last = None, 1.0, math.inf
    for _ in range(100):
        try:
            coordinates = equilibrium(machine, coordinates)
        except Overload:
            if heated:
                raise
            return machine
        films = _turned(machine, coordinates, share)
        films = _warmed(films, coordinates, machine.speed) if heated else films
        pairs = list(zip(films, machine.films, strict=True))
        change = max(
            abs(new.wedge_ratio - old.wedge_ratio)
            + 0.01 * abs(math.log(new.oil.force_scale / old.oil.force_scale))
            for new, old in pairs
        )
        machine = replace(machine, films=films)
        if change < 1e-7 * share:
            return machine
        # A heavily loaded ring's speed overshoots from side to side.
        share, last = share / 2 if change / share > 0.9 * last and share > 0.1 else share, change / share
    raise SolverError("The bearings' temperatures or ring speeds did not converge.")


def ring_torque(link: FilmLink, position: Array, force: Array, journal: float, sleeve: float) -> float:
    """A ring film's friction on the floating ring: Petroff's with the gap uneven, and half the force's moment."""
    oil = link.oil
    shear = oil.force_scale * (journal - sleeve) * 2 * math.pi / math.sqrt(1 - position @ position)
    moment = (position[0] * force[1] - position[1] * force[0]) / 2
    return oil.clearance * ((shear if link.on_journal else -shear) - moment)


def _turned(machine: Machine, coordinates: Array, share: float) -> tuple[FilmLink, ...]:
    """Each ring that share of the way to the speed where its torques balance, at the present positions."""
    films, speed = list(machine.films), machine.speed
    for spin in machine.spins:
        own = [index for index, link in enumerate(films) if link.spin == spin]
        still = turning = 0.0
        for link in (films[index] for index in own):
            position = link.position(coordinates)
            force = link.oil.force(position, 0 * position, link.wedge_ratio * speed)
            still += ring_torque(link, position, force, *link.with_ring_ratio(0.0).surface_speeds(speed))
            turning += ring_torque(link, position, force, *link.with_ring_ratio(1.0).surface_speeds(speed))
        for index in own:
            now = films[index].surfaces[int(films[index].on_journal)]
            films[index] = films[index].with_ring_ratio(now + share * (still / (still - turning) - now))
    return tuple(films)


def _warmed(films: tuple[FilmLink, ...], coordinates: Array, speed: float) -> tuple[FilmLink, ...]:
    """One Newton step on each temperature. A bearing's pads share their oil; its two ring films do not."""
    groups: dict[tuple[int, bool], list[int]] = {}
    for index, link in enumerate(films):
        if link.oil.lubricant.inlet_temperature:
            groups.setdefault((link.bearing, link.on_journal), []).append(index)
    warmed = list(films)
    for members in groups.values():
        losses = [
            films[i].oil.losses(films[i].position(coordinates), *films[i].surface_speeds(speed))
            for i in members
        ]
        oil = films[members[0]].oil.lubricant
        inlet, now = oil.inlet_temperature or 0.0, oil.temperature or 0.0
        cooling = oil.density * oil.specific_heat * sum(loss.flow - loss.side_flow / 2 for loss in losses)
        half_rise = sum(loss.power for loss in losses) / cooling / 2
        thinning = math.log(oil.viscosity / oil.at(now + 1).viscosity)
        now += (inlet + half_rise - now) / (1 + half_rise * thinning)
        if not now < HOTTEST:
            raise Overload(f"bearing.{films[members[0]].bearing}", "its oil would heat up beyond 400 °C.")
        for index in members:
            warmed[index] = replace(films[index], oil=films[index].oil.at_temperature(now))
    return tuple(warmed)
