"""A Numba number type that is WIDTH floats side by side, so that a kernel is vectorised by construction.

Arithmetic and comparisons work as on floats, and mix with them. The functions here take either kind, so one
kernel serves both. To a type checker lanes are floats. No operation mixes lanes: what one lane computes never
depends on its neighbours.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from rotorsim.support.arrays import Array
from rotorsim.support.jit import FASTMATH

# Wider than one register, so that independent chains of operations hide each other's latency.
WIDTH = 8

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str) -> None:
        super().__init__(name)


_LANES, _MASK = _VectorType("lanes"), _VectorType("mask")


@register_model(_VectorType)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _DOUBLES if kind == _LANES else ir.VectorType(ir.IntType(1), WIDTH))


def _spread(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if isinstance(kind, _VectorType):
        return value
    first = builder.insert_element(
        _DOUBLES(ir.Undefined), context.cast(builder, value, kind, types.float64), ir.IntType(32)(0)
    )
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)([0] * WIDTH))


def _define(function: Any, count: int, build: Callable[..., Any], result: Any = _LANES) -> None:
    """Give `function` of `count` arguments a meaning wherever one of them is a vector."""

    def typed(*kinds: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
            return build(
                builder, *(_spread(context, builder, *pair) for pair in zip(values, kinds, strict=True))
            )

        return result(*kinds), generate

    # Numba reads the number of arguments from each function's own signature.
    one, two, three = (
        intrinsic(lambda _, a: typed(a)),
        intrinsic(lambda _, a, b: typed(a, b)),
        intrinsic(lambda _, a, b, c: typed(a, b, c)),
    )

    def vector(*kinds: Any) -> bool:
        return any(isinstance(kind, _VectorType) for kind in kinds)

    choose = (
        lambda a: (lambda a: one(a)) if vector(a) else None,
        lambda a, b: (lambda a, b: two(a, b)) if vector(a, b) else None,
        lambda a, b, c: (lambda a, b, c: three(a, b, c)) if vector(a) else None,
    )[count - 1]
    overload(function, jit_options={"forceinline": True})(choose)


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, a, b: getattr(builder, name)(a, b, flags=tuple(FASTMATH))


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _llvm(name: str) -> Callable[..., Any]:
    def call(builder: Any, value: Any) -> Any:
        shape = ir.FunctionType(_DOUBLES, [_DOUBLES])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, shape, f"llvm.{name}.v{WIDTH}f64"), [value]
        )

    return call


def where(condition: bool, yes: float, no: float) -> float:
    return yes if condition else no


overload(where, jit_options={"forceinline": True})(
    lambda a, b, c: None if isinstance(a, _VectorType) else lambda a, b, c: b if a else c
)
for _function, _name in (
    (operator.add, "fadd"),
    (operator.iadd, "fadd"),
    (operator.sub, "fsub"),
    (operator.isub, "fsub"),
    (operator.mul, "fmul"),
    (operator.imul, "fmul"),
    (operator.truediv, "fdiv"),
):
    _define(_function, 2, _arithmetic(_name))
_define(operator.lt, 2, _comparison("<"), _MASK)
_define(operator.gt, 2, _comparison(">"), _MASK)
_define(operator.neg, 1, lambda builder, value: builder.fneg(value))
_define(abs, 1, _llvm("fabs"))
_define(math.sqrt, 1, _llvm("sqrt"))
_define(round, 1, _llvm("rint"))
_define(where, 3, lambda builder, condition, yes, no: builder.select(condition, yes, no))


def _row_pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [builder.mul(row, row.type(WIDTH))]), _DOUBLES.as_pointer())


def _load(_: Any, rows: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, values), align=8)

    return _LANES(rows, row), generate


def _store(_: Any, rows: Any, row: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = _spread(context, builder, values[2], value)
        builder.store(lanes, _row_pointer(context, builder, signature, values), align=8)
        return context.get_dummy_value()

    return types.none(rows, row, value), generate


# On a contiguous array of shape (rows, WIDTH), in compiled code only.
load: Callable[[Array, int], float] = intrinsic(_load)
store: Callable[[Array, int, float], None] = intrinsic(_store)
