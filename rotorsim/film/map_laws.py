"""A film's force from its map. docs/theory.md explains the coordinates.

A table holds the coefficients of a uniform cubic B-spline for two components, so the force has two
continuous derivatives. Beyond a table's reach the shape of its edge is kept, and only the growth that was
factored out goes on.
"""

import math

import numpy as np

from rotorsim.support.arrays import Array
from rotorsim.support.jit import inlined

# Each axis: lowest value, highest value, intervals.
RING_AXES = ((0.2, 1.0, 32), (-1.0, 1.0, 80))
PAD_AXES = ((-3.7, 3.7, 24), (-6.6, 4.2, 30), (-1.0, 1.0, 48))
THINNEST_MAPPED = 0.002

_RING_ROW = 2 * (RING_AXES[1][2] + 3)
_PAD_ROW = 2 * (PAD_AXES[2][2] + 3)
_PAD_SHEET = _PAD_ROW * (PAD_AXES[1][2] + 3)
_TINY = 1e-200

Weights = tuple[float, float, float, float]


@inlined
def _locate(value: float, axis: tuple[float, float, int]) -> tuple[int, Weights]:
    place = (value - axis[0]) * (axis[2] / (axis[1] - axis[0]))
    # Written so that a NaN, from a trial state outside the bore, lands inside the table.
    place = place if place > 0.0 else 0.0
    place = place if place < axis[2] - 1e-9 else axis[2] - 1e-9
    interval = int(place)
    t = place - interval
    s = 1.0 - t
    first, last = s * s * s * (1 / 6), t * t * t * (1 / 6)
    return interval, (first, 2 / 3 - t * t + 3.0 * last, 2 / 3 - s * s + 3.0 * first, last)


@inlined
def _line(pool: Array, start: int, w: Weights) -> float:
    at = np.uint64(start)
    return (
        w[0] * pool[at]
        + w[1] * pool[at + np.uint64(2)]
        + w[2] * pool[at + np.uint64(4)]
        + w[3] * pool[at + np.uint64(6)]
    )


@inlined
def _patch(pool: Array, start: int, row: int, outer: Weights, inner: Weights) -> float:
    return (
        outer[0] * _line(pool, start, inner)
        + outer[1] * _line(pool, start + row, inner)
        + outer[2] * _line(pool, start + 2 * row, inner)
        + outer[3] * _line(pool, start + 3 * row, inner)
    )


@inlined
def ring_force(pool: Array, start: int, x: float, y: float, vx: float, vy: float) -> tuple[float, float]:
    """F = −(a |V| e + b (V − (V·e) e)) / h^1.5, with e along the position and h = 1 − ε.

    a and b are tabulated against h^¼ and the cosine of the angle between V and e.
    """
    eccentricity = math.sqrt(x * x + y * y)
    speed = math.sqrt(vx * vx + vy * vy + _TINY)
    centred = eccentricity < 1e-100
    over = 1.0 / (speed if centred else eccentricity)
    ex, ey = (vx if centred else x) * over, (vy if centred else y) * over
    along, root = vx * ex + vy * ey, math.sqrt(1.0 - eccentricity)
    i, outer = _locate(math.sqrt(root), RING_AXES[0])
    j, inner = _locate(along / speed, RING_AXES[1])
    at, growth = start + i * _RING_ROW + 2 * j, 1.0 / (root * root * root)
    radial = growth * speed * _patch(pool, at, _RING_ROW, outer, inner)
    sideways = growth * _patch(pool, at + 1, _RING_ROW, outer, inner)
    radial -= sideways * along
    return -radial * ex - sideways * vx, -radial * ey - sideways * vy


@inlined
def pad_growth(first: float, last: float, bulge: float) -> float:
    """A smooth stand-in for (thinnest film × thickest film)^−1.5."""
    mean = math.sqrt(first * last)
    product = mean * mean * bulge / (bulge + 1.0) * (1.0 + 2.0 * mean * bulge / (first + last))
    return 1.0 / (product * math.sqrt(product))


@inlined
def _pad_table(pool: Array, start: int, skew: float, log_bulge: float, loaded: float) -> tuple[float, float]:
    i, outer = _locate(skew, PAD_AXES[0])
    j, middle = _locate(log_bulge, PAD_AXES[1])
    k, inner = _locate(loaded, PAD_AXES[2])
    at = start + i * _PAD_SHEET + j * _PAD_ROW + 2 * k
    fx = fy = 0.0
    for weight in outer:
        fx += weight * _patch(pool, at, _PAD_ROW, middle, inner)
        fy += weight * _patch(pool, at + 1, _PAD_ROW, middle, inner)
        at += _PAD_SHEET
    fading = (1.0 + loaded) ** 2
    return fading * fx, fading * fy


@inlined
def sharpness(bulge: float) -> float:
    return math.sqrt(2.0 / bulge)


@inlined
def _arcsinh(value: float) -> float:
    return math.copysign(math.log(abs(value) + math.sqrt(value * value + 1.0)), value)


@inlined
def pad_force(
    pool: Array, start: int, edge: float, clearance: float, x: float, y: float, vx: float, vy: float
) -> tuple[float, float]:
    """In the frame of a pad of up to 180°, whose ends are at tan(θ/2) = ±edge.

    With t = tan(θ/2), H (1 + t²) is a quadratic in t. Its values at the ends, and its bulge between them,
    are all positive just when the film is; so their logarithms are coordinates in which contact is far away.
    """
    # The mirror image, if need be, so that the pad's first end is the one under pressure.
    mirror = -1.0 if vy > 0.0 else 1.0
    y, vy = mirror * y, mirror * vy
    speed = math.sqrt(vx * vx + vy * vy + _TINY)
    zero = vx / (speed - vy)  # the t at which the source changes sign
    if zero <= -edge:
        return 0.0, 0.0
    curve = (clearance + x) * edge * edge
    first, last = clearance - x + curve + 2.0 * y * edge, clearance - x + curve - 2.0 * y * edge
    ratio = math.sqrt(first / last)
    bulge = 1.0 + (clearance - x - curve) / (ratio * last)
    skew, log_bulge, growth = math.log(ratio), math.log(bulge), pad_growth(first, last, bulge)
    if zero < edge:
        ahead, behind = edge + zero, (edge - zero) * ratio
        sharp = sharpness(bulge)
        loaded = _arcsinh(sharp * (ahead - behind) / (ahead + behind)) / _arcsinh(sharp)
        fx, fy = _pad_table(pool, start, skew, log_bulge, loaded)
        return growth * speed * fx, mirror * growth * speed * fy
    # The whole pad is under pressure, so the force is linear between the two cases where it just is.
    both = growth * 0.5 * (1.0 + edge * edge)
    even, odd = both * vx / (2.0 * edge), both * vy / max(1.0 - edge * edge, 1e-12)
    fx, fy = _pad_table(pool, start, skew, log_bulge, 1.0)
    gx, gy = _pad_table(pool, start, -skew, log_bulge, 1.0)
    return (even - odd) * fx + (even + odd) * gx, mirror * ((even - odd) * fy - (even + odd) * gy)


@inlined
def pad_thickness(edge: float, clearance: float, x: float, y: float) -> float:
    cos, sin = (1.0 - edge * edge) / (1.0 + edge * edge), 2.0 * edge / (1.0 + edge * edge)
    distance = math.sqrt(x * x + y * y)
    return clearance - (distance if x >= distance * cos else x * cos + abs(y) * sin)
