"""A liquid film's laws for runs. They see the journal's motion in clearances, and are NaN outside the bore."""

import math
from collections.abc import Callable

import numpy as np

from rotorsim.elements.law import MOTION, Law, State, Term, law
from rotorsim.film.base import PAD_MAP, RING_MAP, SHORT_FULL, SHORT_HALF, Element, squeeze_velocity
from rotorsim.film.bore import ESCAPE_RADIUS, TURN, Pad
from rotorsim.film.map_laws import pad_force, pad_thickness, ring_force
from rotorsim.film.short import full_film_force, half_film_force
from rotorsim.support.jit import jitable
from rotorsim.support.lanes import where
from rotorsim.support.rows import address_of

Pair = tuple[float, float]

_TINY = 1e-300
# Of the journal's speed. A path that turns by a radian in one step dips an eighth of its length below its ends.
_TURNING = 0.2


@jitable
def _squeeze(x: float, y: float, state: State, wedge: float) -> Pair:
    return squeeze_velocity((x, y), (state.vx, state.vy), wedge)


@jitable
def _short_half(table: float, x: float, y: float, vx: float, vy: float) -> Pair:
    return half_film_force(x, y, vx, vy)


@jitable
def _short_full(table: float, x: float, y: float, vx: float, vy: float) -> Pair:
    return full_film_force(x, y, vx, vy)


@jitable
def ring_torque(x: float, y: float, fx: float, fy: float, shear: float) -> float:
    """A round film's friction on one of its surfaces, over its clearance, given its force on the journal.

    It is Petroff's with the gap uneven, less half the force's moment. `shear` is the film's scale of force times
    the speed by which the other surface is the faster.
    """
    return shear * TURN / math.sqrt(1.0 - x * x - y * y) - 0.5 * (x * fy - y * fx)


def _round_laws(force: Callable[..., Pair]) -> tuple[Law, Law]:
    """In a fixed sleeve; and with a floating ring for one surface, whose speed is a state."""

    def fixed(state: State, table: float, scale: float) -> Pair:
        vx, vy = _squeeze(state.x, state.y, state, state.speed + state.outer_speed)
        fx, fy = force(table, state.x, state.y, vx, vy)
        return scale * fx, scale * fy

    def floating(
        state: State, table: float, scale: float, force_scale: float, per_rim: float, per_torque: float
    ) -> tuple[float, float, float]:
        ring = per_rim * state.rim_speed
        vx, vy = _squeeze(state.x, state.y, state, state.speed + ring)
        fx, fy = force(table, state.x, state.y, vx, vy)
        torque = ring_torque(state.x, state.y, scale * fx, scale * fy, force_scale * (state.speed - ring))
        return scale * fx, scale * fy, per_torque * torque

    for function in (fixed, floating):
        function.__name__ = function.__qualname__ = f"{function.__name__}_{force.__name__}"
    return law()(fixed), law((*MOTION, "rim_speed"), 3)(floating)


_ROUND = {
    SHORT_HALF: _round_laws(_short_half),
    SHORT_FULL: _round_laws(_short_full),
    RING_MAP: _round_laws(ring_force),
}


@jitable
def _turned(x: float, y: float, cos: float, sin: float) -> Pair:
    """Into a frame whose first axis has that direction."""
    return cos * x + sin * y, cos * y - sin * x


@law()
def _pad(
    state: State,
    table: float,
    scale: float,
    polarity: float,
    centre_x: float,
    centre_y: float,
    cos: float,
    sin: float,
    edge: float,
    clearance: float,
) -> Pair:
    x, y = state.x - centre_x, state.y - centre_y
    vx, vy = _squeeze(x, y, state, state.speed + state.outer_speed)
    vx, vy = _turned(polarity * vx, polarity * vy, cos, sin)
    x, y = _turned(x, y, cos, sin)
    along, across = pad_force(table, edge, clearance, x, y, vx, vy)
    scale = where(pad_thickness(edge, clearance, x, y) > 0.0, scale, math.nan)
    return _turned(scale * along, scale * across, cos, -sin)


def _shape(pad: Pad) -> tuple[float, ...]:
    """Its centre of curvature, the direction of its middle, tan(arc / 4) and its clearance."""
    middle = pad.start + pad.arc / 2
    return *pad.centre, math.cos(middle), math.sin(middle), math.tan(pad.arc / 4), pad.clearance


def force_term(piece: Element, force_scale: float) -> Term:
    numbers = (address_of(piece.table), piece.scale * force_scale)
    if piece.law == PAD_MAP:
        return Term(_pad, (*numbers, piece.polarity, *_shape(piece.pad)))
    return Term(_ROUND[piece.law][0], numbers)


def floating_term(piece: Element, force_scale: float, per_rim: float, per_torque: float) -> Term:
    numbers = (address_of(piece.table), piece.scale * force_scale, force_scale, per_rim, per_torque)
    return Term(_ROUND[piece.law][1], numbers)


@jitable
def _journal_speed(state: State) -> float:
    return math.sqrt(state.vx * state.vx + state.vy * state.vy)


@law()
def _round_wall(state: State, limit: float) -> Pair:
    """A journal that slides along the wall comes nearer only as its path turns."""
    radius = math.sqrt(state.x * state.x + state.y * state.y)
    outward = abs(state.x * state.vx + state.y * state.vy) / (radius + _TINY)
    return 1.0 - radius - limit, outward + _TURNING * _journal_speed(state)


@law()
def _pad_wall(
    state: State,
    limit: float,
    centre_x: float,
    centre_y: float,
    cos: float,
    sin: float,
    edge: float,
    clearance: float,
) -> Pair:
    """Its least film or, if that is less, what is left of the way out through an open side."""
    x, y = _turned(state.x - centre_x, state.y - centre_y, cos, sin)
    way_out = ESCAPE_RADIUS - math.sqrt(state.x * state.x + state.y * state.y)
    return min(pad_thickness(edge, clearance, x, y), way_out) - limit, _journal_speed(state)


@law(has_branches=True)
def _wavy_wall(state: State, limit: float, count: float, amplitude: float, crest: float) -> Pair:
    """As `Pad.least_gap`."""
    x, y, pitch, least = state.x, state.y, TURN / count, math.inf
    towards, weight = math.atan2(y, x), math.hypot(x, y)
    for side in range(2):
        nearest = crest + pitch * (np.floor((towards - crest) / pitch) + side)
        angle = nearest + (towards - nearest) * weight / (weight + amplitude * count**2)
        for _ in range(6):
            cos, sin, phase = math.cos(angle), math.sin(angle), count * (angle - crest)
            slope = x * sin - y * cos + amplitude * count * math.sin(phase)
            bend = x * cos + y * sin + amplitude * count**2 * math.cos(phase)
            angle -= min(max(slope / max(bend, 1e-9), -pitch / 8), pitch / 8)
        gap = 1.0 - x * math.cos(angle) - y * math.sin(angle) - amplitude * math.cos(count * (angle - crest))
        least = min(least, gap)
    return least - limit, _journal_speed(state)


def wall_term(pad: Pad, closed: bool, limit: float) -> Term:
    if pad.waves.amplitude:
        return Term(_wavy_wall, (limit, *pad.waves))
    return Term(_round_wall, (limit,)) if closed else Term(_pad_wall, (limit, *_shape(pad)))
