"""A sweep's figures over two axes."""

import contextlib
import functools
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from rotorsim.analysis.cycles.band import bistable_band
from rotorsim.analysis.stability.modes import modes_of
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.linear import linearise
from rotorsim.plots.band import draw_band
from rotorsim.plots.style import BLUE, GREEN, ORANGE, PURPLE, RED, SKY, legend_below
from rotorsim.plots.sweep_marks import RANGE_WARNING, colour_of, log_scale, reasons_for_gaps, scale_of
from rotorsim.plots.sweep_view import KINDS, View, edges
from rotorsim.support.arrays import Array
from rotorsim.support.errors import POINT_ERRORS

_PERIOD_COLOURS = (BLUE, GREEN, "#F0E442", "#A6E3F5", "#8C510A", "#B2DF8A", "#332288", "#DDAA77")
_DOT, _DOTS_ACROSS = 3.5, 110.0  # in points: the largest dot, and the dots of a whole row together


def _coordinates(view: View, axes: Axes) -> list[Array]:
    return [view.along(axes, which, index) for which, index in zip("xy", view.shown, strict=True)]


def _cells(view: View, axes: Axes, values: Any, **look: Any) -> Any:
    x, y = _coordinates(view, axes)
    return axes.pcolormesh(
        edges(x, axes.get_xscale()), edges(y, axes.get_yscale()), values.T, rasterized=True, **look
    )


def _named_cells(view: View, axes: Axes, names: Any, colours: dict[str, str]) -> None:
    """Fill each cell with the colour of its name. A cell whose name is "" stays as it is."""
    found, codes = np.unique(names, return_inverse=True)
    palette = ListedColormap([colours[name] if name else "none" for name in found])
    _cells(view, axes, codes.reshape(names.shape), cmap=palette, vmin=-0.5, vmax=len(found) - 0.5)


def _overlays(view: View, axes: Axes) -> None:
    """Draw a dot on each cell that has a range warning, and the linear threshold."""
    x, y = _coordinates(view, axes)
    across, up = np.nonzero(view.range_warnings(view.shown)[..., 0])
    if len(across):
        look: dict[str, Any] = {"ls": "", "marker": "o", "mfc": "w", "mec": "k"}
        size = min(_DOT, _DOTS_ACROSS / max(len(x), len(y)))
        axes.plot(x[across], y[up], ms=size, mew=size / 6, rasterized=len(across) > 2000, **look)
        view.legend[RANGE_WARNING] = Line2D([], [], ms=_DOT, mew=_DOT / 6, **look)
    if all(view.grid.axes[index].key.startswith("start.position") for index in view.shown):
        axes.set_aspect("equal")
    elif view.grid.spec.analysis != "bearing":
        if "growth" not in view.overlays:
            view.overlays["growth"] = _linear_growth(view)
        across, up, growth = view.overlays["growth"]
        if np.nanmin(growth, initial=0) < 0 < np.nanmax(growth, initial=0):
            for colour, width in (("w", 2.4), ("k", 1.0)):
                axes.contour(x[across], y[up], growth.T, [0], colors=colour, linewidths=width)
            view.legend["linear threshold"] = Line2D([], [], color="k", lw=1)


def _linear_growth(view: View) -> tuple[Any, Any, Array]:
    """On a coarser grid, for a contour. Within a block of it whose corners agree, only the sign is right."""
    grid = view.grid
    most = 32 if all(getattr(keys, "film", "") == "short" for keys in grid.spec.bearing) else 14
    axes = [grid.axes[index] for index in view.shown]
    picks = [np.unique(np.linspace(0, len(axis.values) - 1, most).round().astype(int)) for axis in axes]
    values = [np.sort(axis.values)[pick] for axis, pick in zip(axes, picks, strict=True)]
    point = [axis.values[0] for axis in grid.axes]

    @functools.cache
    def at(*cell: int) -> float:
        for index, along, place in zip(view.shown, values, cell, strict=True):
            point[index] = along[place]
        with contextlib.suppress(*POINT_ERRORS):
            return modes_of(linearise(build_machine(grid.spec_with(point)))).instability
        return math.nan

    growth = np.empty([len(pick) for pick in picks])
    blocks = [
        list(itertools.pairwise(sorted({*range(0, len(pick), most // 10), len(pick) - 1}))) for pick in picks
    ]
    crossed: list[tuple[int, int]] = []
    for (left, right), (low, high) in itertools.product(*blocks):
        corners = np.array([at(*corner) for corner in itertools.product((left, right), (low, high))])
        growth[left : right + 1, low : high + 1] = corners[0]
        if not ((corners > 0).all() or (corners < 0).all()):
            crossed += itertools.product(range(left, right + 1), range(low, high + 1))
    for cell in crossed:
        growth[cell] = at(*cell)
    return picks[0], picks[1], growth


def quantity(view: View, axes: Axes, name: str) -> None:
    both_ways = view.values(name)
    values = np.ma.masked_invalid(both_ways[..., 0])
    colours, norm, scale = "viridis", Normalize(), None
    if name.endswith("log_decrement"):
        colours, norm = "RdBu", Normalize(-1, 1)
    elif name == "lyapunov_exponent":
        # On the scale of its positive values, because the sign is what matters.
        reach = values.compressed().max(initial=0) or np.abs(values.compressed()).max(initial=1e-300)
        colours, norm = "RdBu_r", Normalize(-reach, reach)
    elif scale := scale_of(view, both_ways, view.shown):
        norm = (LogNorm if scale.is_log else Normalize)(scale.low, scale.high)
    mesh = _cells(view, axes, values, cmap=colours, norm=norm)
    reasons = reasons_for_gaps(view, name, both_ways, view.shown)[..., 0]
    if gaps := {reason: colour_of(view, reason) for reason in np.unique(reasons).tolist() if reason}:
        _named_cells(view, axes, reasons, gaps)
        view.legend |= {reason: Patch(fc=colour, ec="0.5", lw=0.4) for reason, colour in gaps.items()}
    _overlays(view, axes)
    if not values.count():
        axes.set_title(view.label(name))
        return
    below, above = bool(values.min() < norm.vmin), bool(values.max() > norm.vmax)
    extend = ("neither", "min", "max", "both")[below + 2 * above]
    bar = axes.figure.colorbar(mesh, ax=axes, label=view.label(name), extend=extend)
    if scale and scale.is_log:
        log_scale(bar.ax, scale)


def _classes(
    view: View, axes: Axes, names: Any, colours: dict[str, str], overlay: Callable[[], Any] = list
) -> None:
    _named_cells(view, axes, names, colours)
    _overlays(view, axes)
    overlay()
    found = np.unique(names)
    present = [
        Patch(fc=colour, ec="0.5", lw=0.4, label=name) for name, colour in colours.items() if name in found
    ]
    legend_below(axes, 3, present + axes.get_legend_handles_labels()[0])


def motion(view: View, axes: Axes) -> None:
    _classes(view, axes, view.kinds()[..., 0], KINDS)


def band(view: View, axes: Axes) -> None:
    """The kinds of motion, under the band in which a knock starts whirl although the equilibrium is stable."""
    spans = [
        (axis.key, axis.values.min(), axis.values.max()) for axis in (view.grid.axes[i] for i in view.shown)
    ]
    found = bistable_band(view.grid.model_at(0), *spans)
    x, y = (lambda values, index=index: view.as_typed(index, values)[0] for index in view.shown)
    _classes(view, axes, view.kinds()[..., 0], KINDS, lambda: draw_band(axes, found, x, y, hatched=True))
    if found.remark or not found.outlines:
        remark = f"No whole band: {found.remark}" if found.remark else "No band was found in these ranges"
        axes.set_title(remark, size=8, wrap=True)


def period(view: View, axes: Axes) -> None:
    """A motion that has none has the colour of its kind."""
    names, periods = view.kinds()[..., 0].astype("U20"), view.values("period")[..., 0]
    colours = {f"period {index}": colour for index, colour in enumerate(_PERIOD_COLOURS, start=1)}
    for index, name in enumerate(colours, start=1):
        names[periods == index] = name
    longer = f"period over {len(colours)}"
    names[periods > len(colours)] = longer
    _classes(view, axes, names, colours | {longer: "#777777"} | KINDS)


def basins(view: View, axes: Axes) -> None:
    """Settled orbits of one kind are told apart by a gap in their size."""
    names, size = view.kinds()[..., 0].astype("U40"), view.values("settled_eccentricity")[..., 0]
    colours, spare = {}, [ORANGE, BLUE, GREEN, RED, PURPLE, SKY]
    for kind, colour in KINDS.items():
        among = names == kind
        levels = np.sort(size[among])
        if kind in ("transient", "contact", "failed", "not computed yet") or np.isnan(levels).any():
            colours[kind] = colour
        elif len(levels):
            for group in np.split(levels, np.flatnonzero(np.diff(levels) > 0.01) + 1):
                name = f"{kind}, ε {np.median(group):.2f}"
                names[among & (size >= group[0]) & (size <= group[-1])] = name
                colours[name] = spare[len(colours) % len(spare)] if colour in colours.values() else colour
    _classes(view, axes, names, colours)
