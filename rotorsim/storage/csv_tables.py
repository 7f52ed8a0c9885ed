"""Results as CSV."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rotorsim.storage.record import Record
from rotorsim.support.files import atomic_write

Table = tuple[list[str], Iterable[Sequence[Any]]]  # the header, and the rows


def write_csv(table: Table, path: Path, force: bool) -> None:
    header, rows = table
    with atomic_write(path, force) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(map(_as_text, header))
        writer.writerows([_as_text(cell) for cell in row] for row in rows)


def _as_text(cell: Any) -> Any:
    """Spreadsheets run text that starts like a formula, unless an apostrophe leads it."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def table_along(record: Record, along: tuple[str, ...], leave_out: tuple[str, ...] = ()) -> Table:
    """One row for each point of the dimensions `along`; a variable's further dimensions become columns."""
    members = {name: v for name, v in record.variables.items() if v.dimensions[: len(along)] == along}
    shape = next(iter(members.values())).data.shape[: len(along)]
    header, columns = [], []
    for dimension, index in zip(along, np.indices(shape), strict=True):
        scale = record.variables.get(dimension)
        header.append(_heading(dimension, scale.units if scale else "1"))
        columns.append(scale.data[index.ravel()] if scale else index.ravel())
    for name, variable in members.items():
        if name in along + leave_out:
            continue
        data = np.asarray(variable.data)
        further = data.shape[len(along) :]
        for cell in np.ndindex(further):
            suffix = "".join(f"_{i}" for i, size in zip(cell, further, strict=True) if size > 1)
            header.append(_heading(name + suffix, variable.units))
            columns.append(_labelled(data[(..., *cell)].ravel()))
    return header, _rows(columns)


def _labelled(column: Any) -> Any:
    """The names of an enumeration in place of its codes."""
    codes = (column.dtype.metadata or {}).get("enum")
    if codes:
        return np.vectorize({code: name for name, code in codes.items()}.get, otypes=[object])(column)
    return np.char.decode(column.astype(bytes), "utf-8") if column.dtype.kind in "OS" else column


def _heading(name: str, units: str) -> str:
    return name if units == "1" else f"{name} ({units})"


def _rows(columns: list[Any]) -> Iterator[Sequence[Any]]:
    for start in range(0, len(columns[0]), 10_000):
        for row in zip(*(column[start : start + 10_000].tolist() for column in columns), strict=True):
            yield ["" if cell != cell else cell for cell in row]


def summary_table(summary: dict[str, Any]) -> Table:
    return ["key", "value"], _flattened(summary, "")


def _flattened(value: Any, key: str) -> Iterator[Sequence[Any]]:
    if isinstance(value, dict | list):
        for name, entry in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _flattened(entry, f"{key}.{name}".lstrip("."))
    else:
        yield key, value
