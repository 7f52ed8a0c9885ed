"""What the benchmarks share."""

import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable

os.environ["ROTORSIM_QUIET"] = "1"
warnings.simplefilter("ignore", UserWarning)


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of several runs, in seconds, after one run to warm up."""
    work()
    return min(once(work) for _ in range(repeats))


def once(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def command(*arguments: str, **environment: str) -> None:
    """Run rotorsim as a user would, in an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        call = [sys.executable, "-m", "rotorsim", *arguments]
        subprocess.run(call, cwd=folder, env=os.environ | environment, check=True, capture_output=True)


def show(label: str, text: str) -> None:
    print(f"{label:<58}{text}", flush=True)
