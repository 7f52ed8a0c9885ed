"""Contact whose force is a stiffness times the depth to some power."""

import functools
import math
from collections.abc import Callable
from typing import Any

from rotorsim.elements.law import Law, law
from rotorsim.film.elementary import exponential, logarithm
from rotorsim.inputs import units
from rotorsim.support.jit import jitable

Power = Callable[[float, float], float]

_SHALLOWEST = 1e-20  # keeps a logarithm finite
_TYPICAL_DEPTH = 2e-5  # m


@jitable
def _linear(depth: float, exponent: float) -> float:
    return depth


@jitable
def _three_halves(depth: float, exponent: float) -> float:
    return depth * math.sqrt(depth)


@jitable
def _any_power(depth: float, exponent: float) -> float:
    return depth * exponential((exponent - 1.0) * logarithm(depth + _SHALLOWEST))


def for_each_power(make: Callable[[Power], Any]) -> Callable[[float], Law]:
    """The law for an exponent, given one that calls `power(depth, exponent)`. The usual exponents are faster."""
    laws = {}
    for exponent, power in ((1.0, _linear), (1.5, _three_halves), (None, _any_power)):
        function = make(power)
        function.__name__ = function.__qualname__ = f"{function.__name__}{power.__name__}"
        laws[exponent] = law()(function)
    return lambda exponent: laws.get(exponent, laws[None])


def contact_slope(stiffness: float, exponent: float) -> float:
    """Return the slope of the force against the depth, at a depth that is typical of a contact."""
    return exponent * stiffness * _TYPICAL_DEPTH ** (exponent - 1)


@functools.lru_cache(maxsize=64)
def stiffness_kind(exponent: float) -> units.Kind:
    if exponent == 1:
        return units.STIFFNESS
    unit = "N/m^(10/9)" if math.isclose(exponent, 10 / 9) else f"N/m^{exponent:.10g}"
    return units.Kind("a contact stiffness", unit, f"7e9 {unit}")
