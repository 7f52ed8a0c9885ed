"""A disk at the middle of a massless elastic shaft, between two bearings."""

from typing import Annotated, ClassVar

import numpy as np

from rotorsim.inputs import units
from rotorsim.inputs.schema import Mass, choice, quantity
from rotorsim.rotors.base import Bending, Bow, ReductionOptions, Rotor, Station, Structure
from rotorsim.rotors.point import PointRotor

_LIGHT_JOURNALS = 1e-4  # of the disk's mass

Damping = Annotated[float, quantity(units.DAMPING, least=0)]


class JeffcottRotor(PointRotor):
    """A disk at the middle of a massless shaft. One bearing describes both ends, and two make the ends differ."""

    stiffness: Annotated[float, quantity(units.STIFFNESS, above=0)]
    """The shaft's stiffness, between the disk and the journals."""
    damping: Damping = 0.0
    """The damping between the disk and the journals. It does not rotate, so it never drives whirl."""
    internal_damping: Damping = 0.0
    """Damping between the disk and the journals that turns with the shaft. It drives whirl above the critical
    speed.
    """
    external_damping: Damping = 0.0
    """The damping between the disk and the ground."""
    journal_damping: Damping = 0.0
    """The damping between the journals and the ground, for both together."""
    journal_mass: Mass | None = None
    """The mass of both journals together. Default: 1e-4 of the disk's."""
    shaft: Annotated[str, choice("beam", "two_springs")] = "beam"
    """How the disk is joined to two bearings. A `beam` bends by the disk's distance from the journals'
    midpoint, so each carries half. `two_springs` joins the disk to each journal by half the stiffness, as
    many papers do.
    """
    bow: Bow | None = None
    """A permanent offset of the disk, which turns with the shaft."""

    most_bearings: ClassVar[int] = 2
    meanings: ClassVar[dict[str, str]] = {
        "mass": "The disk's mass. Required.",
        "weight": "The disk's weight.",
    }

    def build(self, options: ReductionOptions) -> Rotor:
        """The disk, and then each journal. On one bearing it is half the rotor, by symmetry."""
        disk, ends = self.mass_under(options.gravity), options.bearing_count
        share = ends / 2
        mass = np.diag([share * disk, *[(self.journal_mass or _LIGHT_JOURNALS * disk) / 2] * ends])
        to_ground = np.diag([share * self.external_damping, *[self.journal_damping / 2] * ends])
        # The disk's displacement from each journal. A beam bends by their mean, and tilts freely.
        stretches = np.hstack([np.ones((ends, 1)), -np.eye(ends)])
        bend = stretches.mean(axis=0)
        shaft = share * np.outer(bend, bend) if self.shaft == "beam" else stretches.T @ stretches / 2
        structure = Structure.from_plane(
            mass,
            np.ones(1 + ends),
            self.stiffness * shaft,
            self.damping * shaft + to_ground,
            polar=0 * mass,
            internal=self.internal_damping * shaft,
            trace_mass=0 * mass,
        )
        rows = np.eye(structure.size).reshape(1 + ends, 2, -1)
        return Rotor(
            structure,
            lambda name, at: Station(name, at, rows[0]),
            lambda index, _: rows[1 + index],
            -structure.mass @ structure.translation[1],
            disk,
            load_share=share,
            probes=(Station("disk", None, rows[0]),),
            bending=lambda _: Bending(
                np.tensordot(bend, rows, 1), self.stiffness, bow=self.bow.vector if self.bow else 0j
            ),
            least_supports=ends if self.shaft == "beam" else 1,
            bow=self.bow.forces(self.stiffness * shaft[0]) if self.bow else None,
        )
