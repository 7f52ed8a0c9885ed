"""The state that a run starts from."""

from dataclasses import replace

import numpy as np

from rotorsim.dynamics.equilibrium import Overload, equilibrium, held_at
from rotorsim.dynamics.machine import Machine, SpeedProgram
from rotorsim.inputs.schema import KeyProblem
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
                f"found [{x:g}, {y:g}], outside the clearance of bearing.{link.bearing}. A position is in "
                f"clearances, and must leave a film thicker than the contact limit of {limit:g}.",
            )
    per_radian = abs(machine.program.start) / machine.rate or 1.0
    return np.concatenate([coordinates, per_radian * np.array(start.velocity) @ across]) / machine.length_unit
