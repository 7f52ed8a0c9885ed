"""The state that a run starts from."""

from dataclasses import replace

import numpy as np

from rotorsim.dynamics.equilibrium import equilibrium, held_at
from rotorsim.dynamics.machine import Machine, SpeedProgram
from rotorsim.inputs.schema import KeyProblem, Overload
from rotorsim.model.settings import Start
from rotorsim.support.arrays import Array


def start_state(machine: Machine, start: Start) -> Array:
    """In scaled variables."""
    across = machine.structure.translation * machine.length_unit
    if start.position == "equilibrium":
        speed = machine.program.start
        try:
            coordinates = equilibrium(replace(machine, program=SpeedProgram(speed, speed)))
        except Overload as overload:
            reason = f'found "equilibrium", but at the starting speed {overload} Give [x, y] instead.'
            raise Overload("start.position", reason.replace(": cannot", " cannot")) from None
    elif machine.is_one_mass_on_one_film:
        coordinates = np.array(start.position) @ across + machine.films[0].mount.offset
    else:
        coordinates = held_at(
            machine, np.tile(start.position, (sum(seat.has_film for seat in machine.seats), 1))
        )[0]
    coordinates = coordinates + np.array(start.offset) @ across
    for link, limit in zip(machine.films, machine.contact_limits, strict=True):
        if link.room(coordinates) <= limit:
            x, y = link.position(coordinates)
            raise KeyProblem(
                "start.offset" if start.position == "equilibrium" else "start.position",
                f"found [{x:g}, {y:g}], outside the clearance of {link.place}. A position is in "
                f"clearances, and must leave a film thicker than the contact limit of {limit:g}.",
            )
    per_radian = abs(machine.program.start) / machine.rate
    state = (
        np.concatenate([coordinates, (per_radian or 1.0) * np.array(start.velocity) @ across])
        / machine.length_unit
    )
    return state + ring_speeds(machine, machine.program.start / (machine.speed or 1.0))


def ring_speeds(machine: Machine, share: float) -> Array:
    """The state that is zero but for each floating ring, which turns at `share` of its steady speed."""
    state = np.zeros(2 * machine.structure.size)
    for link in machine.films:
        if link.spin and link.on_journal:
            turning = share * link.surfaces[1] * machine.speed / machine.rate
            state[machine.structure.size + link.spin.index] = turning * link.spin.lever / machine.length_unit
    return state
