"""Which figures each kind of result has, and saving them."""

import importlib
import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from rotorsim.analysis.film.choice import check_bearing, film_bearing, film_bearings, no_film_message
from rotorsim.analysis.result import Result
from rotorsim.analysis.run.orbit import Orbit
from rotorsim.model.model import Model, spec_of
from rotorsim.plots.fonts import supply_fonts
from rotorsim.plots.place import AT_BEARING, Place
from rotorsim.plots.rotor import rotor_figure
from rotorsim.plots.style import STYLE, Sheet
from rotorsim.plots.ticks import space_ticks
from rotorsim.rotors.shaft import ShaftRotor
from rotorsim.support.errors import InputError, suggestion, warn_promptly
from rotorsim.support.files import atomic_write
from rotorsim.support.interrupt import safe_interrupt

FORMATS = ("png", "svg", "pdf")


def figures_of(result: Result, place: Place = AT_BEARING) -> dict[str, Callable[[Figure, Any, int], None]]:
    """The module named after a result's kind lists its figures."""
    module = importlib.import_module(f"rotorsim.plots.{result.kind}")
    if place.coordinate not in (None, "x", "y"):
        raise InputError(f"Unknown coordinate '{place.coordinate}': it is x or y.")
    if hasattr(module, "figures_at"):
        figures = module.figures_at(result, place)
    elif place != AT_BEARING:
        raise InputError(f"The figures of a result of kind '{result.kind}' take no probe and no coordinate.")
    else:
        figures = module.FIGURES if hasattr(module, "FIGURES") else module.figures(result)
    if isinstance(shaft := spec_of(result.model).rotor, ShaftRotor):
        return figures | {"rotor": lambda figure, *_: rotor_figure(figure, result.model, shaft)}
    return figures


def figures_of_bearing(result: Result, place: Place, bearing: int | None) -> list[str]:
    """Return the names of the figures that can be drawn for a bearing, and warn of any that it has no film for."""
    spec, names = spec_of(result.model), list(figures_of(result, place))
    if bearing is None or bearing in film_bearings(spec):
        return names
    check_bearing(spec, bearing)
    left_out = [name for name in names if _needs_film(result, name)]
    if left_out == names:
        raise InputError(no_film_message(spec, bearing))
    if left_out:
        warn_promptly(f"{no_film_message(spec, bearing)} These figures are left out: {', '.join(left_out)}.")
    return [name for name in names if name not in left_out]


def _needs_film(result: Result, name: str) -> bool:
    """Return whether a figure has nothing to show of a bearing without a film."""
    module = importlib.import_module(f"rotorsim.plots.{result.kind}")
    return name != "rotor" and hasattr(module, "needs_film") and module.needs_film(result, name)


def _bearing_shown(result: Result, name: str, asked: int | None) -> int:
    """Return the bearing asked for, or else bearing 0, or the first with a film if the figure needs one."""
    spec = spec_of(result.model)
    if _needs_film(result, name):
        return film_bearing(spec, asked)
    if (
        asked is None
        and (result.kind, name) == ("sweep", "overview")
        and spec.analysis in ("orbit", "bearing")
    ):
        # Some of its panels need a film, and the others can show any bearing.
        return next(iter(film_bearings(spec)), 0)
    check_bearing(spec, asked or 0)
    return asked or 0


@contextmanager
def sheet() -> Iterator[Figure]:
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        # `supply_fonts` says it once for them all.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield Sheet(layout="constrained")


def save(figure: Figure, path: Path) -> None:
    supply_fonts(figure)
    # In memory first: on a full disk, matplotlib's PDF writer fails again while it tidies up.
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=min(300, 1600 / figure.get_figwidth()))
    with atomic_write(path, force=True) as scratch:
        scratch.write_bytes(picture.getvalue())


@safe_interrupt()
def draw(
    result: Result,
    name: str,
    path: Path | None,
    bearing: int | None = None,
    probe: int | None = None,
    coordinate: str | None = None,
) -> Figure:
    place = Place(probe, coordinate)
    figures, where = figures_of(result, place), "" if place.probe is None else " at a probe"
    names = [*figures, *(["animation"] if isinstance(result, Orbit) and not where else [])]
    if name not in names:
        raise InputError(
            f"A result of kind '{result.kind}' has no figure '{name}'{where}. {suggestion(name, names)}"
        )
    bearing = _bearing_shown(result, name, bearing)
    formats = ("gif",) if name == "animation" else FORMATS
    if (path is None and name == "animation") or (path and path.suffix[1:].lower() not in formats):
        raise InputError(f"The figure '{name}' needs a file name that ends in .{', .'.join(formats)}.")
    with sheet() as figure:
        if isinstance(result, Orbit) and name == "animation" and path:
            from rotorsim.plots.animation import animate

            with atomic_write(path, force=True) as scratch:
                animate(figure, result, bearing, scratch)
        else:
            figures[name](figure, result, bearing)
            space_ticks(figure)
            if path:
                save(figure, path)
            else:
                supply_fonts(figure)
    return figure


def draw_model(model: Model, path: Path) -> None:
    if not isinstance(shaft := spec_of(model).rotor, ShaftRotor):
        raise InputError('Only a rotor of type "shaft" has a drawing. `rotorsim bearing -o` draws a bearing.')
    if path.suffix[1:].lower() not in FORMATS:
        raise InputError(f"The drawing needs a file name that ends in .{', .'.join(FORMATS)}.")
    with sheet() as figure:
        rotor_figure(figure, model, shaft)
        save(figure, path)
