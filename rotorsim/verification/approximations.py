"""The approximations that an analysis of a model makes, and the changes of keys that tighten each."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from rotorsim.analysis.run.history import discarded, plan_sampling
from rotorsim.analysis.run.resolution import briefest_pulse
from rotorsim.bearings.base import BearingKeys
from rotorsim.dynamics.build import assemble_machine
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.reduction_options import LINEAR, TRANSIENT
from rotorsim.film.short import ShortFilm
from rotorsim.model.model import Model, spec_of
from rotorsim.model.spec import Spec
from rotorsim.rotors.shaft import ShaftRotor
from rotorsim.support.errors import InputError

RUN_LENGTH = "run length"
_FURTHER_MODES = 3  # at least
_TOLERANCE_FACTOR = 100
_FILM_TOLERANCE_FACTOR = 8  # which halves the step of a method of second order
_SAMPLING_FACTOR = 4
# How many speeds are solved by default, to be doubled.
_USUAL_SPEEDS = {"stability": 40, "response": 100}

Changes = dict[str, Any]


class Tightening(NamedTuple):
    """One repeat of the analysis."""

    approximation: str
    changes: Changes  # of the model's keys
    cost: float = 1.0  # a rough guess of its time, over that of the analysis itself
    # True where the keys are at their limits, so that only a coarser repeat is possible.
    is_coarser: bool = False


def tightenings(model: Model, analysis: str, summary: dict[str, Any]) -> list[Tightening]:
    """List a repeat for each approximation in use. `summary` is that of the analysis itself."""
    spec = spec_of(model)
    if spec.axial:
        return list(_film_grid(model, {"bearing.0": spec.axial} if spec.axial.has_grid else {}))
    if analysis in ("run", "bearing"):
        machine = assemble_machine(spec, TRANSIENT)
    else:
        machine = assemble_machine(spec, LINEAR, spec.speeds.end or 2 * spec.top_speed)
    found: list[Tightening] = []
    if isinstance(spec.rotor, ShaftRotor):
        found += [*_shaft_modes(spec.rotor, machine), *_shaft_mesh(model, spec.rotor)]
    on_grids = {film.bearing for film in machine.films if not isinstance(film.oil.isoviscous, ShortFilm)}
    found += _film_grid(model, _film_tables(spec, on_grids))
    if analysis == "run":
        found += [*_force_map(spec, summary), *_time_step(model, machine)]
        found += [*_sampling(model, machine), *_run_length(spec, machine)]
    elif analysis in _USUAL_SPEEDS:
        points = spec.speeds.points or _USUAL_SPEEDS[analysis]
        found += _either(
            model, "sampling", {"speeds.points": 2 * points}, {"speeds.points": points // 2}, 2.0
        )
    return found


def _is_allowed(model: Model, changes: Changes) -> bool:
    try:
        model.replace(changes)
    except InputError:
        return False
    return True


def _either(
    model: Model, approximation: str, finer: Changes, coarser: Changes, cost: float
) -> Iterator[Tightening]:
    """Yield the finer repeat or, if that passes a limit, the coarser one. The coarser overstates the error."""
    if _is_allowed(model, finer):
        yield Tightening(approximation, finer, cost)
    else:
        yield Tightening(approximation, coarser, is_coarser=True)


def _shaft_modes(rotor: ShaftRotor, machine: Machine) -> Iterator[Tightening]:
    """Keep half as many modes again, and at least as many as the loads ask for."""
    if rotor.modes != "all":
        count = max(machine.mode_counts)
        more = max([count + max(_FURTHER_MODES, count // 2), *(own.modes for own in machine.mode_warnings)])
        yield Tightening("shaft modes", {"rotor.modes": more}, 5.0)


def _shaft_mesh(model: Model, rotor: ShaftRotor) -> Iterator[Tightening]:
    """Halve each section's longest element, which disks, bearings and loads may have split already."""
    spec, finer, coarser = spec_of(model), Changes(), Changes()
    placed = (*spec.bearing, *spec.load, *spec.element, *spec.probe)
    for index, shaft in enumerate(rotor.shafts):
        nodes = shaft.nodes(own.at for own in placed if own.at is not None)
        for number, (section, start) in enumerate(zip(shaft.section, shaft.ends, strict=False)):
            key = f"rotor{f'.spool.{index - 1}' if index else ''}.section.{number}.elements"
            longest = np.diff(np.clip(nodes, start, start + section.length)).max()
            count = shaft.elements_of(section)
            finer[key] = max(2 * count, math.ceil(2 * section.length / longest - 1e-6))
            coarser[key] = (count + 1) // 2
    yield from _either(model, "shaft mesh", finer, coarser, 1.5)


def _film_tables(spec: Spec, bearings: set[int]) -> dict[str, BearingKeys]:
    """Return the tables that describe those bearings' films, by their keys. A damper may hold a second one."""
    tables = {f"bearing.{index}": spec.bearing[index] for index in sorted(bearings)}
    inner = {f"{key}.inner": getattr(keys, "inner", None) for key, keys in tables.items()}
    return tables | {key: keys for key, keys in inner.items() if keys and keys.film_count}


def _film_grid(model: Model, tables: dict[str, Any]) -> Iterator[Tightening]:
    now = {f"{name}.refinement": keys.refinement for name, keys in tables.items()}
    if now:
        finer, coarser = ({key: factor * value for key, value in now.items()} for factor in (2, 0.5))
        yield from _either(model, "film grid", finer, coarser, 8.0)


def _force_map(spec: Spec, summary: dict[str, Any]) -> Iterator[Tightening]:
    mapped = {index for index, entry in enumerate(summary["bearings"]) if entry["map_error"] is not None}
    tables = _film_tables(spec, mapped)
    if changes := {
        f"{key}.force_map": False for key, keys in tables.items() if "force_map" in keys.offered_keys()
    }:
        yield Tightening("force map", changes, 50.0)


def _time_step(model: Model, machine: Machine) -> Iterator[Tightening]:
    run = spec_of(model).run
    if any(film.marches for film in machine.films):
        name, key, now, factor = (
            "film time step",
            "run.film_tolerance",
            run.film_tolerance,
            _FILM_TOLERANCE_FACTOR,
        )
    else:
        name, key, now, factor = "tolerance", "run.tolerance", run.tolerance, _TOLERANCE_FACTOR
    finer, coarser = ({key: float(f"{value:.3g}")} for value in (now / factor, now * factor))
    yield from _either(model, name, finer, coarser, 2.0)


def _sampling(model: Model, machine: Machine) -> Iterator[Tightening]:
    """Sample more finely than the summary does, and finely enough for the briefest pulse if the limits allow."""
    run, key = spec_of(model).run, "run.samples_per_revolution"
    used = run.samples_per_revolution * plan_sampling(machine, run).stride
    for_pulse = math.ceil(2 * math.pi / briefest_pulse(machine)[1])
    for count in (max(for_pulse, _SAMPLING_FACTOR * used), _SAMPLING_FACTOR * used, 2 * used):
        try:
            plan_sampling(machine, spec_of(model.replace({key: count})).run)
        except InputError:
            continue
        yield Tightening("sampling", {key: count}, 1.5)
        return
    yield Tightening("sampling", {key: max(used // 2, 1)}, is_coarser=True)


def _run_length(spec: Spec, machine: Machine) -> Iterator[Tightening]:
    """Run twice as long. A ramp's length is a part of the problem, unless the run goes on well past its end."""
    run, program = spec.run, machine.program
    if run.duration is not None:
        if program.steady or discarded(machine, run) * run.duration * machine.time_unit >= program.duration:
            yield Tightening(RUN_LENGTH, {"run.duration": 2 * run.duration} | _longest(spec), 2.0)
    elif not program.duration:
        yield Tightening(RUN_LENGTH, {"run.revolutions": 2 * run.revolutions} | _longest(spec), 2.0)


def _longest(spec: Spec) -> Changes:
    most = spec.run.max_revolutions
    return {} if most is None else {"run.max_revolutions": 2 * most}
