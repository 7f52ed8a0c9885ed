"""One step in every lane by the Rosenbrock method Rodas5P, for stiff orbits.

Steinebach, "Construction of Rosenbrock–Wanner method Rodas5P", BIT 63, 27 (2023). It is L-stable and needs no
iteration, so all lanes do the same work. Because ẋ = v, each linear system is only two by two.
"""

import math

import numpy as np

from rotorsim.engine import layout as row
from rotorsim.engine.forces import applied, film, note_thickness, shaft_speed
from rotorsim.engine.layout import Lanes, load_state, store_state
from rotorsim.engine.vectors import bounded_growth, plus, squared_error, weighted
from rotorsim.support.arrays import Array
from rotorsim.support.jit import plain_kernel
from rotorsim.support.lanes import load, store

DEGREE = 4


def _lower(*rows: list[float]) -> Array:
    return np.array([[*entries, *[0.0] * (8 - len(entries))] for entries in ([], *rows)])


_GAMMA = 0.21193756319429014
_SIXTH = [
    -7.502846399306121,
    2.561846144803919,
    -11.627539656261098,
    -0.18268767659942256,
    0.030198172008377946,
]
_STATE_WEIGHTS = _lower(
    [3.0],
    [2.849394379747939, 0.45842242204463923],
    [-6.954028509809101, 2.489845061869568, -10.358996098473584],
    [2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641],
    _SIXTH,
    [*_SIXTH, 1.0],
    [*_SIXTH, 1.0, 1.0],
    [*_SIXTH, 1.0, 1.0, 1.0],
)
# fmt: off
_RATE_WEIGHTS = _lower(
    [-14.155112264123755],
    [-17.97296035885952, -2.859693295451294],
    [147.12150275711716, -1.41221402718213, 71.68940251302358],
    [165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306],
    [24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125, -0.6610691825249471],
    [30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783, -19.097331116725623,
     -28.087943162872662],
    [37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047, -40.06618937091002,
     -54.66780262877968, -9.48861652309627],
)
_NODES = np.array([0, 0.6358126895828704, 0.4095798393397535, 0.9769306725060716, 0.4288403609558664, 1, 1, 1])
_TIME_WEIGHTS = np.array(
    [_GAMMA, -0.42387512638858027, -0.3384627126235924, 1.8046452872882734, 2.325825639765069, 0, 0, 0]
)
_DENSE = np.array([
    [25.948786856663858, -2.5579724845846235, 10.433815404888879, -2.3679251022685204, 0.524948541321073,
     1.1241088310450404, 0.4272876194431874, -0.17202221070155493],
    [-9.91568850695171, -0.9689944594115154, 3.0438037242978453, -24.495224566215796, 20.176138334709044,
     15.98066361424651, -6.789040303419874, -6.710236069923372],
    [11.419903575922262, 2.8879645146136994, 72.92137995996029, 80.12511834622643, -52.072871366152654,
     -59.78993625266729, -0.15582684282751913, 4.883087185713722],
])
# fmt: on
# y(θ) = y₀ + θ (y₁ − y₀) + θ (1 − θ) (d₁ + θ d₂ + θ² d₃), by powers of θ.
_CURVE = np.vstack([_DENSE, np.zeros(8)]) - np.vstack([-_STATE_WEIGHTS[8], _DENSE])

# Rows past the eight stages: the acceleration, then its derivatives by x, y, their rates and time.
_BASE = row.STAGES + 4 * 8
_SLOPES = _BASE + 2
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
        store(work, _SLOPES + 2 * column, fx)
        store(work, _SLOPES + 2 * column + 1, fy)


@plain_kernel
def attempt(lanes: Lanes) -> None:
    """Fills TRIAL, THICKNESS, ERROR, GROWTH and STIFFNESS, the film's fastest rate."""
    work = lanes.work
    _linearise(lanes)
    step = load(work, row.STEP)
    over_step = 1.0 / step
    shift = over_step * (1 / _GAMMA)
    kxx, kyx, kxy, kyy = load_state(work, _SLOPES)
    cxx, cyx, cxy, cyy = load_state(work, _SLOPES + 4)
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
            plus(load_state(work, row.STATE), 1.0, weighted(work, _STATE_WEIGHTS[stage], stage, 1))
            if stage
            else load_state(work, row.STATE)
        )
        time = load(work, row.TIME) + _NODES[stage] * step
        if stage:
            fx, fy = film(lanes, shaft_speed(lanes.constants, time), state[0], state[1], state[2], state[3])
        else:
            fx, fy = load(work, _BASE), load(work, _BASE + 1)
        ax, ay = applied(lanes.constants, time)
        drift = _TIME_WEIGHTS[stage] * step
        side = (
            state[2],
            state[3],
            ax + fx + drift * load(work, _SLOPES + 8),
            ay + fy + drift * load(work, _SLOPES + 9),
        )
        if stage:
            side = plus(side, over_step, weighted(work, _RATE_WEIGHTS[stage], stage, 1))
        p = side[2] + (shift - cxx) * side[0] - cxy * side[1]
        q = side[3] + (shift - cyy) * side[1] - cyx * side[0]
        dx, dy = (d * p - b * q) * over, (a * q - c * p) * over
        store_state(work, row.STAGES + 4 * stage, (dx, dy, shift * dx - side[0], shift * dy - side[1]))
    store_state(
        work, row.TRIAL, plus(load_state(work, row.STATE), 1.0, weighted(work, _STATE_WEIGHTS[8], 8, 1))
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
        store_state(work, row.CURVE + 4 * power, weighted(work, _CURVE[power - 1], 8, 1))
