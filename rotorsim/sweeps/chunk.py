"""The work of one worker: some chains of points in, their rows out."""

import math
import threading
from typing import Any, NamedTuple

from numpy.typing import NDArray

from rotorsim.analysis.bearing.command import summarise_performance
from rotorsim.analysis.bearing.statics import EXTREMES
from rotorsim.analysis.response.command import summarise_response
from rotorsim.analysis.stability.summary import summarise_stability
from rotorsim.model.display import Display
from rotorsim.model.model import Model
from rotorsim.model.spec import Spec
from rotorsim.storage.slab import Column
from rotorsim.support.arrays import IntArray
from rotorsim.support.errors import POINT_ERRORS, InputError
from rotorsim.support.progress import without_progress
from rotorsim.support.threads import one_blas_thread
from rotorsim.support.work_clock import work_clock
from rotorsim.sweeps.grid import Grid
from rotorsim.sweeps.orbits import fill_orbits, prepare
from rotorsim.sweeps.rows import Rows

_last = threading.local()


class Job(NamedTuple):
    """All that a worker needs: it shares no files with us."""

    model: Model
    layout: dict[str, Column]


class Filled(NamedTuple):
    points: IntArray
    arrays: dict[str, NDArray[Any]]
    seconds: float = 0.0  # of work, without compiling

    def among(self, workers: int) -> "Filled":
        """With the time that it adds to a sweep which so many share."""
        return self._replace(seconds=self.seconds / workers)


def fill_chunk(job: Job, chains: IntArray) -> Filled:
    if not hasattr(_last, "grid") or _last.grid.model != job.model or _last.types != job.model._element_types:
        _last.grid, _last.types = Grid(job.model), job.model._element_types
    grid, rows = _last.grid, Rows(_last.grid, job.layout, chains.size)
    began = work_clock()
    # One BLAS thread: the workers already fill the cores, and sums then come out the same everywhere.
    with without_progress(), one_blas_thread():
        if grid.spec.analysis == "orbit":
            fill_orbits(grid, chains, rows)
        else:
            for row, point in enumerate(chains.ravel().tolist()):
                with rows.recording_failure(row):
                    values, notes = _steady_point(grid, grid.spec_at(point))
                    rows.put(row, values | {"status": "ok"}, notes)
    return Filled(chains.ravel(), rows.arrays, work_clock() - began)


def first_point_is_refused(model: Model) -> bool:
    """Return whether the first point of a study is bad input, which a command for that point alone would refuse."""
    grid = Grid(model)
    try:
        with without_progress():
            if grid.spec.analysis == "orbit":
                prepare(grid, point=0, row=0, follows=False, earlier=None)
            else:
                _steady_point(grid, grid.spec_at(0))
    except POINT_ERRORS as error:
        return isinstance(error, InputError)
    return False


def _steady_point(grid: Grid, spec: Spec) -> tuple[dict[str, Any], list[str]]:
    if grid.spec.analysis == "bearing":
        return _bearing_point(spec)
    if grid.spec.analysis == "response":
        return _response_point(spec, grid.display)
    found = summarise_stability(spec, grid.display)
    least = found.modes.least_stable()
    return found.values | ({} if least is None else found.values["modes"][least]), found.notes


def _bearing_point(spec: Spec) -> tuple[dict[str, Any], list[str]]:
    values, notes, _ = summarise_performance(spec, None)
    if shafts := values.get("statics"):
        values |= {f"max_{name}": max(shaft[f"max_{name}"] for shaft in shafts) for name in EXTREMES}
        values |= values["mass_properties"]
    return values, notes


def _response_point(spec: Spec, display: Display) -> tuple[dict[str, Any], list[str]]:
    values, notes = summarise_response(spec, display)
    stations = []
    for entry in values["stations"]:
        # A peak without damping has no amplitude, and is the highest of all.
        rising = sorted(entry["peaks"], key=lambda peak: peak["amplitude"] or math.inf)
        stations.append(rising[-1] | entry if rising else entry)
    count = len(spec.bearing)
    return values | {"bearings": stations[:count], "probes": stations[count:]}, notes
