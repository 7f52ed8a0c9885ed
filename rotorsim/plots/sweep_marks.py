"""How a sweep's figures show doubtful points, and points that have no value."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rotorsim.plots.style import ORANGE, log_axis
from rotorsim.plots.sweep_view import FAILED, View
from rotorsim.support.arrays import Array

RANGE_WARNING = "outside a model's range: see the warnings"
_FIXED_COLOURS = {
    "contact": "#000000",
    "no equilibrium": "#000000",
    "failed": FAILED,
    "not computed yet": "#F5EBC8",
}
_GREYS = ("#B8B8B8", "#858585", "#585858", "#B8A88A", "#7D6B50", "#9DB0A3")
_MARKERS = "xsDP*ho"
_WIDE_RANGE = 30.0  # the ratio of the largest value to the least, beyond which a scale may be logarithmic
_CROWDED = 0.15  # a linear scale is too crowded if half of the values lie within this share of it
_ABSURD = 5.0  # a doubtful value this many times the largest trusted one is left off a linear scale
_RUNAWAY = 1.0  # m, peak to peak


class Scale(NamedTuple):
    """The range of a colour bar or an axis."""

    low: float
    high: float
    is_log: bool


def scale_of(view: View, values: Array, shown: list[int]) -> Scale | None:
    """Choose a scale that doubtful values cannot swamp, or return None if there are no values.

    A logarithmic scale ends within a factor of ten of the trusted values. A linear scale that would reach absurd
    values ends within twice the largest trusted one. `values` are as `View.values` gives them.
    """
    is_finite = np.isfinite(values)
    if not is_finite.any():
        return None
    low, high, median = (float(measure(values[is_finite])) for measure in (np.min, np.max, np.median))
    if view.grid.spec.analysis == "orbit":
        # An orbit's size falls to rounding at an equilibrium, and its warnings come with the large orbits that
        # matter most. So the scale is linear, and only a motion that has grown without bound is doubtful.
        sizes = np.fmax.reduce(view.result["peak_to_peak"], axis=-1)
        is_doubtful, is_log = view.arranged(sizes > _RUNAWAY, shown) & (not view.display.dimensionless), False
    else:
        is_doubtful = view.range_warnings(shown)
        is_log = 0 < _WIDE_RANGE * low < high and median < _CROWDED * high
    trusted = values[is_finite & ~is_doubtful]
    if largest := float(np.abs(trusted).max(initial=0)):
        if is_log:
            low, high = max(low, float(trusted.min()) / 10), min(high, 10 * largest)
        elif max(-low, high) > _ABSURD * largest:
            low, high = max(low, -2 * largest), min(high, 2 * largest)
    return Scale(low, high, is_log)


def log_scale(axes: Axes, scale: Scale) -> None:
    """Make the vertical axis logarithmic. Speeds such as 100000 are written out, as their neighbours are."""
    log_axis(axes, "y")
    if scale.low >= 1 and scale.high < 1e6:
        axes.yaxis.set_major_formatter("{x:g}")


def reasons_for_gaps(view: View, name: str, values: Array, shown: list[int]) -> Any:
    """Return why each point has no value of the dataset `name`, or "" where it has one."""
    status = view.values("status", shown)
    contact = "contact" if view.grid.spec.analysis == "orbit" else "no equilibrium"
    return np.select(
        [np.isfinite(values), status == "pending", status == "failed", status == "contact", np.isinf(values)],
        ["", "not computed yet", "failed", contact, "infinite"],
        _reasons_of_solved_points(view, name.removeprefix("probe_"), shown),
    )


def _reasons_of_solved_points(view: View, name: str, shown: list[int]) -> Any:
    analysis = view.grid.spec.analysis
    if analysis == "orbit":
        return np.char.add("no value: ", view.values("motion", shown))
    if analysis == "stability":
        if name in ("threshold_speed", "whirl_ratio"):
            return np.char.add("no threshold: ", np.char.replace(view.values("verdict", shown), "_", " "))
        if name in ("frequency", "growth_rate", "log_decrement"):
            return np.where(view.values("stable", shown) == 0, "unstable: a divergence", "overdamped")
        if name.startswith("first_forward"):
            return "no forward mode oscillates"
        if name in ("threshold_cross_coupling", "cross_coupling_margin"):
            return "no Q₀ found"
    if analysis == "response":
        if name in ("amplification_factor", "separation_margin", "required_margin"):
            return "no peak to judge"
        return "no verdict" if name == "margins_pass" else "no steady response"
    return "does not apply"


def colour_of(view: View, reason: str) -> str:
    """Return the colour for a reason why there is no value. It is the same in every panel of a figure."""
    greys = view.overlays.setdefault("greys", {})
    return _FIXED_COLOURS.get(reason) or greys.setdefault(reason, _GREYS[len(greys) % len(_GREYS)])


def mark_gaps(view: View, axes: Axes, along: Array, reasons: Any) -> None:
    """Mark the points of a line that have no value, at the foot of its panel."""
    markers = view.overlays.setdefault("markers", {})
    for reason in filter(None, np.unique(reasons).tolist()):
        marker = markers.setdefault(reason, _MARKERS[len(markers) % len(_MARKERS)])
        look = {"marker": marker, "color": "0.25", "mfc": colour_of(view, reason), "mew": 0.6}
        view.legend[reason] = _at_foot(axes, along[(reasons == reason).any(axis=1)], 0.025, **look)


def mark_range_warnings(view: View, axes: Axes, along: Array) -> None:
    """Mark the points of a line that have a range warning, at the foot of its panel."""
    if (warned := view.range_warnings([view.main_axis]).any(axis=1)).any():
        view.legend[RANGE_WARNING] = _at_foot(axes, along[warned], 0.0, marker="|", color=ORANGE, mew=2, ms=8)


def _at_foot(axes: Axes, along: Array, height: float, **look: Any) -> Any:
    look = {"ls": "", "ms": 4.5, "clip_on": False, "zorder": 4, **look}
    return axes.plot(along, np.full(len(along), height), transform=axes.get_xaxis_transform(), **look)[0]


def explain_marks(view: View, figure: Figure) -> None:
    """Add one legend below the panels for the marks and colours that they have used."""
    if view.legend:
        columns = max(1, int(figure.get_figwidth() / 2.5))
        figure.legend(view.legend.values(), view.legend.keys(), loc="outside lower center", ncols=columns)
