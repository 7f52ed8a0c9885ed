"""`verify` finds an approximation that is too rough, measures it rightly, and names its key."""

import csv
import math

import pytest
from helpers import dimensionless, friswell
from pytest import approx
from rotors.shafts import shaft

import rotorsim
from rotorsim.support.bundled import examples


def checks_of(model, analysis="run", workers=1):
    summary = rotorsim.verify(model, analysis, workers=workers).summary()
    assert summary["converged"] == all(check["converged"] for check in summary["checks"])
    return {check["approximation"]: check for check in summary["checks"]}


def failing(checks):
    return {name for name, check in checks.items() if not check["converged"]}


def oscillator(damping_ratio, **run):
    """A mass on a spring, driven at its natural frequency of 100 rad/s."""
    return rotorsim.Model(
        speed="100 rad/s",
        gravity=0,
        rotor={"type": "point", "mass": 1},
        bearing=[{"type": "linear", "stiffness": 1e4, "damping": 200 * damping_ratio}],
        load=[{"type": "unbalance", "eccentricity": 1e-5}],
        run=run,
    )


def test_a_settled_run_is_converged():
    checks = checks_of(oscillator(0.2, revolutions=20))
    assert list(checks) == ["tolerance", "sampling", "run length"]
    assert all(check["change"] < 1e-3 and check["advice"] == "" for check in checks.values())


def test_a_run_that_is_too_short():
    """At resonance the amplitude grows as 1 − exp(−ζ ω t)."""
    checks = checks_of(oscillator(0.01, revolutions=20))
    assert failing(checks) == {"run length"}
    short, long = (1 - math.exp(-0.01 * 2 * math.pi * turns) for turns in (20, 40))
    assert checks["run length"]["change"] == approx(1 - short / long, rel=0.05)
    assert "run.revolutions = 40" in checks["run length"]["advice"]


def test_a_coarse_mesh():
    """One cubic element gives a pinned beam the second frequency √2520, and two give 4 √120, in place of 4 π²."""
    rotor = {"shear": False, "rotary_inertia": False, "gyroscopic": False}
    model = shaft(
        "10 rad/s", 1.0, 0.01, stiffness=1e11, damping=0, rotor=rotor, speeds={"to": "20 rad/s", "points": 2}
    )
    check = checks_of(model.replace({"rotor.section.0.elements": 1}), "stability")["shaft mesh"]
    assert not check["converged"] and "rotor.section.0.elements = 2" in check["advice"]
    assert check["change"] == approx(1 - 4 * math.sqrt(120 / 2520), rel=1e-3)
    assert failing(checks_of(model, "stability")) == set()


@pytest.mark.slow
def test_too_few_modes_and_the_advice_mends_them():
    """The load turns near the first mode, which a shaft without modes lacks."""
    rotor = {"disk": [{"at": 0.25, "mass": 10}], "mass_damping": 300, "modes": 0}
    load = {"type": "rotating", "at": 0.25, "force": 100, "ratio": 1}
    model = shaft("1000 rad/s", 0.5, 0.05, rotor=rotor, load=[load], run={"revolutions": 30})
    check = checks_of(model)["shaft modes"]
    assert check["change"] > 0.3 and "rotor.modes" in check["advice"]
    assert failing(checks_of(model.replace(check["keys"]))) == set()


def test_a_mesh_that_a_load_has_split_already():
    """With a load at the middle, one element and two give the same mesh."""
    rotor = {"section": [{"length": 1, "diameter": 0.04, "elements": 1}], "mass_damping": 50}
    load = [{"type": "unbalance", "at": 0.5, "amount": 1e-4}]
    keys = {"load": load, "probe": [{"at": 0.5}], "speeds": {"to": "60000 rpm"}}
    model = shaft("20000 rpm", 1, 0.04, None, 1e11, 1e5, rotor, **keys)
    assert any("elements are too long" in note for note in rotorsim.response(model).warnings)
    check = checks_of(model, "response")["shaft mesh"]
    assert check["keys"] == {"rotor.section.0.elements": 4} and not check["converged"]


@pytest.mark.slow
def test_a_coarse_film_grid():
    model = friswell({"bearing.film": "finite", "rotor.weight": "60 kN"})
    assert failing(checks_of(model, "bearing")) == set()
    check = checks_of(model.replace({"bearing.refinement": 0.25}), "bearing")["film grid"]
    assert not check["converged"] and "bearing.0.refinement = 0.5" in check["advice"]


def test_a_grid_at_its_limit_is_compared_with_a_coarser_one():
    check = checks_of(friswell({"bearing.film": "long", "bearing.refinement": 8}), "bearing")["film grid"]
    assert check["keys"] == {"bearing.0.refinement": 4} and check["converged"]


def test_too_few_samples_for_a_knock():
    knock = {"type": "table", "rows": [[0.1, 0, 0], [0.1001, 10, 0], [0.1002, 0, 0]]}
    rotor = {"type": "jeffcott", "mass": 1, "stiffness": 1e6, "external_damping": 600}
    changes = {"speed": "10 rad/s", "rotor": rotor, "bearing.stiffness": 1e8, "load": [knock]}
    model = oscillator(0.2, revolutions=2).replace(changes)
    assert any("may pass between two samples" in note for note in rotorsim.simulate(model).warnings)
    checks = checks_of(model)
    assert "sampling" in failing(checks) and "run.samples_per_revolution" in checks["sampling"]["advice"]


@pytest.mark.slow
def test_a_ramp_without_noise_depends_on_the_tolerance():
    model = rotorsim.load("run_up", {"run.tolerance": 1e-5})
    checks = checks_of(model.replace({"load": model["load"][:1]}))
    assert "tolerance" in failing(checks) and "`noise`" in checks["tolerance"]["advice"]
    assert "run length" not in checks


@pytest.mark.slow
def test_a_fed_film_has_its_grid_and_its_time_step_checked():
    model = friswell({"bearing.tilt": [0, 0], "run.revolutions": 2})
    assert list(checks_of(model)) == ["film grid", "film time step", "sampling", "run length"]


@pytest.mark.slow
def test_a_force_map_is_checked_against_the_film_itself():
    check = checks_of(friswell({"bearing.film": "finite", "run.revolutions": 2}))["force map"]
    assert check["keys"] == {"bearing.0.force_map": False} and 0 < check["change"] < 0.02


@pytest.mark.slow
def test_a_chaotic_orbit_is_compared_by_its_statistics():
    model = dimensionless(0.5, 4, 0.3, revolutions=400).replace({"run.integrator": "compiled"})
    assert rotorsim.simulate(model).motion == "chaotic"
    summary = rotorsim.verify(model).summary()
    assert summary["compared"] == "statistics" and any("chaotic" in note for note in summary["warnings"])
    assert all("rms_" in check["quantity"] for check in summary["checks"])


@pytest.mark.slow
def test_the_result_does_not_depend_on_the_workers():
    model = dimensionless(0.3, 3, revolutions=10)
    assert checks_of(model, workers=2) == checks_of(model, workers=1)


def test_a_closed_form_has_nothing_to_check(cli):
    assert cli("verify", "friswell_short", "--analysis", "bearing", "--json").json["checks"] == []
    assert "closed form" in cli("verify", "friswell_short", "--analysis", "bearing").out


def test_a_bearing_without_an_orbit_gets_its_steady_analysis(cli):
    summary = cli("verify", "thrust_fixed_incline", "--workers", 1, "--json").json
    assert summary["analysis"] == "bearing" and summary["tolerance"] == 0.02
    assert [check["approximation"] for check in summary["checks"]] == ["film grid"]


def test_bad_arguments_are_named(cli):
    assert (
        "Allowed: run, bearing, stability, response" in cli("verify", "oil_whirl", "--analysis", "cycles").err
    )
    assert "workers" in cli("verify", "oil_whirl", "--workers", 0).err


@pytest.mark.slow
def test_the_command_prints_saves_draws_and_exports(cli, tmp_path):
    printed = cli("verify", "oil_whirl", "--set", "run.revolutions=10", "--workers", 1, "-o", "study.h5")
    assert printed.status == 0 and "Not converged to 2 %." in printed.out
    assert "run length: Set run.revolutions = 20" in printed.out
    assert (tmp_path / "study_overview.png").exists() and not rotorsim.read("study.h5").converged
    assert cli("show", "study.h5").out in printed.out
    assert cli("export", "study.h5").status == 0
    with (tmp_path / "study.csv").open(encoding="utf-8") as file:
        assert [row["converged"] for row in csv.DictReader(file)] == ["True", "True", "False"]


@pytest.mark.slow
@pytest.mark.parametrize("name", examples())
def test_a_bundled_example_passes_or_says_why_not(name):
    comments = " ".join(
        line for line in examples()[name].read_text("utf-8").splitlines() if line.startswith("#")
    )
    summary = rotorsim.verify(rotorsim.load(name)).summary()
    failed = [check["approximation"] for check in summary["checks"] if not check["converged"]]
    assert failed == (["run length"] if "no length of run is converged" in comments else [])
