"""Commands that compute a result from a model. Each imports its numerics only when it is called."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import rotorsim
from rotorsim.cli.options import FilmBearing, Force, Json, ModelName, NoPlot, Output, Plugins, Settings

Workers = Annotated[int | None, Option(metavar="N", help="Processes to use; by default one for each core.")]


def run(
    model: ModelName,
    indices: Annotated[list[int] | None, Argument(metavar="", hidden=True)] = None,
    point: Annotated[
        int | None, Option(metavar="I [J ...]", help="A sweep's point, by its index along each axis, from 0.")
    ] = None,
    settings: Settings = None,
    plugins: Plugins = None,
    output: Output = None,
    no_plot: NoPlot = False,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Simulate an orbit, continue a saved one, or run one point of a sweep.

    Given an orbit's .h5 file, it runs run.revolutions further from its end.
    """
    from rotorsim.cli.job import Job

    job = Job(model, settings, output, no_plot, force, as_json)
    after = job.saved if isinstance(job.saved, rotorsim.Orbit) else None
    if point is None and indices:
        raise rotorsim.InputError(f"Found {indices[0]} after the model. A sweep's point goes after --point.")
    if point is None:
        loaded = job.model()
        job.save_by_default("" if job.saved is None else "_continued")
    else:
        place = [point, *(indices or ())]
        job.save_by_default(f"_point_{'_'.join(map(str, place))}")
        loaded = job.model_at(place)
    job.carry_out(lambda: rotorsim.simulate(loaded, after=after))


def film(
    model: ModelName,
    position: Annotated[
        tuple[float, float] | None, Option(metavar="X Y", help="In clearances; by default the equilibrium.")
    ] = None,
    velocity: Annotated[
        tuple[str, str], Option(metavar="VX VY", help="In clearances per radian, or with a unit.")
    ] = ("0", "0"),
    thickness: Annotated[str | None, Option(metavar="LENGTH", help="An axial bearing's least film.")] = None,
    bearing: FilmBearing = None,
    settings: Settings = None,
    plugins: Plugins = None,
    output: Output = None,
    no_plot: NoPlot = False,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """The film's force and pressure at one state."""
    from rotorsim.cli.job import Job

    job = Job(model, settings, output, no_plot, force, as_json)
    loaded = job.model()
    job.carry_out(
        lambda: rotorsim.film_state(loaded, position, velocity, bearing=bearing, thickness=thickness)
    )


def sweep(
    model: ModelName,
    workers: Workers = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on a Dask cluster.")] = None,
    settings: Settings = None,
    plugins: Plugins = None,
    output: Output = None,
    no_plot: NoPlot = False,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """A grid of analyses. Run again, it resumes; --force starts it afresh."""
    from rotorsim.cli.job import Job

    job = Job(model, settings, output, no_plot, force, as_json)
    loaded = job.model()
    job.refuse_changes_to_axes(loaded)
    path = job.save_by_default() if job.saved is None or output else Path(model)
    job.output = path
    job.carry_out(
        lambda: rotorsim.sweep(loaded, path, workers=workers, scheduler=scheduler, force=force),
        saves_itself=True,
    )


def verify(
    model: ModelName,
    analysis: Annotated[
        str, Option(metavar="run|bearing|stability|response", help="The analysis to check.")
    ] = "run",
    workers: Workers = None,
    settings: Settings = None,
    plugins: Plugins = None,
    output: Output = None,
    no_plot: NoPlot = False,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """A convergence study: repeat an analysis with each approximation tightened."""
    from rotorsim.cli.job import Job

    job = Job(model, settings, output, no_plot, force, as_json)
    loaded = job.model()
    job.carry_out(lambda: rotorsim.verify(loaded, analysis, workers=workers))


def _model_command(function: str, description: str) -> Callable[..., None]:
    """A command that needs nothing but a model."""

    def command(
        model: ModelName,
        settings: Settings = None,
        plugins: Plugins = None,
        output: Output = None,
        no_plot: NoPlot = False,
        force: Force = False,
        as_json: Json = False,
    ) -> None:
        from rotorsim.cli.job import Job

        job = Job(model, settings, output, no_plot, force, as_json)
        loaded = job.model()
        job.carry_out(lambda: getattr(rotorsim, function)(loaded))

    command.__doc__ = description
    return command


COMMANDS: dict[str, Callable[..., None]] = {
    "run": run,
    "film": film,
    "sweep": sweep,
    "bearing": _model_command("bearing_performance", "Steady performance and design checks."),
    "stability": _model_command("stability", "Modes, and the speed at which whirl sets in."),
    "cycles": _model_command("cycles", "Follow periodic orbits against speed, or any other key."),
    "response": _model_command("response", "The linear response to unbalance, against speed."),
    "verify": verify,
}
