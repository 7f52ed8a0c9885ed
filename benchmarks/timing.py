"""What the benchmarks share."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Sequence

import psutil

os.environ["ROTORSIM_QUIET"] = "1"
warnings.simplefilter("ignore", UserWarning)


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of several runs, in seconds, after one run to warm up."""
    work()
    return min(once(work) for _ in range(repeats))


def best_times(works: Sequence[Callable[[], object]], repeats: int = 3) -> list[float]:
    """As `best_time`, taking turns, so that a slow spell of the machine meets them all."""
    rounds = [[once(work) for work in works] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def once(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def command(*arguments: str, **environment: str) -> None:
    """Run rotorsim as a user would, in an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        call = [sys.executable, "-m", "rotorsim", *arguments]
        subprocess.run(call, cwd=folder, env=os.environ | environment, check=True, capture_output=True)


def watched(*arguments: str) -> tuple[float, float]:
    """As `command`. Seconds, and the peak memory in MB of all its processes, counting shared pages once."""
    call = [sys.executable, "-m", "rotorsim", *arguments]
    start, peak = time.perf_counter(), 0
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(call, cwd=folder, stdout=subprocess.DEVNULL) as run,
    ):
        while True:
            with contextlib.suppress(subprocess.TimeoutExpired):
                assert run.wait(1) == 0
                return time.perf_counter() - start, peak / 1e6
            with contextlib.suppress(psutil.Error):
                family = [parent := psutil.Process(run.pid), *parent.children()]
                peak = max(peak, sum(getattr(info := p.memory_full_info(), "pss", info.rss) for p in family))


def show(label: str, text: str) -> None:
    print(f"{label:<58}{text}", flush=True)
