"""A model's machine at other values of its keys, and whether orbits can be followed from one to the next."""

import contextlib
import copy
import functools
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from pydantic import ValidationError

from rotorsim.analysis.cycles.parameter import SPEED_KEYS, Scale
from rotorsim.dynamics.build import assemble_machine, build_machine
from rotorsim.dynamics.events import long_after
from rotorsim.dynamics.family import SpeedFamily
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.ode import Ode
from rotorsim.dynamics.reduction_options import TRANSIENT
from rotorsim.elements.gas_film import LonePadFilm
from rotorsim.inputs import units
from rotorsim.inputs.schema import KeyProblem, explain
from rotorsim.model.cycles_keys import KeyRange
from rotorsim.model.keys import LISTS_OF_TABLES, assign
from rotorsim.model.model import Model, spec_of
from rotorsim.model.spec import Spec, context_of
from rotorsim.rotors.shaft import ShaftRotor
from rotorsim.support.arrays import Array
from rotorsim.support.errors import InputError

MOST_LOAD_CYCLES = (
    8  # revolutions, or cycles of the slowest load, within which the loads must repeat together
)
_STUDY_KEYS = ("sweep", "study", "analysis", "cycles")
_NOT_IN_THE_EQUATIONS = (
    *_STUDY_KEYS,
    "run",
    "start",
    "speeds",
    "probe",
    "title",
    "source",
    "response",
    "audit",
)
# The parts of a range at which its machines are tried. No whole numbers lie at all of them.
_TRIED = (0.0, *(np.arange(8) + 0.5 * math.sqrt(2)) / 8, 1.0)
_LEAST_LIKENESS = 0.5  # the cosine between a shaft's mode at each of those and in the middle


def check_machine(machine: Machine) -> None:
    for film in machine.films:
        if isinstance(film, LonePadFilm):
            film.refuse_motion()
    if machine.memory:
        raise KeyProblem(
            "bearing",
            f"cycles are not followed here, as {machine.memory} has memory; use `run` or `sweep`.",
        )
    if not (machine.films or machine.nonlinear):
        raise KeyProblem("bearing", "every bearing is linear, so there are no limit cycles; use `response`.")
    slowest = min(machine.rate, *machine.load_frequencies(), math.inf)
    if not (machine.load_period() or 0.0) * slowest < (MOST_LOAD_CYCLES + 0.05) * 2 * math.pi:
        raise KeyProblem(
            "load",
            f"to have a periodic orbit, the loads must repeat together within {MOST_LOAD_CYCLES} revolutions.",
        )


def load_rates(machine: Machine) -> dict[str, float]:
    """By name, how fast each periodic load's phase runs in the machine's own time."""
    rates = {each.name: each.cycle.phase(machine.speed, 1.0) for each in machine.elements if each.cycle}
    return {name: abs(rate) / machine.rate for name, rate in rates.items() if rate}


def mode_likeness(first: Machine, second: Machine) -> Array:
    """For each coordinate, the cosine between the shapes that it gives the two shafts; 1 if it is no shaft's."""
    if not first.nodes or len(first.nodes) != len(second.nodes):
        return np.full(first.structure.size, 0.0 if first.nodes else 1.0)
    shapes, others = (np.concatenate([node.rows for node in each.nodes]) for each in (first, second))
    sizes = np.linalg.norm(shapes, axis=0) * np.linalg.norm(others, axis=0)
    return np.divide((shapes * others).sum(axis=0), sizes, out=np.ones_like(sizes), where=sizes > 0)


def at_any_speed(machine: Machine) -> Machine:
    return replace(machine, films=tuple(film.at_any_speed() for film in machine.films))


def followed_machine(spec: Spec, top_speed: float, modes_for_loads: tuple[int, ...] = ()) -> Machine:
    """Build the machine as it is long after any load that acts once, or appears late."""
    detail = TRANSIENT._replace(modes_for_loads=modes_for_loads)
    return at_any_speed(long_after(build_machine(spec, detail, top_speed)))


class Varied:
    """A model whose keys take other values."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._table = copy.deepcopy({key: own for key, own in model._table.items() if key not in _STUDY_KEYS})
        # It is one rotor at every speed.
        spec = spec_of(model)
        for name in spec.graded_by_speed():
            assign(self._table, f"{name}.service_speed", units.InSi(spec.top_speed, units.SPEED))
        self._context = context_of(self._table, model._element_types)

    def kind(self, key: str, typed: object, name: str) -> units.Kind:
        """The schema itself is asked what the key takes. `name` is the table that gave it."""
        if key.split(".")[0] in _NOT_IN_THE_EQUATIONS:
            raise KeyProblem(f"{name}.key", f"{key} is no part of the equations of motion")
        table, kinds, problem = copy.deepcopy(self._table), list[units.Kind](), ""
        try:
            assign(table, key, units.Traced(typed, kinds))
            Spec.model_validate(table, context=self._context)
        except KeyProblem as error:
            problem = str(error)
        except ValidationError as error:
            problem = explain(error)[0]
        if not kinds and key.split(".")[0] in LISTS_OF_TABLES and not self._table.get(key.split(".")[0]):
            raise KeyProblem(f"{name}.key", f"the model has no [[{key.split('.')[0]}]], so no {key}")
        if not kinds:
            raise KeyProblem(f"{name}.key", f"{key} is not a key that takes one number. {problem}".strip())
        return kinds[-1]

    def scale(self, given: KeyRange, name: str) -> Scale:
        kind, ends = self.kind(given.key, given.start, name), []
        for side, typed in (("from", given.start), ("to", given.end)):
            try:
                ends.append(units.to_si(typed, kind))
                self.spec({given.key: typed})
            except ValueError as error:
                raise KeyProblem(f"{name}.{side}", str(error)) from None
        if math.isclose(*ends, rel_tol=1e-4):
            raise KeyProblem(f"{name}.to", "it must differ from `from`, by 0.01 % at least")
        if ends[0] * ends[1] <= 0 and (given.spacing == "log" or given.key in SPEED_KEYS):
            what = "a speed" if given.key in SPEED_KEYS else "a logarithmic range"
            raise KeyProblem(f"{name}.from", f"{what} cannot reach or cross zero")
        return Scale(given.key, kind, ends[0], ends[1], given.spacing == "log")

    def own_value(self, scale: Scale) -> float | None:
        """The model's, if it states one within the range."""
        try:
            value = units.to_si(self._model[scale.key], scale.kind)
        except (KeyError, ValueError):
            return None
        return value if scale.holds(value) else None

    def spec(self, changes: dict[str, object]) -> Spec:
        table = dict(self._table)
        for changed in table.keys() & {key.split(".")[0] for key in changes}:
            table[changed] = copy.deepcopy(table[changed])
        for key, value in changes.items():
            assign(table, key, value)
        try:
            return Spec.model_validate(table, context=self._context)
        except ValidationError as error:
            raise InputError("; ".join(explain(error))) from None

    def independent(self, first: str, second: str) -> bool:
        """Whether setting the second leaves the first, as rotor.weight would not leave rotor.mass."""
        table = copy.deepcopy(self._table)
        assign(table, first, "<first>")
        assign(table, second, "<second>")
        return "<first>" in repr(table)


class Variants:
    """The machines over the ranges of one or two keys, all with the same states. `names` are the keys' tables."""

    def __init__(self, varied: Varied, scales: Sequence[Scale], names: Sequence[str]) -> None:
        self._varied, self.scales = varied, scales
        if len(scales) > 1 and not varied.independent(scales[0].key, scales[1].key):
            raise KeyProblem(f"{names[1]}.key", f"it sets the same quantity as the first, {scales[0].key}")
        speeds = (abs(end) for scale in scales if scale.key in SPEED_KEYS for end in (scale.start, scale.end))
        self._top_speed = max(speeds, default=0.0)
        self._modes_for_loads = self._most_modes()
        self._states: int | None = None
        self._by_speed: Callable[..., SpeedFamily] | None = None
        for index, name in enumerate(names):
            self._check(index, name)
        typical = self._family(*(scale.value(_TRIED[4] * scale.width) for scale in scales))
        if scales[0].key in SPEED_KEYS and not typical.machine.slow_states:
            # Nothing then needs balancing anew at each speed, and one family serves them all.
            self._by_speed = functools.lru_cache(maxsize=4)(functools.partial(self._family, scales[0].end))

    def spec(self, *values: float) -> Spec:
        each = zip(self.scales, values, strict=True)
        return self._varied.spec({scale.key: units.InSi(value, scale.kind) for scale, value in each})

    def _most_modes(self) -> tuple[int, ...]:
        """Return the most modes that each shaft's loads need in the ranges, so that one number serves throughout."""
        counts = []
        for parts in itertools.product(_TRIED[::3], repeat=len(self.scales)):
            # `_check` names any value at which there is no machine.
            with contextlib.suppress(InputError):
                spec = self.spec(
                    *(own.value(part * own.width) for own, part in zip(self.scales, parts, strict=True))
                )
                if not isinstance(spec.rotor, ShaftRotor):
                    break
                counts.append(assemble_machine(spec, top_speed=self._top_speed).modes_for_loads)
        return tuple(map(max, zip(*counts, strict=True)))

    def machine(self, *values: float) -> Machine:
        if self._by_speed and values[0] * self.scales[0].end > 0:
            return self._by_speed(*values[1:]).at(abs(values[0]), steady_rings=False)
        family = self._family(*values)
        return family.at(abs(family.machine.speed), steady_rings=False)

    def _family(self, *values: float) -> SpeedFamily:
        spec = self.spec(*values)
        machine = followed_machine(spec, self._top_speed, self._modes_for_loads)
        self._states = self._states or len(machine.state_scales)
        if len(machine.state_scales) != self._states:
            raise InputError(
                f"the number of states changes from {self._states} to {len(machine.state_scales)}"
            )
        return SpeedFamily(spec, machine)

    def _check(self, index: int, name: str) -> None:
        scale, machines = self.scales[index], []
        values = [own.value(own.width * _TRIED[4]) for own in self.scales]

        def refusal(reason: str) -> KeyProblem:
            return KeyProblem(f"{name}.key", f"orbits cannot be followed in {scale.key}: {reason}")

        for part in _TRIED:
            values[index] = scale.value(part * scale.width)
            try:
                machines.append(self.machine(*values))
            except InputError as error:
                at = f"{values[index]:.6g} {scale.kind.si_unit}".strip()
                raise refusal(f"at {at}, {error}") from None
        if machines[1].memory:
            check_machine(machines[1])
        mapped = [error is not None for error in Ode(machines[1]).map_errors]
        for machine in machines:
            if reason := _leap(machines[4], machine, mapped):
                raise refusal(reason)
        for machine in machines:
            check_machine(machine)


def _leap(first: Machine, second: Machine, mapped: list[bool]) -> str:
    """Why an orbit of one machine does not lead smoothly to the other's, if it does not."""
    for own, other in zip(first.films, second.films, strict=True):
        if mapped[own.bearing] and own.oil.film != other.oil.film:
            return (
                f"each value would need a force map of its own for {own.place}. "
                "With force_map = false it is followed, though slowly."
            )
    rates, others = load_rates(first), load_rates(second)
    changes = [others[name] / rates[name] for name in rates.keys() & others.keys()]
    if changes and not math.isclose(min(changes), max(changes), rel_tol=1e-9):
        return "it changes the ratio of the loads' frequencies, so they do not go on repeating together."
    if np.abs(mode_likeness(first, second)).min() < _LEAST_LIKENESS:
        return "the modes that stand for the shaft change their order or shape. A narrower range may do."
    return ""
