"""Whirl on a ramp starts from noise, and a ramp without enough noise warns."""

import re

import numpy as np
import pytest
from helpers import path

import rotorsim

# A laboratory rig with a bush and an oil bearing, which is unstable in a band of speeds.
RIG = {
    "speed": {"from": "250 rpm", "to": "10000 rpm", "duration": "120 s"},
    "rotor": {
        "type": "shaft",
        "material": {"density": 7850, "young_modulus": "205 GPa", "poisson_ratio": 0.3},
        "section": [
            {"length": "535 mm", "diameter": "10 mm", "elements": 10},
            {"length": "25 mm", "diameter": "25 mm", "elements": 2},
        ],
        "disk": [{"at": "280 mm", "mass": 0.8, "polar_inertia": 5.7e-4, "diametral_inertia": 3.3e-4}],
        "mass_damping": "8 1/s",
    },
    "bearing": [
        {"at": "20 mm", "type": "linear", "stiffness": 2e6, "damping": 100},
        {"at": "547.5 mm", "type": "plain", "film": "finite", "diameter": "25 mm", "length": "20 mm"}
        | {"clearance": "150 um", "oil": "ISO VG 32", "temperature": "30 degC"},
    ],
    "load": [{"type": "unbalance", "at": "280 mm", "amount": "15 g mm"}],
    "run": {"integrator": "compiled", "samples_per_revolution": 8},
}
# Internal damping turns a Jeffcott rotor unstable at (1 + external / internal damping) times its critical speed.
# On these stiff bearings that is 2 × 1000 rpm.
JEFFCOTT = {
    "rotor": {"type": "jeffcott", "mass": 1, "stiffness": (1000 * np.pi / 30) ** 2, "journal_mass": 1}
    | {"internal_damping": 2, "external_damping": 2},
    "bearing": [{"type": "linear", "stiffness": 1e8, "damping": 1e4}],
}


def ramp(*rpm, seconds=0.02):
    return {"points": [[index * seconds, f"{speed} rpm"] for index, speed in enumerate(rpm)]}


def notes_of(model):
    return [note for note in rotorsim.simulate(model).summary()["warnings"] if "stab" in note]


def speeds_in(notes):
    return [float(number) for note in notes for number in re.findall(r"(?:from|to) (-?[\d.]+)", note)]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"speed": ramp(0, 3000)}, [2000, 3000]),
        ({"speed": ramp(3000, 0)}, [2000, 3000]),
        ({"speed": ramp(-100, -3000)}, [-2000, -3000]),
        ({"speed": ramp(500, 2600, 1000)}, [2000, 2600]),
        ({"speed": ramp(-2500, 3000)}, [-2000, -2500, 2000, 3000]),
        ({"speed": ramp(0, 5000), "run.duration": 0.01}, [2000, 2500]),
        ({"speed": ramp(0, 5000), "run.duration": 0.007}, []),
        ({"speed": ramp(0, 1900)}, []),
    ],
)
def test_the_warning_names_the_unstable_speeds_that_were_reached(changes, expected):
    notes = notes_of(rotorsim.Model(JEFFCOTT, speed="1 rpm").replace(changes))
    assert speeds_in(notes) == pytest.approx(expected, rel=2e-3)


def test_a_dimensionless_ramp_names_the_threshold_of_stability():
    numbers = {"speed": {"from": 1, "to": 4, "duration": 20}, "bearing_number": 0.5}
    model = rotorsim.Model(
        dimensionless=numbers, bearing=[{"type": "plain", "film": "short", "length_ratio": 0.5}]
    )
    threshold = rotorsim.stability(model).summary()["threshold_speed"]
    assert speeds_in(notes_of(model)) == pytest.approx([threshold, 4], rel=1e-3)


@pytest.mark.slow
def test_a_sweep_warns_only_of_its_unstable_points():
    speed = {"from": "0 rpm", "to": "3000 rpm", "duration": 0.02}
    model = rotorsim.Model(JEFFCOTT, speed=speed, sweep={"speed.to": ["1500 rpm", "1800 rpm", "3000 rpm"]})
    notes = rotorsim.sweep(model, workers=1)["warnings"]
    assert ["unstable from 2000 rpm" in str(own) for own in notes] == [False, False, True]


def test_a_ramp_without_an_equilibrium_says_so():
    damper = {
        "type": "damper",
        "film": "short",
        "diameter": 0.1,
        "length": 0.02,
        "clearance": 1e-4,
        "viscosity": 0.02,
    }
    model = rotorsim.Model(speed=ramp(1000, 2000), rotor={"type": "point", "mass": 1}, bearing=[damper])
    assert "stability could not be found from 1000 rpm to 2000 rpm" in notes_of(model)[0]


@pytest.mark.parametrize(
    ("keys", "words"),
    [({}, None), ({"force": 1e-8}, "too weak"), ({"bandwidth": "10 Hz"}, "too narrow")],
)
def test_noise_must_outweigh_the_integration_error(keys, words):
    noise = {"type": "noise", "force": 1e-3, "bandwidth": "50 Hz"} | keys
    notes = notes_of(rotorsim.Model(JEFFCOTT, speed=ramp(0, 3000), load=[noise]))
    assert [words in note for note in notes] == ([True] if words else [])


@pytest.mark.slow
def test_the_onset_does_not_depend_on_the_tolerance_or_the_integrator():
    onsets = []
    for integrator in ("scipy", "compiled"):
        for tolerance in (1e-5, 1e-8, 1e-11):
            changes = {"run.integrator": integrator, "run.tolerance": tolerance}
            orbit = rotorsim.simulate(rotorsim.load("run_up", changes))
            assert orbit.summary()["warnings"] == []
            onsets.append(orbit.speed[(abs(path(orbit)) > 0.7) & (orbit.time > 1)][0])
    assert np.ptp(onsets) < 1e-3 * min(onsets)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["oil_whip", "floating_ring"])
def test_the_other_bundled_run_ups_have_enough_noise(name):
    assert notes_of(rotorsim.load(name)) == []


@pytest.mark.slow
def test_a_rig_warns_of_its_band_and_whips_there_with_noise():
    """`stability` finds the band from 3705 to 5419 rpm. Held at 4400 rpm, the disk whips by 1.4 mm."""
    rig = rotorsim.Model(RIG)
    assert speeds_in(notes_of(rig.replace({"speed.duration": 1}))) == pytest.approx([3705, 5419], rel=2e-3)
    noise = {"type": "noise", "at": "280 mm", "force": 0.01, "bandwidth": "100 Hz"}
    speed = {"from": "3400 rpm", "to": "4450 rpm", "duration": "13 s"}
    orbit = rotorsim.simulate(rig.replace({"speed": speed, "load.1": noise}))
    assert np.ptp(orbit.probe_x[-800:, 0]) == pytest.approx(1.4e-3, rel=0.1)
