"""From a validated model to its machine."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import brentq

from rotorsim.bearings.assembly import Assembly, widened
from rotorsim.bearings.gas_journal import GasPadBearing
from rotorsim.bearings.linear import CoefficientKeys
from rotorsim.bearings.supports import add_supports
from rotorsim.dynamics.equilibrium import equilibrium, unsupported_axis
from rotorsim.dynamics.loads import loads_of
from rotorsim.dynamics.machine import PLAIN_LENGTH, Machine
from rotorsim.dynamics.operating_point import at_operating_point
from rotorsim.dynamics.reduction_options import TRANSIENT, Detail, reduction_options
from rotorsim.dynamics.seals import with_seals_centred
from rotorsim.dynamics.start import fits
from rotorsim.element_types.base import Site
from rotorsim.elements.speed_program import SpeedProgram
from rotorsim.film.balance import load_at_eccentricity
from rotorsim.inputs.schema import KeyProblem, Overload
from rotorsim.model.settings import Dimensionless
from rotorsim.model.spec import Spec
from rotorsim.rotors.base import STANDARD_GRAVITY, Station
from rotorsim.rotors.point import PointRotor
from rotorsim.support.arrays import Array

_UNIT_ROTOR = PointRotor.model_construct(type="point", mass=1.0)
_BRIEF_RUN = 50  # revolutions, which take some ten seconds without a map


def build_machine(
    spec: Spec, detail: Detail = TRANSIENT, top_speed: float = 0.0, force_at: float | None = None
) -> Machine:
    """Build the machine at its operating point.

    A shaft is reduced for speeds up to the model's, or up to `top_speed` if that is higher.
    """
    if detail.for_transient:
        spec.require_bearings()
    machine = running(spec, assemble_machine(spec, detail, top_speed, force_at))
    if detail is TRANSIENT and spec.start.state:
        return with_saved_coordinates(spec, machine, force_at, lambda own: fits(own, len(spec.start.state)))
    return machine


def with_saved_coordinates(
    spec: Spec, machine: Machine, force_at: float | None, fits_state: Callable[[Machine], bool]
) -> Machine:
    """Return the machine, or the same one with the shaft coordinates of release 0.2 if a saved state has those.

    A shaft now has those coordinates and perhaps further ones, so the length of the state tells the two apart.
    """
    if not machine.nodes or fits_state(machine):
        return machine
    earlier = build_machine(spec, TRANSIENT._replace(as_in_0_2=True), force_at=force_at)
    return earlier if fits_state(earlier) else machine


def running(spec: Spec, machine: Machine) -> Machine:
    """An assembled machine, with the viscosities, ring speeds and seals' centres of its operating point."""
    if spec.dimensionless:
        return with_seals_centred(_with_dimensionless_viscosity(machine, spec.dimensionless))
    return with_seals_centred(at_operating_point(machine))


def assemble_machine(
    spec: Spec, detail: Detail = TRANSIENT, top_speed: float = 0.0, force_at: float | None = None
) -> Machine:
    """Its shape and its speeds, which need no force to be computed. Its oil and its rings are as first guessed."""
    if spec.axial:
        raise KeyProblem("bearing.0.type", f"{spec.axial.no_orbit}. Use `rotorsim bearing` or `film`.")
    _check_lone_pad(spec)
    program = spec.program
    top_speed = max(abs(program.top), top_speed)
    # The linear analyses take one machine to other speeds, so for them it is never at rest.
    is_at_rest = detail.for_transient and not top_speed
    rotor = (spec.rotor or _UNIT_ROTOR).build(
        reduction_options(spec, detail, top_speed, force_at, is_at_rest)
    )
    assembly = Assembly(
        rotor.structure,
        rotor.weight,
        rotor.structure.translation @ (rotor.structure.mass - rotor.structure.trace_mass),
        program.top,
        abs(program.top) or (1.0 if spec.dimensionless else 300.0),
        _revolutions(spec, program) < _BRIEF_RUN,
    )
    add_supports(assembly, spec.support, rotor.load_share)
    for bearing in spec.bearing:
        bearing.seat(assembly, rotor)
    for index, keys in enumerate(spec.element):
        assembly.others.append(keys.install(Site(assembly, rotor.on(keys.spool), f"element.{index}")))
    if is_at_rest:
        assembly.others = [element.standing() for element in assembly.others]
        assembly.rolling = [element.standing() for element in assembly.rolling]
    assembly.finish()
    _check_added_masses(spec, assembly)
    structure, length = assembly.structure, min((seat.clearance for seat in assembly.seats), default=math.inf)
    length = length if math.isfinite(length) else PLAIN_LENGTH

    def whole(station: Station) -> Station:
        return station._replace(rows=widened(station.rows, structure.size))

    loads = loads_of(spec, rotor, assembly, is_at_rest)
    asked = (
        rotor.on(probe.spool).station(f"probe {index}", probe.at)._replace(angle=probe.angle)
        for index, probe in enumerate(spec.probe)
    )
    thinnest, gravity = spec.run.contact_thickness, 1.0 if spec.dimensionless else STANDARD_GRAVITY
    machine = Machine(
        structure=structure,
        seats=tuple(seat if seat.has_film else seat._replace(clearance=length) for seat in assembly.seats),
        springs=tuple(assembly.springs),
        probes=(*map(whole, (*asked, *rotor.probes)), *_bodies(assembly), *map(whole, assembly.probes)),
        nodes=tuple(map(whole, rotor.nodes)),
        load_share=rotor.load_share,
        force_rows=whole(rotor.station("", force_at)).rows,
        films=tuple(assembly.films),
        static_load=loads.static,
        harmonics=loads.harmonics,
        tables=loads.tables,
        spools=tuple(own.spool for own in rotor.spools),
        program=program,
        contact_limits=tuple(
            thinnest / link.oil.clearance if thinnest else spec.run.contact_ratio for link in assembly.films
        ),
        natural_rate=math.sqrt(gravity / length),
        dimensionless=spec.dimensionless is not None,
        others=tuple(assembly.others),
        rolling=tuple(assembly.rolling),
        contact_ratio=spec.run.contact_ratio,
        least_supports=rotor.least_supports,
        is_held_by=partial(_is_held_by, spec) if len(rotor.nodes) else None,
        mesh_limit=rotor.mesh_limit,
        mode_counts=tuple(own.mode_count for own in rotor.spools if own.mode_count is not None),
        modes_for_loads=tuple(own.modes_for_loads for own in rotor.spools),
        fastest_mode=max(own.fastest_mode for own in rotor.spools),
        mode_warnings=tuple(warning for own in rotor.spools for warning in own.mode_warnings),
        port_residuals=assembly.port_residuals,
        standing_loads=loads.standing,
    )
    if axis := unsupported_axis(machine):
        beside = " An element is no support: put a soft linear bearing beside it." if spec.element else ""
        raise KeyProblem(
            "bearing",
            f"the rotor is unsupported along {axis}: too few bearings have any stiffness there.{beside}",
        )
    if not all(1e-5 <= limit < 1 for limit in machine.contact_limits):
        raise KeyProblem(
            "run.contact_thickness", "it must lie between 1e-5 of the clearance and the clearance"
        )
    if not machine.others:
        return machine
    # A user's element may have a period that only `sized` finds, so the scales are those without any.
    scales = replace(machine, others=()).scales
    return replace(machine, others=tuple(element.sized(scales) for element in machine.others))


def _check_lone_pad(spec: Spec) -> None:
    """Any other force would not pass through its pivot."""
    for index, keys in enumerate(spec.bearing):
        if isinstance(keys, GasPadBearing):
            is_point = spec.rotor is not None and spec.rotor.type == "point" and spec.gravity is None
            if not is_point or len(spec.bearing) > 1 or spec.load or spec.element or spec.support:
                raise KeyProblem(
                    f"bearing.{index}.type",
                    'a gas_pad is sized alone, under one load such as: load = "5 N". A rotor needs a gas_pivoted_pad.',
                )


def _revolutions(spec: Spec, program: SpeedProgram) -> float:
    """About how many a run has."""
    if spec.run.duration is not None:
        return spec.run.duration * (1.0 if spec.dimensionless else abs(program.top)) / (2 * math.pi)
    return spec.run.revolutions if program.steady else program.duration * abs(program.top) / (2 * math.pi)


def _is_held_by(spec: Spec, bearings: set[int]) -> bool:
    assert spec.rotor is not None
    return spec.rotor.loose_part([spec.bearing[index].anchor for index in bearings]) is None


def _check_added_masses(spec: Spec, assembly: Assembly) -> None:
    """A fluid's may be negative, but not outweigh the rotor's own there."""
    for name, entries in (("bearing", spec.bearing), ("element", spec.element)):
        for index, keys in enumerate(entries):
            mass = keys.mass if isinstance(keys, CoefficientKeys) else None
            if mass is not None and np.linalg.eigvalsh(mass + mass.T)[0] < 0:
                whole = assembly.structure.mass
                if np.linalg.eigvalsh(whole + whole.T)[0] <= 0:
                    raise KeyProblem(
                        f"{name}.{index}.mass", "it is so negative that it outweighs the rotor's own there."
                    )


def _bodies(assembly: Assembly) -> Iterator[Station]:
    """Rings and damper housings are probes too."""
    for index, seat in enumerate(assembly.seats):
        for part in seat.parts:
            if part.kind == "body" and part.name.endswith(" x"):
                yield Station(
                    f"{part.name[:-2]} of bearing {index}",
                    None,
                    np.eye(2, assembly.structure.size, part.index),
                )


def _factor_for_eccentricity(machine: Machine, eccentricity: float, load: Array) -> float:
    """For a bearing with moving parts, by a search on the viscosity."""
    refusal = KeyProblem(
        "dimensionless.eccentricity",
        f"found {eccentricity:g}: the bearing has no static equilibrium there; give sommerfeld",
    )
    if not machine.films[0].wedge_ratio:
        raise refusal
    loaded = replace(machine, static_load=np.append(load, machine.static_load[2:]))

    def excess(log_factor: float) -> float:
        films = tuple(replace(link, oil=link.oil.thickened(math.exp(log_factor))) for link in machine.films)
        try:
            return (
                math.hypot(*machine.seats[0].port.displacement(equilibrium(replace(loaded, films=films))))
                - eccentricity
            )
        except Overload:
            return 1.0

    thick = -math.log(machine.films[0].oil.sommerfeld(machine.speed, 1.0))
    while excess(thick) > 0 and thick < 30:
        thick += 2
    for thin in thick - np.arange(1, 12):
        if excess(thin) > 0 > excess(thin + 1):
            root = brentq(excess, thin, thin + 1, xtol=1e-8)
            if abs(excess(root)) < 1e-5:
                return math.exp(root)
            break
    raise refusal


def _with_dimensionless_viscosity(machine: Machine, given: Dimensionless) -> Machine:
    """The machine with the viscosity that gives the stated eccentricity or Sommerfeld number.

    Those describe the bearing alone, so that an element's keys do not change its oil.
    """
    if machine.others:
        return replace(
            _with_dimensionless_viscosity(replace(machine, others=()), given), others=machine.others
        )
    link = machine.films[0]
    # With no static load, the numbers are those that the rotor would have under its weight.
    load = machine.static_load[:2] if machine.static_load.any() else np.array([0.0, -1.0])
    size = math.hypot(*load)
    if given.eccentricity is None:
        number = given.bearing_number or (given.sommerfeld or 0.0) / abs(machine.speed)
        factor = number / link.oil.sommerfeld(1.0, size)
    elif not machine.is_one_mass_on_one_film or not any(link.surfaces):
        factor = _factor_for_eccentricity(machine, given.eccentricity, load)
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
