"""The shape of a bore, in clearances."""

import math
from dataclasses import dataclass

import numpy as np

from rotorsim.support.arrays import Array

TURN = 2 * math.pi

# A bore with an open side cannot stop the journal there. This far out, it has left the bearing.
ESCAPE_RADIUS = 10.0


@dataclass(frozen=True)
class Pad:
    """A circular arc from `start` through `arc`, anticlockwise, with its own centre of curvature."""

    start: float
    arc: float
    clearance: float = 1.0
    centre: tuple[float, float] = (0.0, 0.0)

    def gap(self, angle: Array | float, x: Array | float, y: Array | float) -> Array:
        """Film thickness at `angle` with the journal at (x, y): Kirk & Gunter's eq. 20 about the centre."""
        return self.clearance - (x - self.centre[0]) * np.cos(angle) - (y - self.centre[1]) * np.sin(angle)

    def least_gap(self, x: Array, y: Array) -> Array:
        dx, dy = x - self.centre[0], y - self.centre[1]
        nearest = self.clearance - np.sqrt(dx * dx + dy * dy)
        if self.arc >= TURN:
            return nearest
        edges = np.minimum(self.gap(self.start, x, y), self.gap(self.start + self.arc, x, y))
        return np.where((np.arctan2(dy, dx) - self.start) % TURN <= self.arc, nearest, edges)


@dataclass(frozen=True)
class Bore:
    """Pads with ambient pressure between them, or one pad `closed` on itself as a ring."""

    pads: tuple[Pad, ...]
    closed: bool = False

    def thickness(self, position: Array) -> Array:
        """Least film thickness for positions of shape (..., 2); negative outside the bore."""
        x, y = position[..., 0], position[..., 1]
        least = self.pads[0].least_gap(x, y)
        if self.closed:
            return least
        for pad in self.pads[1:]:
            least = np.minimum(least, pad.least_gap(x, y))
        return np.minimum(least, ESCAPE_RADIUS - np.hypot(x, y))

    def reach(self, direction: Array) -> Array:
        """How far the journal can move from the centre in each direction: the clearance boundary."""
        unit = np.stack([np.cos(direction), np.sin(direction)], axis=-1)
        inside, outside = np.zeros_like(direction), np.full_like(direction, ESCAPE_RADIUS)
        for _ in range(30):
            middle = (inside + outside) / 2
            free = self.thickness(middle[..., None] * unit) > 0
            inside, outside = np.where(free, middle, inside), np.where(free, outside, middle)
        return inside


RING = Bore((Pad(0.0, TURN),), closed=True)
