"""Whole sweeps from the command line: time, scaling and memory."""

import contextlib
import subprocess
import sys
import tempfile
import time

import psutil
from timing import command, show

FINITE = ("--set", 'bearing=[{type="plain", film="finite", length_ratio=0.5}]')


def sweep(rows: int, workers: int, *more: str) -> tuple[float, float]:
    """Seconds, and the peak memory in MB of all its processes, counting shared pages once."""
    size = f"sweep.dimensionless.eccentricity.points={rows}"
    call = [
        sys.executable,
        "-m",
        "rotorsim",
        "sweep",
        "stability_map",
        "--no-plot",
        "--set",
        size,
        "--workers",
        str(workers),
        *more,
    ]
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


def main() -> None:
    for more in ((), FINITE):
        command(
            "sweep", "stability_map", "--no-plot", "--set", "sweep.dimensionless.eccentricity.points=1", *more
        )
    two, one = sweep(100, 2), sweep(100, 1)
    show("100 × 100 map, two workers", "{:.1f} s, {:.0f} MB".format(*two))
    show("one worker", f"{one[0]:.1f} s: two give {one[0] / two[0]:.2f} times")
    show("finite film, two workers", "{:.1f} s, {:.0f} MB".format(*sweep(100, 2, *FINITE)))
    show("10 × 100 map, two workers", "{:.1f} s, {:.0f} MB".format(*sweep(10, 2)))
    show("1000 × 100 map, two workers", "{:.1f} s, {:.0f} MB".format(*sweep(1000, 2)))


if __name__ == "__main__":
    main()
