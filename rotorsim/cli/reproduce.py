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
        yield f"  {'published':>10} {'computed':>10} {'difference':>10}"
        for entry in group:
            verdict = {True: "agrees", False: "DIFFERS", None: "figure"}[entry["agrees"]]
            mark = f" [{notes.setdefault(entry['note'], len(notes) + 1)}]" if entry["note"] else ""
            values = " ".join(f"{_cell(entry[key]):>10}" for key in ("published", "computed", "difference"))
            drawn = f": {entry['figure']}" if entry.get("figure") else ""
            yield f"  {values}  {verdict:<8}{entry['name'].removeprefix(case + ': ')}{drawn}{mark}"
        for note, number in notes.items():
            yield textwrap.fill(f"[{number}] {note}", 110, initial_indent="  ", subsequent_indent="      ")
    verdicts = [entry["agrees"] for entry in entries]
    yield f"\n{verdicts.count(True)} values agree and {verdicts.count(False)} differ."


def _cell(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return {None: "", True: "holds", False: "fails"}[value]
    return value.split("_")[0] if isinstance(value, str) else f"{value:.5g}"
