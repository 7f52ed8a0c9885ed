"""The modes' frequencies and decrements against speed."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, NullLocator

from rotorsim.analysis.stability.command import Stability
from rotorsim.analysis.stability.modes import NEUTRAL, PLANAR, diverging, is_divergence, oscillating
from rotorsim.model.display import Display
from rotorsim.model.model import spec_of
from rotorsim.plots.edge_names import EdgeName, name_at_edge
from rotorsim.plots.style import COLOURS, GREY, RED, legend_below
from rotorsim.rotors.base import MAIN
from rotorsim.support.arrays import Array, BoolArray, IntArray

_MOST_UNSEEN = 4
_LOWEST_DECREMENT = -3.0
# Decrements that reach past the first are drawn on a scale that is even within the second, and logarithmic beyond.
_MOST_ON_EVEN_SCALE, _EVEN_WITHIN = 1.5, 0.15
_DECREMENT_TICKS = np.array([0.1, 0.2, 0.5, 1, 2, 5, 10])
_LEAST_SPAN = 0.01  # of the decrement's axis, so that an undamped rotor's rounding is not drawn
_SPOOL_DASHES = (":", (0, (5, 2, 1, 2, 1, 2)), (0, (8, 3)), (0, (1, 4)))
_ON_WHITE = {"fc": "w", "ec": "none", "alpha": 0.85, "pad": 1.5}
_MODE_COLOURS = (*COLOURS[:6], "saddlebrown", "navy", "olive", "deeppink", "slategrey", "indigo")


def _modes(axes: Axes, result: Stability, values: Array) -> None:
    """Forward whirl is a full line and backward whirl a broken one. Heavily damped modes are faint."""
    display = Display(result.model)
    speed = result.speed / display.unit("speed").size
    is_planar = (np.abs(result.forwardness) < PLANAR).any()
    axes.plot([], [], "k-", label="forward or planar" if is_planar else "forward")
    axes.plot([], [], "k--", label="backward")
    faint = []
    for mode, (curve, forwardness) in enumerate(zip(values.T, result.forwardness.T, strict=True)):
        if np.isnan(curve).all():
            continue
        heavy = np.nanmax(result.growth_rate[:, mode] / result.frequency[:, mode].clip(1e-30)) < -1
        faint.append(heavy)
        forward = forwardness > -1e-6
        joined = ~forward | np.append(False, ~forward[:-1]) | np.append(~forward[1:], False)
        for shown, dashes in ((forward, "-"), (joined, "--")):
            axes.plot(
                speed,
                np.where(shown, curve, np.nan),
                dashes,
                color=_MODE_COLOURS[mode % len(_MODE_COLOURS)],
                alpha=0.35 if heavy else 1,
            )
    if any(faint):
        axes.plot([], [], "k-", alpha=0.35, label="heavily damped")
    summary = result.summary()
    threshold, own = summary["threshold_speed"], summary["speed"]
    keys = spec_of(result.model).response
    ends = [math.copysign(end or own, own) for end in (keys.minimum_speed, keys.maximum_continuous_speed)]
    if result.speed.min(initial=np.inf) <= min(ends) and max(ends) <= result.speed.max(initial=-np.inf):
        low, high = np.divide(ends, display.unit("speed").size)
        label = "running speed" if low == high else "operating range"
        axes.axvspan(low, high, color="0.88", lw=3, zorder=0, label=label)
    if threshold and abs(threshold) <= np.abs(result.speed).max(initial=0):
        axes.axvline(threshold / display.unit("speed").size, color="k", lw=0.7, ls="-.", label="threshold")
    axes.set_xlabel(display.axis("shaft speed", "speed"))
    axes.locator_params("x", nbins=5)


def _name_curves(axes: Axes, result: Stability, values: Array) -> None:
    """At the right edge, or where a curve ends short of it."""
    speed, (low, high) = result.speed / Display(result.model).unit("speed").size, axes.get_ylim()
    at_edge = []
    for mode, name in enumerate(result.summary().get("curve_names", ())):
        rows = np.flatnonzero((low <= values[:, mode]) & (values[:, mode] <= high))
        if not len(rows):
            continue
        last, colour = rows[speed[rows].argmax()], _MODE_COLOURS[mode % len(_MODE_COLOURS)]
        if last == speed.argmax():
            at_edge.append(EdgeName(values[last, mode], name, colour))
        else:
            end = speed[last], values[last, mode]
            axes.annotate(name, end, (2, -2), textcoords="offset points", color=colour, size=8, va="top")
    name_at_edge(axes, at_edge)


def _speed_ratios(result: Stability) -> dict[str, float]:
    """Of the spools that turn."""
    rotor = spec_of(result.model).rotor
    ratios = rotor.speed_ratios if rotor else {MAIN.name: MAIN.speed_ratio}
    return {name: ratio for name, ratio in ratios.items() if ratio}


def _growing(result: Stability) -> BoolArray:
    return result.growth_rate > NEUTRAL * np.hypot(result.growth_rate, result.frequency)


def _diverging(result: Stability) -> BoolArray:
    return diverging(result.growth_rate + 1j * result.frequency)


def _frequencies(result: Stability) -> Array:
    """Return the curves' frequencies, with NaN for a divergence."""
    return np.where(_diverging(result), np.nan, result.frequency)


def _decrements(result: Stability) -> Array:
    return -2 * np.pi * result.growth_rate / result.frequency.clip(1e-30)


def _campbell_top(result: Stability) -> float:
    """High enough for the two lowest modes, and for any that grows unless that would crush the rest."""
    lowest = np.sort(np.nanmin(_frequencies(result), axis=0, initial=np.inf))[:2]
    fastest = np.abs(result.speed).max(initial=0) * max(map(abs, _speed_ratios(result).values()))
    top = max(1.2 * fastest, 1.5 * lowest[np.isfinite(lowest)].max(initial=0)) or 1.0
    growing = result.frequency[_growing(result)]
    return max(top, 1.1 * growing[growing < 3 * top].max(initial=0))


def unseen(result: Stability) -> IntArray:
    """The curves that grow, but too high for the Campbell diagram, or too slowly or fast for the decrement's scale."""
    growing = _growing(result)
    high = (growing & (result.frequency > _campbell_top(result))).any(axis=0)
    decrement = _decrements(result)
    in_scale = (growing & (decrement < -0.01) & (decrement > _LOWEST_DECREMENT)).any(axis=0)
    return np.flatnonzero((growing.any(axis=0) & (high | ~in_scale)) | _diverging(result).any(axis=0))


def draw_campbell(axes: Axes, result: Stability) -> None:
    display = Display(result.model)
    size = display.unit("speed").size
    _modes(axes, result, _frequencies(result) / size)
    speed = np.append(0, result.speed) / size
    ratios = _speed_ratios(result)
    for index, (name, ratio) in enumerate(ratios.items()):
        label = f"{name}, {ratio:g}×".replace(", -", ", −") if len(ratios) > 1 else "shaft speed"
        axes.plot(
            speed,
            np.abs(ratio * speed),
            ls=_SPOOL_DASHES[index % len(_SPOOL_DASHES)],
            color=GREY,
            label=label,
        )
    top = _campbell_top(result)
    axes.set(ylim=(0, top / size))
    notes = []
    if (above := result.frequency[_growing(result) & (_frequencies(result) > top)]).size:
        notes.append(f"↑ a mode near {display.text(float(np.median(above)), 'speed')} grows")
    if _diverging(result).any():
        notes.append("a divergence grows; it has no frequency to draw")
    if notes:
        axes.text(0.03, 0.97, "\n".join(notes), transform=axes.transAxes, va="top", color=RED, bbox=_ON_WHITE)
    axes.set_ylabel(display.axis("damped frequency", "speed"))
    if criticals := result.summary()["critical_speeds"]:
        critical = np.array([entry["speed"] for entry in criticals]) / size
        frequency = np.abs(critical * [ratios[entry.get("spool", MAIN.name)] for entry in criticals])
        axes.plot(critical, frequency, "ko", mfc="none", ms=5, label="critical speed")
    _name_curves(axes, result, _frequencies(result) / size)
    legend_below(axes, 3)


def draw_decrement(axes: Axes, result: Stability) -> None:
    """Of the modes in the Campbell diagram, and of any that grows. A divergence has none."""
    shown = ((result.frequency <= _campbell_top(result)) | _growing(result)).any(axis=0)
    decrement = np.where(
        shown & oscillating(result.growth_rate + 1j * result.frequency), _decrements(result), np.nan
    )
    axes.axhline(0, color="k", lw=0.5)
    _modes(axes, result, decrement)
    limits = np.array([np.nanmin(decrement, initial=0), np.nanmax(decrement, initial=_LEAST_SPAN)])
    axes.set_ylabel("logarithmic decrement")
    if np.abs(limits).max() > _MOST_ON_EVEN_SCALE:
        axes.set_yscale("asinh", linear_width=_EVEN_WITHIN)
        axes.set_yticks([*-_DECREMENT_TICKS[::-1], 0, *_DECREMENT_TICKS])
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}".replace("-", "−")))
        axes.yaxis.set_minor_locator(NullLocator())
        axes.set_ylabel("logarithmic decrement (scale stretched near 0)")
    scale = axes.yaxis.get_transform()
    low, high = scale.transform(limits)
    axes.set_ylim(
        *scale.inverted().transform(np.array([low, high]) + 0.06 * (high - low) * np.array([-1, 1]))
    )
    _name_curves(axes, result, decrement)
    legend_below(axes, 3)


def draw_unstable(axes: Axes, result: Stability) -> None:
    """The growing modes that the other panels cannot show, on a scale of their own."""
    display, curves = Display(result.model), unseen(result)
    fastest = np.nanmax(result.growth_rate[:, curves], axis=0)
    curves = curves[np.argsort(-fastest, kind="stable")[:_MOST_UNSEEN]]
    values, growing, label = _decrements(result), _growing(result), "logarithmic decrement"
    if is_rate := np.nanmin(values[:, curves]) < _LOWEST_DECREMENT:
        # A divergence has no decrement.
        values, label = -result.growth_rate, display.axis("decay rate", "growth_rate")
    axes.axhline(0, color="k", lw=0.5)
    names = result.summary().get("curve_names")
    for curve in curves:
        roots = (result.growth_rate + 1j * result.frequency)[growing[:, curve], curve]
        name = (
            f"{names[curve] if names else 'mode'} near {display.text(float(np.median(roots.imag)), 'speed')}"
        )
        if diverging(roots).any():
            name = f"divergence, at up to {display.text(float(roots.real.max()), 'per_time')}"
        axes.plot(
            result.speed / display.unit("speed").size,
            values[:, curve],
            color=_MODE_COLOURS[curve % len(_MODE_COLOURS)],
            label=name,
        )
    low, summary = np.nanmin(values[:, curves]), result.summary()
    at_own_speed = [mode for mode in summary.get("unstable_modes", ()) if mode["where"] == "speed"]
    if is_rate and at_own_speed and is_divergence(at_own_speed[0]) and len(result.node):
        # The curves are those of the reduced shaft, which may underestimate a fast root.
        rate = at_own_speed[0]["growth_rate"]
        name = f"whole shaft, {display.text(rate, 'per_time')}"
        axes.plot(summary["speed"] / display.unit("speed").size, -rate, "ko", clip_on=False, label=name)
        low = min(low, -rate)
    axes.set(ylim=(1.15 * low, -0.6 * low), ylabel=label, title="unstable, on its own scale")
    axes.set_xlabel(display.axis("shaft speed", "speed"))
    axes.locator_params("x", nbins=5)
    legend_below(axes, 1)
