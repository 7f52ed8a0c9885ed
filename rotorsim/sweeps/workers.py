"""Where chunks run: in this process, in a pool of processes, or on a Dask cluster."""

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

from rotorsim.support.arrays import IntArray
from rotorsim.support.errors import InputError, SolverError
from rotorsim.support.progress import notice
from rotorsim.sweeps.chunk import Filled, Job, fill_chunk

# Takes the chunks, and yields each once it is filled.
ChunkExecutor = Callable[[Iterator[IntArray]], Iterator[Filled]]

_CONNECT_SECONDS = 15


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _windowed(executor: concurrent.futures.Executor, job: Job, width: Callable[[], int]) -> ChunkExecutor:
    """Only a few chunks are out at a time, so that memory does not grow with the grid."""

    def execute(chunks: Iterator[IntArray]) -> Iterator[Filled]:
        out: set[concurrent.futures.Future[Filled]] = set()
        while True:
            wanted = itertools.islice(chunks, max(0, 2 * width() - len(out)))
            out.update(executor.submit(fill_chunk, job, chains) for chains in wanted)
            if not out:
                return
            for future in concurrent.futures.wait(out, return_when="FIRST_COMPLETED").done:
                out.remove(future)
                yield future.result()

    return execute


def _start_worker() -> None:
    """The parent alone answers Ctrl-C, and a worker never outlives it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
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
    # A forked worker starts with our compiled code and force maps. Only Linux forks safely.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    before = set(multiprocessing.active_children())
    pool = concurrent.futures.ProcessPoolExecutor(workers, context, _start_worker)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
            pool.submit(int).result()
        yield _windowed(pool, job, lambda: workers)
    except BrokenProcessPool:
        raise SolverError(
            "A worker process died. The same command resumes; fewer --workers need less memory."
        ) from None
    except BaseException:
        for process in set(multiprocessing.active_children()) - before:
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def dask_executor(job: Job, address: str) -> Iterator[ChunkExecutor]:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask. In a clone of rotorsim: pip install ".[cluster]"') from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TimeoutError) as error:
        raise InputError(f"--scheduler {address}: no Dask scheduler answers there ({error}).") from None
    with client:
        if not client.nthreads():
            notice(f"Waiting for workers to join {address}...")
        try:
            yield _windowed(
                client.get_executor(pure=False), job, lambda: max(1, sum(client.nthreads().values()))
            )
        except (distributed.KilledWorker, concurrent.futures.CancelledError, OSError) as error:
            raise SolverError(f"The cluster lost a chunk ({error!r}). The same command resumes.") from None
