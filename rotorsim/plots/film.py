"""The film at one state: Kirk & Gunter's Figs. 8–12."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rotorsim.analysis.film.result import FilmState
from rotorsim.analysis.result import Result
from rotorsim.dynamics.build import assemble_machine
from rotorsim.model.display import Display
from rotorsim.model.model import spec_of
from rotorsim.plots import axial
from rotorsim.plots.bore import crest_pressure, pivots_of, section
from rotorsim.plots.style import BLUE, GREEN, add_title
from rotorsim.plots.unwrapped import ANGLE_LABEL, draw_unwrapped, panels_of
from rotorsim.support.arrays import Array, IntArray


def _pieces(film: FilmState) -> Iterator[tuple[Array, IntArray]]:
    """The nodes of each pad, cut where the angle passes 360°."""
    turn = np.floor((film.angle_deg - 1e-9) / 360).clip(min=np.floor(film.angle_deg.min() / 360))
    for pad, lap in sorted(set(zip(film.pad.tolist(), turn.tolist(), strict=True))):
        nodes = np.flatnonzero((film.pad == pad) & (turn == lap))
        yield film.angle_deg[nodes] - 360 * lap, nodes


def _against_angle(axes: Axes, film: FilmState, values: Array, name: str, quantity: str) -> None:
    display = Display(film.model)
    for angle, nodes in _pieces(film):
        inner = film.layer.any() and not film.layer[nodes[0]]
        label = "inner film" if inner else "outer film"
        axes.plot(
            angle, values[nodes] / display.unit(quantity).size, color=GREEN if inner else BLUE, label=label
        )
    if np.ptp(film.layer):
        handles = dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))
        axes.legend(handles.values(), handles.keys())
    axes.set(xlim=(0, 360), xticks=range(0, 361, 90), xlabel=ANGLE_LABEL, ylabel=display.axis(name, quantity))


def draw_profile(axes: Axes, film: FilmState) -> None:
    axes.axhline(0, color="k", lw=0.4)
    _against_angle(axes, film, crest_pressure(film), "pressure", "pressure")


def draw_thickness(axes: Axes, film: FilmState) -> None:
    _against_angle(axes, film, film.thickness, "film thickness", "length")
    axes.set_ylim(bottom=0)


def draw_section(axes: Axes, film: FilmState) -> None:
    machine = assemble_machine(spec_of(film.model))
    seat = machine.seats[film.summary()["bearing"]]
    section(axes, film, seat.clearance, np.sign(machine.speed * seat.speed_ratio), pivots_of(seat.bore))


def draw_surface(axes: Any, film: FilmState) -> None:
    display = Display(film.model)
    pressure = film.pressure / display.unit("pressure").size
    low, high = min(pressure.min(), 0), pressure.max() or 1.0
    for angle, nodes in _pieces(film):
        if len(nodes) > 1 and film.layer[nodes[0]] == film.layer.min():
            grid = np.meshgrid(angle, film.axial, indexing="ij")
            look = {"cmap": "viridis", "vmin": low, "vmax": high, "lw": 0.1, "edgecolor": "0.2"}
            axes.plot_surface(*grid, pressure[nodes], rcount=120, ccount=41, **look)
    axes.set(xlim=(0, 360), xticks=range(0, 361, 90), yticks=(0, 0.5, 1), zlim=(low, high))
    axes.set(xlabel=ANGLE_LABEL, ylabel="z / L", title=display.axis("Pressure", "pressure"))
    axes.view_init(24, -62)
    axes.set_box_aspect((1.7, 1, 0.9), zoom=1.0)


def _title(figure: Figure, film: FilmState) -> None:
    summary, display = film.summary(), Display(film.model)
    # An equilibrium's search leaves a trace of rounding where symmetry gives zero.
    position = [round(value, 6) + 0.0 for value in summary["position"]]
    state = f"position {display.text(position)} clearances"
    if len(spec_of(film.model).bearing) > 1:
        state = f"bearing {summary['bearing']}, {state}"
    if any(summary["velocity"]):
        state += f", velocity {display.text(summary['velocity'])}"
    add_title(figure, summary["title"], f"{state}; peak {display.text(summary['peak_pressure'], 'pressure')}")


def _overview_of_field(figure: Figure, film: FilmState) -> None:
    count = len(panels_of(film))
    figure.set_size_inches(8.4, 4.3 + 1.45 * count)
    upper, lower = figure.subfigures(2, squeeze=False, height_ratios=(3.4, 0.4 + 1.45 * count))[:, 0]
    axes = upper.subplot_mosaic([["section", "profile"], ["section", "thickness"]], width_ratios=(1, 1.3))
    draw_section(axes["section"], film)
    axes["section"].set_title("Section, clearance exaggerated")
    draw_profile(axes["profile"], film)
    axes["profile"].set(xlabel="", xticklabels=[], title="The highest across the length")
    draw_thickness(axes["thickness"], film)
    display, ends = Display(film.model), film.summary().get("edge_film_thickness") or []
    least = f"; the least at each end is {display.text(ends, 'length')}" if len(set(ends)) > 1 else ""
    axes["thickness"].set_title(f"At mid-length{least}")
    column = lower.subplots(count, squeeze=False)[:, 0]
    draw_unwrapped(list(column), film, assemble_machine(spec_of(film.model)))
    _title(figure, film)


def unwrapped(figure: Figure, film: FilmState, bearing: int) -> None:
    count = len(panels_of(film))
    figure.set_size_inches(7, 1.1 + 1.6 * count)
    column = figure.subplots(count, squeeze=False)[:, 0]
    draw_unwrapped(list(column), film, assemble_machine(spec_of(film.model)))
    _title(figure, film)


def overview(figure: Figure, film: FilmState, bearing: int) -> None:
    if spec_of(film.model).bearing[film.summary()["bearing"]].has_field:
        _overview_of_field(figure, film)
        return
    figure.set_size_inches(8.4, 6.4)
    grid = figure.add_gridspec(2, 2, height_ratios=(1.6, 1))
    axes = figure.add_subplot(grid[0, 0])
    draw_section(axes, film)
    axes.set_title("Section, clearance exaggerated")
    draw_surface(figure.add_subplot(grid[0, 1], projection="3d"), film)
    draw_profile(figure.add_subplot(grid[1, 0]), film)
    draw_thickness(figure.add_subplot(grid[1, 1]), film)
    _title(figure, film)


def profile(figure: Figure, film: FilmState, bearing: int) -> None:
    figure.set_size_inches(7, 3.4)
    left, right = figure.subplots(1, 2)
    draw_section(left, film)
    draw_profile(right, film)
    _title(figure, film)


def surface(figure: Figure, film: FilmState, bearing: int) -> None:
    figure.set_size_inches(6, 4.4)
    draw_surface(figure.add_subplot(projection="3d"), film)
    _title(figure, film)


def thickness(figure: Figure, film: FilmState, bearing: int) -> None:
    figure.set_size_inches(5.5, 3.2)
    draw_thickness(figure.add_subplot(), film)
    _title(figure, film)


def figures(result: Result) -> dict[str, Callable[[Figure, FilmState, int], None]]:
    if spec_of(result.model).axial:
        return {"overview": axial.overview}
    return {
        "overview": overview,
        "profile": profile,
        "surface": surface,
        "thickness": thickness,
        "unwrapped": unwrapped,
    }
