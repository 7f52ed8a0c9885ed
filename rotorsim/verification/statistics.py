"""Root mean squares of a run's settled part, which can be compared where single values cannot."""

from typing import Any

import numpy as np

from rotorsim.analysis.run.orbit import Orbit
from rotorsim.support.arrays import ComplexArray

_BATCHES = 8


def with_statistics(orbit: Orbit) -> dict[str, Any]:
    """Return the run's summary, with root mean squares added to each bearing and probe.

    Each bearing also gains the whole run's `peak_radius` and `peak_force`, against which small values are judged.
    The summary's `scatter` is the relative standard error of the largest vibration's root mean square, from the
    means of batches of samples.
    """
    summary = orbit.summary()
    summary["scatter"] = 0.0
    whole_run = zip(
        summary["bearings"], np.hypot(orbit.x, orbit.y).T, np.hypot(orbit.fx, orbit.fy).T, strict=True
    )
    for entry, distance, force in whole_run:
        entry |= {"peak_radius": float(distance.max()), "peak_force": float(force.max())}
    if summary["settled_from"] is None:
        return summary
    settled = orbit.time >= summary["settled_from"]
    if settled.sum() < _BATCHES:
        return summary
    journals, probes = (orbit.x + 1j * orbit.y)[settled], (orbit.probe_x + 1j * orbit.probe_y)[settled]
    for entries, paths in ((summary["bearings"], journals), (summary["probes"], probes)):
        for entry, path in zip(entries, paths.T, strict=True):
            entry |= {"rms_radius": _rms(path), "rms_vibration": _rms(path - path.mean())}
    for entry, force in zip(summary["bearings"], (orbit.fx + 1j * orbit.fy)[settled].T, strict=True):
        entry["rms_force"] = _rms(force)
    vibrations = journals - journals.mean(axis=0)
    widest = vibrations[:, np.abs(vibrations).max(axis=0).argmax()]
    if size := _rms(widest):
        batches = [_rms(batch) for batch in np.array_split(widest, _BATCHES)]
        summary["scatter"] = float(np.std(batches, ddof=1) / _BATCHES**0.5 / size)
    return summary


def _rms(values: ComplexArray) -> float:
    return float(np.sqrt(np.mean(np.abs(values) ** 2)))
