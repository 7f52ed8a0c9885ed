"""The static shape, shear force and bending moment of each shaft, at the machine's equilibrium."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rotorsim.dynamics.machine import Machine
from rotorsim.element_types.crack import Crack
from rotorsim.model.spec import Spec
from rotorsim.rotors.base import ReductionOptions
from rotorsim.rotors.shaft import ShaftRotor
from rotorsim.rotors.shaft_mesh import Theory
from rotorsim.rotors.shaft_statics import Cut, Kink, PointLoad, StaticShaft
from rotorsim.rotors.spool import Shaft
from rotorsim.support.arrays import Array

EXTREMES = ("deflection", "shear_force", "bending_moment")


def statics(
    spec: Spec, rotor: ShaftRotor, machine: Machine, coordinates: Array, values: dict[str, Any]
) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The datasets, and each shaft's extremes. `values` has the summary's bearings and elements."""
    theory = Theory(*(getattr(rotor, key) for key in Theory._fields))
    cuts, spools, extremes = list[Cut](), list[int](), []
    for index, shaft in enumerate(rotor.shafts):
        nodes = [node for node in machine.nodes if node.spool == index]
        holding = [own.at for own in spec.bearing if shaft.name in (own.spool, own.to)]
        holding += [own.at for own in spec.element if own.pushes_shaft and own.spool == shaft.name]
        options = ReductionOptions(
            spec.gravity_value,
            bearings=tuple(at or 0.0 for at in holding),
            probes=tuple(node.at or 0.0 for node in nodes),
        )
        own = StaticShaft(shaft, theory, options, machine.speed).cuts(
            np.array([complex(*(node.rows @ coordinates)) for node in nodes]),
            [*_steady_loads(spec, shaft, machine.speed), *_film_moments(spec, shaft, values["bearings"])],
            list(_cracks(spec, shaft, machine, values["elements"])),
        )
        cuts += own
        spools += [index] * len(own)
        extremes.append({"spool": shaft.name, **_extremes(own)})
    at, *planes = np.transpose(cuts)
    arrays = {
        name: np.column_stack([own.real, own.imag]) for name, own in zip(Cut._fields[1:], planes, strict=True)
    }
    return {"station": at.real.copy(), "station_spool": np.array(spools), **arrays}, extremes


def _steady_loads(spec: Spec, shaft: Shaft, speed: float) -> Iterator[PointLoad]:
    for load in (load for load in spec.load if load.spool == shaft.name):
        if (force := load.steady_force(turns=bool(speed * shaft.speed_ratio))) is not None:
            yield PointLoad(load.at or 0.0, force)


def _film_moments(spec: Spec, shaft: Shaft, entries: list[dict[str, Any]]) -> Iterator[PointLoad]:
    for keys, entry in zip(spec.bearing, entries, strict=True):
        if keys.gives_moments and shaft.name in (keys.spool, keys.to):
            sign = 1 if shaft.name == keys.spool else -1
            yield PointLoad(keys.at or 0.0, moment=sign * complex(*entry["moment"]))


def _cracks(spec: Spec, shaft: Shaft, machine: Machine, entries: list[dict[str, Any]]) -> Iterator[Kink]:
    for keys, element, entry in zip(spec.element, machine.others, entries, strict=True):
        if isinstance(element, Crack) and keys.spool == shaft.name:
            # A crack's force is its kink times the stiffness of its `Bending`, and times the shaft's length.
            yield Kink(keys.at or 0.0, -complex(*entry["force"]) / (element.bending.stiffness * shaft.length))


def _extremes(cuts: list[Cut]) -> dict[str, float]:
    """Of the resultant of the two planes."""
    found: dict[str, float] = {}
    for name in EXTREMES:
        sizes = np.abs([getattr(cut, name) for cut in cuts])
        found |= {f"max_{name}": float(sizes.max()), f"max_{name}_at": cuts[int(sizes.argmax())].at}
    return found
