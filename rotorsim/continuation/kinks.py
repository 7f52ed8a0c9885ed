"""Where round an orbit the Jacobian jumps, as it does when a contact closes. Nothing need be known of the cause."""

from collections.abc import Callable

import numpy as np

from rotorsim.support.arrays import Array

_CELLS = 12  # to an interval of the mesh. A contact shorter than one of them may be missed
_PARTS = 10  # into which each zoom cuts a suspect cell
_NOISE = 1e-5  # of the Jacobian's largest entry
_LEAST_JUMP = 2e-3  # of an entry's range round the orbit
# A kink keeps at least these shares of its cell's change, in one part of the second zoom or of the third. A smooth
# entry keeps under 1/100 and 1/1000, Hertz's square root about 1/10 and 1/32, and a jump all. The second zoom is needed
# on a fine mesh, where the step of a differenced Jacobian smears the kink over many parts of the third.
_KEPT = (np.inf, 0.04, 0.01)


def find_kinks(jacobians: Callable[[Array], Array], edges: Array) -> Array:
    """Their phases. `jacobians` takes phases, and `edges` are a mesh's."""
    intervals = len(edges) - 1
    phases = np.interp(np.arange(_CELLS * intervals + 1) / _CELLS, np.arange(intervals + 1), edges)
    values = jacobians(phases[:-1]).reshape(len(phases) - 1, -1)
    spans = np.ptp(values, axis=0)
    varying = np.flatnonzero(spans > _NOISE * np.abs(values).max())
    if not len(varying):
        return np.empty(0)
    values = values[:, varying] / spans[varying]
    change = np.abs(np.roll(values, -1, axis=0) - values)
    excess = change - 3 * np.minimum(np.roll(change, 1, axis=0), np.roll(change, -1, axis=0))
    cells = np.flatnonzero(excess.max(axis=1) > _LEAST_JUMP)
    if not len(cells):
        return np.empty(0)
    sharpest, each = excess[cells].argmax(axis=1), np.arange(len(cells))
    entries = varying[sharpest]
    starts, widths = phases[cells], np.diff(phases)[cells]
    trend, is_kink = None, np.zeros(len(cells), bool)
    for kept in _KEPT:
        widths = widths / _PARTS
        parts = starts[:, None] + widths[:, None] * np.arange(_PARTS + 1)
        steps = np.diff(jacobians(parts.ravel()).reshape(*parts.shape, -1)[each, :, entries])
        # Only the first parts tell the smooth trend: differencing may smear a jump over most of the last.
        trend = np.median(steps, axis=1, keepdims=True) if trend is None else trend / _PARTS
        sudden = np.abs(steps - trend)
        starts = parts[each, sudden.argmax(axis=1)]
        is_kink |= sudden.max(axis=1) / spans[entries] > kept * change[cells, sharpest]
    return (starts + widths / 2)[is_kink]
