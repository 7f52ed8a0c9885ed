"""Further branches, and keys other than the speed, on machines."""

import csv
import math

import numpy as np
import pytest
from helpers import dimensionless, first_bearing
from independent.short_bearing_values import ORBITS, THRESHOLDS
from rotors.shafts import shaft

import rotorsim
from rotorsim.continuation.tree import Tree
from rotorsim.plots.branches import bifurcation
from rotorsim.plots.catalogue import figures_of, sheet
from rotorsim.reports.text import report
from rotorsim.support.errors import Interrupted


def along(model, key, start, end, **more):
    return model.replace({"cycles": {"key": key, "from": start, "to": end, **more}})


def stable_section(result, places, place, station=0):
    chosen = np.isclose(places, place, rtol=1e-7) & (result.poincare_stable == 1)
    return np.sort(result.poincare_y[chosen, station])


@pytest.fixture(scope="module")
def doubling():
    return rotorsim.cycles(rotorsim.load("unbalance_doubling"))


@pytest.mark.slow
def test_the_doubled_orbit_is_the_runs(doubling):
    (branch,) = doubling.summary()["branches"]
    assert [branch[key] for key in ("number", "parent", "period", "end", "joins")] == [1, 0, 2, "parent", 0]
    run = rotorsim.simulate(doubling.model.replace({"run.revolutions": 600}))
    assert any(min(stretch) < 0.2 < max(stretch) for stretch in branch["stable"])
    assert stable_section(doubling, doubling.poincare_value, 0.2) == pytest.approx(
        np.sort(run.poincare_y[-2:, 0]), abs=1e-4
    )
    (own,) = np.flatnonzero((doubling.orbit_value == 0.2) & (doubling.orbit_stable == 1))
    assert doubling.orbit_whirl_ratio[own] == pytest.approx(first_bearing(run)["whirl_ratio"], abs=1e-3)
    assert doubling.sample_y[doubling.sample_orbit == own, 0] == pytest.approx(run.y[-129:-1:2, 0], abs=1e-4)


@pytest.mark.slow
def test_a_depth_of_zero_leaves_the_first_branch_as_it_is(doubling):
    alone = rotorsim.cycles(doubling.model.replace({"cycles.depth": 0})).summary()
    assert (alone["branches"], alone["branch"]) == ([], doubling.summary()["branch"])


def test_the_file_the_tables_and_the_report(doubling, tmp_path):
    doubling.save(tmp_path / "all.h5")
    result = rotorsim.read(tmp_path / "all.h5")
    result.export(tmp_path / "branches.csv", "branches")
    rows = list(csv.DictReader((tmp_path / "branches.csv").read_text().splitlines()))
    doubled = [row for row in rows if row["orbit_branch"] == "1" and row["orbit_period"] == "2"]
    assert len(doubled) == len(result.summary()["branches"][0]["branch"]) == len(rows) - len(result.speed)
    with pytest.raises(rotorsim.InputError, match="no table 'curves'"):
        result.export(tmp_path / "curves.csv", "curves")
    assert "branch 1, period 2" in report(result)
    assert all(result.plot(name).axes for name in figures_of(result))
    assert result.plot("bifurcation").axes[0].get_xlabel() == "unbalance eccentricity / c"
    with pytest.raises(rotorsim.InputError, match="probes of its orbits are: none"):
        result.plot("bifurcation", probe=0)


@pytest.mark.slow
def test_ctrl_c_keeps_the_branches_found(doubling, monkeypatch):
    offshoots = Tree.offshoots

    def interrupted(tree, depth):
        for count, point in enumerate(offshoots(tree, depth)):
            if count == 5:
                raise KeyboardInterrupt
            yield point

    monkeypatch.setattr(Tree, "offshoots", interrupted)
    with pytest.raises(Interrupted) as stopped:
        rotorsim.cycles(doubling.model)
    summary = stopped.value.result.summary()
    assert (summary["status"], summary["end"]) == ("interrupted", "range")
    assert [(own["end"], len(own["branch"])) for own in summary["branches"]] == [("interrupted", 7)]


@pytest.mark.slow
@pytest.mark.parametrize("ends", [(0.1, 0.4), (0.4, 0.1)])
def test_the_hopf_point_is_sought_along_the_key(ends):
    """At the threshold speed that tests/independent/short_bearing.py has for an eccentricity of 0.3."""
    speed, ratio = THRESHOLDS[0.3][:2]
    hopf = rotorsim.cycles(along(dimensionless(0.2, speed), "dimensionless.eccentricity", *ends)).summary()[
        "hopf"
    ]
    expected = {"value": 0.3, "speed": speed, "kind": "supercritical", "whirl_ratio": ratio}
    assert hopf == pytest.approx(expected, abs=1e-4)


@pytest.mark.slow
def test_without_a_hopf_point_the_branch_starts_from_a_run():
    """Against the settled orbit of tests/independent/short_bearing.py."""
    result = rotorsim.cycles(along(dimensionless(0.3, 3), "dimensionless.eccentricity", 0.2, 0.35))
    _, settled, whirl, _ = ORBITS[0.3, 3, 0, 0, 0]
    own = result.value == 0.3
    assert [*result.settled_eccentricity[own], *result.whirl_ratio[own]] == pytest.approx(
        [settled, whirl], abs=1e-3
    )
    assert result.summary()["hopf"] is None and result.plot("bifurcation").axes
    stable = rotorsim.cycles(along(dimensionless(0.3, 2), "dimensionless.eccentricity", 0.2, 0.35))
    assert stable.summary()["end"] == "no-threshold" and "does not start to whirl" in stable.warnings[0]


@pytest.mark.slow
def test_a_key_that_changes_the_period_of_the_load():
    load = {"type": "rotating", "force": "40 N", "frequency": "20 Hz"}
    model = rotorsim.load("oil_whirl", {"speed": "4000 rpm", "load": [load]})
    result = rotorsim.cycles(along(model, "load.0.frequency", "25 Hz", "10 Hz"))
    assert result.whirl_ratio == pytest.approx(result.value / result.speed, rel=1e-6)
    (size,) = result.peak_to_peak[np.isclose(result.value, 40 * math.pi)]
    assert size == pytest.approx(first_bearing(rotorsim.simulate(model))["peak_to_peak"], rel=1e-3)
    assert result.plot("branch").axes[0].get_xlabel() == "rotating load frequency (Hz)"


@pytest.mark.slow
def test_a_key_that_changes_the_modes_of_a_shaft():
    """Their signs then change at random. The run starts at the equilibrium, and shares nothing with continuation."""
    changes = {"speed": "1500 rpm", "load": [{"type": "unbalance", "at": "0.5 m", "amount": "2e-3 kg m"}]}
    model = rotorsim.load(
        "friswell_on_films", changes | {"speeds.points": 20, "run.discard": 0.9, "run.revolutions": 300}
    )
    result = rotorsim.cycles(along(model, "rotor.material.young_modulus", "180 GPa", "240 GPa"))
    widest = max(own["peak_to_peak"] for own in rotorsim.simulate(model).summary()["bearings"])
    assert result.summary()["end"] == "range"
    assert result.peak_to_peak[result.value == 211e9] == pytest.approx([widest], rel=2e-3)


TWO_LOADS = [
    {"type": "rotating", "force": "9 N", "ratio": 0.5},
    {"type": "unbalance", "eccentricity": "1 mil"},
]


@pytest.mark.parametrize(
    ("example", "changes", "given", "words"),
    [
        ("oil_whirl", {}, ("run.revolutions", 1, 4), "cycles.key: run.revolutions is no part"),
        ("oil_whirl", {}, ("bearing.film", 1, 4), "cycles.key: bearing.film is not a key that takes one"),
        ("oil_whirl", {}, ("bearing.lenght", 1, 4), "Did you mean 'length'"),
        ("oil_whirl", {}, ("bearing.length", "1 kg", "2 in"), "cycles.from: a length"),
        ("oil_whirl", {}, ("bearing.length", "1 in", "-2 in"), "cycles.to: .* above 0"),
        ("oil_whirl", {}, ("bearing.length", "1 in", "25.4 mm"), "cycles.to: it must differ"),
        ("oil_whirl", {}, ("speed", "-1 rpm", "4 rpm"), "cannot reach or cross zero"),
        ("oil_whirl", {"load": TWO_LOADS}, ("load.0.ratio", 0.3, 0.7), "ratio of the loads' frequencies"),
        ("three_lobe", {}, ("bearing.lobes", 2, 3), "cycles.key: .*bearing.lobes.*whole number"),
        ("three_lobe", {}, ("bearing.preload", 0.2, 0.6), "force map of its own"),
        ("friswell_on_films", {}, ("rotor.material.density", 1000, 90000), "number of states"),
    ],
)
def test_keys_that_cannot_work_are_refused_by_name(example, changes, given, words):
    with pytest.raises(rotorsim.InputError, match=words):
        rotorsim.cycles(along(rotorsim.load(example, changes), *given))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"from": 1, "to": 2}, "cycles.key: missing"),
        ({"key": "gravity", "from": 1}, "cycles.to: missing"),
        ({"second": {"from": 1, "to": 2}}, "cycles.second.key: missing"),
        ({"depth": 7}, "cycles.depth: .* from 0 to 6"),
        ({"second": {"key": "speed", "from": "1 rpm", "to": "9 rpm"}}, "cycles.second.key: it sets the same"),
    ],
)
def test_a_table_that_is_wrong(table, words):
    with pytest.raises(rotorsim.InputError, match=words):
        rotorsim.cycles(rotorsim.load("oil_whirl", {"cycles": table}))


@pytest.mark.slow
def test_the_cascade_of_a_rubbing_rotor_is_the_runs():
    """Runs on each side of each doubling have the periods that the branches say, and at 800 rad/s the same points."""

    @rotorsim.element("stator", gap="m", stiffness="N/m", friction="")
    def stator(state, gap, stiffness, friction):
        radius = math.hypot(state.x, state.y) + 1e-30
        push = stiffness * max(radius - gap, 0.0) / radius
        return -push * (state.x - friction * state.y), -push * (state.y + friction * state.x)

    damping = {"external_damping": 2100, "journal_damping": 2100}
    film = {"diameter": 0.05, "length": 0.012, "clearance": 0.11e-3, "viscosity": 0.018}
    model = rotorsim.Model(
        speed="800 rad/s",
        rotor={"type": "jeffcott", "mass": 32.1, "journal_mass": 8, "stiffness": 25e6, **damping},
        bearing=[{"type": "plain", "film": "short", **film}],
        load=[{"type": "unbalance", "eccentricity": 0.05e-3}],
        element=[{"type": "stator", "gap": 0.12e-3, "stiffness": 3.5e6, "friction": 0.1}],
        speeds={"from": "500 rad/s", "to": "920 rad/s", "points": 40},
        run={"revolutions": 700, "discard": 0.9},
    )
    result = rotorsim.cycles(model)
    summary = result.summary()
    assert summary["warnings"] == []
    (two,) = (own for own in summary["branches"] if own["period"] == 2 and own["stable"])
    (four,) = (own for own in summary["branches"] if own["period"] == 4)
    assert (four["parent"], four["joins"]) == (two["number"], two["number"])
    into, out_of = (event["speed"] for event in two["bifurcations"])
    fold, first = two["folds"][0]["speed"], summary["bifurcations"][0]["speed"]
    speeds = {
        0.99 * fold: 1,
        1.01 * first: 2,
        0.99 * into: 2,
        1.01 * into: 4,
        0.99 * out_of: 4,
        1.01 * out_of: 2,
    }
    for speed, period in speeds.items():
        points = rotorsim.simulate(model.replace({"speed": f"{speed} rad/s"})).poincare_y[-16:, 0]
        assert next(k for k in (1, 2, 4, 8) if np.abs(points[k:] - points[:-k]).max() < 1e-7) == period
    run = rotorsim.simulate(model)
    for station, y in enumerate((run.y, run.probe_y)):
        expected = np.sort(y[-193::64, 0])
        assert stable_section(result, result.poincare_speed, 800, station) == pytest.approx(
            expected, abs=2e-9
        )
    with sheet() as figure:
        bifurcation(figure, result, 0, probe=0, coordinate="x")
        assert figure.axes[0].get_ylabel() == "disk x (µm)"


@pytest.mark.slow
def test_a_key_that_changes_what_the_loads_need_keeps_one_set_of_modes():
    """The far end's orbit is that of the linear response, as the rub never touches."""
    load = {"type": "rotating", "at": 0.3, "force": 100, "ratio": 1}
    rub = {"type": "rub", "at": 0.0, "gap": 1e-2, "stiffness": 1e3}
    keys = {"gravity": 0, "load": [load], "element": [rub], "probe": [{"at": 0.3}], "run": {"revolutions": 1}}
    model = shaft("50 rad/s", 0.6, 0.06, rotor={"mass_damping": 50}, **keys)
    soft = model.replace({"bearing.stiffness": 5e8})
    assert (
        rotorsim.simulate(model).summary()["shaft_modes"] != rotorsim.simulate(soft).summary()["shaft_modes"]
    )
    given = {"key": "bearing.stiffness", "from": 1e9, "to": 5e8, "spacing": "log"}
    found = rotorsim.cycles(model.replace({"cycles": given, "speeds.points": 5}))
    expected = rotorsim.response(soft).summary()["stations"][2]["major_axis"]
    assert found.probe_peak_to_peak[-1, 0] == pytest.approx(2 * expected, rel=1e-3)
