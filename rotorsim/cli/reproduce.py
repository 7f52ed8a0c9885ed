"""The `reproduce` command."""

import itertools
import json
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option, echo

from rotorsim.cli.options import Json, NoPlot


def reproduce(
    name: Annotated[
        str | None, Argument(metavar="[NAME]", help="A case, or the start of several names.")
    ] = None,
    output: Annotated[Path, Option("-o", "--output", metavar="FOLDER", help="For the figures.")] = Path(
        "reproduced"
    ),
    list_cases: Annotated[bool, Option("--list", help="Only list the cases.")] = False,
    no_plot: NoPlot = False,
    as_json: Json = False,
) -> None:
    """Published figures and tables, beside our values."""
    from rotorsim.reproduce import cases

    if list_cases:
        echo("\n".join(cases.case_files()))
        return
    entries = cases.reproduce(name, None if no_plot else output)
    echo(json.dumps({"cases": entries}, indent=2) if as_json else "\n".join(_report(entries)))


def _report(entries: list[dict[str, Any]]) -> Iterator[str]:
    for case, grouped in itertools.groupby(entries, lambda entry: entry["case"]):
        group, notes = list(grouped), dict[str, int]()
        yield f"\n{case}\n{textwrap.fill(group[0]['source'], 110)}"
        for assumption in group[0]["assumptions"]:
            yield textwrap.fill(
                f"Assumed: {assumption}", 110, initial_indent="  ", subsequent_indent="      "
            )
        yield f"  {'published':>10} {'computed':>10} {'difference':>10}"
        for entry in group:
            verdict = {True: "agrees", False: "DIFFERS", None: "figure"}[entry["agrees"]]
            mark = f" [{notes.setdefault(entry['note'], len(notes) + 1)}]" if entry["note"] else ""
            values = " ".join(f"{_cell(entry[key]):>10}" for key in ("published", "computed", "difference"))
            drawn = f": {entry['figure']}" if entry.get("figure") else ""
            yield f"  {values}  {verdict:<8}{entry['name'].removeprefix(case + ': ')}{drawn}{mark}"
        for note, number in notes.items():
            yield textwrap.fill(f"[{number}] {note}", 110, initial_indent="  ", subsequent_indent="      ")
        yield f"  {_tally(group)}"
    if len({entry["case"] for entry in entries}) > 1:
        yield f"\nIn all\n  {_tally(entries)}"


def _tally(entries: list[dict[str, Any]]) -> str:
    """Statements are counted apart, since one may stand for a whole range of values."""
    values = [entry["agrees"] for entry in entries if entry["published"] is not True]
    statements = [entry["agrees"] for entry in entries if entry["published"] is True]
    tally = f"Values: {values.count(True)} agree, {values.count(False)} differ."
    if statements:
        tally += f" Statements: {statements.count(True)} hold, {statements.count(False)} fail."
    return tally


def _cell(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return {None: "", True: "holds", False: "fails"}[value]
    return value.split("_")[0] if isinstance(value, str) else f"{value:.5g}"
