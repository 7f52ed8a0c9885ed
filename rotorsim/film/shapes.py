"""The two kinds of pad whose maps take the wedge speed: where the points of their tables lie."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from rotorsim.film import pocket_law, wave_law
from rotorsim.film.bore import TURN, Pad
from rotorsim.film.map_laws import THINNEST_MAPPED
from rotorsim.film.wave_gap import wave_thickness

# The spacing of a wave bore's angles, over the width of its narrowest peak of H⁻².
# The polygon that they make then lies outside the wall by a sixteenth of THINNEST_MAPPED at most.
_ANGLE_STEP = 0.5
# Directions in half a wave, in which the table's edge is sought.
_EDGE_POINTS = 65


class Place(NamedTuple):
    x: float
    y: float
    heading: float  # towards the thin film


class PocketShape:
    """A pad of unit clearance with its middle along +x."""

    closed = False
    appendix = np.empty(0)

    def __init__(self, pad: Pad) -> None:
        self.pad = pad
        self._edge = math.tan(pad.arc / 4)

    def place(self, depth: float, side: float) -> Place:
        """The inverse of `pocket_law.pocket_place`."""
        low, high = pocket_law.ROOT_LIMITS
        share = (low + depth * (high - low)) ** 4
        bulge = pocket_law.WIDE_BULGE * share / (1 - share)
        skew = pocket_law.EVEN_SKEW * math.sinh((2 * side - 1) * pocket_law.SIDE_LIMIT)
        cos, sin = math.cos(self.pad.arc / 2), math.sin(self.pad.arc / 2)
        mean_gap = (sin * sin + bulge * cos) / (math.cosh(skew) + cos)
        heading = 2 * math.atan(self._edge * math.tanh(skew / 2))
        return Place(mean_gap + cos - bulge, mean_gap * math.sinh(skew) / sin, heading)


class WaveShape:
    """A wave bore with a crest along +x."""

    closed = True

    def __init__(self, pad: Pad) -> None:
        self.pad = pad
        count, amplitude, _ = pad.waves
        narrowest = math.sqrt(2 * THINNEST_MAPPED / (1 + amplitude * count**2))
        angles = 2 * count * math.ceil(math.pi / (count * _ANGLE_STEP * narrowest))
        angle = np.arange(angles) * TURN / angles
        gap = pad.gap(angle, 0.0, 0.0)
        self._closing = np.column_stack([np.cos(angle), np.sin(angle)]) / gap[:, None]
        terms = np.column_stack([self._closing, gap**-2 / np.sum(gap**-2), gap])
        self.appendix = np.concatenate([[angles, 0.0], terms.ravel()])
        edge = (self._beside_wall(direction) for direction in np.linspace(0, math.pi / count, _EDGE_POINTS))
        largest = max(wave_law.wave_place(self.appendix, 0, *position)[0] for position in edge)
        self._least_root = self.appendix[1] = (1 - largest) ** 0.25

    def _beside_wall(self, direction: float) -> tuple[float, float]:
        cos, sin = math.cos(direction), math.sin(direction)
        count, amplitude, _ = self.pad.waves
        radius = brentq(
            lambda r: wave_thickness(float(count), amplitude, r * cos, r * sin) - THINNEST_MAPPED, 0, 2
        )
        return radius * cos, radius * sin

    def _at(self, eccentricity: float, direction: float) -> tuple[float, float]:
        cos, sin = math.cos(direction), math.sin(direction)
        wall = (1 - 1e-9) / np.max(self._closing @ (cos, sin))
        radius = brentq(
            lambda r: wave_law.wave_place(self.appendix, 0, r * cos, r * sin)[0] - eccentricity, 0, wall
        )
        return radius * cos, radius * sin

    def place(self, depth: float, side: float) -> Place:
        """The inverse of `wave_law.wave_place`. By symmetry its angle is the journal's at a crest or a trough."""
        eccentricity = 1 - (self._least_root + depth * (1 - self._least_root)) ** 4
        pitch = TURN / self.pad.waves.number
        heading = side * pitch
        if eccentricity < 1e-12:
            return Place(0.0, 0.0, heading)

        def overshoot(direction: float) -> float:
            angle = wave_law.wave_place(self.appendix, 0, *self._at(eccentricity, direction))[1]
            return math.remainder(angle - heading, TURN)

        # A little beyond the half wave, so that a root at its end is still bracketed.
        start = math.floor(2 * side) * pitch / 2
        return Place(
            *self._at(eccentricity, brentq(overshoot, start - 1e-6, start + pitch / 2 + 1e-6)), heading
        )
