"""Running a sweep, or the rest of one."""

import gc
import json
import math
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from time import sleep

import numpy as np

from rotorsim.analysis.result import summary_of
from rotorsim.analysis.run.drivers import batch_size
from rotorsim.analysis.run.history import plan_sampling
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.ode import Ode
from rotorsim.dynamics.start import start_state
from rotorsim.inputs.schema import KeyProblem
from rotorsim.integrate.batch import LaneBatch, Task
from rotorsim.model.model import Model, element_descriptions, naming, saved_model, spec_of
from rotorsim.plugins.registry import packed
from rotorsim.storage.hdf5 import read_record
from rotorsim.storage.record import Record, Variable
from rotorsim.storage.slab import Column, Slab, create_slab
from rotorsim.support.arrays import Array, IntArray
from rotorsim.support.errors import POINT_ERRORS, InputError, Interrupted, InUse, Unavailable, warn_promptly
from rotorsim.support.files import check_writable
from rotorsim.support.interrupt import safe_interrupt, shielded
from rotorsim.support.lanes import WIDTH
from rotorsim.support.locks import Lock, try_lock
from rotorsim.support.numba_parts import require_compiler
from rotorsim.support.progress import progress
from rotorsim.support.version import __version__
from rotorsim.sweeps.backlog import RETRY_SECONDS, Backlog
from rotorsim.sweeps.chunk import Job, fill_chunk
from rotorsim.sweeps.cluster import dask_executor
from rotorsim.sweeps.columns import columns, spectrum_scales
from rotorsim.sweeps.grid import Grid
from rotorsim.sweeps.orbits import lane_width
from rotorsim.sweeps.result import Sweep, counts, open_sweep
from rotorsim.sweeps.workers import check_workers, local_executor, local_workers, usable_cores

_CHUNK_BYTES = 16e6
_ORBITS_A_LANE = 8  # with fewer, lanes stand idle while the longest orbits end


@safe_interrupt()
def sweep(
    model: Model,
    path: str | Path | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
) -> Sweep:
    """Compute every point of a model's `[sweep]`.

    Args:
        model: The machine, with its axes in `[sweep]` and its options in `[study]`.
        path: An HDF5 file that the points stream to. The same call resumes it.
        workers: How many local processes; by default one for each core.
        scheduler: The address of a Dask scheduler, in place of local processes.
        force: Start `path` again, discarding what it holds.

    Returns:
        A `Sweep`. `result[name]` has a dimension for each axis, and then the quantity's own. If every
        point failed, its `status` is "failed", and a warning gives the first reason.

    Raises:
        Interrupted: On Ctrl-C. Its `result` has the points so far.

    Example:
        >>> model = rotorsim.Model(
        ...     dimensionless={"speed": 2, "eccentricity": 0.3}, sweep={"dimensionless.speed": [2, 3]}
        ... )
        >>> rotorsim.sweep(model, workers=1)["motion"].tolist()
        ['equilibrium', 'limit-cycle']
    """
    check_workers(workers)
    require_compiler()
    with ExitStack() as stack, naming(model), _old_objects_frozen():
        kept = path is not None
        path = Path(path or Path(stack.enter_context(tempfile.TemporaryDirectory())) / "sweep.h5")
        grid = Grid(model)
        _check_elements(grid, scheduler is not None)
        job = Job(model, columns(grid))
        check_writable(path, force=True)
        with _alone(path) as guarded:
            if kept and not guarded:
                warn_promptly(
                    f"{path} cannot be locked on this file system, so nothing keeps a second sweep from writing it."
                )
            if path.exists() and not force and (version := _check_same_study(path, model)) != __version__:
                return _from_another_version(model, path, version)
            slab = _open_slab(path, grid, job.layout, force)
        before = int(np.count_nonzero(slab.status))
        backlog, interrupted = Backlog(slab), False
        try:
            _fill(stack, grid, job, slab, backlog, workers, scheduler)
        except KeyboardInterrupt:
            interrupted = True
        finally:
            backlog.give_up()
        record = read_record(path, lazy=kept) if interrupted else _read_when_free(path, lazy=kept)
        with shielded() as was_pressed:
            result = _concluded(grid, slab, record, int(np.count_nonzero(slab.status)) - before)
            if was_pressed() or interrupted:
                raise Interrupted(result)
    return result


def _read_when_free(path: Path, lazy: bool) -> Record:
    with suppress(InUse):
        return read_record(path, lazy)
    warn_promptly(f"Every point is saved in {path}. Its summary waits until another program closes the file.")
    while True:
        sleep(RETRY_SECONDS)
        with suppress(InUse):
            return read_record(path, lazy)


def _concluded(grid: Grid, slab: Slab, record: Record, computed: int) -> Sweep:
    """With its summary, which is stored too if no point is left."""
    saved = Sweep._from_record(record, str(slab.path))
    status = saved.status if slab.status.all() else "interrupted"
    values = _description(grid) | counts(saved._variables)
    values |= {"warned": saved._summary["warned"], "computed": computed}
    summary = summary_of(grid.model, saved.warnings, status, **values)
    if status != "interrupted" and (summary != saved.summary() or record.attributes["status"] != status):
        try:
            slab.set_attributes(status=status, summary=json.dumps(summary))
        except InputError as error:
            warn_promptly(
                f"{error} Every point is saved in it, and rotorsim reads it as finished. "
                "The same command marks it so for other programs."
            )
    return replace(saved, _summary=saved._summary | summary)


def _from_another_version(model: Model, path: Path, version: str) -> Sweep:
    """A finished sweep, which is left as it is."""
    note = (
        f"{path} was computed by rotorsim {version}, and is not computed again. The changelog lists what has been "
        "corrected since; --force (force=True in Python) starts it afresh."
    )
    saved = open_sweep(path, True)
    return open_sweep(path, True, computed=0, warnings=summary_of(model, [*saved.warnings, note])["warnings"])


def _description(grid: Grid) -> dict[str, object]:
    described = {"analysis": grid.spec.analysis, "axes": list(grid.dimensions), "shape": list(grid.shape)}
    return described | ({"probes": grid.probes} if grid.probes else {})


@contextmanager
def _old_objects_frozen() -> Iterator[None]:
    """Numba and SciPy hold a million objects. Searching them for garbage is slow, and makes a fork copy them."""
    ours = gc.get_freeze_count() == 0
    if ours:
        gc.freeze()
    try:
        yield
    finally:
        if ours:
            gc.unfreeze()


@contextmanager
def _alone(path: Path) -> Iterator[bool]:
    """Yields whether a second process is kept out."""
    with try_lock(path.resolve().with_name(f".{path.name}.lock")) as lock:
        if lock is Lock.THEIRS:
            raise InputError(f"Another process is already writing {path}.")
        yield lock is Lock.OURS


def _open_slab(path: Path, grid: Grid, layout: dict[str, Column], force: bool) -> Slab:
    if force or not path.exists():
        size = grid.points * sum(column.nbytes for column in layout.values())
        # Twice, for the copy that marks it finished.
        if 2 * size > (free := shutil.disk_usage(path.parent).free):
            raise KeyProblem(
                "sweep",
                f"its {grid.points:,} points need 2 × {size / 1e9:.3g} GB on disk, but {free / 1e9:.3g} GB are free.",
            )
        scales = {axis.key: Variable(axis.values, (axis.key,), axis.unit or "1") for axis in grid.axes}
        if grid.followed is not None:
            scales["direction"] = Variable(np.array([1, -1]), ("direction",), "1")
        if "spectrum" in layout:
            for name, values in zip(
                ("order", "frequency_ratio"), spectrum_scales(grid.highest_order), strict=True
            ):
                scales[name] = Variable(values, (name,), "1")
        summary = summary_of(grid.model, [], "interrupted", **_description(grid), computed=None)
        attributes = {
            "kind": "sweep",
            "status": "interrupted",
            "model": grid.model.to_toml(),
            "summary": json.dumps(summary),
        }
        create_slab(
            path, Record(attributes, scales), dict(zip(grid.dimensions, grid.shape, strict=True)), layout
        )
    return Slab(path, layout, grid.points)


def _check_same_study(path: Path, model: Model) -> str:
    """Returns the version that began it."""
    advice = "Replace it with --force (force=True in Python), or choose another name with -o."
    try:
        record = read_record(path, lazy=True, only=["status"])
    except Unavailable:
        raise
    except InputError as error:
        raise InputError(f"{error} {advice}") from None
    if record.attributes.get("kind") != "sweep":
        raise InputError(f"{path} already exists, and is no sweep. {advice}")
    old = saved_model(record.attributes, str(path))
    changed = sorted(
        key for key in old._table.keys() | model._table.keys() if old._table.get(key) != model._table.get(key)
    )
    if changed or spec_of(old).sweep != spec_of(model).sweep:
        raise InputError(
            f"{path} holds a different study: {', '.join(changed) or 'the order of its axes'} changed. {advice}"
        )
    for name, saved in json.loads(record.attributes["summary"]).get("element_types", {}).items():
        if saved != element_descriptions(model)[name]:
            raise InputError(
                f"{path} holds a different study: the function of the element '{name}', a constant that it reads or "
                f"the version of Python has changed. {advice}"
            )
    version = record.attributes.get("rotorsim_version", "")
    if version != __version__ and not np.all(record.variables["status"].data):
        raise InputError(
            f"{path} was begun by rotorsim {version}, whose points must not mix with ours. {advice}"
        )
    return version


def _fill(
    stack: ExitStack,
    grid: Grid,
    job: Job,
    slab: Slab,
    backlog: Backlog,
    wanted_workers: int | None,
    scheduler: str | None,
) -> None:
    chains = grid.chains(np.flatnonzero(slab.status == 0))
    if not len(chains):
        stack.enter_context(_alone(slab.path))
        return
    workers = (wanted_workers or usable_cores()) if scheduler else local_workers(wanted_workers)
    size = chunk_size(grid, job, chains, workers, prepare=scheduler is None)
    with (
        dask_executor(job, scheduler)
        if scheduler
        else local_executor(job, min(workers, math.ceil(len(chains) / size))) as execute
    ):
        # Only now, because a forked worker would inherit the lock.
        stack.enter_context(_alone(slab.path))
        _check_same_study(slab.path, grid.model)
        with progress("Sweeping", grid.points, done := int(np.count_nonzero(slab.status))) as reached:
            for filled in execute(_chunks(chains, size, workers)):
                backlog.add(filled)
                reached(done := done + len(filled.points), filled.seconds)
    backlog.wait_until_written()


def _chunks(chains: IntArray, size: int, workers: int) -> Iterator[IntArray]:
    """The last are smaller, so that no worker waits long for another."""
    smaller = size // 2 if workers > 1 and size >= _ORBITS_A_LANE * WIDTH else size
    while len(chains):
        count = size if len(chains) > 2 * workers * size else smaller
        yield chains[:count]
        chains = chains[count:]


def chunk_size(grid: Grid, job: Job, chains: IntArray, workers: int, prepare: bool) -> int:
    """Chains in a chunk: enough to keep the lanes full, but about a second's work and a few for each worker.

    With `prepare`, what every worker would otherwise compile or build is made once, here.
    """
    size, least = 8, 1
    if grid.spec.analysis == "orbit":
        size = 1
        for point in chains[np.linspace(0, len(chains) - 1, 7).astype(int), 0].tolist():
            with suppress(*POINT_ERRORS):
                spec = grid.spec_at(point)
                ode = Ode(build_machine(spec))
                if width := lane_width(grid, ode):
                    numbers = ode.size * len(plan_sampling(ode.machine, spec.run).times())
                    least = min(max(math.ceil(len(chains) / workers), width), _ORBITS_A_LANE * width)
                    size = max(width, min(2 * _ORBITS_A_LANE * width, batch_size(numbers)) // chains.shape[1])
                    # Most runs that go on until they have settled are short, and the rest must still fill the lanes.
                    size *= 2 if spec.run.until == "settled" else 1
                if prepare:
                    _warm_up(ode, start_state(ode.machine, spec.start), width)
                break
    elif prepare:
        fill_chunk(job, chains[:1])
    per_chain = chains.shape[1] * sum(column.nbytes for column in job.layout.values())
    return max(1, min(size, max(least, len(chains) // (4 * workers)), int(_CHUNK_BYTES // per_chain)))


def _warm_up(ode: Ode, state: Array, width: int | None) -> None:
    """Load or compile the code that integrating this machine needs."""
    times = np.array([0.0, 1e-9])
    if width:
        LaneBatch([Task(ode, state, times, 1e-3)], width).run()
    ode.at_samples(times[:1], state[None], width or 1)
    # A summary asks whether an equilibrium is stable.
    ode.rates(0.0, state)
    ode.jacobian(0.0, state)


def _check_elements(grid: Grid, to_send: bool) -> None:
    """What would fail at every point is said once, and at once."""
    for index, keys in enumerate(grid.spec.element):
        keys.check_usable(f"element.{index}")
        if (
            to_send
            and keys.plugin
            and isinstance(why := packed(keys.plugin, keys.plugin.law.reach.digest), str)
        ):
            raise InputError(why)
