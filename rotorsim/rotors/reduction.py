"""A shaft's matrices in one plane, and their reduction to a few coordinates."""

from typing import Any, NamedTuple

import numpy as np
import scipy.linalg
from numpy.typing import NDArray

from rotorsim.support.arrays import Array, IntArray

_NEGLIGIBLE = 1e-4


class Plane(NamedTuple):
    """A round shaft's matrices in one plane."""

    mass: Array
    stiffness: Array  # with that of any axial force
    elastic: Array  # without the axial force's
    twist: Array  # the stiffness of any torque, which acts on the other plane
    damping: Array  # that does not rotate
    polar: Array
    internal: Array  # the damping that turns with the shaft
    trace_mass: Array  # the part of `mass` that only stands in for none

    def with_trace_mass(self, needed: list[int], trace: float) -> "Plane":
        """Add a trace of mass to the massless coordinates that cannot follow statically.

        Those are the `needed` coordinates, and any with a gyroscopic moment.
        """
        moving = np.diag(self.polar) != 0
        moving[needed] = True
        added = np.diag(trace * (moving & (np.diag(self.mass) == 0)))
        return self._replace(mass=self.mass + added, trace_mass=added)


class CraigBampton:
    """Craig & Bampton's (1968) shapes: the static shape of each kept coordinate, and the modes with those held."""

    def __init__(self, plane: Plane, kept: list[int]) -> None:
        self.kept, self._size = kept, len(plane.mass)
        self._free = free = _free_coordinates(self._size, kept)
        stiffness, mass = plane.stiffness[np.ix_(free, free)], plane.mass[np.ix_(free, free)]
        self._static = np.linalg.solve(stiffness, -plane.stiffness[np.ix_(free, np.array(kept))])
        # The inverse problem, whose large roots are the low modes, keeps those accurate on a fine mesh.
        compliance, shapes = scipy.linalg.eigh(mass, stiffness)
        # Coordinates without mass have no modes. They follow the rest statically, which is exact.
        with_mass = np.count_nonzero(np.diag(mass))
        self.frequencies: Array = np.maximum(compliance[::-1][:with_mass], 1e-300) ** -0.5
        self._modes = shapes[:, ::-1][:, :with_mass]

    def basis(self, count: int) -> Array:
        """Return the static shapes and then the lowest `count` modes, as columns."""
        modes = self._modes[:, :count]
        basis = np.zeros((self._size, len(self.kept) + modes.shape[1]))
        basis[self.kept, np.arange(len(self.kept))] = 1
        basis[self._free] = np.hstack([self._static, modes / np.abs(modes).max(axis=0, initial=1e-300)])
        return basis


def _free_coordinates(size: int, kept: list[int]) -> IntArray:
    return np.setdiff1d(np.arange(size), kept)


def residual_shapes(stiffness: NDArray[Any], kept: list[int], basis: Array, loads: NDArray[Any]) -> Any:
    """Return what the basis lacks of the static deflection under each column of `loads`, with `kept` held."""
    lacking = np.zeros(loads.shape, np.result_type(stiffness, loads))
    if basis.shape[1] < len(basis):
        free = _free_coordinates(len(basis), kept)
        held, modes = stiffness[np.ix_(free, free)], basis[free, len(kept) :]
        in_modes = modes @ np.linalg.solve(modes.T @ held @ modes, modes.T @ loads[free])
        lacking[free] = np.linalg.solve(held, loads[free]) - in_modes
    return lacking


def with_static_shape(plane: Plane, kept: list[int], basis: Array, load: Array) -> Array:
    """Add to the basis what it lacks of the deflection under that load, if that is anything and has any mass."""
    lacking = residual_shapes(plane.stiffness, kept, basis, load)
    whole, size = residual_shapes(plane.stiffness, kept, basis[:, : len(kept)], load), np.abs(lacking).max()
    if size <= _NEGLIGIBLE * np.abs(whole).max(initial=0):
        return basis
    lacking /= size
    has_mass = lacking @ plane.mass @ lacking > _NEGLIGIBLE**2 * np.diag(plane.mass).sum()
    return np.column_stack([basis, lacking]) if has_mass else basis
