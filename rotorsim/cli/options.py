"""The options that commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

ModelName = Annotated[str, Argument(metavar="MODEL", help="A model file, or the name of a bundled example.")]
ResultFile = Annotated[Path, Argument(metavar="FILE.h5", help="A saved result.")]
Settings = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a key of the model. Repeatable.")
]
Output = Annotated[Path | None, Option("-o", "--output", metavar="FILE.h5", help="Where to save the result.")]
NoPlot = Annotated[bool, Option("--no-plot", help="Draw no overview picture.")]
Force = Annotated[bool, Option("--force", help="Replace an existing file.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object in place of text.")]
Bearing = Annotated[int, Option(help="Which bearing, counted from 0.")]
FilmBearing = Annotated[
    int | None,
    Option(
        help="Which bearing, counted from 0. By default the first, or the first with a film if one is needed."
    ),
]


def _load_plugins(paths: list[Path] | None) -> list[Path] | None:
    for path in dict.fromkeys(paths or ()):
        from rotorsim.plugins.registry import load_plugin

        load_plugin(path)
    return paths


Plugins = Annotated[
    list[Path] | None,
    Option(
        "--plugin",
        metavar="FILE.py",
        callback=_load_plugins,
        help="Run a file of your own elements. Repeatable.",
    ),
]
