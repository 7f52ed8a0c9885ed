"""Tables of numbers from CSV files as spreadsheets save them."""

import csv
import re
from pathlib import Path
from typing import NamedTuple

from rotorsim.inputs.numbers import plain_text, shown_decimal_mark, split_number
from rotorsim.inputs.text import read_text
from rotorsim.inputs.units import Kind, is_unit_of
from rotorsim.support.errors import InputError

_DELIMITERS = ("\t", ";", "|", ",", " ")
_NUMBER = re.compile(r"[+-]?[.,]?\d[\d.,' ]*(?:[eE][+-]?\d+)?")
_UNSPLIT = re.compile(r"\d,$|[\d ][;|\t]")
_HEADING = re.compile(r"([^(\[/,]*)[(\[/,]?\s*(.*?)\s*[)\]]?")

# A row that starts with #N/A or #DIV/0! is no comment.
_SPREADSHEET_ERROR = re.compile(r'[ "]*#(?:[¡¿]?[A-Z][A-Z/0]*[!?]?|#{2,})"?[,;\t][ "]*[-+.\d]')

_Row = tuple[int, list[str]]  # the line number and the cells


class Column(NamedTuple):
    name: str  # empty without a header
    unit: str  # empty if none
    values: list[float]

    def with_trailing_unit(self, kinds: tuple[Kind, ...]) -> "Column":
        """The column with a heading such as "fx_kN" or "angle in deg" split into name and unit."""
        match = re.fullmatch(r"(.+?)(?:[ _]in)?[ _]+([^ _]+)", self.name)
        if not self.unit and match and any(is_unit_of(match[2], kind) for kind in kinds):
            return Column(match[1], match[2], self.values)
        return self


def read_columns(path: Path) -> list[Column]:
    """The table's columns. Titles, comments, blank rows and columns without numbers are passed over."""
    lines = [
        (number, line)
        for number, line in enumerate(read_text(path).split("\n"), start=1)
        if not line.lstrip(' "').startswith("#") or _SPREADSHEET_ERROR.match(line)
    ]
    try:
        delimiter = max(_DELIMITERS, key=lambda mark: _score(_split(lines[:200], mark)))
        rows = _split(lines, delimiter)
    except csv.Error as error:
        raise InputError(f"{path}: not a table ({error}).") from None
    first = next((index for index, (_, cells) in enumerate(rows) if _holds_data(cells)), None)
    if first is None:
        raise InputError(f"{path}: no rows of numbers found.")
    body = rows[first:]
    used = sorted({index for _, cells in body for index, cell in enumerate(cells) if _NUMBER.fullmatch(cell)})
    mark = _decimal_mark(path, body, delimiter)
    return [
        Column(*heading, [_value(path, row, index, mark) for row in body])
        for index, heading in zip(used, _headings(path, rows[:first], used), strict=True)
    ]


def _split(lines: list[tuple[int, str]], delimiter: str) -> list[_Row]:
    rows = []
    for number, line in lines:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        cells = [plain_text(cell) for cell in cells]
        if any(cells):
            rows.append((number, cells))
    return rows


def _numbers_in(cells: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)


def _holds_data(cells: list[str]) -> bool:
    return _numbers_in(cells) > 1 or bool(_NUMBER.fullmatch(cells[0]) and any(cells[1:]))


def _score(rows: list[_Row]) -> int:
    """How many rows split into numbers. A cell such as "0;1" shows that the split is wrong."""
    return sum(_numbers_in(cells) > 1 and not any(map(_UNSPLIT.search, cells)) for _, cells in rows)


def _cell(row: _Row, index: int) -> str:
    return row[1][index] if index < len(row[1]) else ""


def _headings(path: Path, above: list[_Row], used: list[int]) -> list[tuple[str, str]]:
    """Names and units from the header: one row, or a row of names over a row of units."""
    rows = [row for row in above if sum(map(bool, row[1])) > 1]
    if not rows:
        return [("", "")] * len(used)
    cells = [_cell(rows[-1], index) for index in used]
    if not all(cells):
        raise InputError(
            f"{path}, line {rows[-1][0]}: the header does not name each of the {len(used)} columns below it. "
            "With decimal commas, separate the columns by semicolons."
        )
    if len(rows) > 1 and all(_cell(rows[-2], index) for index in used):
        return [
            (_cell(rows[-2], index), unit.strip("()[] ")) for index, unit in zip(used, cells, strict=True)
        ]
    headings = []
    for cell in cells:
        name, unit = _HEADING.fullmatch(cell).groups()  # type: ignore[union-attr]
        headings.append((name.strip(), unit))
    return headings


def _decimal_mark(path: Path, body: list[_Row], delimiter: str) -> str | None:
    seen: dict[str, int] = {}
    doubtful: tuple[int, str] | None = None
    for line, cells in body:
        for cell in cells:
            if mark := _NUMBER.fullmatch(cell) and shown_decimal_mark(cell.lower()):
                seen.setdefault(mark, line)
            elif "." in cell:
                doubtful = doubtful or (line, cell)
    if len(seen) > 1:
        raise InputError(
            f"{path}: line {seen['.']} has a decimal point but line {seen[',']} a decimal comma."
        )
    if not seen and doubtful and delimiter == ";":
        raise InputError(
            f"{path}, line {doubtful[0]}: the point in '{doubtful[1]}' could be a decimal or a thousands "
            "mark. Save the table without thousands marks, or with commas between the columns."
        )
    return next(iter(seen), None)


def _value(path: Path, row: _Row, index: int, decimal_mark: str | None) -> float:
    cell = _cell(row, index)
    try:
        value, rest = split_number(cell, decimal_mark)
        if rest:
            raise ValueError("a plain number is needed; units go in the header")
    except ValueError as error:
        found = f"'{cell}'" if cell else "an empty cell"
        raise InputError(f"{path}, line {row[0]}, column {index + 1}: found {found}: {error}.") from None
    return value
