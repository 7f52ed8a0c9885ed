"""A bearing's films at one position and velocity."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rotorsim.analysis.film.choice import film_bearing
from rotorsim.analysis.film.result import FilmState, film_result, solved_field
from rotorsim.analysis.film.values import film_values, slow_state_values
from rotorsim.analysis.range_notes import range_notes
from rotorsim.analysis.result import summary_of
from rotorsim.bearings.axial.base import THINNEST_FILM
from rotorsim.dynamics.bearing_view import BearingView
from rotorsim.dynamics.build import assemble_machine, running
from rotorsim.dynamics.equilibrium import equilibrium, on_tangent_springs
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.slow_balance import Rest, balanced
from rotorsim.inputs import units
from rotorsim.inputs.schema import KeyProblem, shown
from rotorsim.model.model import Model, naming, spec_of
from rotorsim.plugins.user_element import AbsentElement
from rotorsim.support.arrays import Array
from rotorsim.support.interrupt import safe_interrupt


@safe_interrupt()
def film_state(
    model: Model,
    position: Sequence[float] | None = None,
    velocity: Sequence[float | str] = (0.0, 0.0),
    *,
    bearing: int | None = None,
    thickness: float | str | None = None,
) -> FilmState:
    """Solve one bearing's films at one position and velocity.

    Args:
        model: The machine, at its speed.
        position: The journal's (x, y) in clearances; by default its equilibrium.
        velocity: Its (vx, vy) in clearances per radian of rotation, or with units.
        bearing: Which bearing, counted from 0; by default the first that has a film.
        thickness: An axial bearing's least film, in metres or with a unit, in place of both.

    Returns:
        A `FilmState`, whose `pressure` has the shape (node, axial), with `angle_deg` and `thickness` at each node.

    Example:
        >>> film = rotorsim.film_state(rotorsim.load("friswell_short"), position=(0, -0.6))
        >>> print(f"{film.summary()['min_film_thickness'] * 1e6:.0f} µm")  # of a clearance of 100 µm
        40 µm
    """
    spec = spec_of(model)
    with naming(model):
        if (position if spec.axial else thickness) is not None:
            raise KeyProblem(
                "position" if spec.axial else "thickness",
                "a journal takes a position, and an axial bearing a thickness.",
            )
        if spec.axial:
            return _axial(model, thickness)
        bearing = film_bearing(spec, bearing)
        machine, slope = assemble_machine(spec), np.zeros(2)
        view = film_view(machine, bearing)
        if any(link.bearing == bearing for link in machine.rolling):
            if position is not None or any(units.split_quantity(part)[0] for part in velocity):
                raise KeyProblem(
                    "position", "a damper round a rolling bearing is solved only at its equilibrium."
                )
            return film_at_rest(model, bearing)
        following = [state for state in view.slow_states if state.follows_journal and position is not None]
        if not following:
            machine = running(spec, machine)
        if position is None:
            at_rest = view.local(equilibrium(machine))
            position, slope = (at_rest[:2] / view.seat.clearance).tolist(), at_rest[2:4]
        clearance, at = view.seat.clearance, _pair("position", position, {})
        journal = np.append(at * clearance, slope)[: view.outer]
        if view.seat.bore is None or view.seat.bore.thickness(journal / clearance) <= 1e-9:
            tilted = " at one end, with its tilt" if view.seat.bore and any(view.seat.bore.tilt) else ""
            raise KeyProblem(
                "position", f"found {at.tolist()}: outside the clearance{tilted}. It is in clearances."
            )
        moving = _pair(
            "velocity", velocity, {} if machine.dimensionless else {units.VELOCITY: clearance * machine.rate}
        )
        if following:
            machine = _balanced_at(machine, view, journal)
        view = BearingView(machine, bearing)
        rates = np.pad(moving * clearance * machine.rate, (0, view.outer - 2 + len(view.parts)))
        local = view.with_parts_settled(journal, rates[: view.outer])
    least = np.full(len(machine.seats), np.inf)
    films = zip(view.films, view.positions(local), strict=True)
    least[bearing] = (
        min(link.oil.film.bore.thickness(at) * link.oil.clearance for link, at in films) / clearance
    )
    notes = range_notes(spec, machine, least)
    if machine.overload:
        notes += dict.fromkeys(state.if_unbalanced for link in view.films for state in link.slow_states)
    if any(link.cycle for link in view.films):
        notes.append(
            "A feed turns. This is the film as if that stood still at its angle of time 0; `run` turns it."
        )
    if view.memory and rates.any():
        notes.append(
            f"{view.memory.capitalize()} has memory. This is the film that would not be changing at this state."
        )
    if machine.speed == 0 and not machine.dimensionless and moving.any():
        notes.append(
            f"The shaft is at rest, so a velocity without a unit is in clearances per {1 / machine.rate:.4g} s."
        )
    return _standing(model, view, local, rates, notes)


def _balanced_at(machine: Machine, view: BearingView, journal: Array) -> Machine:
    """With the slow states that one bearing would have if its journal were held there."""

    def resting(held: Machine) -> Rest:
        own = BearingView(held, view.bearing)
        indices = [index for index, link in enumerate(held.films) if link.bearing == view.bearing]
        positions = own.positions(own.with_parts_settled(journal, 0 * journal))
        return Rest(held, dict(zip(indices, positions, strict=True)))

    return balanced(machine, view.slow_states, resting)


def _axial(model: Model, typed: float | str | None) -> FilmState:
    spec = spec_of(model)
    assert spec.axial is not None
    try:
        thickness = None if typed is None else units.to_si(typed, units.LENGTH)
        if thickness is not None and not THINNEST_FILM <= thickness <= 0.01:
            raise ValueError("it must lie between 0.25 µm and 10 mm")
    except ValueError as error:
        raise KeyProblem("thickness", f"found {shown(typed)}: {error}") from None
    state = spec.axial.solve(spec.program.top, spec.axial_load, thickness)
    values = {
        key: state.values[key]
        for key in ("peak_pressure", "min_film_thickness", "pads")
        if key in state.values
    }
    summary, none = (
        summary_of(model, state.notes, bearing=0, force=state.values["load"], **values),
        np.zeros(len(state.angle), np.int64),
    )
    across = (state.radius - state.radius[0]) / np.ptp(state.radius)
    return FilmState(
        model=model,
        _summary=summary,
        angle_deg=np.degrees(state.angle),
        pad=none,
        layer=none,
        thickness=state.thickness,
        axial=across,
        pressure=state.pressure,
    )


def film_view(machine: Machine, bearing: int) -> BearingView:
    if not any(link.bearing == bearing for link in machine.films):
        raise KeyProblem("bearing", f"found {bearing}: the model has no film bearing of that index.")
    return BearingView(machine, bearing)


def film_at_rest(model: Model, bearing: int, element_forces: Sequence[Sequence[float]] = ()) -> FilmState:
    """`element_forces` are those of a saved result, and stand in for elements whose plug-in is not loaded."""
    if spec_of(model).axial:
        return _axial(model, None)
    machine = assemble_machine(spec_of(model))
    others = list(machine.others)
    for index, force in enumerate(element_forces):
        if isinstance(absent := others[index], AbsentElement):
            others[index] = replace(absent, saved_force=np.array(force))
    machine = running(spec_of(model), replace(machine, others=tuple(others)))
    coordinates = equilibrium(machine)
    view = film_view(on_tangent_springs(machine, coordinates)[0], bearing)
    local = view.local(coordinates)
    return _standing(model, view, local, 0 * local, [])


def _standing(model: Model, view: BearingView, local: Array, rates: Array, notes: list[str]) -> FilmState:
    """At the machine's speed, and time 0."""
    values, speed = slow_state_values(view, local), view.machine.speed
    view = view.at_angle(0.0)
    wedges = [link.wedge(speed) for link in view.films]
    values |= film_values(view, local, rates, wedges)
    if not (rates.any() or view.machine.dimensionless):
        each = zip(view.films, view.positions(local), strict=True)
        losses = [link.oil.losses(at, *link.surface_speeds(speed)) for link, at in each]
        values |= {
            "power_loss": sum(own.power for own in losses),
            "side_flow": sum(own.side_flow for own in losses),
        }
    fields = [
        solved_field(view, link, local, rates, wedge) for link, wedge in zip(view.films, wedges, strict=True)
    ]
    return film_result(model, view, local, rates, speed, fields, notes, values)


def _pair(name: str, typed: Sequence[float | str], one_in_si: dict[units.Kind, float]) -> Array:
    values = []
    try:
        if len(typed) != 2:
            raise ValueError("two values are needed, x and y")
        for entry in typed:
            number, unit = units.split_quantity(entry if isinstance(entry, str) else float(entry))
            kind, size = next(iter(one_in_si.items())) if unit and one_in_si else (units.NUMBER, 1.0)
            values.append(number * units.unit_size(unit, kind) / size if unit else number)
        if max(map(abs, values)) > 1e12:
            raise ValueError("it must be below 1e12")
    except (TypeError, ValueError) as error:
        raise KeyProblem(name, f"found {shown(typed)}: {error}") from None
    return np.array(values)
