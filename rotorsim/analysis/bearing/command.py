"""Steady performance: where each journal rests, its coefficients, friction, flow and heat."""

import cmath
import math
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from rotorsim.analysis.bearing.coefficients import coefficient_values
from rotorsim.analysis.bearing.design_checks import journal_checks, proportion_checks, slope_check, zone_check
from rotorsim.analysis.bearing.gas_journal import gas_journal_values
from rotorsim.analysis.bearing.mass_properties import mass_properties
from rotorsim.analysis.bearing.statics import statics
from rotorsim.analysis.film.values import film_values, slow_state_values
from rotorsim.analysis.range_notes import range_notes
from rotorsim.analysis.result import Result, stored, summary_of
from rotorsim.dynamics.bearing_view import BearingView
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.equilibrium import bearing_loads, equilibrium, on_tangent_springs
from rotorsim.dynamics.machine import Machine
from rotorsim.elements.journal_film import JournalFilm
from rotorsim.film.base import Linearised
from rotorsim.model.display import Display
from rotorsim.model.model import Model, naming, spec_of
from rotorsim.model.spec import Spec
from rotorsim.rotors.shaft import ShaftRotor
from rotorsim.support.arrays import Array, IntArray
from rotorsim.support.interrupt import safe_interrupt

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
    "peak_pressure_from_load_deg",
    "film_end_from_load_deg",
    "friction_coefficient",
    "petroff_friction",
    "power_loss",
    "flow",
    "side_flow",
    "viscosity",
    "temperature",
    "temperature_rise",
    "outlet_temperature",
    "max_temperature",
)

_OF_THE_PEAK = (
    "peak_pressure",
    "peak_pressure_deg",
    "film_end_deg",
    "peak_pressure_from_load_deg",
    "film_end_from_load_deg",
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
    _tables: ClassVar[dict[str, tuple[str, ...]]] = {"statics": ("station",)}

    position: Array = stored("position", "bearing", "row")
    load: Array = stored("force", "bearing", "row")
    stiffness: Array = stored("stiffness", "bearing", "row", "column")
    damping: Array = stored("damping", "bearing", "row", "column")
    # For x, y and the two slopes, if any bearing has moments. Those without have zeros for the slopes.
    stiffness_4x4: Array | None = stored("si", "bearing", "row_4", "column_4", optional=True)
    damping_4x4: Array | None = stored("si", "bearing", "row_4", "column_4", optional=True)
    # Along each shaft in turn, in x and y. A node has a station on each side, as shear and moment may jump there.
    station: Array | None = stored("distance", "station", optional=True)
    station_spool: IntArray | None = stored("number", "station", optional=True)
    deflection: Array | None = stored("length", "station", "row", optional=True)
    slope: Array | None = stored("number", "station", "row", optional=True)
    shear_force: Array | None = stored("force", "station", "row", optional=True)
    bending_moment: Array | None = stored("moment", "station", "row", optional=True)

    def _table_names(self) -> list[str]:
        """The summary is the main one."""
        return [] if self.station is None else ["summary", *self._tables]


@safe_interrupt()
def bearing_performance(model: Model) -> BearingPerformance:
    """Find each bearing's equilibrium, coefficients, friction, flow and heat.

    Args:
        model: The machine under its static load, at its speed or at the top speed of a ramp.

    Returns:
        A `BearingPerformance`, whose `position` and `load` have the shape (bearing, 2), and `stiffness` and `damping`
        (bearing, 2, 2). The rest is in `summary()["bearings"]`. A shaft also has its `deflection`, `shear_force` and
        `bending_moment`, of the shape (station, 2).

    Example:
        Friswell, Penny, Garvey & Lees (2010), example 5.5.1, in MN/m:

        >>> bearing = rotorsim.bearing_performance(rotorsim.load("friswell_short"))
        >>> (bearing.stiffness[0] / 1e6).round(2).tolist()
        [[12.81, 16.39], [-25.06, 8.82]]
    """
    spec = spec_of(model)
    with naming(model):
        values, notes, arrays = summarise_performance(spec, Display(model))
    summary = summary_of(model, notes, **values)
    if spec.axial:
        pairs, matrices = np.empty((1, 0)), np.empty((1, 0, 0))
        arrays = {"position": pairs, "load": pairs, "stiffness": matrices, "damping": matrices}
    else:
        arrays |= {
            key: np.array(
                [(np.nan, np.nan) if entry[key] is None else entry[key] for entry in values["bearings"]]
            )
            for key in ("position", "load", "stiffness", "damping")
        }
        for key in ("stiffness", "damping") if any(keys.gives_moments for keys in spec.bearing) else ():
            each = [entry.get(f"{key}_4x4", np.pad(entry[key], (0, 2))) for entry in values["bearings"]]
            arrays[f"{key}_4x4"] = np.array(each)
    return BearingPerformance(model=model, _summary=summary, **arrays)


class Performance(NamedTuple):
    values: dict[str, Any]
    notes: list[str]
    statics: dict[str, Any]  # a shaft's datasets


def summarise_performance(spec: Spec, display: Display | None) -> Performance:
    """The design checks are made only if there are units to word them in."""
    arrays: dict[str, Any] = {}
    if spec.axial:
        state = spec.axial.solve(spec.program.top, spec.axial_load)
        values: dict[str, Any] = {"speed": spec.program.top, "bearings": [state.values]}
        notes = [f"bearing.0: {note}" for note in state.notes]
    else:
        machine = build_machine(spec)
        coordinates = equilibrium(machine)
        values, notes = _at_rest(spec, machine, coordinates, display)
        if isinstance(spec.rotor, ShaftRotor):
            arrays, values["statics"] = statics(spec, spec.rotor, machine, coordinates, values)
    return Performance(values | {"mass_properties": mass_properties(spec)}, notes, arrays)


def _at_rest(
    spec: Spec, machine: Machine, coordinates: Array, display: Display | None
) -> tuple[dict[str, Any], list[str]]:
    machine, notes = on_tangent_springs(machine, coordinates)
    entries = _entries(spec, machine, coordinates, display)
    notes += range_notes(spec, machine, machine.least_films(coordinates))
    notes += [f"bearing.{link.bearing}: {text}" for link in machine.films for text in link.steady_warnings()]
    elements = []
    for element, keys in zip(machine.others, spec.element, strict=True):
        tangent = element.tangent(element.port.displacement(coordinates), machine.speed, machine.scales)
        force, stiffness, damping = (values + 0.0 for values in tangent.coefficients)
        entry: dict[str, Any] = {"type": keys.type, "at": keys.at, "force": force, "stiffness": stiffness}
        entry["damping"] = damping / machine.time_unit
        if (mass := element.fluid_mass(machine.speed)).any():
            entry["added_mass"] = mass
        elements.append(entry | element.steady_values(machine.speed))
        notes += tangent.notes
    for index, entry in enumerate(entries):
        if entry["outlet_temperature"] is not None and entry["max_temperature"] is None:
            notes.append(
                f"bearing.{index}: outlet_temperature is the mean of all the oil that leaves the pads. The hottest "
                'pad is far hotter, and its peak temperature is not computed without thermal = "adiabatic".'
            )
        if entry.get("pad_tilt_deg") and _on_one_pad(entry["films"]):
            notes.append(
                f"bearing.{index}: one pad carries all the load, so nothing holds the journal across it, and its "
                "position that way is arbitrary. More preload would hold it."
            )
    given = spec.dimensionless
    if given and given.eccentricity is None and machine.films[0].wedge_ratio not in (0, 1):
        notes.append(
            "The Sommerfeld number given goes by the shaft's speed; the one reported adds the sleeve's."
        )
    if len(machine.tables) > len(machine.noises) or any(load.force for load in machine.harmonics):
        notes.append(
            "Only the static load counts here. Under the periodic loads, `run` finds the least film."
        )
    return {"speed": machine.speed, "bearings": entries, "elements": elements}, notes


def _on_one_pad(films: list[dict[str, Any]]) -> bool:
    *_, second, most = sorted(math.hypot(*film["load"]) for film in films)
    return second < 1e-5 * most


def _entry(view: BearingView, coordinates: Array, load: Array, display: Display | None) -> dict[str, Any]:
    machine, local = view.machine, view.local(coordinates)
    positions, wedges = view.positions(local), [link.wedge(machine.speed) for link in view.films]
    linear = [
        link.linearised(at, machine.speed, machine.rate)
        for link, at in zip(view.films, positions, strict=True)
    ]
    is_plain = len(view.films) == 1 and not (view.springs or view.parts)
    entry = (
        _journal(machine, view.films[0], positions[0], load)
        if is_plain
        else _compound(view, local, load, linear)
    )
    entry |= coefficient_values(view, positions, linear)
    entry |= film_values(view, local, 0 * local, wedges) | slow_state_values(view, local)
    if entry["feed_pressure"] is not None and "feed_temperatures" not in entry:
        # Shigley's balance takes all the oil that enters the film as fresh, and here only the supply is.
        rise = view.films[0].oil.lubricant.temperature_rise(entry["power_loss"], entry["supply_flow"])
        entry |= {"temperature_rise": rise, "outlet_temperature": None, "max_temperature": None}
    entry["checks"] = []
    if display and view.films:
        first = view.films[0]
        is_sized = not machine.dimensionless and (wedges[0] if is_plain else first.wedge_ratio)
        if is_sized:
            entry["checks"] += journal_checks(entry, first, machine.speed, display)
        if is_plain and load.any() and entry["flow"] and first.is_self_acting and not first.oil.turbulence:
            entry["checks"].append(zone_check(first, positions[0], linear[0], machine.speed))
        if machine.nodes or any(first.oil.film.bore.tilt):
            entry["checks"].append(
                slope_check(view, view.seat.slope.displacement(coordinates), positions, display)
            )
        if is_sized:
            entry["checks"] += proportion_checks(first, view.seat.assembled_clearance)
    for link in view.films:
        entry |= link.report(machine.speed)
    entry |= gas_journal_values(view, positions, display)
    entry["load_deg"] = np.angle(-complex(*load), deg=True) % 360 if load.any() else None
    entry["film_eccentricities"] = [math.hypot(*position[:2]) for position in positions] or None
    return entry | view.seat.clearances(entry["eccentricity"])


def _entries(
    spec: Spec, machine: Machine, coordinates: Array, display: Display | None
) -> list[dict[str, Any]]:
    loads = enumerate(bearing_loads(machine, coordinates))
    entries = [_entry(BearingView(machine, index), coordinates, load, display) for index, load in loads]
    for entry, keys in zip(entries, spec.bearing, strict=True):
        if not keys.has_sommerfeld_number:
            entry.update(
                dict.fromkeys(("sommerfeld", "friction_coefficient", "petroff_friction", "power_loss"))
            )
            entry["checks"] = []
    return entries


def _compound(view: BearingView, local: Array, force: Array, linear: list[Linearised]) -> dict[str, Any]:
    """A bearing of several films and springs."""
    machine, positions = view.machine, view.positions(local)
    entry: dict[str, Any] = {**dict.fromkeys(_KEYS), "load": force}
    if not view.films:
        return entry
    # Each film is described as if it bore the whole load, so that its share of the friction adds up.
    films = [_journal(machine, link, at, force) for link, at in zip(view.films, positions, strict=True)]
    inner = [film for link, film in zip(view.films, films, strict=True) if link.on_journal] or films
    sense = machine.sense * math.copysign(1, view.seat.speed_ratio)
    highest, position = max(films, key=lambda film: film["peak_pressure"]), local[:2] / view.seat.clearance
    entry |= {
        key: inner[0][key]
        for key in ("sommerfeld", "unit_load", "viscosity", "temperature", "petroff_friction")
    }
    entry |= {key: highest[key] for key in _OF_THE_PEAK}
    entry |= {key: sum(film[key] for film in films) for key in ("power_loss", "flow", "side_flow")}
    entry |= {
        "position": position,
        "eccentricity": math.hypot(*position),
        "attitude_deg": sense * np.angle(complex(*position) / -complex(*force), deg=True)
        if force.any()
        else None,
        "min_film_thickness": min(film["min_film_thickness"] for film in films),
        "friction_coefficient": sum(film["friction_coefficient"] for film in inner) if force.any() else None,
        "ring_speed_ratio": None,
        "films": [
            {"name": link.name, **{key: film[key] for key in _OF_EACH_FILM}, "load": own.force[:2]}
            for link, film, own in zip(view.films, films, linear, strict=True)
        ],
    }
    oil = view.films[0].oil.lubricant
    power, flow, side_flow = (sum(film[key] for film in inner) for key in ("power_loss", "flow", "side_flow"))
    if flow > side_flow / 2 and not machine.dimensionless:
        rise = oil.temperature_rise(power, flow, side_flow)
        entry |= _temperatures(view.films[0], rise)
        if entry["max_temperature"] is not None:
            # A ring's outer film may be the hotter one.
            entry["max_temperature"] = max(film["max_temperature"] or 0.0 for film in films)
    if view.parts:
        entry["pad_tilt_deg"] = [
            math.degrees(value / part.lever)
            for part, value in zip(view.parts, local[view.outer :], strict=True)
            if part.kind == "tilt"
        ]
    return entry


def _temperatures(link: JournalFilm, rise: float) -> dict[str, float | None]:
    """Shigley takes the outlet of one film for its peak. Among pads that is far too low: see docs/theory.md."""
    mean = link.oil.lubricant.temperature
    outlet = None if mean is None else mean + rise / 2
    peak = None if link.is_among_pads else outlet
    return {"temperature_rise": rise, "outlet_temperature": outlet, "max_temperature": peak}


def _from_load_line(direction: complex, force: Array, wedge: float) -> float | None:
    """In degrees, the way that the oil is dragged, as Raimondi & Boyd measure. The load opposes the `force`."""
    if not force.any():
        return None
    return float(np.angle(direction / -complex(*force), deg=True) * np.sign(wedge or 1))


def _journal(machine: Machine, link: JournalFilm, whole: Array, force: Array) -> dict[str, Any]:
    """`whole` is the journal's position, with any slopes."""
    oil, speed, position = link.oil, machine.speed, whole[:2]
    wedge, losses = link.wedge(speed), oil.losses(whole, *link.surface_speeds(speed))
    load, eccentricity = math.hypot(*force), math.hypot(*position)
    peak = losses.peak_angle if losses.peak_pressure else None
    end = losses.end_angle if losses.peak_pressure and oil.film.cavitated else None
    sliding = abs(np.subtract(*link.surface_speeds(speed)))
    entry: dict[str, Any] = {
        "load": force + 0.0,
        "sommerfeld": oil.sommerfeld(wedge, load) if load and any(link.surfaces) else None,
        "position": position,
        "eccentricity": eccentricity,
        "attitude_deg": _from_load_line(complex(*position), force, wedge),
        "min_film_thickness": float(oil.film.bore.thickness(whole)) * oil.clearance,
        "unit_load": load / (2 * oil.radius * oil.length),
        "peak_pressure": losses.peak_pressure,
        "peak_pressure_deg": None if peak is None else math.degrees(peak),
        "film_end_deg": None if end is None else math.degrees(end),
        **{
            key: None if angle is None else _from_load_line(cmath.rect(1, angle), force, wedge)
            for key, angle in (("peak_pressure_from_load_deg", peak), ("film_end_from_load_deg", end))
        },
        "friction_coefficient": losses.torque / (oil.radius * load) if load else None,
        "petroff_friction": 2 * math.pi**2 * oil.sommerfeld(sliding, load) * oil.clearance / oil.radius
        if load
        else None,
        "power_loss": losses.power * machine.time_unit,
        "flow": losses.flow,
        "side_flow": losses.side_flow,
        **dict.fromkeys(
            ("viscosity", "temperature", "temperature_rise", "outlet_temperature", "max_temperature")
        ),
    }
    if machine.dimensionless:
        per_area, per_flow = 2 * oil.radius * oil.length, 2 * math.pi / (oil.length * machine.rate)
        entry.update({key: entry[key] * per_area for key in ("unit_load", "peak_pressure")})
        entry.update({key: entry[key] * per_flow for key in ("flow", "side_flow")})
    else:
        entry.update(viscosity=oil.lubricant.viscosity, temperature=oil.lubricant.temperature)
        if math.isfinite(losses.temperature_rise):
            entry.update(_temperatures(link, losses.temperature_rise))
    return entry
