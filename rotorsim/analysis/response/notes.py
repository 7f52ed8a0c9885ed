"""What a response warns of."""

import itertools
from collections.abc import Iterator

import numpy as np

from rotorsim.analysis.response.ellipses import major_axis
from rotorsim.analysis.response.forced import same_frequency
from rotorsim.analysis.response.studies import AgainstFrequency, AgainstSpeed
from rotorsim.analysis.response.wording import frequency_text, listed
from rotorsim.analysis.stability.threshold import Scan
from rotorsim.analysis.stability.unstable_modes import growing_at, negative_coefficient_notes, remark_notes
from rotorsim.dynamics.events import noise_notes
from rotorsim.dynamics.linear import LinearMachine
from rotorsim.dynamics.machine import Machine
from rotorsim.elements.loads import Tabulated
from rotorsim.model.display import Display
from rotorsim.support.arrays import Array, BoolArray, ComplexArray

_RESOLVED_PEAK = 0.85  # both neighbours of a crest are this high where it is within about 2 %
# Of the frequency at which an element holds half a wave. Below this, a mode's frequency is right to about 1 %.
_SHARE_OF_MESH_LIMIT = 0.3
_TOO_LARGE = (
    "the linear orbit is larger than its least film, so it is not to be trusted there. "
    "`run` and `cycles` find the true one."
)


def unstable_notes(scan: Scan, speeds: Array, stable: BoolArray, display: Display) -> Iterator[str]:
    if stable.all():
        return
    machine, unstable = scan.family.machine, speeds[~stable]
    where = display.stretches(speeds.tolist(), set(unstable.tolist()))
    nearest = float(unstable[np.abs(unstable - abs(machine.speed)).argmin()])
    growth = "a divergence" if scan.modes(nearest).diverging.any() else "whirl"
    yield f"The rotor is unstable at speeds {where}: there {growth} grows, and this response is not seen."
    growing = growing_at(scan, nearest)
    yield from negative_coefficient_notes(growing, display)
    yield from remark_notes([mode.entry(machine.sense, machine.time_unit) for mode in growing], display)


def _outgrows_film(linear: LinearMachine, amplitudes: ComplexArray) -> BoolArray:
    """For each bearing, from (tones, stations, 2). A linear film is no guide to an orbit that would not fit into it."""
    machine = linear.machine
    least = machine.least_films(linear.coordinates) * [seat.clearance for seat in machine.seats]
    return major_axis(amplitudes).sum(axis=0)[: len(least)] > least


def amplitude_notes(study: AgainstSpeed, display: Display) -> Iterator[str]:
    solved = study.samples.solved
    speeds = sorted(solved)
    outgrows = np.array([_outgrows_film(study.scan.linear(speed), solved[speed]) for speed in speeds])
    for index in np.flatnonzero(outgrows.any(axis=0)):
        where = display.stretches(speeds, set(itertools.compress(speeds, outgrows[:, index])))
        yield f"bearing.{index}: {where} {_TOO_LARGE}"


def frequency_notes(study: AgainstFrequency, display: Display) -> Iterator[str]:
    solved = study.samples.solved
    outgrows = np.array([_outgrows_film(study.linear, amplitudes) for amplitudes in solved.values()])
    for index in np.flatnonzero(outgrows.any(axis=0)):
        where = list(itertools.compress(solved, outgrows[:, index]))
        low, high = frequency_text(min(where), display), frequency_text(max(where), display)
        yield f"bearing.{index}: at forcing frequencies between {low} and {high} {_TOO_LARGE}"


def peak_notes(speeds: Array, amplitudes: ComplexArray, display: Display) -> Iterator[str]:
    for curve in major_axis(amplitudes).reshape(len(speeds), -1).T:
        top = int(curve.argmax())
        if 0 < top < len(curve) - 1 and min(curve[top - 1], curve[top + 1]) < _RESOLVED_PEAK * curve[top]:
            yield (
                f"The peak near {display.text(speeds[top], 'speed')} is sharper than the speeds resolve, so it is "
                "higher than the curves show. Without damping it is infinite."
            )
            return


def load_notes(study: AgainstSpeed) -> Iterator[str]:
    machine = study.machine
    if machine.nonlinear:
        yield "Each nonlinear element counts by its slope at the equilibrium. For larger orbits, use `cycles`."
    if tables := [load.name for load in machine.tables if isinstance(load, Tabulated)]:
        yield f"Only harmonic loads count here, and not the tables ({listed(tables)}). `run` takes those."
    yield from noise_notes(machine)
    for name in machine.standing_loads:
        yield f"{name} is left out: its spool stands still, so it causes no vibration."
    for one, other in itertools.combinations(study.tones, 2):
        if machine.speed and same_frequency(one.frequency(machine.speed), other.frequency(machine.speed)):
            yield (
                f"At the model's speed {one.loads[0]} and {other.loads[0]} have one frequency, so the values at "
                "that speed are of both together. The curves against speed keep them apart."
            )


def mesh_notes(machine: Machine, highest_frequency: float, display: Display) -> Iterator[str]:
    """Warn if the loads are faster than the shaft's elements can follow."""
    if highest_frequency > _SHARE_OF_MESH_LIMIT * machine.mesh_limit:
        limit = display.text(_SHARE_OF_MESH_LIMIT * machine.mesh_limit * machine.time_unit, "frequency")
        yield f"The shaft's elements are too long for a response above {limit}: give its sections more `elements`."
