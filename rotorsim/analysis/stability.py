"""Linear stability: modes at the model's speed, and the threshold speed."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from rotorsim.analysis.modes import track
from rotorsim.analysis.result import Result, stored, summary_of
from rotorsim.analysis.threshold import Scan, Threshold, find_threshold, routh_margin, shown_speeds
from rotorsim.dynamics.build import build_machine, range_warnings
from rotorsim.dynamics.family import SpeedFamily
from rotorsim.model.model import Model, naming, spec_of
from rotorsim.model.spec import Spec
from rotorsim.support.arrays import Array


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


def stability(model: Model) -> Stability:
    """By eigenvalues about static equilibrium."""
    spec = spec_of(model)
    with naming(model):
        family = SpeedFamily(spec, build_machine(spec))
        scan = Scan(family)
        scan.linear(abs(family.machine.speed))
        speeds = shown_speeds(family, spec.speeds)
        threshold = find_threshold(scan, speeds, spec.speeds)
        values = stability_values(scan, threshold)
        arrays = _against_speed(scan, speeds[~np.isnan(scan.instability(speeds))])
    summary = summary_of(model, _notes(spec, scan, threshold, values), **values)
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
    damping = np.reshape([[film.damping for film in linear.films] for linear in linears], (*shape, 2, 2))
    positions = [[link.position(linear.coordinates) for link in machine.films] for linear in linears]
    return {
        "speed": machine.sense * speeds,
        "frequency": roots.imag.copy(),
        "growth_rate": roots.real.copy(),
        "forwardness": followed([modes.forwardness for modes in sets]).real.reshape(roots.shape),
        "eccentricity": np.linalg.norm(np.reshape(positions, (*shape, 2)), axis=-1),
        "stiffness": np.reshape(
            [[film.stiffness for film in linear.films] for linear in linears], damping.shape
        ),
        "damping": damping * speeds[:, None, None, None] if machine.dimensionless else damping,
    }


def _notes(spec: Spec, scan: Scan, threshold: Threshold, values: dict[str, Any]) -> Iterator[str]:
    machine = scan.family.machine
    at_speed = range_warnings(spec, machine)
    yield from at_speed
    if threshold.speed and not at_speed:
        yield from (
            f"At the threshold, {note}" for note in range_warnings(spec, scan.linear(threshold.speed).machine)
        )
    clear = abs(scan.modes(abs(machine.speed)).instability) > 1e-6
    if values["routh_stable"] not in (None, values["stable"]) and clear:
        yield "The Routh criterion and the eigenvalues disagree at the model's speed, so trust neither."
