"""A drawing of the rotor with its disks, bearings, loads and probes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from rotorsim.model.display import Display
from rotorsim.model.model import Model, spec_of
from rotorsim.plots.style import BLUE, GREEN, METAL, ORANGE, RED, SKY, add_title
from rotorsim.rotors.shaft import ShaftRotor


def draw_rotor(axes: Axes, model: Model, shaft: ShaftRotor) -> None:
    spec, display = spec_of(model), Display(model)
    size, length = display.unit("distance").size, shaft.ends[-1]
    widest = max(shaft.diameter_at(at) for at in np.linspace(0, length, 200))
    for section, start in zip(shaft.section, shaft.ends, strict=False):
        along = np.array([start, start + section.length, start + section.length, start])
        for index, layer in enumerate((section, *section.layers)):
            (outer, inner), (end_outer, end_inner) = layer.sizes(0), layer.sizes(1)
            for side in (0.5, -0.5):
                outline = side * np.array([outer, end_outer, end_inner, inner])
                axes.fill(along / size, outline / size, fc=SKY if index else METAL, ec="0.25", lw=0.4)
    heaviest = max((disk.mass or 0 for disk in shaft.disk), default=0)
    for index, disk in enumerate(shaft.disk):
        # A disk given by its mass has no sizes, so it is drawn hollow and not to scale.
        height = disk.diameter or widest * (1.4 + 1.6 * np.sqrt((disk.mass or 0) / heaviest))
        width = disk.width or 0.012 * length
        corner = ((disk.at - width / 2) / size, -height / 2 / size)
        look = {
            "fc": BLUE if disk.diameter else "none",
            "ec": BLUE,
            "alpha": 0.7,
            "label": "disk" if disk.diameter else "disk, by mass",
        }
        axes.add_patch(Rectangle(corner, width / size, height / size, **look))  # type: ignore[arg-type]
        axes.annotate(
            str(index),
            (disk.at / size, height / 2 / size),
            (0, 2),
            textcoords="offset points",
            ha="center",
            color=BLUE,
        )
    colours: dict[str, str] = {}
    for index, bearing in enumerate(spec.bearing):
        at = bearing.at or 0.0
        foot = (at / size, -shaft.diameter_at(at) / 2 / size)
        colour = colours.setdefault(bearing.type, (RED, ORANGE, "purple", "k", "teal")[len(colours) % 5])
        moved = ""
        if any(bearing.misalignment):
            moved = f"\nmoved {display.text(list(bearing.misalignment), 'length')}"
        axes.plot(
            *foot, marker=6, ms=11, ls="", color=colour, label=bearing.type.replace("_", " ") + " bearing"
        )
        axes.annotate(
            f"{index}{moved}", foot, (0, -12), textcoords="offset points", ha="center", va="top", color=colour
        )
    for places, marker, colour, label in (
        (spec.load, 7, GREEN, "load"),
        (spec.element, "D", RED, "element"),
        (spec.probe, "o", "k", "probe"),
    ):
        for place in places:
            at = place.at or 0.0
            axes.plot(
                at / size,
                shaft.diameter_at(at) / 2 / size * (label == "load"),
                marker=marker,
                ms=7 if label == "load" else 4,
                ls="",
                color=colour,
                label=label,
            )
    axes.axhline(0, color="k", lw=0.4, ls="-.")
    axes.margins(0.03, 0.25)
    axes.set(xlabel=display.axis("along the shaft", "distance"), ylabel=display.axis("radius", "distance"))
    handles = dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))
    axes.figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=6)


def rotor_figure(figure: Figure, model: Model, shaft: ShaftRotor) -> None:
    figure.set_size_inches(9, 3.8)
    draw_rotor(figure.add_subplot(), model, shaft)
    add_title(figure, spec_of(model).title)
