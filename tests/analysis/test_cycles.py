import numpy as np
import pytest
from helpers import PROFILES, bare, dimensionless, first_bearing, friswell
from independent.short_bearing_values import HOPF_KINDS, ORBITS, THRESHOLDS

import rotorsim
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.ode import Ode
from rotorsim.model.model import spec_of
from rotorsim.plots.catalogue import figures_of


def test_cycles_match_long_runs():
    """The threshold and the settled orbits of tests/independent/short_bearing.py."""
    _, settled, whirl, _ = zip(*(ORBITS[0.3, speed, 0, 0, 0] for speed in (2.7, 3)), strict=True)
    result = rotorsim.cycles(dimensionless(0.3, 3))
    summary = result.summary()
    assert summary["hopf"]["speed"] == pytest.approx(THRESHOLDS[0.3][0], rel=1e-4)
    assert np.interp([2.7, 3], result.speed, result.settled_eccentricity) == pytest.approx(settled, abs=1e-3)
    assert np.interp([2.7, 3], result.speed, result.whirl_ratio) == pytest.approx(whirl, abs=1e-3)
    assert [point["trivial_multiplier"] for point in summary["branch"]] == pytest.approx(
        [1] * len(result.speed), abs=1e-5
    )
    assert 3 in result.speed.round(6)


@pytest.mark.slow
@pytest.mark.parametrize(("eccentricity", "kind"), HOPF_KINDS.items())
def test_the_kind_changes_at_0_141(eccentricity, kind):
    """From tests/independent/short_bearing.py."""
    assert rotorsim.cycles(dimensionless(eccentricity, 2)).summary()["hopf"]["kind"] == kind


@pytest.mark.slow
def test_below_a_subcritical_threshold_the_disturbance_decides():
    model = dimensionless(0.08, 2.65, revolutions=1500, start={"position": "equilibrium"})
    summary = rotorsim.cycles(model).summary()
    inner, outer = (point for point in summary["branch"] if point["speed"] == pytest.approx(2.65, rel=1e-6))
    assert (inner["stable"], outer["stable"]) == (False, True)
    assert summary["folds"][0]["speed"] < 2.65 < summary["hopf"]["speed"]
    small = rotorsim.simulate(model.replace({"start.offset": [0.02, 0]}))
    large = rotorsim.simulate(model.replace({"start.position": [0.7, 0], "start.velocity": [0, 0.35]}))
    assert first_bearing(small)["peak_to_peak"] < 0.002
    assert large.motion == "limit-cycle"
    assert first_bearing(large)["settled_eccentricity"] == pytest.approx(
        outer["settled_eccentricity"], abs=1e-3
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("eccentricity", "unbalance", "kind", "beyond"),
    [(0.3, 0.2, "period-doubling", "subharmonic"), (0.7, 0.02, "quasi-periodic", "quasi-periodic")],
)
def test_runs_change_where_the_synchronous_orbit_does(eccentricity, unbalance, kind, beyond):
    model = dimensionless(eccentricity, 2, unbalance, revolutions=1500)
    summary = rotorsim.cycles(model).summary()
    event = summary["bifurcations"][0]
    assert event["kind"] == kind
    runs = [
        rotorsim.simulate(model.replace({"dimensionless.speed": event["speed"] * k})) for k in (0.9, 1.03)
    ]
    assert [run.motion for run in runs] == ["synchronous", beyond]
    (own,) = (point for point in summary["branch"] if point["speed"] == pytest.approx(2, rel=1e-6))
    assert own["settled_eccentricity"] == pytest.approx(
        first_bearing(rotorsim.simulate(model))["settled_eccentricity"], abs=1e-4
    )


@pytest.mark.slow
def test_a_lobed_bearings_cycle_is_the_runs():
    model = rotorsim.load("three_lobe", {"speed": "-20000 rpm"})
    branch, run = rotorsim.cycles(model), first_bearing(rotorsim.simulate(model))
    own = np.abs(branch.speed + 20000 * np.pi / 30).argmin()
    assert (branch.settled_eccentricity[own], branch.whirl_ratio[own]) == pytest.approx(
        (run["settled_eccentricity"], run["whirl_ratio"]), abs=1e-3
    )


@pytest.mark.slow
def test_a_film_without_a_map():
    """Against the same bearing with its map."""
    model = bare(PROFILES["plain"], 2.8, eccentricity=0.5).replace({"speeds.to": 2.85})
    mapped, direct = (
        rotorsim.cycles(model),
        rotorsim.cycles(model.replace({"bearing.force_map": False, "speeds.points": 12})),
    )
    assert direct.settled_eccentricity[-1] == pytest.approx(mapped.settled_eccentricity[-1], abs=0.01)


@pytest.mark.slow
def test_a_branch_that_ends_says_why():
    result = rotorsim.cycles(dimensionless(0.3, 3).replace({"run.contact_ratio": 0.2}))
    assert result.settled_eccentricity[-1] == pytest.approx(0.8, abs=1e-4)
    assert (result.summary()["end"], "contact" in result.warnings[-1]) == ("contact", True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "model", [friswell({"gravity": 0}), dimensionless(0.1, 2), dimensionless(0.3, 2, 0.2)]
)
def test_file_and_figures(model, tmp_path):
    rotorsim.cycles(model).save(tmp_path / "branch.h5")
    result = rotorsim.read(tmp_path / "branch.h5")
    result.export(tmp_path / "branch.csv")
    assert len((tmp_path / "branch.csv").read_text().splitlines()) == len(result.summary()["branch"]) + 1
    assert all(result.plot(name).axes for name in figures_of(result))


@pytest.mark.slow
@pytest.mark.parametrize(
    "example", ["floating_ring", "tilting_pad", "squeeze_film_damper", "friswell_on_films"]
)
def test_an_orbits_jacobians_are_those_of_its_samples(example):
    """The product differences each law alone, and this test the whole right-hand side."""
    spec = spec_of(rotorsim.load(example, {"speed": "3000 rpm"}))
    ode = Ode(build_machine(spec))
    rng = np.random.default_rng(0)
    times, states = rng.uniform(0, 6, 5), rng.uniform(-1e-3, 1e-3, (5, ode.size))
    expected = np.array(
        [
            [
                (ode.rates(time, state + step) - ode.rates(time, state - step)) / 2e-7
                for step in 1e-7 * np.eye(ode.size)
            ]
            for time, state in zip(times, states, strict=True)
        ]
    ).swapaxes(1, 2)
    scale = np.abs(expected).max(axis=2, keepdims=True)
    assert ode.jacobians(times, states) / scale == pytest.approx(expected / scale, abs=1e-6)


@pytest.mark.slow
def test_multipliers_stay_accurate_on_a_stiff_shaft_near_the_wall():
    """The trivial one is exactly 1. The next is within 1e-4 of it, so rounding could pass for a bifurcation."""
    summary = rotorsim.cycles(rotorsim.load("friswell_on_films", {"speeds.to": "2142 rpm"})).summary()
    near = [
        point["trivial_multiplier"] for point in summary["branch"] if point["settled_eccentricity"] > 0.99
    ]
    assert len(near) > 10 and near == pytest.approx([1] * len(near), abs=4e-6)
