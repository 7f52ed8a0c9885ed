"""A shaft's matrices in one plane, and their reduction to a few coordinates."""

from typing import NamedTuple

import numpy as np
import scipy.linalg

from rotorsim.rotors.base import ReductionOptions
from rotorsim.support.arrays import Array, IntArray


class Plane(NamedTuple):
    mass: Array
    stiffness: Array
    polar: Array
    internal: Array
    trace_mass: Array  # the part of `mass` that only stands in for none

    def with_trace_mass(self, kept: list[int], trace: float) -> "Plane":
        """On the coordinates that have no mass, yet cannot follow statically: the kept and the gyroscopic ones."""
        moving = np.diag(self.polar) != 0
        moving[kept] = True
        added = np.diag(trace * (moving & (np.diag(self.mass) == 0)))
        return self._replace(mass=self.mass + added, trace_mass=added)


def craig_bampton(
    plane: Plane, kept: list[int], weight: Array, options: ReductionOptions, wanted: int | str
) -> tuple[Array, Array]:
    """Craig & Bampton's (1968) basis: the static shape of each kept coordinate, then modes with those held.

    Static bearing loads stay exact. Also returns the sag under the weight that the modes left out would have had.
    """
    free: IntArray = np.setdiff1d(np.arange(len(weight)), kept)
    stiffness, mass = plane.stiffness[np.ix_(free, free)], plane.mass[np.ix_(free, free)]
    static = np.linalg.solve(
        stiffness, np.column_stack([-plane.stiffness[np.ix_(free, np.array(kept))], weight[free]])
    )
    # The inverse problem, whose large roots are the low modes, keeps those accurate on a fine mesh.
    compliance, shapes = scipy.linalg.eigh(mass, stiffness)
    # Coordinates without mass have no modes. They follow the rest statically, which is exact.
    with_mass = np.count_nonzero(np.diag(mass))
    frequency = np.maximum(compliance[::-1][:with_mass], 1e-300) ** -0.5
    shapes = shapes[:, ::-1][:, :with_mass]
    below = int((frequency <= options.cutoff).sum())
    count = max(below, min(max(below + 1, options.least_modes), int((frequency <= options.ceiling).sum())))
    if wanted != "all":
        shapes = shapes[:, : wanted if isinstance(wanted, int) else count]
    sag, basis = np.zeros(len(weight)), np.zeros((len(weight), len(kept) + shapes.shape[1]))
    sag[free] = static[:, -1] - shapes @ (shapes.T @ weight[free])
    basis[kept, np.arange(len(kept))] = 1
    basis[free] = np.hstack([static[:, :-1], shapes / np.abs(shapes).max(axis=0, initial=1e-300)])
    return basis, sag
