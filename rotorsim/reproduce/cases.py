"""Running the case files. docs/architecture.md gives their format."""

import tomllib
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import rotorsim
from rotorsim.model.model import Model, spec_of
from rotorsim.reproduce.comparisons import Table, claim_entry, entry, table_entries
from rotorsim.support.bundled import bundled_folder
from rotorsim.support.errors import InputError, RotorsimWarning, suggestion
from rotorsim.support.progress import progress


def case_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(bundled_folder("runs/published").glob("*.toml"))}


def reproduce(name: str | None, folder: Path | None) -> list[Table]:
    """The cases whose names start with `name`. Figures are drawn only if there is a folder for them."""
    files = {stem: path for stem, path in case_files().items() if stem.startswith(name or "")}
    if not files:
        raise InputError(f"There is no published case '{name}'. {suggestion(name or '', case_files())}")
    cases = [{"name": stem, **tomllib.loads(path.read_text("utf-8"))} for stem, path in files.items()]
    steps = [step for case in cases for step in _steps(case, folder)]
    entries = []
    with progress("Reproducing", len(steps)) as reached, warnings.catch_warnings():
        # The sources go outside a model's range on purpose.
        warnings.simplefilter("ignore", RotorsimWarning)
        for done, step in enumerate(steps, start=1):
            entries += step()
            reached(done)
    return entries


def _steps(case: Table, folder: Path | None) -> Iterator[Callable[[], list[Table]]]:
    model = Model(case["model"])
    for table in case.get("table", []):
        yield partial(list, table_entries(case, table, model))
    for claim in case.get("claim", []):
        yield partial(lambda claim: [claim_entry(case, claim, model)], claim)
    for chart in case.get("chart", []):
        yield partial(_figure, case, chart, model, folder)


def _figure(case: Table, chart: Table, model: Model, folder: Path | None) -> list[Table]:
    path = folder and folder / f"{case['name']}_{chart['name']}.png"
    if path:
        from rotorsim.plots.catalogue import save, sheet
        from rotorsim.reproduce.charts import draw_chart

        if "analysis" in chart:
            _analysis(chart, model.replace({"title": chart["title"], **chart.get("set", {})})).plot(
                chart.get("figure", "overview"), path
            )
        else:
            with sheet() as figure:
                draw_chart(figure, case, chart, model)
                save(figure, path)
    compared = any(table.get("chart") == chart["name"] for table in case.get("table", []))
    note = None if compared else "The text gives no numbers for this figure, so no agreement is claimed."
    return [entry(case, chart["title"], note=note, figure=path and str(path))]


def _analysis(chart: Table, model: Model) -> "rotorsim.Result":
    if chart["analysis"] == "film":
        start = spec_of(model).start
        assert not isinstance(start.position, str)
        return rotorsim.film_state(model, start.position, start.velocity)
    return getattr(rotorsim, chart["analysis"])(model)
