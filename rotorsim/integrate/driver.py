"""Feeding jobs through the lanes: step control, sampling, contact, and the choice of method.

Every decision about a job uses that job's numbers alone, so its result does not depend on its company.
"""

import math

import numpy as np

from rotorsim.integrate import explicit, implicit
from rotorsim.integrate import layout as row
from rotorsim.integrate.contact import CLEAR, may_touch, part_at_contact
from rotorsim.integrate.forces import film, shaft_speed
from rotorsim.integrate.layout import CONTACT, EXPLICIT, FAILED, FINISHED, IMPLICIT, Batch, Lanes
from rotorsim.support.arrays import Array, Records
from rotorsim.support.jit import inlined, kernel, plain_kernel
from rotorsim.support.lanes import WIDTH, load, store

WINDOW = 48  # steps over which a method's pace is judged
_SLOW_PACE = 0.5  # radians a step; an explicit method slower than this may be held back by stiffness
_STABLE_STEP = 5.0  # over the fastest rate: DOP853's longest
_MOST_STEPS = 200_000  # between two samples

_LANE = np.dtype(
    [
        ("job", "i8"),
        ("steps", "i8"),
        ("start", "f8"),
        ("stiffness", "f8"),
        ("windows", "i8"),
        ("wanted", "f8"),
    ]
)


@kernel
def make_lanes(batch: Batch) -> Lanes:
    """Every lane starts as a copy of the first job, so that an idle one computes harmless numbers."""
    elements = np.empty((WIDTH, batch.elements.shape[1]), batch.elements.dtype)
    work, constants = np.zeros((row.ROWS, WIDTH)), np.empty((batch.constants.shape[1], WIDTH))
    lanes = Lanes(work, constants, elements, batch.pool, np.zeros((1, 2, row.CURVE_TERMS)))
    for lane in range(WIDTH):
        _enter(batch, lanes, lane, 0)
    return lanes


@plain_kernel
def _enter(batch: Batch, lanes: Lanes, lane: int, index: int) -> None:
    job, work = batch.jobs[index], lanes.work
    for constant in range(len(lanes.constants)):
        lanes.constants[constant, lane] = batch.constants[index, constant]
    for element in range(lanes.elements.shape[1]):
        lanes.elements[lane, element] = batch.elements[index, element]
    for component in range(4):
        work[row.STATE + component, lane] = job["state"][component]
    work[row.TIME, lane], work[row.STEP, lane], work[row.TOLERANCE, lane] = (
        job["time"],
        job["step"],
        job["tolerance"],
    )


@inlined
def _on_curve(work: Array, lane: int, degree: int, part: float) -> row.State:
    x = y = vx = vy = 0.0
    for power in range(degree, -1, -1):
        at = row.CURVE + 4 * power
        x, y = x * part + work[at, lane], y * part + work[at + 1, lane]
        vx, vy = vx * part + work[at + 2, lane], vy * part + work[at + 3, lane]
    return x, y, vx, vy


@inlined
def _write(batch: Batch, index: int, state: row.State) -> None:
    job = batch.jobs[index]
    sample = batch.samples[index, job["written"]]
    sample[0], sample[1], sample[2], sample[3] = state
    job["written"] += 1
    job["since_sample"] = 0


@inlined
def _near_wall(work: Array, lane: int, limit: float) -> bool:
    before = math.sqrt(work[row.STATE + 2, lane] ** 2 + work[row.STATE + 3, lane] ** 2)
    after = math.sqrt(work[row.TRIAL + 2, lane] ** 2 + work[row.TRIAL + 3, lane] ** 2)
    return may_touch(work[row.THICKNESS, lane] - limit, work[row.STEP, lane], before, after)


@plain_kernel
def _part_at_contact(lanes: Lanes, lane: int, degree: int) -> float:
    """The lanes that share a `path` share a method, so its terms beyond `degree` stay zero."""
    for power in range(degree + 1):
        for axis in range(2):
            lanes.path[0, axis, power] = lanes.work[row.CURVE + 4 * power + axis, lane]
    return part_at_contact(lanes.path, lanes.elements[lane])


@inlined
def _next_sample(jobs: Records, index: int) -> float:
    """The last sample is the end of the last step, so it is never interpolated."""
    job = jobs[index]
    return job["begin"] + job["spacing"] * job["written"] if job["written"] < job["samples"] - 1 else math.inf


@inlined
def _accept(batch: Batch, lanes: Lanes, lane: int, index: int, degree: int) -> None:
    job, work = batch.jobs[index], lanes.work
    time, step = work[row.TIME, lane], work[row.STEP, lane]
    part = _part_at_contact(lanes, lane, degree) if _near_wall(work, lane, job["contact_limit"]) else CLEAR
    touches = part != CLEAR
    part = min(part, 1.0)
    reached, over_step = time + part * step, 1.0 / step
    sample = _next_sample(batch.jobs, index)
    while sample < reached:
        _write(batch, index, _on_curve(work, lane, degree, (sample - time) * over_step))
        sample = _next_sample(batch.jobs, index)
    if touches:
        _write(batch, index, _on_curve(work, lane, degree, part))
        job["stage"], job["last_time"] = CONTACT, reached
        return
    for component in range(4):
        work[row.STATE + component, lane] = work[row.TRIAL + component, lane]
        if degree == explicit.DEGREE:
            work[row.STAGES + component, lane] = work[row.STAGES + 48 + component, lane]
    work[row.TIME, lane] = reached
    if step >= job["end"] - time:
        at = row.STATE
        _write(batch, index, (work[at, lane], work[at + 1, lane], work[at + 2, lane], work[at + 3, lane]))
        job["stage"], job["last_time"] = FINISHED, job["end"]


@inlined
def _judge_method(jobs: Records, index: int, watches: Records, lane: int, time: float) -> None:
    """A slow explicit job tries the implicit method, and keeps it for as long as that is the faster."""
    job, watch = jobs[index], watches[lane]
    if watch["steps"] < (job["patience"] if job["stage"] == EXPLICIT else WINDOW):
        return
    pace = (time - watch["start"]) / watch["steps"]
    if job["stage"] == EXPLICIT:
        if pace < _SLOW_PACE:
            job["stage"], job["rival_pace"] = IMPLICIT, pace
    else:
        stable = _STABLE_STEP * watch["steps"] / watch["stiffness"]
        rival = min(job["rival_pace"], stable) if watch["windows"] == 0 else 0.4 * stable
        if pace < rival:
            # Each failed trial makes the next wait longer.
            job["stage"], job["patience"] = EXPLICIT, 3 * job["patience"]
    watch["steps"], watch["start"], watch["stiffness"] = 0, time, 0.0
    watch["windows"] += 1


@plain_kernel
def _refill(batch: Batch, lanes: Lanes, watches: Records, stage: int) -> int:
    """Put waiting jobs that are at `stage` into free lanes. Returns how many lanes are busy."""
    jobs, waiting, busy = batch.jobs, 0, 0
    for lane in range(WIDTH):
        watch = watches[lane]
        while watch["job"] < 0 and waiting < len(jobs):
            job = jobs[waiting]
            if job["stage"] == stage and not job["in_lane"]:
                _enter(batch, lanes, lane, waiting)
                job["in_lane"], watch["job"], watch["start"] = 1, waiting, job["time"]
                watch["steps"], watch["windows"], watch["stiffness"], watch["wanted"] = 0, 0, 0.0, 1e-300
            waiting += 1
        busy += watch["job"] >= 0
    return busy


@plain_kernel
def _step_until_one_leaves(batch: Batch, lanes: Lanes, watches: Records, stage: int) -> None:
    jobs, work = batch.jobs, lanes.work
    degree = explicit.DEGREE if stage == EXPLICIT else implicit.DEGREE
    left = False
    while not left:
        for lane in range(WIDTH):
            if watches[lane]["job"] >= 0:
                job = jobs[watches[lane]["job"]]
                work[row.STEP, lane] = min(
                    work[row.STEP, lane], job["longest_step"], job["end"] - work[row.TIME, lane]
                )
        if stage == EXPLICIT:
            explicit.attempt(lanes)
        else:
            implicit.attempt(lanes)
        for lane in range(WIDTH):
            index = watches[lane]["job"]
            if index >= 0 and (
                _next_sample(jobs, index) < work[row.TIME, lane] + work[row.STEP, lane]
                or _near_wall(work, lane, jobs[index]["contact_limit"])
            ):
                _interpolate(lanes, stage)
                break
        for lane in range(WIDTH):
            watch = watches[lane]
            index = watch["job"]
            if index < 0:
                continue
            job = jobs[index]
            job["steps"] += 1
            job["since_sample"] += 1
            watch["steps"] += 1
            watch["stiffness"] += work[row.STIFFNESS, lane]
            growth = work[row.GROWTH, lane]
            if work[row.ERROR, lane] <= 1.0 and work[row.THICKNESS, lane] > 0.0:
                _accept(batch, lanes, lane, index, degree)
                # Gustafsson's (1994) prediction: where the step has been shrinking, it will go on shrinking.
                wanted = growth * work[row.STEP, lane]
                growth *= min(max(wanted / watch["wanted"], 0.5), 1.0)
                watch["wanted"] = wanted
            else:
                growth = min(growth, 0.7)
            work[row.STEP, lane] *= growth
            if job["stage"] == stage:
                time = work[row.TIME, lane]
                if (
                    job["since_sample"] > _MOST_STEPS * max(1.0, job["spacing"])
                    or time + work[row.STEP, lane] == time
                ):
                    job["stage"] = FAILED
                else:
                    _judge_method(jobs, index, watches, lane, time)
            if job["stage"] != stage:
                job["in_lane"], left = 0, True
                job["time"], job["step"], watch["job"] = work[row.TIME, lane], work[row.STEP, lane], -1
                for component in range(4):
                    job["state"][component] = work[row.STATE + component, lane]


@plain_kernel
def _interpolate(lanes: Lanes, stage: int) -> None:
    """The further stages of a map overwrite THICKNESS, which is still needed."""
    thickness = load(lanes.work, row.THICKNESS)
    if stage == EXPLICIT:
        explicit.interpolate(lanes)
    else:
        implicit.interpolate(lanes)
    store(lanes.work, row.THICKNESS, thickness)


@kernel
def run_batch(batch: Batch) -> None:
    """Each method has its own lanes, and whichever has more of them busy goes next."""
    lanes, watches = (make_lanes(batch), make_lanes(batch)), np.zeros((2, WIDTH), _LANE)
    for lane in range(WIDTH):
        watches[EXPLICIT, lane]["job"] = watches[IMPLICIT, lane]["job"] = -1
    while True:
        smooth = _refill(batch, lanes[EXPLICIT], watches[EXPLICIT], EXPLICIT)
        stiff = _refill(batch, lanes[IMPLICIT], watches[IMPLICIT], IMPLICIT)
        if smooth == stiff == 0:
            return
        stage = EXPLICIT if smooth >= stiff else IMPLICIT
        if stage == EXPLICIT:
            explicit.first_stage(lanes[EXPLICIT])
        _step_until_one_leaves(batch, lanes[stage], watches[stage], stage)


@kernel
def film_accelerations(batch: Batch, index: int, times: Array, states: Array, accelerations: Array) -> None:
    """The film's force over the mass at one job's samples, WIDTH of them at a time."""
    lanes = make_lanes(batch)
    work = lanes.work
    for lane in range(WIDTH):
        _enter(batch, lanes, lane, index)
    for first in range(0, len(times), WIDTH):
        count = min(WIDTH, len(times) - first)
        for lane in range(count):
            work[row.TIME, lane] = times[first + lane]
            for component in range(4):
                work[row.STATE + component, lane] = states[first + lane, component]
        x, y, vx, vy = row.load_state(work, row.STATE)
        fx, fy = film(lanes, shaft_speed(lanes.constants, load(work, row.TIME)), x, y, vx, vy)
        store(work, row.TRIAL, fx)
        store(work, row.TRIAL + 1, fy)
        for lane in range(count):
            accelerations[first + lane, 0], accelerations[first + lane, 1] = (
                work[row.TRIAL, lane],
                work[row.TRIAL + 1, lane],
            )
