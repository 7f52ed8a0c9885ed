"""From a validated model to its machine."""

import math
from dataclasses import replace

import numpy as np

from rotorsim.bearings.base import Assembly, Seat
from rotorsim.dynamics.heat_balance import heat_balanced
from rotorsim.dynamics.machine import Harmonic, Machine, SpeedProgram, Tabulated
from rotorsim.film.balance import load_at_eccentricity
from rotorsim.inputs import units
from rotorsim.inputs.schema import KeyProblem
from rotorsim.model.loads import ConstantLoad, RotatingLoad, TableLoad, Unbalance
from rotorsim.model.settings import Dimensionless, Ramp
from rotorsim.model.spec import Spec
from rotorsim.rotors.base import STANDARD_GRAVITY, RotorKeys, Structure
from rotorsim.rotors.point import PointRotor
from rotorsim.support.arrays import Array

_UNIT_ROTOR = PointRotor.model_construct(type="point", mass=1.0)


def build_machine(spec: Spec) -> Machine:
    rotor = spec.rotor or _UNIT_ROTOR
    structure = rotor.structure(spec.gravity_value)
    program = _speed_program(spec)
    assembly = Assembly(sense=-1.0 if program.top < 0 else 1.0)
    for bearing in spec.bearing:
        rows = rotor.rows()
        assembly.seats.append(Seat(rows, bearing.install(assembly, rows)))
    static_load, harmonics, tables = _loads(spec, rotor, structure)
    thinnest, gravity = spec.run.contact_thickness, 1.0 if spec.dimensionless else STANDARD_GRAVITY
    machine = Machine(
        structure=structure,
        seats=tuple(assembly.seats),
        films=tuple(assembly.films),
        static_load=static_load,
        harmonics=harmonics,
        tables=tables,
        program=program,
        contact_limits=tuple(
            thinnest / link.oil.clearance if thinnest else spec.run.contact_ratio for link in assembly.films
        ),
        natural_rate=math.sqrt(gravity / min(seat.clearance for seat in assembly.seats)),
        dimensionless=spec.dimensionless is not None,
    )
    if not all(1e-5 <= limit < 1 for limit in machine.contact_limits):
        raise KeyProblem(
            "run.contact_thickness", "it must lie between 1e-5 of the clearance and the clearance"
        )
    return (
        _with_dimensionless_viscosity(machine, spec.dimensionless)
        if spec.dimensionless
        else heat_balanced(machine)
    )


def range_warnings(spec: Spec, machine: Machine) -> list[str]:
    notes = [(index, text) for index, bearing in enumerate(spec.bearing) for text in bearing.range_warnings()]
    for link in () if machine.dimensionless else machine.films:
        journal, sleeve = link.surface_speeds(machine.speed)
        notes += [(link.bearing, text) for text in link.oil.range_warnings(journal - sleeve)]
        if link.oil.lubricant.inlet_temperature and not machine.program.steady:
            notes.append(
                (link.bearing, "the oil keeps the temperature of the top speed throughout the ramp.")
            )
    return [f"bearing.{index}: {text}" for index, text in notes]


def _speed_program(spec: Spec) -> SpeedProgram:
    speed = spec.shaft_speed
    if not isinstance(speed, Ramp):
        return SpeedProgram(speed, speed)
    radians_per_unit = (max(abs(speed.start), abs(speed.end)) or 1.0) if spec.dimensionless else 1.0
    return SpeedProgram(speed.start, speed.end, speed.duration / radians_per_unit)


def _loads(
    spec: Spec, rotor: RotorKeys, structure: Structure
) -> tuple[Array, tuple[Harmonic, ...], tuple[Tabulated, ...]]:
    static = -spec.gravity_value * (structure.mass @ structure.translation[1])
    harmonics, tables = [], []
    if spec.dimensionless:
        harmonics.append(Harmonic(rotor.rows(), unbalance=spec.dimensionless.unbalance))
    for load in spec.load:
        rows = rotor.rows()
        if isinstance(load, ConstantLoad):
            static = static + np.array([load.x, load.y]) @ rows
        elif isinstance(load, Unbalance):
            amount = load.amount or (load.eccentricity or 0.0) * structure.total_mass
            harmonics.append(Harmonic(rows, unbalance=amount, phase=load.phase))
        elif isinstance(load, RotatingLoad) and (load.ratio or load.frequency):
            harmonics.append(
                Harmonic(rows, load.force, 0.0, load.ratio or 0.0, load.frequency or 0.0, load.phase)
            )
        elif isinstance(load, RotatingLoad):
            static = static + load.force * np.array([math.cos(load.phase), math.sin(load.phase)]) @ rows
        elif isinstance(load, TableLoad):
            tables.append(Tabulated(rows, load.one_period(), load.period.kind is units.ANGLE))
    return static, tuple(load for load in harmonics if load.force or load.unbalance), tuple(tables)


def _with_dimensionless_viscosity(machine: Machine, given: Dimensionless) -> Machine:
    """The machine with the viscosity that gives the stated eccentricity or Sommerfeld number."""
    link = machine.films[0]
    # With no static load, the numbers are those that the rotor would have under its weight.
    load = machine.static_load if machine.static_load.any() else np.array([0.0, -1.0])
    size = math.hypot(*load)
    if given.eccentricity is None:
        number = given.bearing_number or (given.sommerfeld or 0.0) / abs(machine.speed)
        factor = number / link.oil.sommerfeld(1.0, size)
    else:
        wedge = link.wedge_ratio * machine.speed
        direction = math.atan2(-load[1], -load[0])
        carried = wedge and load_at_eccentricity(
            link.oil.film, given.eccentricity, direction, math.copysign(1, wedge)
        )
        if not carried:
            raise KeyProblem(
                "dimensionless.eccentricity",
                f"found {given.eccentricity:g}: the bearing has no static equilibrium there. "
                + (
                    "It must lie inside the clearance; or give sommerfeld"
                    if wedge
                    else "A counter-rotating sleeve carries no load"
                ),
            )
        factor = size / (carried.load * abs(wedge) * link.oil.force_scale)
    films = tuple(replace(link, oil=link.oil.thickened(factor)) for link in machine.films)
    return replace(machine, films=films)
