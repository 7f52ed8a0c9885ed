"""The speed at which an equilibrium turns unstable."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from rotorsim.analysis.range_notes import notes_against_speed, range_notes
from rotorsim.analysis.stability.modes import NEUTRAL, Modes, instability, is_divergence, modes_of
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.family import SpeedFamily
from rotorsim.dynamics.linear import LinearMachine, linearise
from rotorsim.dynamics.reduction_options import LINEAR
from rotorsim.inputs.schema import KeyProblem, Overload
from rotorsim.model.display import Display
from rotorsim.model.settings import Speeds
from rotorsim.model.spec import Spec
from rotorsim.support.arrays import Array
from rotorsim.support.progress import progress

_STRIDE = 1.25  # between speeds beyond the range shown
_THRESHOLD_TOLERANCE = 1e-8


class Threshold(NamedTuple):
    verdict: str  # "threshold", "stable_throughout", "unstable_throughout" or "unstable_at_low_speed"
    speed: float | None
    whirl_ratio: float | None
    searched: tuple[float, float]
    tried: dict[float, float]  # the instability at each speed of the search that had an equilibrium
    just_past: float | None = None  # a speed at which the mode that crosses already grows


class Scan:
    """The linear machine and its modes at each speed asked for, found once."""

    def __init__(self, family: SpeedFamily) -> None:
        self.family = family
        self._linear: dict[float, LinearMachine | Overload] = {}
        self._modes: dict[float, Modes] = {}
        self._last: Array | None = None
        self._held = (
            linearise(family.machine)
            if family.holds_sommerfeld and family.machine.is_one_mass_on_one_film
            else None
        )

    def linear(self, speed: float) -> LinearMachine:
        """Raises Overload where the machine has no equilibrium."""
        if speed not in self._linear:
            try:
                self._linear[speed] = self._linearise(speed)
            except Overload as overload:
                self._linear[speed] = overload
        found = self._linear[speed]
        if isinstance(found, Overload):
            raise found
        self._last = found.coordinates
        return found

    def _linearise(self, speed: float) -> LinearMachine:
        if self._held is None:
            return linearise(self.family.at(speed), self._last)
        # The journal stays where it is and so does its stiffness; only the damping changes.
        held, factor = self._held, abs(self.family.machine.speed) / speed
        films = tuple(film._replace(damping=factor * film.damping) for film in held.films)
        machine = replace(held.machine, program=self.family.at(speed).program)
        return held._replace(machine=machine, films=films, damping=factor * held.damping)

    def modes(self, speed: float) -> Modes:
        if speed not in self._modes:
            self._modes[speed] = modes_of(self.linear(speed))
        return self._modes[speed]

    def overload_at(self, speed: float) -> Overload | None:
        found = self._linear.get(speed)
        return found if isinstance(found, Overload) else None

    def instability_at(self, speed: float) -> float:
        """Raises Overload where the machine has no equilibrium."""
        if self._held is None:
            return self.modes(speed).instability
        return float(self.instability(np.array([speed]))[0])

    def instability(self, speeds: Array) -> Array:
        """NaN where there is no equilibrium."""
        if self._held is not None:
            n = len(self._held.damping)
            matrices = np.tile(self._held.state_matrix(), (len(speeds), 1, 1))
            matrices[:, n:, n:] *= (abs(self.family.machine.speed) / speeds)[:, None, None]
            return instability(np.linalg.eigvals(matrices))
        values = np.full(len(speeds), np.nan)
        for index, speed in enumerate(speeds.tolist()):
            try:
                values[index] = self.modes(speed).instability
            except Overload:
                continue
        return values


def scan_notes(
    spec: Spec, scan: Scan, speeds: Iterable[float], display: Display, threshold: float | None = None
) -> Iterator[str]:
    """The range warnings of the `speeds` analysed, and which of them had no equilibrium."""
    machine = scan.family.machine
    speeds = sorted({*speeds})
    overloads = {speed: overload for speed in speeds if (overload := scan.overload_at(speed))}
    if machine.dimensionless:
        # Without dimensions, no model's range depends on the speed.
        yield from range_notes(spec, machine)
        for speed in speeds if machine.nonlinear else ():
            yield from () if speed in overloads else scan.linear(speed).notes
    else:
        notes = {}
        for speed in (speed for speed in speeds if speed not in overloads):
            linear = scan.linear(speed)
            notes[speed] = range_notes(spec, linear.machine, linear.machine.least_films(linear.coordinates))
            notes[speed] += linear.notes
        yield from notes_against_speed(notes, display, abs(machine.speed), threshold)
    if overloads:
        where = display.stretches(speeds, overloads)
        yield f"There is no equilibrium {where}, so the results leave that out. {overloads[max(overloads)]}"


def scan_of(spec: Spec) -> Scan:
    return Scan(SpeedFamily(spec, build_machine(spec, LINEAR, spec.speeds.end or 2 * spec.top_speed)))


def shown_speeds(family: SpeedFamily, given: Speeds, points: int = 40) -> Array:
    """By default, up to twice the model's speed."""
    machine = family.machine
    high = given.end or max(2 * (abs(machine.speed) or machine.natural_rate), 2 * (given.start or 0))
    points = given.points or points
    low = (high / points if machine.films else 0.0) if given.start is None else given.start
    if low == 0 and machine.films:
        low = high / (10 * points)
    return np.linspace(low, high, points)


def find_threshold(scan: Scan, speeds: Array, given: Speeds) -> Threshold:
    """The lowest speed at which a stable machine turns unstable.

    Where `given` leaves an end of the range open, the search goes on beyond `speeds` on that side.
    """
    machine = scan.family.machine
    values: dict[float, float] = {}

    def add(more: Array, done: Callable[[], bool] = lambda: False) -> None:
        batch = len(more) if scan.family.holds_sommerfeld and machine.structure.size == 2 else 1
        with progress("Scanning speeds", len(more)) as reached:
            for first in range(0, len(more), batch or 1):
                if done():
                    break
                part = more[first : first + batch]
                values.update(
                    (s, v)
                    for s, v in zip(part.tolist(), scan.instability(part).tolist(), strict=True)
                    if v == v
                )
                reached(first + batch)

    def brackets() -> list[tuple[float, float]]:
        return [
            (low, high) for low, high in itertools.pairwise(sorted(values)) if values[low] <= 0 < values[high]
        ]

    own = abs(machine.speed)
    add(np.append(speeds, own) if speeds[0] < own < speeds[-1] else speeds)
    if given.start is None and speeds[0] > 0:
        add(speeds[0] / _STRIDE ** np.arange(2, 24, 2), lambda: bool(values) and values[min(values)] <= 0)
    for speed in _too_slow_to_tell(scan, values):
        del values[speed]
    if given.end is None and (machine.films or machine.others or machine.structure.circulatory.any()):
        reach = 200 if machine.structure.size == 2 else 10
        furthest = max(5 * speeds[-1], reach * machine.natural_rate)
        steps = np.arange(1, np.log(furthest / speeds[-1]) / np.log(_STRIDE) + 1)
        add(speeds[-1] * _STRIDE**steps, lambda: bool(brackets()))
    if not values:
        try:
            scan.linear(float(speeds[-1]))
        except Overload as overload:
            raise Overload(overload.key, f"at every speed searched it {overload.reason}") from None
        raise KeyProblem("speeds", "the machine has no modes at these speeds.")
    searched = (min(values), max(values))
    if found := brackets():
        speed = _crossing(scan, *found[0])
        # A barely damped mode crosses so slowly that rounding can hide its growth for a while.
        beyond = (min(speed * (1 + step), found[0][1]) for step in (1e-6, 1e-4, 1e-2, np.inf))
        just_past = next(past for past in beyond if scan.instability_at(past) > 0)
        modes = scan.modes(just_past)
        mode = modes.entry(int(modes.growth_ratios.argmax()), 1.0)
        sign = -1 if mode["direction"] == "backward" else 1
        whirl_ratio = 0.0 if is_divergence(mode) else sign * mode["frequency"] / speed
        return Threshold("threshold", speed, whirl_ratio, searched, values, just_past)
    if max(values.values()) <= 0:
        verdict = "stable_throughout"
    elif min(values.values()) > 0:
        verdict = "unstable_throughout"
    else:
        verdict = "unstable_at_low_speed"
    return Threshold(verdict, None, None, searched, values)


def _crossing(scan: Scan, stable: float, unstable: float) -> float:
    """Where the instability is zero between two speeds.

    On a shaft's stable side it is that of some barely damped high mode, and tells nothing of the distance to go.
    So there the search is given the damping of the mode nearest to the one that grows, which has the same sign.
    """
    if not scan.family.machine.nodes:
        return brentq(scan.instability_at, stable, unstable, rtol=_THRESHOLD_TOLERANCE)
    beyond = scan.modes(unstable)
    growing = beyond.roots[beyond.growth_ratios.argmax()]

    def growth(speed: float) -> float:
        modes = scan.modes(speed)
        if modes.instability > 0 or not len(modes.roots):
            return modes.instability
        return float(modes.growth_ratios[np.abs(modes.roots - growing).argmin()])

    return brentq(growth, stable, unstable, rtol=_THRESHOLD_TOLERANCE)


def _too_slow_to_tell(scan: Scan, values: dict[float, float]) -> list[float]:
    """An unloaded journal's whirl grows ever more slowly as the speed falls, but it never turns stable."""
    speeds = sorted(values)
    neutral = list(itertools.takewhile(lambda speed: -2 * NEUTRAL < values[speed] <= 0, speeds))
    if (
        not scan.family.machine.films
        or not 0 < len(neutral) < len(speeds)
        or values[speeds[len(neutral)]] <= 0
    ):
        return []
    modes = scan.modes(neutral[-1])
    return neutral if (modes.growth_ratios[~modes.high] > -2 * NEUTRAL).any() else []


def routh_margin(linear: LinearMachine) -> float | None:
    """Kirk & Gunter's eq. 48 for a point rotor, scaled to lie within ±1: positive when stable."""
    if len(linear.damping) != 2 or linear.with_states is not None:
        return None
    k, c = (
        np.linalg.solve(linear.machine.structure.mass, matrix)
        for matrix in (linear.stiffness, linear.damping)
    )
    a1, a4 = np.trace(c), np.linalg.det(k)
    a2 = np.trace(k) + np.linalg.det(c)
    a3 = k[0, 0] * c[1, 1] + k[1, 1] * c[0, 0] - k[0, 1] * c[1, 0] - k[1, 0] * c[0, 1]
    left, right = a1 * a2 * a3, a4 * a1**2 + a3**2
    return float((left - right) / (left + right)) if min(a1, a2, a3, a4) > 0 else -1.0
