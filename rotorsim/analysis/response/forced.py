"""The steady motion of a linear machine under the loads of one frequency."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rotorsim.dynamics.excitation import Excitation
from rotorsim.dynamics.linear import LinearMachine
from rotorsim.dynamics.machine import Machine
from rotorsim.inputs.schema import KeyProblem
from rotorsim.rotors.base import Station
from rotorsim.support.arrays import ComplexArray

MAX_TONES = 100  # each is solved at every speed
_SAME = 1e-9  # frequencies that differ only by the rounding of their units


class Resonance(Exception):
    """Exactly at an undamped natural frequency there is no steady motion."""


class Tone(NamedTuple):
    """The loads that share one frequency at every speed: a `ratio` of the speed, or a `fixed` one."""

    ratio: float
    fixed: float
    loads: tuple[str, ...] = ()

    def frequency(self, speed: float) -> float:
        return self.ratio * abs(speed) + self.fixed


def same_frequency(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=_SAME)


def tones_of(loads: Sequence[Excitation]) -> list[Tone]:
    """The synchronous one first, then in the model's order. A load that stands still is in none."""
    tones: list[Tone] = []
    for load in loads:
        ratio, fixed = abs(load.cycle.ratio), abs(load.cycle.frequency)
        for index, tone in enumerate(tones):
            if same_frequency(tone.ratio, ratio) and same_frequency(tone.fixed, fixed):
                tones[index] = tone._replace(loads=tuple(dict.fromkeys([*tone.loads, load.name])))
                break
        else:
            tones += [Tone(ratio, fixed, (load.name,))] if ratio or fixed else []
    if len(tones) > MAX_TONES:
        raise KeyProblem("load", f"found {len(tones)} frequencies: a response takes at most {MAX_TONES}.")
    return sorted(tones, key=lambda tone: not same_frequency(tone.ratio, 1.0))


class Motion(NamedTuple):
    """A steady motion, as complex amplitudes."""

    coordinates: ComplexArray  # relative to the foundation
    loads: Sequence[Excitation]
    frequency: float
    speed: float

    def at(self, places: Sequence[Station]) -> ComplexArray:
        """Return the absolute motion of the places, with the shape (places, 2)."""
        motion = np.zeros((len(places), 2), complex)
        for row, place in zip(motion, places, strict=True):
            row += place.rows @ self.coordinates
            for load in self.loads:
                row += load.base + place.residuals.phasor(load.name, load.applied, self.speed, self.frequency)
        return motion

    def at_stations(self, machine: Machine) -> ComplexArray:
        """(stations, 2): each journal in its housing, then the probes."""
        journals = np.reshape([seat.port.rows @ self.coordinates for seat in machine.seats], (-1, 2))
        return np.concatenate([journals, self.at(machine.probes)])


def steady_motion(linear: LinearMachine, loads: Sequence[Excitation], frequency: float) -> Motion:
    """Under `loads`, which all have that frequency."""
    force = np.sum([load.force for load in loads], axis=0)
    if not force.any():
        return Motion(force, loads, frequency, linear.machine.speed)
    dynamic = _dynamic_stiffness(linear, frequency)
    try:
        solved = np.linalg.solve(dynamic, np.pad(force, (0, len(dynamic) - len(force))))
    except np.linalg.LinAlgError:
        raise Resonance from None
    return Motion(solved[: len(force)].astype(complex), loads, frequency, linear.machine.speed)


def _dynamic_stiffness(linear: LinearMachine, frequency: float) -> ComplexArray:
    """For the coordinates and then, unless they are already eliminated at this frequency, the elements' states."""
    root, mass = 1j * frequency, linear.machine.structure.mass
    if linear.with_states is None or frequency == linear.machine.rate:
        return linear.stiffness + root * linear.damping + root**2 * mass
    n = len(mass)
    by_coordinates, by_velocities, by_states = np.split(-linear.with_states, [n, 2 * n], axis=1)
    dynamic = np.hstack([by_coordinates + root * by_velocities, by_states])
    dynamic[:n, :n] += root**2 * mass
    dynamic[n:, n:] += root * np.eye(len(dynamic) - n)
    return dynamic
