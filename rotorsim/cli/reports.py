"""Summaries as text, in the model's own units."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from rotorsim.analysis.result import Result
from rotorsim.model.display import Display

Rows = Sequence[tuple[str, str, str]]  # label, summary key, quantity

_ORBIT_ROWS: Rows = (
    ("final position", "final_position", "position"),
    ("peak eccentricity", "peak_eccentricity", "number"),
    ("least film thickness", "min_film_thickness", "length"),
    ("settled eccentricity", "settled_eccentricity", "number"),
    ("peak to peak", "peak_to_peak", "length"),
    ("whirl ratio", "whirl_ratio", "number"),
    ("largest force", "max_force", "force"),
    ("  over static load", "static_transmissibility", "number"),
    ("  over unbalance force", "dynamic_transmissibility", "number"),
    ("force map's error", "map_error", "number"),
)
_FILM_ROWS: Rows = (
    ("position", "position", "position"),
    ("force", "force", "force"),
    ("peak pressure", "peak_pressure", "pressure"),
    ("  at angle", "peak_pressure_deg", "angle"),
    ("  as p (c/L)² / μN", "peak_pressure_number", "number"),
    ("least film thickness", "min_film_thickness", "length"),
)
_BEARING_ROWS: Rows = (
    ("film force", "load", "force"),
    ("unit load", "unit_load", "pressure"),
    ("Sommerfeld number", "sommerfeld", "number"),
    ("position", "position", "position"),
    ("eccentricity", "eccentricity", "number"),
    ("attitude angle", "attitude_deg", "angle"),
    ("least film thickness", "min_film_thickness", "length"),
    ("peak pressure", "peak_pressure", "pressure"),
    ("  at angle", "peak_pressure_deg", "angle"),
    ("film ends at", "film_end_deg", "angle"),
    ("stiffness xx, xy, yx, yy", "stiffness", "stiffness"),
    ("damping xx, xy, yx, yy", "damping", "damping"),
    ("friction coefficient", "friction_coefficient", "number"),
    ("  Petroff's estimate", "petroff_friction", "number"),
    ("power loss", "power_loss", "power"),
    ("inlet flow", "flow", "flow"),
    ("side flow", "side_flow", "flow"),
    ("viscosity", "viscosity", "viscosity"),
    ("mean temperature", "temperature", "temperature"),
    ("temperature rise", "temperature_rise", "temperature_rise"),
)


def line(label: str, text: str) -> str:
    return f"  {label:<26}{text}"


def rows(values: dict[str, Any], wanted: Rows, display: Display) -> Iterator[str]:
    for label, key, quantity in wanted:
        if (value := values.get(key)) is not None:
            yield line(label, display.text(np.ravel(value).tolist() if np.ndim(value) else value, quantity))


def _orbit(summary: dict[str, Any], display: Display) -> Iterator[str]:
    yield line("status", summary["status"])
    yield line("motion", summary["motion"])
    turns = f", {display.text(summary['revolutions'])} revolutions" if summary["revolutions"] else ""
    yield line("length", display.text(summary["duration"], "time") + turns)
    for index, entry in enumerate(summary["bearings"]):
        yield f"Bearing {index}"
        yield from rows(entry, _ORBIT_ROWS, display)


def _film(summary: dict[str, Any], display: Display) -> Iterator[str]:
    return rows(summary, _FILM_ROWS, display)


def _bearing(summary: dict[str, Any], display: Display) -> Iterator[str]:
    yield line("speed", display.text(summary["speed"], "speed"))
    for index, entry in enumerate(summary["bearings"]):
        yield f"Bearing {index}"
        yield from rows(entry, _BEARING_ROWS, display)
        for check in entry["checks"]:
            yield f"  {'[ok]' if check['passed'] else '[!] '} {check['text']}"


_REPORTS: dict[str, Callable[[dict[str, Any], Display], Iterator[str]]] = {
    "orbit": _orbit,
    "film": _film,
    "bearing": _bearing,
}


def report(result: Result) -> str:
    summary = result.summary()
    title = "".join(character if character.isprintable() else " " for character in summary["title"])
    return "\n".join(
        [title or result.kind.capitalize(), *_REPORTS[result.kind](summary, Display(result.model))]
    )
