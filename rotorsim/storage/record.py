"""A result as plain named arrays, which is all that the file formats know."""

from dataclasses import dataclass
from typing import Any, NamedTuple


class Variable(NamedTuple):
    data: Any  # an array, or a large one that is still on disk
    dimensions: tuple[str, ...]
    units: str


@dataclass(frozen=True)
class Record:
    """A variable named after its only dimension is that dimension's coordinate."""

    attributes: dict[str, str]
    variables: dict[str, Variable]
