"""A bearing at static equilibrium: the figures of its film there, and of the shaft that it carries."""

from collections.abc import Callable

from matplotlib.figure import Figure

from rotorsim.analysis.bearing.command import BearingPerformance
from rotorsim.analysis.film.choice import film_bearings
from rotorsim.analysis.film.command import film_at_rest
from rotorsim.analysis.film.result import FilmState
from rotorsim.model.display import Display
from rotorsim.model.model import spec_of
from rotorsim.plots import film
from rotorsim.plots.along_shaft import AlongShaft
from rotorsim.plots.style import add_title, legend_below, say

Drawing = Callable[[Figure, BearingPerformance, int], None]


def _at_rest(draw: Callable[[Figure, FilmState, int], None]) -> Drawing:
    def drawing(figure: Figure, result: BearingPerformance, bearing: int) -> None:
        if not film_bearings(spec_of(result.model)):
            say(figure.add_subplot(xticks=[], yticks=[]), "the model has no film bearing to draw")
        else:
            forces = [entry["force"] for entry in result.summary().get("elements", ())]
            draw(figure, film_at_rest(result.model, bearing, forces), bearing)

    return drawing


def statics(figure: Figure, result: BearingPerformance, bearing: int) -> None:
    assert result.station is not None
    figure.set_size_inches(7, 7.4)
    display, summary = Display(result.model), result.summary()
    along = AlongShaft(
        spec_of(result.model), result.station, result.station_spool, display.unit("distance").size
    )
    panels = {"deflection": "length", "shear_force": "force", "bending_moment": "moment"}
    for axes, (name, quantity) in zip(figure.subplots(3, 1, sharex=True), panels.items(), strict=True):
        along.draw(axes, getattr(result, name) / display.unit(quantity).size)
        axes.set_ylabel(display.axis(name.replace("_", " "), quantity))
    axes.set_xlabel(display.axis("along the shaft", "distance"))
    figure.align_ylabels()
    legend_below(axes, 4)
    add_title(figure, summary["title"], f"static equilibrium at {display.text(summary['speed'], 'speed')}")


def figures(result: BearingPerformance) -> dict[str, Drawing]:
    found = {name: _at_rest(draw) for name, draw in film.figures(result).items()}
    if result.station is None:
        return found
    # Without any film, the shaft is all that there is to show.
    return (
        found | {"statics": statics} | ({} if film_bearings(spec_of(result.model)) else {"overview": statics})
    )


def needs_film(result: BearingPerformance, name: str) -> bool:
    """Return whether a figure needs a film. A model without any film still gets every figure, with a notice."""
    return name != "statics" and bool(film_bearings(spec_of(result.model)))
