"""A shaft's sections from a CSV file, as the tables that a model holds."""

import re
from pathlib import Path
from typing import Any

from rotorsim.inputs import units
from rotorsim.inputs.tables import read_columns
from rotorsim.support.errors import InputError, suggestion

_KEYS = ("length", "diameter", "bore", "end_diameter", "end_bore", "elements")
_ALIASES = {
    "l": "length",
    "d": "diameter",
    "od": "diameter",
    "outer_diameter": "diameter",
    "inner_diameter": "bore",
}
_NUMBERING = ("section", "segment", "n", "no", "no.", "number", "index")


def inline_sections(path: Path) -> list[dict[str, Any]]:
    found: dict[str, list[Any]] = {}
    for typed in read_columns(path):
        column = typed.with_trailing_unit((units.LENGTH,))
        name = re.sub(r"[\s-]+", "_", column.name.lower())
        key = _ALIASES.get(name, name)
        if not name:
            raise InputError(f"{path}: a header is needed, such as: length (mm), diameter (mm), bore (mm).")
        if key in _NUMBERING:
            continue
        if key not in _KEYS or key in found:
            raise InputError(
                f"{path}: the column '{column.name}' is unknown or repeated. {suggestion(key, _KEYS)}"
            )
        with_unit = column.unit and key != "elements"
        found[key] = [f"{value!r} {column.unit}" if with_unit else value for value in column.values]
    if missing := [key for key in _KEYS[:2] if key not in found]:
        raise InputError(f"{path}: there is no column of numbers named {missing[0]}.")
    return [dict(zip(found, row, strict=True)) for row in zip(*found.values(), strict=True)]
