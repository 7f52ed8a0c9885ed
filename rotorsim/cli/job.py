"""The steps that every analysis command takes: load, compute, save, draw, print."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, cast

import typer

import rotorsim
from rotorsim.analysis.result import Result
from rotorsim.cli.warning_lines import print_warning
from rotorsim.model.keys import parse_setting
from rotorsim.model.model import Model, load, spec_of
from rotorsim.reports.text import report
from rotorsim.support.errors import InputError, Interrupted, NameTaken, SolverError
from rotorsim.support.files import check_writable, free_name
from rotorsim.support.interrupt import INTERRUPTED, shielded

_RESULT_SUFFIXES = (".h5", ".hdf5")


def print_result(result: Result, as_json: bool) -> None:
    typer.echo(json.dumps(result.summary(), indent=2) if as_json else report(result))
    for warning in result.warnings:
        print_warning(warning)


def _with_tables_told(model: Model) -> Model:
    for reading in model.tables:
        typer.echo(f"Read {reading}", err=True)
    return model


def _failure_of_sweep(result: Result) -> Exception:
    """Return the error for a sweep in which every point failed. Its type sets the exit status."""
    from rotorsim.sweeps.chunk import first_point_is_refused

    error = InputError if first_point_is_refused(result.model) else SolverError
    reason = cast("rotorsim.Sweep", result)["reason"].flat[0]
    return error(f"Every point of the sweep failed. The first: {reason}")


@dataclass
class Job:
    name: str
    settings: list[str] | None
    output: Path | None
    no_plot: bool
    force: bool
    as_json: bool

    @property
    def changes(self) -> dict[str, Any]:
        return dict(parse_setting(text) for text in self.settings or ())

    @cached_property
    def saved(self) -> Result | None:
        """The result that was named in place of a model, if one was."""
        return rotorsim.read(self.name) if Path(self.name).suffix.lower() in _RESULT_SUFFIXES else None

    def model(self) -> Model:
        model = self.saved.model.replace(self.changes) if self.saved else load(self.name, self.changes)
        return _with_tables_told(model)

    def model_at(self, point: list[int]) -> Model:
        """Of a saved sweep, or of a study that has not been run."""
        from rotorsim.sweeps.rerun import model_at

        self.check_output(may_exist=False)
        study = self.saved.model if self.saved else load(self.name)
        return _with_tables_told(model_at(study, point).replace(self.changes))

    def refuse_changes_to_axes(self, model: Model) -> None:
        for axis in spec_of(model).sweep:
            if axis.key in map(str.lower, self.changes):
                raise InputError(
                    f"--set {axis.key}: the study sweeps this key. Change its axis: --set 'sweep.{axis.key}=[...]'."
                )

    def save_by_default(self, suffix: str = "") -> Path:
        self.output = self.output or Path(f"{Path(self.name).stem}{suffix}.h5")
        return self.output

    def check_output(self, may_exist: bool) -> None:
        if self.output:
            if self.output.suffix.lower() not in _RESULT_SUFFIXES:
                raise InputError(f"-o {self.output}: a result's name must end in .h5.")
            check_writable(self.output, self.force or may_exist)

    def carry_out(self, analysis: Callable[[], Result], saves_itself: bool = False) -> None:
        self.check_output(saves_itself)
        unsaved, stopped = self.output is not None, False
        try:
            try:
                result = analysis()
            except Interrupted as interrupted:
                result, stopped = interrupted.result, True
            with shielded() as was_pressed:
                try:
                    if self.output and not saves_itself:
                        self._save(result, self.output)
                    unsaved = False
                except InputError:
                    print_result(result, self.as_json)
                    raise
                print_result(result, self.as_json)
                self._say_where(result)
                stopped |= was_pressed()
        except KeyboardInterrupt:
            if unsaved:
                fate = "The same command resumes." if saves_itself else "Nothing was saved."
                typer.echo(f"Interrupted. {fate}", err=True)
            raise
        if stopped:
            raise typer.Exit(INTERRUPTED)
        if (result.kind, result.status) == ("sweep", "failed"):
            raise _failure_of_sweep(result)
        self._draw(result)
        raise typer.Exit(1 if result.status == "failed" else 0)

    def _save(self, result: Result, path: Path) -> None:
        """If its name was taken while it was computed, it is kept under another."""
        try:
            result.save(path, force=self.force)
        except NameTaken as error:
            other = free_name(path)
            result.save(other)
            raise InputError(f"{error.fact} The result is saved as {other} instead.") from None
        except InputError as error:
            raise InputError(f"{error} Nothing was saved.") from None

    def _say_where(self, result: Result) -> None:
        if self.output:
            typer.echo(f"Result   {self.output}", err=self.as_json)
            if (result.kind, result.status) == ("orbit", "interrupted"):
                typer.echo("Running the saved result continues it.", err=True)
        elif not self.as_json:
            typer.echo("Add -o FILE.h5 to save this and draw it.")

    def _draw(self, result: Result) -> None:
        if self.output and not self.no_plot:
            picture = self.output.with_name(f"{self.output.stem}_overview.png")
            result.plot(path=picture)
            typer.echo(f"Picture  {picture}", err=self.as_json)
