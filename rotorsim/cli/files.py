"""Commands that read a saved result or a bundled example."""

import json
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

import rotorsim
from rotorsim.cli.options import Bearing, FilmBearing, Force, Json, ModelName, Plugins, ResultFile, Settings
from rotorsim.support import bundled
from rotorsim.support.errors import InputError, suggestion, warn_promptly


def show(
    file: ResultFile,
    model: Annotated[bool, Option("--model", help="Print the model that made it instead.")] = False,
    as_json: Json = False,
) -> None:
    """Print a saved result's summary."""
    from rotorsim.cli.job import print_result
    from rotorsim.storage.hdf5 import saved_version

    result = rotorsim.read(file)
    if model:
        echo(result.model.to_toml().encode(), nl=False)
    else:
        print_result(result, as_json)
        version = saved_version(file)
        if version.split(".")[:2] != rotorsim.__version__.split(".")[:2]:
            echo(
                f"Note: rotorsim {version} computed this. The changelog lists corrections by version.",
                err=True,
            )


def plot(
    file: ResultFile,
    figure: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Draw only this figure; 'animation' is a GIF. Repeatable."),
    ] = None,
    file_format: Annotated[str, Option("--format", metavar="png|svg|pdf|gif")] = "png",
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="PATH", help="A folder, or one figure's file.")
    ] = None,
    bearing: FilmBearing = None,
    probe: Annotated[
        int | None, Option(help="A probe or disk in place of a bearing, counted from 0.")
    ] = None,
    coordinate: Annotated[
        str | None, Option(metavar="x|y", help="The direction of bifurcation diagrams, sections and spectra.")
    ] = None,
    plugins: Plugins = None,
    force: Force = False,
) -> None:
    """Draw a saved result's figures."""
    from rotorsim.plots.catalogue import FORMATS, figures_of_bearing
    from rotorsim.plots.place import Place
    from rotorsim.support.files import check_writable
    from rotorsim.support.progress import progress

    result = rotorsim.read(file)
    one_file = output if output and output.suffix and not output.is_dir() else None
    ending = (one_file.suffix[1:] if one_file else file_format).lower()
    if ending not in (*FORMATS, "gif"):
        raise InputError(f"Unknown picture format '{ending}'. {suggestion(ending, (*FORMATS, 'gif'))}")
    names = figure or (
        ["animation"]
        if ending == "gif"
        else ["overview"]
        if one_file
        else figures_of_bearing(result, Place(probe, coordinate), bearing)
    )
    if one_file:
        if len(names) > 1:
            raise InputError(
                f"-o {one_file} is one file, but {len(names)} figures were asked for. Give a folder."
            )
        check_writable(one_file, force)
    stem = f"{file.stem}_bearing{bearing}" if bearing else file.stem
    stem += ("" if probe is None else f"_probe{probe}") + (f"_{coordinate}" if coordinate else "")
    paths = [
        one_file or (output or file.parent) / f"{stem}_{name}.{'gif' if name == 'animation' else ending}"
        for name in names
    ]
    drawings = list(zip(names, paths, strict=True))
    if len(drawings) == 1:  # an animation then shows its own progress
        result.plot(*drawings[0], bearing=bearing, probe=probe, coordinate=coordinate)
    else:
        with progress("Drawing", len(drawings)) as reached:
            for done, drawing in enumerate(drawings, start=1):
                result.plot(*drawing, bearing=bearing, probe=probe, coordinate=coordinate)
                reached(done)
    echo("\n".join(map(str, paths)))


def export(
    file: ResultFile,
    table: Annotated[str | None, Option(metavar="NAME", help="Another table than the main one.")] = None,
    output: Annotated[Path | None, Option("-o", "--output", metavar="FILE.csv")] = None,
    bearing: Bearing = 0,
    force: Force = False,
) -> None:
    """Write a saved result as CSV, or with --table ross a bearing for ROSS."""
    from rotorsim.ross.export import SPEED_AXES, export_bearing

    result = rotorsim.read(file)
    path = output or file.with_name(f"{file.stem}_{table}.csv" if table else f"{file.stem}.csv")
    if table in SPEED_AXES and not output:
        path = path.with_suffix(".toml")
    if path.exists() and path.samefile(file):
        raise InputError(f"-o {path} is the result itself.")
    if table in SPEED_AXES:
        export_bearing(result, table, bearing, path, force)
    else:
        if bearing:
            warn_promptly("--bearing is only for --table ross. A CSV table has every bearing.")
        result.export(path, table, force=force)
    echo(path)


def convert(
    file: Annotated[
        Path,
        Argument(
            metavar="ROSS_FILE", help="A rotor saved by ROSS, or its spreadsheet of a shaft or bearing."
        ),
    ],
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="MODEL.toml", help="By default it is printed.")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Import a ROSS rotor or spreadsheet as a model."""
    from rotorsim.ross.convert import convert as converted
    from rotorsim.support.files import atomic_write

    text, notes = converted(file)
    if output:
        with atomic_write(output, force) as scratch:
            scratch.write_text(text, encoding="utf-8")
    echo(json.dumps({"model": text, "warnings": notes}, indent=2) if as_json else output or text.encode())
    for note in notes:
        echo(f"Warning: {note}", err=True)


def draw(
    model: ModelName,
    settings: Settings = None,
    plugins: Plugins = None,
    output: Annotated[Path | None, Option("-o", "--output", metavar="FILE.png|svg|pdf")] = None,
    force: Force = False,
) -> None:
    """Draw a shaft with its disks and bearings, to check the model."""
    from rotorsim.cli.job import Job
    from rotorsim.plots.catalogue import draw_model
    from rotorsim.support.files import check_writable

    path = output or Path(f"{Path(model).stem}_rotor.png")
    check_writable(path, force or output is None)
    draw_model(Job(model, settings, None, False, force, False).model(), path)
    echo(path)


def examples(
    name: Annotated[str | None, Argument(metavar="[NAME]")] = None,
    studies: Annotated[bool, Option("--studies", help="List the studies, for `sweep`, instead.")] = False,
    as_json: Json = False,
) -> None:
    """List the bundled models, or print one."""
    files = (
        bundled.examples() | bundled.studies()
        if name
        else bundled.studies()
        if studies
        else bundled.examples()
    )
    if name is None:
        titles = {stem: tomllib.loads(path.read_text("utf-8"))["title"] for stem, path in files.items()}
        listing = "\n".join(f"{stem:<24}{title}" for stem, title in titles.items())
        echo(json.dumps(titles, indent=2) if as_json else listing)
    elif name in files:
        echo(files[name].read_bytes(), nl=False)
    else:
        raise InputError(f"There is no example '{name}'. {suggestion(name, files)}")


COMMANDS: dict[str, Callable[..., None]] = {
    "show": show,
    "plot": plot,
    "export": export,
    "examples": examples,
    "draw": draw,
    "convert": convert,
}
