"""The samples of a run that is integrated in legs."""

import numpy as np

from rotorsim.analysis.run.history import History, join, observe_motion, with_forces
from rotorsim.analysis.run.integration import DIVERGED, NOT_FINITE, Leg, Outcome, observe_finite
from rotorsim.analysis.run.measures import extreme_samples, settled_part
from rotorsim.dynamics.ode import Ode
from rotorsim.support.arrays import Array, ComplexArray


class Legs:
    """A leg from the lanes has only states. What a summary needs of them is found late, and once.

    Unless it `keeps_all`, it keeps of earlier legs only the samples that hold their extremes.
    """

    def __init__(
        self, ode: Ode, width: int = 1, keeps_all: bool = False, earlier: History | None = None
    ) -> None:
        self._ode, self._width, self._keeps_all = ode, width, keeps_all
        self._parts = [] if earlier is None else [earlier]
        self._unseen: list[Leg] = []
        self._leg: Leg | None = None
        self._begin = None if earlier is None else float(earlier.times[0])
        self._force_at_start: ComplexArray | None = None
        self._count = 0
        self.time = 0.0

    def add(self, leg: Leg, is_used_at_once: bool) -> None:
        """The lanes write their next samples over these."""
        if leg.history is None and leg.states is not None and not is_used_at_once:
            leg = leg._replace(states=leg.states.copy())
        self._leg, self.time = leg, float(leg.times[-1])
        self._unseen.append(leg)
        self._count += 1
        if self._begin is None:
            self._begin = float(leg.times[0])

    def latest(self, since: float) -> tuple[Array, Array]:
        """The times and states of the last leg, from then on."""
        assert self._leg is not None and self._leg.states is not None
        first = int(np.searchsorted(self._leg.times, since - 1e-9))
        return self._leg.times[first:], self._leg.states[first:]

    def whole(self) -> Outcome:
        """Return the run so far. From the lanes, every force is NaN except the elements' at the first sample."""
        assert self._leg is not None
        leg, unseen, self._unseen = self._leg, self._unseen, []
        if leg.history is None and unseen:
            times = _joined([own.times for own in unseen])
            states = _joined([own.states for own in unseen if own.states is not None])
            self._append(self._motion(times, states))
        for own in unseen:
            if own.history is not None:
                self._append(own.history)
        self._parts = self._parts if len(self._parts) == 1 else [join(self._parts)]
        history = self._parts[0]
        if self._force_at_start is not None:
            forces = np.full((len(history.times), len(self._force_at_start)), complex(np.nan))
            forces[0] = self._force_at_start
            history = history._replace(element_force=forces)
        return Outcome(history, leg.last, leg.status, leg.message)

    def _append(self, history: History) -> None:
        """A leg begins with the last one's end."""
        self._parts.append(history.rows(slice(1, None)) if self._parts else history)

    def _motion(self, times: Array, states: Array) -> History:
        machine = self._ode.machine
        history = observe_motion(machine, times, states)
        if machine.others and self._force_at_start is None:
            forces = self._ode.at_samples(times[:1], states[:1], self._width, False)[1]
            self._force_at_start = with_forces(machine, history, forces).element_force[0]
        return history

    def observed(self, discard: float, spacing: float) -> tuple[Outcome, History]:
        """The whole run and its settled part, which lies within the last leg unless that is the first."""
        leg = self._leg
        assert leg is not None and self._begin is not None
        is_raw = leg.history is None and bool(self._unseen)
        if is_raw and leg.states is not None and not np.abs(leg.last).max() < DIVERGED:
            count = observe_finite(self._ode, leg.times, leg.states)[1]
            if count < len(leg.times):
                leg = Leg(
                    leg.times[:count],
                    leg.states[:count],
                    None,
                    leg.states[count - 1].copy(),
                    "failed",
                    NOT_FINITE,
                )
                self._leg = self._unseen[-1] = leg
                self.time = float(leg.times[-1])
        since = self._begin + discard * (self.time - self._begin)
        outcome = self.whole()
        settled = settled_part(
            outcome.history, since if self._count == 1 else max(since, leg.times[0]), spacing
        )
        if leg.history is not None or leg.states is None:
            return outcome, settled
        first = int(np.searchsorted(leg.times, settled.times[0]))
        return outcome, self._with_forces(settled, leg.states[first : first + len(settled.times)])

    def _with_forces(self, history: History, states: Array) -> History:
        ode = self._ode
        _, forces = ode.at_samples(history.times, states, self._width, False)
        if ode.machine.others and np.isnan(forces).any():
            sample = int(np.isnan(forces).any(axis=(1, 2)).argmax())
            ode.check_elements(history.times[sample], states[sample])
        return with_forces(ode.machine, history, forces)

    def alone(self, leg: Leg) -> History:
        """A leg that is no part of the run."""
        if leg.history is not None:
            return leg.history
        assert leg.states is not None
        return self._with_forces(observe_motion(self._ode.machine, leg.times, leg.states), leg.states)

    def held(self, state: Array, times: Array) -> History:
        return self.alone(Leg(times[:1], state[None], None, state)).held(times)

    def condense(self, is_over: bool = False) -> None:
        """Lets go of all that a longer run will not need."""
        if self._keeps_all:
            return
        if is_over:
            self._parts = []
        else:
            self.whole()
            self._parts = [self._parts[0].rows(extreme_samples(self._ode.machine, self._parts[0]))]
        self._leg = None


def _joined(parts: list[Array]) -> Array:
    """Each begins with the last one's end."""
    return np.concatenate([parts[0], *(part[1:] for part in parts[1:])]) if len(parts) > 1 else parts[0]
