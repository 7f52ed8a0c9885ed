"""A sweep's figures along one axis."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from rotorsim.plots.style import BLUE, RED, say
from rotorsim.plots.sweep_marks import log_scale, mark_gaps, mark_range_warnings, reasons_for_gaps, scale_of
from rotorsim.plots.sweep_view import KINDS, View, edges
from rotorsim.support.arrays import Array

_MANY = 150  # points, above which they get no markers of their own
_LEAST_ORDER = 2.2
_LONGEST_NAMED = 12  # periods


def _directions(count: int) -> list[dict[str, Any]]:
    if count == 1:
        return [{"color": BLUE, "marker": "."}]
    return [
        {"color": BLUE, "marker": ">", "label": "up"},
        {"color": RED, "marker": "<", "mfc": "none", "label": "down"},
    ]


def _mark_points(view: View, axes: Axes, along: Array, name: str, values: Array) -> None:
    mark_gaps(view, axes, along, reasons_for_gaps(view, name, values, [view.main_axis]))
    mark_range_warnings(view, axes, along)


def _fit_scale(view: View, axes: Axes, along: Array, values: Array) -> None:
    """Set the vertical scale, and draw an arrowhead at its edge for each value that lies beyond."""
    if (scale := scale_of(view, values, [view.main_axis])) is None:
        return
    if scale.is_log:
        log_scale(axes, scale)
    below, above = (values < scale.low).any(axis=1), (values > scale.high).any(axis=1)
    if not (below.any() or above.any()):
        return
    margin = 0.05 * (scale.high - scale.low)
    axes.set_ylim(
        (scale.low / 1.2, scale.high * 1.2) if scale.is_log else (scale.low - margin, scale.high + margin)
    )
    for beyond, edge, marker in zip((below, above), axes.get_ylim(), "v^", strict=True):
        if beyond.any():
            look: dict[str, Any] = {"ls": "", "marker": marker, "color": "k", "ms": 5, "clip_on": False}
            (view.legend["off the scale"],) = axes.plot(along[beyond], np.full(beyond.sum(), edge), **look)


def quantity(view: View, axes: Axes, name: str) -> None:
    along, values = view.along(axes, "x", view.main_axis), view.values(name, [view.main_axis])
    for column, way in zip(values.T, _directions(values.shape[1]), strict=True):
        axes.plot(along, column, lw=0.8, ms=1.5 if len(along) > _MANY else None, **way)
    axes.set(ylabel=view.label(name), xmargin=0.02)
    _fit_scale(view, axes, along, values)
    if name == "lyapunov_exponent":
        # It is measured only at some points, as its panel says.
        values = np.where(view.values("status", [view.main_axis]) == "ok", 0.0, values)
    _mark_points(view, axes, along, name, values)
    low, high = axes.get_ylim()
    if high - low < 1e-4 * abs(high):  # a constant, but for rounding
        axes.set_ylim(low - 0.05 * abs(high), high + 0.05 * abs(high))
    if values.shape[1] > 1:
        axes.legend()


def lyapunov(view: View, axes: Axes) -> None:
    """A strongly damped orbit's exponent is cut off, so that the sign of the others shows."""
    quantity(view, axes, "lyapunov_exponent")
    values = view.values("lyapunov_exponent", [view.main_axis])
    axes.axhline(0, color="0.5", lw=0.6, ls="--", zorder=1)
    if np.isnan(values).all():
        axes.set(ylim=(-1, 0.25), yticks=[0])
        say(axes, "not measured")
    highest = np.nanmax(values, initial=0)
    if (view.kinds([view.main_axis]) == "chaotic").any() and np.nanmin(values) < -4 * highest:
        axes.set_ylim(-4 * highest, 1.25 * highest)
    if not view.grid.spec.run.lyapunov:
        note = "only where it named the motion; run.lyapunov = true gives all"
        axes.text(0.01, 0.03, note, transform=axes.transAxes, color="0.4", size=7)


def _rows(view: View, axes: Axes, names: Any, order: list[str]) -> None:
    """Each point on the row of its name, with the first of `order` lowest."""
    along, present = view.along(axes, "x", view.main_axis), [name for name in order if name in names]
    offsets = (0.0,) if names.shape[1] == 1 else (0.1, -0.1)
    for shift, (column, look) in enumerate(zip(names.T, _directions(names.shape[1]), strict=True)):
        axes.plot(along, np.vectorize(present.index)(column) + offsets[shift], ls="", **look)
    axes.set(yticks=range(len(present)), yticklabels=present, ylim=(-0.6, len(present) - 0.4), xmargin=0.02)
    mark_range_warnings(view, axes, along)


def motion(view: View, axes: Axes) -> None:
    _rows(view, axes, view.kinds([view.main_axis]), list(KINDS))


def period(view: View, axes: Axes) -> None:
    """In load periods; a motion that has none goes by its kind."""
    names, periods = view.kinds([view.main_axis]), view.values("period", [view.main_axis])
    words = [str(count) for count in range(1, _LONGEST_NAMED + 1)]
    for word in words:
        names[periods == int(word)] = word
    names[periods > _LONGEST_NAMED] = longer = f"over {_LONGEST_NAMED}"
    _rows(view, axes, names, [*words, longer, *KINDS])
    axes.set_ylabel("period" if np.isfinite(periods).any() else "motion")
    axes.grid(axis="y", color="0.92", lw=0.5)


def bifurcation(view: View, axes: Axes) -> None:
    index, coordinate = view.main_axis, view.place.coordinate or "y"
    along, points = view.along(axes, "x", index), view.values(view.seen(f"poincare_{coordinate}"), [index])
    size = (
        1.2 if points.size > 50_000 else 1.8 if points.size > 30_000 else 2.5 if points.size > 10_000 else 4.5
    )
    for way, look in enumerate(_directions(points.shape[1])):
        look = {**look, "marker": ".", "ms": size * (1 - 0.3 * way), "mew": 0, "mfc": look["color"]}
        x, y = np.repeat(along, points.shape[2]), points[:, way].ravel()
        axes.plot(x, y, ls="", rasterized=points.size > 20_000, **look)
    label = f"{view.place_words} {coordinate} at the Poincaré points"
    axes.set(ylabel=view.display.axis(label, "length"), xmargin=0.02)
    _mark_points(view, axes, along, "poincare", np.fmax.reduce(points, axis=-1))
    if points.shape[1] > 1:
        axes.legend(markerscale=12 / size)


def cascade(view: View, axes: Axes) -> None:
    index, coordinate = view.main_axis, view.place.coordinate
    name, scale = (f"spectrum_{coordinate}", "frequency_ratio") if coordinate else ("spectrum", "order")
    along, lines = view.along(axes, "x", index), view.values(view.seen(name), [index])[:, 0]
    axes.set_ylabel("frequency / shaft speed" + ("" if coordinate else " (backward < 0)"))
    top, ratio = np.nanmax(lines, initial=0), view.result[scale]
    if not top > 0:
        say(axes, "no vibration")
        return
    strong = np.abs(ratio[(lines > 0.05 * top).any(axis=0)]).max()
    reach = min(max(_LEAST_ORDER, 1.1 * strong), ratio[-1])
    axes.set_ylim(0 if coordinate else -reach, reach)
    look: dict[str, Any] = {
        "norm": LogNorm(1e-3 * top, top, clip=True),
        "cmap": "magma_r",
        "rasterized": True,
    }
    mesh = axes.pcolormesh(
        edges(along, axes.get_xscale()), edges(ratio, ""), lines.T.clip(1e-9 * top), **look
    )
    _mark_points(view, axes, along, name, np.fmax.reduce(view.values(view.seen(name), [index]), axis=-1))
    label = " ".join(filter(None, (view.place_words, coordinate, "amplitude")))
    axes.figure.colorbar(mesh, ax=axes, label=view.display.axis(label, "length"), format="%g")
