"""The least film thickness in a wave bore."""

import math

import numpy as np

from rotorsim.support.arrays import Array
from rotorsim.support.jit import inlined, kernel

# Newton's method is slow only where two minima merge, and there the film is flat.
_MOST_STEPS = 20
_CLOSE_ENOUGH = 1e-7  # radians: the film is then right to rounding


@inlined
def wave_thickness(count: float, amplitude: float, x: float, y: float) -> float:
    """The least of H = 1 − amplitude × cos(count × θ) − x cos θ − y sin θ, at any position, with amplitude > 0.

    x is towards a crest. The least lies between the journal's direction and the crest nearest to that, since
    any other angle has an image there that is no farther from either. Newton's method finds it.
    """
    pitch = 2.0 * math.pi / count
    towards = math.atan2(y, x)
    aside = abs(towards - pitch * np.rint(towards / pitch))
    radius = math.sqrt(x * x + y * y)
    low = 0.0
    high = aside
    angle = aside * radius / (radius + amplitude * count * count)
    for _ in range(_MOST_STEPS):
        slope = amplitude * count * math.sin(count * angle) - radius * math.sin(aside - angle)
        bend = amplitude * count * count * math.cos(count * angle) + radius * math.cos(aside - angle)
        if bend > 0.0 and abs(slope) <= _CLOSE_ENOUGH * bend:
            break
        if slope < 0.0:
            low = angle
        else:
            high = angle
        angle -= slope / bend
        if not low < angle < high:
            angle = 0.5 * (low + high)
    return 1.0 - amplitude * math.cos(count * angle) - radius * math.cos(aside - angle)


@kernel
def wave_thicknesses(count: float, amplitude: float, x: Array, y: Array) -> Array:
    least = np.empty(len(x))
    for k in range(len(x)):
        least[k] = wave_thickness(count, amplitude, x[k], y[k])
    return least
