"""The three-stage Radau IIA collocation method, for a system whose first variables are coordinates.

The method is of order 5 and L-stable (Hairer & Wanner 1996, section IV.8, second-hand). SciPy has the same method, but
cannot solve a film's cavity within a step, or say where each step must end.
"""

import math

import numpy as np
from scipy.linalg.lapack import zgesv

from rotorsim.support.arrays import Array

NODES = np.array([(4 - math.sqrt(6)) / 10, (4 + math.sqrt(6)) / 10, 1.0])  # as fractions of a step
_POWERS = np.arange(1, 4)
# From the changes at the nodes to the coefficients of s, s² and s³, where s is the fraction of the step.
TO_POLYNOMIAL = np.linalg.inv(NODES[:, None] ** _POWERS)
# From the changes at the nodes to the rates there, for a step of unit length; and the reverse.
DIFFERENTIATE = (_POWERS * NODES[:, None] ** (_POWERS - 1)) @ TO_POLYNOMIAL
INTEGRATE = np.linalg.inv(DIFFERENTIATE)
WEIGHTS = INTEGRATE[-1]  # of the nodes in a mean over the step

# DIFFERENTIATE has one real eigenvalue and a complex pair. One of the pair stands for both.
_VALUES, _VECTORS = np.linalg.eig(DIFFERENTIATE)
_KEPT = _VALUES.imag >= 0
EIGENVALUES = _VALUES[_KEPT][:, None, None]
_TO_EIGENVECTORS = np.linalg.inv(_VECTORS)[_KEPT]
_FROM_EIGENVECTORS = (_VECTORS * np.where(_VALUES.imag > 0, 2, 1))[:, _KEPT]


def weights_at(fractions: Array) -> tuple[Array, Array, Array]:
    """Return the three nodes' weights in the collocation polynomial, at a column of fractions of a step.

    The first weights give the change of the state from the changes at the nodes, and the second its derivative by the
    fraction. The third give a rate or a force from its values at the nodes.
    """
    slopes = (_POWERS * fractions ** (_POWERS - 1)) @ TO_POLYNOMIAL
    return fractions**_POWERS @ TO_POLYNOMIAL, slopes, slopes @ INTEGRATE


def newton_matrices(jacobian: Array, step: float) -> Array:
    """Return the two matrices into which the Newton equations of the three stages separate.

    `jacobian` holds the derivatives of the rates of the velocities and states by all variables. The coordinates are
    eliminated, because they are the integrals of the velocities.
    """
    coordinates = jacobian.shape[1] - len(jacobian)
    matrices = EIGENVALUES / step * np.eye(len(jacobian)) - jacobian[:, coordinates:]
    matrices[:, :, :coordinates] -= step / EIGENVALUES * jacobian[:, :coordinates]
    return matrices


def newton_correction(matrices: Array, residuals: Array) -> Array:
    """Return the change of the velocities and states at each node that cancels the residuals of their rates."""
    sides = _TO_EIGENVECTORS.dot(residuals)
    return _FROM_EIGENVECTORS.dot([zgesv(matrices[0], sides[0])[2], zgesv(matrices[1], sides[1])[2]]).real
