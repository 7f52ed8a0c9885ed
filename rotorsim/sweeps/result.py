"""The result of a sweep."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from rotorsim.analysis.result import Result
from rotorsim.model.model import Model, saved_model, spec_of
from rotorsim.storage.csv_tables import Table, table_along
from rotorsim.storage.hdf5 import read_record
from rotorsim.storage.record import Record, Variable
from rotorsim.support.arrays import Array, BoolArray
from rotorsim.support.notes import kind_of_note
from rotorsim.sweeps.columns import ENUMS, STATUSES
from rotorsim.sweeps.rerun import model_at

_BLOCK = 4096  # points
# A range warning begins with the key of the part that is out of range.
_RANGE_WARNING = re.compile(rb"^((bearing|element)\.\d+|rotor):", re.MULTILINE)
# Beside `points`, by the dimensions that their rows run along after the grid's.
_TABLES = {
    "poincare": ("bearing", "poincare"),
    "spectrum": ("bearing", "order"),
    "spectrum_xy": ("bearing", "frequency_ratio"),
    "probe_poincare": ("probe", "poincare"),
    "probe_spectrum": ("probe", "order"),
    "probe_spectrum_xy": ("probe", "frequency_ratio"),
    "orbits": ("sample",),
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Sweep(Result):
    """`sweep[name]` is any dataset of its file, with enums, `reason` and `warnings` as words."""

    kind: ClassVar[str] = "sweep"

    _variables: dict[str, Variable]

    @property
    def axes(self) -> dict[str, Array]:
        return {axis.key: self[axis.key] for axis in spec_of(self.model).sweep}

    def model_at(self, *indices: int) -> Model:
        """The model of one point, by its index along each axis, for `simulate` or any other analysis.

        A followed point starts as it did in the sweep, which takes as long as running those before it. Its last
        index is 0 for the way up, and 1 for the way down.

        Example:
            >>> model = rotorsim.Model(
            ...     dimensionless={"speed": 2, "eccentricity": 0.3}, sweep={"dimensionless.speed": [2, 3]}
            ... )
            >>> rotorsim.simulate(rotorsim.sweep(model, workers=1).model_at(1)).motion
            'limit-cycle'
        """
        return model_at(self.model, indices)

    def keys(self) -> list[str]:
        return list(self._variables)

    def __getitem__(self, name: str) -> NDArray[Any]:
        values = np.asarray(self._variables[name].data)
        if name in ENUMS:
            return np.array(ENUMS[name])[values]
        return np.char.decode(values, "utf-8") if name in ("reason", "warnings") else values

    def _record(self) -> Record:
        return Record(super()._record().attributes, self._variables)

    def _table_names(self) -> list[str]:
        kept = {variable.dimensions[len(self._grid) :][:2] for variable in self._variables.values()}
        return ["points", *(table for table, further in _TABLES.items() if further in kept)]

    @property
    def _grid(self) -> tuple[str, ...]:
        return self._variables["status"].dimensions

    def _table(self, name: str) -> Table:
        rows = {further[-1] for further in _TABLES.values()}
        long = tuple(key for key, variable in self._variables.items() if rows & set(variable.dimensions))
        return table_along(
            self._record(), self._grid + _TABLES.get(name, ()), long if name == "points" else ()
        )

    @classmethod
    def _from_record(cls, record: Record, source: str, **others: Any) -> Self:
        """A file that is still being filled has no final summary, so that comes from its points."""
        summary = json.loads(record.attributes["summary"]) | counts(record.variables)
        if record.attributes["status"] != "ok" and "warnings" in record.variables and not others:
            summary |= warnings_of(record.variables)
        if not summary["pending"]:
            # A run that ends in contact has a result. In any other analysis, contact leaves none.
            empty = summary["failed"] + (0 if "motion" in record.variables else summary["contact"])
            summary["status"] = "failed" if empty == summary["points"] else "ok"
        summary |= others
        return cls(
            model=saved_model(record.attributes, source), _summary=summary, _variables=record.variables
        )


def counts(variables: dict[str, Variable]) -> dict[str, Any]:
    def tally(name: str) -> dict[str, int]:
        found = np.bincount(np.asarray(variables[name].data).ravel(), minlength=len(ENUMS[name]))
        return dict(zip(ENUMS[name], found.tolist(), strict=True))

    status = tally("status")
    motions = (
        {word: count for word, count in tally("motion").items() if count and word != "none"}
        if "motion" in variables
        else None
    )
    return {
        "points": sum(status.values()),
        "pending": status["pending"],
        "contact": status["contact"],
        "failed": status["failed"],
        "motions": motions,
    }


def warnings_of(variables: dict[str, Variable]) -> dict[str, Any]:
    """Each kind once, in the words of the first point that has it; and how many points have any."""
    kinds: dict[str, str] = {}
    warned = 0
    for block in _blocks(variables["warnings"].data):
        texts = block.ravel().tolist()
        warned += sum(map(bool, texts))
        for text in dict.fromkeys(texts):
            for note in text.decode().splitlines():
                kinds.setdefault(kind_of_note(note), note)
    status = np.asarray(variables["status"].data)
    failed, notes = np.argwhere(status == STATUSES.index("failed")), list(kinds.values())
    if len(failed):
        reason = variables["reason"].data[tuple(failed[0])].decode()
        notes.append(f"{len(failed)} points failed; each has its `reason`. The first: {reason}")
    return {"warned": warned, "warnings": notes}


def range_warnings_of(sweep: Sweep) -> BoolArray:
    """Return which points have a warning that a bearing, an element or the rotor is outside its model's range."""
    variables = sweep._variables
    shape = variables["status"].data.shape
    if "warnings" not in variables:  # saved by release 0.1
        return np.zeros(shape, bool)
    texts = (text for block in _blocks(variables["warnings"].data) for text in block.ravel().tolist())
    return np.fromiter((bool(_RANGE_WARNING.search(text)) for text in texts), bool).reshape(shape)


def _blocks(data: Any) -> Iterator[NDArray[Any]]:
    """A dataset in the order of its points, without having it all in memory."""
    split = next(axis for axis in range(len(data.shape)) if math.prod(data.shape[axis + 1 :]) <= _BLOCK)
    step = _BLOCK // math.prod(data.shape[split + 1 :])
    for leading in np.ndindex(data.shape[:split]):
        for first in range(0, data.shape[split], step):
            yield data[(*leading, slice(first, first + step))]


def open_sweep(path: Path, lazy: bool, **summary: Any) -> Sweep:
    return Sweep._from_record(read_record(path, lazy), str(path), **summary)
