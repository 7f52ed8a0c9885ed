"""One step in every lane by Dormand & Prince's DOP853 (Hairer, Nørsett & Wanner 1993), with SciPy's tableau."""

import math

import numpy as np
from numpy.polynomial import Polynomial
from scipy.integrate import DOP853

from rotorsim.integrate import layout as row
from rotorsim.integrate.forces import note_thickness, rates
from rotorsim.integrate.layout import Lanes, load_state, store_state
from rotorsim.integrate.vectors import bounded_growth, plus, squared_error, weighted
from rotorsim.support.arrays import Array
from rotorsim.support.jit import plain_kernel
from rotorsim.support.lanes import load, store

DEGREE = 7


def _tableau() -> tuple[Array, Array, Array]:
    """Stage 12 is the new state, and the last three serve the interpolant alone."""
    weights = np.zeros((16, 16))
    weights[:12, :12], weights[12, :12], weights[13:] = DOP853.A, DOP853.B, DOP853.A_EXTRA
    whole, (first, last) = weights[12], np.eye(16)[[0, 12]]
    terms = [whole, first - whole, 2 * whole - first - last, *DOP853.D]
    curve, basis = np.zeros((DEGREE + 1, 16)), Polynomial([1.0])
    for index, term in enumerate(terms):
        basis *= Polynomial([1, -1] if index % 2 else [0, 1])
        curve[: index + 2] += np.outer(basis.coef.astype(float), term)
    return weights, np.concatenate([DOP853.C, [1.0], DOP853.C_EXTRA]), curve


_WEIGHTS, _NODES, _CURVE = _tableau()
_RESUME = 1 + (_WEIGHTS[:, 1:] != 0).argmax(axis=1)
_FIFTH, _THIRD = np.array(DOP853.E5), np.array(DOP853.E3)


@plain_kernel
def stages(lanes: Lanes, first: int, last: int) -> None:
    work = lanes.work
    for stage in range(first, last):
        step = load(work, row.STEP)
        state = load_state(work, row.STATE)
        if stage > 0:
            state = plus(state, step, weighted(work, _WEIGHTS[stage], stage, _RESUME[stage]))
        if stage == 12:
            store_state(work, row.TRIAL, state)
        store_state(
            work, row.STAGES + 4 * stage, rates(lanes, load(work, row.TIME) + _NODES[stage] * step, state)
        )


@plain_kernel
def first_stage(lanes: Lanes) -> None:
    """For a new job. After that, stage 0 is the last step's stage 12."""
    stages(lanes, 0, 1)


@plain_kernel
def attempt(lanes: Lanes) -> None:
    """Fills TRIAL, THICKNESS, ERROR and GROWTH."""
    work = lanes.work
    stages(lanes, 1, 13)
    fifth, third = (
        squared_error(work, weighted(work, _FIFTH, 12, 5)),
        squared_error(work, weighted(work, _THIRD, 12, 5)),
    )
    error = load(work, row.STEP) * fifth / math.sqrt(fifth + 0.01 * third + 1e-300)
    store(work, row.ERROR, error)
    store(work, row.GROWTH, bounded_growth(0.85 / math.sqrt(math.sqrt(math.sqrt(error + 1e-30)))))
    note_thickness(lanes)


@plain_kernel
def interpolate(lanes: Lanes) -> None:
    """Fills CURVE."""
    work = lanes.work
    stages(lanes, 13, 16)
    store_state(work, row.CURVE, load_state(work, row.STATE))
    step = load(work, row.STEP)
    a, b, c, d = load_state(work, row.STAGES)
    store_state(work, row.CURVE + 4, (step * a, step * b, step * c, step * d))
    for power in range(2, DEGREE + 1):
        a, b, c, d = weighted(work, _CURVE[power], 16, 5)
        store_state(work, row.CURVE + 4 * power, (step * a, step * b, step * c, step * d))
