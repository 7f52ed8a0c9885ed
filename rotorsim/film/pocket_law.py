"""The force of a pad with a pocket, from its map. docs/theory.md explains the coordinates.

Lengths are in the pad's own clearance, and x is towards its middle. With g₁ and g₂ the gaps at the ends of a
pad that spans ±α, up to 180° in all, the film is whole just when the skew ½ ln(g₁ / g₂) is finite and the
bulge √(g₁ g₂) + cos α − x is positive.
"""

import math

from rotorsim.film.motion_law import motion_force
from rotorsim.support.arrays import Array
from rotorsim.support.jit import inlined

# The table holds every film thicker than this whose journal is within FARTHEST of the pad's centre.
THINNEST, FARTHEST = 0.001, 24.0

# Skews up to about this are evenly spaced; at larger ones the thinnest film stays at the pad's end.
EVEN_SKEW = 1.5
# Bulges well above this hardly change the shape of the film.
WIDE_BULGE = 2.0
SIDE_LIMIT = math.asinh(0.5 * math.log((1 + FARTHEST) / THINNEST) / EVEN_SKEW)
_WIDEST = 2 * (1 + FARTHEST)
ROOT_LIMITS = (THINNEST / (THINNEST + WIDE_BULGE)) ** 0.25, (_WIDEST / (_WIDEST + WIDE_BULGE)) ** 0.25


@inlined
def pocket_place(edge: float, x: float, y: float) -> tuple[float, float, float, float]:
    """The table's two coordinates, and the direction of the wall at the same skew. `edge` is tan(α / 2)."""
    cos = (1.0 - edge * edge) / (1.0 + edge * edge)
    sin = 2.0 * edge / (1.0 + edge * edge)
    first = 1.0 - x * cos + y * sin
    last = 1.0 - x * cos - y * sin
    ratio = math.sqrt(first / last)
    bulge = ratio * last + cos - x
    root = math.sqrt(math.sqrt(bulge / (bulge + WIDE_BULGE)))
    depth = (root - ROOT_LIMITS[0]) / (ROOT_LIMITS[1] - ROOT_LIMITS[0])
    side = 0.5 + 0.5 * math.asinh(math.log(ratio) / EVEN_SKEW) / SIDE_LIMIT
    tangent = edge * (ratio - 1.0) / (ratio + 1.0)  # of half the wall's angle
    over = 1.0 / (1.0 + tangent * tangent)
    return depth, side, (1.0 - tangent * tangent) * over, 2.0 * tangent * over


@inlined
def pocket_force(
    pool: Array,
    start: int,
    edge: float,
    clearance: float,
    mirror: float,
    x: float,
    y: float,
    squeeze_x: float,
    squeeze_y: float,
    wedge: float,
) -> tuple[float, float]:
    """In the frame of the pad, as `map_laws.pad_force` is. A `mirror` of −1 reflects the table's pad in x.

    The Reynolds equation gives F(c, x, V, k) = F(1, x / c, V / c, k) / c², for a pocket scaled with c.
    `mirror` × `wedge` must not be negative. Below the table's least bulge, the force grows as bulge^−1.5.
    """
    scale = 1.0 / clearance
    depth, side, cos, sin = pocket_place(edge, scale * x, scale * mirror * y)
    squeeze_y *= mirror
    towards = scale * (cos * squeeze_x + sin * squeeze_y)
    across = scale * (cos * squeeze_y - sin * squeeze_x)
    towards, across = motion_force(pool, start, depth, side, towards, across, mirror * wedge)
    root = ROOT_LIMITS[0] + depth * (ROOT_LIMITS[1] - ROOT_LIMITS[0])
    scale *= scale * max(ROOT_LIMITS[0] / root, 1.0) ** 6
    return scale * (cos * towards - sin * across), mirror * scale * (sin * towards + cos * across)
