"""The engine's data: jobs, and the rows of the table that holds the jobs now in the lanes."""

from typing import NamedTuple

import numpy as np

from rotorsim.support.arrays import Array, Records
from rotorsim.support.jit import inlined
from rotorsim.support.lanes import load, store

# Where a job stands.
EXPLICIT, IMPLICIT, FINISHED, CONTACT, FAILED = range(5)

JOB = np.dtype(
    [(name, "i8") for name in ("stage", "samples", "written", "steps", "patience", "since_sample", "in_lane")]
    + [(name, "f8") for name in ("begin", "end", "spacing", "time", "step", "rival_pace")]
    + [(name, "f8") for name in ("tolerance", "longest_step", "contact_limit")]
    + [("state", "f8", 4), ("last_time", "f8")]
)

# Rows of constants. Forces are per unit mass, in the scaled variables of `dynamics.system`.
GRAVITY_X, GRAVITY_Y, FILM_SCALE, WEDGE_RATIO, SPEED, SPEED_RATE, RAMP_END, HARMONICS = range(8)
# Then, for each harmonic load:
FORCE, UNBALANCE, RATIO, FREQUENCY, PHASE, PER_HARMONIC = range(6)

# Rows of the working table. A state takes four: x, y and their rates.
TIME, STEP, TOLERANCE, ERROR, GROWTH, THICKNESS, STIFFNESS = range(7)
STATE, TRIAL = 8, 12
SCRATCH = 16
CURVE_TERMS = 8
CURVE = 24  # the coefficients of the step's interpolating polynomial, lowest power first
STAGES = CURVE + 4 * CURVE_TERMS
ROWS = STAGES + 4 * 16

State = tuple[float, float, float, float]


class Batch(NamedTuple):
    """Jobs with one film law, and equally many elements and loads."""

    jobs: Records
    constants: Array  # (jobs, rows of constants)
    elements: Records  # (jobs, elements)
    pool: Array
    samples: Array  # (jobs, samples, 4)


class Lanes(NamedTuple):
    work: Array  # (ROWS, WIDTH)
    constants: Array  # (rows of constants, WIDTH)
    elements: Records  # (WIDTH, elements)
    pool: Array
    path: Array  # one lane's step at a time, as `integrate.contact` takes it


@inlined
def load_state(work: Array, row: int) -> State:
    return load(work, row), load(work, row + 1), load(work, row + 2), load(work, row + 3)


@inlined
def store_state(work: Array, row: int, state: State) -> None:
    store(work, row, state[0])
    store(work, row + 1, state[1])
    store(work, row + 2, state[2])
    store(work, row + 3, state[3])
