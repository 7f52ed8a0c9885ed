"""A point rotor's threshold against eccentricity: Kirk & Gunter's Figs. 13 and 14, for any film."""

import math
from typing import NamedTuple

import numpy as np

from rotorsim.film.balance import load_at_eccentricity
from rotorsim.film.base import Film
from rotorsim.support.arrays import Array
from rotorsim.support.progress import progress


class StabilityMap(NamedTuple):
    """Speeds are ω√(m c / W), infinite where always stable. Coefficients are in W/c and W/(c ω)."""

    eccentricity: Array
    stiffness: Array
    damping: Array
    threshold: Array


def stability_map(
    film: Film, eccentricities: Array, direction: float = math.pi / 2, wedge: float = 1.0
) -> StabilityMap:
    """`direction` is that of the film's force. Eccentricities that no load gives are left out."""
    rows = []
    with progress("Mapping the threshold", len(eccentricities)) as reached:
        for done, eccentricity in enumerate(eccentricities.tolist(), start=1):
            if carried := load_at_eccentricity(film, eccentricity, direction, math.copysign(1, wedge)):
                stiffness, damping = np.array(film.linearised(carried.position, wedge)[1:]) / (
                    carried.load * abs(wedge)
                )
                rows.append((eccentricity, stiffness, damping, _threshold(stiffness, damping)))
            reached(done)
    return StabilityMap(*(np.array([row[column] for row in rows]) for column in range(4)))


def _threshold(stiffness: Array, damping: Array) -> float:
    """The Routh criterion (eq. 48) solved for the mass, which here is the speed squared."""
    (kxx, kxy), (kyx, kyy) = stiffness.tolist()
    (cxx, cxy), (cyx, cyy) = damping.tolist()
    trace, mixed = cxx + cyy, kxx * cyy + kyy * cxx - kxy * cyx - kyx * cxy
    of_damping = cxx * cyy - cxy * cyx
    if min(trace, mixed, of_damping, kxx * kyy - kxy * kyx) <= 0:
        return 0.0
    effective = mixed / trace
    whirl_squared = ((effective - kxx) * (effective - kyy) - kxy * kyx) / of_damping
    return math.sqrt(effective / whirl_squared) if whirl_squared > 0 else math.inf
