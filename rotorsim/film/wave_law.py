"""The force of a wave bore, from its map. docs/theory.md explains the coordinates.

x is towards a crest, so the film is H = 1 − a cos nθ − x cos θ − y sin θ. The wall may have corners, where
the journal touches two crests. Means of H⁻² round the bore give coordinates that are smooth even there.

The table's appendix holds the number of angles in those means, the least (1 − ε)^¼ in the table, and then four
numbers for each angle: cos θ / H₀, sin θ / H₀, its share of the mean of H₀⁻², and H₀, which is the film round a
centred journal.
"""

import math

import numpy as np

from rotorsim.film.motion_law import APPENDIX, motion_force, part_start
from rotorsim.support.arrays import Array
from rotorsim.support.jit import inlined

_PER_ANGLE = 4


@inlined
def wave_place(pool: Array, at: int, x: float, y: float) -> tuple[float, float]:
    """An eccentricity ε that is 1 on the wall, and an angle. In a plain ring they are the usual ones.

    The mean of H⁻² is (1 − ε²)^−1.5 times its value at the centre. The angle is that of the position plus the
    mean of (cos θ, sin θ) weighted by H⁻². `at` is where the appendix begins.
    """
    excess = 0.0
    pull_x = 0.0
    pull_y = 0.0
    for index in range(int(pool[at])):
        own = np.uint64(at + 2 + _PER_ANGLE * index)
        cos = pool[own]
        sin = pool[own + np.uint64(1)]
        closed = x * cos + y * sin
        weight = pool[own + np.uint64(2)] * closed / ((1.0 - closed) * (1.0 - closed))
        # Terms that cancel by symmetry are left out, so that no digits are lost near the centre.
        excess += weight * closed * (3.0 - 2.0 * closed)
        weight *= (2.0 - closed) * pool[own + np.uint64(3)]
        pull_x += weight * cos
        pull_y += weight * sin
    eccentricity = math.sqrt(-math.expm1(-2 / 3 * math.log1p(excess)))
    return eccentricity, math.atan2(y + pull_y / (1.0 + excess), x + pull_x / (1.0 + excess))


@inlined
def wave_force(
    pool: Array,
    start: int,
    count: float,
    x: float,
    y: float,
    squeeze_x: float,
    squeeze_y: float,
    wedge: float,
) -> tuple[float, float]:
    """For `count` waves and any motion. The table spans one wave, from crest to crest.

    It holds every film thicker than THINNEST_MAPPED. Beyond its edge the force grows as (1 − ε)^−1.5.
    """
    # The mirror image, if need be, so that the wedge speed is not negative.
    mirror = -1.0 if wedge < 0.0 else 1.0
    squeeze_y *= mirror
    at = part_start(pool, start, APPENDIX)
    eccentricity, angle = wave_place(pool, at, x, mirror * y)
    root = math.sqrt(math.sqrt(1.0 - eccentricity))
    least = pool[at + 1]
    depth = (root - least) / (1.0 - least)
    waves = angle * count / (2.0 * math.pi)
    cos = math.cos(angle)
    sin = math.sin(angle)
    towards = cos * squeeze_x + sin * squeeze_y
    across = cos * squeeze_y - sin * squeeze_x
    towards, across = motion_force(pool, start, depth, waves - np.floor(waves), towards, across, abs(wedge))
    growth = max(least / root, 1.0) ** 6
    return growth * (cos * towards - sin * across), growth * mirror * (sin * towards + cos * across)
