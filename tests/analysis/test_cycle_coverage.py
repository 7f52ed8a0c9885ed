"""`cycles` covers its whole range or names what is left, and its special points are where it says."""

import csv
import math

import numpy as np
import pytest
from helpers import dimensionless
from independent import ball_bearing_shooting as shooting
from independent import short_bearing
from independent.short_bearing_values import ORBITS, THRESHOLDS
from scipy.optimize import brentq

import rotorsim
from rotorsim.analysis.cycles import growth
from rotorsim.plots.catalogue import figures_of
from rotorsim.reports.text import report
from rotorsim.support.errors import Interrupted

RPM = math.pi / 30


def on_balls(speed, low, high, **speeds):
    bearing = {
        "type": "ball",
        "balls": shooting.BALLS,
        "inner_race_radius": shooting.INNER_RADIUS,
        "outer_race_radius": shooting.OUTER_RADIUS,
        "contact_stiffness": shooting.STIFFNESS,
        "clearance": shooting.CLEARANCE,
        "damping": shooting.DAMPING,
    }
    return rotorsim.Model(
        speed=f"{speed} rpm",
        rotor={"type": "point", "mass": shooting.MASS},
        bearing=[bearing],
        speeds={"from": f"{low} rpm", "to": f"{high} rpm", **speeds},
    )


def along(model, key, start, end):
    return model.replace({"cycles": {"key": key, "from": start, "to": end}})


@pytest.fixture(scope="module")
def restarted():
    """The first branch turns back at 8607 rpm, and leaves the range where it entered."""
    return rotorsim.cycles(on_balls(14000, 8000, 15000))


def shot_at(result, speed):
    """Shoot from the nearest orbit of the second branch."""
    nearest = np.abs(result.orbit_speed[result.restart_orbit] - speed).argmin()
    return shooting.shoot(speed, [result.restart_x[nearest, :, 0], result.restart_y[nearest, :, 0]])


@pytest.fixture(scope="module")
def torus_speed(restarted):
    """The speed of the Neimark-Sacker point, by shooting."""
    return brentq(
        lambda speed: np.abs(shot_at(restarted, speed)[1]).max() - 1, 11600 * RPM, 11800 * RPM, xtol=1e-3
    )


@pytest.mark.slow
def test_a_new_branch_reaches_the_models_own_speed(restarted):
    summary = restarted.summary()
    assert (summary["uncovered"], summary["warnings"]) == ([], [])
    (branch,) = summary["branches"]
    assert [branch[key] for key in ("parent", "born", "start", "end")] == [None, "restart", "range", "range"]
    speeds = np.array([point["speed"] for point in branch["branch"]]) / RPM
    assert speeds[[0, -1]] == pytest.approx([8000, 15000]) and (np.diff(speeds) > 0).all()
    (own,) = np.flatnonzero(np.isclose(restarted.orbit_speed, 14000 * RPM, rtol=1e-7))
    position, multipliers = shot_at(restarted, 14000 * RPM)
    assert restarted.orbit_stable[own]
    assert restarted.orbit_largest_multiplier[own] == pytest.approx(np.abs(multipliers).max(), abs=1e-3)
    assert [restarted.poincare_x[own, 0], restarted.poincare_y[own, 0]] == pytest.approx(position, abs=1e-10)
    assert branch["stable"] == [pytest.approx([11694 * RPM, 15000 * RPM], abs=RPM)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("speed", "low", "points"), [(14000, 9000, 10), (-14000, 11500, 25), (12000, 11000, 60)]
)
def test_a_torus_is_born_at_the_same_speed_whatever_the_range_and_step(speed, low, points, torus_speed):
    (event,) = rotorsim.cycles(on_balls(speed, low, 15000, points=points)).summary()["bifurcations"]
    assert (event["kind"], event["located"]) == ("quasi-periodic", True)
    assert abs(event["speed"]) == pytest.approx(torus_speed, abs=0.5 * RPM)
    assert event["largest_multiplier"] == pytest.approx(1, abs=2e-4)


@pytest.mark.slow
def test_a_new_branch_is_in_the_file_the_tables_the_report_and_the_figures(restarted, tmp_path):
    restarted.save(tmp_path / "all.h5")
    result = rotorsim.read(tmp_path / "all.h5")
    result.export(tmp_path / "branches.csv", "branches")
    rows = list(csv.DictReader((tmp_path / "branches.csv").read_text().splitlines()))
    assert sum(row["orbit_branch"] == "1" for row in rows) == len(result.summary()["branches"][0]["branch"])
    assert "a new start, from 8000 rpm to 15000 rpm" in report(result)
    figures = {name: result.plot(name) for name in figures_of(result)}
    for name in ("branch", "whirl", "bifurcation"):
        assert figures[name].axes[0].dataLim.intervalx == pytest.approx([8000, 15000])
    for name in ("orbits", "multipliers"):
        assert figures[name].axes[1].get_ylim() == pytest.approx([8000, 15000])


@pytest.mark.slow
@pytest.mark.parametrize("speed", [8000, 8300, 9000])
def test_the_models_own_speed_is_listed_once_on_each_pass(speed):
    """The first branch passes 8000 and 8300 rpm twice, and the second passes every speed once."""
    result = rotorsim.cycles(on_balls(speed, 8000, 9000, points=20))
    near = result.orbit_speed[np.isclose(result.orbit_speed, speed * RPM, rtol=1e-5)]
    assert near == pytest.approx([speed * RPM] * (1 if speed == 9000 else 3), rel=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("by_key", [False, True])
def test_the_large_whirl_above_a_subcritical_threshold(by_key):
    """The branch from the Hopf point leaves the range below. Against a run of tests/independent/short_bearing.py."""
    model = dimensionless(0.08, 2.9, speeds={"from": 2.68, "to": 3})
    result = rotorsim.cycles(along(model, "dimensionless.speed", 2.68, 3) if by_key else model)
    summary = result.summary()
    assert summary["hopf"]["kind"] == "subcritical" and result.speed.max() < 2.75
    assert (len(summary["branches"]), summary["uncovered"], summary["warnings"]) == (1, [], [])
    times = np.append(0, np.linspace(400, 420, 2000))
    run = short_bearing.integrate([0.85, 0, 0, 0.42], times, 0.08, 2.9, tolerance=1e-7)
    expected = np.hypot(run[1:, 0], run[1:, 1]).max()
    assert result.orbit_settled_eccentricity[result.orbit_speed == 2.9] == pytest.approx([expected], abs=1e-3)


@pytest.mark.slow
def test_the_part_beyond_contact_is_named_and_the_stable_part_is_not():
    result = rotorsim.cycles(
        dimensionless(0.3, 3, speeds={"from": 1, "to": 3.5}).replace({"run.contact_ratio": 0.2})
    )
    assert result.summary()["uncovered"] == [pytest.approx([result.speed[-1], 3.5])]
    # The independent solver's whirl is smaller than the limit of 0.8 at a speed of 2.7, and larger at 3.
    assert ORBITS[0.3, 2.7, 0, 0, 0][1] < 0.8 < ORBITS[0.3, 3, 0, 0, 0][1] and 2.7 < result.speed[-1] < 3
    assert "to 3.5 √(g/c) is not covered: the equilibrium is unstable" in result.warnings[-1]
    assert "not covered" in report(result)
    assert "not covered" in result.plot("branch").axes[0].get_legend_handles_labels()[1]


@pytest.mark.slow
def test_a_second_hopf_point_starts_a_branch():
    """Whirl begins at one eccentricity and stops at another, and reaches the contact limit between them."""
    speed = THRESHOLDS[0.3][0]
    model = dimensionless(0.2, speed).replace({"run.contact_ratio": 0.38})
    result = rotorsim.cycles(along(model, "dimensionless.eccentricity", 0.2, 0.6))
    summary = result.summary()
    (second,) = summary["branches"]
    assert (summary["end"], second["born"], second["end"]) == ("contact", "hopf", "contact")
    assert summary["hopf"]["value"] == pytest.approx(0.3, abs=1e-3)
    assert short_bearing.threshold(second["hopf"]["value"])[0] == pytest.approx(speed, abs=1e-4)
    assert summary["uncovered"] == [pytest.approx([result.value[-1], second["branch"][-1]["value"]])]
    assert "Another Hopf point" not in " ".join(result.warnings)


def touching(speed, low, high):
    """The synchronous orbit is too large for the contact limit between speeds of about 3.3 and 7.8."""
    model = dimensionless(0.3, speed, 0.6, speeds={"from": low, "to": high, "points": 30})
    return model.replace({"run.contact_ratio": 0.25})


@pytest.mark.slow
def test_without_an_orbit_at_the_start_of_the_range_the_first_branch_starts_elsewhere():
    model = touching(8, 5, 8.2)
    result = rotorsim.cycles(model)
    summary = result.summary()
    assert (summary["start"], summary["end"]) == ("contact", "range")
    assert summary["uncovered"] == [pytest.approx([5, result.speed.min()])]
    # The independent solver, started on the orbit, goes round the same path.
    (path,) = (result.x + 1j * result.y)[result.speed == 8, :, 0]
    velocity = np.fft.ifft(1j * np.fft.fftfreq(128, 1 / 128) * np.fft.fft(path))[0]
    start = [path[0].real, path[0].imag, velocity.real, velocity.imag]
    run = short_bearing.integrate(start, np.arange(129) * math.pi / 64, 0.3, 8, 0.6)
    assert run[:, 0] + 1j * run[:, 1] == pytest.approx(np.append(path, path[0]), abs=1e-4)
    with pytest.raises(rotorsim.SolverError, match="No orbit that repeats with the loads"):
        rotorsim.cycles(touching(6, 5, 7))


@pytest.mark.slow
def test_ctrl_c_names_the_part_that_was_not_reached(monkeypatch):
    orbit_at = growth.orbit_at

    def interrupted(problem, parameter):
        if parameter > 0:
            raise KeyboardInterrupt
        return orbit_at(problem, parameter)

    monkeypatch.setattr(growth, "orbit_at", interrupted)
    with pytest.raises(Interrupted) as stopped:
        rotorsim.cycles(touching(3, 3, 8))
    result = stopped.value.result
    assert result.summary()["uncovered"] == [pytest.approx([result.speed.max(), 8])]
    assert "the search was interrupted" in result.warnings[-1]


def cross_coupled(speed):
    """Follow a mass on a spring, which whirls at 1000 rad/s once its cross-coupling exceeds c ω = 1e5 N/m."""

    @rotorsim.element("cross_coupling", stiffness="N/m")
    def cross_coupling(state, stiffness):
        return -stiffness * state.y, stiffness * state.x

    model = rotorsim.Model(
        speed=speed,
        rotor={"type": "point", "mass": 10},
        bearing=[{"type": "linear", "stiffness": 1e7, "damping": 100}],
        load=[{"type": "unbalance", "eccentricity": 1e-3}],
        element=[{"type": "cross_coupling", "stiffness": 0}],
        speeds={"points": 20},
    )
    return rotorsim.cycles(along(model, "element.0.stiffness", 0, 3e5))


@pytest.mark.slow
@pytest.mark.parametrize("speed", ["600 rpm", "230 rpm"])
def test_a_mode_much_faster_than_the_shaft_turns_unstable_where_it_should(speed):
    result = cross_coupled(speed)
    (event,) = result.summary()["bifurcations"]
    assert event["located"] and event["value"] == pytest.approx(1e5, rel=1e-3)
    assert (result.stable == (result.value < event["value"])).all()


@pytest.mark.slow
def test_a_mode_too_fast_for_any_mesh_is_warned_of():
    assert "too fast for the finest mesh" in " ".join(cross_coupled("60 rpm").warnings)


def test_a_range_from_rest_begins_near_rest_and_says_so():
    changes = {"speeds": {"from": 0, "to": "3000 rpm", "points": 20}, "cycles.depth": 0}
    model = rotorsim.load("oil_whirl", changes | {"load": [{"type": "unbalance", "eccentricity": "1 mil"}]})
    result = rotorsim.cycles(model)
    assert result.speed.min() == pytest.approx(30 * RPM)
    assert any("begins at 1 %" in note for note in result.warnings)
