"""Running an analysis, and its repeats on all cores."""

import concurrent.futures
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rotorsim.analysis.bearing.command import bearing_performance
from rotorsim.analysis.response import response
from rotorsim.analysis.run.command import simulate
from rotorsim.analysis.stability.command import stability
from rotorsim.model.model import Model
from rotorsim.support.errors import POINT_ERRORS, Interrupted, RotorsimWarning
from rotorsim.support.progress import Reached, progress, without_progress
from rotorsim.support.threads import one_blas_thread
from rotorsim.sweeps.workers import process_pool
from rotorsim.verification.approximations import Changes, Tightening
from rotorsim.verification.comparison import Summary
from rotorsim.verification.statistics import with_statistics

_REFRESH_SECONDS = 0.5


def _stability_summary(model: Model) -> Summary:
    result = stability(model)
    return result.summary() | {"top_speed": float(abs(result.speed).max(initial=0))}


ANALYSES: dict[str, Callable[[Model], Summary]] = {
    "run": lambda model: with_statistics(simulate(model)),
    "bearing": lambda model: bearing_performance(model).summary(),
    "stability": _stability_summary,
    "response": lambda model: response(model).summary(),
}


@contextmanager
def as_a_part() -> Iterator[None]:
    """Keep an analysis's warnings, and its result after Ctrl-C, from passing for those of the whole study."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RotorsimWarning)
        try:
            yield
        except Interrupted:
            raise KeyboardInterrupt from None


def _repeat(model: Model, analysis: str, changes: Changes) -> Summary | str:
    """Return the summary with those changes, or the reason why there is none."""
    with as_a_part(), without_progress(), one_blas_thread():
        try:
            summary = ANALYSES[analysis](model.replace(changes))
        except POINT_ERRORS as error:
            return str(error)
    return " ".join(summary["warnings"][-1:]) if summary["status"] == "failed" else summary


def repeated(model: Model, analysis: str, repeats: Sequence[Tightening], workers: int) -> list[Summary | str]:
    """Return the summary of each repeat, or the reason why it failed."""
    found: dict[int, Summary | str] = {}
    # The longest repeats start first, so that all cores finish together.
    order = sorted(range(len(repeats)), key=lambda index: -repeats[index].cost)
    with progress("Verifying", sum(own.cost for own in repeats)) as reached:
        report = _timed(reached, lambda: sum(repeats[index].cost for index in found))
        if min(workers, len(repeats)) < 2:
            for index in reversed(order):
                found[index] = _repeat(model, analysis, repeats[index].changes)
                report()
        else:
            with process_pool(min(workers, len(repeats)), "Fewer --workers need less memory.") as pool:
                waiting = {
                    pool.submit(_repeat, model, analysis, repeats[index].changes): index for index in order
                }
                while waiting:
                    for future in concurrent.futures.wait(waiting, _REFRESH_SECONDS, "FIRST_COMPLETED").done:
                        found[waiting.pop(future)] = future.result()
                    report()
    return [found[index] for index in range(len(repeats))]


def _timed(reached: Reached, done: Callable[[], Any]) -> Callable[[], None]:
    """Return a function that reports the progress with the time since its last call, as other processes work."""
    last = time.monotonic()

    def report() -> None:
        nonlocal last
        before, last = last, time.monotonic()
        reached(done(), last - before)

    return report
