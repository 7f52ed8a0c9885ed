"""A gas film's answer to small motions, and a model of few states that gives the same answer."""

from typing import NamedTuple

import numpy as np

from rotorsim.film.grid_matrix import GridMatrix
from rotorsim.support.arrays import Array, ComplexArray

_SETTLED = 1e-5  # the change in the reduced dynamic stiffness, over its size, from two more frequencies
_PROBES_A_DECADE = 4
_SLOWEST_WHIRL = 0.05  # over the shaft speed. Below it the dynamic stiffness hardly changes
# At a high bearing number, waves of pressure travel round at half the shaft speed, and resonate sharply.
_RESONANCES = np.arange(1, 17) / 4
_STATES_A_PROBE = 4  # the real and imaginary parts of two whirls
_INDEPENDENT = 1e-11  # the least share of a new vector that is not rounding


class DenseStateSpace(NamedTuple):
    """As `StateSpace`."""

    own: Array
    by_position: Array
    by_velocity: Array
    force: Array

    def response(self, frequencies: Array) -> ComplexArray:
        """(frequencies, states, 2), for a whirl of unit size along x and along y."""
        roots = 1j * frequencies[:, None, None]
        driven = self.by_position + roots * self.by_velocity
        return np.asarray(np.linalg.solve(roots * np.eye(len(self.own)) - self.own, driven), complex)


class StateSpace(NamedTuple):
    """Small changes: ṗ = own @ p + by_position @ x + by_velocity @ ẋ, and the force is force @ p."""

    own: GridMatrix
    by_position: Array
    by_velocity: Array
    force: Array
    weights: Array  # of the inner product in which diffusion can only take energy from p

    def response(self, frequency: float) -> ComplexArray:
        """(states, 2), for a whirl of unit size along x and along y."""
        root = 1j * frequency
        return -self.own.plus_diagonal(-root).solve(self.by_position + root * self.by_velocity)

    def dense(self) -> DenseStateSpace:
        return DenseStateSpace(self.own.dense(), self.by_position, self.by_velocity, self.force)

    def reduced(self, speed: float) -> DenseStateSpace:
        """The same dynamic stiffness at all frequencies, from some 35 states. `speed` is the shaft's.

        A greedy rational Krylov projection (Druskin & Simoncini 2011, second-hand). The film is solved at the
        frequency where the projection satisfies its equations worst, until that changes the answer at no frequency.
        If it never settles, or is unstable, the film is returned whole.
        """
        span = max(np.abs(self.own.values).max() / (_SLOWEST_WHIRL * speed), 100)
        spread = _SLOWEST_WHIRL * np.geomspace(1, span, int(_PROBES_A_DECADE * np.log10(span)) + 1)
        probes = speed * np.concatenate([spread, _RESONANCES])
        basis = self._extended(np.empty((len(self.weights), 0)), self.by_velocity)
        before = (np.zeros((len(probes), 2, 2), complex),) * 2
        for _ in range(len(self.weights) // _STATES_A_PROBE):
            moved, dual = self.own @ basis, basis.T * self.weights
            small = DenseStateSpace(
                own=dual @ moved,
                by_position=dual @ self.by_position,
                by_velocity=dual @ self.by_velocity,
                force=self.force @ basis,
            )
            responses = small.response(probes)
            stiffness = small.force @ responses
            # One frequency can bring little by chance, so two in a row must.
            if all((_sizes(stiffness - earlier) < _SETTLED * _sizes(stiffness)).all() for earlier in before):
                return small if np.linalg.eigvals(small.own).real.max() < 0 else self.dense()
            before = (before[1], stiffness)
            # `by_velocity` is in the basis, so only these two parts of the equation can fall outside it.
            outside = np.hstack([moved - basis @ small.own, self.by_position - basis @ small.by_position])
            factor = np.asarray(np.linalg.qr(np.sqrt(self.weights)[:, None] * outside, mode="r"))
            residuals = _sizes(factor[:, :-2] @ responses + factor[:, -2:]) / _sizes(small.own @ responses)
            exact = self.response(probes[residuals.argmax()])
            basis = self._extended(basis, np.hstack([exact.real, exact.imag]))
        return self.dense()

    def _extended(self, basis: Array, vectors: Array) -> Array:
        """Orthonormal under `weights`, by Gram–Schmidt done twice."""
        for vector in vectors.T:
            before = self.weights @ vector**2
            for _ in range(2):
                vector = vector - basis @ ((self.weights * vector) @ basis)
            after = self.weights @ vector**2
            if after > _INDEPENDENT**2 * before:
                basis = np.column_stack([basis, vector / np.sqrt(after)])
        return basis


def _sizes(matrices: ComplexArray) -> Array:
    return np.linalg.norm(matrices, axis=(1, 2))
