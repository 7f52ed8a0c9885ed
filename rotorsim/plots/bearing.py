"""A bearing at static equilibrium: the figures of its film there."""

from collections.abc import Callable

from matplotlib.figure import Figure

from rotorsim.analysis.film_state import FilmState, film_at_rest
from rotorsim.analysis.performance import BearingPerformance
from rotorsim.plots import film

Drawing = Callable[[Figure, BearingPerformance, int], None]


def _at_rest(draw: Callable[[Figure, FilmState, int], None]) -> Drawing:
    return lambda figure, result, bearing: draw(figure, film_at_rest(result.model, bearing), bearing)


FIGURES = {name: _at_rest(draw) for name, draw in film.FIGURES.items()}
