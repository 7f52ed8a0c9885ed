"""The Jacobian by finite differences, for kernels and for Python."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rotorsim.support.arrays import Array
from rotorsim.support.jit import jitable


class Differenced(NamedTuple):
    """A function that reads that many `numbers` at `point`, and writes that many `results` at `values`."""

    point: Any
    numbers: int
    values: Any
    results: int


@jitable
def fill_differences(
    evaluate: Callable[[Any], None],
    context: Any,
    function: Differenced,
    steps: Any,
    central: bool,
    columns: Any,
) -> None:
    """Sets columns[j × results + i] to ∂(value i)/∂(number j), by a step of steps[j].

    `evaluate(context)` is the function, and its values at the point must be there already. They are put back, by
    way of one more column.
    """
    point, count, values, results = function
    kept = count * results
    for i in range(results):
        columns[kept + i] = values[i]
    for j in range(count):
        middle = point[j]
        ahead = middle + steps[j]
        behind = middle
        point[j] = ahead
        evaluate(context)
        for i in range(results):
            columns[j * results + i] = values[i]
        if central:
            behind = middle - steps[j]
            point[j] = behind
            evaluate(context)
        point[j] = middle
        over_step = 1.0 / (ahead - behind)
        for i in range(results):
            other = values[i] if central else columns[kept + i]
            columns[j * results + i] = (columns[j * results + i] - other) * over_step
    for i in range(results):
        values[i] = columns[kept + i]


def difference_jacobian(
    function: Callable[[Array], Array], point: Array, steps: Array, central: bool = True
) -> tuple[Array, Array]:
    """The function's value at `point`, and its Jacobian of shape (values, point)."""
    point = np.array(point, dtype=float)
    # As one value that is an array, so that Python need not loop over its entries.
    values = [np.array(function(point), dtype=float)]
    columns: list[Any] = [None] * (len(point) + 1)

    def evaluate(_: None) -> None:
        values[0] = np.array(function(point), dtype=float)

    fill_differences(evaluate, None, Differenced(point, len(point), values, 1), steps, central, columns)
    return values[0], np.column_stack(columns[:-1])
