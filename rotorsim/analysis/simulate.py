"""Run a machine through time."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from rotorsim.analysis.history import History, Sampling, join, observe, plan_sampling
from rotorsim.analysis.motion import classify
from rotorsim.analysis.orbit import Orbit, derived_arrays, history_of, sample_arrays
from rotorsim.analysis.orbit_summary import settled_part, settled_values, whole_run, window_of
from rotorsim.analysis.result import summary_of
from rotorsim.dynamics.build import build_machine, range_warnings
from rotorsim.dynamics.lyapunov import Growth, separation_growth
from rotorsim.dynamics.ode import Ode, UserForce
from rotorsim.dynamics.scipy_integrator import advance
from rotorsim.dynamics.start import start_state
from rotorsim.film.bore import ESCAPE_RADIUS
from rotorsim.film.map_laws import THINNEST_MAPPED
from rotorsim.inputs.schema import KeyProblem
from rotorsim.model.display import Display
from rotorsim.model.model import Model, naming, spec_of
from rotorsim.model.settings import Run
from rotorsim.support.arrays import Array
from rotorsim.support.errors import Interrupted
from rotorsim.support.interrupt import deferred_interrupt
from rotorsim.support.progress import progress


class Outcome(NamedTuple):
    history: History
    state: Array  # the last one
    status: str
    message: str


def simulate(model: Model, *, force: UserForce | None = None, after: Orbit | None = None) -> Orbit:
    """The orbit of a model.

    `force(time, state)` returns a further force (fx, fy) on the rotor, from state = (x, y, vx, vy), all in
    the result's units. `after` is an earlier orbit of the same machine: the run goes on from its end, and
    the result holds both parts. Ctrl-C raises `Interrupted`, whose `result` is the orbit until then.
    """
    spec = spec_of(model)
    with naming(model):
        machine = build_machine(spec)
        sampling = plan_sampling(machine, spec.run)
        ode = Ode(machine, force)
        if after is None:
            earlier, begin, state = None, 0.0, start_state(machine, spec.start)
        else:
            _check_continuation(model, after, force)
            earlier = history_of(machine, after)
            begin, state = float(earlier.times[-1]), after.final_state
    outcome = integrate(ode, spec.run, state, sampling.times(begin))
    history = outcome.history if earlier is None else join([earlier, outcome.history.rows(slice(1, None))])
    settled = settled_part(history, spec.run.discard, sampling.spacing)
    motion, growth = "transient", None
    if outcome.status == "ok":
        try:
            motion, growth = kind_of_motion(ode, spec.run, settled, outcome.state)
        except KeyboardInterrupt:
            outcome = outcome._replace(status="interrupted")
    bearings = whole_run(machine, history)
    at_rest = motion == "equilibrium"
    for entry, values in zip(
        bearings, settled_values(machine, settled if outcome.status == "ok" else None, at_rest), strict=True
    ):
        entry.update(values)
    for index, entry in enumerate(bearings):
        entry["map_error"] = ode.map_error(index)
    samples = _saved_samples(ode, spec.run, outcome.history, sampling, after)
    if after is not None:
        _keep_earlier_extremes(bearings, after)
    per_time = machine.rate * machine.time_unit
    summary = summary_of(
        model,
        [*range_warnings(spec, machine), *_notes(model, ode, outcome, motion)],
        outcome.status,
        motion=motion,
        duration=history.times[-1] / per_time,
        revolutions=_revolutions(ode, history.times[-1]),
        settled_from=settled.times[0] / per_time if outcome.status == "ok" else None,
        lyapunov_exponent=growth.exponent * per_time if growth else None,
        user_force=force is not None,
        bearings=bearings,
    )
    derived = derived_arrays(machine, history, settled, sampling.stride)
    orbit = Orbit(model=model, _summary=summary, final_state=outcome.state, **samples, **derived)
    if outcome.status == "interrupted":
        raise Interrupted(orbit)
    return orbit


def integrate(ode: Ode, run: Run, state: Array, times: Array) -> Outcome:
    """In stretches, so that progress shows and Ctrl-C loses little."""
    done = [(observe(ode, times[:1], state[None]), state)]
    per_stretch = max(1, round(2 * math.pi * (20 if ode.compiled else 1) / (times[1] - times[0])))
    status, message = "ok", ""
    try:
        with progress("Integrating", len(times) - 1) as reached, deferred_interrupt() as check:
            for first in range(0, len(times) - 1, per_stretch):
                wanted = times[first : first + per_stretch + 1]
                at, states, status, message = advance(ode, done[-1][1], wanted, run.tolerance, run.method)
                if len(at):
                    done.append((observe(ode, at, states), states[-1].copy()))
                if status != "ok":
                    break
                reached(first + per_stretch)
                check()
    except KeyboardInterrupt:
        status = "interrupted"
    return Outcome(join([part for part, _ in done]), done[-1][1], status, message)


def noise_level(run: Run) -> float:
    """Motion smaller than this, in clearances, is the integrator's error."""
    return 30 * run.tolerance


def kind_of_motion(ode: Ode, run: Run, settled: History, state: Array) -> tuple[str, Growth | None]:
    machine = ode.machine
    if not machine.program.steady and settled.times[0] < machine.program.duration * machine.rate:
        return "transient", None
    period = machine.load_period()
    if period is not None:
        period *= machine.rate
    if ode.force_varies_with_time(state):
        period = period or 2 * math.pi
    measured: list[Growth | None] = [None]

    def diverges() -> bool:
        measured[0] = measure_growth(ode, run, settled, state)
        return measured[0] is not None and measured[0].chaotic

    return classify(window_of(settled), settled.thickness, period, noise_level(run), diverges), measured[0]


def measure_growth(ode: Ode, run: Run, settled: History, state: Array) -> Growth | None:
    """How nearby orbits separate over as long again as the settled part, from the run's end."""
    interval = 4 * math.pi
    count = max(4, round((settled.times[-1] - settled.times[0]) / interval))
    start = float(settled.times[-1])
    with progress("Testing for chaos", 1.2 * count * interval) as reached, deferred_interrupt() as check:

        def flow(state: Array, begin: float, end: float) -> Array | None:
            stretch = advance(ode, state, np.linspace(begin, end, 9), min(run.tolerance, 1e-9), run.method)
            reached(end - start)
            check()
            return stretch.states[-1] if stretch.status == "ok" else None

        return separation_growth(flow, state, start, interval, count)


def _saved_samples(
    ode: Ode, run: Run, new: History, sampling: Sampling, after: Orbit | None
) -> dict[str, Array]:
    count = len(new.times)
    kept = (
        slice(None)
        if sampling.stride == 1
        else np.append(np.arange(0, count - 1, sampling.stride), count - 1)
    )
    samples = sample_arrays(ode.machine, new.rows(kept), noise_level(run))
    if after is None:
        return samples
    return {name: np.concatenate([getattr(after, name), values[1:]]) for name, values in samples.items()}


def _keep_earlier_extremes(bearings: list[dict[str, Any]], after: Orbit) -> None:
    """They were found on finer samples than may have been saved."""
    extremes: dict[str, Callable[[float, float], float]] = {
        "peak_eccentricity": max,
        "min_film_thickness": min,
    }
    for entry, earlier in zip(bearings, after.summary()["bearings"], strict=True):
        entry.update({key: pick(entry[key], earlier[key]) for key, pick in extremes.items()})


def _check_continuation(model: Model, after: Orbit, force: UserForce | None) -> None:
    if after.status == "contact":
        raise KeyProblem("status", "the run ended in contact, so it cannot be continued.")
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


def _revolutions(ode: Ode, end: float) -> float:
    program = ode.machine.program
    return abs(float(program.angle(np.array(end / ode.machine.rate)))) / (2 * math.pi)


def _notes(model: Model, ode: Ode, outcome: Outcome, motion: str) -> Iterator[str]:
    machine, run = ode.machine, spec_of(model).run
    end = float(outcome.history.times[-1])
    when = f"at time {Display(model).text(end / (machine.rate * machine.time_unit), 'time')}"
    if not machine.program.steady and "revolutions" in run.model_fields_set:
        yield "run.revolutions is not used: a run-up lasts as long as its speed changes, or run.duration."
    for index, thinnest in enumerate(outcome.history.thickness.min(axis=0)):
        if (error := ode.map_error(index)) is not None and thinnest < 0.99 * THINNEST_MAPPED:
            yield f"bearing.{index}: the force map is extrapolated below {THINNEST_MAPPED} clearances."
        elif error is not None and error > 0.005:
            yield f"bearing.{index}: the force map is off by up to {error:.2%}; force_map = false avoids it."
    if outcome.status == "contact":
        coordinates = outcome.state[: machine.structure.size] * machine.length_unit
        link, limit = min(
            zip(machine.films, machine.contact_limits, strict=True),
            key=lambda film: float(film[0].thickness(coordinates)) - film[1],
        )
        if np.hypot(*link.position(coordinates)) > 0.99 * ESCAPE_RADIUS:
            yield f"bearing.{link.bearing}: {when} the journal had left through the open side of the bore."
        else:
            yield f"bearing.{link.bearing}: contact {when}: the film thinned to the limit of {limit:g} clearances."
    elif outcome.status == "failed":
        yield f"The integration failed {when}. {outcome.message}. Try another run.method, such as Radau."
    elif outcome.status == "interrupted":
        yield f"Interrupted {when}. Running the saved result continues it."
    elif motion == "transient" and machine.program.steady:
        yield "The motion has not settled: run longer (raise run.revolutions), or continue the saved result."
    elif motion == "equilibrium":
        growth_rate = np.linalg.eigvals(ode.jacobian(end, outcome.state)).real.max()
        if growth_rate > 1e-6:
            yield (
                "The journal rests on an unstable equilibrium, which any disturbance would leave. "
                "Give it one, such as start.offset = [0.01, 0]."
            )
