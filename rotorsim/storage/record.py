"""A result as plain named arrays, which is all that the file formats know."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import NDArray


class Variable(NamedTuple):
    data: NDArray[Any]
    dimensions: tuple[str, ...]
    units: str


@dataclass(frozen=True)
class Record:
    """A variable named after its only dimension is that dimension's coordinate."""

    attributes: dict[str, str]
    variables: dict[str, Variable]
