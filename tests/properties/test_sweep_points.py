"""On random machines, a sweep's point equals the run of the same model, whatever `[study]` says."""

import math

import numpy as np
import pytest
from properties.machines import GRAVITY, pairs, stable_machine
from pytest import approx

import rotorsim
from rotorsim.model.study import Study

STUDIES = [
    {"orbits": True, "poincare_points": 3},
    {"engine": "scipy", "spectrum": False, "coordinate": "x"},
    {"follow": "speed", "nudge": 0.01, "orbits": True},
    {"spectrum": True, "highest_order": 2, "probe": 0, "poincare_points": 0},
    {"tie": [{"key": "load.0.frequency", "to": "speed", "factor": 0.5}]},
]


def test_every_option_is_tried():
    assert {key for study in STUDIES for key in study} == set(Study.model_fields)


@pairs("sweep", quick=1, slow=12)
@pytest.mark.parametrize("study", STUDIES, ids="-".join)
def test_a_sweeps_point_equals_the_run(study, features, seed):
    machine = stable_machine("sweep", features, seed, ("jeffcott", "rigid", "shaft"))
    force = 0.05 * machine.mass * GRAVITY
    turning = {"type": "rotating", "force": force, "frequency": 2 * machine.speed}
    machine.keys["load"].insert(0, turning | machine.anywhere())
    if machine.kind == "shaft":
        crack = {"type": "crack", "law": "cosine", "depth_ratio": 0.2}
        machine.keys["element"].append(crack | machine.at(0.37))
    duration = min(6 * math.pi / abs(machine.speed), 20 * math.pi / machine.frequency)
    samples = max(32, math.ceil(8 * machine.frequency / abs(machine.speed)))
    machine.keys |= {
        "start": {"position": "equilibrium"},
        "run": {"duration": duration, "samples_per_revolution": samples},
    }
    speeds = [f"{part * machine.speed!r} rad/s" for part in (0.9, 0.95, 1)]
    swept = rotorsim.sweep(machine.model({"sweep": {"speed": speeds}, "study": study}), workers=1)
    assert (swept["status"] == "ok").all(), swept["reason"]
    point = (1, 1) if "follow" in study else (1,)
    orbit = rotorsim.simulate(swept.model_at(*point))
    summary = orbit.summary()
    assert swept["motion"][point] == summary["motion"]
    wanted = {
        "": ("bearings", "peak_to_peak", "max_force"),
        "probe_": ("probes", "peak_radius", "peak_to_peak"),
    }
    wanted["element_"] = ("elements", "max_force")
    for prefix, (name, *keys) in wanted.items():
        for key in keys if summary[name] else ():
            expected = [entry[key] for entry in summary[name]]
            assert swept[prefix + key][point] == approx(expected, abs=1e-3 * max(expected)), prefix + key
    if study.get("orbits"):
        assert swept["x"][point][: len(orbit.x)] == approx(orbit.x, abs=1e-3 * np.abs(orbit.x).max())
