"""How compiled code finds its way round a system's working table.

The table's rows are, in order: the clock; the sources of sums, which are the number 1, the state, the state times the
speed, and the laws' outputs; the laws' inputs; scratch; and the machine's numbers.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rotorsim.support.arrays import Records

TIME, ANGLE, SPEED, ACCELERATION = range(4)  # as `elements.law.Clock`
START_SPEED, RAMP_ACCELERATION, RAMP_DURATION, TIME_UNIT = range(4, 8)
ONE = 8
STATE = 9
BLOCK = 4  # states, which the integrators sum side by side; zeros fill up the last block

CALL = np.dtype(
    [
        ("address", "i8"),  # of its law; 0 if Python computes it
        ("by_lane", "i8"),  # whether that takes one lane at a time
        ("is_wall", "i8"),
        ("first_sum", "i8"),  # the one that gives its first input
        ("inputs", "i8"),  # these three are rows, and the next three their counts
        ("numbers", "i8"),
        ("outputs", "i8"),
        ("input_count", "i8"),
        ("number_count", "i8"),
        ("output_count", "i8"),
    ]
)


class Plan(NamedTuple):
    """All that machines of one structure have in common.

    Sum i adds up the rows sources[k], each times the row weights + k, for k from starts[i] up to starts[i + 1]. The
    sums are the laws' inputs, then the rates after the coordinates', and then the forces that a run reports.
    """

    calls: Records  # those of forces, then those of walls
    starts: NDArray[Any]
    sources: NDArray[Any]
    forces: int  # how many calls
    steady: bool  # whether the speed is
    autonomous: bool  # whether the rates are sure not to depend on the time
    coordinates: int
    size: int  # of the state
    padded: int  # the same in whole blocks
    spun: int  # how many states are needed times the speed
    first_rate: int  # a sum
    outputs: int  # the first row of the outputs; the rest are rows too
    inputs: int
    scratch: int
    input_sizes: int
    weights: int
