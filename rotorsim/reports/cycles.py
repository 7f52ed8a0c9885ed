"""The summary of `cycles` as text."""

from collections.abc import Iterator
from typing import Any

from rotorsim.analysis.cycles.wording import Shown, first_shown, place_of, second_shown
from rotorsim.model.display import Display
from rotorsim.reports.layout import columns, line

_FINE = 6  # digits, as the doublings of a cascade crowd together


def cycles_report(summary: dict[str, Any], display: Display) -> Iterator[str]:
    show, branch, shown = display.text, summary["branch"], first_shown(display.model)
    size, key, quantity = "eccentricity", "settled_eccentricity", "number"
    if branch and branch[0][key] is None:
        size, key, quantity = "peak to peak", "peak_to_peak", "length"

    def events(own: dict[str, Any], indent: str = "", digits: int = 4) -> Iterator[str]:
        for event in own["folds"] + own["bifurcations"]:
            yield line(
                indent + event["kind"],
                f"{shown.text(place_of(event), digits)}, {size} {show(event[key], quantity)}"
                + ("" if event.get("located", True) else ", only roughly"),
            )

    def table(orbits: list[dict[str, Any]]) -> Iterator[str]:
        yield from columns(
            (shown.words if "value" in orbits[0] else "speed", size, "whirl ratio", "stable"),
            (
                (
                    shown.text(place_of(at)),
                    show(at[key], quantity),
                    show(at["whirl_ratio"]),
                    "yes" if at["stable"] else "no",
                )
                for at in [*orbits[: -1 : 1 + len(orbits) // 10], orbits[-1]]
            ),
        )

    def hopf_point(own: dict[str, Any], indent: str = "") -> Iterator[str]:
        if hopf := own.get("hopf"):
            yield line(f"{indent}Hopf point", f"{shown.text(place_of(hopf))}, {hopf['kind']}")

    yield from hopf_point(summary)
    yield from events(summary)
    yield line("branch", f"{len(branch)} points; {_ends(summary)}")
    if branch:
        yield from table(branch)
    for own in summary.get("branches", ()):
        if not own["branch"]:
            continue
        start, end = (shown.text(place_of(own["branch"][index]), _FINE) for index in (0, -1))
        origin = "a new start, from" if own["parent"] is None else f"from branch {own['parent']} at"
        yield line(
            f"branch {own['number']}, period {own['period']}", f"{origin} {start} to {end}; {_ends(own)}"
        )
        stretches = (" to ".join(shown.text(value, _FINE) for value in stretch) for stretch in own["stable"])
        yield line("  stable", "; ".join(stretches) or "nowhere")
        yield from hopf_point(own, "  ")
        yield from events(own, "  ", _FINE)
        if own["parent"] is None:
            yield from table(own["branch"])
    for low, high in summary.get("uncovered", ()):
        yield line("not covered", f"{shown.text(low)} to {shown.text(high)}")
    if len(summary.get("parameters", ())) > 1:
        yield from _curves(summary, shown, second_shown(display.model))


def _ends(branch: dict[str, Any]) -> str:
    """Say why a branch ends, and why it starts where it does unless that is its birth or the end of the range."""
    start, end, joins = branch.get("start", "range"), branch["end"], branch.get("joins")
    if joins is not None and end == "parent":
        end = f"joins branch {joins}"
    elif joins is not None:
        start = f"joins branch {joins}"
    is_born = branch.get("hopf") or branch.get("parent") is not None
    if is_born or start in ("range", "closed", "no-threshold"):
        return f"end: {end}"
    return f"start: {start}; end: {end}"


def _curves(summary: dict[str, Any], first: Shown, second: Shown) -> Iterator[str]:
    def where(point: dict[str, Any]) -> str:
        return f"({second.text(point['second'])}, {first.text(point['value'])})"

    yield line("curves", f"{len(summary['curves'])}, in ({second.words}, {first.words})")
    for curve in summary["curves"]:
        points, name = curve["points"], "Hopf" if curve["kind"] == "hopf" else curve["kind"]
        yield line(
            f"  {name}", f"{where(points[0])} to {where(points[-1])}; ends: {', '.join(curve['ends'])}"
        )
    for point in summary["bautin_points"]:
        yield line("  the Hopf kind changes at", where(point))
    for strip in summary["band"]:
        seconds, firsts = strip["second"], strip["from"] + strip["to"]
        yield line(
            "  a knock starts whirl",
            f"for {second.words} {second.text(seconds[0])} to {second.text(seconds[-1])}, "
            f"within {first.text(min(firsts))} to {first.text(max(firsts))}",
        )
