"""The figures of an unbalance response."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rotorsim.analysis.response import Response
from rotorsim.model.display import Display
from rotorsim.plots.style import RED, add_title, legend_below, log_axis
from rotorsim.support.arrays import Array


def _curves(axes: Axes, result: Response, values: Array, label: str) -> None:
    display = Display(result.model)
    speed = result.speed / display.unit("speed").size
    for column, station in zip(values.T, result.summary()["stations"], strict=True):
        axes.plot(
            speed, column, "--" if station["name"].startswith("bearing") else "-", label=station["name"]
        )
    if not result.stable.all():
        shade = {
            "color": RED,
            "alpha": 0.1,
            "lw": 0,
            "label": "unstable",
            "transform": axes.get_xaxis_transform(),
        }
        axes.fill_between(speed, 0, 1, where=(result.stable == 0).tolist(), **shade)  # type: ignore[arg-type]
    axes.set(xlabel=display.axis("shaft speed", "speed"), ylabel=label)


def _phase(degrees: Array) -> Array:
    """Broken where it wraps round."""
    return np.where(np.abs(np.diff(degrees, axis=0, prepend=degrees[:1])) > 270, np.nan, degrees)


def _pair(figure: Figure, result: Response, size: Array, name: str, lower: Array, lower_label: str) -> None:
    figure.set_size_inches(7, 6.4)
    display, (top, bottom) = Display(result.model), figure.subplots(2, sharex=True, height_ratios=(1.7, 1))
    size = size / display.unit("length").size
    _curves(top, result, size, display.axis(f"{name}, zero to peak", "length"))
    if size.max() > 0:
        log_axis(top, "y")
        top.set_ylim(1e-4 * size.max(), 2 * size.max())
    top.label_outer()
    _curves(bottom, result, lower, lower_label)
    legend_below(bottom, 4)
    add_title(figure, result.summary()["title"], "linear unbalance response")


def overview(figure: Figure, result: Response, bearing: int) -> None:
    _pair(figure, result, result.major_axis, "major semi-axis", _phase(result.phase_x_deg), "phase of x (°)")


def ellipse(figure: Figure, result: Response, bearing: int) -> None:
    ratio = result.minor_axis / result.major_axis.clip(1e-300)
    _pair(figure, result, result.major_axis, "major semi-axis", ratio, "minor / major (backward < 0)")


def along_x(figure: Figure, result: Response, bearing: int) -> None:
    _pair(figure, result, result.amplitude_x, "x", _phase(result.phase_x_deg), "phase of x (°)")


def along_y(figure: Figure, result: Response, bearing: int) -> None:
    _pair(figure, result, result.amplitude_y, "y", _phase(result.phase_y_deg), "phase of y (°)")


FIGURES = {"overview": overview, "ellipse": ellipse, "x": along_x, "y": along_y}
