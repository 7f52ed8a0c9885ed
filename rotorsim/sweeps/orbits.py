"""The orbits of one chunk of a sweep."""

import threading
from collections import defaultdict
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from rotorsim.analysis.chaos import measure_growth, measure_growths
from rotorsim.analysis.history import History, Sampling, plan_sampling
from rotorsim.analysis.integration import Outcome, integrate
from rotorsim.analysis.orbit import positions_at, settled_spectrum
from rotorsim.analysis.orbit_notes import ending_note, map_notes
from rotorsim.analysis.orbit_summary import (
    bearing_entries,
    kind_of_motion,
    poincare_times,
    settled_part,
    window_of,
)
from rotorsim.dynamics.build import build_machine, range_warnings
from rotorsim.dynamics.lyapunov import Growth
from rotorsim.dynamics.ode import Ode
from rotorsim.dynamics.start import start_state
from rotorsim.engine.batch import Flight, Task, covers, likeness
from rotorsim.model.spec import Spec
from rotorsim.support.arrays import Array, IntArray
from rotorsim.support.errors import InputError, SolverError
from rotorsim.sweeps.columns import KINDS_OF_MOTION, ORDERS, Rows
from rotorsim.sweeps.grid import Grid

SAMPLES_IN_FLIGHT = 2_000_000  # 64 MB

# Kept between chunks: fresh memory costs a page fault for each 4 kB.
_scratch = threading.local()


class _Point(NamedTuple):
    row: int
    spec: Spec
    sampling: Sampling
    task: Task


class _Doubtful(NamedTuple):
    """An orbit whose Lyapunov exponent is still to be measured."""

    point: _Point
    state: Array
    settled_times: tuple[float, float]
    undecided: bool


def fill_orbits(grid: Grid, chains: IntArray, rows: Rows) -> None:
    """The chains advance together, so that following keeps the lanes as full as a plain sweep does."""
    ends: dict[int, Array] = {}
    for link in range(chains.shape[1]):
        points = []
        for chain in range(len(chains)):
            row = chain * chains.shape[1] + link
            try:
                points.append(_prepare(grid, int(chains[chain, link]), row, ends.get(row - 1), rows))
            except (InputError, SolverError) as error:
                rows.put(row, {"status": "failed", "reason": str(error)})
        ends = _compute(grid, points, rows)
        ends = ends if grid.followed is not None else {}


def _prepare(grid: Grid, point: int, row: int, earlier: Array | None, rows: Rows) -> _Point:
    spec = grid.spec_at(point)
    machine = build_machine(spec)
    sampling, ode = plan_sampling(machine, spec.run), Ode(machine)
    state = None
    if earlier is not None and len(earlier) == ode.size:
        # Without a disturbance, an equilibrium would be followed on past its threshold.
        state = earlier + ode.at_rest(
            grid.spec.study.nudge * machine.length_unit * machine.structure.translation[0]
        )
    if state is None or ode.margin(state) <= 0:
        state = ode.with_pressures(start_state(machine, spec.start))
    rows.note(range_warnings(spec, machine))
    return _Point(row, spec, sampling, Task(ode, state, sampling.times(), spec.run.tolerance))


def _compute(grid: Grid, points: list[_Point], rows: Rows) -> dict[int, Array]:
    """Returns the last state of each orbit that ran to its end."""
    batches: dict[Hashable, list[_Point]] = defaultdict(list)
    ends: dict[int, Array] = {}
    for point in points:
        if grid.spec.study.engine == "compiled" and covers(point.task.ode):
            batches[likeness(point.task.ode)].append(point)
            continue
        ode, state, times, _ = point.task
        outcome = integrate(ode, point.spec.run, state, times)
        if outcome.status == "interrupted":
            raise KeyboardInterrupt
        settled = settled_part(outcome.history, point.spec.run.discard, point.sampling.spacing)
        if doubt := _record(point, outcome, settled, rows, ends):
            _record_growth(doubt, measure_growth(ode, point.spec.run, doubt.settled_times, doubt.state), rows)
    for batch in batches.values():
        doubts = []
        size = max(1, SAMPLES_IN_FLIGHT // max(len(point.task.times) for point in batch))
        for first in range(0, len(batch), size):
            doubts += _fly(batch[first : first + size], rows, ends)
        asked = [
            (doubt.point.task.ode, doubt.point.spec.run, doubt.settled_times, doubt.state) for doubt in doubts
        ]
        for doubt, growth in zip(doubts, measure_growths(asked), strict=True):
            _record_growth(doubt, growth, rows)
    return ends


def _fly(points: list[_Point], rows: Rows, ends: dict[int, Array]) -> list[_Doubtful]:
    if not hasattr(_scratch, "buffer"):
        _scratch.buffer = np.empty(4 * SAMPLES_IN_FLIGHT)
    flight, doubts = Flight([point.task for point in points], _scratch.buffer), []
    for index, point in enumerate(points):
        times, states, status, message = flight.samples(index)
        vectors = states.view(complex)
        thickness = point.task.ode.machine.films[0].oil.film.bore.thickness(states[:, :2])
        # A summary needs no accelerations, and forces only in the settled part.
        unused = np.broadcast_to(0j, (len(times), 1))
        history = History(
            times,
            vectors[:, :1],
            vectors[:, 1:],
            unused,
            unused,
            thickness[:, None],
            unused[:, :0],
            unused[:, :0],
        )
        settled = settled_part(history, point.spec.run.discard, point.sampling.spacing)
        first = int(np.searchsorted(times, settled.times[0]))
        forces = flight.film_forces(index, settled.times, states[first : first + len(settled.times)])
        settled = settled._replace(position=settled.position.copy(), force=forces.view(complex))
        if doubt := _record(point, Outcome(history, states[-1].copy(), status, message), settled, rows, ends):
            doubts.append(doubt)
    return doubts


def _record(
    point: _Point, outcome: Outcome, settled: History, rows: Rows, ends: dict[int, Array]
) -> _Doubtful | None:
    ode, run, history = point.task.ode, point.spec.run, outcome.history
    machine, whole = ode.machine, outcome.status == "ok"
    motion = kind_of_motion(ode, run, settled, outcome.state) if whole else "transient"
    per_time = machine.rate * machine.time_unit
    values: dict[str, Any] = {
        "status": outcome.status,
        "motion": motion.rstrip("?"),
        "reason": "" if whole else ending_note(ode, outcome, None),
        "duration": history.times[-1] / per_time,
        "bearings": bearing_entries(ode, history, settled if whole else None, motion == "equilibrium"),
    }
    rows.put(point.row, values)
    rows.note(list(map_notes(ode, history)))
    _record_arrays(point, history, settled if whole else None, rows.arrays)
    if not whole:
        return None
    ends[point.row] = outcome.state
    if motion.endswith("?") or run.lyapunov:
        return _Doubtful(point, outcome.state, (settled.times[0], settled.times[-1]), motion.endswith("?"))
    return None


def _record_growth(doubt: _Doubtful, growth: Growth | None, rows: Rows) -> None:
    if growth is not None:
        machine = doubt.point.task.ode.machine
        rows.put(doubt.point.row, {"lyapunov_exponent": growth.exponent * machine.rate * machine.time_unit})
        if doubt.undecided and growth.chaotic:
            rows.arrays["motion"][doubt.point.row] = KINDS_OF_MOTION.index("chaotic")


def _record_arrays(point: _Point, history: History, settled: History | None, arrays: dict[str, Any]) -> None:
    machine, row = point.task.ode.machine, point.row
    clearance, per_time = (
        np.array([seat.clearance for seat in machine.seats]),
        machine.rate * machine.time_unit,
    )
    if settled is not None and "poincare_x" in arrays:
        window = window_of(settled)
        section = (
            positions_at(window, poincare_times(machine, window)[-arrays["poincare_x"].shape[-1] :])
            * clearance
        ).T
        arrays["poincare_x"][row, :, : section.shape[1]] = section.real
        arrays["poincare_y"][row, :, : section.shape[1]] = section.imag
    if settled is not None and "spectrum" in arrays:
        order, amplitude = settled_spectrum(machine, settled)
        if len(order):
            # The largest line in each bin, so that no peak falls between two.
            bins = np.rint((order - ORDERS[0]) / (ORDERS[1] - ORDERS[0])).astype(int)
            inside = (bins >= 0) & (bins < len(ORDERS))
            for bearing, lines in enumerate((amplitude * clearance).T):
                arrays["spectrum"][row, bearing] = np.interp(ORDERS, order, lines)
                np.maximum.at(arrays["spectrum"][row, bearing], bins[inside], lines[inside])
    if "time" in arrays:
        saved = history.rows(point.sampling.saved(len(history.times))[: arrays["time"].shape[1]])
        position, velocity = saved.position * clearance, saved.velocity * clearance * per_time
        parts = (saved.times / per_time, position.real, position.imag, velocity.real, velocity.imag)
        for name, part in zip(("time", "x", "y", "vx", "vy"), parts, strict=True):
            arrays[name][row, : len(part)] = part
