"""A rotor of finite-element shafts with disks: one, or several spools on one axis."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, ClassVar

import numpy as np
import scipy.linalg
from pydantic import StrictBool

from rotorsim.inputs import units
from rotorsim.inputs.schema import KeyProblem
from rotorsim.inputs.takes import Reader, Takes
from rotorsim.rotors.base import MAIN, Anchor, ReductionOptions, Rotor, RotorKeys, Station, Structure
from rotorsim.rotors.reduced_shaft import ReducedShaft
from rotorsim.rotors.shaft_keys import MAX_ELEMENTS, Disk, MassDamping, StiffnessDamping
from rotorsim.rotors.shaft_mesh import ShaftMesh, Theory
from rotorsim.rotors.spool import Shaft, ShaftKeys
from rotorsim.support.arrays import Array
from rotorsim.support.errors import suggestion

MAX_SPOOLS = 8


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


class ShaftRotor(RotorKeys, ShaftKeys):
    """A flexible shaft of finite elements, with disks, couplings and further spools."""

    spool: tuple[Shaft, ...] = ()
    """Up to 7 further shafts on the same axis. The first shaft is named `main`."""
    modes: Annotated[
        int | str, Reader(_modes, takes=Takes(form="whole number", least=0, words=("auto", "all")))
    ] = "auto"
    """How many modes in each plane a run keeps, besides the bearings' coordinates. The linear analyses keep at
    least as many. `auto` [goes by the speed and the loads](theory.md#reducing-a-shaft). `all` turns the
    reduction off, and makes `Radau` the default method.
    """
    shear: StrictBool = True
    """Whether the shaft's elements deform in shear."""
    rotary_inertia: StrictBool = True
    """Whether the shaft's elements have rotary inertia."""
    gyroscopic: StrictBool = True
    """Whether the shaft's elements have gyroscopic moments."""
    mass_damping: MassDamping = 0.0
    """Rayleigh's damping in proportion to the mass. It does not rotate, and it damps the disks too."""
    stiffness_damping: StiffnessDamping = 0.0
    """Rayleigh's damping in proportion to the stiffness. It does not rotate."""

    has_length: ClassVar[bool] = True

    @property
    def speed_ratios(self) -> dict[str, float]:
        return super().speed_ratios | {own.name: own.speed_ratio for own in self.spool}

    def _listed(self, name: str) -> Iterator[tuple[str, str, Any]]:
        """Every disk, or every coupling: its key, the name of its spool, and itself."""
        lists = [("", MAIN.name, self), *((f"spool.{i}.", own.name, own) for i, own in enumerate(self.spool))]
        for prefix, spool, keys in lists:
            for index, entry in enumerate(getattr(keys, name)):
                yield f"{prefix}{name}.{index}", entry.spool or spool, entry

    @property
    def shafts(self) -> tuple[Shaft, ...]:
        """The first and then the spools, each with a material and with all that names it as its spool."""
        first = Shaft.model_construct(
            name=MAIN.name, **{key: getattr(self, key) for key in ShaftKeys.model_fields}
        )
        if not self.spool:
            return (first,)

        def completed(shaft: Shaft) -> Shaft:
            parts = {
                name: tuple(entry for _, spool, entry in self._listed(name) if spool == shaft.name)
                for name in ("disk", "coupling")
            }
            return shaft.model_copy(update={"material": shaft.material or self.material, **parts})

        return tuple(map(completed, (first, *self.spool)))

    def check(self, dimensionless: bool) -> None:
        if len(self.spool) >= MAX_SPOOLS:
            raise KeyProblem("spool", f"found {len(self.spool) + 1} shafts: at most {MAX_SPOOLS} are allowed")
        shafts: dict[str, Shaft] = {}
        for index, shaft in enumerate(self.shafts):
            prefix = f"spool.{index - 1}." if index else ""
            if shafts.setdefault(shaft.name, shaft) is not shaft:
                raise KeyProblem(f"{prefix}name", f"another shaft is named '{shaft.name}'")
            if not shaft.section:
                raise KeyProblem(
                    f"{prefix}section", f"found 0 elements: a shaft takes from 1 to {MAX_ELEMENTS}"
                )
            for number, section in enumerate(shaft.section):
                if not (section.material or shaft.material):
                    raise KeyProblem(
                        f"{prefix}material", f"missing, and section {number} has none of its own"
                    )
        if (elements := sum(shaft.element_count for shaft in shafts.values())) > MAX_ELEMENTS:
            raise KeyProblem("section", f"found {elements} elements: a shaft takes from 1 to {MAX_ELEMENTS}")
        for key, spool, entry in (*self._listed("coupling"), *self._listed("disk")):
            if spool not in shafts:
                raise KeyProblem(f"{key}.spool", f"there is no spool '{spool}'. {suggestion(spool, shafts)}")
            if isinstance(entry, Disk):
                _check_disk(key, entry, shafts[spool])
            else:
                shafts[spool].check_coupling(key, entry)
        for index, shaft in enumerate(shafts.values()):
            if not shaft.mass:
                key = f"spool.{index - 1}.disk" if index else "disk"
                raise KeyProblem(key, "missing: a shaft of density 0 needs a disk, or the rotor has no mass")

    def check_place(self, key: str, at: float, spool: str = MAIN.name) -> None:
        next(shaft for shaft in self.shafts if shaft.name == spool).check_place(key, at)

    def check_mesh(self, places: Mapping[str, list[float]]) -> None:
        """Given those on each spool, each of which may split an element."""
        shafts = self.shafts
        most = sum(
            own.element_count + len(places[own.name]) + len(own.disk) + 2 * len(own.coupling)
            for own in shafts
        )
        if (
            most > MAX_ELEMENTS
            and (count := sum(len(own.nodes(places[own.name])) - 1 for own in shafts)) > MAX_ELEMENTS
        ):
            raise KeyProblem(
                "rotor.section",
                f"found {count} elements once they are split at every bearing, disk, load, element and probe: "
                f"a shaft takes at most {MAX_ELEMENTS}",
            )

    def loose_part(self, anchors: Sequence[Anchor]) -> str | None:
        """Each piece between couplings can move and tilt. Bearings and couplings must leave none of that free."""
        if not (self.spool or self.coupling):
            return super().loose_part(anchors)
        shafts = {shaft.name: shaft for shaft in self.shafts}
        pieces = [(name, piece) for name, shaft in shafts.items() for piece in range(len(shaft.coupling) + 1)]
        length = shafts[MAIN.name].length

        def motion(spool: str, at: float, beyond: bool = False) -> Array:
            """(2, unknowns): the deflection and the rotation there. `beyond` is for the right of a coupling."""
            piece = sum(
                own.at <= at if beyond else own.at + 1e-4 * length < at for own in shafts[spool].coupling
            )
            rows = np.zeros((2, len(pieces), 2))
            rows[:, pieces.index((spool, piece))] = [[1, at / length], [0, 1 / length]]
            return rows.reshape(2, -1)

        held = [motion(spool, at)[0] - (motion(to, at)[0] if to else 0) for at, spool, to in anchors]
        for name, shaft in shafts.items():
            for own in shaft.coupling:
                offset, kink = own.strains @ np.vstack(
                    [motion(name, own.at), motion(name, own.end, beyond=True)]
                )
                held += [offset * bool(own.lateral_stiffness), kink * length * bool(own.bending_stiffness)]
        free = scipy.linalg.null_space(np.reshape(held, (-1, 2 * len(pieces))), rcond=1e-7)
        if not free.size:
            return None
        name = pieces[int(np.abs(free).max(axis=1).argmax()) // 2][0]
        part = "a part of " if shafts[name].coupling else ""
        return f"{part}the spool '{name}'" if self.spool else f"{part}the rotor"

    def build(self, options: ReductionOptions) -> Rotor:
        theory = Theory(*(getattr(self, key) for key in Theory._fields))
        meshes = (
            ShaftMesh(shaft, theory, options.of_spools.get(shaft.name, options)) for shaft in self.shafts
        )
        rotor = _joined([ReducedShaft(mesh).rotor() for mesh in meshes])
        names = (f"disk {index}" for index in range(len(self.disk)))
        more = (f"{own.name} disk {index}" for own in self.spool for index in range(len(own.disk)))
        disks = zip((*names, *more), self._listed("disk"), strict=True)
        return replace(
            rotor, probes=tuple(rotor.on(spool).station(name, disk.at) for name, (_, spool, disk) in disks)
        )


def _check_disk(key: str, disk: Disk, shaft: Shaft) -> None:
    shaft.check_place(f"{key}.at", disk.at)
    if disk.diameter and disk.diameter <= (shaft.diameter_at(disk.at) if disk.bore is None else disk.bore):
        raise KeyProblem(f"{key}.diameter", "it must exceed the disk's bore, by default the shaft's diameter")
    if not shaft.inertias(disk)[0]:
        raise KeyProblem(f"{key}.density", "missing: the shaft's own is 0")


def _joined(spools: list[Rotor]) -> Rotor:
    """With the coordinates of one after another."""
    if len(spools) == 1:
        return spools[0]
    structure = Structure.side_by_side([own.structure for own in spools])
    firsts = np.cumsum([0, *(own.structure.size for own in spools)]).tolist()
    main, *others = (_among(own, index, structure, firsts[index]) for index, own in enumerate(spools))
    return replace(
        main,
        weight=np.concatenate([own.weight for own in spools]),
        nodes=tuple(node for own in (main, *others) for node in own.nodes),
        mesh_limit=min(own.mesh_limit for own in spools),
        others=tuple(others),
    )


def _among(spool: Rotor, index: int, structure: Structure, first: int) -> Rotor:
    """Its own coordinates start at the `first` of that structure's."""

    def spread(rows: Array) -> Array:
        return np.pad(rows, ((0, 0), (first, structure.size - first - spool.structure.size)))

    def placed(station: Station) -> Station:
        return station._replace(rows=spread(station.rows), spool=index)

    slope, bending = spool.slope, spool.bending
    assert slope is not None and bending is not None
    return replace(
        spool,
        structure=structure,
        station=lambda name, at: placed(spool.station(name, at)),
        journal=lambda bearing, at: spread(spool.journal(bearing, at)),
        nodes=tuple(map(placed, spool.nodes)),
        slope=lambda at: placed(slope(at)),
        bending=lambda name: (own := bending(name))._replace(rows=spread(own.rows)),
        bow=None if spool.bow is None else spread(spool.bow),
    )
