"""Rodas5P on any machine whose forces are compiled, one orbit at a time."""

import math

import numpy as np

from rotorsim.dynamics.ode import Ode
from rotorsim.dynamics.rates import REJECT, margin_and_rates
from rotorsim.dynamics.system import System
from rotorsim.integrate.contact import CLEAR, may_touch, part_at_contact
from rotorsim.integrate.rodas import CURVE, GAMMA, NODES, RATE_WEIGHTS, STATE_WEIGHTS, TIME_WEIGHTS
from rotorsim.integrate.scipy_methods import Segment
from rotorsim.support.arrays import Array, IntArray
from rotorsim.support.jit import kernel, plain_kernel

_MOST_STEPS = 200_000  # between two samples
_OK, _CONTACT, _FAILED = range(3)


@plain_kernel
def _factorise(matrix: Array, order: IntArray) -> None:
    """LU with row exchanges, in place. np.linalg would take longer to compile than all the rest."""
    size = len(matrix)
    for k in range(size):
        pivot = k
        for i in range(k + 1, size):
            if abs(matrix[i, k]) > abs(matrix[pivot, k]):
                pivot = i
        order[k] = pivot
        for j in range(size):
            matrix[k, j], matrix[pivot, j] = matrix[pivot, j], matrix[k, j]
        for i in range(k + 1, size):
            if matrix[i, k] != 0.0:
                matrix[i, k] = factor = matrix[i, k] / matrix[k, k]
                row, upper = matrix[i, k + 1 :], matrix[k, k + 1 :]
                for j in range(len(row)):
                    row[j] -= factor * upper[j]


@plain_kernel
def _substitute(matrix: Array, order: IntArray, side: Array) -> None:
    size = len(side)
    for i in range(size):
        side[i], side[order[i]] = side[order[i]], side[i]
    for i in range(size):
        total = side[i]
        for j in range(i):
            total -= matrix[i, j] * side[j]
        side[i] = total
    for i in range(size - 1, -1, -1):
        total = side[i]
        for j in range(i + 1, size):
            total -= matrix[i, j] * side[j]
        side[i] = total / matrix[i, i]


@plain_kernel
def _combine(base: Array, factor: float, weights: Array, stages: Array, count: int, out: Array) -> None:
    for i in range(len(out)):
        total = 0.0
        for stage in range(count):
            total += weights[stage] * stages[stage, i]
        out[i] = base[i] + factor * total


@plain_kernel
def _on_curve(state: Array, stages: Array, part: float, weights: Array, out: Array) -> None:
    for stage in range(8):
        weights[stage] = part * (
            CURVE[0, stage] + part * (CURVE[1, stage] + part * (CURVE[2, stage] + part * CURVE[3, stage]))
        )
    _combine(state, 1.0, weights, stages, 8, out)


@plain_kernel
def _fastest_journal(system: System, state: Array, films: int) -> float:
    n, fastest = len(system.constant), 0.0
    for film in range(films):
        vx = vy = 0.0
        for i in range(n):
            vx += system.gather[film, 0, i] * state[n + i]
            vy += system.gather[film, 1, i] * state[n + i]
        fastest = max(fastest, math.sqrt(vx * vx + vy * vy))
    return fastest


@plain_kernel
def _trace_films(system: System, state: Array, stages: Array, path: Array) -> None:
    """Fills the `path` of `integrate.contact`."""
    for film in range(len(path)):
        for axis in range(2):
            gather, terms = system.gather[film, axis], path[film, axis]
            for power in range(len(terms)):
                terms[power] = 0.0
            terms[0] = -system.origin[film, axis]
            for i in range(len(gather)):
                if gather[i] != 0.0:
                    terms[0] += gather[i] * state[i]
                    for power in range(len(CURVE)):
                        for stage in range(8):
                            terms[power + 1] += gather[i] * CURVE[power, stage] * stages[stage, i]


@kernel
def _integrate(
    system: System, times: Array, states: Array, tolerance: float, longest: float
) -> tuple[int, int]:
    """Fills `states` after the first. Returns the outcome and the count; contact overwrites its own time."""
    size = states.shape[1]
    state, trial, now, drift, weights = (
        states[0].copy(),
        np.empty(size),
        np.empty(size),
        np.empty(size),
        np.empty(8),
    )
    jacobian, matrix, stages = np.empty((size, size)), np.empty((size, size)), np.zeros((8, size))
    forces, order = np.empty((len(system.scatter), 2)), np.empty(size, np.int64)
    path = np.empty((len(system.gather) - len(system.springs), 2, len(CURVE) + 1))
    time, step, done, steps, moved = times[0], 1e-4, 1, 0, True
    while done < len(times):
        steps += 1
        step = min(step, longest, times[-1] - time)
        if steps > _MOST_STEPS or time + step == time:
            return _FAILED, done
        if moved:
            margin_and_rates(time, state, system, now, forces)
            for j in range(size + 1):
                nudge = 1e-6 if j == size else 1e-8 * (0.3 + abs(state[j]))
                _combine(state, 0.0, weights, stages, 0, trial)
                if j < size:
                    trial[j] += nudge
                margin_and_rates(time + nudge * (j == size), trial, system, drift, forces)
                for i in range(size):
                    drift[i] = (drift[i] - now[i]) / nudge
                    if j < size:
                        jacobian[i, j] = drift[i]
        for i in range(size):
            for j in range(size):
                matrix[i, j] = (i == j) / (GAMMA * step) - jacobian[i, j]
        _factorise(matrix, order)
        inside = True
        for stage in range(8):
            side = stages[stage]
            _combine(state, 1.0, STATE_WEIGHTS[stage], stages, stage, trial)
            margin_and_rates(time + NODES[stage] * step, trial, system, side, forces)
            inside = inside and side[0] != REJECT
            _combine(side, 1.0 / step, RATE_WEIGHTS[stage], stages, stage, side)
            for i in range(size):
                side[i] += TIME_WEIGHTS[stage] * step * drift[i]
            _substitute(matrix, order, side)
        error = 0.0
        for i in range(size):
            error += (stages[7, i] / (tolerance * (1.0 + abs(state[i])))) ** 2 / size
        moved = inside and error <= 1.0
        if moved:
            _on_curve(state, stages, 1.0, weights, trial)
            margin, part = margin_and_rates(time + step, trial, system, now, forces), CLEAR
            before, after = (
                _fastest_journal(system, state, len(path)),
                _fastest_journal(system, trial, len(path)),
            )
            if may_touch(margin, step, before, after):
                _trace_films(system, state, stages, path)
                part = part_at_contact(path, system.elements)
            touches = part != CLEAR
            part = min(part, 1.0)
            reached = times[-1] if not touches and step >= times[-1] - time else time + part * step
            while done < len(times) and (times[done] < reached or (times[done] == reached and not touches)):
                _on_curve(state, stages, (times[done] - time) / step, weights, states[done])
                done, steps = done + 1, 0
            if touches and done < len(times):
                _on_curve(state, stages, part, weights, states[done])
                times[done] = reached
                return _CONTACT, done + 1
            time, state, trial = reached, trial, state
        growth = 0.88 * (error + 1e-30) ** -0.1 if inside and math.isfinite(error) else 0.2
        step *= min(max(growth, 0.2), 4.0 if moved else 0.7)
    return _OK, done


def advance(ode: Ode, state: Array, times: Array, tolerance: float) -> Segment:
    """As `scipy_methods.advance`."""
    times, states = times.copy(), np.empty((len(times), len(state)))
    states[0] = state
    outcome, count = _integrate(ode.system, times, states, tolerance, ode.longest_step)
    message = "the compiled integrator's step fell to nothing" if outcome == _FAILED else ""
    return Segment(times[1:count], states[1:count], ("ok", "contact", "failed")[outcome], message)
