"""One shaft's finite elements, and their matrices in one plane."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from rotorsim.rotors.base import ReductionOptions
from rotorsim.rotors.beam import LEVERS, Tube, beam_matrices, tension_stiffness, torque_stiffness
from rotorsim.rotors.kink import KinkedElement
from rotorsim.rotors.reduction import Plane
from rotorsim.rotors.shaft_keys import Coupling
from rotorsim.rotors.spool import Shaft
from rotorsim.support.arrays import Array, BoolArray

# A material is massless if the whole shaft, made of it, would have less than this share of the rotor's mass.
_NEGLIGIBLE_MASS = 1e-5
_HALF_WAVE = np.array([0.0, 1.0, 0.0, -1.0])  # of an element whose ends only turn
_ROUNDING = 1e-12  # of the shaft's length


class Theory(NamedTuple):
    """What all of a rotor's shafts have in common."""

    shear: bool
    rotary_inertia: bool
    gyroscopic: bool
    mass_damping: float
    stiffness_damping: float
    modes: int | str


class ShaftMesh:
    """A node's coordinates in one plane are its deflection, and then its rotation times a tenth of the length."""

    def __init__(self, shaft: Shaft, theory: Theory, options: ReductionOptions) -> None:
        self.shaft, self.theory, self.options = shaft, theory, options
        self.rounding = _ROUNDING * shaft.length
        places = (*options.bearings, *options.loads, *options.probes)
        self.nodes = shaft.nodes(places)
        # Two kinks in one element would relieve each other, which a crack's force law does not know of.
        pairs = (
            () if options.as_in_0_2 else itertools.pairwise(sorted(own.at or 0.0 for own in options.cracks))
        )
        if between := [(a + b) / 2 for a, b in pairs if self.element_at(a) == self.element_at(b)]:
            self.nodes = np.sort([*self.nodes, *between])
        self.mass = shaft.mass
        self.per_length = LEVERS / shaft.length
        self._least_density = _NEGLIGIBLE_MASS * self.mass / sum(tube.volume for tube in shaft.whole_tubes())

    def coordinate(self, at: float | None) -> int:
        """Return the index of the deflection of the node that is nearest to a place."""
        return 2 * int(np.abs(self.nodes - (at or 0.0)).argmin())

    def plane(self) -> tuple[Plane, float]:
        """Assemble the matrices. Also return the frequency at which half a wave spans a single element.

        Above that frequency, modes belong to the mesh and not to the shaft.
        """
        size = 2 * len(self.nodes)
        plane, mesh_limit = Plane(*np.zeros((len(Plane._fields), size, size))), math.inf
        for index, (start, end) in enumerate(itertools.pairwise(self.nodes.tolist())):
            block = Plane(*(matrix[2 * index : 2 * index + 4, 2 * index : 2 * index + 4] for matrix in plane))
            if coupling := self.shaft.coupling_between(start, end):
                self._add_coupling(block, coupling)
            else:
                mesh_limit = min(mesh_limit, self._add_beam(block, start, end))
        for disk in self.shaft.disk:
            mass, diametral, polar = self.shaft.inertias(disk)
            at = self.coordinate(disk.at)
            plane.mass[at, at] += mass
            plane.mass[at + 1, at + 1] += diametral
            plane.polar[at + 1, at + 1] += polar
        plane.stiffness[:] += plane.elastic
        plane.damping[:] += (
            self.theory.mass_damping * plane.mass + self.theory.stiffness_damping * plane.elastic
        )
        scale = np.tile([1.0, self.per_length], len(self.nodes))
        for matrix in plane:
            matrix *= scale[:, None]
            matrix *= scale
        return plane, mesh_limit

    def _lightened(self, tube: Tube) -> Tube:
        """Return the tube without mass if its density is negligible."""
        return tube._replace(density=0.0) if tube.density < self._least_density else tube

    def _add_beam(self, block: Plane, start: float, end: float) -> float:
        """Add a beam element to the block of its two nodes, and return the frequency of its half wave."""
        shaft, theory = self.shaft, self.theory
        section, tubes = shaft.section_at((start + end) / 2)[0], list(shaft.tubes(start, end))
        rigidity = inertia = 0.0
        for tube, material in tubes:
            stiffness, translational, rotary = beam_matrices(self._lightened(tube), theory.shear)
            mass = translational + theory.rotary_inertia * rotary
            block.mass[:] += mass
            block.elastic[:] += stiffness
            block.damping[:] += section.mass_damping * mass + section.stiffness_damping * stiffness
            block.polar[:] += 2 * theory.gyroscopic * rotary
            block.internal[:] += material.internal_damping * stiffness
            rigidity += _HALF_WAVE @ stiffness @ _HALF_WAVE
            inertia += _HALF_WAVE @ mass @ _HALF_WAVE
        tension, torque = shaft.steady_loads(section)
        if tension:
            block.stiffness[:] += tension * tension_stiffness(tubes[0][0], theory.shear)
        if torque:
            block.twist[:] += torque * torque_stiffness(end - start)
        return math.sqrt(rigidity / inertia) if inertia else math.inf

    def _add_coupling(self, block: Plane, coupling: Coupling) -> None:
        """Add a coupling to the block of its two nodes.

        A coupling passes on the axial force along the line between its ends, and the torque about their mean slope.
        """
        strains = coupling.strains
        springs = np.diag([coupling.lateral_stiffness, coupling.bending_stiffness])
        dampers = np.diag([coupling.lateral_damping, coupling.bending_damping])
        block.elastic[:] += strains.T @ springs @ strains
        block.damping[:] += strains.T @ dampers @ strains
        block.mass[:] += np.diag([0.5, 0.0, 0.5, 0.0]) * coupling.mass
        tension, torque = self.shaft.steady_loads(self.shaft.section_at(coupling.at + coupling.length / 2)[0])
        if coupling.length:
            block.stiffness[::2, ::2] += tension / coupling.length * np.array([[1, -1], [-1, 1]])
        block.twist[1::2, 1::2] += torque * torque_stiffness(1.0)[1::2, 1::2]

    def kept(self, massless: BoolArray) -> list[int]:
        """Return the coordinates that a reduction keeps, each with its static shape."""
        options = self.options
        kept = set(map(self.coordinate, options.bearings))
        # Held at those, no piece may be free to move, as a shaft on one bearing is, or one beyond a hinge.
        joints = [
            self.coordinate(own.at) + 2
            for own in self.shaft.coupling
            if not own.lateral_stiffness * own.bending_stiffness
        ]
        for first, beyond in itertools.pairwise([0, *sorted(joints), len(massless)]):
            for end in (first, beyond - 2):
                if sum(first <= index < beyond for index in kept) < 2:
                    kept.add(end)
        # No mode would give a massless place its own deflection under a load there, or its bow.
        loaded = (*options.loads, *(options.probes if self.shaft.bow else ()))
        kept |= {index for index in map(self.coordinate, loaded) if massless[index]}
        return sorted(kept | {self.coordinate(at) + 1 for at in options.moments})

    def bow_shape(self, at: Array) -> Array:
        """Return the deflection and the slope at each place, in turn, of a bow of unit amplitude."""
        wavenumber = math.pi / self.shaft.length
        phase = wavenumber * (at - self.shaft.start)
        return np.column_stack([np.sin(phase), wavenumber * np.cos(phase)]).ravel()

    def element_at(self, at: float) -> int:
        """Return the element that holds a place. A place on a node belongs to the element on its left."""
        index = int(np.searchsorted(self.nodes, at - self.rounding)) - 1
        return min(max(index, 0), len(self.nodes) - 2)

    def kink_at(self, at: float) -> KinkedElement | None:
        """Describe a kink at that place. Return None unless the section there is solid and has no layers."""
        index = self.element_at(at)
        start, end = self.nodes[index : index + 2].tolist()
        tubes = [self._lightened(tube) for tube, _ in self.shaft.tubes(start, end)]
        if len(tubes) != 1 or any(tubes[0].bores):
            return None
        along = (at - start) / (end - start)
        return KinkedElement(
            tubes[0], self.theory.shear, along, index, self.shaft.length, 2 * len(self.nodes)
        )
