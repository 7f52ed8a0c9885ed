"""A study's grid, and the model at each of its points."""

import copy
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from rotorsim.inputs import units
from rotorsim.inputs.schema import KeyProblem, explain
from rotorsim.model.display import Display
from rotorsim.model.keys import assign
from rotorsim.model.model import Model, spec_of
from rotorsim.model.spec import Spec, context_of
from rotorsim.model.study import TypedAxis
from rotorsim.support.arrays import Array, IntArray
from rotorsim.support.errors import InputError, suggestion

_STUDY_KEYS = ("sweep", "study", "analysis")


class Axis(NamedTuple):
    key: str
    values: Array  # in SI
    unit: str  # that SI unit; empty for a plain number
    kind: units.Kind


class Grid:
    """Points are numbered in C order. When following, a last dimension holds the way up and the way down."""

    def __init__(self, model: Model) -> None:
        self.model, self.spec, self.display = model, spec_of(model), Display(model)
        if not self.spec.sweep:
            raise KeyProblem(
                "sweep", 'missing. A study needs an axis, such as: [sweep] speed = ["1000 rpm", "2000 rpm"]'
            )
        self._table = copy.deepcopy(
            {key: value for key, value in model._table.items() if key not in _STUDY_KEYS}
        )
        self._context = context_of(self._table, model._element_types)
        self.axes = [self._axis(axis) for axis in self.spec.sweep]
        self._check_independent()
        keys, follow = [axis.key for axis in self.axes], self.spec.study.follow
        if follow is not None and (follow.lower() not in keys or self.spec.analysis != "orbit"):
            raise KeyProblem(
                "study.follow", f"it must name an axis of an orbit sweep. {suggestion(follow, keys)}"
            )
        self.followed = None if follow is None else keys.index(follow.lower())
        self.shape = tuple(len(axis.values) for axis in self.axes) + (2,) * (follow is not None)
        self.dimensions = (*keys, *["direction"] * (follow is not None))
        self.points = math.prod(self.shape)
        self.chain_count = (
            self.points if self.followed is None else self.points // (2 * self.shape[self.followed])
        )

    def _check_independent(self) -> None:
        """No axis may undo another, as rotor.weight would rotor.mass."""
        table = copy.deepcopy(self._table)
        for index, axis in enumerate(self.axes):
            assign(table, axis.key, f"<axis {index}>")
        for index, axis in enumerate(self.axes):
            if f"<axis {index}>" not in repr(table):
                raise KeyProblem(
                    f"sweep.{axis.key}", "a later axis sets the same quantity, so this one would do nothing"
                )

    def _axis(self, axis: TypedAxis) -> Axis:
        """The schema itself is asked what kind of quantity the key takes, and whether each value is in range."""
        kinds: list[units.Kind] = []
        self._try(axis.key, axis.typed[0], kinds)
        if not kinds:
            raise KeyProblem(f"sweep.{axis.key}", "only a key that takes one number can be an axis")
        try:
            values = axis.values(kinds[-1])
        except ValueError as error:
            raise KeyProblem(f"sweep.{axis.key}", str(error)) from None
        for index in (values.argmin(), values.argmax()) if axis.spacing == "list" else (1,):
            self._try(axis.key, axis.typed[index], kinds)
        bare = self._context["dimensionless"] and kinds[-1] is not units.ANGLE
        return Axis(axis.key, values, "" if bare else kinds[-1].si_unit, kinds[-1])

    def _try(self, key: str, typed: object, kinds: list[units.Kind]) -> None:
        table = copy.deepcopy(self._table)
        traced = units.Traced(typed, kinds) if isinstance(typed, str | int | float) else typed
        assign(table, key, traced)
        try:
            Spec.model_validate(table, context=self._context)
        except ValidationError as error:
            # A clash with another key may not arise at every point, so it is left to those points.
            if not kinds or any(problem["input"] is traced for problem in error.errors()):
                raise KeyProblem("sweep", explain(error)[0]) from None

    def spec_with(self, values: Sequence[float]) -> Spec:
        """Raises InputError for values that do not go together."""
        for axis, value in zip(self.axes, values, strict=False):
            assign(self._table, axis.key, units.InSi(value, axis.kind))
        try:
            return Spec.model_validate(self._table, context=self._context)
        except ValidationError as error:
            raise InputError("; ".join(explain(error))) from None

    def spec_at(self, point: int) -> Spec:
        place: Any = np.unravel_index(point, self.shape)
        return self.spec_with([axis.values[index] for axis, index in zip(self.axes, place, strict=False)])

    def corners(self) -> Iterator[Spec]:
        """The models at the ends of the axes. The study's own stands in for one that is not valid."""
        for corner in itertools.product(*({axis.values.min(), axis.values.max()} for axis in self.axes)):
            try:
                yield self.spec_with(corner)
            except InputError:
                yield self.spec

    def dataset(self, result: str) -> str:
        """Where a result is stored. An axis keeps its own name."""
        return f"result.{result}" if result in self.dimensions else result

    def chains(self, pending: IntArray) -> IntArray:
        """Rows of points that must be computed in order, for each row that has a pending point."""
        if self.followed is None:
            return pending[:, None]
        numbers = np.moveaxis(np.arange(self.points).reshape(self.shape), self.followed, -2)
        rising = np.argsort(self.axes[self.followed].values, kind="stable")
        rows = np.concatenate([numbers[..., rising, 0], numbers[..., rising[::-1], 1]], axis=-1)
        rows = rows.reshape(-1, rows.shape[-1])
        return rows[np.isin(rows, pending).any(axis=1)]
