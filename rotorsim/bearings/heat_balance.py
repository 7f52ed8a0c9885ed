"""The mean temperature of oil that is given by its inlet temperature (Shigley, ch. 12)."""

import functools
from collections.abc import Callable

from scipy.optimize import brentq

from rotorsim.elements.lubricant import HOTTEST
from rotorsim.inputs.schema import Overload

_TOLERANCE = 1e-4  # K
_BALANCED = 0.1  # K. More is left where the search has closed in on the edge of an overload instead


def balanced_temperature(inlet: float, rise: Callable[[float], float], place: str) -> float:
    """The temperature that is the inlet's plus half the `rise` that it brings about.

    `rise` raises Overload where the oil is too thin to carry the load. `place` is the bearing's key.
    """

    # Each value is a whole solution of the bearing, and the bracket's ends and the root are asked for twice.
    @functools.cache
    def excess(temperature: float) -> float:
        try:
            return min(inlet + rise(temperature) / 2 - temperature, HOTTEST)
        except Overload:
            if temperature == inlet:
                raise
            # Too hot to carry the load: any balance lies below.
            return -1.0

    # Thinner oil usually warms less, so the first step overshoots the balance. It need not.
    cooler = inlet
    step = 1.5 * excess(inlet) + _TOLERANCE
    while excess(warmer := min(cooler + step, HOTTEST)) > 0:
        if warmer == HOTTEST:
            raise overheated(place)
        cooler = warmer
        step *= 2
    temperature = brentq(excess, cooler, warmer, xtol=_TOLERANCE)
    if abs(excess(temperature)) > _BALANCED:
        raise Overload(
            place, f"cannot carry its load once its oil has warmed to {temperature - 273.15:.0f} °C."
        )
    return temperature


def overheated(place: str) -> Overload:
    return Overload(place, f"its oil would heat up beyond {HOTTEST - 273.15:.0f} °C.")
