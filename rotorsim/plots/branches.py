"""Every branch of periodic orbits against the parameter, by a size or by its Poincaré points."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rotorsim.analysis.cycles.result import Cycles
from rotorsim.analysis.cycles.wording import first_shown, place_of
from rotorsim.model.display import Display
from rotorsim.model.model import spec_of
from rotorsim.plots.style import BLUE, GREEN, ORANGE, PURPLE, RED, SKY, add_title, legend_below, log_axis
from rotorsim.support.arrays import Array

_MARKERS = {"fold": "s", "period-doubling": "^", "quasi-periodic": "D", "branch-point": "x"}
_WIDE = 5  # a logarithmic axis of a lesser ratio would have hardly a number on it
_BY_DOUBLINGS = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY, "k")
# The values drawn of an orbit, from its entry in the summary and its place along `orbit`.
Heights = Callable[[dict[str, Any], int], Array]


def draw_branches(axes: Axes, result: Cycles, heights: Heights) -> None:
    """Stable stretches are full lines. With several periods, each has its colour."""
    summary, shown = result.summary(), first_shown(result.model)
    branches, first = [summary, *summary.get("branches", ())], 0
    periods = {branch.get("period", 1) for branch in branches}
    marked: dict[str, list[tuple[float, float]]] = {kind: [] for kind in _MARKERS}
    for branch in branches:
        entries, period = branch["branch"], branch.get("period", 1)
        places = shown.number(np.array([place_of(entry) for entry in entries]))
        values = [heights(entry, first + index) for index, entry in enumerate(entries)]
        first += len(entries)
        for stable, part in _stretches(entries, values):
            colour = _BY_DOUBLINGS[period.bit_length() - 1] if stable or len(periods) > 1 else RED
            lines = axes.plot(places[part], values[part], color=colour, **_look(stable, len(periods) > 1))
            if len(periods) == 1:
                lines[0].set_label("stable" if stable else "unstable")
        for event in branch["folds"] + branch["bifurcations"]:
            index = next(index for index, entry in enumerate(entries) if entry.items() <= event.items())
            marked[event["kind"]] += [(places[index], value) for value in values[index]]
    if len(periods) > 1:
        for period in sorted(periods):
            axes.plot([], [], color=_BY_DOUBLINGS[period.bit_length() - 1], lw=1.4, label=f"period {period}")
        axes.plot([], [], color="0.3", label="unstable", **_look(False, True))
    size = 5 if len(periods) == 1 else 3.5
    for kind, points in marked.items():
        if points:
            axes.plot(*np.transpose(points), _MARKERS[kind], color="k", mfc="w", ms=size, mew=0.7, label=kind)
    for part in summary.get("uncovered", ()):
        axes.axvspan(*shown.number(np.array(part)), color="0.9", lw=0, zorder=0, label="not covered")
    low, high = axes.dataLim.intervalx
    if shown.logarithmic and 0 < _WIDE * low < high:
        log_axis(axes, "x")
    axes.set(xlabel=shown.axis, xmargin=0.08 if len(periods) == 1 else 0.02)


def _look(stable: bool, crowded: bool) -> dict[str, Any]:
    return {"lw": 1.4, "zorder": 2} if stable else {"ls": "--", "lw": 0.7 if crowded else 1.4, "zorder": 1.9}


def _stretches(entries: list[dict[str, Any]], values: list[Array]) -> list[tuple[bool, slice]]:
    """Of one stability, and as many values. A bifurcation is marked as not stable, yet it ends the stable stretch."""

    def sort(step: int) -> tuple[bool, int]:
        joined = len(values[step]) == len(values[step + 1])
        return entries[step]["stable"] or entries[step + 1]["stable"], len(values[step]) * joined

    runs = ((own, list(steps)) for own, steps in itertools.groupby(range(len(entries) - 1), sort))
    return [(stable, slice(steps[0], steps[-1] + 2)) for (stable, count), steps in runs if count]


def legend_of_branches(axes: Axes, columns: int) -> None:
    handles, labels = axes.get_legend_handles_labels()
    legend_below(axes, columns, list(dict(zip(labels, handles, strict=True)).values()))


def bifurcation(
    figure: Figure, result: Cycles, bearing: int, probe: int | None = None, coordinate: str = "y"
) -> None:
    """The Poincaré points of a bearing's journal or, if one is given, of a probe."""
    summary, display = result.summary(), Display(result.model)
    bearings = len(spec_of(result.model).bearing)
    station = bearing if probe is None else bearings + probe
    points = getattr(result, f"poincare_{coordinate}")[:, station] / display.unit("length").size
    assert result.poincare_orbit is not None
    of_orbits = np.split(points, np.flatnonzero(np.diff(result.poincare_orbit)) + 1)
    figure.set_size_inches(6.4, 4.8)
    axes = figure.add_subplot()
    # The crests of a free orbit have no order of their own to join them by.
    is_free = summary["branch"][0]["trivial_multiplier"] is not None
    draw_branches(axes, result, lambda _, orbit: np.sort(of_orbits[orbit]) if is_free else of_orbits[orbit])
    name = "journal" if probe is None and bearings == 1 else summary["stations"][station]
    axes.set_ylabel(display.axis(f"{name} {coordinate}", "length"))
    legend_of_branches(axes, 4)
    when = "at each crest of the first journal's y" if is_free else "once in each period of the loads"
    add_title(figure, summary["title"], f"Poincaré points, {when}")
