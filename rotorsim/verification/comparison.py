"""The main results of each analysis, and how far they moved when it was repeated."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

Summary = dict[str, Any]

# A change is relative to the value, but never to less than this share of the largest like value in the machine.
# Otherwise a bearing that hardly moves, or carries nothing, would decide the verdict.
_SHARE_OF_LARGEST = 0.05
_LEAST_VIBRATION = 0.002  # of the clearance, or of the farthest that a place has moved
_LEAST_DECREMENT = 0.1
_RESONANT_DECREMENT = 2.0  # a mode with more damping is no main result
_COMPARED_MODES = 6
_INSIDE_RANGE = 0.95  # of the top speed. A critical speed above that may leave the range by a small change

_OF_BEARINGS = (
    "peak_eccentricity",
    "min_film_thickness",
    "settled_eccentricity",
    "peak_pressure",
    "supply_flow",
    "oil_fraction",
    "ring_speed_ratio",
)
_AT_REST = (
    "load",
    "position",
    "min_film_thickness",
    "stiffness",
    "damping",
    "peak_pressure",
    "power_loss",
    "flow",
    "side_flow",
    "supply_flow",
    "temperature_rise",
    "ring_speed_ratio",
)


class Change(NamedTuple):
    """One result before and after. A change of a word, such as the kind of motion, has the size 1."""

    quantity: str  # its path in the summary
    size: float
    before: Any
    after: Any


def _change(quantity: str, before: Any, after: Any, least: float = 0.0) -> Iterator[Change]:
    """Compare two numbers, vectors or matrices, if both exist. An entry is judged against the largest entry."""
    if before is not None and after is not None:
        scale = max(np.abs(before).max(), np.abs(after).max(), least)
        size = float(np.abs(np.subtract(after, before)).max() / scale) if scale else 0.0
        yield Change(quantity, size, before, after)


def _word(key: str, before: Summary, after: Summary) -> Iterator[Change]:
    if before[key] != after[key]:
        yield Change(key, 1.0, before[key], after[key])


def _each(
    path: str,
    before: Sequence[Summary],
    after: Sequence[Summary],
    keys: Sequence[str],
    least: Callable[[Summary], float] = lambda entry: 0.0,
) -> Iterator[Change]:
    """Compare those keys of every entry of a list. `least` gives an entry's smallest size that counts."""
    for key in keys:
        largest = max((np.abs(own[key]).max() for own in before if own.get(key) is not None), default=0.0)
        for index, (old, new) in enumerate(zip(before, after, strict=True)):
            floor = max(_SHARE_OF_LARGEST * largest, least(old))
            yield from _change(f"{path}.{index}.{key}", old.get(key), new.get(key), floor)


def _least_vibration(summary: Summary, key: str) -> Callable[[Summary], float]:
    """Return the function that gives the smallest vibration that counts at a bearing or a probe.

    A film's clearance is its own measure. A bearing without a film is measured against the probes too, because a
    stiff one hardly moves.
    """
    at_probes = max((entry.get(key) or 0.0 for entry in summary["probes"]), default=0.0)

    def least(entry: Summary) -> float:
        is_stiff_bearing = "clearance" in entry and entry["clearance"] is None
        own = _LEAST_VIBRATION * (entry.get("clearance") or entry["peak_radius"])
        return max(own, _SHARE_OF_LARGEST * at_probes) if is_stiff_bearing else own

    return least


def _beside(key: str) -> Callable[[Summary], float]:
    """Return the function that gives the smallest settled value that counts, from the whole run's largest."""
    return lambda entry: _LEAST_VIBRATION * entry[key]


def run_statistics(before: Summary, after: Summary) -> Iterator[Change]:
    """Compare the means and the root mean squares of two runs, as `statistics` gives them."""
    yield from _word("status", before, after)
    for name in ("bearings", "probes"):
        old, new = before[name], after[name]
        yield from _each(name, old, new, ("rms_radius", "rms_force"))
        yield from _each(name, old, new, ("rms_vibration",), _least_vibration(before, "rms_vibration"))


def run_values(before: Summary, after: Summary) -> Iterator[Change]:
    """Compare two runs that are not chaotic."""
    yield from _word("status", before, after)
    motions = {before["motion"], after["motion"]}
    # A transient motion may still become any other kind, so that change is not counted.
    if "transient" not in motions:
        yield from _word("motion", before, after)
        yield from _word("period", before, after)
    if before["status"] == after["status"] == "contact":
        yield from _change("duration", before["duration"], after["duration"])
    yield from _each("bearings", before["bearings"], after["bearings"], _OF_BEARINGS)
    yield from _each("bearings", before["bearings"], after["bearings"], ("max_force",), _beside("peak_force"))
    radii = ("peak_radius", "settled_radius")
    yield from _each("probes", before["probes"], after["probes"], radii, _beside("peak_radius"))
    yield from _each("elements", before["elements"], after["elements"], ("max_force",))
    if motions == {"equilibrium"}:
        return
    least = _least_vibration(before, "peak_to_peak")
    for name in ("bearings", "probes"):
        yield from _each(name, before[name], after[name], ("peak_to_peak",), least)
    widest = max((entry["peak_to_peak"] or 0.0 for entry in before["bearings"]), default=0.0)
    for index, (old, new) in enumerate(zip(before["bearings"], after["bearings"], strict=True)):
        if (old["peak_to_peak"] or 0.0) > max(least(old), _SHARE_OF_LARGEST * widest):
            yield from _change(f"bearings.{index}.whirl_ratio", old["whirl_ratio"], new["whirl_ratio"])


def bearing_values(before: Summary, after: Summary) -> Iterator[Change]:
    """Compare two static equilibria."""
    yield from _each("bearings", before["bearings"], after["bearings"], _AT_REST)
    extremes = ("max_deflection", "max_shear_force", "max_bending_moment")
    yield from _each("statics", before.get("statics", ()), after.get("statics", ()), extremes)


def _nearest(path: str, key: str, entry: Summary, others: Sequence[Summary]) -> Iterator[Change]:
    """Compare a mode or a peak with the nearest of the others, as their order may have changed."""
    if others:
        match = min(others, key=lambda other: abs(other[key] - entry[key]))
        yield from _change(f"{path}.{key}", entry[key], match[key])
    else:
        yield Change(f"{path}.{key}", 1.0, entry[key], None)


def _resonates(entry: Summary) -> bool:
    return entry["log_decrement"] is not None and abs(entry["log_decrement"]) < _RESONANT_DECREMENT


def stability_values(before: Summary, after: Summary) -> Iterator[Change]:
    """Compare two stability analyses."""
    yield from _word("stable", before, after)
    yield from _word("verdict", before, after)
    for key in ("threshold_speed", "whirl_ratio", "first_forward_frequency", "threshold_cross_coupling"):
        yield from _change(key, before.get(key), after.get(key))
    for key in ("first_forward_log_decrement", "anticipated_log_decrement"):
        yield from _change(key, before.get(key), after.get(key), _LEAST_DECREMENT)
    for index, mode in enumerate(before["modes"][:_COMPARED_MODES]):
        if _resonates(mode):
            yield from _nearest(f"modes.{index}", "frequency", mode, after["modes"])
    top = before["top_speed"]
    for index, critical in enumerate(before["critical_speeds"]):
        if _resonates(critical) and abs(critical["speed"]) < _INSIDE_RANGE * top:
            yield from _nearest(f"critical_speeds.{index}", "speed", critical, after["critical_speeds"])


def response_values(before: Summary, after: Summary) -> Iterator[Change]:
    """Compare two forced responses."""
    yield from _word("margins_pass", before, after)
    yield from _stations("stations", before["stations"], after["stations"], "speed")
    for index, (old, new) in enumerate(zip(before["further"], after["further"], strict=True)):
        yield from _stations(f"further.{index}.stations", old["stations"], new["stations"], "speed")
    if "swept" in before:
        yield from _stations(
            "swept.stations", before["swept"]["stations"], after["swept"]["stations"], "frequency"
        )


def _stations(path: str, before: list[Summary], after: list[Summary], along: str) -> Iterator[Change]:
    """Compare each station's amplitudes, and its highest peak."""
    yield from _each(path, before, after, ("major_axis", "peak_major_axis"))
    heights = [peak["amplitude"] or 0.0 for entry in before for peak in entry["peaks"]]
    for index, (old, new) in enumerate(zip(before, after, strict=True)):
        peaks = [(peak["amplitude"] or 0.0, number, peak) for number, peak in enumerate(old["peaks"])]
        if peaks and new["peaks"] and max(peaks)[0] >= _SHARE_OF_LARGEST * max(heights):
            _, number, peak = max(peaks)
            match = min(new["peaks"], key=lambda other: abs(other[along] - peak[along]))
            for key in (along, "amplitude", "amplification_factor"):
                yield from _change(f"{path}.{index}.peaks.{number}.{key}", peak[key], match[key])
