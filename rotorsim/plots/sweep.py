"""The figures of a sweep. Of more than two axes, they show the first two at the first value of the rest."""

import math
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rotorsim.analysis.film.choice import film_bearings
from rotorsim.model.model import spec_of
from rotorsim.plots import sweep_lines, sweep_maps
from rotorsim.plots.place import Place, check_probe
from rotorsim.plots.style import add_title, say
from rotorsim.plots.sweep_marks import explain_marks
from rotorsim.plots.sweep_view import View
from rotorsim.support.errors import InputError
from rotorsim.sweeps.result import Sweep

Drawing = Callable[[Figure, Sweep, int], None]

_OVERVIEWS = {
    "orbit": ("peak_to_peak", "settled_eccentricity", "whirl_ratio", "motion"),
    "stability": ("log_decrement", "first_forward_log_decrement", "threshold_speed", "whirl_ratio"),
    "bearing": ("min_film_thickness", "power_loss", "peak_pressure", "flow"),
    "response": ("major_axis", "peak_major_axis", "peak_speed", "amplification_factor"),
}
_NOT_DRAWN = {"duration", "map_error", "clearance", "assembled_clearance"}
_ALONG_ONE = {"bifurcation": sweep_lines.bifurcation, "cascade": sweep_lines.cascade}


def _draw_panel(view: View, axes: Axes, name: str) -> None:
    is_map = len(view.shown) == 2
    panels = sweep_maps if is_map else sweep_lines
    if name == "status":
        # A rolling bearing has only a position and coefficients, which are not single numbers.
        has_result = (view.values("status") == "ok").any()
        say(axes, "no figure shows these results: export them" if has_result else "no point has a result")
    elif name in _ALONG_ONE:
        _ALONG_ONE[name](view, axes)
    elif name in ("motion", "period", "basins", "band"):
        getattr(panels, name)(view, axes)
    elif name == "lyapunov_exponent" and not is_map:
        sweep_lines.lyapunov(view, axes)
    else:
        panels.quantity(view, axes, name)


def _titled(figure: Figure, view: View, shown: list[int], one_way: bool) -> None:
    explain_marks(view, figure)
    way = "on the way up" if one_way and view.grid.followed is not None else ""
    add_title(figure, view.result.summary()["title"], ", ".join(filter(None, [view.held(shown), way])))


def _sheet(place: Place, *panels: str) -> Drawing:
    def draw(figure: Figure, result: Sweep, bearing: int) -> None:
        view, across = View(result, bearing, place), min(2, len(panels))
        down = math.ceil(len(panels) / across)
        figure.set_size_inches(0.6 + 5 * across, 0.8 + 3.9 * down)
        for index, panel in enumerate(panels, start=1):
            _draw_panel(view, figure.add_subplot(down, across, index), panel)
        shown = [view.main_axis] if panels[0] in _ALONG_ONE else view.shown
        _titled(figure, view, shown, len(shown) == 2 or panels == ("cascade",))

    return draw


def _diagram(place: Place) -> Drawing:
    def draw(figure: Figure, result: Sweep, bearing: int) -> None:
        view = View(result, bearing, place)
        figure.set_size_inches(6.8, 8)
        column = figure.subplots(3, sharex=True, height_ratios=(2.3, 1.25, 1))
        panels = (sweep_lines.bifurcation, sweep_lines.lyapunov, sweep_lines.period)
        for panel, axes in zip(panels, column, strict=True):
            panel(view, axes)
            axes.label_outer()
        column[1].set_ylabel(column[1].get_ylabel().replace("Lyapunov ", "Lyapunov\n"))
        figure.align_ylabels(column)
        _titled(figure, view, [view.main_axis], False)

    return draw


def needs_film(result: Sweep, name: str) -> bool:
    """Return whether a figure shows a quantity that only the bearings with a film have."""
    films, variable = film_bearings(spec_of(result.model)), result._variables.get(name)
    if name == "basins":
        return bool(films)
    if not films or variable is None or variable.dimensions[-1] != "bearing":
        return False
    return bool(np.isnan(np.delete(result[name], films, axis=-1)).all())


def figures_at(result: Sweep, asked: Place) -> dict[str, Drawing]:
    """The study's own probe and coordinate stand in for any that are not asked for."""
    view = View(result, 0, asked)
    grid, study, saved = view.grid, view.grid.spec.study, set(result.keys())
    place = Place(study.probe if asked.probe is None else asked.probe, asked.coordinate or study.coordinate)
    check_probe(place, grid.probes)
    view.place = place
    if place.probe is not None and not any(name.startswith("probe_") for name in saved):
        raise InputError("This sweep was saved without its probes. Run it again with --force.")
    names = [
        name
        for name, own in view.described.items()
        if name in saved - _NOT_DRAWN
        and own.dimensions in ((), ("bearing",), ("probe",), ("element",))
        and not np.isnan(result[name]).all()
    ]
    wanted = [
        view.seen(name) if view.seen(name) in saved else name for name in _OVERVIEWS[grid.spec.analysis]
    ]
    if "threshold_cross_coupling" in names:
        wanted[-1] = "threshold_cross_coupling"
    overview = [name for name in wanted if name in [*names, "motion"]] or names[:1] or ["status"]
    more = {}
    if grid.spec.analysis == "orbit":
        spectrum = f"spectrum_{place.coordinate}" if place.coordinate else "spectrum"
        needs = {"bifurcation": "poincare_y", "cascade": spectrum}
        lines = [name for name, dataset in needs.items() if view.seen(dataset) in saved]
        is_basin = len(view.shown) == 2 and all(axis.key.startswith("start.") for axis in grid.axes[:2])
        kind = "period" if "period" in names else "motion"
        if is_basin:
            overview = ["basins", "peak_eccentricity" if "peak_eccentricity" in names else overview[0]]
        elif len(view.shown) == 2:
            overview[-1] = kind
        else:
            has_size = "settled_eccentricity" in names and place.probe is None
            overview = [*(["settled_eccentricity"] if has_size else overview[:-1][:1]), kind, *lines]
        has_band = (
            len(view.shown) == 2 and not (is_basin or grid.ties or "period" in names) and grid.spec.computable
        )
        names = ["motion", *["band"] * has_band, *lines, *["basins"] * is_basin, *names]
        if "bifurcation" in lines and "period" in saved:
            more["diagram"] = _diagram(place)
    return {"overview": _sheet(place, *overview), **more} | {name: _sheet(place, name) for name in names}
