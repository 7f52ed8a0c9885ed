"""The loads of a moving foundation, and where it is."""

import math

import numpy as np

from rotorsim.elements.base import Port
from rotorsim.elements.foundation import HarmonicBase, PassingBase, PeriodicBase, harmonic_axes
from rotorsim.elements.loads import Tabulated
from rotorsim.model.loads import BaseMotion
from rotorsim.support.arrays import Array


def harmonic_base(load: BaseMotion, name: str, inertia: Array) -> HarmonicBase:
    """`inertia` is as `Assembly` has it."""
    assert load.frequency is not None
    return HarmonicBase(
        Port(harmonic_axes(load.x, load.y) @ inertia),
        name,
        force=math.hypot(load.x, load.y) * load.frequency**2,
        ratio=0.0,
        frequency=load.frequency,
        phase=load.phase,
        amplitude=(load.x, load.y),
    )


def tabulated_base(load: BaseMotion, name: str, inertia: Array, time_unit: float) -> Tabulated:
    """Return the load of a foundation that follows a table."""
    port, (table, path) = Port(-inertia), load.accelerations(time_unit)
    times = table[:, 0]
    if load.gives_accelerations:
        return PassingBase(port, table, 0.0, name, path=path, drift=complex(*path(times[-1], 1)))
    between = path(np.linspace(times[:-1], times[1:], 5).ravel())
    overshoot = np.ptp(between, axis=0).max() / (np.ptp(path(times), axis=0).max() or 1.0)
    return (PeriodicBase if load.period else PassingBase)(
        port, table, 0.0, name, path=path, overshoot=overshoot
    )
