"""A machine as a problem for continuation."""

import copy
import functools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rotorsim.analysis.cycles.parameter import Path
from rotorsim.analysis.cycles.variants import load_rates, mode_likeness
from rotorsim.continuation.branch import FIRST_INTERVALS
from rotorsim.continuation.cycle import Cycle
from rotorsim.dynamics.equilibrium import equilibrium
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.ode import Ode
from rotorsim.dynamics.start import resting_state
from rotorsim.elements.journal_film import JournalFilm
from rotorsim.inputs.schema import Overload
from rotorsim.integrate.scipy_methods import advance
from rotorsim.support.arrays import Array, ComplexArray
from rotorsim.support.errors import SolverError

_MOST_NEWTON_STEPS = 20
_SMALLEST_SWING, _LARGEST_SWING = 0.2, 3.0  # of the largest orbit, in a norm that suits it


def _reach_in(link: JournalFilm, coordinates: Array) -> float:
    has_corner = link.oil.film.bore.closed and link.wedge_ratio
    to_centre = math.hypot(*link.position(coordinates)[:2]) if has_corner else 1.0
    return max(min(float(link.min_film_thickness(coordinates)), to_centre), 1e-3)


@dataclass
class _Norm:
    weights: Array
    reach: float = 1.0  # how far the rotor can move, if no film says


class Equations(NamedTuple):
    ode: Ode
    stretch: float  # the machine's time over the problem's
    # The machine's states over the problem's, if they differ. A shaft's mode comes with either sign, and velocities
    # must stay the rates of the coordinates when time is stretched.
    factors: Array | None

    def to_machine(self, states: Array) -> Array:
        return np.ascontiguousarray(states if self.factors is None else states * self.factors)

    def from_machine(self, states: Array) -> Array:
        return states if self.factors is None else states / self.factors


class RotorProblem:
    """Time is in radians of the shaft, stretched if need be so that the loads' period never changes."""

    def __init__(self, path: Path, typical: float) -> None:
        """`typical` is a parameter at which the machine has all of its loads."""
        if (machine := path.machine(typical)) is None:
            raise SolverError("The machine could not be built in the middle of the range.")
        ode, n = Ode(machine), machine.structure.size
        self._typical = machine
        self._take(path)
        # Each element's displacement from the scaled coordinates: a film's in its clearances.
        elements = (*machine.films, *machine.springs, *machine.rolling, *machine.others)
        self.ports = np.array([element.rows[:2] for element in elements])
        self.ports[: len(machine.films)] *= np.reshape(
            [machine.length_unit / link.unit for link in machine.films], (-1, 1, 1)
        )
        self.load_period = (machine.load_period() or 0.0) * machine.rate
        self.forced = bool(self.load_period)
        self.has_films, self.compiled = bool(machine.films), ode.compiled
        self.closed_form = ode.compiled and not any(ode.map_errors)
        self.kinked = ode.compiled and not all(element.smooth for element in machine.nonlinear)
        # A film solved at every point is slow, and its derivatives are good to a per cent at best.
        self.tolerance, self.accuracy = (1e-8, 2e-6) if ode.compiled else (1e-4, math.inf)
        self.least_intervals = FIRST_INTERVALS
        self.most_intervals = (
            max(FIRST_INTERVALS, min(300, 4000 // ode.size)) if ode.compiled else FIRST_INTERVALS
        )
        self.coordinates = n
        weights = np.zeros(ode.size)
        # A flexible shaft swings through many clearances, so it counts for little beside its journals.
        weights[:n] = (
            np.diag(machine.structure.mass) / np.trace(machine.structure.mass) * (1 if n == 2 else 0.01)
        )
        weights[:n] += (self.ports**2).sum(axis=(0, 1)) / (2 * len(self.ports))
        self._norm = _Norm(weights)

    def _take(self, path: Path) -> None:
        self.path = path
        self.equations = functools.lru_cache(maxsize=8)(functools.partial(_equations, path, self._typical))

    def along(self, path: Path) -> "RotorProblem":
        """The same on another path. The two share their norm."""
        other = copy.copy(self)
        other._take(path)
        return other

    @property
    def norm_weights(self) -> Array:
        return self._norm.weights

    def resize(self, cycles: list[Cycle]) -> bool:
        """Without a clearance, only the orbits tell what a large step is. Returns whether the norm had to change."""
        if self.has_films:
            return False
        coordinates = [cycle.orbit.states.reshape(-1, len(self.norm_weights)) for cycle in cycles]
        size = max(math.sqrt(np.var(states, axis=0) @ self.norm_weights) for states in coordinates)
        if not size or _SMALLEST_SWING < size < _LARGEST_SWING:
            return False
        self._norm.weights = self.norm_weights / size**2
        self._norm.reach *= size
        return True

    def at(self, parameter: float) -> Equations:
        """Where the machine is known to exist."""
        if (found := self.equations(parameter)) is None:
            value = self.path.scale.value(parameter)
            raise SolverError(f"The machine could not be built with {self.path.scale.key} = {value:.6g}.")
        return found

    def machine(self, parameter: float) -> Machine:
        return self.at(parameter).ode.machine

    def rates(self, times: Array, states: Array, parameter: float) -> Array | None:
        if (found := self.equations(parameter)) is None:
            return None
        rates = found.ode.at_samples(found.stretch * times, found.to_machine(states))[0]
        return found.stretch * found.from_machine(rates) if np.isfinite(rates).all() else None

    def jacobians(self, times: Array, states: Array, parameter: float) -> Array:
        found = self.at(parameter)
        jacobians = found.ode.jacobians(found.stretch * times, found.to_machine(states))
        if found.factors is not None:
            jacobians *= np.outer(found.stretch / found.factors, found.factors)
        return jacobians

    def run(self, parameter: float, state: Array, times: Array, tolerance: float) -> Array | None:
        """The states at all `times` but the first; None if it does not get that far."""
        found = self.at(parameter)
        run = advance(found.ode, found.to_machine(state), found.stretch * times, tolerance)
        return found.from_machine(run.states) if run.status == "ok" else None

    def scaled_coordinates(self, states: Array, parameter: float) -> Array:
        """The machine's own."""
        return self.at(parameter).to_machine(states)[..., : self.coordinates]

    def margin(self, states: Array, parameter: float) -> float:
        machine = self.machine(parameter)
        return machine.margin(self.scaled_coordinates(states, parameter) * machine.length_unit)

    def rest(self, parameter: float) -> Array:
        """The equilibrium of the very equations that are continued, force maps and all."""
        ode = self.at(parameter).ode
        try:
            machine = (ode.machine.slices and self.path.machine(parameter, steady_rings=True)) or ode.machine
            state = self.at(parameter).from_machine(
                resting_state(machine, equilibrium(machine), machine.speed)
            )
        except Overload:
            if not self.forced:
                raise
            # An unsprung damper has no equilibrium, but unbalance can lift it.
            return np.zeros(ode.size)
        if self.forced:
            return state
        if (found := self._rest_near(parameter, state)) is None:
            raise SolverError("The equilibrium near the threshold did not converge.")
        return found

    def _rest_near(self, parameter: float, guess: Array) -> Array | None:
        found = self.at(parameter)
        ode, state = found.ode, found.to_machine(guess)
        for _ in range(_MOST_NEWTON_STEPS):
            jacobian, rates = ode.jacobian(0.0, state), ode.rates(0.0, state)
            if not np.isfinite(jacobian.sum() + rates.sum()):
                break
            step = np.linalg.lstsq(jacobian, rates)[0]
            state = state - step
            if np.abs(step).max() < self.tolerance * max(1.0, np.abs(state).max()):
                return found.from_machine(state)
        return None

    def equilibrium(self, parameter: float, guess: Array | None = None) -> Array | None:
        try:
            state = None if guess is None else self._rest_near(parameter, guess)
            return state if state is not None and self.margin(state, parameter) > 0 else self.rest(parameter)
        except (Overload, SolverError):
            return None

    def reach(self, parameter: float, rest: Array, mode: ComplexArray) -> float:
        """The multiple of `mode` that takes a journal to the wall, or in a ring to the corner at its centre."""
        machine = self.machine(parameter)
        coordinates = self.scaled_coordinates(rest, parameter) * machine.length_unit
        reach = min((_reach_in(link, coordinates) for link in machine.films), default=self._norm.reach)
        return reach / float(np.abs(self.ports @ mode[: self.coordinates]).max())

    def small_swing(self, parameter: float, rest: Array, mode: ComplexArray) -> float:
        """A map's third derivatives mean little within one of its cells, so there it must span several."""
        return (0.01 if self.closed_form else 0.2) * self.reach(parameter, rest, mode)


def _equations(path: Path, typical: Machine, parameter: float) -> Equations | None:
    if (machine := path.machine(parameter)) is None:
        return None
    ode, usual, n = Ode(machine), load_rates(typical), machine.structure.size
    stretches = (usual[name] / rate for name, rate in load_rates(machine).items() if name in usual)
    stretch, factors = round(next(stretches, 1.0), 14), np.ones(ode.size)
    if machine.nodes is not typical.nodes:
        factors[:n] = np.where(mode_likeness(typical, machine) < 0, -1.0, 1.0)
    factors[n : 2 * n] = factors[:n] / stretch
    return Equations(ode, stretch, None if (factors == 1).all() else factors)
