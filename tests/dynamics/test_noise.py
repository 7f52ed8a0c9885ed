"""The noise load: its signal, the response to it, and the names of the motions that it drives."""

import math

import numpy as np
import pytest
from helpers import dimensionless, friswell, path
from scipy.integrate import quad
from scipy.signal import welch
from scipy.stats import kurtosis

import rotorsim
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.ode import Ode
from rotorsim.model.model import spec_of

FORCE, HERTZ = 2.0, 100.0
NOISE = {"type": "noise", "force": FORCE, "bandwidth": f"{HERTZ} Hz"}
STIFFNESS, DAMPING = 1e5, 60.0  # under 1 kg: a resonance at 50 Hz


def oscillator(*loads, **changes):
    bearing = {"type": "linear", "stiffness": STIFFNESS, "damping": DAMPING}
    rotor = {"type": "point", "mass": 1}
    model = rotorsim.Model(
        speed="3000 rpm", gravity=0, rotor=rotor, bearing=[bearing], load=[*loads] or [NOISE]
    )
    return model.replace({f"run.{key}": value for key, value in changes.items()})


def signal(seconds, *loads):
    """Return the force, which is the acceleration of the unit mass at rest at the centre."""
    machine = build_machine(spec_of(oscillator(*loads)))
    rates = Ode(machine).at_samples(seconds * machine.rate, np.zeros((len(seconds), 4)))[0]
    return rates[:, 2:] * machine.length_unit * machine.rate**2


def noisy(eccentricity, speed, unbalance, force):
    load = {"type": "noise", "force": force, "bandwidth": 2 * speed}
    return dimensionless(eccentricity, speed, unbalance, load=[load])


def test_the_force_is_gaussian_with_a_flat_spectrum():
    """100,000 independent samples give the RMS to 0.2 %, and a band of 10 Hz to 1.4 %."""
    force = signal(np.arange(500_000) / 1000)
    assert force.std(axis=0) == pytest.approx([FORCE, FORCE], rel=0.01)
    assert abs(force.mean(axis=0)).max() < 0.015 * FORCE
    assert abs(kurtosis(force)).max() < 0.06
    assert abs(np.corrcoef(force.T)[0, 1]) < 0.015
    hertz, density = welch(force.T, 1000, nperseg=1000, detrend=False)
    density /= FORCE**2 / HERTZ
    assert density[:, 2:92].reshape(2, 9, 10).mean(axis=2) == pytest.approx(1, abs=0.06)
    assert density[:, hertz > 1.15 * HERTZ].max() < 1e-6


def test_the_force_is_a_smooth_function_of_time_alone():
    seconds = np.arange(40_000) / 1e4
    force, order = signal(seconds), np.random.default_rng(0).permutation(40_000)[:300]
    assert np.array_equal(signal(seconds[order]), force[order])
    # Bernstein's inequality bounds the derivatives of a band-limited signal. A kink between blocks would break it.
    assert abs(np.diff(force, 4, axis=0)).max() < (2 * math.pi * 1.1 * HERTZ / 1e4) ** 4 * abs(force).max()
    much_later = signal(seconds + 2.0**20)
    assert much_later.std() == pytest.approx(FORCE, rel=0.1)
    assert abs(np.corrcoef(force[:, 0], much_later[:, 0])[0, 1]) < 0.15


def test_a_seed_gives_the_signal_of_its_definition():
    """Published runs depend on it. Here it is built from Python's integers, and the spectrum's own integral."""

    def mixed(bits):
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
        return bits ^ bits >> 31

    def uniform(index):
        golden = 0x9E3779B97F4A7C15
        return ((mixed((mixed(7 + golden) + index * golden) % 2**64) >> 12) + 0.5) / 2**52

    knot, indices = 1000.3, np.arange(950, 1320)
    white = [
        math.sqrt(-2 * math.log(uniform(2 * index))) * np.exp(2j * math.pi * uniform(2 * index + 1))
        for index in indices.tolist()
    ]
    cycles = (np.arange(3000) + 0.5) / 1e4
    gain = np.sqrt([math.erfc((4 * own - 1) / (0.02 * math.sqrt(2))) for own in cycles])
    # The filter reaches 128 samples ahead, and the B-spline 3.
    weights = 2e-4 * np.cos(2 * math.pi * np.outer(indices - knot - 131, cycles)) @ gain
    expected = FORCE * weights @ white
    found = signal(np.array([knot / (4 * HERTZ)]), NOISE | {"seed": 7})[0]
    assert found == pytest.approx([expected.real, expected.imag], abs=1e-3)


def test_loads_with_one_seed_share_their_signal():
    seconds, half = np.arange(5000) / 250, NOISE | {"force": FORCE / 2}
    assert signal(seconds, half, half) == pytest.approx(signal(seconds))
    assert signal(seconds, half, half | {"seed": 1}).std() == pytest.approx(FORCE / math.sqrt(2), rel=0.04)


@pytest.mark.slow
def test_a_damped_oscillator_has_the_mean_square_of_the_closed_form():
    """It is the integral of the density times |H|². In 200 s, the RMS scatters by 0.5 %."""
    orbit = rotorsim.simulate(oscillator(duration="200 s", integrator="compiled", samples_per_revolution=8))
    band = 2 * math.pi * HERTZ
    receptance = quad(lambda w: 1 / ((STIFFNESS - w * w) ** 2 + (DAMPING * w) ** 2), 0, band)[0]
    assert np.std([orbit.x, orbit.y]) == pytest.approx(FORCE * math.sqrt(receptance / band), rel=0.02)
    assert orbit.motion == "random"
    assert [note.partition(",")[0] for note in orbit.warnings] == ["Noise dominates this motion"]


def test_a_continued_run_goes_on_with_the_signal():
    whole, half = (rotorsim.simulate(oscillator(revolutions=count, tolerance=1e-10)) for count in (20, 10))
    continued = rotorsim.simulate(half.model, after=half)
    assert abs(continued.x - whole.x).max() < 1e-6 * abs(whole.x).max()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "values"),
    [("seed", [0, 1, 2**32 - 1]), ("force", [0, 1, 3]), ("bandwidth", ["30 Hz", "100 Hz", "900 Hz"])],
)
def test_a_sweep_in_lanes_equals_runs_by_scipy(key, values):
    model = oscillator(revolutions=30, tolerance=1e-10)
    swept = rotorsim.sweep(model.replace({"sweep": {f"load.0.{key}": values}}), workers=1)
    alone = [rotorsim.simulate(model.replace({f"load.0.{key}": value})).summary() for value in values]
    sizes = [summary["bearings"][0]["peak_to_peak"] for summary in alone]
    assert swept["peak_to_peak"][:, 0] == pytest.approx(sizes, rel=1e-5)
    assert len(set(sizes)) == 3


@pytest.mark.slow
def test_a_followed_point_can_be_run_again():
    study = oscillator(revolutions=3).replace(
        {"sweep.speed": ["2000 rpm", "3000 rpm"], "study.follow": "speed"}
    )
    swept = rotorsim.sweep(study, workers=1)
    again = rotorsim.simulate(swept.model_at(1)).summary()["bearings"][0]["peak_to_peak"]
    assert swept["peak_to_peak"][1, 0, 0] == pytest.approx(again, rel=1e-6)


@pytest.mark.slow
def test_a_film_that_is_stepped_with_its_journal_feels_the_same_noise():
    """A trace of tilt changes nothing but the film's grid and the integrator."""
    load = [{"type": "noise", "force": 10, "bandwidth": "40 Hz"}]
    model = friswell(
        {"bearing.film": "finite", "run.revolutions": 8, "start.position": "equilibrium"}, load=load
    )
    mapped, stepped = (
        path(rotorsim.simulate(own))
        for own in (model, model.replace({"bearing.tilt": ["1e-6 rad", "0 rad"]}))
    )
    mapped, stepped = mapped - mapped[0], stepped - stepped[0]
    assert abs(stepped - mapped).max() < 0.05 * abs(mapped).max()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("speed", "unbalance", "force", "motion"),
    [
        (2, 0.0, 0.01, "random"),
        (2, 0.1, 0.001, "synchronous"),
        (2, 0.1, 0.2, "random"),
        (3, 0.0, 0.01, "limit-cycle"),
        (3, 0.2, 0.01, "subharmonic"),
        # Near the threshold of 2.606 the start dies slowly, and weak noise must not hide that.
        (2.58, 0.02, 1e-5, "transient"),
        (2.62, 0.02, 1e-5, "transient"),
    ],
)
def test_the_name_of_a_motion_under_noise(speed, unbalance, force, motion):
    orbit = rotorsim.simulate(noisy(0.3, speed, unbalance, force))
    assert orbit.motion == motion
    assert any("run longer" in note for note in orbit.summary()["warnings"]) == (motion == "transient")


def test_a_slow_drift_under_noise_is_a_transient():
    """Behind a strong damper, the mass takes c / k = 10 s to sag, and the run lasts 1 s."""
    changes = {"gravity": 9.81, "bearing.stiffness": 1e3, "bearing.damping": 1e4, "start.position": [0, 0]}
    assert rotorsim.simulate(oscillator(revolutions=50).replace(changes)).motion == "transient"


def test_a_random_motion_ends_a_run_until_settled():
    summary = rotorsim.simulate(oscillator(until="settled", revolutions=60, lyapunov=True)).summary()
    assert (summary["motion"], summary["revolutions"]) == ("random", pytest.approx(60))
    assert summary["lyapunov_exponent"] == pytest.approx(-DAMPING / 2, rel=0.05)


def test_steady_analyses_leave_noise_out():
    model = rotorsim.load("run_up", {"speeds": {"from": "3000 rpm", "to": "4000 rpm", "points": 3}})
    assert any("load.1 is left out" in note for note in rotorsim.response(model).summary()["warnings"])
    quiet = model.replace({"load.1.force": 0})
    ours, theirs = (rotorsim.bearing_performance(own).summary() for own in (model, quiet))
    assert (ours["bearings"], ours["warnings"]) == (theirs["bearings"], theirs["warnings"])


@pytest.mark.slow
def test_cycles_leave_noise_out():
    model = noisy(0.3, 3, 0.0, 0.1).replace({"speeds": {"from": 2.5, "to": 2.8}})
    summary = rotorsim.cycles(model).summary()
    assert summary["hopf"]["speed"] == pytest.approx(2.606, abs=1e-3)
    assert any("load.0 is left out" in note for note in summary["warnings"])


def test_noise_for_a_ramp_is_left_out_at_a_steady_speed():
    assert not rotorsim.simulate(oscillator(NOISE | {"ramp_only": True}, revolutions=2)).x.any()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"bandwidth": "0 Hz"}, "bandwidth.*above 0"),
        ({"bandwidth": 100}, "bandwidth.*unit"),
        ({"seed": 0.5}, "seed.*whole number"),
        ({"force": -1}, "force.*at least 0"),
        ({"bandwidth": "1e9 Hz"}, "noise's bandwidth"),
    ],
)
def test_bad_keys_are_refused(keys, words):
    with pytest.raises(rotorsim.InputError, match=words):
        rotorsim.simulate(oscillator(NOISE | keys))
