"""The time steps of a film on a fixed grid.

Unless a test says otherwise, the expected motion is that of the same machine without `tilt`, which SciPy integrates.
"""

import math
import signal

import numpy as np
import pytest
from field.rigs import FED, GROOVE, apart, model
from pytest import approx

import rotorsim
from rotorsim.integrate.film_steps import FilmStepper

UNBALANCE = [{"type": "unbalance", "eccentricity": 4e-5}]


def knocked(changes=(), force=30.0):
    """Return a Jeffcott rotor whose 400 rad/s mode rings after a knock, with little damping."""
    sizes = {"diameter": 0.05, "length": 0.025, "clearance": 5e-5, "viscosity": 0.1}
    return rotorsim.Model(
        speed="300 rpm",
        rotor={"type": "jeffcott", "mass": 50, "stiffness": 8e6, "journal_mass": 2},
        bearing=[{"type": "plain", "film": "short", "tilt": [0, 0], **sizes}],
        load=[{"type": "table", "rows": [[0.010, 0, 0], [0.012, force, 0], [0.014, 0, 0]]}],
        start={"position": "equilibrium"},
        run={"revolutions": 2, "samples_per_revolution": 96},
    ).replace(dict(changes))


def with_scipy(machine):
    return rotorsim.simulate(machine.replace({"bearing.tilt": None, "run.tolerance": 1e-11}))


def late_range(values):
    return np.ptp(values[len(values) // 2 :, 0])


@pytest.fixture
def step_ends(monkeypatch):
    """The times at which the steps of a run end."""
    ends, step_towards = [], FilmStepper.step_towards

    def counted(stepper, end):
        step = step_towards(stepper, end)
        ends.append(stepper.time)
        return step

    monkeypatch.setattr(FilmStepper, "step_towards", counted)
    return ends


@pytest.mark.slow
def test_a_small_ring_down_keeps_its_size():
    """SciPy gives 2.84 µm. The grid's damping differs by 0.5 % from the short film's closed form."""
    assert rotorsim.simulate(knocked()).summary()["probes"][0]["peak_to_peak"] == approx(2.84e-6, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "force"),
    [
        ({}, 0.03),
        ({"rotor.journal_mass": 1e-6}, 30),
        ({"speed": "10 rpm", "bearing.viscosity": 3, "run.revolutions": 0.1}, 30),
        ({"speed": {"from": "-300 rpm", "to": "-600 rpm", "duration": 0.3}, "run.revolutions": None}, 30),
    ],
    ids=["nanometres", "massless journal", "10 rpm", "reversed ramp"],
)
def test_a_ring_down_follows_scipy_for_tens_of_cycles(changes, force):
    machine = knocked(changes | {"run.samples_per_revolution": 9600}, force)
    machine = machine.replace({"bearing.cavitation": "none", "gravity": 0})
    found, expected = rotorsim.simulate(machine), with_scipy(machine)
    for name in ("probe_x", "fx"):
        assert apart(getattr(found, name), getattr(expected, name)) < 0.005, name


@pytest.mark.slow
def test_whirl_at_100000_rpm_grows_as_scipy_finds():
    sizes = {"diameter": 0.01, "length": 0.005, "clearance": 2e-5, "viscosity": 0.002}
    changes = {"speed": "100000 rpm", "rotor": {"type": "point", "mass": 0.5}, "load": []}
    changes |= {f"bearing.{key}": value for key, value in sizes.items()}
    machine = knocked(changes | {"start.offset": [0.01, 0], "run.revolutions": 20})
    assert late_range(rotorsim.simulate(machine).x) == approx(late_range(with_scipy(machine).x), rel=0.005)


@pytest.mark.slow
def test_a_rub_follows_scipy():
    rub = {"type": "rub", "gap": "2 um", "stiffness": 1e8, "friction": 0.1}
    changes = {"element": [rub], "gravity": 0, "bearing.cavitation": "none", "run.revolutions": 0.5}
    machine = knocked(changes | {"run.samples_per_revolution": 2000}, 100)
    found, expected = rotorsim.simulate(machine), with_scipy(machine)
    assert apart(expected.probe_x, with_scipy(machine.replace({"element": []})).probe_x) > 0.5
    assert apart(found.probe_x, expected.probe_x) < 0.005


@pytest.mark.slow
def test_an_element_with_states_follows_scipy():
    @rotorsim.element("film_steps_elastomer", stiffness="N/m", relaxation="s", states={"fx": "N"})
    def elastomer(state, stiffness, relaxation):
        return -state.fx, 0.0, stiffness * state.vx - state.fx / relaxation

    element = {"type": "film_steps_elastomer", "stiffness": 2e6, "relaxation": 1e-4}
    changes = {"element": [element], "gravity": 0, "bearing.cavitation": "none", "run.revolutions": 0.5}
    machine = knocked(changes | {"run.samples_per_revolution": 1000})
    found, expected = rotorsim.simulate(machine), with_scipy(machine)
    assert apart(found.element_states, expected.element_states) < 0.005


@pytest.mark.slow
def test_dry_friction_that_sticks_ends_the_run_and_says_why():
    @rotorsim.element("film_steps_friction", force="N")
    def friction(state, force):
        return -force * np.sign(state.vx), 0.0

    orbit = rotorsim.simulate(knocked({"element": [{"type": "film_steps_friction", "force": 1.0}]}))
    assert orbit.status == "failed"
    assert any("A force that jumps" in note for note in orbit.warnings)


def test_contact_comes_when_scipy_finds_it():
    machine = knocked({"rotor": {"type": "point", "mass": 50}, "run.contact_ratio": 0.2}, 1e6)
    found, expected = rotorsim.simulate(machine), with_scipy(machine)
    assert found.status == expected.status == "contact"
    assert found.time[-1] - 0.010 == approx(expected.time[-1] - 0.010, rel=0.005)
    assert found.film_thickness[-1, 0] == approx(0.2 * 5e-5, rel=1e-6)


@pytest.mark.slow
def test_the_number_of_samples_changes_nothing():
    few, *others = (
        rotorsim.simulate(
            model(FED, load=UNBALANCE, run={"revolutions": 1.5, "samples_per_revolution": count})
        )
        for count in (8, 64, 768)
    )
    for orbit in others:
        stride = (len(orbit.time) - 1) // 12
        assert np.array_equal(orbit.final_state, few.final_state)
        for name in ("x", "vy", "fx", "peak_pressure", "supply_flow", "oil_fraction"):
            assert getattr(orbit, name)[::stride] == approx(getattr(few, name), rel=1e-8, abs=1e-15), name


@pytest.mark.slow
@pytest.mark.parametrize("force", [0, 30], ids=["longest steps", "controlled steps"])
def test_an_eighth_of_the_tolerance_halves_the_steps(step_ends, force):
    counts = []
    for tolerance in (1e-3, 1e-3 / 8):
        step_ends.clear()
        rotorsim.simulate(knocked({"run.film_tolerance": tolerance, "run.revolutions": 0.5}, force))
        counts.append(len(step_ends))
    assert counts[1] / counts[0] == approx(2, rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("plain", {"cavitation": "elrod", "groove": [GROOVE], "supply_flow": 1e-5}),
        ("damper", FED | {"air_fraction": 0.1, "end_seal": 1e-9, "centring_stiffness": 1e8}),
        ("damper", {"fluid_inertia": True, "density": 860, "centring_stiffness": 1e7}),
    ],
    ids=["starved", "aerated", "inertia"],
)
def test_shorter_steps_hardly_change_a_film_with_a_history(kind, keys):
    """Against the same run with steps a quarter as long."""
    machine = model(keys, kind=kind, load=UNBALANCE, run={"revolutions": 1.9})
    found, expected = (
        rotorsim.simulate(machine.replace({"run.film_tolerance": tolerance}))
        for tolerance in (1e-3, 1e-3 / 64)
    )
    assert apart([found.x, found.y], [expected.x, expected.y]) < 0.005


@pytest.mark.slow
def test_a_continued_ring_down_is_the_whole_one():
    half = knocked({"run.revolutions": 0.5})
    both = rotorsim.simulate(half, after=rotorsim.simulate(half))
    whole = rotorsim.simulate(knocked({"run.revolutions": 1}))
    assert both.probe_x == approx(whole.probe_x, abs=1e-4 * late_range(whole.probe_x))


@pytest.mark.slow
def test_ctrl_c_keeps_the_orbit_so_far(monkeypatch):
    step_towards = FilmStepper.step_towards

    def interrupted(stepper, end):
        if stepper.time > 1:
            signal.raise_signal(signal.SIGINT)
        return step_towards(stepper, end)

    machine = knocked({"run.revolutions": 0.25})
    whole = rotorsim.simulate(machine)
    monkeypatch.setattr(FilmStepper, "step_towards", interrupted)
    with pytest.raises(rotorsim.Interrupted) as caught:
        rotorsim.simulate(machine)
    orbit = caught.value.result
    assert 1 < orbit.time[-1] * 10 * math.pi < 1 + 2 * (2 * math.pi / 96), "it stops within two steps"
    assert orbit.probe_x[:-1] == approx(whole.probe_x[: len(orbit.time) - 1], rel=1e-9)


@pytest.mark.parametrize("tolerance", [0, 1e-8, 0.1])
def test_the_tolerance_has_limits(tolerance):
    with pytest.raises(rotorsim.InputError, match=r"run\.film_tolerance"):
        knocked({"run.film_tolerance": tolerance})
