"""What a sweep's file holds for each point."""

import contextlib
from typing import Any, NamedTuple

import h5py
import numpy as np

from rotorsim.analysis.bearing.gas_values import GAS_VALUES
from rotorsim.analysis.run.history import plan_sampling
from rotorsim.analysis.run.motion import MOTIONS
from rotorsim.dynamics.build import build_machine
from rotorsim.model.display import stored_unit
from rotorsim.rotors.shaft import ShaftRotor
from rotorsim.storage.slab import Column
from rotorsim.support.arrays import Array
from rotorsim.support.errors import POINT_ERRORS
from rotorsim.sweeps.grid import Grid

STATUSES = ("pending", "ok", "contact", "failed")
KINDS_OF_MOTION = ("none", *MOTIONS)
VERDICTS = ("none", "threshold", "stable_throughout", "unstable_throughout", "unstable_at_low_speed")
SETTLED_BY = ("none", "samples", "decay_rate", "convergence")
ENUMS = {"status": STATUSES, "motion": KINDS_OF_MOTION, "verdict": VERDICTS, "settled_by": SETTLED_BY}
_BINS = 601
PROBE_KEYS = ("peak_radius", "settled_radius", "peak_to_peak")
_ANGLED_PROBE_KEYS = ("along_peak", "along_peak_to_peak")
_REASON_BYTES = 200
_WARNING_BYTES = 500  # for the machine, and as many again for each bearing and element

# By analysis: the quantities of the whole machine, then those of each bearing. Each has its kind and shape.
_PAIR, _MATRIX = ("row",), ("row", "column")
_CLEARANCES = {
    "clearance": "length",
    "assembled_clearance": "length",
    "assembled_eccentricity": "number",
    "film_eccentricities": ("number", ("film",)),
}
_OF_FIELDS = {
    "peak_pressure": "pressure",
    "moment": ("moment", _PAIR),
    "supply_flow": "flow",
    "oil_fraction": "number",
}
_OF_MOMENTS = {
    "slope": ("number", _PAIR),
    **dict.fromkeys(("stiffness_4x4", "damping_4x4"), ("si", ("row_4", "column_4"))),
}
_OF_SHAFTS = {
    "max_deflection": "length",
    "max_shear_force": "force",
    "max_bending_moment": "moment",
    "mass": "mass",
    "centre_of_mass": "distance",
    **dict.fromkeys(("polar_inertia", "diametral_inertia"), "inertia"),
}
_OF_AUDITS = {
    "threshold_cross_coupling": "cross_coupling",
    **dict.fromkeys(("anticipated_log_decrement", "cross_coupling_margin"), "number"),
}
_OF_STATIONS = {
    **dict.fromkeys(("amplitude_x", "amplitude_y", "major_axis", "minor_axis", "peak_major_axis"), "length"),
    **dict.fromkeys(("phase_x_deg", "phase_y_deg"), "angle"),
    "peak_speed": "speed",
    **dict.fromkeys(("amplification_factor", "separation_margin", "required_margin"), "number"),
}
_OF_ANGLED_STATIONS = {"amplitude_along": "length", "phase_along_deg": "angle"}
_QUANTITIES: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "orbit": (
        {"duration": "time", "period": "number", "lyapunov_exponent": "per_time"},
        {
            "final_position": ("position", _PAIR),
            "final_velocity": ("position_rate", _PAIR),
            "peak_eccentricity": "number",
            "min_film_thickness": "length",
            "settled_eccentricity": "number",
            "peak_to_peak": "length",
            "max_force": "force",
            "max_total_force": "force",
            "static_transmissibility": "number",
            "dynamic_transmissibility": "number",
            "whirl_ratio": "number",
            "map_error": "number",
            **_CLEARANCES,
            "ring_speed_ratio": "number",
        },
    ),
    "stability": (
        {
            "stable": "number",
            "threshold_speed": "speed",
            "whirl_ratio": "number",
            "frequency": "frequency",
            "growth_rate": "per_time",
            "log_decrement": "number",
            "first_forward_frequency": "frequency",
            "first_forward_log_decrement": "number",
        },
        {},
    ),
    "response": ({"margins_pass": "number"}, _OF_STATIONS),
    "axial": (
        {},
        {
            **dict.fromkeys(
                ("film_ratio", "step_position", "pivot_position", "friction_coefficient", "bearing_number"),
                "number",
            ),
            **dict.fromkeys(
                ("recess_ratio", "load_coefficient", "flow_coefficient", "power_coefficient"), "number"
            ),
            **dict.fromkeys(("unit_load", "peak_pressure", "recess_pressure", "lift_pressure"), "pressure"),
            **dict.fromkeys(("power_loss", "pumping_power", "supply_power"), "power"),
            **dict.fromkeys(("min_film_thickness", "pivot_film_thickness", "rise"), "length"),
            "free_tilt_damping": "damping",
            **dict.fromkeys(("sommerfeld", "pads", "handbook_pads", "pad_length_ratio"), "number"),
            **dict.fromkeys(("recess_width_ratio", "restrictor_reynolds"), "number"),
            **dict.fromkeys(
                ("recess_diameter", "recess_inner_diameter", "recess_outer_diameter"), "distance"
            ),
            "arc_deg": "angle",
            "step_depth": "length",
            **dict.fromkeys(("flow", "side_flow"), "flow"),
            **{
                name: name
                for name in ("stiffness", "damping", "viscosity", "temperature", "temperature_rise")
            },
        },
    ),
    "bearing": (
        {},
        {
            "load": ("force", _PAIR),
            "position": ("position", _PAIR),
            "stiffness": ("stiffness", _MATRIX),
            "damping": ("damping", _MATRIX),
            **dict.fromkeys(
                ("sommerfeld", "eccentricity", "friction_coefficient", "petroff_friction"), "number"
            ),
            **dict.fromkeys(("attitude_deg", "peak_pressure_deg", "film_end_deg"), "angle"),
            **dict.fromkeys(("peak_pressure_from_load_deg", "film_end_from_load_deg"), "angle"),
            **dict.fromkeys(("unit_load", "peak_pressure"), "pressure"),
            **dict.fromkeys(("flow", "side_flow"), "flow"),
            **dict.fromkeys(("temperature", "outlet_temperature", "max_temperature"), "temperature"),
            **_CLEARANCES,
            "min_film_thickness": "length",
            "ring_speed_ratio": "number",
            "bearing_number": "number",
            "edge_film_thickness": ("length", _PAIR),
            "power_loss": "power",
            "viscosity": "viscosity",
            "temperature_rise": "temperature_rise",
        },
    ),
}


def spectrum_scales(highest: float) -> tuple[Array, Array]:
    """`order`, for the full spectrum, and `frequency_ratio`, which reaches twice as far."""
    steps = np.arange(_BINS)
    return (steps - _BINS // 2) * highest / (_BINS // 2), steps * highest / (_BINS // 2)


class Described(NamedTuple):
    quantity: str
    dimensions: tuple[str, ...]


def quantities(grid: Grid) -> dict[str, Described]:
    """The numeric columns."""
    whole, each = _QUANTITIES["axial" if grid.spec.axial else grid.spec.analysis]
    corner = next(grid.corners())
    has_angles = any(probe.angle is not None for probe in corner.probe)
    if grid.spec.analysis == "stability" and corner.audit:
        whole = whole | _OF_AUDITS
    if grid.spec.analysis == "bearing" and isinstance(corner.rotor, ShaftRotor):
        whole = whole | _OF_SHAFTS
    if grid.spec.analysis in ("orbit", "bearing") and not grid.spec.axial:
        each = each | _OF_FIELDS
    if grid.spec.analysis == "bearing" and any(keys.has_field for keys in grid.spec.bearing):
        each = each | {"added_mass": ("mass", _MATRIX), "feed_pressure": "pressure", "feed_fill": "number"}
        each |= {
            "side_outflow": "flow",
            **dict.fromkeys(("side_heat", "feed_heat", "pumping_power"), "power"),
        }
    if grid.spec.analysis == "bearing" and any(keys.gives_moments for keys in grid.spec.bearing):
        each = each | _OF_MOMENTS
    for keys in corner.bearing if grid.spec.analysis == "bearing" else ():
        each = each | {key: quantity for _, key, quantity in GAS_VALUES.get(keys.type, ())}
    found = {}
    for table, lead in ((whole, ()), (each, ("bearing",))):
        for name, entry in table.items():
            quantity, more = (entry, ()) if isinstance(entry, str) else entry
            found[grid.dataset(name)] = Described(quantity, (*lead, *more))
    if grid.spec.analysis == "response" and grid.probes:
        of_probes = _OF_STATIONS | (_OF_ANGLED_STATIONS if has_angles else {})
        found |= {f"probe_{key}": Described(quantity, ("probe",)) for key, quantity in of_probes.items()}
    study = grid.spec.study
    if grid.spec.analysis == "orbit":
        if grid.spec.element:
            found["element_max_force"] = Described("force", ("element",))
        if any(keys.has_contact for keys in grid.spec.element):
            found["element_contact_fraction"] = Described("number", ("element",))
        along: dict[str, str] = {}
        if study.poincare_points:
            along |= dict.fromkeys(("poincare_x", "poincare_y"), "poincare")
        if study.spectrum or (study.spectrum is None and len(grid.axes) == 1):
            along |= {"spectrum": "order", "spectrum_x": "frequency_ratio", "spectrum_y": "frequency_ratio"}
        found |= {name: Described("length", ("bearing", dimension)) for name, dimension in along.items()}
        if grid.probes:
            found |= {f"probe_{key}": Described("length", ("probe",)) for key in PROBE_KEYS}
            found |= {f"probe_{name}": Described("length", ("probe", own)) for name, own in along.items()}
        if has_angles:
            found |= {f"probe_{key}": Described("length", ("probe",)) for key in _ANGLED_PROBE_KEYS}
        if study.orbits:
            found["time"] = Described("time", ("sample",))
            found |= dict.fromkeys(("x", "y"), Described("length", ("sample", "bearing")))
            found |= dict.fromkeys(("vx", "vy"), Described("velocity", ("sample", "bearing")))
    return found


def columns(grid: Grid) -> dict[str, Column]:
    spec = grid.spec
    sizes = {
        "bearing": len(spec.bearing),
        "row": 2,
        "column": 2,
        "row_4": 4,
        "column_4": 4,
        "order": _BINS,
        "frequency_ratio": _BINS,
        "probe": len(grid.probes),
        "element": len(spec.element),
    }
    sizes |= {
        "film": max([1, *(keys.film_count for corner in grid.corners() for keys in corner.bearing)]),
        "poincare": spec.study.poincare_points,
        "sample": _most_samples(grid) if spec.study.orbits else 0,
    }
    enums = ("status", *{"orbit": ["motion", "settled_by"], "stability": ["verdict"]}.get(spec.analysis, []))
    found = {
        name: Column(h5py.enum_dtype({word: code for code, word in enumerate(ENUMS[name])}, "i1"), {}, "1")
        for name in enums
    }
    found["reason"] = Column(h5py.string_dtype("utf-8", _REASON_BYTES), {}, "1")
    found["warnings"] = Column(
        h5py.string_dtype("utf-8", _WARNING_BYTES * (1 + len(spec.bearing) + len(spec.element))), {}, "1"
    )
    for name, (quantity, dimensions) in quantities(grid).items():
        shape = {dimension: sizes[dimension] for dimension in dimensions}
        found[name] = Column(np.dtype("<f8"), shape, stored_unit(quantity, spec.dimensionless is not None))
    return found


def _most_samples(grid: Grid) -> int:
    """A run's length only rises or only falls along an axis, so the most are at a corner of the grid."""
    most = 1
    for spec in grid.corners():
        with contextlib.suppress(*POINT_ERRORS):
            sampling = plan_sampling(build_machine(spec), spec.run)
            most = max(most, len(sampling.saved(len(sampling.times()))))
    return most
