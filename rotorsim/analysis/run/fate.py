"""Where an orbit is certain to end, long before it gets there. docs/theory.md gives the tests.

Newton's method finds an equilibrium or a periodic orbit near it. That is its fate if it is stable, and if the orbit
is closing on it at the rate that it has itself.
"""

import functools
import itertools
import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgesv

from rotorsim.analysis.run.returns import candidate_periods, own_returns, spans
from rotorsim.dynamics.ode import Ode
from rotorsim.support.arrays import Array, ComplexArray
from rotorsim.support.birkhoff import bump
from rotorsim.support.resampling import between_samples

_AT_REST = 1e-4  # clearances: so near an equilibrium, the motion is linear
_ON_ORBIT = 1e-3  # of its size: the same for a periodic orbit
_SOLVED = 3e-4  # of its size: a step of Newton's method that leaves an error far smaller
_FARTHEST = 0.3  # of its size, that a periodic orbit may lie from the run's end
_SEPARATION = 1e-5  # of neighbours, whose ends give the multipliers
# Differences cannot tell a slower decay from none: in a period of an orbit, and in a radian at an equilibrium.
_LEAST_DECAY, _LEAST_DAMPING = 1e-4, 1e-7
_MOST_STEPS = 6
_MATCH = 0.3  # between two rates of decay, as a fraction
_SHARE = 0.3  # of the largest mode's size: the slowest mode that has as much is the one tested
_LEAST_RETURNS = 8
_MOST_SAMPLES, _PER_REVOLUTION = 2000, 8  # that a rate is measured from
_MOST_WORK = 2.0  # of one step of shooting, over the length of the samples


class Flows(NamedTuple):
    """Asks for the ends of several orbits, as rows. One that ends early is NaN."""

    states: Array
    begin: float
    end: float


class Fate(NamedTuple):
    state: Array  # on it, at the time of the run's end
    period: float | None  # in radians; None for an equilibrium
    exponent: float  # its largest Lyapunov exponent, per radian


class Foresight:
    """For one orbit, as it goes on. `load_period` is in radians, and None without periodic loads."""

    def __init__(self, ode: Ode, load_period: float | None, noise: float) -> None:
        self._ode, self.load_period, self._noise = ode, load_period, noise
        self._rest: tuple[Array, ComplexArray, ComplexArray] | None = None
        self.is_drifting = False  # whether the last samples moved steadily one way, as no chaotic orbit does
        self.is_leaving = False  # whether they were near a periodic orbit that does not hold them

    def fate(self, times: Array, states: Array) -> Generator[Flows, Array, Fate | None]:
        """From the latest samples, which are evenly spaced."""
        spacing, (early, size) = float(times[1] - times[0]), spans(states)
        self.is_drifting = self.is_leaving = False
        if self.load_period is None:
            if size < max(early, _AT_REST) and (rest := self._equilibrium(states, float(times[-1]), spacing)):
                return rest
            places, section = own_returns(states, self._ode.machine.structure.size)
        else:
            places = np.arange(len(times) - 1, 0, -self.load_period / spacing)[::-1].copy()
            section = between_samples(states, places)
        periods, self.is_drifting, self.is_leaving = candidate_periods(section, size, self._noise)
        for count in periods.tolist():
            period = spacing * (places[-1] - places[-1 - count])
            if self._ode.size * period > _MOST_WORK * (times[-1] - times[0]):
                break
            earlier = section[(len(section) - 1) % count :: count]
            if len(earlier) < _LEAST_RETURNS and np.abs(earlier[-1] - earlier[-2]).max() > _ON_ORBIT * size:
                continue
            if found := (yield from self._cycle(earlier, float(times[-1]), float(period), size)):
                return found
        return None

    def _equilibrium(self, states: Array, time: float, spacing: float) -> Fate | None:
        stride = max(1, int(2 * math.pi / (_PER_REVOLUTION * spacing)), len(states) // _MOST_SAMPLES)
        samples = states[(len(states) - 1) % stride :: stride]
        self._rest = self._rest or self._rest_near(bump(len(samples)) @ samples, time)
        if self._rest is None:
            return None
        rest, roots, vectors = self._rest
        slowest = float(roots.real.max())
        if slowest > -_LEAST_DAMPING:
            return None
        is_there = np.abs(states[-1] - rest).max() < _AT_REST
        if is_there or _closes_in(samples - rest, stride * spacing * roots.real, vectors, 2):
            return Fate(rest, None, slowest)
        return None

    def _rest_near(self, state: Array, time: float) -> tuple[Array, ComplexArray, ComplexArray] | None:
        """With its roots and their vectors."""
        for _ in range(2 * _MOST_STEPS):
            jacobian = self._ode.jacobian(time, state)
            _, _, step, singular = dgesv(jacobian, self._ode.rates(time, state))
            size = np.abs(step).max()
            if singular or not math.isfinite(size):
                return None
            state = state - step
            if size < 1e-5 * max(1.0, np.abs(state).max()):
                roots, vectors = np.linalg.eig(jacobian)
                return state, roots, vectors
        return None

    def _cycle(
        self, section: Array, time: float, period: float, size: float
    ) -> Generator[Flows, Array, Fate | None]:
        """By shooting, from the last of the returns. Without loads, it stays in their plane and its period is free."""
        ode, state = self._ode, section[-1]
        same, n = np.eye(ode.size), ode.machine.structure.size
        normal = np.zeros(ode.size)
        normal[:n] = state[n : 2 * n]
        separation = _SEPARATION * max(1.0, size)
        for _ in range(_MOST_STEPS):
            ends = yield Flows(np.vstack([state, state + separation * same]), time, time + period)
            miss, monodromy = ends[0] - state, (ends[1:] - ends[0]).T / separation
            delay, onto_plane = np.zeros(ode.size), same
            if self.load_period is None and math.isfinite(miss.sum()):
                flow = ode.rates(time, ends[0])
                delay = -normal / (normal @ flow)
                onto_plane = same + np.outer(flow, delay)
            returned = onto_plane @ monodromy
            _, _, step, singular = dgesv(same - returned, onto_plane @ miss)
            period += float(delay @ (miss + monodromy @ step))
            state = state + step
            distance = np.abs(state - section[-1]).max()
            if singular or not distance < _FARTHEST * size or not period > 0:
                return None
            if np.abs(step).max() < _SOLVED * size:
                break
        else:
            return None
        multipliers, vectors = np.linalg.eig(returned)
        rates = np.log(np.abs(multipliers) + 1e-300)
        slowest = float(rates.max())
        self.is_leaving = self.is_leaving or slowest > 10 * _LEAST_DECAY
        if slowest > -_LEAST_DECAY:
            return None
        # Near a fold, an orbit draws in only those that are as near as its multiplier is to 1.
        is_there = distance < _ON_ORBIT * size * min(1.0, -10 * slowest)
        if is_there or (len(section) >= _LEAST_RETURNS and _closes_in(section - state, rates, vectors, 1)):
            return Fate(state, period, slowest / period if self.load_period else 0.0)
        return None


@functools.lru_cache(maxsize=32)
def _windows(count: int) -> tuple[Array, int]:
    """Weights for four means that overlap, and the samples from each to the next."""
    shift = max(1, count // 6)
    weights = np.zeros((4, count))
    for index in range(4):
        weights[index, index * shift : count - (3 - index) * shift] = bump(count - 3 * shift)
    return weights, shift


def _closes_in(deviations: Array, rates: Array, vectors: ComplexArray, power: int) -> bool:
    """Whether the rate at which they decay, carried on to no size at all, is that of the mode that they are in.

    `rates` are the modes' own, for each row. A rate changes with the size to that `power`: the square for a whirl
    about an equilibrium.
    """
    try:
        sizes = np.abs(deviations @ np.linalg.inv(vectors).T)
    except np.linalg.LinAlgError:
        return False
    mode = int(np.where(sizes[-1] >= _SHARE * sizes[-1].max(), rates, -np.inf).argmax())
    weights, shift = _windows(len(sizes))
    seen = (np.diff(weights @ np.log(sizes[:, mode] + 1e-300)) / shift).tolist()
    own = float(rates[mode])
    if max(seen) > 0.1 * own:
        return False
    for earlier, later in itertools.pairwise(seen):
        shrunk = math.exp(power * shift * (earlier + later) / 2)
        if abs((later - shrunk * earlier) / (1 - shrunk) - own) > _MATCH * max(-own, -later):
            return False
    return True
