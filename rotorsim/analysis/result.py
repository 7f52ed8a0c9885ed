"""What all results share: a summary, a file and figures."""

import copy
import json
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from rotorsim.analysis.labels import labelled
from rotorsim.model.display import stored_unit
from rotorsim.model.model import Model, element_descriptions, reading_notes, saved_model, spec_of
from rotorsim.storage.csv_tables import Table, summary_table, table_along, write_csv
from rotorsim.storage.hdf5 import write_record
from rotorsim.storage.record import Record, Variable
from rotorsim.support.errors import InputError, suggestion, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from xarray import Dataset


def stored(quantity: str, *dimensions: str, optional: bool = False) -> Any:
    """A field that is saved as a dataset. An `optional` one, which older files lack, is None without it."""
    metadata = {"quantity": quantity, "dimensions": dimensions, "optional": optional}
    return field(default=None, metadata=metadata) if optional else field(metadata=metadata)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """The outcome of an analysis. Arrays are in SI, or in clearances, weights and radians."""

    kind: ClassVar[str]
    # The tables that can be exported, each by the dimensions that its rows run along; the main one first.
    _tables: ClassVar[dict[str, tuple[str, ...]]] = {}
    _not_exported: ClassVar[tuple[str, ...]] = ()

    model: Model
    _summary: dict[str, Any]

    @property
    def status(self) -> str:
        return self._summary["status"]

    @property
    def warnings(self) -> list[str]:
        return list(self._summary["warnings"])

    def summary(self) -> dict[str, Any]:
        """What the command prints with --json."""
        return copy.deepcopy(self._summary)

    def save(self, path: str | Path, *, force: bool = False) -> None:
        """Write an HDF5 file. An existing file is replaced only with `force`."""
        write_record(self._record(), Path(path), force)

    def plot(
        self,
        figure: str = "overview",
        path: str | Path | None = None,
        *,
        bearing: int | None = None,
        probe: int | None = None,
        coordinate: str | None = None,
    ) -> "Figure":
        """Draw one figure and, given a path, save it as PNG, SVG or PDF (or GIF, for an animation).

        By default a figure shows bearing 0 or, if the figure needs a film, the first bearing that has one.
        Orbits, sweeps and cycles can be seen at a `probe` in place of a bearing, and along the `coordinate` x or y.
        """
        from rotorsim.plots.catalogue import draw

        return draw(self, figure, None if path is None else Path(path), bearing, probe, coordinate)

    def export(self, path: str | Path, table: str | None = None, *, force: bool = False) -> None:
        """Write the main table, or the one named, as CSV."""
        names = [*self._table_names(), "summary"]
        table = table or names[0]
        if table not in names:
            raise InputError(
                f"A result of kind '{self.kind}' has no table '{table}'. {suggestion(table, names)}"
            )
        write_csv(
            summary_table(self._summary) if table == "summary" else self._table(table), Path(path), force
        )

    def to_xarray(self) -> "Dataset":
        """Every array with its dimensions, coordinates and `units`, and with enums as words. It needs xarray.

        The attributes are `kind`, `status`, `model` as TOML and `summary` as JSON.

        Example:
            >>> data = rotorsim.bearing_performance(rotorsim.load("oil_whirl")).to_xarray()
            >>> data.stiffness.sel(bearing=0, row="x", column="y").units
            'N/m'
        """
        from rotorsim.storage.xarray_dataset import dataset_of

        return dataset_of(*labelled(self._record(), self.model, self._summary))

    def _table_names(self) -> list[str]:
        return list(self._tables)

    def _table(self, name: str) -> Table:
        return table_along(self._record(), self._tables[name], self._not_exported)

    def __repr__(self) -> str:
        return f"<rotorsim.{type(self).__name__} of {self.model!r}, status {self.status!r}>"

    def _repr_html_(self) -> str:
        from rotorsim.reports.html import result_html

        return result_html(self)

    def _record(self) -> Record:
        dimensionless = spec_of(self.model).dimensionless is not None
        variables = {
            entry.name: Variable(
                np.asarray(getattr(self, entry.name)),
                entry.metadata["dimensions"],
                stored_unit(entry.metadata["quantity"], dimensionless),
            )
            for entry in fields(self)
            if entry.metadata and getattr(self, entry.name) is not None
        }
        attributes = {
            "kind": self.kind,
            "status": self.status,
            "model": self.model.to_toml(),
            "summary": json.dumps(self._summary, allow_nan=False),
        }
        return Record(attributes, variables)

    @classmethod
    def _from_record(cls, record: Record, source: str, **others: Any) -> Self:
        arrays = {
            entry.name: record.variables[entry.name].data
            for entry in fields(cls)
            if entry.metadata and (entry.name in record.variables or not entry.metadata["optional"])
        }
        model = saved_model(record.attributes, source)
        return cls(model=model, _summary=json.loads(record.attributes["summary"]), **arrays, **others)


def summary_of(model: Model, notes: Iterable[str], status: str = "ok", **values: Any) -> dict[str, Any]:
    """A summary in plain Python types. Its notes are also issued as warnings."""
    unique = list(dict.fromkeys(notes))
    for note in unique:
        warn(note)
    # These were issued when the model was read.
    unique = list(dict.fromkeys([*reading_notes(model), *unique]))
    summary = {"title": spec_of(model).title, "status": status, **values, "warnings": unique}
    if described := element_descriptions(model):
        summary["element_types"] = described
    return json.loads(json.dumps(summary, default=lambda value: value.tolist(), allow_nan=False))
