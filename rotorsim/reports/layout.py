"""The lines and tables of a report."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from rotorsim.model.display import Display

Rows = Sequence[tuple[str, str, str]]  # label, summary key, quantity


def line(label: str, text: str) -> str:
    return f"  {label:<27} {text}"


def columns(
    header: Sequence[str], body: Iterable[Sequence[str]], left: Collection[int] = ()
) -> Iterator[str]:
    """Yield the lines of a table. Its columns are aligned on the right, except those numbered in `left`."""
    table = [header, *body]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        cells = enumerate(zip(row, widths, strict=True))
        aligned = (
            cell.ljust(width) if index in left else cell.rjust(width) for index, (cell, width) in cells
        )
        yield "  " + "   ".join(aligned).rstrip()


def rows(values: dict[str, Any], wanted: Rows, display: Display) -> Iterator[str]:
    for label, key, quantity in wanted:
        if (value := values.get(key)) is not None:
            yield line(
                label if np.ndim(value) else label.removesuffix(" xx, xy, yx, yy"),
                display.text(np.ravel(value).tolist() if np.ndim(value) else value, quantity),
            )


def station(entry: dict[str, Any], display: Display) -> str:
    return entry["name"] + ("" if entry["at"] is None else f" at {display.text(entry['at'], 'distance')}")
