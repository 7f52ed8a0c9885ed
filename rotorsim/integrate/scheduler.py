"""Which jobs take the lanes, and for how long. It changes how soon a batch is done, and none of its results.

Orbits differ tenfold in their work. So they take turns, those with the most left first, and all end about together.
"""

from typing import NamedTuple

from rotorsim.dynamics.plan import Plan
from rotorsim.integrate import explicit
from rotorsim.integrate import layout as row
from rotorsim.integrate.driver import take_step
from rotorsim.integrate.layout import EXPLICIT, IDLE, IMPLICIT, Lanes, lanes_of
from rotorsim.support.arrays import Array
from rotorsim.support.jit import jitable, plain_kernel
from rotorsim.support.rows import floats_of, rows_of, width_of

_LONGEST_TURN = 400  # steps
_URGENT = 0.9  # of a lane's share of all steps left: a job with more would end last if it waited
_TRIAL_WINDOWS = 8  # within which most jobs that try the implicit method give it up
_MOST_WASTE = 5  # steps of all lanes, lost to jobs that have left: about what a change of jobs costs


class Batch(NamedTuple):
    """Jobs on machines of one pattern."""

    jobs: Array  # (jobs, rows up to the end of the state)
    machines: Array  # (jobs, rows of a system's table)
    samples: Array  # (jobs, samples, states)


@jitable
def _next_method(jobs: Array, width: int) -> int:
    """That of the job with the most steps left, unless it can wait while the other fills more lanes.

    IDLE if all are done. Each job's SPARE gets its steps left, at its pace so far.
    """
    smooth = stiff = 0
    on_trial = False
    method, most, total = IDLE, -1.0, 0.0
    for index in range(len(jobs)):
        job = jobs[index]
        if job[row.STAGE] == EXPLICIT or job[row.STAGE] == IMPLICIT:
            pace = (job[row.TIME] - job[row.BEGIN] + 1e-9) / (job[row.STEPS] + 1.0)
            job[row.SPARE] = left = (job[row.END] - job[row.TIME]) / pace
            total += left
            smooth += job[row.STAGE] == EXPLICIT
            stiff += job[row.STAGE] == IMPLICIT
            if left > most:
                method, most = int(job[row.STAGE]), left
                on_trial = method == IMPLICIT and job[row.WINDOWS] < _TRIAL_WINDOWS
    if min(smooth, stiff) >= width or smooth == stiff or (on_trial and most > _URGENT * total / width):
        return method
    return EXPLICIT if smooth > stiff else IMPLICIT


@jitable
def _enter(batch: Batch, lanes: Lanes, method: int) -> int:
    """The waiting jobs with the most steps left, as `_next_method` has estimated them. Returns how many."""
    jobs, width = batch.jobs, width_of(lanes.job)
    job, system = floats_of(lanes.job), floats_of(lanes.system)
    for lane in range(width):
        chosen, most = -1, -1.0
        for index in range(len(jobs)):
            if jobs[index, row.STAGE] == method and jobs[index, row.SPARE] > most:
                chosen, most = index, jobs[index, row.SPARE]
        if chosen < 0:
            return lane
        for entry in range(jobs.shape[1]):
            job[entry * width + lane] = jobs[chosen, entry]
        for entry in range(batch.machines.shape[1]):
            system[entry * width + lane] = batch.machines[chosen, entry]
        jobs[chosen, row.STAGE] = IDLE
    return width


@jitable
def _leave(jobs: Array, lanes: Lanes, count: int) -> None:
    width, job = width_of(lanes.job), floats_of(lanes.job)
    for lane in range(count):
        index = int(job[row.JOB * width + lane])
        for entry in range(jobs.shape[1]):
            jobs[index, entry] = job[entry * width + lane]
    lanes.job[row.STAGE] = IDLE


@plain_kernel
def run_batch(plan: Plan, batch: Batch, system_table: Array, engine_table: Array, steps: int) -> bool:
    """Returns whether all is done, or else stops after about that many `steps`, so that Ctrl-C is heard.

    The system's table must have some machine in every lane, and the engine's must start as zeros.
    """
    lanes = lanes_of(plan, rows_of(system_table), rows_of(engine_table))
    width, job = width_of(lanes.job), floats_of(lanes.job)
    while steps > 0:
        method = _next_method(batch.jobs, width)
        if method == IDLE:
            return True
        entered = _enter(batch, lanes, method)
        if method == EXPLICIT:
            explicit.begin(plan, lanes)
        waste = 0
        for _ in range(_LONGEST_TURN):
            take_step(plan, lanes, batch.samples, method)
            steps -= 1
            busy = 0
            for lane in range(width):
                busy += job[row.STAGE * width + lane] == method
            waste += entered - busy
            if not busy or waste > _MOST_WASTE * width:
                break
        _leave(batch.jobs, lanes, entered)
    return False
