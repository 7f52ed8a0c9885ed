"""Largest values of sampled curves."""

import math

import numpy as np

from rotorsim.support.arrays import Array, ComplexArray
from rotorsim.support.jit import kernel

# Second differences, over the peak. A corner can lie half of its own above the samples.
_SHARPEST_CREST, _SHARPEST_CORNER = 0.2, 0.02


def peak(values: Array) -> float:
    """The maximum, raised to the top of a parabola where five samples show a smooth crest."""
    index = int(values.argmax())
    if not _smooth_at(values, index):
        return float(values[index])
    before, top, after = values[index - 1 : index + 2].tolist()
    return top - (after - before) ** 2 / (8 * (before - 2 * top + after))


def _smooth_at(values: Array, index: int) -> bool:
    if not 2 <= index < len(values) - 2:
        return False
    a, b, c, d, e = values[index - 2 : index + 3].tolist()
    return bool(max(a - 2 * b + c, c - 2 * d + e) < 0.5 * (b - 2 * c + d) < 0)


def top_is_resolved(values: Array) -> bool:
    """Say whether the samples round the largest value give `peak` to about 1 %."""
    index = int(values.argmax())
    if not 2 <= index < len(values) - 2:
        return True
    before, top, after = values[index - 1 : index + 2].tolist()
    limit = _SHARPEST_CREST if _smooth_at(values, index) else _SHARPEST_CORNER
    return bool(2 * top - before - after <= limit * abs(top))


def peak_is_resolved(points: ComplexArray) -> bool:
    """Say whether the samples give `largest_size` to about 1 %."""
    return top_is_resolved(_distances_round(points, 0j, _farthest(points, 0j)))


def diameter_is_resolved(points: ComplexArray) -> bool:
    """Say whether the samples give `diameter` to about 1 % at each end."""
    first, second = _widest_pair(points)
    ends = ((first, second), (second, first))
    return all(top_is_resolved(_distances_round(points, points[start], end)) for start, end in ends)


@kernel
def _farthest(points: ComplexArray, origin: complex) -> int:
    index, widest = 0, -1.0
    for k in range(len(points)):
        gap = points[k] - origin
        square = gap.real * gap.real + gap.imag * gap.imag
        if square > widest:
            index, widest = k, square
    return index


def _distances_round(points: ComplexArray, origin: complex, index: int) -> Array:
    return np.abs(points[max(index - 2, 0) : index + 3] - origin)


def _crest(points: ComplexArray, origin: complex, index: int) -> float:
    return peak(_distances_round(points, origin, index))


def largest_size(points: ComplexArray) -> float:
    return _crest(points, 0j, _farthest(points, 0j))


@kernel
def _widest_pair(points: ComplexArray) -> tuple[int, int]:
    """The farthest point from the farthest point, and so on, from the broadest of eight directions."""
    first, broadest = 0, -1.0
    for eighth in range(8):
        cos, sin = math.cos(eighth * math.pi / 8), math.sin(eighth * math.pi / 8)
        low, high, top = math.inf, -math.inf, 0
        for k in range(0, len(points), len(points) // 1500 | 1):
            along = points[k].real * cos + points[k].imag * sin
            low = min(low, along)
            if along > high:
                high, top = along, k
        if high - low > broadest:
            first, broadest = top, high - low
    second = _farthest(points, points[first])
    for _ in range(20):
        third = _farthest(points, points[second])
        if abs(points[third] - points[second]) <= abs(points[second] - points[first]) * (1 + 1e-6):
            break
        first, second = second, third
    return first, second


def diameter(points: ComplexArray) -> float:
    """The greatest distance between two points of an orbit."""
    first, second = _widest_pair(points)
    return _crest(points, points[first], second)
