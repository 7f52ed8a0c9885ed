"""What a user should be told about a run."""

from collections.abc import Iterator

import numpy as np

from rotorsim.analysis.history import History
from rotorsim.analysis.integration import Outcome, uses_engine
from rotorsim.dynamics.gas_states import gas_notes
from rotorsim.dynamics.ode import Ode
from rotorsim.film.bore import ESCAPE_RADIUS
from rotorsim.film.map_laws import THINNEST_MAPPED
from rotorsim.model.display import Display
from rotorsim.model.model import Model, spec_of


def map_notes(ode: Ode, history: History) -> Iterator[str]:
    for index, error in enumerate(ode.map_errors):
        if error is not None and history.thickness[:, index].min() < 0.99 * THINNEST_MAPPED:
            yield f"bearing.{index}: the force map is extrapolated below {THINNEST_MAPPED} clearances."
        elif error is not None and error > 0.005:
            yield f"bearing.{index}: the force map is off by up to {error:.2%}; force_map = false avoids it."


def ending_note(ode: Ode, outcome: Outcome, display: Display | None) -> str:
    """Why a run ended early."""
    machine = ode.machine
    time = outcome.history.times[-1] / (machine.rate * machine.time_unit)
    when = f"at time {display.text(time, 'time') if display else f'{time:.4g}'}"
    if outcome.status == "failed":
        return f"The integration failed {when}: {outcome.message}. Try another run.method, such as Radau."
    if outcome.status == "interrupted":
        return f"Interrupted {when}. Running the saved result continues it."
    coordinates = outcome.state[: machine.structure.size] * machine.length_unit
    link, limit = min(
        zip(machine.films, machine.contact_limits, strict=True),
        key=lambda film: float(film[0].room(coordinates)) - film[1],
    )
    if np.hypot(*link.position(coordinates)) > 0.99 * ESCAPE_RADIUS:
        return f"{link.place}: {when} the journal had left through the open side of the bore."
    return f"{link.place}: contact {when}: the film thinned to the limit of {limit:g} clearances."


def run_notes(model: Model, ode: Ode, outcome: Outcome, motion: str) -> Iterator[str]:
    machine, run = ode.machine, spec_of(model).run
    if not machine.program.steady and "revolutions" in run.model_fields_set:
        yield "run.revolutions is not used: a run-up lasts as long as its speed changes, or run.duration."
    if run.integrator == "compiled" and not uses_engine(ode, run):
        yield "SciPy integrated this run: the compiled engine takes no Python force, and no film without a map."
    yield from map_notes(ode, outcome.history)
    yield from gas_notes(machine, outcome.history.thickness.min(axis=0))
    if outcome.status != "ok":
        yield ending_note(ode, outcome, Display(model))
    elif motion == "transient" and machine.program.steady:
        yield "The motion has not settled: run longer (raise run.revolutions), or continue the saved result."
    elif motion == "equilibrium":
        roots = np.linalg.eigvals(ode.jacobian(outcome.history.times[-1], outcome.state))
        if (roots.real > 1e-6 * (1 + np.abs(roots))).any():
            yield (
                "The journal rests on an unstable equilibrium, which any disturbance would leave. "
                "Give it one, such as start.offset = [0.01, 0]."
            )
