"""Which figures each kind of result has, and saving them."""

import importlib
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from rotorsim.analysis.orbit import Orbit
from rotorsim.analysis.result import Result
from rotorsim.model.model import spec_of
from rotorsim.plots.style import STYLE, Sheet
from rotorsim.support.errors import InputError, suggestion
from rotorsim.support.files import atomic_write

FORMATS = ("png", "svg", "pdf")


def figures_of(result: Result) -> dict[str, Callable[[Figure, Any, int], None]]:
    """The module named after a result's kind lists its figures."""
    module = importlib.import_module(f"rotorsim.plots.{result.kind}")
    return module.FIGURES if hasattr(module, "FIGURES") else module.figures(result)


@contextmanager
def sheet() -> Iterator[Figure]:
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield Sheet(layout="constrained")


def save(figure: Figure, path: Path) -> None:
    with atomic_write(path, force=True) as scratch:
        figure.savefig(scratch, format=path.suffix[1:].lower(), dpi=min(300, 1600 / figure.get_figwidth()))


def draw(result: Result, name: str, path: Path | None, bearing: int = 0) -> Figure:
    names = [*figures_of(result), *(["animation"] if isinstance(result, Orbit) else [])]
    if name not in names:
        raise InputError(
            f"A result of kind '{result.kind}' has no figure '{name}'. {suggestion(name, names)}"
        )
    count = len(spec_of(result.model).bearing)
    if not 0 <= bearing < count:
        raise InputError(f"There is no bearing {bearing}: the model has {count}, counted from 0.")
    formats = ("gif",) if name == "animation" else FORMATS
    if (path is None and name == "animation") or (path and path.suffix[1:].lower() not in formats):
        raise InputError(f"The figure '{name}' needs a file name that ends in .{', .'.join(formats)}.")
    with sheet() as figure:
        if isinstance(result, Orbit) and name == "animation" and path:
            from rotorsim.plots.animation import animate

            with atomic_write(path, force=True) as scratch:
                animate(figure, result, bearing, scratch)
        else:
            figures_of(result)[name](figure, result, bearing)
            if path:
                save(figure, path)
    return figure
