"""Largest values of sampled curves."""

import math

import numpy as np

from rotorsim.support.arrays import Array, ComplexArray
from rotorsim.support.jit import kernel


def peak(values: Array) -> float:
    """The maximum, raised to the top of a parabola where five samples show a smooth crest."""
    index = int(values.argmax())
    if 2 <= index < len(values) - 2:
        a, b, c, d, e = values[index - 2 : index + 3].tolist()
        bend = b - 2 * c + d
        if max(a - 2 * b + c, c - 2 * d + e) < 0.5 * bend < 0:
            return c - (d - b) ** 2 / (8 * bend)
    return float(values[index])


@kernel
def _farthest(points: ComplexArray, origin: complex) -> int:
    index, widest = 0, -1.0
    for k in range(len(points)):
        gap = points[k] - origin
        square = gap.real * gap.real + gap.imag * gap.imag
        if square > widest:
            index, widest = k, square
    return index


def _crest(points: ComplexArray, origin: complex, index: int) -> float:
    return peak(np.abs(points[max(index - 2, 0) : index + 3] - origin))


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
