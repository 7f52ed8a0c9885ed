"""A load table's CSV file, as the rows and units that a model holds."""

import re
from pathlib import Path
from typing import Any

from rotorsim.inputs import units
from rotorsim.inputs.tables import Column, read_columns
from rotorsim.support.errors import InputError

_NAMES = (
    re.compile(r".*(angle|time|theta|phi|crank|θ).*|t|ca|deg|degrees"),
    re.compile(r"(f|w|force|load)?[ _]?x[ _]?(force|load)?|.*horizontal.*"),
    re.compile(r"(f|w|force|load)?[ _]?y[ _]?(force|load)?|.*vertical.*"),
)
_KINDS = ((units.ANGLE, units.TIME), (units.FORCE,), (units.FORCE,))


def inline_load_table(path: Path, stated_units: Any) -> dict[str, Any]:
    columns = read_columns(path)
    if any(column.name for column in columns):
        columns = [_find(path, columns, role) for role in range(3)]
    elif len(columns) != 3:
        raise InputError(
            f"{path}: found {len(columns)} columns and no header. A load table has three: "
            "angle or time, x force, y force."
        )
    found = [column.unit for column in columns]
    if not found[0] and re.fullmatch(r"t|.*time.*", columns[0].name.lower()) and stated_units is None:
        found[0] = "s"
    if isinstance(stated_units, list) and len(stated_units) == 3:
        for index, stated in enumerate(stated_units):
            if found[index] and stated and found[index] != stated:
                raise InputError(
                    f"{path}: the header says '{found[index]}' but the model's units say '{stated}'."
                )
            found[index] = found[index] or stated
    elif stated_units is not None:
        found = stated_units
    rows = [list(row) for row in zip(*(column.values for column in columns), strict=True)]
    return {"units": found, "rows": rows}


def _find(path: Path, columns: list[Column], role: int) -> Column:
    candidates = [column.with_trailing_unit(_KINDS[role]) for column in columns]
    matches = [column for column in candidates if _NAMES[role].fullmatch(column.name.lower())]
    if len(matches) != 1:
        raise InputError(
            f"{path}: found the columns {', '.join(column.name for column in columns)}; "
            f"exactly one must be named {('angle or time', 'fx', 'fy')[role]}, "
            "as in: angle (deg), fx (kN), fy (kN)."
        )
    return matches[0]
