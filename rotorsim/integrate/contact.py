"""Where within one step a film first thins to its contact limit.

A `path` has the shape (films, 2, terms): each film's x and y as polynomials in the part of the step that is done,
lowest power first.
"""

import math

from rotorsim.dynamics.rates import element_thickness
from rotorsim.support.arrays import Array, Records
from rotorsim.support.jit import inlined, plain_kernel

CLEAR = 2.0  # a part beyond the step's end
_COARSE, _FINE = 4, 32  # intervals of a step
_NARROWINGS = 40
_GOLDEN = (math.sqrt(5) - 1) / 2


@inlined
def may_touch(margin: float, step: float, speed: float, other_speed: float) -> bool:
    """Whether a journal with that margin at one end of a step, and those speeds at its ends, could have used it up."""
    return margin < 2.0 * step * max(speed, other_speed)


@inlined
def _margin(path: Array, elements: Records, part: float) -> float:
    least = math.inf
    for index in range(len(elements)):
        film, x, y = elements[index]["film"], 0.0, 0.0
        for power in range(path.shape[2] - 1, -1, -1):
            x = x * part + path[film, 0, power]
            y = y * part + path[film, 1, power]
        least = min(least, element_thickness(elements, index, x, y) - elements[index]["contact_limit"])
    return least


@plain_kernel
def part_at_contact(path: Array, elements: Records) -> float:
    """CLEAR if there is none. A film may dip below its limit and recover between the ends of a step."""
    least, most = math.inf, -math.inf
    for node in range(_COARSE + 1):
        margin = _margin(path, elements, node / _COARSE)
        least, most = min(least, margin), max(most, margin)
    # An error-controlled step is too smooth to dip further between the nodes than it varies among them.
    if least > most - least:
        return CLEAR
    deepest, least = 0, math.inf
    for node in range(_FINE + 1):
        margin = _margin(path, elements, node / _FINE)
        if margin < 0.0:
            return _crossing(path, elements, max(node - 1, 0) / _FINE, node / _FINE)
        if margin < least:
            deepest, least = node, margin
    before, after = max(deepest - 1, 0) / _FINE, min(deepest + 1, _FINE) / _FINE
    for _ in range(_NARROWINGS):
        early, late = after - _GOLDEN * (after - before), before + _GOLDEN * (after - before)
        at_early, at_late = _margin(path, elements, early), _margin(path, elements, late)
        if min(at_early, at_late) < 0.0:
            return _crossing(path, elements, before, early if at_early < 0.0 else late)
        if min(at_early, at_late) > (most - least) * (after - before):
            break
        before, after = (before, late) if at_early < at_late else (early, after)
    return CLEAR


@plain_kernel
def _crossing(path: Array, elements: Records, clear: float, touching: float) -> float:
    for _ in range(_NARROWINGS + 10):
        middle = 0.5 * (clear + touching)
        if _margin(path, elements, middle) > 0.0:
            clear = middle
        else:
            touching = middle
    return clear
