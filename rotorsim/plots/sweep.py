"""The figures of a sweep. Of more than two axes, they show the first two at the first value of the rest."""

import contextlib
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from rotorsim.analysis.stability.modes import modes_of
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.linear import linearise
from rotorsim.inputs import units
from rotorsim.model.display import Display
from rotorsim.plots.style import BLUE, GREEN, ORANGE, PURPLE, RED, SKY, add_title, legend_below, log_axis, say
from rotorsim.support.arrays import Array
from rotorsim.support.errors import POINT_ERRORS
from rotorsim.sweeps.columns import quantities
from rotorsim.sweeps.grid import Grid
from rotorsim.sweeps.result import Sweep

_KINDS = {
    "equilibrium": SKY,
    "synchronous": BLUE,
    "subharmonic": GREEN,
    "limit-cycle": ORANGE,
    "quasi-periodic": PURPLE,
    "chaotic": RED,
    "transient": "#DDDDDD",
    "contact": "#000000",
    "no result": "#FFFFFF",
}
_NAMES = {
    "dimensionless.speed": "speed, ω √(c/g)",
    "start.position.0": "start x / c",
    "start.position.1": "start y / c",
}
_OVERVIEWS = {
    "orbit": ("peak_to_peak", "settled_eccentricity", "whirl_ratio", "motion"),
    "stability": ("log_decrement", "first_forward_log_decrement", "threshold_speed", "whirl_ratio"),
    "bearing": ("min_film_thickness", "power_loss", "peak_pressure", "flow"),
}


class View:
    """One bearing of one sweep, on its first one or two axes that have more than one value."""

    def __init__(self, result: Sweep, bearing: int) -> None:
        self.result, self.bearing = result, bearing
        self.grid, self.display = Grid(result.model), Display(result.model)
        varied = [index for index, axis in enumerate(self.grid.axes) if len(axis.values) > 1] or [0]
        self.shown = varied[:2]
        self._threshold: tuple[Any, Any, Array] | None = None

    def values(self, name: str, shown: list[int] | None = None) -> Any:
        """Along the shown axes in rising order, then up and down (or a 1), then the dataset's own axes."""
        data, shown = self.result[name], shown or self.shown
        if self.grid.followed is None:
            data = np.expand_dims(data, len(self.grid.axes))
        for index, axis in reversed(list(enumerate(self.grid.axes))):
            data = data.take(np.argsort(axis.values) if index in shown else 0, axis=index)
        own = quantities(self.grid).get(name)
        if own and "bearing" in own.dimensions:
            data = data.take(self.bearing, axis=len(shown) + 1 + own.dimensions.index("bearing"))
        return data / self.display.unit(own.quantity).size if own else data

    def label(self, name: str) -> str:
        words = name.replace("_", " ").replace("lyapunov", "Lyapunov")
        return self.display.axis(words, quantities(self.grid)[name].quantity)

    def _as_typed(self, index: int, values: Array) -> tuple[Array, str]:
        axis = self.grid.axes[index]
        unit = axis.unit and (units.split_quantity(self.grid.spec.sweep[index].typed[0])[1] or axis.unit)
        if axis.kind is units.TEMPERATURE:
            offset, step = units.temperature_scale(unit)
            return values / step - offset, unit
        return values / (units.unit_size(unit, axis.kind) if unit else 1), unit

    def held(self, shown: list[int]) -> str:
        """The axes that a figure keeps at their first value."""
        parts = []
        for index, axis in enumerate(self.grid.axes):
            if index not in shown:
                value, unit = self._as_typed(index, axis.values[:1])
                parts.append(f"{_name(axis.key)} {value[0]:.4g} {unit}".strip())
        return ", ".join(parts)

    def place(self, axes: Axes, which: str, index: int) -> Array:
        """Label an axis in the unit that the study used, and return its rising values in that unit."""
        axis, typed = self.grid.axes[index], self.grid.spec.sweep[index]
        values, unit = self._as_typed(index, np.sort(axis.values))
        axes.set(**{f"{which}label": f"{_name(axis.key)} ({unit})" if unit else _name(axis.key)})
        if typed.spacing == "log" and values[0] > 0:
            log_axis(axes, which)
        return values

    def _cells(self, axes: Axes, values: Any, **look: Any) -> Any:
        x, y = (self.place(axes, which, index) for which, index in zip("xy", self.shown, strict=True))
        mesh = axes.pcolormesh(
            _edges(x, axes.get_xscale()), _edges(y, axes.get_yscale()), values.T, rasterized=True, **look
        )
        if all(self.grid.axes[index].key.startswith("start.position") for index in self.shown):
            axes.set_aspect("equal")
        elif self.grid.spec.analysis != "bearing":
            across, up, growth = self._linear_growth()
            if np.nanmin(growth, initial=0) < 0 < np.nanmax(growth, initial=0):
                for colour, width in (("w", 2.4), ("k", 1.0)):
                    axes.contour(x[across], y[up], growth.T, [0], colors=colour, linewidths=width)
                axes.plot([], [], "k", lw=1, label="linear threshold")
        return mesh

    def _linear_growth(self) -> Any:
        """On a coarser grid: a contour through it is smooth enough."""
        if self._threshold is None:
            most = 32 if all(getattr(keys, "film", "") == "short" for keys in self.grid.spec.bearing) else 14
            axes = [self.grid.axes[index] for index in self.shown]
            picks = [
                np.unique(np.linspace(0, len(axis.values) - 1, most).round().astype(int)) for axis in axes
            ]
            growth = np.full([len(pick) for pick in picks], np.nan)
            point = [axis.values[0] for axis in self.grid.axes]
            for cell in np.ndindex(growth.shape):
                for index, axis, pick, at in zip(self.shown, axes, picks, cell, strict=True):
                    point[index] = np.sort(axis.values)[pick[at]]
                with contextlib.suppress(*POINT_ERRORS):
                    growth[cell] = modes_of(linearise(build_machine(self.grid.spec_with(point)))).instability
            self._threshold = (picks[0], picks[1], growth)
        return self._threshold

    def quantity(self, axes: Axes, name: str) -> None:
        values = self.values(name)
        if len(self.shown) == 1:
            along = self.place(axes, "x", self.shown[0])
            for column, way in zip(values.T, _directions(values.shape[1]), strict=True):
                axes.plot(along, column, lw=0.8, **way)
            axes.set(ylabel=self.label(name), xmargin=0.02)
            low, high = axes.get_ylim()
            if high - low < 1e-4 * abs(high):  # a constant, but for rounding
                axes.set_ylim(low - 0.05 * abs(high), high + 0.05 * abs(high))
            if values.shape[1] > 1:
                axes.legend()
            return
        values = values[..., 0]
        look: dict[str, Any] = {"cmap": "viridis"}
        if name.endswith("log_decrement"):
            look = {"cmap": "RdBu", "vmin": -1, "vmax": 1}
        elif name == "lyapunov_exponent":
            # On the scale of its positive values, because the sign is what matters.
            reach = np.nanmax(values, initial=0) or np.nanmax(np.abs(values), initial=1e-300)
            look = {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach}
        elif name == "period":
            look["norm"] = LogNorm(1, np.nanmax(values, initial=2))
        axes.set_facecolor("0.9")
        mesh = self._cells(axes, np.ma.masked_invalid(values), **look)
        bar = axes.figure.colorbar(
            mesh, ax=axes, label=self.label(name), extend="both" if "vmax" in look else "neither"
        )
        if name == "period":
            bar.set_ticks([2**power for power in range(int(look["norm"].vmax).bit_length())])
            bar.ax.yaxis.set_major_formatter("{x:g}")
            bar.minorticks_off()

    def _kinds(self) -> Any:
        status, kinds = self.values("status"), self.values("motion").astype("U16")
        return np.where(status == "ok", kinds, np.where(status == "contact", "contact", "no result"))

    def _classes(self, axes: Axes, names: Any, colours: dict[str, str]) -> None:
        codes = np.vectorize(list(colours).index)(names)
        self._cells(
            axes, codes, cmap=ListedColormap(list(colours.values())), vmin=-0.5, vmax=len(colours) - 0.5
        )
        present = [
            Patch(fc=colour, ec="0.5", lw=0.4, label=name)
            for name, colour in colours.items()
            if name in names
        ]
        legend_below(axes, 3, present + axes.get_legend_handles_labels()[0])

    def motion(self, axes: Axes) -> None:
        kinds = self._kinds()
        if len(self.shown) == 2:
            self._classes(axes, kinds[..., 0], _KINDS)
            return
        along, present = self.place(axes, "x", self.shown[0]), [name for name in _KINDS if name in kinds]
        for shift, (column, look) in enumerate(zip(kinds.T, _directions(kinds.shape[1]), strict=True)):
            axes.plot(along, np.vectorize(present.index)(column) - 0.15 * shift, ls="", **look)
        axes.set(
            yticks=range(len(present)), yticklabels=present, ylim=(-0.6, len(present) - 0.4), xmargin=0.02
        )

    def basins(self, axes: Axes) -> None:
        """Settled orbits of one kind are told apart by a gap in their size."""
        names, size = self._kinds()[..., 0].astype("U40"), self.values("settled_eccentricity")[..., 0]
        colours, spare = {}, [ORANGE, BLUE, GREEN, RED, PURPLE, SKY]
        for kind, colour in _KINDS.items():
            among = names == kind
            levels = np.sort(size[among])
            if kind in ("transient", "contact", "no result"):
                colours[kind] = colour
            elif len(levels):
                for group in np.split(levels, np.flatnonzero(np.diff(levels) > 0.01) + 1):
                    name = f"{kind}, ε {np.median(group):.2f}"
                    names[among & (size >= group[0]) & (size <= group[-1])] = name
                    colours[name] = spare[len(colours) % len(spare)] if colour in colours.values() else colour
        self._classes(axes, names, colours)

    def main_axis(self) -> int:
        return self.shown[0] if self.grid.followed is None else self.grid.followed

    def bifurcation(self, axes: Axes) -> None:
        index = self.main_axis()
        along, points = self.place(axes, "x", index), self.values("poincare_y", [index])
        for way, look in enumerate(_directions(points.shape[1])):
            look = {
                **look,
                "marker": ".",
                "ms": (2.5 if points.size > 10_000 else 4.5) - way,
                "mew": 0,
                "mfc": look["color"],
            }
            axes.plot(
                np.repeat(along, points.shape[2]),
                points[:, way].ravel(),
                ls="",
                rasterized=points.size > 20_000,
                **look,
            )
        axes.set(ylabel=self.display.axis("y at the Poincaré points", "length"), xmargin=0.02)
        if points.shape[1] > 1:
            axes.legend(markerscale=3)

    def cascade(self, axes: Axes) -> None:
        index = self.main_axis()
        along, lines = self.place(axes, "x", index), self.values("spectrum", [index])[:, 0]
        axes.set(ylabel="frequency / shaft speed (backward < 0)", ylim=(-2.2, 2.2))
        top = np.nanmax(lines, initial=0)
        if not top > 0:
            say(axes, "no vibration")
            return
        look: dict[str, Any] = {
            "norm": LogNorm(1e-3 * top, top, clip=True),
            "cmap": "magma_r",
            "rasterized": True,
        }
        mesh = axes.pcolormesh(
            _edges(along, axes.get_xscale()),
            _edges(self.result["order"], ""),
            lines.T.clip(1e-9 * top),
            **look,
        )
        axes.figure.colorbar(mesh, ax=axes, label=self.display.axis("amplitude", "length"), format="%g")


def _name(key: str) -> str:
    return _NAMES.get(key, key.removeprefix("dimensionless.").replace("_", " ").replace(".", " "))


def _directions(count: int) -> list[dict[str, Any]]:
    if count == 1:
        return [{"color": BLUE, "marker": "."}]
    return [
        {"color": BLUE, "marker": ">", "label": "up"},
        {"color": RED, "marker": "<", "mfc": "none", "label": "down"},
    ]


def _edges(centres: Array, scale: str) -> Array:
    if scale == "log":
        return np.exp(_edges(np.log(centres), ""))
    if len(centres) == 1:
        return centres[0] + np.array([-0.5, 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def figures(result: Sweep) -> dict[str, Callable[[Figure, Sweep, int], None]]:
    grid = Grid(result.model)
    plane = sum(len(axis.values) > 1 for axis in grid.axes) > 1
    saved = set(result.keys()) - {"duration", "map_error", "clearance", "assembled_clearance"}
    names = [
        name for name, own in quantities(grid).items() if name in saved and set(own.dimensions) <= {"bearing"}
    ]
    names = [name for name in names if not np.isnan(result[name]).all()]
    overview = (
        [name for name in _OVERVIEWS[grid.spec.analysis] if name in [*names, "motion"]]
        or names[:1]
        or ["status"]
    )
    if grid.spec.analysis == "orbit":
        lines = [
            name
            for name, needs in (("bifurcation", "poincare_y"), ("cascade", "spectrum"))
            if needs in quantities(grid)
        ]
        basins = ["basins"] * (plane and all(axis.key.startswith("start.") for axis in grid.axes[:2]))
        names = ["motion", *lines, *basins, *names]
        if basins:
            overview = [*basins, "peak_eccentricity"]
        elif not plane:
            overview = [*(name for name in overview if name in ("settled_eccentricity", "motion")), *lines]

    def drawing(*panels: str) -> Callable[[Figure, Sweep, int], None]:
        def draw(figure: Figure, result: Sweep, bearing: int) -> None:
            view, across = View(result, bearing), min(2, len(panels))
            down = math.ceil(len(panels) / across)
            figure.set_size_inches(0.6 + 5 * across, 0.8 + 3.9 * down)
            for index, panel in enumerate(panels, start=1):
                axes = figure.add_subplot(down, across, index)
                if panel == "status":
                    say(axes, "no point has a result")
                elif panel in ("motion", "basins", "bifurcation", "cascade"):
                    getattr(view, panel)(axes)
                else:
                    view.quantity(axes, panel)
            along_one = panels in (("bifurcation",), ("cascade",))
            up = grid.followed is not None and (plane or panels == ("cascade",))
            held = view.held([view.main_axis()] if along_one else view.shown)
            add_title(
                figure,
                result.summary()["title"],
                ", ".join(filter(None, [held, "on the way up" if up else ""])),
            )

        return draw

    return {"overview": drawing(*overview)} | {name: drawing(name) for name in names}
