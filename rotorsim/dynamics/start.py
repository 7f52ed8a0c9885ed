"""The state that a run starts from."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from rotorsim.bearings.seat import Seat
from rotorsim.dynamics.bearing_view import BearingView
from rotorsim.dynamics.equilibrium import equilibrium, held_at, on_secant_springs
from rotorsim.dynamics.machine import Machine
from rotorsim.elements.gas_film import GasJournalFilm
from rotorsim.elements.speed_program import SpeedProgram
from rotorsim.inputs.schema import KeyProblem, Overload
from rotorsim.model.settings import Start
from rotorsim.support.arrays import Array
from rotorsim.support.errors import SolverError


def start_state(machine: Machine, start: Start) -> Array:
    """In scaled variables."""
    if start.state:
        return _given_state(machine, np.array(start.state))
    across = machine.structure.translation * machine.length_unit
    # A shaft has its bow before it turns. At time 0 a bow's unit force is along x.
    if bows := [load.port.rows[0] for load in machine.harmonics if load.is_bow]:
        if start.position == "equilibrium":
            bows += [load.rows[0] for element in machine.others for load in element.harmonic_loads()]
        machine = replace(machine, static_load=machine.static_load + np.sum(bows, axis=0))
    if start.position == "equilibrium":
        speed = machine.program.start
        try:
            coordinates = equilibrium(replace(machine, program=SpeedProgram(speed, speed), overload=None))
        except Overload as overload:
            reason = f'found "equilibrium", but at the starting speed {overload} Give [x, y] instead.'
            raise Overload("start.position", reason.replace(": cannot", " cannot")) from None
    elif machine.is_one_mass_on_one_film:
        coordinates = np.array(start.position) @ across + machine.films[0].port.offset
    else:
        seats = _placed(machine, start)
        coordinates = held_at(on_secant_springs(machine), seats, np.tile(start.position, (len(seats), 1)))[0]
    coordinates = coordinates + np.array(start.offset) @ across
    if start.position != "equilibrium" or any(start.offset):
        coordinates = _with_gas_pads_settled(machine, coordinates)
    for link, limit in zip(machine.films, machine.contact_limits, strict=True):
        if link.min_film_thickness(coordinates) <= limit:
            x, y = link.position(coordinates)[:2]
            raise KeyProblem(
                "start.offset" if start.position == "equilibrium" else "start.position",
                f"found [{x:g}, {y:g}], outside the clearance of {link.place}. A position is in "
                f"clearances, and must leave a film thicker than the contact limit of {limit:g}.",
            )
    for element in machine.others:
        if element.spare_gap(coordinates) <= machine.contact_ratio:
            raise KeyProblem(
                "start.offset" if start.position == "equilibrium" else "start.position",
                f"the rotor would start outside the clearance of {element.name}. A seal is centred on the resting "
                'rotor unless it has a centre, so try position = "equilibrium" with a small offset.',
            )
    per_radian = abs(machine.program.start) / machine.rate
    state = resting_state(machine, coordinates, machine.program.start, start.position == "equilibrium")
    n = machine.structure.size
    state[n : 2 * n] = (per_radian or 1.0) * np.array(start.velocity) @ machine.structure.translation
    return state


def _with_gas_pads_settled(machine: Machine, coordinates: Array) -> Array:
    """Trapped gas is a spring. A light pad that started off balance would ring on it, too fast to follow."""
    speed, settled = machine.program.start, coordinates.copy()
    pads = [link for link in machine.films if isinstance(link, GasJournalFilm) and link.tilt is not None]
    for bearing in sorted({link.bearing for link in pads}) if speed else ():
        view = BearingView(replace(machine, program=SpeedProgram(speed, speed)), bearing)
        try:
            local = view.with_parts_settled(view.local(coordinates)[:2], np.zeros(2))
        except (KeyProblem, SolverError):
            raise KeyProblem(
                "start.position",
                f"the pads of bearing.{bearing} find no rest with the journal there. Start it nearer the centre.",
            ) from None
        settled[[part.index for part in view.parts]] = local[2:]
    return settled


def fill_sizes(machine: Machine) -> list[int]:
    """Return how many fill fractions each film on a fixed grid adds to the end of a run's state."""
    return [getattr(film, "cell_count", 0) if film.memory else 0 for film in machine.films if film.marches]


def fits(machine: Machine, length: int) -> bool:
    """Say whether a state of that length can be the machine's, with or without its films' fill fractions."""
    return length - len(machine.state_scales) in (0, sum(fill_sizes(machine)))


def _given_state(machine: Machine, state: Array) -> Array:
    coordinates = state[: machine.structure.size] * machine.length_unit
    if not fits(machine, len(state)) or not machine.margin(coordinates) > 0:
        raise KeyProblem(
            "start.state", "it does not fit this machine. Remove it, to start as a run usually does."
        )
    return state


def resting_state(machine: Machine, coordinates: Array, speed: float, settled: bool = True) -> Array:
    """The scaled state with these coordinates, in SI, and no velocity. `settled` is for the elements' states."""
    state = np.zeros(len(machine.state_scales))
    state[: len(coordinates)] = coordinates
    for element in machine.elements:
        if element.states is not None:
            displacement = element.port.displacement(coordinates)
            state[machine.slices[element.states]] = element.starting_states(
                displacement, speed, machine.scales, settled
            )
    return state / machine.state_scales


def _placed(machine: Machine, start: Start) -> list[Seat]:
    """The bearings whose journals the position places. Beside a film, a linear one may well be a seal."""
    if machine.films or "position" not in start.model_fields_set:
        return [seat for seat in machine.seats if seat.has_film]
    return list(machine.seats)


def start_notes(machine: Machine, start: Start, element_forces: Iterable[complex]) -> Iterator[str]:
    """`element_forces` are those at the start."""
    placed = "position" in start.model_fields_set and start.position != "equilibrium"
    for index, seat in enumerate(machine.seats):
        if placed and machine.films and not seat.has_film:
            yield f"bearing.{index}: start.position places only journals in films; this one starts as the shaft sags."
    moved = any(start.offset) or any(start.velocity) or (placed and any(start.position))
    if moved and not machine.films:
        yield f"No bearing has a clearance, so [start] is in units of {machine.length_unit * 1e3:g} mm."
    weight = np.hypot(*machine.structure.translation @ machine.static_load) / machine.load_share
    for element, force in zip(machine.others, element_forces, strict=False):
        if (
            start.position != "equilibrium"
            and not (placed or start.state)
            and element.autonomous
            and abs(force) > 2 * weight > 0
        ):
            yield (
                f"{element.label} starts with {abs(force) / weight:.3g} times the rotor's load, as the rotor starts "
                'where it would sag without its elements. start.position = "equilibrium" counts them.'
            )
    if machine.overload and machine.program.start:
        yield from dict.fromkeys(state.if_unbalanced for state in machine.slow_states)
