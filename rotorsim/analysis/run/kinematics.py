"""How a path turns: Kirk & Gunter's eqs. 35–40. Points are complex numbers x + iy."""

import numpy as np

from rotorsim.support.arrays import Array, BoolArray, ComplexArray
from rotorsim.support.jit import kernel


def _quotient(above: Array, below: Array, defined: BoolArray) -> Array:
    return np.divide(above, below, out=np.zeros_like(above), where=defined)


def precession_rate(position: ComplexArray, velocity: ComplexArray, noise: float) -> Array:
    """Eq. 35, the angular speed about the bearing centre; 0 within `noise` of that centre."""
    distance = np.abs(position)
    return _quotient((position.conj() * velocity).imag, distance**2, distance > noise)


def whirl_rate(velocity: ComplexArray, acceleration: ComplexArray, noise: float) -> Array:
    """Eq. 39, the angular speed about the centre of curvature; 0 for a journal at rest."""
    return precession_rate(velocity, acceleration, noise)


def curvature_radius(velocity: ComplexArray, acceleration: ComplexArray, noise: float) -> Array:
    """Eq. 38, positive for a path that turns from +x towards +y; 0 at rest and infinite on a straight path."""
    speed = np.abs(velocity)
    with np.errstate(divide="ignore", over="ignore"):
        return _quotient(speed**3, (velocity.conj() * acceleration).imag + 0.0, speed > noise)


def over_speed(rate: Array, speed: Array) -> Array:
    return _quotient(rate, speed, speed != 0)


@kernel
def hermite(times: Array, position: ComplexArray, velocity: ComplexArray, at: Array) -> ComplexArray:
    """Positions at rising times between samples, by the cubic through the positions and velocities on either side."""
    # Not SciPy's CubicHermiteSpline: that builds every interval's cubic, and a sweep needs only a few.
    points, left = np.empty((len(at), position.shape[1]), np.complex128), 0
    for k in range(len(at)):
        while left < len(times) - 2 and times[left + 1] < at[k]:
            left += 1
        width = times[left + 1] - times[left]
        s = (at[k] - times[left]) / width
        for column in range(position.shape[1]):
            start = position[left, column]
            change = position[left + 1, column] - start
            ahead, behind = (
                width * velocity[left, column] - change,
                change - width * velocity[left + 1, column],
            )
            points[k, column] = start + s * (change + (1 - s) * ((1 - s) * ahead + s * behind))
    return points
