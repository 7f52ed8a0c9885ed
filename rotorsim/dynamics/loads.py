"""A model's loads, as the elements and the steady force that they put on a machine."""

import math
from typing import NamedTuple

import numpy as np

from rotorsim.bearings.assembly import Assembly, widened
from rotorsim.dynamics.foundation import harmonic_base, tabulated_base
from rotorsim.elements.base import Port
from rotorsim.elements.loads import Harmonic, Passing, Tabulated
from rotorsim.inputs import units
from rotorsim.inputs.schema import KeyProblem
from rotorsim.model.loads import BaseMotion, RotatingLoad, TableLoad, Unbalance
from rotorsim.model.spec import Spec
from rotorsim.rotors.base import Rotor
from rotorsim.support.arrays import Array


class Loads(NamedTuple):
    static: Array  # with the weight
    harmonics: tuple[Harmonic, ...]
    tables: tuple[Tabulated, ...]
    standing: tuple[
        str, ...
    ]  # the names of the loads and bows that are steady only because their spool is still


def loads_of(spec: Spec, rotor: Rotor, assembly: Assembly, is_at_rest: bool) -> Loads:
    """Put the model's loads on a finished assembly. A load or a bow that never turns is a steady force."""
    size, static = assembly.structure.size, spec.gravity_value * assembly.weight
    harmonics, tables, standing = list[Harmonic](), list[Tabulated](), list[str]()
    # Without dimensions, times are typed in radians at the top speed.
    time_unit = 1 / (spec.top_speed or 1.0) if spec.dimensionless else 1.0

    def port_on(spool: Rotor, rows: Array) -> Port:
        return Port(widened(rows, size), spools=(spool.spool.speed_ratio, 0.0))

    def turns(spool: Rotor) -> bool:
        return bool(spool.spool.speed_ratio) and not is_at_rest

    if spec.dimensionless and spec.dimensionless.unbalance:
        port = port_on(rotor, rotor.station("", None).rows)
        harmonics.append(Harmonic(port, "dimensionless", unbalance=spec.dimensionless.unbalance))
    for index, load in enumerate(spec.load):
        spool, name = rotor.on(load.spool), f"load.{index}"
        if isinstance(load, BaseMotion):
            if load.rows is None:
                harmonics.append(harmonic_base(load, name, assembly.inertia))
            else:
                tables.append(tabulated_base(load, name, assembly.inertia, time_unit))
            continue
        port = port_on(spool, rotor.load_share * spool.station("", load.at).rows)
        if (force := load.steady_force(turns(spool))) is not None:
            static = static + np.array([force.real, force.imag]) @ port.rows
            standing += [name] if load.steady_force(turns=True) is None and force else []
        elif isinstance(load, Unbalance):
            amount = load.amount_on(spool.unbalanced_mass, abs(spool.spool.speed_ratio) * spec.top_speed)
            start = time_unit * (load.appears or load.start or 0.0)
            harmonics.append(Harmonic(port, name, unbalance=amount, phase=load.phase, start=start))
        elif isinstance(load, RotatingLoad):
            ratio, frequency = load.ratio or 0.0, load.frequency or 0.0
            harmonics.append(
                Harmonic(port, name, load.force, ratio=ratio, frequency=frequency, phase=load.phase)
            )
        elif isinstance(load, TableLoad):
            tables.append(_table(spec, load, name, port, time_unit))
    for index, spool in enumerate(rotor.spools):
        name = f"rotor.spool.{index - 1}.bow" if index else "rotor.bow"
        if spool.bow is not None and turns(spool):
            harmonics.append(Harmonic(port_on(spool, spool.bow), name, force=1.0, is_bow=True))
        elif spool.bow is not None and spool.bow.any():
            static = static + widened(spool.bow[0], size)
            standing.append(name)
    acting = tuple(load for load in harmonics if load.force or load.unbalance)
    return Loads(static, acting, tuple(tables), tuple(standing))


def _table(spec: Spec, load: TableLoad, name: str, port: Port, time_unit: float) -> Tabulated:
    by_angle = load.along is units.ANGLE
    sense = math.copysign(1, (spec.program.top or 1.0) * port.spools[0]) if by_angle else 0.0
    if load.period:
        return Tabulated(port, load.one_period(), sense, name)
    if by_angle and spec.program.reverses:
        raise KeyProblem(
            name, "a shaft that reverses would meet its angles again; give the table against time"
        )
    return Passing(port, load.in_si() * [1.0 if by_angle else time_unit, 1, 1], sense, name)
