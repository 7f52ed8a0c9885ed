"""What a user should be told about a run."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.integrate import RK45

from rotorsim.analysis.range_notes import held_notes, map_notes, range_notes
from rotorsim.analysis.run.history import History, with_foundation
from rotorsim.analysis.run.integration import DIVERGED, Outcome, uses_engine
from rotorsim.dynamics.events import last_event
from rotorsim.dynamics.linear import linearise
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.ode import Ode
from rotorsim.dynamics.start import start_notes
from rotorsim.elements.foundation import PassingBase, PeriodicBase
from rotorsim.film.bore import ESCAPE_RADIUS
from rotorsim.inputs.schema import Overload
from rotorsim.model.display import Display
from rotorsim.model.spec import Spec
from rotorsim.support.arrays import Array
from rotorsim.support.errors import InputError, SolverError

_FARTHEST = 1.0  # m
_DRIFT = 0.01  # of a foundation's own travel: less than that, after its table, is not worth a warning
_OVERSHOOT = 1.25  # of the travel in a table of displacements; four rows to a sine need less
_GROWTH = 1.5  # from the first half of a run to the second
_MOST_RETRACED_STEPS = 2000


def ending_note(ode: Ode, outcome: Outcome, display: Display) -> str:
    """Why a run ended early."""
    machine = ode.machine
    time = outcome.history.times[-1] / (machine.rate * machine.time_unit)
    when = f"at time {display.text(time, 'time')}"
    if outcome.status == "failed" and (mistake := _failing_element(ode, outcome)):
        return f"The integration failed {when}. {mistake}"
    if outcome.status == "failed":
        return f"The integration failed {when}: {outcome.message}. {_advice(machine)}"
    if outcome.status == "interrupted":
        return f"Interrupted {when}."
    coordinates = outcome.state[: machine.structure.size] * machine.length_unit
    for element in machine.others:
        if element.spare_gap(coordinates) - machine.contact_ratio <= machine.margin(coordinates):
            return f"{element.name}: contact {when}: its gap closed to {machine.contact_ratio:g} clearances."
    link, limit = min(
        zip(machine.films, machine.contact_limits, strict=True),
        key=lambda film: float(film[0].min_film_thickness(coordinates)) - film[1],
    )
    if np.hypot(*link.position(coordinates)[:2]) > 0.99 * ESCAPE_RADIUS:
        return f"{link.place}: {when} the journal had left through the open side of the bore."
    return f"{link.place}: contact {when}: the film thinned to the limit of {limit:g} clearances."


def _advice(machine: Machine) -> str:
    if not machine.nonlinear and any(film.marches for film in machine.films):
        return "A lower run.film_tolerance takes shorter steps."
    if not machine.nonlinear:
        return (
            "Try another run.method, such as Radau."
            if machine.films
            else "`stability` shows whether it grows."
        )
    labels = " or ".join(element.label for element in machine.nonlinear)
    return f"A force that jumps, as sign(v) does, or grows without bound can cause that. See {labels}."


def _failing_element(ode: Ode, outcome: Outcome) -> str | None:
    """Found by going on from the last sample, and asking Python about each state that has no rates."""
    if not ode.machine.others or ode.marching:
        return None

    def rates(time: float, state: Array) -> Array:
        found = ode.rates(time, state)
        if np.abs(state).max() < DIVERGED and not np.isfinite(found).all():
            ode.check_elements(time, state)
        return found

    time = outcome.history.times[-1]
    try:
        with np.errstate(all="ignore"):
            solver = RK45(
                rates, time, outcome.state, time + 2 * np.pi, rtol=1e-6, max_step=min(ode.longest_step, 0.1)
            )
            for _ in range(_MOST_RETRACED_STEPS):
                if solver.step() or solver.status != "running":
                    break
    except InputError as error:
        return str(error)
    return None


def run_notes(spec: Spec, ode: Ode, outcome: Outcome) -> Iterator[str]:
    """Those that do not depend on the kind of motion."""
    machine, run = ode.machine, spec.run
    thinnest = outcome.history.thickness.min(axis=0)
    yield from range_notes(spec, machine, thinnest)
    yield from map_notes(ode.map_errors, thinnest)
    yield from start_notes(machine, spec.start, outcome.history.element_force[0])
    for element in machine.others:
        yield from element.run_warnings(in_lanes=False)
    if runs_away(machine, outcome.history):
        yield (
            "The motion has grown past a metre, and nothing in the model bounds it. `stability` shows whether small "
            "motions grow; a rub's friction can drive large ones."
        )
    if machine.program.duration and "revolutions" in run.model_fields_set:
        yield "run.revolutions is not used: a run-up lasts as long as its speed changes, or run.duration."
    yield from held_notes(machine, _untouched(machine, outcome.history) if machine.mode_warnings else ())
    if ode.marching:
        for key in sorted(run.model_fields_set & {"integrator", "method", "tolerance"}):
            yield f"run.{key} is not used: run.film_tolerance sets the time step of a fed, hot or tilted film."
    elif run.integrator == "compiled" and not uses_engine(ode, run):
        yield "SciPy integrated this run: the compiled engine takes no force from Python, and no film without a map."
    if "film_tolerance" in run.model_fields_set and not ode.marching:
        yield "run.film_tolerance is not used: no film is fed, hot or tilted. run.tolerance sets the time step."


def _untouched(machine: Machine, history: History) -> list[str]:
    """Return the names of the elements that can make contact, and made none in these samples."""
    each = zip(machine.others, history.element_motion.T, strict=True)
    return [own.name for own, motion in each if own.settled_values(motion).get("contact_fraction") == 0]


def event_notes(machine: Machine, settled: History, display: Display) -> Iterator[str]:
    """Of the loads that act once, or appear late."""
    begin, end = settled.times[[0, -1]] / machine.rate
    over, name = last_event(machine)
    if math.isinf(over):
        yield f"{name}: the shaft never turns as far as the end of its table, so the motion cannot be classified."
    elif over > end or (over > begin and machine.program.steady):
        when = display.text(over / machine.time_unit, "time")
        part = "the run has ended" if over > end else "the settled part has begun"
        yield (
            f"{name} last changes at time {when}, after {part}, so the motion cannot be classified: "
            "run longer, or continue the saved result."
        )
    for load in machine.tables:
        if isinstance(load, PeriodicBase | PassingBase) and (factor := load.overshoot) > _OVERSHOOT:
            yield (
                f"{load.name}: the spline through its rows moves the foundation {factor:.3g} times as far as they do. "
                "Beside a quick change, give rows as close together as within it."
            )
        if isinstance(load, PassingBase) and load.drift:
            times = load.table[:, 0]
            if abs(load.drift) * (end - times[-1]) > _DRIFT * np.abs(load.foundation(times)).max():
                yield (
                    f"{load.name}: its accelerations leave the foundation moving at {abs(load.drift):.3g} m/s, "
                    "and the probes drift with it."
                )


def runs_away(machine: Machine, history: History) -> bool:
    """It must still be growing, as a model may be written in units of its own, with an orbit of metres."""
    if machine.films:
        return False
    probes = with_foundation(machine, history.times, history.probes, -1.0)
    distance = np.abs(np.hstack([history.position * machine.length_unit, probes])).max(axis=1)
    is_late = history.times > (history.times[0] + history.times[-1]) / 2
    return bool(distance[is_late].max(initial=0) > max(_FARTHEST, _GROWTH * distance[~is_late].max()))


def rest_notes(ode: Ode, outcome: Outcome) -> Iterator[str]:
    """For a run that ends in equilibrium."""
    machine = ode.machine
    if not ode.marching:
        roots = np.linalg.eigvals(ode.jacobian(outcome.history.times[-1], outcome.state))
    else:
        try:
            linear = linearise(machine, outcome.state[: machine.structure.size] * machine.length_unit)
        except (Overload, SolverError) as error:
            yield f"Whether this equilibrium is stable is not known. {error}"
            return
        roots = np.linalg.eigvals(linear.state_matrix()) / machine.rate
    if (roots.real > 1e-6 * (1 + np.abs(roots))).any():
        yield (
            "The journal rests on an unstable equilibrium, which any disturbance would leave. "
            "Give it one, such as start.offset = [0.01, 0]."
        )
