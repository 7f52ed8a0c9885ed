"""The course of a run, from its start to its summary, alone or as a point of a sweep.

It is a generator that asks for orbits and is sent them, so that a sweep can put many runs' requests into the lanes.
"""

import math
from collections.abc import Callable, Generator
from typing import Any, NamedTuple

from rotorsim.analysis.run.excitations import acting_excitations
from rotorsim.analysis.run.fate import Fate, Flows, Foresight
from rotorsim.analysis.run.history import History, Sampling, discarded, observe_motion
from rotorsim.analysis.run.integration import Leg, Outcome
from rotorsim.analysis.run.legs import Legs
from rotorsim.analysis.run.measures import noise_level
from rotorsim.analysis.run.motion import PERIODIC, Evidence, Motion
from rotorsim.analysis.run.notes import runs_away
from rotorsim.analysis.run.sections import Settled
from rotorsim.analysis.run.summary import RunSummary, examined
from rotorsim.dynamics.events import last_event
from rotorsim.dynamics.lyapunov import Growth
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.ode import Ode
from rotorsim.model.display import Display
from rotorsim.model.spec import Spec
from rotorsim.support.arrays import Array

_TURN = 2 * math.pi
_FIRST_LOOK = 20  # revolutions, at least
_LIMIT_PERIODS = 6  # for which a periodic orbit that was foreseen is run
_HELD_TURNS = 32  # at an equilibrium that was foreseen


class Stretch(NamedTuple):
    """Asks for a `Leg`."""

    state: Array
    times: Array


class Separation(NamedTuple):
    """Asks for the `Growth` from that state, at the second time, over as long again as lies between the two."""

    settled: tuple[float, float]
    state: Array


Request = Stretch | Flows | Separation


class Ending(NamedTuple):
    values: dict[str, Any]
    notes: list[str]
    status: str
    reason: str
    time: float
    state: Array  # then, on its fate if that was foreseen


Course = Generator[Request, Any, Ending]


class Setting(NamedTuple):
    spec: Spec
    ode: Ode
    sampling: Sampling
    display: Display
    # Is given the samples and their settled part, each time that they are summarised. They may not outlive the call.
    keep: Callable[[Outcome, Settled], None]


def course(setting: Setting, legs: Legs, state: Array, begin: float) -> Course:
    ode, sampling = setting.ode, setting.sampling
    ends = [sampling.span] if ode.stays_at(state) else stage_ends(sampling)
    # Foresight needs the whole state, and rates that repeat.
    looks_ahead = bool(sampling.longest) and not (ode.marching or ode.has_python_force or ode.machine.noises)
    foresight, was_chaotic = None, False
    # Nothing can be foreseen from the samples before this.
    repeats_from = last_event(ode.machine)[0] * ode.machine.rate if looks_ahead else 0.0
    for start, end in zip([0.0, *ends], ends, strict=False):
        leg: Leg = yield Stretch(state, sampling._replace(span=end - start).times(begin + start))
        is_last, state = leg.status != "ok" or end == ends[-1], leg.last
        legs.add(leg, is_last and not looks_ahead)
        if looks_ahead and leg.status == "ok" and begin + max(start, end / 2) >= repeats_from:
            foresight = _foresight(setting, foresight, *legs.latest(begin + end / 2))
            fate = foresight and (yield from foresight.fate(*legs.latest(begin + end / 2)))
            if fate and (ending := (yield from _foreseen(setting, legs, fate))):
                return ending
        del leg
        if end < sampling.span and not is_last:
            continue
        is_drifting = foresight is not None and foresight.is_drifting
        if is_drifting and not is_last and not runs_away(ode.machine, legs.whole().history):
            legs.condense()
            continue
        ending = yield from _by_samples(setting, legs, is_last, is_drifting)
        name = ending and ending.values["motion"]
        # An orbit may be chaotic for a while on its way to a periodic one, so that must be seen twice.
        in_doubt = (
            not was_chaotic if name == "chaotic" else name in PERIODIC and foresight and foresight.is_leaving
        )
        if ending and (is_last or not in_doubt):
            return ending
        was_chaotic = name == "chaotic"
    raise AssertionError("the last stage always ends a run")


def stage_ends(sampling: Sampling) -> list[float]:
    """When a run is looked at. One that goes on until it has settled doubles its length each time."""
    if not sampling.longest:
        return [sampling.span]
    turns, most = round(sampling.span / _TURN), round(sampling.longest / _TURN)
    early = [turns >> halvings for halvings in range(turns.bit_length(), 0, -1)]
    late = [turns << doublings for doublings in range(most.bit_length())]
    looks = [end for end in early if end >= _FIRST_LOOK] + [
        end for end in late if 1.5 * end <= most or end == turns < most
    ]
    return [_TURN * end for end in (*looks, most)]


def _foresight(setting: Setting, earlier: Foresight | None, times: Array, states: Array) -> Foresight | None:
    """Return the `Foresight` for the loads that act during these samples, or None if those never repeat together."""
    ode, machine = setting.ode, setting.ode.machine
    if not all(cycle.repeats for cycle in machine.cycles):
        # An element without a period may be idle now, and act later.
        return None
    # Only rolling bearings and [[element]] entries depend on the samples, which take time to convert.
    needed = slice(None if any(own.cycle for own in machine.nonlinear) else 1)
    period = machine.load_period(
        acting_excitations(machine, observe_motion(machine, times[needed], states[needed]))
    )
    if period == math.inf:
        return None
    period = period and period * machine.rate
    if earlier and earlier.load_period == period:
        return earlier
    return Foresight(ode, period, noise_level(setting.spec.run))


def _by_samples(
    setting: Setting, legs: Legs, is_last: bool, is_drifting: bool
) -> Generator[Request, Any, Ending | None]:
    """None if the motion has no name yet, and the run may go on."""
    spec, ode, sampling, display, keep = setting
    outcome, settled = legs.observed(discarded(ode.machine, spec.run), sampling.spacing)
    is_last = is_last or outcome.status != "ok" or runs_away(ode.machine, outcome.history)
    evidence = examined(ode, spec.run, settled, outcome)
    if is_drifting and evidence.motion.name == "transient":
        evidence = Evidence(evidence.motion)
    summary = None
    if is_last or evidence.needs_exponent or evidence.motion.name != "transient":
        summary = RunSummary(spec, ode, outcome, settled, display, evidence)
        keep(outcome, Settled(settled, _period_of(ode.machine, settled, evidence.motion)))
    status, time, state = outcome.status, float(outcome.history.times[-1]), outcome.state
    del outcome, settled
    legs.condense(is_last)
    if summary is None:
        return None
    growth = (yield Separation(summary.settled_times, state)) if summary.wants_growth else None
    values, notes = summary.finished(growth)
    if values["motion"] == "transient" and not is_last:
        return None
    return Ending(values, notes, status, summary.reason, time, state)


def _period_of(machine: Machine, settled: History, motion: Motion) -> float | None:
    """Return the period in radians of a motion that repeats with its loads, or else None."""
    if motion.period is None:
        return None
    load_period = machine.load_period(acting_excitations(machine, settled))
    return motion.period * (load_period * machine.rate if load_period else _TURN)


def _foreseen(setting: Setting, legs: Legs, fate: Fate) -> Generator[Request, Any, Ending | None]:
    """Its settled values are those of its fate. None if a run on that does not repeat after all."""
    spec, ode, sampling, display, keep = setting
    if fate.period is None:
        held = Sampling(_TURN, _TURN * _HELD_TURNS, 1).times(legs.time)
        settled, evidence = legs.held(fate.state, held), Evidence(Motion("equilibrium"))
    else:
        turns = max(2, math.ceil(_LIMIT_PERIODS * fate.period / _TURN - 1e-9))
        leg: Leg = yield Stretch(fate.state, sampling._replace(span=_TURN * turns).times(legs.time))
        if leg.status == "interrupted":
            raise KeyboardInterrupt
        if leg.status != "ok":
            return None
        settled = legs.alone(leg)
        evidence = examined(ode, spec.run, settled, Outcome(settled, leg.last, "ok", ""))
        if evidence.needs_exponent or evidence.motion.name == "transient":
            return None
    outcome = legs.whole()
    settled_by = "decay_rate" if fate.period is None else "convergence"
    summary = RunSummary(spec, ode, outcome, settled, display, evidence, settled_by)
    keep(
        outcome, Settled(settled, fate.period, (1 - spec.run.discard) * sampling.span if fate.period else 0.0)
    )
    values, notes = summary.finished(Growth.steady(fate.exponent) if spec.run.lyapunov else None)
    for entry in values["bearings"]:
        if fate.period and entry["whirl_ratio"]:
            # Its lines are whole multiples of a frequency that is known better than so short a run shows.
            entry["whirl_ratio"] = round(entry["whirl_ratio"] * fate.period / _TURN) * _TURN / fate.period
    return Ending(values, notes, "ok", "", legs.time, fate.state)
