"""The figures of a stability analysis."""

import math
import textwrap
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rotorsim.analysis.cycles.band import point_rotor_band
from rotorsim.analysis.stability.command import Stability
from rotorsim.analysis.stability.map import StabilityMap, stability_map
from rotorsim.analysis.stability.unstable_modes import REMARKS, diverges_at_threshold
from rotorsim.dynamics.build import assemble_machine
from rotorsim.dynamics.machine import Machine
from rotorsim.model.display import Display
from rotorsim.model.model import spec_of
from rotorsim.plots import audit
from rotorsim.plots.band import draw_band
from rotorsim.plots.campbell import draw_campbell, draw_decrement, draw_unstable, unseen
from rotorsim.plots.mode_shapes import shapes
from rotorsim.plots.style import BLUE, RED, add_title, legend_below, log_axis, say

_ENTRIES = (("xx", 0, 0, "-"), ("yy", 1, 1, "-"), ("xy", 0, 1, "--"), ("yx", 1, 0, ":"))

_SLOWEST_WHIRL = 0.3  # the foot of the map


def _title(figure: Figure, result: Stability) -> None:
    summary, display = result.summary(), Display(result.model)
    verdict = summary["verdict"].replace("_", " ")
    if summary["threshold_speed"]:
        onset = (
            "a divergence" if diverges_at_threshold(summary) else f"whirl ratio {summary['whirl_ratio']:.3f}"
        )
        verdict += f" {display.text(summary['threshold_speed'], 'speed')}, {onset}"
    if remarks := [mode["remark"] for mode in summary.get("unstable_modes", ()) if mode["remark"]]:
        verdict += f"; {REMARKS[remarks[0]]} grows"
    add_title(figure, summary["title"], verdict)


def overview(figure: Figure, result: Stability, bearing: int) -> None:
    draws = [draw_campbell, draw_decrement]
    if len(unseen(result)):
        draws.append(draw_unstable)
    figure.set_size_inches(1 + 4.4 * len(draws), 4.9)
    for draw, axes in zip(draws, figure.subplots(1, len(draws)), strict=True):
        draw(axes, result)
    _title(figure, result)


def _alone(draw: Callable[[Axes, Stability], None]) -> Callable[[Figure, Stability, int], None]:
    def drawing(figure: Figure, result: Stability, bearing: int) -> None:
        figure.set_size_inches(5.6, 4.8)
        draw(figure.add_subplot(), result)
        _title(figure, result)

    return drawing


def _map_of(machine: Machine) -> StabilityMap | None:
    """Only a point rotor in one loaded film has a map."""
    if not machine.is_one_mass_on_one_film or machine.memory or not machine.static_load.any():
        return None
    if machine.films[0].oil.turbulence:
        return None
    link, (x, y) = machine.films[0], -machine.static_load
    film = link.oil.isoviscous
    furthest = min(float(film.bore.reach(np.array([math.atan2(-y, -x)]))[0]), 1.0)
    eccentricities = np.linspace(0.02, 0.95, 94 if film.bore.axisymmetric else 40) * furthest
    return stability_map(film, eccentricities, math.atan2(y, x), machine.sense * link.wedge_ratio)


def coefficients(figure: Figure, result: Stability, bearing: int) -> None:
    """Against eccentricity, as in Kirk & Gunter's Fig. 13, where that alone sets them; else against speed."""
    figure.set_size_inches(8.4, 4.2)
    if not result.stiffness.shape[1]:
        say(figure.add_subplot(xticks=[], yticks=[]), "the rotor has no bearings")
        return
    display, chart = Display(result.model), _map_of(assemble_machine(spec_of(result.model)))
    for axes, name, unit in zip(
        figure.subplots(1, 2), ("stiffness", "damping"), ("W/c", "W/cω"), strict=True
    ):
        if chart:
            along, values = chart.eccentricity, getattr(chart, name)
            axes.set(xlim=(0, 1), xlabel="eccentricity ratio", ylabel=f"{name} ({unit})")
            reach = 3 * np.median(np.abs(values).max(axis=(1, 2)))
            axes.set_ylim(max(1.1 * values.min(), -reach) - 0.05 * reach, reach)
        else:
            along = result.speed / display.unit("speed").size
            values = getattr(result, name)[:, bearing] / display.unit(name).size
            axes.set(xlabel=display.axis("shaft speed", "speed"), ylabel=display.axis(name, name))
        axes.axhline(0, color="k", lw=0.4)
        for label, row, column, dashes in _ENTRIES:
            axes.plot(along, values[:, row, column], dashes, label=label)
        legend_below(axes, 4)
    add_title(figure, result.summary()["title"], f"coefficients of bearing {bearing}")


def draw_map(axes: Axes, result: Stability) -> None:
    machine = assemble_machine(spec_of(result.model))
    axes.set(xlim=(0, 1), xlabel="static eccentricity ratio", ylabel="speed, ω √(m c / W)")
    if (chart := _map_of(machine)) is None:
        say(axes, "only a loaded point rotor in one film has a map")
        return
    rate = math.sqrt(math.hypot(*machine.static_load) / (machine.structure.total_mass * machine.length_unit))
    path = np.abs(result.speed) / rate
    top = max(12.0, 1.3 * path.max(initial=0))
    edge = np.minimum(chart.threshold, 10 * top)
    axes.fill_between(chart.eccentricity, edge, 10 * top, color=RED, alpha=0.12, lw=0, label="unstable")
    axes.plot(chart.eccentricity, edge, color=RED, label="threshold")
    axes.plot(result.eccentricity[:, 0], path, color=BLUE, label="this machine")
    if len(path):
        now = abs(machine.speed) / rate
        axes.plot(
            np.interp(now, path, result.eccentricity[:, 0]), now, "o", color=BLUE, ms=5, label="at its speed"
        )
    log_axis(axes, "y")
    axes.set_ylim(_SLOWEST_WHIRL, top)
    axes.set_yticks([tick for tick in (0.5, 1, 2, 3, 5, 10, 20, 50, 100) if tick <= top])
    band = point_rotor_band(machine, chart.eccentricity, (_SLOWEST_WHIRL * rate, top * rate))
    draw_band(axes, band, y=lambda speed: speed / rate)
    if band.remark:
        note = textwrap.fill(
            f"Where a knock starts whirl is not {'all ' * bool(band.edges)}shown: {band.remark}.", 70
        )
        axes.text(0.02, 0.02, note, transform=axes.transAxes, color="0.3", fontsize=7)
    legend_below(axes, 3)


def figures(result: Stability) -> dict[str, Callable[[Figure, Stability, int], None]]:
    found = {
        "overview": overview,
        "campbell": _alone(draw_campbell),
        "decrement": _alone(draw_decrement),
        "coefficients": coefficients,
    }
    if len(unseen(result)):
        found["unstable"] = _alone(draw_unstable)
    if not spec_of(result.model).dimensionless:
        found |= {"critical_speed_map": audit.critical_speed_map, "cross_coupling": audit.cross_coupling}
    return found | ({"shapes": shapes} if len(result.node) else {"map": _alone(draw_map)})
