"""Starting each run of a followed axis from the end of the one before."""

from typing import NamedTuple

import numpy as np

from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.ode import Ode
from rotorsim.dynamics.phases import Phases
from rotorsim.dynamics.start import fill_sizes
from rotorsim.support.arrays import Array

_JOURNAL_WEIGHT = 1e4  # in fitting a shaft's shape, so that the journals stay where they were in their films


class RunEnd(NamedTuple):
    machine: Machine
    state: Array
    phases: Phases


def carried_state(end: RunEnd, ode: Ode, nudge: float) -> Array | None:
    """The state of `end` in the coordinates of `ode`; None if it does not fit that machine."""
    machine = ode.machine
    old, new = end.machine.structure.size, machine.structure.size
    mechanical, own, fills = np.split(end.state, [2 * old, len(end.machine.state_scales)])
    change = _change_of_basis(end.machine, machine)
    if change is None or len(own) != ode.size - 2 * new:
        return None
    state = np.append(mechanical.reshape(2, old) @ change, own)
    # On another grid, the films fill afresh.
    if len(fills) == sum(fill_sizes(ode.machine)):
        state = np.append(state, fills)
    # Velocities follow the speed, but the states of users' elements keep their values in SI.
    kept = machine.others_states
    state[kept] *= end.machine.state_scales[end.machine.others_states] / machine.state_scales[kept]
    # Without a disturbance, an equilibrium would be followed on past its threshold.
    state[:new] += nudge * machine.structure.translation[0]
    return state if machine.margin(state[:new] * machine.length_unit) > 0 else None


def _change_of_basis(old: Machine, new: Machine) -> Array | None:
    """(old, new). A shaft is reduced to other modes, and more or fewer, as its speed or its sizes change."""
    if not new.nodes:
        return np.eye(new.structure.size) if old.structure.size == new.structure.size else None
    before, after = _shape_rows(old), _shape_rows(new)
    if before.shape == after.shape and np.allclose(before, after, rtol=0, atol=1e-9):
        return np.eye(new.structure.size)
    shaft_before, shaft_after = (_shaft_size(machine) for machine in (old, new))
    parts = new.structure.size - shaft_after
    if len(before) != len(after) or old.structure.size - shaft_before != parts:
        return None
    change = np.zeros((old.structure.size, new.structure.size))
    fit = np.linalg.lstsq(after[:, :shaft_after], before[:, :shaft_before])[0]
    change[:shaft_before, :shaft_after] = fit.T
    change[shaft_before:, shaft_after:] = np.eye(parts)
    return change


def _shape_rows(machine: Machine) -> Array:
    rows = [node.rows for node in machine.nodes]
    return np.concatenate([*rows, *(_JOURNAL_WEIGHT * seat.port.rows for seat in machine.seats)])


def _shaft_size(machine: Machine) -> int:
    """The rotor's coordinates come before those of the bearings' parts, and only they move its nodes."""
    return max((int(np.flatnonzero(node.rows.any(axis=0))[-1]) + 1 for node in machine.nodes), default=0)
