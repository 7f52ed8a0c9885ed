"""The static equilibrium of a machine at its speed."""

import math

from rotorsim.dynamics.machine import Machine
from rotorsim.film.balance import rest_position
from rotorsim.inputs.schema import KeyProblem
from rotorsim.support.arrays import Array


class Overload(KeyProblem):
    """A film cannot carry its steady load."""


def equilibrium(machine: Machine, guess: Array | None = None) -> Array:
    """The coordinates at rest."""
    link, limit = machine.films[0], machine.contact_limits[0]
    wedge = link.wedge_ratio * machine.speed
    near = None if guess is None else link.position(guess)
    position = rest_position(link.oil.film, -machine.static_load / link.oil.force_scale, wedge, limit, near)
    if position is None:
        why = (
            f"in that direction no film thicker than the contact limit of {limit:g} clearances does"
            if wedge
            else "without a turning surface there is no wedge"
        )
        if wedge and link.oil.film.barus:
            why += ", before its pressure grows without bound under pressure_viscosity"
        load = math.hypot(*machine.static_load)
        unit = "weights" if machine.dimensionless else "N"
        raise Overload(
            f"bearing.{link.bearing}", f"cannot carry its steady load of {load:.4g} {unit}: {why}."
        )
    return position * link.oil.clearance


def film_loads(machine: Machine) -> list[Array]:
    """The force that each film gives at equilibrium."""
    return [-machine.static_load]
