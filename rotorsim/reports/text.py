"""Summaries as text, in the model's own units."""

from collections.abc import Callable, Iterator
from typing import Any

from rotorsim.analysis.bearing.gas_values import GAS_VALUES
from rotorsim.analysis.result import Result
from rotorsim.bearings.axial.compensation import RANKS
from rotorsim.model.display import Display
from rotorsim.model.model import spec_of
from rotorsim.reports.cycles import cycles_report
from rotorsim.reports.layout import Rows, columns, line, rows, station
from rotorsim.reports.response import response_report
from rotorsim.reports.rotor import checks, mass_report, statics_report
from rotorsim.reports.stability import stability_report
from rotorsim.reports.verification import verification_report

_FORESEEN = {
    "decay_rate": ", foreseen from its rate of decay; settled values are those at rest",
    "convergence": ", foreseen from its convergence; settled values are those of the periodic orbit",
}
_FIELD_ROWS: Rows = (
    ("moment", "moment", "moment"),
    ("supply flow", "supply_flow", "flow"),
    ("  pressure in the feeds", "feed_pressure", "pressure"),
    ("  their fill", "feed_fill", "number"),
    ("oil fraction", "oil_fraction", "number"),
    ("shaft's slope (rad)", "slope", "number"),
)
_ORBIT_ROWS: Rows = (
    ("final position", "final_position", "position"),
    ("radial clearance", "clearance", "length"),
    ("  assembled", "assembled_clearance", "length"),
    ("peak eccentricity", "peak_eccentricity", "number"),
    ("  of each film", "film_eccentricities", "number"),
    ("least film thickness", "min_film_thickness", "length"),
    ("settled eccentricity", "settled_eccentricity", "number"),
    ("  over assembled clearance", "assembled_eccentricity", "number"),
    ("peak to peak", "peak_to_peak", "length"),
    ("whirl ratio", "whirl_ratio", "number"),
    ("ring speed ratio", "ring_speed_ratio", "number"),
    ("largest force", "max_force", "force"),
    ("  with the spring's", "max_total_force", "force"),
    ("  over static load", "static_transmissibility", "number"),
    ("  over unbalance force", "dynamic_transmissibility", "number"),
    ("peak pressure", "peak_pressure", "pressure"),
    *((f"mean {label}", key, quantity) for label, key, quantity in _FIELD_ROWS),
    ("force map's error", "map_error", "number"),
)
_FILM_ROWS: Rows = (
    ("position", "position", "position"),
    ("force", "force", "force"),
    ("peak pressure", "peak_pressure", "pressure"),
    ("  at angle", "peak_pressure_deg", "angle"),
    ("  as p (c/L)² / μN", "peak_pressure_number", "number"),
    ("least film thickness", "min_film_thickness", "length"),
    ("  at each end", "edge_film_thickness", "length"),
    *_FIELD_ROWS,
    ("power loss", "power_loss", "power"),
    ("peak temperature", "max_temperature", "temperature"),
)
_GAS_PAD_ROWS: Rows = (
    ("pads' load coefficients", "pad_load_coefficients", "number"),
    ("  films at their pivots", "pad_pivot_films", "length"),
)
_BEARING_ROWS: Rows = (
    ("force on the rotor", "load", "force"),
    ("  load acts towards", "load_deg", "angle"),
    ("unit load", "unit_load", "pressure"),
    ("Sommerfeld number", "sommerfeld", "number"),
    ("radial clearance", "clearance", "length"),
    ("  assembled", "assembled_clearance", "length"),
    ("position", "position", "position"),
    ("eccentricity", "eccentricity", "number"),
    ("  over assembled clearance", "assembled_eccentricity", "number"),
    ("  of each film", "film_eccentricities", "number"),
    ("attitude angle", "attitude_deg", "angle"),
    ("least film thickness", "min_film_thickness", "length"),
    ("  at each end", "edge_film_thickness", "length"),
    ("  at the pivot", "pivot_film_thickness", "length"),
    ("pads", "pads", "number"),
    ("  best by the handbook", "handbook_pads", "number"),
    ("  arc of each", "arc_deg", "angle"),
    ("  length over width", "pad_length_ratio", "number"),
    ("film ratio", "film_ratio", "number"),
    ("rise or step", "rise", "length"),
    ("step position", "step_position", "number"),
    ("centre of pressure", "pivot_position", "number"),
    ("bearing number", "bearing_number", "number"),
    ("recess radius ratio", "recess_ratio", "number"),
    ("recess width ratio", "recess_width_ratio", "number"),
    ("recess diameter", "recess_diameter", "distance"),
    ("recess inner diameter", "recess_inner_diameter", "distance"),
    ("recess outer diameter", "recess_outer_diameter", "distance"),
    ("restrictor Reynolds number", "restrictor_reynolds", "number"),
    ("recess pressure", "recess_pressure", "pressure"),
    ("lift pressure", "lift_pressure", "pressure"),
    ("pumping power", "pumping_power", "power"),
    ("  at supply pressure", "supply_power", "power"),
    ("peak pressure", "peak_pressure", "pressure"),
    ("  at angle", "peak_pressure_deg", "angle"),
    ("  past the load line", "peak_pressure_from_load_deg", "angle"),
    ("film ends at", "film_end_deg", "angle"),
    ("  past the load line", "film_end_from_load_deg", "angle"),
    ("stiffness xx, xy, yx, yy", "stiffness", "stiffness"),
    ("damping xx, xy, yx, yy", "damping", "damping"),
    ("  with pads free to tilt", "free_tilt_damping", "damping"),
    ("  at whirl ratio", "whirl_ratio", "number"),
    ("added mass xx, xy, yx, yy", "added_mass", "mass"),
    ("ring speed ratio", "ring_speed_ratio", "number"),
    ("friction coefficient", "friction_coefficient", "number"),
    ("  Petroff's estimate", "petroff_friction", "number"),
    ("power loss", "power_loss", "power"),
    ("inlet flow", "flow", "flow"),
    ("side flow", "side_flow", "flow"),
    *_FIELD_ROWS,
    ("viscosity", "viscosity", "viscosity"),
    ("mean temperature", "temperature", "temperature"),
    ("temperature rise", "temperature_rise", "temperature_rise"),
    ("heat out at the ends", "side_heat", "power"),
    ("heat out at the feeds", "feed_heat", "power"),
    ("peak temperature", "max_temperature", "temperature"),
)
_ELEMENT_ROWS: Rows = (
    ("largest force", "max_force", "force"),
    ("share of time in contact", "contact_fraction", "number"),
    ("settled eccentricity", "settled_eccentricity", "number"),
    ("force", "force", "force"),
    ("stiffness xx, xy, yx, yy", "stiffness", "stiffness"),
    ("damping xx, xy, yx, yy", "damping", "damping"),
    ("added mass xx, xy, yx, yy", "added_mass", "mass"),
    ("leakage", "leakage", "flow"),
)


def _bearing_rows(entry: dict[str, Any], wanted: Rows, display: Display) -> Iterator[str]:
    """Without those that would only repeat another."""
    shown = dict(entry)
    # Only films in series, as on either side of a ring, have clearances of their own.
    if len(entry.get("film_eccentricities") or ()) != 2:
        shown["film_eccentricities"] = None
    if entry.get("max_total_force") == entry.get("max_force"):
        shown["max_total_force"] = None
    if display.dimensionless and entry.get("assembled_clearance") is None:
        shown["clearance"] = None
    if len(set(entry.get("edge_film_thickness") or ())) == 1:
        shown["edge_film_thickness"] = None
    if not any(entry.get("moment") or ()):
        shown["moment"] = None
    if "rise" not in entry:
        shown["rise"] = entry.get("step_depth")
    if "recess_diameter" in entry:
        shown["recess_width_ratio"] = None
    if "feed_temperatures" not in entry:
        shown["max_temperature"] = None
    return rows(shown, wanted, display)


def _orbit(summary: dict[str, Any], display: Display) -> Iterator[str]:
    yield line("status", summary["status"])
    yield line("motion", summary["motion"] + _FORESEEN.get(summary.get("settled_by") or "", ""))
    if period := summary.get("period"):
        yield line("period", "1 load period" if period == 1 else f"{period} load periods")
    yield from rows(summary, (("Lyapunov exponent", "lyapunov_exponent", "per_time"),), display)
    turns = f", {display.text(summary['revolutions'])} revolutions" if summary["revolutions"] else ""
    yield line("length", display.text(summary["duration"], "time") + turns)
    if counts := summary.get("shaft_modes"):
        yield line("shaft modes kept", ", ".join(map(str, counts)))
    for index, entry in enumerate(summary["bearings"]):
        yield f"Bearing {index}"
        yield from _bearing_rows(entry, _ORBIT_ROWS, display)
    yield from _elements(summary, display)
    for index, probe in enumerate(summary["probes"]):
        number = "" if probe["name"].startswith("probe") else f" (probe {index})"
        yield station(probe, display).capitalize() + number
        yield from rows(
            probe,
            (
                ("largest radius", "peak_radius", "length"),
                ("  once settled", "settled_radius", "length"),
                ("peak to peak", "peak_to_peak", "length"),
                ("angle", "angle_deg", "angle"),
                ("  largest along it", "along_peak", "length"),
                ("  peak to peak along it", "along_peak_to_peak", "length"),
            ),
            display,
        )


def _elements(summary: dict[str, Any], display: Display) -> Iterator[str]:
    for index, entry in enumerate(summary.get("elements", ())):
        yield station({**entry, "name": f"Element {index}, {entry['type']}"}, display)
        yield from rows(entry, _ELEMENT_ROWS, display)


def _film(summary: dict[str, Any], display: Display) -> Iterator[str]:
    return _bearing_rows(summary, _FILM_ROWS, display)


def _gas_rows(kind: str) -> Rows:
    """Those of a type of bearing that the other rows lack."""
    shown = {key for _, key, _ in _BEARING_ROWS}
    return (*(row for row in GAS_VALUES.get(kind, ()) if row[1] not in shown), *_GAS_PAD_ROWS)


def _compensation(chosen: str) -> Iterator[str]:
    yield line("compensation", chosen)
    body = [[name, *(str(ranks[name]) for ranks in RANKS.values())] for name in RANKS[chosen]]
    yield from (f"  {text}" for text in columns(["rank, 1 is best", *RANKS], body))


def _bearing(summary: dict[str, Any], display: Display) -> Iterator[str]:
    yield line("speed", display.text(summary["speed"], "speed"))
    for index, entry in enumerate(summary["bearings"]):
        yield f"Bearing {index}"
        yield from _bearing_rows(entry, _BEARING_ROWS, display)
        yield from rows(entry, _gas_rows(spec_of(display.model).bearing[index].type), display)
        for name in ("stiffness", "damping") if "stiffness_4x4" in entry else ():
            yield f"  {name} in SI, of Fx, Fy and the moments, by x, y, dx/dz and dy/dz"
            first, *rest = ([f"{value:.4g}" for value in row] for row in entry[f"{name}_4x4"])
            yield from (f"  {text}" for text in columns(first, rest))
        if "compensation_ranks" in entry:
            yield from _compensation(entry["compensation"])
        yield from checks(entry["checks"])
    yield from _elements(summary, display)
    yield from mass_report(summary, display)
    yield from statics_report(summary, display)


def _sweep(summary: dict[str, Any], display: Display) -> Iterator[str]:
    status = summary["status"]
    yield line("status", f"{status}; the same command resumes" if status == "interrupted" else status)
    yield line(
        "grid",
        " × ".join(f"{size} {axis}" for size, axis in zip(summary["shape"], summary["axes"], strict=True)),
    )
    for key in ("points", "computed", "pending", "contact", "failed"):
        if summary[key] is not None:
            yield line(key, f"{summary[key]:,}")
    if summary.get("warned"):
        yield line("with warnings", f"{summary['warned']:,}; `rotorsim export` lists each point's")
    yield from (line(motion, f"{count:,}") for motion, count in (summary["motions"] or {}).items())


_REPORTS: dict[str, Callable[[dict[str, Any], Display], Iterator[str]]] = {
    "orbit": _orbit,
    "film": _film,
    "bearing": _bearing,
    "stability": stability_report,
    "cycles": cycles_report,
    "response": response_report,
    "sweep": _sweep,
    "verification": verification_report,
}


def report(result: Result) -> str:
    summary = result.summary()
    title = "".join(character if character.isprintable() else " " for character in summary["title"])
    return "\n".join(
        [title or result.kind.capitalize(), *_REPORTS[result.kind](summary, Display(result.model))]
    )
