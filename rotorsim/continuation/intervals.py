"""Newton's linear equations within each interval of a collocation mesh."""

import numpy as np
from scipy.linalg.lapack import dgesv

from rotorsim.continuation.mesh import BUTCHER, STAGES
from rotorsim.support.arrays import Array

# a_ij a_jk, in rows (k, i) and columns j: an acceleration at stage k moves stage j, whose force acts on stage i.
_TWICE = np.einsum("ij,jk->kij", BUTCHER, BUTCHER).reshape(STAGES**2, STAGES)
_BLOCK_BYTES = 250_000  # of matrices built at once, so that they stay in the processor's cache


def solve_intervals(steps: Array, jacobians: Array, sides: Array, coordinates: int) -> Array:
    """Solves δy_i − h Σ_j a_ij J_j δy_j = b_i for the stages of every interval, in place of `sides`.

    `steps` has each h. `jacobians` is (intervals, stages, n, n), and `sides` (intervals, stages, n, columns).
    The rates of the first `coordinates` states are the next as many. Eliminating those halves a mechanical system
    (Hairer & Wanner 1996, IV.8, second-hand). A singular interval gives NaN.
    """
    size = STAGES * (sides.shape[2] - coordinates)
    block = max(1, _BLOCK_BYTES // (8 * size**2))
    for first in range(0, len(steps), block):
        own = slice(first, first + block)
        _solve_block(steps[own, None, None], jacobians[own, :, coordinates:], sides[own], coordinates)
    return sides


def _solve_block(steps: Array, jacobians: Array, sides: Array, coordinates: int) -> None:
    count, _, kept, _ = jacobians.shape
    size = STAGES * kept
    by_coordinates, by_rest = jacobians[..., :coordinates], jacobians[..., coordinates:]
    of_coordinates, of_rest = sides[:, :, :coordinates], sides[:, :, coordinates:]

    def integrated(values: Array) -> Array:
        return ((steps * BUTCHER) @ values.reshape(count, STAGES, -1)).reshape(values.shape)

    # The matrices are built transposed, which is the order that LAPACK takes without copying.
    matrices = np.empty((count, STAGES, kept, STAGES, kept))
    once = (-steps * BUTCHER.T)[:, :, None, :, None]
    np.multiply(once, np.ascontiguousarray(by_rest.swapaxes(2, 3))[:, :, :, None], out=matrices)
    twice = (steps**2 * _TWICE) @ by_coordinates.swapaxes(2, 3).reshape(count, STAGES, -1)
    matrices[:, :, :coordinates] -= twice.reshape(count, STAGES, STAGES, coordinates, kept).swapaxes(2, 3)
    matrices.reshape(count, -1)[:, :: size + 1] += 1
    right = (of_rest + integrated(by_coordinates @ of_coordinates)).reshape(count, size, -1)
    for interval, matrix in enumerate(matrices.reshape(count, size, size)):
        _, _, solved, singular = dgesv(matrix.T, right[interval], overwrite_a=True)
        right[interval] = np.nan if singular else solved
    of_rest[:] = right.reshape(of_rest.shape)
    of_coordinates += integrated(of_rest[:, :, :coordinates])
