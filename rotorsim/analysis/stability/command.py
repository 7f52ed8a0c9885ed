"""Linear stability: modes at the model's speed, and the threshold speed."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from rotorsim.analysis.bearing.mass_properties import mass_properties
from rotorsim.analysis.result import Result, stored, summary_of
from rotorsim.analysis.run.history import at_seats
from rotorsim.analysis.stability.critical_speeds import critical_speeds
from rotorsim.analysis.stability.mode_names import curve_names, mode_names
from rotorsim.analysis.stability.mode_tracking import matches, track
from rotorsim.analysis.stability.summary import StabilitySummary, summarise_stability
from rotorsim.analysis.stability.threshold import Scan
from rotorsim.analysis.stability.undamped_map import UndampedRotor
from rotorsim.dynamics.machine import Machine
from rotorsim.model.display import Display
from rotorsim.model.model import Model, naming, spec_of
from rotorsim.support.arrays import Array, ComplexArray, IntArray
from rotorsim.support.interrupt import safe_interrupt

_SAVED_SHAPES = 12


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Stability(Result):
    """Each column along `mode` follows one mode through the speeds, and is NaN where that is overdamped."""

    kind: ClassVar[str] = "stability"
    _tables: ClassVar[dict[str, tuple[str, ...]]] = {
        "speeds": ("speed",),
        "critical_speed_map": ("support_stiffness",),
        "cross_coupling": ("cross_coupling",),
    }

    speed: Array = stored("speed", "speed")
    frequency: Array = stored("speed", "speed", "mode")
    growth_rate: Array = stored("growth_rate", "speed", "mode")
    forwardness: Array = stored("number", "speed", "mode")
    eccentricity: Array = stored("number", "speed", "bearing")
    stiffness: Array = stored("stiffness", "speed", "bearing", "row", "column")
    damping: Array = stored("damping", "speed", "bearing", "row", "column")
    node: Array = stored("distance", "node")
    shape_real: Array = stored("number", "shape", "node", "row")
    shape_imag: Array = stored("number", "shape", "node", "row")
    unstable_shape_real: Array | None = stored("number", "unstable_mode", "node", "row", optional=True)
    unstable_shape_imag: Array | None = stored("number", "unstable_mode", "node", "row", optional=True)
    node_spool: IntArray | None = stored("number", "node", optional=True)
    # With [audit].
    support_stiffness: Array | None = stored("stiffness", "support_stiffness", optional=True)
    undamped_critical_speed: Array | None = stored("speed", "support_stiffness", "critical", optional=True)
    cross_coupling: Array | None = stored("cross_coupling", "cross_coupling", optional=True)
    cross_coupled_frequency: Array | None = stored("speed", "cross_coupling", optional=True)
    cross_coupled_log_decrement: Array | None = stored("number", "cross_coupling", optional=True)

    def _table_names(self) -> list[str]:
        return [name for name, (along,) in self._tables.items() if getattr(self, along) is not None]


@safe_interrupt()
def stability(model: Model) -> Stability:
    """Find the modes about static equilibrium, and the speed at which one starts to grow.

    Args:
        model: The machine. Its `[speeds]` sets the range; by default it runs to twice the model's speed.

    Returns:
        A `Stability`, whose `frequency` and `growth_rate` have the shape (speed, mode), and `stiffness` and `damping`
        (speed, bearing, 2, 2). The verdict, threshold and critical speeds are in `summary()`, as is API 684's
        audit if the model has an `[audit]`.

    Example:
        >>> model = rotorsim.Model(dimensionless={"speed": 3, "eccentricity": 0.3})
        >>> round(rotorsim.stability(model).summary()["threshold_speed"], 3)
        2.606
    """
    spec = spec_of(model)
    with naming(model):
        found = summarise_stability(spec, Display(model))
        scan, values = found.scan, found.values
        speeds = found.speeds[~np.isnan(scan.instability(found.speeds))]
        curves = _curves(scan, speeds)
        arrays: dict[str, Any] = _against_speed(scan, speeds, curves)
        values["curve_names"] = curve_names(scan, speeds, curves)
        _name_modes(found, speeds, curves)
        values["critical_speeds"] = critical_speeds(scan, arrays, values["curve_names"])
        values["mass_properties"] = mass_properties(spec)
        if found.level_one:
            rotor = UndampedRotor(spec)
            arrays["support_stiffness"], arrays["undamped_critical_speed"] = rotor.map(arrays["stiffness"])
            values["undamped_critical_speeds"] = rotor.intersections(arrays["speed"], arrays["stiffness"])
            arrays |= found.level_one.curve()
    summary = summary_of(model, found.notes, **values)
    machine = found.finest.machine
    arrays["node"] = np.array([node.at for node in machine.nodes], dtype=float)
    arrays["node_spool"] = np.array([node.spool for node in machine.nodes], dtype=np.int64)
    shapes = _at_nodes(machine, found.modes.shapes[: _SAVED_SHAPES if machine.nodes else 0])
    arrays |= {"shape_real": shapes.real.copy(), "shape_imag": shapes.imag.copy()}
    if machine.nodes and found.unstable:
        shapes = np.concatenate(
            [_at_nodes(own.linear.machine, own.modes.shapes[[own.mode]]) for own in found.unstable]
        )
        arrays |= {"unstable_shape_real": shapes.real.copy(), "unstable_shape_imag": shapes.imag.copy()}
    return Stability(model=model, _summary=summary, **arrays)


def _name_modes(found: StabilitySummary, speeds: Array, curves: IntArray) -> None:
    """In its `values`. One at another speed than the model's takes the name of its curve."""
    for entry, name in zip(found.values["modes"], mode_names(found.finest, found.modes), strict=True):
        entry["name"] = name
    for entry, own in zip(found.values["unstable_modes"], found.unstable, strict=True):
        if own.where == "speed":
            entry["name"] = mode_names(own.linear, own.modes)[own.mode]
        elif curves.size and speeds[0] <= abs(own.speed) <= speeds[-1]:
            row = int(np.abs(speeds - abs(own.speed)).argmin())
            near, mass = found.scan.modes(float(speeds[row])), found.scan.family.machine.structure.mass
            for mode in matches(
                own.modes, np.array([own.mode]), near, curves[row][curves[row] >= 0], mass
            ).values():
                entry["name"] = found.values["curve_names"][curves[row].tolist().index(mode)]


def _at_nodes(machine: Machine, shapes: ComplexArray) -> ComplexArray:
    """(shapes, nodes, 2), each scaled so that its largest deflection is 1, and real."""
    rows = np.reshape([node.rows for node in machine.nodes], (-1, machine.structure.size))
    deflections = shapes @ rows.T
    if deflections.size:
        largest = np.take_along_axis(deflections, np.abs(deflections).argmax(axis=1)[:, None], axis=1)
        # A pad or a ring can move while the shaft stands still.
        deflections /= np.where(largest == 0, 1, largest)
    return deflections.reshape(len(shapes), len(machine.nodes), 2)


def _curves(scan: Scan, speeds: Array) -> IntArray:
    machine = scan.family.machine
    fastest = speeds.max(initial=0) * max(abs(spool.speed_ratio) for spool in machine.spools)
    highest = np.inf if machine.structure.size == 2 else 1.5 * fastest
    return track([scan.modes(speed) for speed in speeds.tolist()], machine.structure.mass, highest)


def _against_speed(scan: Scan, speeds: Array, curves: IntArray) -> dict[str, Array]:
    machine = scan.family.machine
    sets, linears = [scan.modes(s) for s in speeds.tolist()], [scan.linear(s) for s in speeds.tolist()]

    def followed(values: list[Any]) -> Any:
        return np.array(
            [np.append(row, np.nan * (1 + 1j))[which] for row, which in zip(values, curves, strict=True)]
        )

    roots = followed([modes.roots for modes in sets]).reshape(len(speeds), -1 if curves.size else 0)
    shape = (len(speeds), len(machine.seats))
    coefficients = np.reshape(
        [[linear.coefficients(index) for index in range(shape[1])] for linear in linears], (*shape, 2, 2, 2)
    )
    damping, with_film = (
        coefficients[:, :, 1].copy(),
        [1.0 if seat.has_film else np.nan for seat in machine.seats],
    )
    coordinates = np.reshape(
        [linear.coordinates for linear in linears], (len(speeds), machine.structure.size)
    )
    positions = at_seats(machine, coordinates / machine.length_unit) if machine.seats else np.empty(shape)
    return {
        "speed": machine.sense * speeds,
        "frequency": roots.imag.copy(),
        "growth_rate": roots.real.copy(),
        "forwardness": followed([modes.forwardness for modes in sets]).real.reshape(roots.shape),
        "eccentricity": np.abs(positions) * with_film,
        "stiffness": coefficients[:, :, 0].copy(),
        "damping": damping * speeds[:, None, None, None] if machine.dimensionless else damping,
    }
