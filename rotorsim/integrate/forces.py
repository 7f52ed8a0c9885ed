"""The acceleration of every lane's rotor: `dynamics.rates` for a point rotor, on lanes."""

import math

from rotorsim.dynamics.rates import element_force
from rotorsim.film.base import SHORT_FULL, SHORT_HALF
from rotorsim.film.elementary import cos_sin
from rotorsim.film.short import full_film_force, half_film_force
from rotorsim.integrate import layout as row
from rotorsim.integrate.layout import Lanes
from rotorsim.support.arrays import Array
from rotorsim.support.jit import inlined, plain_kernel
from rotorsim.support.lanes import WIDTH, load, store, where


@inlined
def shaft_speed(constants: Array, time: float) -> float:
    end = load(constants, row.RAMP_END)
    return load(constants, row.SPEED) + load(constants, row.SPEED_RATE) * where(time < end, time, end)


@inlined
def applied(constants: Array, time: float) -> tuple[float, float]:
    """From gravity and the loads."""
    ax, ay = load(constants, row.GRAVITY_X), load(constants, row.GRAVITY_Y)
    if len(constants) > row.HARMONICS:
        start, rate, end = (
            load(constants, row.SPEED),
            load(constants, row.SPEED_RATE),
            load(constants, row.RAMP_END),
        )
        ramped = where(time < end, time, end)
        angle, speed = start * time + rate * ramped * (time - 0.5 * ramped), start + rate * ramped
        for first in range(row.HARMONICS, len(constants), row.PER_HARMONIC):
            phase = load(constants, first + row.RATIO) * angle + load(constants, first + row.FREQUENCY) * time
            cos, sin = cos_sin(phase + load(constants, first + row.PHASE))
            unbalance = load(constants, first + row.UNBALANCE)
            radial, lagging = (
                load(constants, first + row.FORCE) + unbalance * speed * speed,
                where(time < end, unbalance * rate, 0.0),
            )
            ax, ay = ax + radial * cos + lagging * sin, ay + radial * sin - lagging * cos
    return ax, ay


@plain_kernel
def _from_maps(lanes: Lanes) -> None:
    """Each lane reads its own place in a table, so this part goes lane by lane."""
    work, at = lanes.work, row.SCRATCH
    for lane in range(WIDTH):
        x, y, vx, vy, speed = (
            work[at, lane],
            work[at + 1, lane],
            work[at + 2, lane],
            work[at + 3, lane],
            work[at + 4, lane],
        )
        total_x, total_y, thinnest = 0.0, 0.0, math.inf
        for index in range(lanes.elements.shape[1]):
            fx, fy, thickness = element_force(
                lanes.elements[lane], index, lanes.pool, x, y, vx, vy, speed, 0.0
            )
            total_x, total_y, thinnest = total_x + fx, total_y + fy, min(thinnest, thickness)
        inside = thinnest > 0.0
        work[at, lane], work[at + 1, lane] = total_x if inside else math.nan, total_y
        work[row.THICKNESS, lane] = thinnest


@inlined
def film(lanes: Lanes, speed: float, x: float, y: float, vx: float, vy: float) -> tuple[float, float]:
    """NaN outside the bore, which fails the step's error test. A map also leaves the film's THICKNESS."""
    law = lanes.elements[0, 0]["law"]
    if law > SHORT_FULL:
        row.store_state(lanes.work, row.SCRATCH, (x, y, vx, vy))
        store(lanes.work, row.SCRATCH + 4, speed)
        _from_maps(lanes)
        return load(lanes.work, row.SCRATCH), load(lanes.work, row.SCRATCH + 1)
    wedge, scale = load(lanes.constants, row.WEDGE_RATIO) * speed, load(lanes.constants, row.FILM_SCALE)
    if law == SHORT_HALF:
        fx, fy = half_film_force(x, y, wedge * y + 2.0 * vx, 2.0 * vy - wedge * x)
    else:
        fx, fy = full_film_force(x, y, wedge * y + 2.0 * vx, 2.0 * vy - wedge * x)
    return scale * fx, scale * fy


@inlined
def rates(lanes: Lanes, time: float, state: row.State) -> row.State:
    fx, fy = film(lanes, shaft_speed(lanes.constants, time), state[0], state[1], state[2], state[3])
    ax, ay = applied(lanes.constants, time)
    return state[2], state[3], ax + fx, ay + fy


@inlined
def note_thickness(lanes: Lanes) -> None:
    """Fill THICKNESS for the TRIAL state."""
    x, y = load(lanes.work, row.TRIAL), load(lanes.work, row.TRIAL + 1)
    if lanes.elements[0, 0]["law"] > SHORT_FULL:
        film(lanes, x * 0.0, x, y, x * 0.0, x * 0.0)
    else:
        store(lanes.work, row.THICKNESS, 1.0 - math.sqrt(x * x + y * y))
