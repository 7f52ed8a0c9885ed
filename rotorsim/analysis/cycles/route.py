"""What `cycles` is to follow: the parameter and its range, and the Hopf point to start from."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from rotorsim.analysis.cycles.first_orbit import Onset, onset_near, whirl_ratio_of
from rotorsim.analysis.cycles.parameter import KeyPath, Path, Scale, SpeedPath, speed_scale
from rotorsim.analysis.cycles.problem import RotorProblem
from rotorsim.analysis.cycles.variants import Variants, Varied, check_machine, followed_machine
from rotorsim.analysis.stability.threshold import Threshold, find_threshold, scan_of, shown_speeds
from rotorsim.continuation.hopf import crossings, least_damped
from rotorsim.dynamics.family import SpeedFamily
from rotorsim.dynamics.machine import Machine
from rotorsim.inputs.schema import KeyProblem, Overload
from rotorsim.model.model import Model, spec_of
from rotorsim.model.settings import Speeds
from rotorsim.model.spec import Spec

SCANNED = 41  # values of a key, between which Hopf points are sought
_NEAR_REST = 0.01  # of the highest speed: where a range from zero begins


class Route(NamedTuple):
    path: Path
    machine: Machine  # a typical one
    problem: RotorProblem | None  # None if there is nothing to follow
    stops: tuple[float, ...]  # the model's own parameter
    onsets: list[Onset]  # the branch starts at the first
    whirl_ratio: float | None  # there
    verdict: str  # on the equilibrium, if there is none
    variants: Variants | None = None  # if the parameter is a key of `[cycles]`
    # The parameters between which the equilibrium is known to be stable.
    stable_parts: tuple[tuple[float, float], ...] = ()


def route_of(model: Model) -> Route:
    spec = spec_of(model)
    spec.require_bearings()
    return _along_key(model) if spec.cycles.key else _along_speed(spec)


def _along_key(model: Model) -> Route:
    varied = Varied(model)
    scale = varied.scale(spec_of(model).cycles, "cycles")
    variants = Variants(varied, [scale], ["cycles"])
    path, own = KeyPath(scale, variants.machine), varied.own_value(scale)
    typical = 0.47 * scale.width  # off the middle, where a load that changes its sign may be zero
    problem = RotorProblem(path, typical)
    stops = () if own in (None, scale.start, scale.end) else (scale.parameter(own or 0.0),)
    route = Route(path, problem.machine(typical), problem, stops, [], None, "", variants)
    if problem.forced:
        return route
    if onsets := [Onset(*found) for found in crossings(problem, np.linspace(0, scale.width, SCANNED))]:
        ratio = whirl_ratio_of(problem, onsets[0].parameter, onsets[0].mode)
        stable_parts = ((0.0, onsets[0].parameter),) if onsets[0].rising else ()
        return route._replace(onsets=onsets, whirl_ratio=ratio, stable_parts=stable_parts)
    modes = (least_damped(problem, part * scale.width) for part in (0.0, 0.5, 1.0))
    if any(mode and mode[1] > 0 for mode in modes):
        return route._replace(verdict=f"is unstable in this range of {scale.key}")
    return route._replace(problem=None, verdict=f"does not start to whirl in this range of {scale.key}")


def _along_speed(spec: Spec) -> Route:
    scan = scan_of(spec)
    machine = scan.family.machine
    timed = [each.name for each in machine.elements if each.cycle and each.cycle.frequency]
    if timed and not machine.memory:
        raise KeyProblem(
            timed[0] or "load",
            "to be followed against [speeds], every periodic load must go by the shaft's angle. "
            'If none does, give cycles.key = "speed".',
        )
    check_machine(machine)
    # A branch starts at its Hopf point, even if that lies below the range.
    upto = spec.speeds.model_copy(update={"start": None, "points": None})
    try:
        threshold = find_threshold(scan, shown_speeds(scan.family, upto, 16), upto)
    except Overload:
        if not machine.load_period():
            raise
        threshold = Threshold("unstable_throughout", None, None, (0.0, math.inf), {})
    low, high = _range(machine, threshold, spec.speeds)
    machine = followed_machine(spec, high)
    family, scale = SpeedFamily(spec, machine), speed_scale(spec, machine.sense * low, machine.sense * high)
    path, problem, onsets = SpeedPath(scale, family), None, []
    if threshold.verdict != "stable_throughout" or machine.load_period():
        family.tabulate_heat_balance(low, high)
        problem = RotorProblem(path, 0.0)
        if threshold.speed and not problem.forced:
            near = scale.parameter(machine.sense * threshold.speed)
            onsets = [onset_near(problem, near, threshold.whirl_ratio or 0.0)]
    stops = (scale.parameter(machine.speed),) if machine.speed else ()
    verdict = f"is {threshold.verdict.replace('_', ' ')}"
    stable_parts = _below_threshold(threshold, scale, onsets[0]) if onsets else ()
    return Route(path, machine, problem, stops, onsets, threshold.whirl_ratio, verdict, None, stable_parts)


def _below_threshold(threshold: Threshold, scale: Scale, onset: Onset) -> tuple[tuple[float, float], ...]:
    """Return the part of the range just below the threshold in which the search found the equilibrium stable."""
    below = sorted((speed for speed in threshold.tried if speed < (threshold.speed or 0.0)), reverse=True)
    stable = list(itertools.takewhile(lambda speed: speed > 0 and threshold.tried[speed] <= 0, below))
    return ((scale.parameter(math.copysign(stable[-1], scale.start)), onset.parameter),) if stable else ()


def _range(machine: Machine, threshold: Threshold, given: Speeds) -> tuple[float, float]:
    own = abs(machine.speed) or machine.natural_rate
    onset = threshold.speed or own
    if machine.load_period():
        onset = min(onset, 4 * own)
    low = given.start or max(0.3 * min(onset, own, given.end or own), threshold.searched[0])
    if given.start == 0:
        low = _NEAR_REST * (given.end or own)
    if threshold.speed and low >= onset and not machine.load_period():
        low = 0.9 * onset
    return low, given.end or max(1.25 * own, 1.5 * onset, 2 * low)
