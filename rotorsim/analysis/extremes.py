"""Largest values of sampled curves."""

import numpy as np

from rotorsim.support.arrays import Array, ComplexArray

_DIRECTIONS = np.exp(-1j * np.pi * np.arange(8) / 8)


def peak(values: Array) -> float:
    """The maximum, raised to the top of a parabola where five samples show a smooth crest."""
    index = int(values.argmax())
    if 2 <= index < len(values) - 2:
        a, b, c, d, e = values[index - 2 : index + 3].tolist()
        bend = b - 2 * c + d
        if max(a - 2 * b + c, c - 2 * d + e) < 0.5 * bend < 0:
            return c - (d - b) ** 2 / (8 * bend)
    return float(values[index])


def diameter(points: ComplexArray) -> float:
    """The greatest distance between two points of an orbit."""
    thinned = points[:: max(1, len(points) // 1500) | 1]
    along = (_DIRECTIONS[:, None] * thinned).real
    end = thinned[along[np.ptp(along, axis=1).argmax()].argmax()]
    widest = -1.0
    for _ in range(20):
        distance = np.abs(points - end)
        far = distance.argmax()
        if distance[far] <= widest * (1 + 1e-6):
            break
        widest, end = distance[far], points[far]
    return peak(distance)
