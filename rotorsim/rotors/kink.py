"""How a shaft responds to a kink, which is a jump in its slope, as at a crack."""

import math

import numpy as np

from rotorsim.rotors.beam import LEVERS, Tube, beam_matrices
from rotorsim.support.arrays import Array


class KinkedElement:
    """A kink at the fraction `along` of one beam element.

    For the nodes' displacements u and the kink's angle φ, the bending moment at the kink is m·u − g φ, plus a part
    that the element's weight causes. That is exact on any mesh. A crack sees the moment scaled to a deflection,
    which points to the stretched side of the shaft.
    """

    def __init__(self, tube: Tube, shear: bool, along: float, element: int, length: float, size: int) -> None:
        """`length` is the whole shaft's, and `size` is the number of its coordinates in one plane."""
        matrices, beyond = beam_matrices(tube, shear), (1 - along) * tube.length
        dislocation = np.array([0.0, 0.0, beyond, 1.0])
        radius = float(np.interp(along, (0, 1), tube.diameters)) / 2
        poisson = tube.young_modulus / (2 * tube.shear_modulus) - 1
        # The moment that would bend the whole shaft through a radian, if it all had this section.
        self._rigidity = tube.young_modulus * math.pi * radius**4 / 4 / length
        # A shaft that sags is stretched below, where its curvature is positive.
        self._per_moment = per_moment = -length / self._rigidity
        self._resistance = float(dislocation @ matrices.stiffness @ dislocation)  # g
        self.coordinates = list(range(2 * element, 2 * element + 4))
        # The deflection that the crack sees is pattern @ u. By virtual work, its force acts by the same pattern.
        self.pattern = np.zeros(size)
        self.pattern[self.coordinates] = (
            per_moment * matrices.stiffness @ dislocation * np.tile([1.0, LEVERS / length], 2)
        )
        at_nodes = dislocation @ matrices.translational_mass[:, ::2].sum(axis=1)
        spread = tube.density * tube.volume / tube.length * beyond**2 / 2
        # The part of the deflection that the element's own weight causes, for a unit of gravity.
        self.per_gravity = float(per_moment * (at_nodes - spread))
        self.stiffness = self._rigidity / length**2
        self.compliance = self._rigidity * (1 - poisson**2) / (tube.young_modulus * radius**3)

    def relief(self, residual_shape: Array) -> float:
        """Return g over the shaft's rigidity, reduced by the flexibility of the dropped modes.

        `residual_shape` is their deflection under `pattern`. So a static deflection does not depend on the modes.
        """
        given_way = float(self.pattern @ residual_shape) / self._per_moment**2
        return (self._resistance - given_way) / self._rigidity
