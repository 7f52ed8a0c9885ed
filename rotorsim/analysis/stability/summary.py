"""What `stability` says of a machine, alone or as a point of a sweep."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from rotorsim.analysis.stability.cross_coupling import LevelOne
from rotorsim.analysis.stability.modes import Modes, modes_of
from rotorsim.analysis.stability.threshold import (
    Scan,
    Threshold,
    find_threshold,
    routh_margin,
    scan_notes,
    scan_of,
    shown_speeds,
)
from rotorsim.analysis.stability.unstable_modes import (
    UnstableMode,
    lone_high_mode,
    negative_coefficient_notes,
    otherwise_stable,
    remark_notes,
    unstable_modes,
)
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.linear import LinearMachine, linearise
from rotorsim.dynamics.reduction_options import WHOLE, Detail
from rotorsim.elements.speed_program import SpeedProgram
from rotorsim.model.display import Display
from rotorsim.model.spec import Spec
from rotorsim.support.arrays import Array

_MOST_WHOLE_NODES = 60
_SAME_GROWTH = 0.02  # the relative difference between a reduced and a whole shaft that needs no warning


class StabilitySummary(NamedTuple):
    values: dict[str, Any]
    notes: list[str]
    scan: Scan
    speeds: Array  # those shown
    finest: LinearMachine  # at the model's speed
    modes: Modes  # of `finest`
    unstable: list[UnstableMode]
    level_one: LevelOne | None  # with [audit]


def summarise_stability(spec: Spec, display: Display) -> StabilitySummary:
    level_one = LevelOne(spec) if spec.audit else None
    scan = scan_of(spec)
    machine = scan.family.machine
    finest = _finest(spec, scan)
    modes = modes_of(finest) if machine.nodes else scan.modes(abs(machine.speed))
    speeds = shown_speeds(scan.family, spec.speeds)
    threshold = find_threshold(scan, speeds, spec.speeds)
    unstable = unstable_modes(scan, threshold, finest, modes)
    first = modes.first_forward(finest.damping)
    first_forward = {} if first is None else modes.entry(first, machine.time_unit)
    values: dict[str, Any] = threshold_values(scan, threshold)
    values |= {
        "modes": modes.summary(machine.time_unit),
        "first_forward_frequency": first_forward.get("frequency"),
        "first_forward_log_decrement": first_forward.get("log_decrement"),
        "unstable_modes": [mode.entry(machine.sense, machine.time_unit) for mode in unstable],
        "otherwise_stable": None,
    }
    # Speeds that were tried beyond the threshold only bracket it.
    furthest = max(speeds[-1], threshold.speed or np.inf)
    analysed = [
        *speeds.tolist(),
        abs(machine.speed),
        *(speed for speed in threshold.tried if speed <= furthest),
    ]
    if threshold.speed:
        analysed.append(threshold.speed)
    notes = list(scan_notes(spec, scan, analysed, display, threshold.speed))
    notes += negative_coefficient_notes(unstable, display)
    remarked = [mode for mode in unstable if mode.remark]
    if not remarked and threshold.verdict == "unstable_throughout" and machine.nodes:
        remarked = lone_high_mode(scan, threshold)
    notes += remark_notes([mode.entry(machine.sense, machine.time_unit) for mode in remarked], display)
    if remarked:
        ranges = otherwise_stable(scan, threshold)
        values["otherwise_stable"] = (machine.sense * np.array(ranges)).tolist()
        notes.append(_other_modes_note(ranges, display))
    elif any(value <= 0 and speed > (threshold.speed or np.inf) for speed, value in threshold.tried.items()):
        above = [
            (low, high) for low, high in otherwise_stable(scan, threshold) if low > (threshold.speed or 0)
        ]
        notes.append(f"Above the threshold it is stable again {_in_words(above, display)}.")
    notes += _doubts(scan, finest, modes, values, display)
    if level_one:
        values |= level_one.values()
        notes += level_one.notes(display)
    return StabilitySummary(values, notes, scan, speeds, finest, modes, unstable, level_one)


def threshold_values(scan: Scan, threshold: Threshold) -> dict[str, Any]:
    machine = scan.family.machine
    routh = routh_margin(scan.linear(abs(machine.speed)))
    return {
        "speed": machine.speed,
        "stable": scan.modes(abs(machine.speed)).instability <= 0,
        "routh_stable": None if routh is None else routh > 0,
        "verdict": threshold.verdict,
        "threshold_speed": threshold.speed and machine.sense * threshold.speed,
        "whirl_ratio": threshold.whirl_ratio,
        "searched": [machine.sense * speed for speed in threshold.searched],
    }


def _finest(spec: Spec, scan: Scan) -> LinearMachine:
    """At the model's speed, without reducing a shaft unless it is very large."""
    machine = scan.family.machine
    reduced = scan.linear(abs(machine.speed))
    if not machine.nodes:
        return reduced
    detail = WHOLE if len(machine.nodes) <= _MOST_WHOLE_NODES else Detail(15, _MOST_WHOLE_NODES, np.inf)
    return linearise(replace(build_machine(spec, detail), program=SpeedProgram(machine.speed, machine.speed)))


def _other_modes_note(ranges: list[tuple[float, float]], display: Display) -> str:
    if not ranges:
        return "Some other mode is unstable too at every speed searched."
    return f"All other modes are stable {_in_words(ranges, display)}."


def _in_words(ranges: list[tuple[float, float]], display: Display) -> str:
    return " and ".join(
        f"from {display.text(low, 'speed')} to {display.text(high, 'speed')}" for low, high in ranges
    )


def _doubts(
    scan: Scan, finest: LinearMachine, modes: Modes, values: dict[str, Any], display: Display
) -> Iterator[str]:
    machine = finest.machine
    clear = abs(scan.modes(abs(machine.speed)).instability) > 1e-6
    if values["routh_stable"] not in (None, values["stable"]) and clear:
        yield "The Routh criterion and the eigenvalues disagree at the model's speed, so trust neither."
    if values["stable"] and modes.growing.any():
        frequency = display.text(modes.roots[modes.growing][0].imag * machine.time_unit, "frequency")
        what = "a divergence" if modes.diverging.any() else f"a mode at {frequency} that grows"
        yield (
            f"The whole shaft has {what}. The verdict leaves it out, as it is that of "
            'the reduced shaft; rotor.modes = "all" takes it in.'
        )
    elif not values["stable"] and not modes.growing.any():
        yield (
            "The reduced shaft is unstable at the model's speed, but the whole one is not, so the verdict is in "
            'doubt; rotor.modes = "all" settles it.'
        )
    elif modes.diverging.any():
        whole, reduced = (own.roots.real.max() for own in (modes, scan.modes(abs(machine.speed))))
        if abs(reduced / whole - 1) > _SAME_GROWTH:
            yield (
                f"The fastest root grows at {display.text(whole, 'per_time')}. The curves against speed are those "
                f"of the reduced shaft, which gives {display.text(reduced, 'per_time')}; "
                'rotor.modes = "all" corrects them.'
            )
    if (modes.roots.imag[~modes.growing] > machine.mesh_limit).any():
        limit = display.text(machine.mesh_limit * machine.time_unit, "frequency")
        yield f"The shaft's elements are too long for modes above {limit}: give its sections more `elements`."
