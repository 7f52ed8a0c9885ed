"""A bearing's film at one position and velocity."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from rotorsim.analysis.orbit import Orbit
from rotorsim.analysis.result import Result, stored, summary_of
from rotorsim.bearings.links import FilmLink
from rotorsim.dynamics.build import build_machine, range_warnings
from rotorsim.dynamics.equilibrium import equilibrium
from rotorsim.dynamics.machine import Machine
from rotorsim.inputs import units
from rotorsim.inputs.schema import KeyProblem, shown
from rotorsim.model.model import Model, naming, spec_of
from rotorsim.support.arrays import Array, IntArray


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class FilmState(Result):
    """The pressure field, with the nodes of all pads one after another."""

    kind: ClassVar[str] = "film"
    _tables: ClassVar[dict[str, tuple[str, ...]]] = {"film": ("node",)}

    angle_deg: Array = stored("angle", "node")
    pad: IntArray = stored("number", "node")
    thickness: Array = stored("length", "node")
    axial: Array = stored("number", "axial")
    pressure: Array = stored("pressure", "node", "axial")


def pressure_unit(machine: Machine) -> float:
    """A pascal, or without dimensions the weight over the projected area."""
    oil = machine.films[0].oil
    return 1 / (2 * oil.radius * oil.length) if machine.dimensionless else 1.0


def film_state(
    model: Model,
    position: Sequence[float],
    velocity: Sequence[float | str] = (0.0, 0.0),
    *,
    bearing: int = 0,
) -> FilmState:
    """Position is in clearances. Velocity is in clearances per radian of rotation, or has a unit."""
    spec = spec_of(model)
    with naming(model):
        machine = build_machine(spec)
        notes = range_warnings(spec, machine)
        link = _film_of(machine, bearing)
        oil = link.oil
        at = _pair("position", position, {})
        if oil.film.bore.thickness(at) <= 1e-9:
            raise KeyProblem("position", f"found {at.tolist()}: outside the clearance. It is in clearances.")
        per_radian = {} if machine.dimensionless else {units.VELOCITY: oil.clearance * machine.rate}
        moving = _pair("velocity", velocity, per_radian)
    if machine.speed == 0 and not machine.dimensionless and moving.any():
        notes.append(
            f"The shaft is at rest, so a velocity without a unit is in clearances per {1 / machine.rate:.4g} s."
        )
    return _solved(model, machine, link, at, moving, machine.speed, notes)


def _film_of(machine: Machine, bearing: int) -> FilmLink:
    link = next((link for link in machine.films if link.bearing == bearing), None)
    if link is None:
        raise KeyProblem("bearing", f"found {bearing}: the model has no film bearing of that index.")
    return link


def film_at_sample(orbit: Orbit, sample: int, bearing: int) -> FilmState:
    machine = build_machine(spec_of(orbit.model))
    link = _film_of(machine, bearing)
    speed = float(orbit.speed[sample])
    x, y, vx, vy = (
        part[sample, bearing] / link.oil.clearance for part in (orbit.x, orbit.y, orbit.vx, orbit.vy)
    )
    velocity = np.array([vx, vy]) / (machine.time_unit * (abs(speed) or machine.rate))
    return _solved(orbit.model, machine, link, np.array([x, y]), velocity, speed, [])


def film_at_rest(model: Model, bearing: int) -> FilmState:
    machine = build_machine(spec_of(model))
    link = _film_of(machine, bearing)
    return _solved(model, machine, link, link.position(equilibrium(machine)), np.zeros(2), machine.speed, [])


def _solved(
    model: Model, machine: Machine, link: FilmLink, at: Array, moving: Array, speed: float, notes: list[str]
) -> FilmState:
    oil = link.oil
    state = (at, moving * (abs(speed) or machine.rate), link.wedge_ratio * speed)
    pads = oil.film.pressure(*state)
    highest, where = oil.film.peak_pressure(*state)
    scale = oil.pressure_scale / pressure_unit(machine)
    # Kirk & Gunter's eq. 41: p (c/L)² / (μ (N_journal + N_sleeve)).
    number = 2 * math.pi * highest * (oil.radius / oil.length) ** 2 / abs(state[2]) if state[2] else None
    summary = summary_of(
        model,
        notes,
        bearing=link.bearing,
        position=at,
        velocity=moving,
        force=oil.force(*state),
        peak_pressure=highest * scale,
        peak_pressure_deg=math.degrees(where) if highest > 0 else None,
        peak_pressure_number=number,
        min_film_thickness=oil.film.bore.thickness(at) * oil.clearance,
    )
    return FilmState(
        model=model,
        _summary=summary,
        angle_deg=np.degrees(np.concatenate([pad.angle for pad in pads])),
        pad=np.repeat(np.arange(len(pads)), [len(pad.angle) for pad in pads]),
        thickness=np.concatenate([pad.thickness for pad in pads]) * oil.clearance,
        axial=pads[0].axial,
        pressure=np.concatenate([pad.pressure for pad in pads]) * scale,
    )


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
