"""The mode shapes of a stability analysis."""

import cmath
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from rotorsim.analysis.stability.command import Stability
from rotorsim.analysis.stability.modes import NEUTRAL, is_divergence, root_of
from rotorsim.model.display import Display
from rotorsim.model.model import spec_of
from rotorsim.plots.along_shaft import AlongShaft
from rotorsim.plots.style import RED, add_title, say
from rotorsim.support.arrays import ComplexArray

_AS_LARGE = 1 - 1e-6  # so that rounding does not choose between the two ends of a symmetric rotor


def _grows(mode: dict[str, Any]) -> bool:
    return bool(mode["growth_rate"] > NEUTRAL * mode["frequency"])


def _chosen_shapes(result: Stability) -> list[tuple[dict[str, Any], ComplexArray]]:
    summary, unstable = result.summary(), []
    if result.unstable_shape_real is not None and result.unstable_shape_imag is not None:
        saved = result.unstable_shape_real + 1j * result.unstable_shape_imag
        unstable = list(zip(summary["unstable_modes"], saved, strict=True))
    drawn = [root_of(mode) for mode, _ in unstable if mode["where"] == "speed"]
    others = [
        (mode, shape)
        for mode, shape in zip(summary["modes"], result.shape_real + 1j * result.shape_imag, strict=False)
        if mode["growth_rate"] <= 0
        or not any(cmath.isclose(root_of(mode), root, rel_tol=0.01) for root in drawn)
    ]
    light = [
        (mode, shape)
        for mode, shape in others
        if abs(mode["log_decrement"] or 0) < 6 and not is_divergence(mode)
    ]
    return (unstable + sorted(light or others, key=lambda own: not _grows(own[0])))[:6]


def shapes(figure: Figure, result: Stability, bearing: int) -> None:
    """The modes that grow, and the first others that are not heavily damped: six in all."""
    figure.set_size_inches(9, 6.6)
    summary, display = result.summary(), Display(result.model)
    along = AlongShaft(spec_of(result.model), result.node, result.node_spool, display.unit("distance").size)
    chosen = _chosen_shapes(result)
    if not chosen:
        say(figure.add_subplot(xticks=[], yticks=[]), "every mode is overdamped, or nearly so")
    for index, (mode, shape) in enumerate(chosen, start=1):
        axes = figure.add_subplot(3, 2, index)
        # Each plane at the moment of its own largest deflection. In a circle, the two are then alike.
        largest = shape[(np.abs(shape) > _AS_LARGE * np.abs(shape).max(axis=0)).argmax(axis=0), [0, 1]]
        along.draw(axes, (shape * np.exp(-1j * np.angle(largest))).real)
        decrement = 0 if mode.get("where") == "threshold" else round(mode["log_decrement"] or 0, 6) + 0
        title = f"{display.text(mode['frequency'], 'frequency')}, {mode['direction']}, δ = {decrement:.3g}"
        if is_divergence(mode):
            title = "a divergence"
            if mode.get("where") != "threshold":
                title += f", at {display.text(mode['growth_rate'], 'per_time')}"
        elif "name" in mode:
            title = f"{mode['name']}, {title}"
        if "where" in mode:
            verb = "crosses" if mode["where"] == "threshold" else "grows"
            title = f"{verb} at {display.text(mode['speed'], 'speed')}: {title}"
        if "where" in mode or _grows(mode):
            axes.title.set_color(RED)
        axes.set(
            ylim=(-1.15, 1.15),
            title=title,
            xlabel=display.axis("along the shaft", "distance"),
            ylabel="deflection",
        )
        if index == 1:
            figure.legend(*axes.get_legend_handles_labels(), ncols=7, loc="outside lower center")
    add_title(figure, summary["title"], f"mode shapes at {display.text(summary['speed'], 'speed')}")
