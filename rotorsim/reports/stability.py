"""The summary of `stability` as text."""

from collections.abc import Iterator
from typing import Any

from rotorsim.analysis.stability.modes import NEUTRAL, is_divergence
from rotorsim.analysis.stability.unstable_modes import REMARKS, describe, diverges_at_threshold
from rotorsim.model.display import Display
from rotorsim.reports.layout import columns, line, rows
from rotorsim.reports.rotor import checks, mass_report

_LISTED_MODES = 12


def stability_report(summary: dict[str, Any], display: Display) -> Iterator[str]:
    yield from _verdict(summary, display)
    yield from _modes(summary, display)
    if "threshold_cross_coupling" in summary:
        yield from _undamped_criticals(summary, display)
        yield from _level_one(summary, display)
    yield from mass_report(summary, display)


def _has_spools(summary: dict[str, Any]) -> bool:
    return len((summary.get("mass_properties") or {}).get("spools", ())) > 1


def _verdict(summary: dict[str, Any], display: Display) -> Iterator[str]:
    show = display.text
    routh = {None: "", summary["stable"]: " (the Routh criterion agrees)"}.get(summary["routh_stable"], "")
    yield line(
        f"at {show(summary['speed'], 'speed')}", ("stable" if summary["stable"] else "unstable") + routh
    )
    if summary["threshold_speed"]:
        yield line("threshold speed", show(summary["threshold_speed"], "speed"))
        if not diverges_at_threshold(summary):
            yield line("whirl ratio there", show(summary["whirl_ratio"]))
    else:
        low, high = (show(speed, "speed") for speed in summary["searched"])
        yield line("no threshold", f"{summary['verdict'].replace('_', ' ')}, searched from {low} to {high}")
    for mode in summary.get("unstable_modes", ()):
        label = (
            "crosses there" if mode["where"] == "threshold" else f"grows at {show(mode['speed'], 'speed')}"
        )
        remark = f": {REMARKS[mode['remark']]}" if mode["remark"] else ""
        name = f"{mode['name']}, " if "name" in mode and not is_divergence(mode) else ""
        yield line(label, name + describe(mode, display) + remark)
    for low, high in summary.get("otherwise_stable") or ():
        yield line("other modes stable", f"from {show(low, 'speed')} to {show(high, 'speed')}")
    if (decrement := summary.get("first_forward_log_decrement")) is not None:
        frequency = show(summary["first_forward_frequency"], "frequency")
        yield line("first forward mode", f"{frequency}, log decrement {show(round(decrement, 8))}")
    # Release 0.2 saved some real roots as critical speeds, without a decrement.
    for critical in (entry for entry in summary["critical_speeds"] if entry["log_decrement"] is not None):
        damping = f"log decrement {show(round(critical['log_decrement'], 8))}"
        name = _curve_name(critical, show(summary["speed"], "speed"))
        spool = f", in step with '{critical['spool']}'" if _has_spools(summary) else ""
        speed = show(critical["speed"], "speed")
        yield line("critical speed", f"{speed}, {critical['direction']}{name}, {damping}{spool}")


def _curve_name(critical: dict[str, Any], own_speed: str) -> str:
    """A mode may have changed its sense since the speed at which it was named."""
    if "name" not in critical:
        return ""
    name = critical["name"]
    has_changed = (name[-1], critical["direction"]) in (("F", "backward"), ("B", "forward"))
    has_changed |= name.startswith("divergence")
    return f" ({name} at {own_speed})" if has_changed else f" ({name})"


def _modes(summary: dict[str, Any], display: Display) -> Iterator[str]:
    if not summary["modes"]:
        yield "Every mode is overdamped, or nearly so."
        return
    yield "Modes" + (", per radian of rotation" if display.dimensionless else "")
    yield from columns(
        (
            "frequency",
            "growth rate" if display.dimensionless else "growth rate (1/s)",
            "log decrement",
            "whirl",
            "name",
        ),
        (
            _mode_row(mode, display)
            for index, mode in enumerate(summary["modes"])
            if index < _LISTED_MODES or mode["growth_rate"] > NEUTRAL * mode["frequency"]
        ),
    )


def _mode_row(mode: dict[str, Any], display: Display) -> tuple[str, ...]:
    growth, name = display.text(round(mode["growth_rate"], 7)), mode.get("name", "-")
    if is_divergence(mode):
        return "-", growth, "-", "-", name
    decrement = display.text(mode["log_decrement"] and round(mode["log_decrement"], 8))
    return display.text(mode["frequency"], "frequency"), growth, decrement, mode["direction"], name


def _undamped_criticals(summary: dict[str, Any], display: Display) -> Iterator[str]:
    spool = f", in step with '{summary['cross_coupling_spool']}'" if _has_spools(summary) else ""
    yield f"Undamped critical speeds{spool}, with every support as stiff as one bearing"
    # Bearings and axes that give the same numbers share a row.
    found: dict[tuple[str, str, str], dict[int, list[str]]] = {}
    for entry in summary["undamped_critical_speeds"]:
        row = (
            str(entry["mode"]),
            display.text(entry["speed"], "speed"),
            display.text(entry["stiffness"], "stiffness"),
        )
        found.setdefault(row, {}).setdefault(entry["bearing"], []).append(f"k{entry['axis'] * 2}")
    if not found:
        yield "  none within the range of speeds"
        return
    yield from columns(
        ("critical", "speed", "stiffness", "of bearing"),
        (
            (*row, "; ".join(f"{bearing} ({', '.join(axes)})" for bearing, axes in bearings.items()))
            for row, bearings in found.items()
        ),
    )


def _level_one(summary: dict[str, Any], display: Display) -> Iterator[str]:
    yield "Level I: the first forward mode under cross-coupling"
    if (at := summary["cross_coupling_at"]) is not None:
        spool = f" on '{summary['cross_coupling_spool']}'" if _has_spools(summary) else ""
        yield line("applied at", display.text(at, "distance") + spool)
    threshold = summary["threshold_cross_coupling"]
    yield line(
        "Q0, for no damping", "none found" if threshold is None else display.text(threshold, "cross_coupling")
    )
    wanted = (
        ("Q_A, anticipated", "anticipated_cross_coupling", "cross_coupling"),
        ("  log decrement there", "anticipated_log_decrement", "number"),
    )
    yield from rows(summary, wanted, display)
    yield from checks(summary["level_1_checks"])
