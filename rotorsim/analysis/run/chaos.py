"""How nearby orbits separate from a run's end, over as long again as its settled part."""

from collections import defaultdict
from functools import partial

import numpy as np

from rotorsim.analysis.run.integration import advance
from rotorsim.analysis.run.marched import nearby_orbits
from rotorsim.dynamics.lyapunov import INTERVAL, Growth, separation_growth, separation_growths
from rotorsim.dynamics.ode import Ode
from rotorsim.model.settings import Run
from rotorsim.support.arrays import Array
from rotorsim.support.interrupt import deferred_interrupt
from rotorsim.support.progress import progress

_TOLERANCE = 1e-9  # the neighbour is only 1e-5 away


def _intervals(settled: tuple[float, float]) -> int:
    return max(4, round((settled[1] - settled[0]) / INTERVAL))


def measure_growth(ode: Ode, run: Run, settled: tuple[float, float], state: Array) -> Growth | None:
    count = _intervals(settled)
    with progress("Testing for chaos", 1.2 * count * INTERVAL) as reached, deferred_interrupt() as check:

        def report(time: float) -> None:
            reached(time - settled[1])
            check()

        if ode.marching:
            both = partial(nearby_orbits, ode, run.film_tolerance, after_step=report)
            return separation_growths(both, state[None], settled[1], INTERVAL, count)[0]

        def flow(state: Array, begin: float, end: float) -> Array | None:
            segment = advance(ode, run, state, np.linspace(begin, end, 9), min(run.tolerance, _TOLERANCE))
            report(end)
            return segment.states[-1] if segment.status == "ok" else None

        return separation_growth(flow, state, settled[1], INTERVAL, count)


def measure_growths(
    asked: list[tuple[Ode, Run, tuple[float, float], Array]], width: int
) -> list[Growth | None]:
    """The same for orbits that can share the engine's lanes."""
    from rotorsim.integrate.batch import LaneBatch, Task

    groups: dict[tuple[float, float], list[int]] = defaultdict(list)
    for index, (_, _, settled, _) in enumerate(asked):
        groups[settled].append(index)
    found: dict[int, Growth | None] = {}
    for settled, members in groups.items():
        brief = np.array([0.0, 1e-9])
        tasks = [
            Task(asked[i][0], asked[i][3], brief, min(asked[i][1].tolerance, _TOLERANCE)) for i in members
        ]
        states = np.array([task.state for task in tasks])
        growths = separation_growths(
            LaneBatch(2 * tasks, width).flow, states, settled[1], INTERVAL, _intervals(settled)
        )
        found.update(zip(members, growths, strict=True))
    return [found[index] for index in range(len(asked))]
