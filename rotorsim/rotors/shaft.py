"""A finite-element shaft with disks."""

import itertools
import math
from collections.abc import Iterator
from typing import Annotated, ClassVar, NamedTuple

import numpy as np
import scipy.linalg
from pydantic import PlainValidator, StrictBool

from rotorsim.inputs import units
from rotorsim.inputs.schema import KeyProblem, quantity
from rotorsim.rotors.base import Demands, Rotor, RotorKeys, Station, Structure
from rotorsim.rotors.beam import Tube, beam_matrices
from rotorsim.rotors.shaft_keys import MAX_ELEMENTS, Disk, Material, Section
from rotorsim.support.arrays import Array, IntArray

_USUAL_ELEMENTS = 24  # along the whole shaft
_SAME_PLACE = 1e-4  # of its length


def _modes(typed: object) -> int | str:
    if isinstance(typed, str) and typed.strip().lower() in ("auto", "all"):
        return typed.strip().lower()
    if (
        (isinstance(typed, str) and typed[:1].isalpha())
        or (number := units.to_si(typed, units.NUMBER)) < 0
        or number % 1
    ):
        raise ValueError('"auto", "all" or a whole number is needed')
    return int(number)


class _Plane(NamedTuple):
    mass: Array
    stiffness: Array
    polar: Array
    internal: Array


class ShaftRotor(RotorKeys):
    material: Material | None = None
    section: tuple[Section, ...]
    disk: tuple[Disk, ...] = ()
    modes: Annotated[int | str, PlainValidator(_modes)] = "auto"
    shear: StrictBool = True
    rotary_inertia: StrictBool = True
    gyroscopic: StrictBool = True
    mass_damping: Annotated[float, quantity(units.NUMBER, least=0)] = 0.0
    stiffness_damping: Annotated[float, quantity(units.TIME, least=0)] = 0.0

    has_length: ClassVar[bool] = True

    def check(self, dimensionless: bool) -> None:
        if not 1 <= (elements := sum(map(self._elements, self.section))) <= MAX_ELEMENTS:
            raise KeyProblem("section", f"found {elements} elements: a shaft takes from 1 to {MAX_ELEMENTS}")
        for index, section in enumerate(self.section):
            if not (material := section.material or self.material):
                raise KeyProblem("material", f"missing, and section {index} has none of its own")
            if not any((layer.material or material).density for layer in (section, *section.layers)):
                raise KeyProblem(f"section.{index}", "it has no mass: its density must be above 0")
        for index, disk in enumerate(self.disk):
            self.check_place(f"disk.{index}.at", disk.at)
            if disk.diameter and disk.diameter <= (
                self.diameter_at(disk.at) if disk.bore is None else disk.bore
            ):
                raise KeyProblem(
                    f"disk.{index}.diameter",
                    "it must exceed the disk's bore, by default the shaft's diameter",
                )

    @property
    def ends(self) -> list[float]:
        return [0.0, *itertools.accumulate(section.length for section in self.section)]

    def check_place(self, key: str, at: float) -> None:
        length = self.ends[-1]
        if not -_SAME_PLACE * length <= at <= (1 + _SAME_PLACE) * length:
            raise KeyProblem(key, f"found {at:g} m, which is off the shaft: that runs from 0 to {length:g} m")

    def _section_at(self, at: float) -> tuple[Section, float]:
        """The section that holds a place, and how far along it that is."""
        ends = self.ends
        index = min(max(int(np.searchsorted(ends, at)) - 1, 0), len(self.section) - 1)
        return self.section[index], (at - ends[index]) / self.section[index].length

    def diameter_at(self, at: float) -> float:
        section, along = self._section_at(at)
        return max(layer.sizes(along)[0] for layer in (section, *section.layers))

    def _elements(self, section: Section) -> int:
        total = sum(part.length for part in self.section)
        return section.elements or math.ceil(_USUAL_ELEMENTS * section.length / total - 1e-9)

    def _nodes(self, places: tuple[float, ...]) -> Array:
        """Each section evenly divided, and a node at every place. One very near it is moved there."""
        fixed = self.ends
        for place in sorted(places):
            if min(abs(place - node) for node in fixed) > _SAME_PLACE * fixed[len(self.section)]:
                fixed.append(place)
        nodes = list(fixed)
        for section, start in zip(self.section, self.ends, strict=False):
            step = section.length / self._elements(section)
            inner = start + step * np.arange(1, self._elements(section))
            nodes += [node for node in inner.tolist() if np.abs(np.subtract(fixed, node)).min() > 0.1 * step]
        return np.sort(nodes)

    def _tubes(self, start: float, end: float) -> Iterator[tuple[Tube, Material]]:
        section, middle = self._section_at((start + end) / 2)
        half = (end - start) / (2 * section.length)
        for layer in (section, *section.layers):
            material = layer.material or section.material or self.material
            assert material is not None
            diameters, bores = zip(layer.sizes(middle - half), layer.sizes(middle + half), strict=True)
            yield (
                Tube(
                    end - start,
                    diameters,
                    bores,
                    material.density,
                    material.young_modulus,
                    material.shear_modulus,
                ),
                material,
            )

    def _plane(self, nodes: Array) -> _Plane:
        """Each node's deflection, then its rotation times a tenth of the shaft's length."""
        plane = _Plane(*np.zeros((4, 2 * len(nodes), 2 * len(nodes))))
        for index, (start, end) in enumerate(itertools.pairwise(nodes.tolist())):
            block = np.s_[2 * index : 2 * index + 4, 2 * index : 2 * index + 4]
            for tube, material in self._tubes(start, end):
                stiffness, mass, rotary = beam_matrices(tube, self.shear)
                plane.mass[block] += mass + self.rotary_inertia * rotary
                plane.stiffness[block] += stiffness
                plane.polar[block] += 2 * self.gyroscopic * rotary
                plane.internal[block] += material.internal_damping * stiffness
        for disk in self.disk:
            stuff = self.material or self._section_at(disk.at)[0].material
            disk_mass, diametral, polar = disk.inertias(
                self.diameter_at(disk.at), stuff.density if stuff else 0.0
            )
            at = 2 * int(np.abs(nodes - disk.at).argmin())
            plane.mass[at, at] += disk_mass
            plane.mass[at + 1, at + 1] += diametral
            plane.polar[at + 1, at + 1] += polar
        scale = np.tile([1.0, 10 / nodes[-1]], len(nodes))
        return _Plane(*(scale[:, None] * matrix * scale for matrix in plane))

    def build(self, demands: Demands) -> Rotor:
        nodes = self._nodes((*demands.bearings, *demands.stations, *(disk.at for disk in self.disk)))
        plane, lift = self._plane(nodes), np.tile([1.0, 0.0], len(nodes))

        def coordinate(at: float | None) -> int:
            return 2 * int(np.abs(nodes - (at or 0.0)).argmin())

        kept = sorted({coordinate(at) for at in demands.bearings})
        if len(kept) < 2:
            raise KeyProblem(
                "bearing", "the rotor is unsupported: a shaft needs bearings at two places at least."
            )
        wanted = self.modes if demands.for_transient or self.modes == "all" else "auto"
        if wanted == "all" or demands.cutoff == np.inf:
            basis, sag, translation = np.eye(len(lift)), 0 * lift, lift
        else:
            basis, sag = _craig_bampton(plane, kept, -demands.gravity * plane.mass @ lift, demands, wanted)
            translation = (np.arange(basis.shape[1]) < len(kept)).astype(float)
        mass, stiffness, polar, internal = (basis.T @ matrix @ basis for matrix in plane)
        damping = self.mass_damping * mass + self.stiffness_damping * stiffness
        structure = Structure.from_plane(mass, translation, stiffness, damping, polar, internal)

        def station(name: str, at: float | None) -> Station:
            return Station(
                name, at, np.kron(basis[coordinate(at)], np.eye(2)), np.array([0.0, sag[coordinate(at)]])
            )

        return Rotor(
            structure,
            station,
            lambda at: station("", at).rows,
            -structure.mass @ structure.translation[1],
            structure.total_mass,
            probes=tuple(station(f"disk {index}", disk.at) for index, disk in enumerate(self.disk)),
            nodes=tuple(station("node", at) for at in nodes.tolist()),
        )


def _craig_bampton(
    plane: _Plane, kept: list[int], weight: Array, demands: Demands, wanted: int | str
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
    frequency, shapes = np.maximum(compliance[::-1], 1e-300) ** -0.5, shapes[:, ::-1]
    below = int((frequency <= demands.cutoff).sum())
    count = max(below, min(max(below + 1, demands.least_modes), int((frequency <= demands.ceiling).sum())))
    shapes = shapes[:, : wanted if isinstance(wanted, int) else count]
    sag, basis = np.zeros(len(weight)), np.zeros((len(weight), len(kept) + shapes.shape[1]))
    sag[free] = static[:, -1] - shapes @ (shapes.T @ weight[free])
    basis[kept, np.arange(len(kept))] = 1
    basis[free] = np.hstack([static[:, :-1], shapes / np.abs(shapes).max(axis=0, initial=1e-300)])
    return basis, sag
