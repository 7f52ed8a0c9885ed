"""Where a journal rests in one film under a steady load."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, logit

from rotorsim.film.base import Film
from rotorsim.support.arrays import Array

_AT_REST = np.zeros(2)


def rest_position(film: Film, force: Array, wedge: float, thinnest: float) -> Array | None:
    """The position at which the film gives `force`; None if it would be thinner than `thinnest`."""
    size = math.hypot(*force)
    if size == 0:
        return np.zeros(2)
    if wedge == 0:
        return None

    def excess(log_odds: float) -> float:
        return math.log(math.hypot(*film.force(np.array([expit(log_odds), 0.0]), _AT_REST, wedge)) / size)

    widest = logit(1 - thinnest)
    if excess(widest) < 0:
        return None
    eccentricity = expit(brentq(excess, -180.0, widest, xtol=1e-13))
    return position_at_eccentricity(film, eccentricity, math.atan2(force[1], force[0]), wedge)


def position_at_eccentricity(film: Film, eccentricity: float, direction: float, wedge: float) -> Array | None:
    """The position of that eccentricity at which the film pushes along `direction`; None if there is none."""
    if eccentricity >= 1:
        return None
    fx, fy = film.force(np.array([eccentricity, 0.0]), _AT_REST, wedge)
    angle = direction - math.atan2(fy, fx)
    return eccentricity * np.array([math.cos(angle), math.sin(angle)])
