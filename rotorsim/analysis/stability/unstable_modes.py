"""The modes behind an "unstable" verdict, and whether an engineer should believe them."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from rotorsim.analysis.stability.modes import Modes, is_divergence, log_decrement
from rotorsim.analysis.stability.threshold import Scan, Threshold
from rotorsim.dynamics.linear import LinearMachine
from rotorsim.elements.journal_film import JournalFilm
from rotorsim.elements.spring import Spring
from rotorsim.model.display import Display

_BARELY_DAMPED = 0.01  # log decrement: about what a steel rotor's material and fits give
# A pad is unloaded below this share of its bearing's most loaded pad, or of its own film's scale of force.
_UNLOADED_SHARE, _UNLOADED_FORCE = 0.02, 0.003

REMARKS = {"high": "a barely damped high mode", "unloaded_pad": "a mode of unloaded pads"}
_ADVICE = {
    "high": "The least damping in a real rotor's material and fits may cure it; rotor.stiffness_damping adds some.",
    "unloaded_pad": "Pads that carry almost nothing hardly hold the journal, or their own tilt. "
    "Preload cures it, and `run` shows how far it grows.",
}


class UnstableMode(NamedTuple):
    where: str  # "speed", "threshold" or "low_speed"
    speed: float
    linear: LinearMachine
    modes: Modes
    mode: int
    remark: str | None  # a key of REMARKS

    def entry(self, sense: float, time_unit: float) -> dict[str, Any]:
        described = self.modes.entry(self.mode, time_unit)
        return {"where": self.where, "speed": sense * self.speed, **described, "remark": self.remark}


def growing_at(scan: Scan, speed: float, where: str = "speed") -> list[UnstableMode]:
    """Return the growing modes that explain why the machine is unstable at one speed of a scan."""
    return _chosen(scan.linear(speed), scan.modes(speed), speed, where)


def _chosen(linear: LinearMachine, modes: Modes, speed: float, where: str) -> list[UnstableMode]:
    """Choose the fastest-growing root, the least damped of the low modes, and the fastest mode with each remark.

    A barely damped high mode is chosen only if no ordinary mode grows: otherwise curing it would cure nothing.
    """
    fastest_first = sorted(np.flatnonzero(modes.growing).tolist(), key=lambda mode: -modes.roots[mode].real)
    by_remark: dict[str | None, list[int]] = {}
    for mode in fastest_first:
        by_remark.setdefault(_remark(linear, modes, mode), []).append(mode)
    chosen: dict[int, str | None] = {}
    if ordinary := by_remark.pop(None, None):
        by_remark.pop("high", None)
        chosen[ordinary[0]] = None
        if low := [mode for mode in ordinary if not (modes.high[mode] or modes.diverging[mode])]:
            least_damped = max(low, key=lambda mode: modes.growth_ratios[mode])
            # A forward and a backward mode with nearly the same root are one finding.
            if not np.isclose(modes.roots[least_damped], modes.roots[ordinary[0]], rtol=0.02):
                chosen[least_damped] = None
    chosen |= {group[0]: remark for remark, group in by_remark.items()}
    return [UnstableMode(where, speed, linear, modes, mode, remark) for mode, remark in chosen.items()]


def unstable_modes(
    scan: Scan, threshold: Threshold, finest: LinearMachine, finest_modes: Modes
) -> list[UnstableMode]:
    """Return what grows at the model's speed, at the threshold, and at the top of an unstable range at low speeds.

    At the model's speed the roots are those of the `finest` machine, since a reduced shaft misplaces fast roots.
    """
    speed = abs(scan.family.machine.speed)
    found = growing_at(scan, speed)
    if found and finest_modes.growing.any():
        found = _chosen(finest, finest_modes, speed, "speed")
    if threshold.just_past:
        found += growing_at(scan, threshold.just_past, "threshold")[:1]
    low = list(itertools.takewhile(lambda speed: threshold.tried[speed] > 0, sorted(threshold.tried)))
    if low and not (found and len(low) == len(threshold.tried)):
        found += growing_at(scan, low[-1], "low_speed")[:1]
    return found


def lone_high_mode(scan: Scan, threshold: Threshold) -> list[UnstableMode]:
    """Return a barely damped high mode at the speed nearest the model's at which nothing else grows, if any."""
    own = abs(scan.family.machine.speed)
    for speed in sorted(threshold.tried, key=lambda speed: abs(speed - own)):
        found = growing_at(scan, speed)
        if [mode.remark for mode in found] == ["high"]:
            return found
    return []


def _remark(linear: LinearMachine, modes: Modes, mode: int) -> str | None:
    if modes.high[mode] and abs(log_decrement(modes.roots[mode]) or 0) < _BARELY_DAMPED:
        return None if _negative_coefficients(linear, modes, mode) else "high"
    return "unloaded_pad" if _fed_by_unloaded_pads(linear, modes, mode) else None


def _negative_coefficients(linear: LinearMachine, modes: Modes, mode: int) -> dict[str, list[str]]:
    """Return the linear bearings and seals that drive a growing mode, under "stiffness" or "damping"."""
    machine = linear.machine
    springs = [(f"bearing.{spring.bearing}", spring) for spring in machine.springs]
    springs += [(element.name, element) for element in machine.others if isinstance(element, Spring)]
    found: dict[str, list[str]] = {}
    for name, spring in springs:
        motion = spring.rows @ modes.shapes[mode]
        for coefficient, matrix in zip(("stiffness", "damping"), spring.at(machine.speed), strict=True):
            # The symmetric part leaves out cross-coupling. A negative stiffness cannot feed an oscillation.
            is_negative = (motion.conj() @ (matrix + matrix.T) @ motion).real < 0
            if is_negative and (coefficient == "damping" or modes.diverging[mode]):
                found.setdefault(coefficient, []).append(name)
    return found


def _fed_by_unloaded_pads(linear: LinearMachine, modes: Modes, mode: int) -> bool:
    """Whether they give the mode most of the energy that it gains in a cycle from all films and springs."""
    machine, root, shape = linear.machine, modes.roots[mode], modes.shapes[mode]
    if all(link.tilt is None for link in machine.films):
        return False

    def fed(rows: Any, stiffness: Any, damping: Any) -> float:
        motion = rows @ shape
        return max(0.0, -(motion.conj() @ (stiffness + 1j * root.imag * damping) @ motion).imag)

    by_pads, by_others = 0.0, sum(fed(link.rows, *link.at(machine.speed)) for link in machine.springs)
    for link, film in zip(machine.films, linear.films, strict=True):
        energy = fed(link.rows, film.stiffness, film.damping)
        if link.tilt is not None and np.hypot(*film.force[:2]) < _least_load(linear, link):
            by_pads += energy
        else:
            by_others += energy
    return by_pads > by_others


def _least_load(linear: LinearMachine, pad: JournalFilm) -> float:
    heaviest = max(np.hypot(*film.force[:2]) for film in linear.films_of(pad.bearing))
    narrowness = min(1.0, (pad.oil.length / (2 * pad.oil.radius)) ** 2)
    scale = pad.oil.force_scale * abs(linear.machine.speed) * narrowness
    return max(_UNLOADED_SHARE * heaviest, _UNLOADED_FORCE * scale)


def otherwise_stable(scan: Scan, threshold: Threshold) -> list[tuple[float, float]]:
    """The ranges of the speeds searched in which no mode grows but those that need a remark."""

    def instability(speed: float) -> float:
        modes = scan.modes(speed)
        ratios = [
            ratio
            for mode, ratio in enumerate(modes.growth_ratios.tolist())
            if not modes.high[mode] or ratio > 0
            if ratio <= 0 or _remark(scan.linear(speed), modes, mode) is None
        ]
        return max(ratios, default=-1.0)

    speeds = sorted(threshold.tried)
    stable = [instability(speed) <= 0 for speed in speeds]
    edges = [speeds[0]] if stable[0] else []
    for (low, before), (high, after) in itertools.pairwise(zip(speeds, stable, strict=True)):
        if before != after:
            edges.append(brentq(instability, low, high, rtol=1e-6))
    if stable[-1]:
        edges.append(speeds[-1])
    return list(zip(edges[::2], edges[1::2], strict=True))


def describe(entry: dict[str, Any], display: Display) -> str:
    """An entry of `unstable_modes`, in a few words."""
    if is_divergence(entry):
        if entry["where"] == "threshold":
            return "a divergence"
        return f"a divergence, at {display.text(entry['growth_rate'], 'per_time')}"
    frequency = display.text(entry["frequency"], "frequency")
    if not display.dimensionless and not frequency.endswith("Hz"):
        frequency += f" ({display.text(entry['frequency'] / (2 * np.pi))} Hz)"
    decrement = "" if entry["where"] == "threshold" else f", log decrement {entry['log_decrement']:.2g}"
    return f"{entry['direction']} at {frequency}{decrement}"


def diverges_at_threshold(summary: dict[str, Any]) -> bool:
    """Return whether a divergence sets in at a summary's threshold, which then has no whirl."""
    return any(
        mode["where"] == "threshold" and is_divergence(mode) for mode in summary.get("unstable_modes", ())
    )


def remark_notes(entries: list[dict[str, Any]], display: Display) -> Iterator[str]:
    for remark, words in REMARKS.items():
        for entry in [entry for entry in entries if entry["remark"] == remark][:1]:
            yield (
                f"What grows at {display.text(entry['speed'], 'speed')} is {words}, "
                f"{describe(entry, display)}. {_ADVICE[remark]}"
            )


def negative_coefficient_notes(unstable: list[UnstableMode], display: Display) -> Iterator[str]:
    """Name the linear bearings and seals whose negative damping or stiffness drives the first of these modes."""
    for first in unstable[:1]:
        speed = display.text(first.linear.machine.sense * first.speed, "speed")
        for coefficient, names in _negative_coefficients(first.linear, first.modes, first.mode).items():
            yield f"At {speed} the growth is driven by negative {coefficient} in {' and '.join(names)}."
