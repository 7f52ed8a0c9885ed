"""Time steps for a machine with films on a fixed grid, whose oil must be stepped together with their journals.

The machine is integrated by Radau IIA collocation, under the forces of `film_coupling`. That method hardly damps a
vibration that it resolves, and it is L-stable, so a journal may have next to no mass. `film_control` chooses the steps.
"""

import bisect
import math
from typing import NamedTuple

import numpy as np

from rotorsim.dynamics.ode import Ode, beside
from rotorsim.dynamics.plan import plan_of
from rotorsim.dynamics.start import fill_sizes
from rotorsim.integrate import radau
from rotorsim.integrate.contact import contact_on_curve, may_touch
from rotorsim.integrate.film_control import SAME_TIME, StepControl
from rotorsim.integrate.film_coupling import CoupledFilms
from rotorsim.integrate.film_samples import Step
from rotorsim.support.arrays import Array

_MOST_ITERATIONS = 40
_MOST_ITERATIONS_OF_ELEMENTS = 8  # those in which no cell of a film ruptures or fills
_CONVERGED = 1e-3  # the last Newton correction, over the error allowed in a step
_NODES = radau.NODES[:, None]


class _Solved(NamedTuple):
    """A step's solution. Each array has a row for each node."""

    states: Array
    film_forces: Array


class FilmStepper:
    """Steps a machine through time. Its `status` changes from "ok" if a film touches or the steps fail."""

    def __init__(self, ode: Ode, state: Array, time: float, tolerance: float) -> None:
        self.ode, self._n = ode, ode.machine.structure.size
        self.time, self.status, self.message = float(time), "ok", ""
        self._state = state[: ode.size].copy()
        fills = np.split(state[ode.size :], np.cumsum(fill_sizes(ode.machine))[:-1])
        self._films = CoupledFilms(ode, state[: self._n], fills, self.time)
        self._oil = self._films.oil_fractions(state[: self._n])
        self._margin, self._closing = ode.nearest_wall(time, self._state)
        self._least_film = min(ode.machine.contact_limits)
        self._breakpoints = [-math.inf, *ode.breaks.tolist(), math.inf]
        self._latest_breakpoint = -math.inf
        is_constant = ode.is_linear and ode.machine.program.steady
        self._jacobian = ode.jacobian(time, self._state)[self._n :] if is_constant else None
        self._matrices = 0.0, np.empty(0)  # a step's length, and its Newton matrices without the films
        # Velocities are not controlled: that of a journal without mass jumps with its load.
        self._controlled = np.r_[: self._n, 2 * self._n : ode.size]
        self._control = StepControl(ode, tolerance, self._state[self._controlled])
        # The controlled variables and their first two derivatives, which predict the next step.
        self._taylor = np.zeros((3, len(self._controlled)))
        self._taylor[:2] = self._state[self._controlled], ode.rates(time, self._state)[self._controlled]

    @property
    def state(self) -> Array:
        """The machine's state, followed by the fill fractions of the films that have a history."""
        return np.concatenate([self._state, *self._films.fills])

    def is_before(self, end: float) -> bool:
        """Return whether more steps are needed, and possible, to reach that time."""
        return self.status == "ok" and end - self.time > SAME_TIME

    def step_towards(self, end: float) -> Step | None:
        """Take one step that meets the tolerance, and return it. Return None if there is no such step."""
        following = bisect.bisect(self._breakpoints, self.time + SAME_TIME)
        behind, ahead = self._breakpoints[following - 1 : following + 1]
        while not self._control.has_failed:
            step_end = self._control.next_end(self.time, min(ahead, end), ahead - max(behind, 0.0))
            length = step_end - self.time
            if length <= 0:
                break
            solved = self._solve(length)
            error = math.inf if solved is None else self._error(length, solved)
            self._control.adapt(length, error)
            if solved is not None and error <= 1:
                follows_breakpoint, self._latest_breakpoint = behind > self._latest_breakpoint, behind
                return self._accept(step_end, solved, follows_breakpoint)
        self.status, self.message = "failed", "the step of its films fell to nothing"
        return None

    def step_to(self, end: float) -> None:
        """Take one step to that time, whatever its error. This repeats a step that a nearby orbit chose."""
        solved = self._solve(end - self.time)
        if solved is not None:
            self._accept(end, solved, False)
        while self.is_before(end):
            self.step_towards(end)

    def _error(self, length: float, solved: _Solved) -> float:
        """Return a step's error estimate, divided by the error allowed."""
        end = solved.states[-1][self._controlled]
        errors = end - np.dot((1.0, length, length**2 / 2), self._taylor)
        in_films = np.abs(self._films.gather.dot(errors[: self._n])).max()
        return max(
            in_films / self._control.allowed_in_film(self._margin + self._least_film),
            (np.abs(errors) / self._control.allowed_errors(end)).max(),
        )

    def _solve(self, length: float) -> _Solved | None:
        """Solve a step of that length by Newton's method. Return None if that does not converge."""
        ode, films, n, taylor = self.ode, self._films, self._n, self._taylor[:, : self._n]
        changes = np.zeros((3, ode.size))  # of the state, from the step's beginning to each node
        changes[:, n : 2 * n] = _NODES * (length * taylor[2])
        changes[:, :n] = _NODES * length * (taylor[1] + changes[:, n : 2 * n] / 2)
        if not ode.nearest_wall(self.time + length, self._state + changes[-1])[0] > -self._least_film / 2:
            return None
        means = np.array([[1, 0, 0], [1, length / 2, length**2 / 6], [0, 1, length / 2], [0, 0, 1]])
        films.begin(self.time, length, means.dot(taylor))
        for _ in range(_MOST_ITERATIONS_OF_ELEMENTS):
            found = self._newton_step(length, changes)
            if found is None:
                break
            change, forces = found
            changes = changes + change
            if self._jacobian is not None or self._has_converged(changes[-1], change):
                return _Solved(self._state + changes, forces)
        return None

    def _newton_step(self, length: float, changes: Array) -> tuple[Array, Array] | None:
        """Return the correction to `changes`, and the films' forces after it; or None if the films do not settle.

        All elements but the films are linearised about `changes`.
        """
        films, n, states = self._films, self._n, self._state + changes
        times = (self.time + length * radau.NODES).tolist()
        times[-1] -= beside(times[-1])
        differentiate = radau.DIFFERENTIATE / length
        own_rates = differentiate.dot(changes[:, n:])
        residuals = np.array([*map(self.ode.rates, times, states)])[:, n:] - own_rates
        motions = np.concatenate([states[:, n : 2 * n], own_rates[:, :n]], axis=1)
        without_films = self._newton_matrices(length, times[1], states[1])
        for _ in range(_MOST_ITERATIONS):
            forces, derivatives = films.forces(motions)
            coupling, matrices = films.scatter.dot(derivatives), without_films.copy()
            matrices[:, :, :n] -= coupling[:, :n]
            if films.has_inertia:
                matrices[:, :, :n] -= radau.EIGENVALUES / length * coupling[:, n:]
            correction = radau.newton_correction(matrices, residuals + forces.dot(films.scatter.T))
            if not math.isfinite(correction.sum()):
                break
            faster = correction[:, :n]
            further = np.concatenate([faster, differentiate.dot(faster)], axis=1)
            if films.correct(motions + further):
                change = np.concatenate([length * radau.INTEGRATE.dot(faster), correction], axis=1)
                return change, forces + further.dot(derivatives.T)
        return None

    def _newton_matrices(self, length: float, time: float, state: Array) -> Array:
        if self._jacobian is None:
            return radau.newton_matrices(self.ode.jacobian(time, state)[self._n :], length)
        if not math.isclose(length, self._matrices[0], rel_tol=1e-10):
            self._matrices = length, radau.newton_matrices(self._jacobian, length)
        return self._matrices[1]

    def _has_converged(self, to_end: Array, correction: Array) -> bool:
        allowed = self._control.allowed_errors((self._state + to_end)[self._controlled])
        return bool((np.abs(correction[:, self._controlled]) < _CONVERGED * allowed).all())

    def _accept(self, end: float, solved: _Solved, follows_breakpoint: bool) -> Step:
        n, length, changes = self._n, end - self.time, solved.states - self._state
        readings = self._films.accept()
        step = Step(
            self.time,
            length,
            self._state,
            changes,
            solved.film_forces,
            readings,
            self._oil,
            follows_breakpoint,
        )
        self.time, self._state, self._oil = end, solved.states[-1], readings[:, -1]
        taylor = self._taylor
        taylor[0], taylor[1, :n] = self._state[self._controlled], self._state[n : 2 * n]
        # Velocities are more accurate than differences of coordinates, which rounding spoils in a short step.
        taylor[2, :n] = (changes[-1, n : 2 * n] - radau.WEIGHTS.dot(changes[:, n : 2 * n])) * (2 / length)
        if taylor.shape[1] > n:
            taylor[1, n:] = radau.DIFFERENTIATE[-1].dot(changes[:, 2 * n :]) / length
            taylor[2, n:] = (taylor[1, n:] - changes[-1, 2 * n :] / length) * (2 / length)
        self._control.record(taylor[0])
        self._stop_at_contact(step)
        return step

    def _stop_at_contact(self, step: Step) -> None:
        """Go back to where a film first thins to its contact limit, if one does so within that step."""
        earlier_closing = self._closing
        self._margin, self._closing = self.ode.nearest_wall(self.time, self._state)
        if self._margin > 0 and not may_touch(self._margin, step.length, earlier_closing, self._closing):
            return
        plan = plan_of(self.ode.system.pattern, 1)
        curve = np.zeros((4, plan.padded))
        curve[:, : self.ode.size] = step.state, *radau.TO_POLYNOMIAL.dot(step.changes)
        fraction = contact_on_curve(plan, self.ode.table(1), curve, step.begin, step.length)
        if fraction <= 1 or self._margin <= 0:
            fraction = min(max(fraction, 1e-6), 1.0)
            self.time, self.status = step.begin + fraction * step.length, "contact"
            self._state = fraction ** np.arange(4) @ curve[:, : self.ode.size]
