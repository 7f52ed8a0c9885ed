"""Which periodic loads and elements really excite a motion, so that their periods count in naming it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from rotorsim.analysis.run.history import History
from rotorsim.analysis.run.measures import bearing_coordinates
from rotorsim.dynamics.bearing_view import BearingView
from rotorsim.dynamics.machine import Machine
from rotorsim.elements.base import Cycle, Element
from rotorsim.elements.law import Clock
from rotorsim.elements.loads import Harmonic, Tabulated
from rotorsim.support.arrays import Array, ComplexArray
from rotorsim.support.errors import InputError

_EVEN_SAMPLES = 24  # at which an element is tried, besides those of its extremes
_OTHER_TIMES = 8  # at which each of those samples is tried
_ROUNDING = 1e-9  # a relative change of force that counts as none
_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2  # its multiples spread evenly, and fall in step with no period


def acting_excitations(machine: Machine, settled: History) -> list[Element]:
    """Return the periodic loads and elements whose force varies with time during these evenly spaced samples.

    That leaves out balls that touch nothing, a crack that stays shut, a constant table, and loads that cancel.
    """
    acting: list[Element] = [film for film in machine.films if film.cycle]
    acting += _uncancelled(machine.harmonics)
    acting += [
        load
        for load in machine.tables
        if isinstance(load, Tabulated) and load.cycle and np.ptp(load.table[:, 1:], axis=0).any()
    ]
    for bearing in machine.rolling:
        view = BearingView(machine, bearing.bearing)
        x, y = view.rows(bearing) @ bearing_coordinates(view, settled).T
        # A ball's own force is not recorded, but is largest near the largest displacement.
        if _varies(machine, bearing, settled.times, x + 1j * y, np.empty((len(x), 0))):
            acting.append(bearing)
    first_state = 0
    for index, element in enumerate(machine.others):
        states = settled.element_states[:, first_state : first_state + len(element.states or ())]
        first_state += states.shape[1]
        force = settled.element_force[:, index] if settled.element_force.size else None
        motion = settled.element_motion[:, index]
        if element.cycle and _varies(machine, element, settled.times, motion, states, force):
            acting.append(element)
    return acting


def _uncancelled(loads: Sequence[Harmonic]) -> Iterator[Harmonic]:
    """Yield the harmonic loads, except for those of one frequency whose sum is zero."""
    groups: dict[Cycle, list[Harmonic]] = defaultdict(list)
    for load in loads:
        groups[load.cycle].append(load)
    for group in groups.values():
        phasors = [
            np.exp(1j * load.phase) * np.multiply.outer((load.force, load.unbalance), load.rows)
            for load in group
        ]
        if np.abs(sum(phasors)).max() > _ROUNDING * np.abs(phasors).max():
            yield from group


def _varies(
    machine: Machine,
    element: Element,
    times: Array,
    motion: ComplexArray,
    states: Array,
    force: ComplexArray | None = None,
) -> bool:
    """Return whether an element would give other outputs at other times, in the states that it passes through.

    `motion` is that of its port, in metres. An element that cannot be evaluated is taken to vary.
    """
    assert element.cycle is not None
    if len(times) < 2:
        return True
    seconds = times / machine.rate
    length = float(seconds[-1] - seconds[0])
    frequency = abs(element.cycle.phase(machine.program.end, 1.0))
    period = 2 * math.pi / frequency if frequency and element.cycle.repeats else 0.0
    if force is not None and length >= period and not (force.any() or states.size):
        return False
    velocity = np.gradient(motion, seconds[1] - seconds[0])
    curves = [np.abs(motion), motion.real, motion.imag, np.abs(velocity), *states.T]
    curves += [] if force is None else [force.real, force.imag]
    samples = [index for curve in curves for index in (curve.argmax(), curve.argmin())]
    samples += (_spread(_EVEN_SAMPLES) * len(times)).astype(int).tolist()
    other_times = seconds[0] + (period or length) * _spread(len(samples) * _OTHER_TIMES)
    for sample, others in zip(samples, other_times.reshape(len(samples), -1), strict=True):
        at, speed = motion[sample], velocity[sample]
        inputs = np.append(
            np.array([at.real, at.imag, speed.real, speed.imag]) / element.unit, states[sample]
        )
        if _changes_with_clock(machine, element, inputs, np.append(seconds[sample], others)):
            return True
    return False


def _spread(count: int) -> Array:
    return np.mod(_GOLDEN_RATIO * np.arange(1.0, count + 1), 1.0)


def _changes_with_clock(machine: Machine, element: Element, inputs: Array, seconds: Array) -> bool:
    clocks = np.column_stack([seconds, *machine.program.motion(seconds)]).tolist()
    try:
        outputs = np.array([element.evaluate(inputs, Clock(*clock)) for clock in clocks])
    except InputError:
        return True
    sizes = np.abs(outputs).max(axis=0)
    sizes[:2] = sizes[:2].max()
    return not (np.ptp(outputs, axis=0) <= _ROUNDING * sizes).all()
