"""One step in every lane by the Rosenbrock method Rodas5P, for stiff orbits.

It needs no iteration, so all lanes do the same work. Because ẋ = v, each linear system is only two by two.
"""

import math

from rotorsim.integrate import layout as row
from rotorsim.integrate.forces import applied, film, note_thickness, shaft_speed
from rotorsim.integrate.layout import Lanes, load_state, store_state
from rotorsim.integrate.rodas import CURVE, GAMMA, NODES, RATE_WEIGHTS, STATE_WEIGHTS, TIME_WEIGHTS
from rotorsim.integrate.vectors import bounded_growth, plus, squared_error, weighted
from rotorsim.support.jit import plain_kernel
from rotorsim.support.lanes import load, store

DEGREE = 4


# Rows past the eight stages: the acceleration, then its derivatives by x, y, their rates and time.
_BASE = row.STAGES + 4 * 8
_JACOBIAN = _BASE + 2
_NUDGE = 3e-9


@plain_kernel
def _linearise(lanes: Lanes) -> None:
    """By forward differences."""
    work = lanes.work
    for column in range(-1, 5):
        x, y, vx, vy = load_state(work, row.STATE)
        time = load(work, row.TIME)
        later = time + 1e-6 * (column == 4)
        x, y, vx, vy = (
            x + _NUDGE * (column == 0),
            y + _NUDGE * (column == 1),
            vx + _NUDGE * (column == 2),
            vy + _NUDGE * (column == 3),
        )
        fx, fy = film(lanes, shaft_speed(lanes.constants, later), x, y, vx, vy)
        if column < 0:
            store(work, _BASE, fx)
            store(work, _BASE + 1, fy)
            continue
        fx, fy = fx - load(work, _BASE), fy - load(work, _BASE + 1)
        if column < 4:
            fx, fy = fx * (1 / _NUDGE), fy * (1 / _NUDGE)
        else:
            earlier = time - 1e-6
            (ax, ay), (bx, by) = applied(lanes.constants, later), applied(lanes.constants, earlier)
            fx, fy = fx * 1e6 + (ax - bx) / (later - earlier), fy * 1e6 + (ay - by) / (later - earlier)
        store(work, _JACOBIAN + 2 * column, fx)
        store(work, _JACOBIAN + 2 * column + 1, fy)


@plain_kernel
def attempt(lanes: Lanes) -> None:
    """Fills TRIAL, THICKNESS, ERROR, GROWTH and STIFFNESS, the film's fastest rate."""
    work = lanes.work
    _linearise(lanes)
    step = load(work, row.STEP)
    over_step = 1.0 / step
    shift = over_step * (1 / GAMMA)
    kxx, kyx, kxy, kyy = load_state(work, _JACOBIAN)
    cxx, cyx, cxy, cyy = load_state(work, _JACOBIAN + 4)
    store(work, row.STIFFNESS, abs(cxx + cyy) + math.sqrt(abs(kxx + kyy)))
    a, b, c, d = (
        shift * (shift - cxx) - kxx,
        -shift * cxy - kxy,
        -shift * cyx - kyx,
        shift * (shift - cyy) - kyy,
    )
    over = 1.0 / (a * d - b * c)
    for stage in range(8):
        state = (
            plus(load_state(work, row.STATE), 1.0, weighted(work, STATE_WEIGHTS[stage], stage, 1))
            if stage
            else load_state(work, row.STATE)
        )
        time = load(work, row.TIME) + NODES[stage] * step
        if stage:
            fx, fy = film(lanes, shaft_speed(lanes.constants, time), state[0], state[1], state[2], state[3])
        else:
            fx, fy = load(work, _BASE), load(work, _BASE + 1)
        ax, ay = applied(lanes.constants, time)
        drift = TIME_WEIGHTS[stage] * step
        side = (
            state[2],
            state[3],
            ax + fx + drift * load(work, _JACOBIAN + 8),
            ay + fy + drift * load(work, _JACOBIAN + 9),
        )
        if stage:
            side = plus(side, over_step, weighted(work, RATE_WEIGHTS[stage], stage, 1))
        p = side[2] + (shift - cxx) * side[0] - cxy * side[1]
        q = side[3] + (shift - cyy) * side[1] - cyx * side[0]
        dx, dy = (d * p - b * q) * over, (a * q - c * p) * over
        store_state(work, row.STAGES + 4 * stage, (dx, dy, shift * dx - side[0], shift * dy - side[1]))
    store_state(
        work, row.TRIAL, plus(load_state(work, row.STATE), 1.0, weighted(work, STATE_WEIGHTS[8], 8, 1))
    )
    error = math.sqrt(squared_error(work, load_state(work, row.STAGES + 4 * 7)))
    store(work, row.ERROR, error)
    # The exponent 3/16 stands in for 1/5, and needs only square roots.
    eighth = math.sqrt(math.sqrt(math.sqrt(error + 1e-30)))
    store(work, row.GROWTH, bounded_growth(0.88 / (eighth * math.sqrt(eighth))))
    note_thickness(lanes)


@plain_kernel
def interpolate(lanes: Lanes) -> None:
    """Fills CURVE."""
    work = lanes.work
    store_state(work, row.CURVE, load_state(work, row.STATE))
    for power in range(1, DEGREE + 1):
        store_state(work, row.CURVE + 4 * power, weighted(work, CURVE[power - 1], 8, 1))
