"""Spiral grooves: what a finite number loses, the best, and the longest that are stable (Figs. 21.61, 65, 66)."""

import functools
import math

import numpy as np
from scipy.optimize import brentq

from rotorsim.bearings.axial.gas_thrust.face import layer_load, merit
from rotorsim.bearings.axial.search import Proportion, least_cost
from rotorsim.film.axial_motion import AxialMotion
from rotorsim.film.spiral_grooves import Spiral, spiral_layer

SHORTEST, LONGEST = 0.05, 0.95  # grooves, of the radial width
_SEARCH_GRID = 0.25  # its load is within 0.2 % of the full grid's, up to a bearing number of 1000
_LENGTH_STEP = 0.05  # of a scan, as the damping returns again on the longest grooves
# By the fields of `Spiral`. The angle's limits are those of its key.
_PROPORTIONS = {
    "angle": Proportion("groove angle (rad)", starts=(0.3,), least=math.radians(3), most=math.radians(87)),
    "fraction": Proportion("groove fraction", starts=(0.6,), least=0.05, most=0.95),
    "length": Proportion("groove length", starts=(0.7,), least=SHORTEST, most=LONGEST, origin=1.0),
    "film_ratio": Proportion("film ratio", starts=(3.5,), least=1.01, most=30.0, origin=1.0),
}


def _ring_load(spiral: Spiral, grooves: int | None, number: float, refinement: float = 1.0) -> float:
    layer = spiral_layer(spiral, grooves, refinement)
    return (grooves or 1) * layer_load(layer, np.ones_like(layer.angle), number)


def groove_factor(spiral: Spiral, grooves: int | None, number: float, refinement: float = 1.0) -> float:
    """G_f: the load of narrow grooves over that of this many, on the same film."""
    if not grooves:
        return 1.0
    return _ring_load(spiral, None, number, refinement) / _ring_load(spiral, grooves, number, refinement)


@functools.lru_cache(maxsize=256)
def best_spiral(
    given: Spiral, held: frozenset[str], number: float, aim: str
) -> tuple[Spiral, tuple[str, ...]]:
    """For narrow grooves, at a layer's Λ; and the search's notes. The fields named in `held` stay as `given`."""
    free = [name for name in _PROPORTIONS if name not in held]

    def spiral_of(*values: float) -> Spiral:
        return given._replace(**dict(zip(free, values, strict=True)))

    def cost(*values: float) -> float:
        spiral = spiral_of(*values)

        def load(film: float) -> float:
            at_film = spiral._replace(film_ratio=1 + (spiral.film_ratio - 1) / film)
            return _ring_load(at_film, None, number / film**2, _SEARCH_GRID)

        return -math.log(merit(load, aim))

    found = least_cost(cost, [_PROPORTIONS[name] for name in free])
    return spiral_of(*found.values), found.notes


@functools.lru_cache(maxsize=256)
def stable_length(
    spiral: Spiral, grooves: int | None, number: float, refinement: float = 1.0
) -> float | None:
    """The length nearest the spiral's own at which longer grooves lose their damping of axial motion.

    It is `LONGEST` if they never do, and None if the shortest have lost it.
    """

    @functools.cache
    def margin(length: float) -> float:
        return AxialMotion(spiral_layer(spiral._replace(length=length), grooves, refinement), number).margin()

    stable, unstable = SHORTEST, spiral.length
    while margin(unstable) >= 0:
        if unstable == LONGEST:
            return LONGEST
        stable, unstable = unstable, min(unstable + _LENGTH_STEP, LONGEST)
    if margin(stable) < 0:
        return None
    return float(brentq(margin, stable, unstable, xtol=1e-5))
