"""The work of one worker: some chains of points in, their rows out."""

import threading
from typing import Any, NamedTuple

from numpy.typing import NDArray

from rotorsim.analysis.performance import axial_entry, steady_entries
from rotorsim.analysis.stability import stability_values
from rotorsim.analysis.threshold import find_threshold, scan_of, shown_speeds
from rotorsim.dynamics.build import build_machine, range_warnings
from rotorsim.inputs.schema import Overload
from rotorsim.model.model import Model
from rotorsim.model.spec import Spec
from rotorsim.storage.slab import Column
from rotorsim.support.arrays import IntArray
from rotorsim.support.errors import InputError, SolverError
from rotorsim.support.progress import without_progress
from rotorsim.support.threads import one_blas_thread
from rotorsim.support.version import __version__
from rotorsim.sweeps.columns import Rows
from rotorsim.sweeps.grid import Grid
from rotorsim.sweeps.orbits import fill_orbits

_last = threading.local()


class Order(NamedTuple):
    """All that a worker needs: it shares no files with us."""

    model: Model
    layout: dict[str, Column]
    version: str = __version__


class Filled(NamedTuple):
    points: IntArray
    arrays: dict[str, NDArray[Any]]
    notes: dict[str, str]


def fill_chunk(order: Order, chains: IntArray) -> Filled:
    if order.version != __version__:
        raise InputError(
            f"A worker has rotorsim {__version__}, but the sweep was started with {order.version}."
        )
    if not hasattr(_last, "grid") or _last.grid.model != order.model:
        _last.grid = Grid(order.model)
    grid, rows = _last.grid, Rows(order.layout, chains.size)
    # One BLAS thread: the workers already fill the cores, and sums then come out the same everywhere.
    with without_progress(), one_blas_thread():
        if grid.spec.analysis == "orbit":
            fill_orbits(grid, chains, rows)
        else:
            for row, point in enumerate(chains.ravel().tolist()):
                try:
                    rows.put(row, {"status": "ok", **_steady_point(grid, grid.spec_at(point), rows)})
                except (InputError, SolverError) as error:
                    rows.put(
                        row,
                        {
                            "status": "contact" if isinstance(error, Overload) else "failed",
                            "reason": str(error),
                        },
                    )
    return Filled(chains.ravel(), rows.arrays, rows.notes)


def _steady_point(grid: Grid, spec: Spec, rows: Rows) -> dict[str, Any]:
    if spec.axial:
        entry, notes = axial_entry(spec)
        rows.note(notes)
        return {"bearings": [entry]}
    machine = build_machine(spec)
    rows.note(range_warnings(spec, machine))
    if grid.spec.analysis == "bearing":
        return {"bearings": steady_entries(spec, machine, None)}
    scan = scan_of(spec)
    scan.linear(abs(machine.speed))
    values = stability_values(
        scan, find_threshold(scan, shown_speeds(scan.family, spec.speeds, 12), spec.speeds)
    )
    return {**values, **max(values["modes"], key=lambda mode: mode["growth_rate"], default={})}
