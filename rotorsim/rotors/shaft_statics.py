"""One shaft at rest: its deflection, shear force and bending moment. A complex number is x + iy."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_banded

from rotorsim.rotors.base import ReductionOptions
from rotorsim.rotors.reduction import Plane
from rotorsim.rotors.shaft_mesh import ShaftMesh, Theory
from rotorsim.rotors.spool import Shaft
from rotorsim.support.arrays import ComplexArray

_STATIONS = 100  # the least along a shaft, so that a peak between two nodes is found to about 1e-4
_BAND = 3  # an element joins four coordinates


class PointLoad(NamedTuple):
    at: float
    force: complex = 0j
    moment: complex = 0j  # which does work on the slope


class Kink(NamedTuple):
    at: float
    angle: complex  # the jump in the slope


class Cut(NamedTuple):
    at: float
    deflection: complex
    slope: complex  # of the cross-section
    shear_force: complex  # the sum of the lateral forces on the shaft to the left
    bending_moment: complex  # EI times the curvature


class _Piece(NamedTuple):
    """The forces on its ends are stiffness @ u − load, for the deflection and the slope u at each."""

    stiffness: ComplexArray
    load: ComplexArray
    torque: float


class StaticShaft(ShaftMesh):
    """A whole shaft, held where the machine's equilibrium puts its bearings and elements."""

    def __init__(self, shaft: Shaft, theory: Theory, options: ReductionOptions, speed: float) -> None:
        """`speed` is the model's. A bow counts only if this shaft stands still."""
        super().__init__(shaft, theory, options)
        self._speed = speed * shaft.speed_ratio
        self._bow = shaft.bow.vector if shaft.bow and not self._speed else 0j

    def cuts(self, deflections: ComplexArray, loads: Sequence[PointLoad], kinks: Sequence[Kink]) -> list[Cut]:
        """From left to right, with one on each side of a node. `deflections` are the reduced shaft's, at its nodes."""
        spans = list(itertools.pairwise(self.nodes.tolist()))
        pieces = [self._piece(start, end, kinks) for start, end in spans]
        motion = self._motion(pieces, deflections, loads)
        cuts: list[Cut] = []
        for index, (span, piece) in enumerate(zip(spans, pieces, strict=True)):
            cuts += self._along(*span, piece, motion[2 * index : 2 * index + 4], kinks)
        return cuts

    def _piece(self, start: float, end: float, kinks: Sequence[Kink]) -> _Piece:
        block = Plane(*np.zeros((len(Plane._fields), 4, 4)))
        if coupling := self.shaft.coupling_between(start, end):
            self._add_coupling(block, coupling)
        else:
            self._add_beam(block, start, end)
        load = -1j * self.options.gravity * block.mass[:, ::2].sum(axis=1)
        load += self._bow * block.elastic @ self.bow_shape(np.array([start, end]))
        for at, angle in kinks:
            is_in_element = start < end and self.element_at(at) == self.element_at((start + end) / 2)
            if is_in_element and at <= end + self.rounding:
                load += angle * block.elastic @ [0, 0, end - at, 1]
        # Damping that turns with the shaft resists a bend that stands still.
        stiffness = block.elastic + block.stiffness - 1j * (block.twist + self._speed * block.internal)
        # The last entry of `torque_stiffness` is a half.
        return _Piece(stiffness, load, 2 * block.twist[3, 3])

    def _motion(
        self, pieces: list[_Piece], deflections: ComplexArray, loads: Sequence[PointLoad]
    ) -> ComplexArray:
        size = 2 * len(self.nodes)
        bands, forces = np.zeros((2 * _BAND + 1, size), complex), np.zeros(size, complex)
        rows, columns = np.indices((4, 4))
        for index, piece in enumerate(pieces):
            bands[_BAND + rows - columns, 2 * index + columns] += piece.stiffness
            forces[2 * index : 2 * index + 4] += piece.load
        for disk in self.shaft.disk:
            forces[self.coordinate(disk.at)] -= 1j * self.options.gravity * self.shaft.inertias(disk)[0]
        for at, force, moment in loads:
            forces[self.coordinate(at) : self.coordinate(at) + 2] += force, moment
        scale = np.abs(bands).max()
        for held in self.kept(massless=np.zeros(size, bool)):
            near = np.arange(max(held - _BAND, 0), min(held + _BAND + 1, size))
            bands[_BAND + held - near, near] = scale * (near == held)
            forces[held] = scale * deflections[held // 2]
        return solve_banded((_BAND, _BAND), bands, forces)

    def _along(
        self, start: float, end: float, piece: _Piece, motion: ComplexArray, kinks: Sequence[Kink]
    ) -> Iterator[Cut]:
        def cut(at: float, own: ComplexArray, from_left: ComplexArray) -> Cut:
            # A torque about the tilted axis has a part about x and y, which does not bend the shaft.
            return Cut(at, own[0], own[1], from_left[0], 1j * piece.torque * own[1] - from_left[1])

        if self.shaft.coupling_between(start, end):
            # A coupling's mass is at its ends, outside its springs.
            forces, count = piece.stiffness @ (motion - self._bow * self.bow_shape(np.array([start, end]))), 1
        else:
            forces = piece.stiffness @ motion - piece.load
            count = math.ceil(_STATIONS * (end - start) / self.shaft.length - 1e-9)
        yield cut(start, motion[:2], forces[:2])
        for at in np.linspace(start, end, count + 1)[1:-1].tolist():
            # The forces and the motion at one end of a piece give those at its other.
            stiffness, load, _ = self._piece(start, at, kinks)
            inside = np.linalg.solve(
                stiffness[:2, 2:], forces[:2] + load[:2] - stiffness[:2, :2] @ motion[:2]
            )
            yield cut(at, inside.astype(complex), load[2:] - stiffness[2:] @ np.append(motion[:2], inside))
        yield cut(end, motion[2:], -forces[2:])
