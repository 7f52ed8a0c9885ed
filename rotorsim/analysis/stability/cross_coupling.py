"""API 684's Level I analysis: the first forward mode's decrement against an applied cross-coupled stiffness."""

import bisect
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from rotorsim.analysis.bearing.design_checks import check
from rotorsim.analysis.stability.audit import DETAIL, audit_keys, audited_spool
from rotorsim.analysis.stability.mode_tracking import mismatch
from rotorsim.analysis.stability.modes import NEUTRAL, PLANAR, Modes, log_decrement, modes_of
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.linear import LinearMachine, linearise
from rotorsim.elements.speed_program import SpeedProgram
from rotorsim.model.display import Display
from rotorsim.model.settings import Probe
from rotorsim.model.spec import Spec
from rotorsim.rotors.base import QUARTER_TURN, Station
from rotorsim.support.arrays import Array

# API 684's screening, SP6.8.5.10, and its range of Q over Q_A, SP6.8.5.8. docs/audit.md gives the source.
LEAST_DECREMENT, _LEAST_MARGIN, _AMPLE_MARGIN, _RANGE = 0.1, 2.0, 10.0, 10.0
_PAST_ZERO = 1.25  # how far the curve goes by default, over Q₀
# The search for Q₀, in the mode's own stiffness at its antinode. A decrement of δ needs about δ/π of that.
_FIRST_TRY, _STRIDE, _FURTHEST = 1e-3, 1.5, 100.0
# A step is halved until the mode changes by less than the first, and its rival by the second times as much.
_SMALL_CHANGE, _CLEAR = 0.1, 4.0
_SHORTEST_STEP = 1e-6  # of the mode's stiffness, or of Q
_LOST = 0.9  # a mismatch. That of a planar mode and the circle that it turns into is a half


class _Point(NamedTuple):
    modes: Modes
    mode: int

    @property
    def root(self) -> complex:
        return complex(self.modes.roots[self.mode])


class _Followed:
    """One mode, continued in steps from no cross-coupling to any."""

    def __init__(self, linear: LinearMachine, unit: Array, start: _Point, stiffness: float) -> None:
        """`unit` is the matrix of 1 N/m of cross-coupling, and `stiffness` the mode's own."""
        self._linear, self._unit, self.stiffness = linear, unit, stiffness
        self.points = {0.0: start}
        self.lost_at = math.inf  # where it is too damped to be a mode

    def at(self, amount: float) -> _Point | None:
        known = sorted(self.points)
        reached = known[bisect.bisect(known, amount) - 1]
        step = amount - reached
        while reached < amount < self.lost_at:
            target = min(reached + step, amount)
            is_shortest = step < _SHORTEST_STEP * max(self.stiffness, reached)
            if point := self._continued(self.points[reached], target, is_shortest):
                self.points[target], reached, step = point, target, 2 * step
            elif is_shortest:
                self.lost_at = target
            else:
                step /= 2
        return self.points.get(amount)

    def decrement(self, amount: float) -> float | None:
        point = self.at(amount)
        return None if point is None else log_decrement(point.root)

    def _continued(self, last: _Point, amount: float, is_shortest: bool) -> _Point | None:
        linear, added = self._linear, amount * self._unit
        with_states = None if linear.with_states is None else linear.with_states.copy()
        if with_states is not None:
            with_states[: len(added), : len(added)] -= added
        modes = modes_of(linear._replace(stiffness=linear.stiffness + added, with_states=with_states))
        costs = mismatch(last.modes, np.array([last.mode]), modes, linear.machine.structure.mass)[0]
        if not len(costs) or costs.min() > (_LOST if is_shortest else _SMALL_CHANGE):
            return None
        rivals = np.flatnonzero(costs <= _CLEAR * costs.min() + 1e-12)
        rivals = rivals[costs[rivals] <= _LOST]
        if len(rivals) > 1 and not is_shortest:
            return None
        # Where two roots meet, either branch continues each. The less damped is the one that matters.
        return _Point(modes, int(rivals[modes.roots.real[rivals].argmax()]))

    def threshold(self) -> float | None:
        """Q₀: zero for a mode that is undamped or grows already, and None if the search finds none."""

        def growth(amount: float) -> float:
            point = self.at(amount)
            return -math.inf if point is None else point.root.real / abs(point.root)

        if growth(0.0) > -NEUTRAL:
            return 0.0
        low, high = 0.0, _FIRST_TRY * self.stiffness
        while growth(high) < 0:
            if high > min(_FURTHEST * self.stiffness, self.lost_at):
                return None
            low, high = high, _STRIDE * high
        return brentq(growth, low, high, rtol=1e-9)


class LevelOne:
    """At the model's speed. The cross-coupling pushes the way that its spool turns."""

    def __init__(self, spec: Spec) -> None:
        self.keys = keys = audit_keys(spec)
        spool = audited_spool(spec)
        # A probe gives the shaft a node there.
        probes = () if keys.at is None else (Probe.model_construct(at=keys.at, spool=keys.spool),)
        machine = build_machine(spec.model_copy(update={"probe": (*probes, *spec.probe)}), DETAIL)
        linear = linearise(replace(machine, program=SpeedProgram(machine.speed, machine.speed)))
        self._turning = math.copysign(1, machine.spools[spool].speed_ratio)
        modes = modes_of(linear)
        as_turning = modes._replace(forwardness=self._turning * modes.forwardness)
        first = as_turning.first_forward(linear.damping)
        self.place: Station | None = None
        self._followed: _Followed | None = None
        self.threshold: float | None = None
        if first is None:
            return
        stations = [node for node in machine.nodes if node.spool == spool]
        stations = stations or [Station("", None, machine.force_rows)]
        sizes = [np.linalg.norm(station.rows @ modes.shapes[first]) for station in stations]
        self.place = machine.probes[0] if probes else stations[int(np.argmax(sizes))]
        rows, sense = self.place.rows, machine.sense * self._turning
        unit = -sense * machine.load_share * rows.T @ QUARTER_TURN @ rows
        everywhere = machine.nodes or stations
        largest = np.max([np.linalg.norm(station.rows @ modes.shapes[first]) for station in everywhere])
        stiffness = float(abs(modes.roots[first]) ** 2 / (machine.load_share * largest**2))
        self._followed = _Followed(linear, unit, _Point(modes, first), stiffness)
        self.threshold = self._followed.threshold()
        planar = np.flatnonzero(np.abs(modes.forwardness) < PLANAR).tolist()
        if self.threshold is None and first in planar[:-1]:
            # Cross-coupling turns one of two planar modes forward, and the other backward.
            self._followed = _Followed(
                linear, unit, _Point(modes, planar[planar.index(first) + 1]), stiffness
            )
            self.threshold = self._followed.threshold()

    def curve(self) -> dict[str, Array]:
        """The datasets. They are NaN where the mode is overdamped."""
        if self._followed is None:
            return {}
        anticipated, given = self.keys.anticipated or 0.0, self.keys.cross_coupling
        end = _PAST_ZERO * max(self.threshold or 0.0, anticipated) if self.threshold else _RANGE * anticipated
        amounts = np.linspace(0, given.end or end or self._followed.stiffness / _RANGE, given.points)
        points = [self._followed.at(amount) for amount in amounts.tolist()]
        return {
            "cross_coupling": amounts,
            "cross_coupled_frequency": np.array([point and point.root.imag for point in points], float),
            "cross_coupled_log_decrement": np.array(
                [point and log_decrement(point.root) for point in points], float
            ),
        }

    def values(self) -> dict[str, Any]:
        anticipated, followed = self.keys.anticipated, self._followed
        decrement = followed.decrement(anticipated) if followed and anticipated else None
        margin = self.threshold / anticipated if anticipated and self.threshold is not None else None
        return {
            "cross_coupling_at": self.place and self.place.at,
            "cross_coupling_spool": self.keys.spool,
            "threshold_cross_coupling": self.threshold,
            "anticipated_cross_coupling": anticipated,
            "anticipated_log_decrement": decrement,
            "cross_coupling_margin": margin,
            "level_1_checks": list(_checks(decrement, margin)),
        }

    def notes(self, display: Display) -> Iterator[str]:
        """After `values`."""
        if (followed := self._followed) is None:
            yield "audit: no forward mode oscillates at the model's speed, so there is no Level I analysis."
            return
        if self.threshold is None:
            furthest = display.text(max(followed.points), "cross_coupling")
            ending = ", where it is nearly overdamped" if math.isfinite(followed.lost_at) else ""
            yield f"audit: the first forward mode is still damped at a cross-coupling of {furthest}{ending}."
        if self.threshold == 0:
            yield "audit: the first forward mode has no damping to lose, even without cross-coupling."
        for amount, (modes, mode) in sorted(followed.points.items()):
            others = [other for other in np.flatnonzero(modes.growing).tolist() if other != mode]
            if others and (self.threshold is None or amount < self.threshold):
                frequency = display.text(modes.roots[others[0]].imag, "frequency")
                what = "a divergence" if modes.diverging[others[0]] else f"another mode, at {frequency},"
                yield (
                    f"audit: {what} grows before the first forward mode does, at a cross-coupling of "
                    f"{display.text(amount, 'cross_coupling')} or less. Level I does not look at it."
                )
                return


def _checks(decrement: float | None, margin: float | None) -> Iterator[dict[str, Any]]:
    if decrement is not None:
        passed = decrement >= LEAST_DECREMENT
        verdict = "at least {}." if passed else "under {}: a Level II analysis is needed."
        text = f"The decrement at Q_A is {decrement:.3g}, {verdict.format(LEAST_DECREMENT)}"
        yield check("anticipated_log_decrement", passed, text)
    if margin is not None:
        text = f"Q0/Q_A is {margin:.3g}, "
        if margin < _LEAST_MARGIN:
            text += f"under {_LEAST_MARGIN:g}: a centrifugal compressor needs a Level II analysis."
        elif margin < _AMPLE_MARGIN:
            text += f"under {_AMPLE_MARGIN:g}: for a centrifugal compressor, the gas density decides."
        else:
            text += f"at least {_AMPLE_MARGIN:g}."
        is_open = _LEAST_MARGIN <= margin < _AMPLE_MARGIN
        yield check("cross_coupling_margin", None if is_open else margin >= _AMPLE_MARGIN, text)
