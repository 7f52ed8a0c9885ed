"""How a run's time and memory grow with its length."""

import time
import tracemalloc

from timing import show

import rotorsim


def main() -> None:
    for revolutions in (10, 300, 3000):
        model = rotorsim.load("oil_whirl", {"run.revolutions": revolutions})
        start = time.perf_counter()
        orbit = rotorsim.simulate(model)
        seconds = time.perf_counter() - start
        tracemalloc.start()
        rotorsim.simulate(model)
        peak = tracemalloc.get_traced_memory()[1] / len(orbit.time)
        tracemalloc.stop()
        if revolutions > 10:  # the first loads the kernels
            show(f"{revolutions} revolutions", f"{seconds:.2f} s, at most {peak:.0f} bytes a sample")


if __name__ == "__main__":
    main()
