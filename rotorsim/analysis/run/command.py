"""Run a machine through time."""

from functools import partial
from typing import Any

import numpy as np

from rotorsim.analysis.result import summary_of
from rotorsim.analysis.run.course import Setting, course
from rotorsim.analysis.run.drivers import run_alone
from rotorsim.analysis.run.history import History, Sampling, discarded, plan_sampling
from rotorsim.analysis.run.integration import Outcome
from rotorsim.analysis.run.legs import Legs
from rotorsim.analysis.run.measures import noise_level
from rotorsim.analysis.run.orbit import Orbit, derived_arrays, history_of, sample_arrays, saved_order
from rotorsim.analysis.run.sections import Settled
from rotorsim.analysis.run.summary import RunSummary, examined
from rotorsim.dynamics.build import build_machine, with_saved_coordinates
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.ode import Ode
from rotorsim.dynamics.phases import starting_phases
from rotorsim.dynamics.start import fill_sizes, start_state
from rotorsim.elements.python_force import UserForce
from rotorsim.inputs import units
from rotorsim.inputs.schema import KeyProblem
from rotorsim.model.display import Display
from rotorsim.model.model import Model, element_descriptions, naming, spec_of
from rotorsim.model.settings import Run
from rotorsim.model.spec import Spec
from rotorsim.support.arrays import Array
from rotorsim.support.errors import Interrupted
from rotorsim.support.interrupt import safe_interrupt, shielded


@safe_interrupt()
def simulate(
    model: Model,
    *,
    force: UserForce | None = None,
    force_at: float | str | None = None,
    after: Orbit | None = None,
) -> Orbit:
    """Integrate a model through time.

    Args:
        model: The machine, its loads, and its `[start]` and `[run]`.
        force: `force(time, state)` returns a further force (fx, fy) on the rotor, from state = (x, y, vx, vy).
            All are in the result's units.
        force_at: Where along a shaft that force acts, in metres or with a unit.
        after: An earlier orbit of the same machine. The run goes on from its end, and the result holds both parts.

    Returns:
        An `Orbit`, whose `x`, `y`, `vx`, `vy`, `fx` and `fy` have the shape (time, bearing). A run that touches or
        fails keeps its samples, and says so in `status`.

    Raises:
        Interrupted: On Ctrl-C. Its `result` is the orbit until then.

    Example:
        >>> orbit = rotorsim.simulate(rotorsim.load("oil_whirl"))
        >>> orbit.motion, orbit.x.shape  # 200 revolutions of 64 samples, and the start
        ('limit-cycle', (12801, 1))
    """
    spec = spec_of(model)
    with naming(model):
        place = _place(spec, force, force_at)
        machine = build_machine(spec, force_at=place)
        if after is not None:
            machine = with_saved_coordinates(spec, machine, place, partial(_can_continue, after))
        sampling, phases = plan_sampling(machine, spec.run), starting_phases(spec.start)
        machine = phases.applied_to(machine) if spec.start.phases else machine
        ode, order = Ode(machine, force), saved_order(machine)
        if after is None:
            earlier, begin, state = None, 0.0, start_state(machine, spec.start)
        else:
            _check_continuation(model, machine, after, force)
            earlier = history_of(machine, after)
            saved, fills = np.split(after.final_state, [len(order)])
            begin, state = float(earlier.times[-1]), np.append(saved[np.argsort(order)[-ode.size :]], fills)
    ode.check_elements(begin, state)
    legs = Legs(ode, keeps_all=True, earlier=earlier)
    outcome, settled, values, notes = _carried_out(spec, ode, sampling, Display(model), legs, state, begin)
    with shielded() as was_pressed:
        history = outcome.history
        if after is not None:
            _keep_earlier_extremes(values["bearings"], after)
            if after.summary().get("element_types", {}) != element_descriptions(model):
                notes.append("An element's function has changed since the run that this one continues.")
        values["shaft_modes"] = list(machine.mode_counts) or None
        summary = summary_of(model, notes, outcome.status, **values, user_force=force is not None)
        new = history if earlier is None else history.rows(slice(len(earlier.times) - 1, None))
        samples = _saved_samples(ode, spec.run, new, sampling, after)
        derived = derived_arrays(machine, history, settled, sampling.stride, phases, noise_level(spec.run))
        final_state = np.append(np.append(outcome.state, 0.0)[order], outcome.state[ode.size :])
        orbit = Orbit(model=model, _summary=summary, final_state=final_state, **samples, **derived)
        if was_pressed() or outcome.status == "interrupted":
            raise Interrupted(orbit)
    return orbit


def _carried_out(
    spec: Spec, ode: Ode, sampling: Sampling, display: Display, legs: Legs, state: Array, begin: float
) -> tuple[Outcome, Settled, dict[str, Any], list[str]]:
    """The samples and their settled part, and the values and warnings of the summary."""
    kept: list[Any] = []

    def keep(outcome: Outcome, settled: Settled) -> None:
        kept[:] = outcome, settled

    try:
        ending = run_alone(
            course(Setting(spec, ode, sampling, display, keep), legs, state, begin), ode, spec.run
        )
    except KeyboardInterrupt:
        if not legs.time:
            raise
        outcome, settled = legs.observed(discarded(ode.machine, spec.run), sampling.spacing)
        outcome = outcome._replace(status="interrupted")
        summary = RunSummary(spec, ode, outcome, settled, display, examined(ode, spec.run, settled, outcome))
        return outcome, Settled(settled), *summary.finished(None)
    return kept[0], kept[1], ending.values, ending.notes


def _place(spec: Spec, force: UserForce | None, typed: float | str | None) -> float | None:
    if force is None or spec.rotor is None or not spec.rotor.has_length:
        return None
    try:
        at = units.to_si(typed, units.LENGTH)
    except ValueError as error:
        raise KeyProblem(
            "force_at", f"found {typed!r}: where the force acts along the shaft: {error}"
        ) from None
    spec.rotor.check_place("force_at", at)
    return at


def _saved_samples(
    ode: Ode, run: Run, new: History, sampling: Sampling, after: Orbit | None
) -> dict[str, Array]:
    kept = slice(None) if sampling.stride == 1 else sampling.saved(len(new.times))
    samples = sample_arrays(ode.machine, new.rows(kept), noise_level(run))
    if after is None:
        return samples
    return {name: np.concatenate([getattr(after, name), values[1:]]) for name, values in samples.items()}


def _keep_earlier_extremes(bearings: list[dict[str, Any]], after: Orbit) -> None:
    """They were found on finer samples than may have been saved."""
    extremes = {
        "peak_eccentricity": np.maximum,
        "film_eccentricities": np.maximum,
        "min_film_thickness": np.minimum,
    }
    for entry, earlier in zip(bearings, after.summary()["bearings"], strict=True):
        for key, pick in extremes.items():
            if earlier.get(key) is not None:
                entry[key] = pick(entry[key], earlier[key])


def _can_continue(after: Orbit, machine: Machine) -> bool:
    return len(after.final_state) == len(saved_order(machine)) + sum(fill_sizes(machine))


def _check_continuation(model: Model, machine: Machine, after: Orbit, force: UserForce | None) -> None:
    if after.status == "contact":
        raise KeyProblem("status", "the run ended in contact, so it cannot be continued.")
    if not _can_continue(after, machine):
        raise KeyProblem("force_at", "it must be the same as in the run that is continued.")
    if after.summary()["user_force"] and force is None:
        raise KeyProblem("force", "the run had a force from Python; pass it again to simulate(after=...).")
    old, new = after.model._table, model._table
    for key in sorted((old.keys() | new.keys()) - {"run", "title", "source"}):
        if old.get(key) != new.get(key):
            raise KeyProblem(
                key,
                "a continued run may change only [run]. To change the machine, start a new run "
                "from the summary's final_position and final_velocity.",
            )
