"""On random machines under ordinary loads, the default settings either pass `verify` or give a warning."""

import math

import numpy as np
import pytest
from properties.machines import GRAVITY, pairs, stable_machine

import rotorsim

# For each approximation, words of the warnings that tell a user to doubt it.
WARNED_BY = {
    "shaft modes": ("rotor.modes",),
    "shaft mesh": ("`elements`",),
    "sampling": ("run.samples_per_revolution",),
    "run length": ("run longer", "run.revolutions"),
}


def unbalance(machine, force):
    return {"type": "unbalance", "amount": force / machine.speed**2}


def lost_blade(machine, force):
    return unbalance(machine, force) | {"from": 30 * math.pi / abs(machine.speed)}


def fast_force(machine, force):
    frequency = min(machine.rng.uniform(0.3, 6) * machine.frequency, 40 * abs(machine.speed))
    return {"type": "rotating", "force": force, "frequency": frequency}


def knock(machine, force):
    start, width = 25 * math.pi / abs(machine.speed), machine.rng.uniform(0.1, 3) / machine.frequency
    return {"type": "table", "rows": [[start, 0, 0], [start + width, 0, force], [start + 2 * width, 0, 0]]}


def rough_cycle(machine, force):
    angles = np.sort(machine.rng.uniform(0, 350, 6))
    rows = np.column_stack([angles - angles[0], machine.rng.uniform(-force, force, (6, 2))])
    return {"type": "table", "period": "360 deg", "rows": [*rows.tolist(), [360, *rows[0, 1:].tolist()]]}


LOADS = (unbalance, lost_blade, fast_force, knock, rough_cycle)


@pairs("defaults", quick=1, slow=24)
def test_a_run_passes_verify_or_warns(features, seed):
    machine = stable_machine("defaults", features, seed)
    load = LOADS[machine.rng.integers(len(LOADS))](machine, 0.1 * machine.mass * GRAVITY)
    machine.keys["load"].append(load | machine.anywhere())
    # Fewer revolutions than the default only save time: the warnings must hold for any length.
    model = machine.model({"run.revolutions": 20, "run.integrator": "compiled"})
    result = rotorsim.verify(model, workers=1)
    for check in result.summary()["checks"]:
        words = WARNED_BY.get(check["approximation"], ())
        # Samples that miss the motion make every comparison meaningless.
        words += WARNED_BY["sampling"]
        assert check["converged"] or any(word in note for word in words for note in result.warnings), check


@pairs("steady defaults", quick=1, slow=12)
@pytest.mark.parametrize("analysis", ["bearing", "stability", "response"])
def test_a_steady_analysis_passes_verify(analysis, features, seed):
    machine = stable_machine("steady defaults", features, seed)
    machine.keys["load"].append(unbalance(machine, 0.01 * machine.mass * GRAVITY) | machine.anywhere())
    speeds = {
        "from": f"{0.5 * abs(machine.speed)} rad/s",
        "to": f"{1.5 * abs(machine.speed)} rad/s",
        "points": 5,
    }
    summary = rotorsim.verify(machine.model({"speeds": speeds}), analysis, workers=1).summary()
    assert summary["converged"], summary["checks"]
