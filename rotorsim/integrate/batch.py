"""Machines as jobs for the engine, and its answers as segments."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from rotorsim.dynamics.ode import Ode
from rotorsim.integrate.driver import WINDOW, film_accelerations, run_batch
from rotorsim.integrate.layout import CONTACT, EXPLICIT, FAILED, FINISHED, JOB, Batch
from rotorsim.integrate.scipy_methods import Segment
from rotorsim.support.arrays import Array


class Task(NamedTuple):
    ode: Ode
    state: Array
    times: Array  # evenly spaced, but for the last
    tolerance: float


def covers(ode: Ode) -> bool:
    """One mass in one film that is in closed form or mapped, under constant and rotating loads."""
    machine = ode.machine
    simple = machine.is_one_mass_on_one_film and not machine.films[0].mount.offset.any()
    return simple and ode.compiled and not machine.tables and not machine.probes


def batch_key(ode: Ode) -> Hashable:
    """Tasks can share a batch if this is equal."""
    return tuple(ode.system.elements["law"]), len(ode.system.harmonics)


class LaneBatch:
    """Like tasks, integrated. `buffer` is reused for the samples if it is large enough."""

    def __init__(self, tasks: Sequence[Task], buffer: Array | None = None) -> None:
        self.tasks = tasks
        shape = (len(tasks), max(len(task.times) for task in tasks), 4)
        size = int(np.prod(shape))
        samples = (buffer[:size] if buffer is not None and len(buffer) >= size else np.empty(size)).reshape(
            shape
        )
        jobs, constants, elements = np.zeros(len(tasks), JOB), [], []
        pools: dict[int, tuple[int, Array]] = {}
        for index, (ode, state, times, tolerance) in enumerate(tasks):
            system, per_force = ode.system, ode.system.scatter[0, 0, 0]
            own = system.elements.copy()
            own["scale"] *= per_force
            key = id(system.pool) if len(system.pool) else 0
            own["start"] += pools.setdefault(
                key, (sum(len(pool) for _, pool in pools.values()), system.pool)
            )[0]
            elements.append(own)
            loads = [
                value
                for _, force, unbalance, *turning in system.harmonics.tolist()
                for value in (per_force * force, per_force * unbalance, *turning)
            ]
            constants.append(
                [*system.constant, own["scale"][0], own["wedge_ratio"][0], *system.program, *loads]
            )
            clock = (times[0], times[-1], times[1] - times[0], times[0], 1e-3, 0.0)
            control = (tolerance, ode.longest_step, own["contact_limit"][0])
            jobs[index] = (0, len(times), 1, 0, WINDOW, 0, 0, *clock, *control, state, 0.0)
            samples[index, 0] = state
        pool = np.concatenate([pool for _, pool in pools.values()])
        self.batch = Batch(jobs, np.array(constants), np.array(elements), pool, samples)
        run_batch(self.batch)

    def samples(self, index: int) -> Segment:
        """All of them, the first included."""
        job = self.batch.jobs[index]
        count, times = int(job["written"]), self.tasks[index].times
        states = self.batch.samples[index, :count]
        if job["stage"] == CONTACT:
            return Segment(np.append(times[: count - 1], job["last_time"]), states, "contact")
        if job["stage"] == FAILED:
            return Segment(times[:count], states, "failed", "the compiled engine's step fell to nothing")
        return Segment(times, states)

    def flow(self, states: Array, begin: float, end: float) -> Array:
        """The same machines again, from other states. A row is NaN where its orbit ends early."""
        jobs, alive = self.batch.jobs, ~np.isnan(states[:, 0])
        jobs["stage"], jobs["state"] = np.where(alive, EXPLICIT, FAILED), np.nan_to_num(states)
        jobs["begin"], jobs["time"], jobs["end"], jobs["spacing"] = begin, begin, end, end - begin
        jobs["samples"], jobs["written"], jobs["step"] = 2, 1, 1e-3
        run_batch(self.batch)
        return np.where((jobs["stage"] == FINISHED)[:, None], self.batch.samples[:, 1], np.nan)

    def film_forces(self, index: int, times: Array, states: Array) -> Array:
        accelerations = np.empty((len(times), 2))
        film_accelerations(self.batch, index, times, states, accelerations)
        accelerations /= self.tasks[index].ode.system.scatter[0, 0, 0]
        return accelerations


def advance(ode: Ode, state: Array, times: Array, tolerance: float) -> Segment:
    """As `scipy_methods.advance`."""
    segment = LaneBatch([Task(ode, state, times, tolerance)]).samples(0)
    return segment._replace(times=segment.times[1:], states=segment.states[1:])


def warm_up(ode: Ode, in_lanes: bool) -> None:
    """Load or compile the code that integrating this machine needs."""
    times, state = np.array([0.0, 1e-9]), ode.with_pressures(np.zeros(2 * ode.machine.structure.size))
    if in_lanes:
        LaneBatch([Task(ode, state, times, 1e-3)]).film_forces(0, times[:1], state[None])
    else:
        ode.within_limit()
        ode.at_samples(times[:1], state[None])
    # A summary asks whether an equilibrium is stable.
    ode.rates(0.0, state)
    ode.jacobian(0.0, state)
