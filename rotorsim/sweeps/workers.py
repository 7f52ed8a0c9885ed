"""Where chunks run: in this process, or in a pool of processes."""

import concurrent.futures
import itertools
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

from rotorsim.support.arrays import IntArray
from rotorsim.support.errors import InputError, SolverError, warn_promptly
from rotorsim.support.progress import notice_only_if
from rotorsim.sweeps.chunk import Filled, Job, fill_chunk

# Takes the chunks, and yields each once it is filled.
ChunkExecutor = Callable[[Iterator[IntArray]], Iterator[Filled]]

Work = TypeVar("Work")
Done = TypeVar("Done")

# A forked worker starts with our compiled code and force maps. Only Linux forks safely.
_START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_MOST_ON_WINDOWS = 61  # ProcessPoolExecutor refuses more: Windows waits on at most 63 handles
_LOOK_UP_SECONDS = 1.0  # from a wait, to count a cluster's workers; and on Windows to hear Ctrl-C


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_workers(wanted: object) -> None:
    """Refuse a number of workers that is given and cannot be used."""
    if wanted is not None and not (isinstance(wanted, int) and 1 <= wanted <= 1024):
        raise InputError(f"workers: found {wanted!r}: a whole number from 1 to 1024 is needed.")


def local_workers(wanted: int | None) -> int:
    """By default one for each core."""
    count = wanted or usable_cores()
    if sys.platform == "win32" and count > _MOST_ON_WINDOWS:
        if wanted:
            warn_promptly(
                f"Windows allows {_MOST_ON_WINDOWS} workers, not {wanted}. A Dask cluster can have more."
            )
        return _MOST_ON_WINDOWS
    return count


def windowed(
    submit: Callable[[Work], concurrent.futures.Future[Done]],
    width: Callable[[], int],
    chunks: Iterator[Work],
) -> Iterator[Done]:
    """Only a few chunks are out at a time, so that memory does not grow with the grid."""
    out: set[concurrent.futures.Future[Done]] = set()
    while True:
        out.update(map(submit, itertools.islice(chunks, max(0, 2 * width() - len(out)))))
        if not out:
            return
        for future in concurrent.futures.wait(out, _LOOK_UP_SECONDS, "FIRST_COMPLETED").done:
            out.remove(future)
            yield future.result()


def _start_worker(voice: Any) -> None:
    """The parent alone answers Ctrl-C, and a worker never outlives it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # All would say the same, so the first that has a notice speaks for the rest.
    notice_only_if(cache(lambda: voice.acquire(block=False)))
    parent = multiprocessing.parent_process()

    def watch() -> None:
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def local_executor(job: Job, workers: int) -> Iterator[ChunkExecutor]:
    if workers == 1:
        yield lambda chunks: (fill_chunk(job, chains) for chains in chunks)
        return
    with process_pool(workers, "The same command resumes; fewer --workers need less memory.") as pool:

        def execute(chunks: Iterator[IntArray]) -> Iterator[Filled]:
            for filled in windowed(
                lambda chains: pool.submit(fill_chunk, job, chains), lambda: workers, chunks
            ):
                yield filled.among(workers)

        yield execute


@contextmanager
def process_pool(workers: int, advice: str) -> Iterator[concurrent.futures.Executor]:
    """Any error, and Ctrl-C, ends its processes at once. `advice` is for when one dies."""
    context = multiprocessing.get_context(_START_METHOD)
    before = set(multiprocessing.active_children())
    pool = concurrent.futures.ProcessPoolExecutor(workers, context, _start_worker, (context.Lock(),))
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
            pool.submit(int).result()
        yield pool
    except BrokenProcessPool:
        raise SolverError(f"A worker process died. {advice}") from None
    except BaseException:
        for process in set(multiprocessing.active_children()) - before:
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
