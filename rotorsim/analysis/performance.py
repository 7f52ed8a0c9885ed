"""Steady performance: where each journal rests, its coefficients, friction, flow and heat."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from rotorsim.analysis.design_checks import journal_checks, zone_check
from rotorsim.analysis.result import Result, stored, summary_of
from rotorsim.bearings.links import FilmLink
from rotorsim.dynamics.bearing_view import BearingView
from rotorsim.dynamics.build import build_machine, range_warnings, speed_program
from rotorsim.dynamics.equilibrium import bearing_loads, equilibrium
from rotorsim.dynamics.gas_states import gas_notes
from rotorsim.dynamics.machine import Machine
from rotorsim.model.display import Display
from rotorsim.model.model import Model, naming, spec_of
from rotorsim.model.spec import Spec
from rotorsim.support.arrays import Array

_KEYS = (
    "load",
    "sommerfeld",
    "position",
    "eccentricity",
    "attitude_deg",
    "stiffness",
    "damping",
    "min_film_thickness",
    "unit_load",
    "peak_pressure",
    "peak_pressure_deg",
    "film_end_deg",
    "friction_coefficient",
    "petroff_friction",
    "power_loss",
    "flow",
    "side_flow",
    "viscosity",
    "temperature",
    "temperature_rise",
    "max_temperature",
)

_OF_EACH_FILM = (
    "eccentricity",
    "min_film_thickness",
    "peak_pressure",
    "power_loss",
    "viscosity",
    "temperature",
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BearingPerformance(Result):
    """The summary holds much more than these arrays."""

    kind: ClassVar[str] = "bearing"

    position: Array = stored("position", "bearing", "row")
    load: Array = stored("force", "bearing", "row")
    stiffness: Array = stored("stiffness", "bearing", "row", "column")
    damping: Array = stored("damping", "bearing", "row", "column")


def bearing_performance(model: Model) -> BearingPerformance:
    """Each bearing at static equilibrium, at the model's speed (the top speed of a ramp)."""
    spec = spec_of(model)
    with naming(model):
        if spec.axial:
            return _axial(model)
        machine = build_machine(spec)
        entries = steady_entries(spec, machine, Display(model))
    notes = range_warnings(spec, machine)
    if machine.has_gas:
        thickness = [
            (entry["min_film_thickness"] or 0) / seat.clearance
            for entry, seat in zip(entries, machine.seats, strict=True)
        ]
        notes += gas_notes(machine, np.array(thickness))
    if machine.tables or any(load.force for load in machine.harmonics):
        notes.append(
            "Only the static load counts here. Under the periodic loads, `run` finds the least film."
        )
    summary = summary_of(model, notes, speed=machine.speed, bearings=entries)
    arrays = {
        key: np.array([(np.nan, np.nan) if entry[key] is None else entry[key] for entry in entries])
        for key in ("position", "load", "stiffness", "damping")
    }
    return BearingPerformance(model=model, _summary=summary, **arrays)


def axial_entry(spec: Spec) -> tuple[dict[str, Any], list[str]]:
    assert spec.axial is not None
    state = spec.axial.solve(speed_program(spec).top, spec.axial_load)
    return state.values, [f"bearing.0: {note}" for note in state.notes]


def _axial(model: Model) -> BearingPerformance:
    entry, notes = axial_entry(spec_of(model))
    summary = summary_of(model, notes, speed=speed_program(spec_of(model)).top, bearings=[entry])
    pairs, matrices = np.empty((1, 0)), np.empty((1, 0, 0))
    return BearingPerformance(
        model=model, _summary=summary, position=pairs, load=pairs, stiffness=matrices, damping=matrices
    )


def _as_gas(entry: dict[str, Any], view: BearingView, coordinates: Array) -> None:
    """No oil flows or warms, and the coefficients depend on the whirl's frequency."""
    machine, oil = view.machine, view.films[0].oil
    entry |= dict.fromkeys(("flow", "side_flow", "temperature_rise", "max_temperature")) | {"checks": []}
    entry |= {"whirl_ratio": view.seat.whirl_ratio, "against_whirl": []}
    entry["bearing_number"] = (
        6 * oil.pressure_scale * abs(machine.speed) / (oil.lubricant.ambient_pressure or 0.0)
    )
    for ratio in (0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 1.0, 1.5, 2.0):
        films = [
            link.oil.whirling(link.position(coordinates), machine.speed, ratio * machine.rate)
            for link in view.films
        ]
        entry["against_whirl"].append(
            {
                "whirl_ratio": ratio,
                **dict(zip(("stiffness", "damping"), view.reduced(films, ratio), strict=True)),
            }
        )


def steady_entries(spec: Spec, machine: Machine, display: Display | None) -> list[dict[str, Any]]:
    """The design checks are made only if there are units to word them in."""
    coordinates = equilibrium(machine)
    loads, entries = bearing_loads(machine, coordinates), []
    for index, load in enumerate(loads):
        view = BearingView(machine, index)
        if len(view.films) == 1 and not (view.springs or view.parts):
            entries.append(
                _journal(machine, view.films[0], view.films[0].position(coordinates), load, display)
            )
        else:
            entries.append(_compound(view, coordinates, load, display))
        if view.films and view.films[0].is_gas:
            _as_gas(entries[-1], view, coordinates)
        entries[-1]["load_deg"] = np.angle(-complex(*load), deg=True) % 360 if load.any() else None
    for entry, keys in zip(entries, spec.bearing, strict=True):
        if not keys.has_sommerfeld_number:
            entry.update(
                dict.fromkeys(("sommerfeld", "friction_coefficient", "petroff_friction", "power_loss"))
            )
            entry["checks"] = []
    return entries


def _compound(view: BearingView, coordinates: Array, force: Array, display: Display | None) -> dict[str, Any]:
    """A bearing of several films and springs. Its coefficients are reduced, and also given in full."""
    machine, local = view.machine, view.local(coordinates)
    positions = view.positions(local)
    linear = [
        link.oil.linearised(at, link.wedge_ratio * machine.speed)
        for link, at in zip(view.films, positions, strict=True)
    ]
    stiffness, damping = view.reduced(linear)
    entry: dict[str, Any] = {
        **dict.fromkeys(_KEYS),
        "load": force,
        "stiffness": stiffness,
        "damping": damping / machine.time_unit,
        "checks": [],
    }
    if not view.films:
        return entry
    # Each film is described as if it bore the whole load, so that its share of the friction adds up.
    films = [_journal(machine, link, at, force, None) for link, at in zip(view.films, positions, strict=True)]
    inner = [film for link, film in zip(view.films, films, strict=True) if link.on_journal] or films
    highest, position = max(films, key=lambda film: film["peak_pressure"]), local[:2] / view.seat.clearance
    entry |= {
        key: inner[0][key]
        for key in ("sommerfeld", "unit_load", "viscosity", "temperature", "petroff_friction")
    }
    entry |= {key: highest[key] for key in ("peak_pressure", "peak_pressure_deg", "film_end_deg")}
    entry |= {key: sum(film[key] for film in films) for key in ("power_loss", "flow", "side_flow")}
    entry |= {
        "position": position,
        "eccentricity": math.hypot(*position),
        "attitude_deg": np.angle(complex(*position) / -complex(*force), deg=True) * machine.sense
        if force.any()
        else None,
        "min_film_thickness": min(film["min_film_thickness"] for film in films),
        "friction_coefficient": sum(film["friction_coefficient"] for film in inner) if force.any() else None,
        "ring_speed_ratio": next((link.surfaces[1] for link in view.films if link.spin), None),
        "films": [
            {"name": link.name, **{key: film[key] for key in _OF_EACH_FILM}, "load": own.force}
            for link, film, own in zip(view.films, films, linear, strict=True)
        ],
    }
    oil, cooling = view.films[0].oil.lubricant, sum(film["flow"] - film["side_flow"] / 2 for film in inner)
    if cooling > 0 and not machine.dimensionless:
        rise = sum(film["power_loss"] for film in inner) / (oil.density * oil.specific_heat * cooling)
        entry |= {"temperature_rise": rise, "max_temperature": oil.temperature and oil.temperature + rise / 2}
    if display and not machine.dimensionless and view.films[0].wedge_ratio:
        entry["checks"] = list(journal_checks(entry, view.films[0], machine.speed, display))
    if view.parts:
        full = view.matrices(linear)
        entry |= {
            "whirl_ratio": view.seat.whirl_ratio,
            "coordinates": ["x", "y", *(part.name for part in view.parts)],
            "full_stiffness": full[0],
            "full_damping": full[1] / machine.time_unit,
            "pad_tilt_deg": [
                math.degrees(value / part.lever)
                for part, value in zip(view.parts, local[2:], strict=True)
                if part.kind == "tilt"
            ],
        }
    return entry


def _journal(
    machine: Machine, link: FilmLink, position: Array, force: Array, display: Display | None
) -> dict[str, Any]:
    oil, speed = link.oil, machine.speed
    wedge = link.wedge_ratio * speed
    linear, losses = oil.linearised(position, wedge), oil.losses(position, *link.surface_speeds(speed))
    load, eccentricity = math.hypot(*force), math.hypot(*position)
    attitude = (
        np.angle(complex(*position) / -complex(*force), deg=True) * np.sign(wedge or 1) if load else None
    )
    sliding = abs(np.subtract(*link.surface_speeds(speed)))
    entry: dict[str, Any] = {
        "load": force + 0.0,
        "sommerfeld": oil.sommerfeld(speed, load) if load else None,
        "position": position,
        "eccentricity": eccentricity,
        "attitude_deg": attitude,
        "stiffness": linear.stiffness,
        "damping": linear.damping / machine.time_unit,
        "min_film_thickness": float(oil.film.bore.thickness(position)) * oil.clearance,
        "unit_load": load / (2 * oil.radius * oil.length),
        "peak_pressure": losses.peak_pressure,
        "peak_pressure_deg": math.degrees(losses.peak_angle) if losses.peak_pressure else None,
        "film_end_deg": math.degrees(losses.end_angle)
        if losses.peak_pressure and oil.film.cavitated
        else None,
        "friction_coefficient": losses.torque / (oil.radius * load) if load else None,
        "petroff_friction": 2 * math.pi**2 * oil.sommerfeld(sliding, load) * oil.clearance / oil.radius
        if load
        else None,
        "power_loss": losses.power * machine.time_unit,
        "flow": losses.flow,
        "side_flow": losses.side_flow,
        **dict.fromkeys(("viscosity", "temperature", "temperature_rise", "max_temperature")),
        "checks": [],
    }
    if machine.dimensionless:
        per_area, per_flow = 2 * oil.radius * oil.length, 2 * math.pi / (oil.length * machine.rate)
        entry.update({key: entry[key] * per_area for key in ("unit_load", "peak_pressure")})
        entry.update({key: entry[key] * per_flow for key in ("flow", "side_flow")})
    else:
        mean, rise = oil.lubricant.temperature, losses.temperature_rise
        entry.update(viscosity=oil.lubricant.viscosity, temperature=mean)
        if math.isfinite(rise):
            entry.update(temperature_rise=rise, max_temperature=mean and mean + rise / 2)
        entry["checks"] = list(journal_checks(entry, link, speed, display)) if display and wedge else []
    if load and wedge and display and not link.is_gas:
        entry["checks"].append(zone_check(link, position, linear, losses, speed))
    return entry
