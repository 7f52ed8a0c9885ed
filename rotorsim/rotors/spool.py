"""One shaft's keys, and its geometry along the axis that all spools share."""

import bisect
import itertools
import math
from collections.abc import Iterable, Iterator
from typing import Annotated, ClassVar

import numpy as np

from rotorsim.inputs import units
from rotorsim.inputs.schema import Force, KeyProblem, Name, Place, Table, quantity
from rotorsim.inputs.takes import Sheet
from rotorsim.rotors.base import Bow
from rotorsim.rotors.beam import Tube
from rotorsim.rotors.shaft_keys import Coupling, Disk, Material, Section, Torque
from rotorsim.support.arrays import Array

_USUAL_ELEMENTS = 24  # along the whole shaft
_SAME_PLACE = 1e-4  # of its length


class ShaftKeys(Table):
    material: Material | None = None
    """The material of every section that has none of its own. Required, unless every section has one."""
    section: tuple[Section, ...]
    """The lengths of shaft, from left to right. Or the name of a [text file or a workbook](tables.md) that
    lists them, with a header such as `length (mm), diameter (mm), bore (mm), elements`.
    """
    sheet: Sheet = None  # reading a model turns a file of sections, and its sheet, into the sections
    """The sheet of the workbook that `section` names: a name, or a number from 0.
    Required if several sheets have such a table.
    """
    disk: tuple[Disk, ...] = ()
    """The rigid disks on the shaft."""
    coupling: tuple[Coupling, ...] = ()
    """The flexible couplings in the shaft."""
    axial_force: Force = 0.0
    """A steady force along the shaft. Tension is positive."""
    torque: Torque = 0.0
    """A steady torque about the fixed axis, positive if it turns the right end from +x towards +y. It can
    make an undamped rotor whirl.
    """
    bow: Bow | None = None
    """A permanent bend. Motions include it, and a run starts with it."""


class Shaft(ShaftKeys):
    """A further shaft on the same axis.

    The first shaft is held as one of these too.
    """

    name: Name
    """The name by which `spool` and `to` refer to it. Its letter case counts."""
    speed_ratio: Annotated[float, quantity(units.NUMBER, least=-1000, most=1000)] = 1.0
    """Its speed over the model's. It is negative for a spool that counter-rotates, and 0 for a casing."""
    start: Place = 0.0
    """The place of its left end. Every `at` is measured along the common axis."""

    meanings: ClassVar[dict[str, str]] = {
        "material": "The material of every section that has none of its own. Default: the first shaft's.",
    }

    @property
    def ends(self) -> list[float]:
        """Of its sections."""
        return list(itertools.accumulate((section.length for section in self.section), initial=self.start))

    @property
    def length(self) -> float:
        return sum(section.length for section in self.section)

    @property
    def element_count(self) -> int:
        return sum(map(self.elements_of, self.section))

    def check_place(self, key: str, at: float) -> None:
        start, end, near = self.start, self.ends[-1], _SAME_PLACE * self.length
        if not start - near <= at <= end + near:
            whose = "the shaft" if self.name == "main" else f"the spool '{self.name}'"
            raise KeyProblem(
                key, f"found {at:g} m, which is off {whose}: that runs from {start:g} to {end:g} m"
            )
        if coupling := self.coupling_round(at):
            raise KeyProblem(
                key,
                f"found {at:g} m, which is within the coupling from {coupling.at:g} to {coupling.end:g} m",
            )

    def coupling_round(self, at: float) -> Coupling | None:
        near = _SAME_PLACE * self.length if self.coupling else 0.0
        return next((own for own in self.coupling if own.at + near < at < own.end - near), None)

    def check_coupling(self, key: str, coupling: Coupling) -> None:
        near = _SAME_PLACE * self.length
        if not self.start + near < coupling.at <= coupling.end < self.ends[-1] - near:
            raise KeyProblem(
                f"{key}.at",
                f"it takes the place of the shaft from {coupling.at:g} to {coupling.end:g} m, and needs some on each "
                f"side, but the sections run from {self.start:g} to {self.ends[-1]:g} m",
            )
        if 0 < coupling.length <= 2 * near:
            raise KeyProblem(
                f"{key}.length", "it is too short beside the shaft's to tell its ends apart; give 0"
            )
        others = (own for own in self.coupling if own is not coupling)
        if any(own.at - 2 * near < coupling.end and coupling.at < own.end + 2 * near for own in others):
            raise KeyProblem(f"{key}.at", "it meets another coupling. Put a piece of shaft between them")

    def section_at(self, at: float) -> tuple[Section, float]:
        """The section that holds a place, and how far along it that is."""
        ends = self.ends
        index = min(max(bisect.bisect_left(ends, at) - 1, 0), len(self.section) - 1)
        return self.section[index], (at - ends[index]) / self.section[index].length

    def steady_loads(self, section: Section) -> tuple[float, float]:
        """The axial force and the torque in it."""
        tension = self.axial_force if section.axial_force is None else section.axial_force
        return tension, self.torque if section.torque is None else section.torque

    def diameter_at(self, at: float) -> float:
        section, along = self.section_at(at)
        return max(layer.sizes(along)[0] for layer in (section, *section.layers))

    def elements_of(self, section: Section) -> int:
        """Return how many elements a section is cut into, before any are split at a disk or another place."""
        return section.elements or math.ceil(_USUAL_ELEMENTS * section.length / self.length - 1e-9)

    def _corners(self) -> list[float]:
        """The ends of its couplings, and those of its sections that no coupling takes the place of."""
        near, couplings = _SAME_PLACE * self.length, self.coupling
        ends = (
            end for end in self.ends if not any(own.at - near <= end <= own.end + near for own in couplings)
        )
        return sorted([*ends, *(end for own in couplings for end in (own.at, own.end))])

    def nodes(self, places: Iterable[float]) -> Array:
        """Each section evenly divided, and a node at every disk and place. One very near it is moved there.

        A coupling without length has two nodes at one place.
        """
        fixed, near = self._corners(), _SAME_PLACE * self.length
        for place in sorted([*places, *(disk.at for disk in self.disk)]):
            after = bisect.bisect(fixed, place)
            if all(abs(place - node) > near for node in fixed[max(after - 1, 0) : after + 1]):
                fixed.insert(after, place)
        nodes = list(fixed)
        for section, start in zip(self.section, self.ends, strict=False):
            step = section.length / self.elements_of(section)
            for node in (start + step * np.arange(1, self.elements_of(section))).tolist():
                if np.abs(np.subtract(fixed, node)).min() > 0.1 * step and not self.coupling_round(node):
                    nodes.append(node)
        return np.sort(nodes)

    def coupling_between(self, start: float, end: float) -> Coupling | None:
        return next((own for own in self.coupling if own.at <= start and end <= own.end), None)

    def tubes(self, start: float, end: float) -> Iterator[tuple[Tube, Material]]:
        """Its layers between two places of one section; none within a coupling."""
        if self.coupling_between(start, end):
            return
        section, middle = self.section_at((start + end) / 2)
        half = (end - start) / (2 * section.length)
        for layer in (section, *section.layers):
            material = layer.material or section.material or self.material
            assert material is not None
            diameters, bores = zip(layer.sizes(middle - half), layer.sizes(middle + half), strict=True)
            moduli = material.young_modulus, material.modulus_of_rigidity
            yield Tube(end - start, diameters, bores, material.density, *moduli), material

    def inertias(self, disk: Disk) -> tuple[float, float, float]:
        """Its mass, and its diametral and polar inertia."""
        stuff = self.material or self.section_at(disk.at)[0].material
        return disk.inertias(self.diameter_at(disk.at), stuff.density if stuff else 0.0)

    def whole_tubes(self) -> list[Tube]:
        return [tube for ends in itertools.pairwise(self._corners()) for tube, _ in self.tubes(*ends)]

    @property
    def mass(self) -> float:
        shaft = sum(tube.density * tube.volume for tube in self.whole_tubes())
        return (
            shaft + sum(self.inertias(disk)[0] for disk in self.disk) + sum(own.mass for own in self.coupling)
        )
