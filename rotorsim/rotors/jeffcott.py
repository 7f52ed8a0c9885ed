"""A disk at the middle of a massless elastic shaft, between two equal bearings."""

from typing import Annotated

import numpy as np

from rotorsim.inputs import units
from rotorsim.inputs.schema import Mass, quantity
from rotorsim.rotors.base import ReductionOptions, Rotor, Station, Structure
from rotorsim.rotors.point import PointRotor

_DISK, _JOURNAL = np.eye(2, 4), np.eye(2, 4, 2)
_LIGHT_JOURNALS = 1e-4  # of the disk's mass


class JeffcottRotor(PointRotor):
    stiffness: Annotated[float, quantity(units.STIFFNESS, above=0)]
    damping: Annotated[float, quantity(units.DAMPING, least=0)] = 0.0
    external_damping: Annotated[float, quantity(units.DAMPING, least=0)] = 0.0
    journal_damping: Annotated[float, quantity(units.DAMPING, least=0)] = 0.0
    journal_mass: Mass | None = None

    def build(self, options: ReductionOptions) -> Rotor:
        """By symmetry, half the rotor on one bearing."""
        disk = self.mass_under(options.gravity)
        mass, shaft = (
            np.diag([disk, self.journal_mass or _LIGHT_JOURNALS * disk]) / 2,
            np.array([[1, -1], [-1, 1]]) / 2,
        )
        damping = self.damping * shaft + np.diag([self.external_damping, self.journal_damping]) / 2
        structure = Structure.from_plane(
            mass,
            np.ones(2),
            self.stiffness * shaft,
            damping,
            polar=0 * mass,
            internal=0 * mass,
            trace_mass=0 * mass,
        )
        return Rotor(
            structure,
            lambda name, at: Station(name, at, _DISK),
            lambda _: _JOURNAL,
            -structure.mass @ structure.translation[1],
            disk,
            load_share=0.5,
            probes=(Station("disk", None, _DISK),),
        )
