"""Linear stability: modes at the model's speed, and the threshold speed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from rotorsim.analysis.history import at_seats
from rotorsim.analysis.modes import Modes, modes_of, track
from rotorsim.analysis.result import Result, stored, summary_of
from rotorsim.analysis.threshold import Scan, Threshold, find_threshold, routh_margin, scan_of, shown_speeds
from rotorsim.dynamics.build import WHOLE, Detail, build_machine, range_warnings
from rotorsim.dynamics.linear import linearise
from rotorsim.dynamics.machine import Machine, SpeedProgram
from rotorsim.model.model import Model, naming, spec_of
from rotorsim.model.spec import Spec
from rotorsim.support.arrays import Array

_SAVED_SHAPES = 12


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Stability(Result):
    """Each column along `mode` follows one mode through the speeds, and is NaN where that is overdamped."""

    kind: ClassVar[str] = "stability"
    _tables: ClassVar[dict[str, tuple[str, ...]]] = {"speeds": ("speed",)}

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


def stability(model: Model) -> Stability:
    """By eigenvalues about static equilibrium."""
    spec = spec_of(model)
    with naming(model):
        scan = scan_of(spec)
        family = scan.family
        scan.linear(abs(family.machine.speed))
        speeds = shown_speeds(family, spec.speeds)
        threshold = find_threshold(scan, speeds, spec.speeds)
        values = stability_values(scan, threshold)
        arrays = _against_speed(scan, speeds[~np.isnan(scan.instability(speeds))])
        shown, modes = _finest(spec, scan)
    values |= {"modes": modes.summary(shown.time_unit), "critical_speeds": _critical_speeds(scan, arrays)}
    summary = summary_of(model, _notes(spec, scan, threshold, values, (speeds[0], speeds[-1])), **values)
    arrays |= _shapes(shown, modes)
    return Stability(model=model, _summary=summary, **arrays)


def stability_values(scan: Scan, threshold: Threshold) -> dict[str, Any]:
    machine = scan.family.machine
    modes, routh = scan.modes(abs(machine.speed)), routh_margin(scan.linear(abs(machine.speed)))
    return {
        "speed": machine.speed,
        "stable": modes.instability <= 0,
        "routh_stable": None if routh is None else routh > 0,
        "verdict": threshold.verdict,
        "threshold_speed": threshold.speed and machine.sense * threshold.speed,
        "whirl_ratio": threshold.whirl_ratio,
        "searched": [machine.sense * speed for speed in threshold.searched],
        "modes": modes.summary(machine.time_unit),
    }


def _finest(spec: Spec, scan: Scan) -> tuple[Machine, Modes]:
    """The modes at the model's speed, without reducing a shaft unless it is very large."""
    machine = scan.family.machine
    if not machine.nodes:
        return machine, scan.modes(abs(machine.speed))
    whole = build_machine(spec, WHOLE if len(machine.nodes) <= 60 else Detail(15, 60, np.inf))
    return whole, modes_of(linearise(replace(whole, program=SpeedProgram(machine.speed, machine.speed))))


def _shapes(machine: Machine, modes: Modes) -> dict[str, Array]:
    """Each scaled so that its largest deflection is 1, and real."""
    rows = np.reshape([node.rows for node in machine.nodes], (-1, machine.structure.size))
    shapes = modes.shapes[: _SAVED_SHAPES if machine.nodes else 0] @ rows.T
    if shapes.size:
        shapes /= np.take_along_axis(shapes, np.abs(shapes).argmax(axis=1)[:, None], axis=1)
    shapes = shapes.reshape(len(shapes), len(machine.nodes), 2)
    return {
        "node": np.array([node.at for node in machine.nodes], dtype=float),
        "shape_real": shapes.real.copy(),
        "shape_imag": shapes.imag.copy(),
    }


def _critical_speeds(scan: Scan, arrays: dict[str, Array]) -> list[dict[str, Any]]:
    """Where a mode that is less than 70 % damped meets the shaft speed."""
    speeds, found = np.abs(arrays["speed"]), []
    gap, roots = arrays["frequency"] - speeds[:, None], arrays["growth_rate"] + 1j * arrays["frequency"]
    for row, column in np.argwhere(
        (gap[:-1] * gap[1:] <= 0) & (gap[:-1] != 0) & (np.abs(roots.real) < roots.imag)[1:]
    ):
        ends = slice(row, row + 2)
        slope = np.diff(gap[ends, column])[0] / np.diff(speeds[ends])[0]
        speed = float(speeds[row] - gap[row, column] / slope)
        for _ in range(3):
            modes = scan.modes(speed)
            mode = int(np.abs(modes.roots - np.interp(speed, speeds[ends], roots[ends, column])).argmin())
            speed = float(np.clip(speed - (modes.roots[mode].imag - speed) / slope, *speeds[ends]))
        entry = modes.summary(1.0)[mode]
        found.append(
            {
                "speed": scan.family.machine.sense * speed,
                "log_decrement": entry["log_decrement"],
                "direction": entry["direction"],
            }
        )
    return sorted(found, key=lambda entry: abs(entry["speed"]))


def _against_speed(scan: Scan, speeds: Array) -> dict[str, Array]:
    machine = scan.family.machine
    sets, linears = [scan.modes(s) for s in speeds.tolist()], [scan.linear(s) for s in speeds.tolist()]
    highest = np.inf if machine.structure.size == 2 else 1.5 * speeds.max(initial=0)
    curves = track(sets, machine.structure.mass, highest)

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
    positions = at_seats(
        machine,
        np.reshape([linear.coordinates for linear in linears], (len(speeds), machine.structure.size))
        / machine.length_unit,
    )
    return {
        "speed": machine.sense * speeds,
        "frequency": roots.imag.copy(),
        "growth_rate": roots.real.copy(),
        "forwardness": followed([modes.forwardness for modes in sets]).real.reshape(roots.shape),
        "eccentricity": np.abs(positions) * with_film,
        "stiffness": coefficients[:, :, 0].copy(),
        "damping": damping * speeds[:, None, None, None] if machine.dimensionless else damping,
    }


def _notes(
    spec: Spec, scan: Scan, threshold: Threshold, values: dict[str, Any], used: tuple[float, float]
) -> Iterator[str]:
    machine = scan.family.machine
    at_speed = range_warnings(
        spec, machine, (min(used[0], abs(machine.speed)), max(used[1], abs(machine.speed)))
    )
    yield from at_speed
    if threshold.speed and not at_speed:
        yield from (
            f"At the threshold, {note}" for note in range_warnings(spec, scan.linear(threshold.speed).machine)
        )
    clear = abs(scan.modes(abs(machine.speed)).instability) > 1e-6
    if values["routh_stable"] not in (None, values["stable"]) and clear:
        yield "The Routh criterion and the eigenvalues disagree at the model's speed, so trust neither."
