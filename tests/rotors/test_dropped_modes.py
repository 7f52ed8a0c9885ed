"""A reduced shaft keeps its static flexibility, and the modes that its loads set vibrating."""

import math

import numpy as np
import pytest
from pytest import approx
from rotors.shafts import STEEL, middle_per_acceleration, middle_per_force, rigidities, shaft

import rotorsim

DAMPED = {"stiffness_damping": 1e-5}
DISK = {"disk": [{"at": 0.25, "mass": 10}], "mass_damping": 100}
ENGINE = {"integrator": "compiled"}


def stubby(speed, modes="auto", **keys):
    keys = {"probe": [{"at": 0.3}], "run": {"revolutions": 4, **ENGINE}, **keys}
    return shaft(speed, 0.6, 0.06, None, 5e8, 2e4, DAMPED | {"modes": modes}, **keys)


def probe(result, index=0):
    return result.summary()["probes"][index]


@pytest.mark.parametrize("modes", ["auto", 0])
@pytest.mark.parametrize("speed", ["0 rpm", "10 rpm", "300 rpm", "-30000 rpm"])
def test_a_steady_load_bends_the_shaft_at_any_speed(speed, modes):
    """Beam theory gives 180.0 µm."""
    found = rotorsim.simulate(stubby(speed, modes, load=[{"type": "constant", "at": 0.3, "y": -5e3}]))
    expected = 5e3 * middle_per_force(0.6, 0.06, 5e8) + 9.80665 * middle_per_acceleration(0.6, 0.06, 5e8)
    assert expected == approx(180.0e-6, rel=1e-3)
    assert -found.probe_y[-1, 0] == approx(expected, rel=1e-6)


def test_a_load_on_an_overhang_bends_it():
    """By beam theory, for a load at a from the end of a span l."""
    load = {"type": "constant", "at": 0.8, "y": -3000}
    model = shaft(
        "480 rpm", 0.8, 0.05, (0, 0.6), rotor={"modes": 1}, gravity=0, load=[load], probe=[{"at": 0.8}]
    )
    (bending, shear), span, arm = rigidities(0.05), 0.6, 0.2
    expected = arm**2 * (span + arm) / (3 * bending) + arm * (1 + arm / span) / shear
    expected += ((arm / span) ** 2 + (1 + arm / span) ** 2) / 1e9
    assert probe(rotorsim.simulate(model))["settled_radius"] == approx(3000 * expected, rel=1e-6)


@pytest.mark.parametrize(
    "load",
    [
        {"type": "rotating", "force": 100, "frequency": "-5 rad/s"},
        {"type": "unbalance", "amount": 100 / 25},
        {"type": "table", "period": "360 deg", "rows": [[0, 0, 0], [90, 100, 0], [270, -100, 0]]},
    ],
    ids=lambda load: load["type"],
)
def test_a_slow_load_bends_a_shaft_that_keeps_no_modes(load):
    """Far below the first mode, the deflection is beam theory's static one."""
    found = rotorsim.simulate(stubby("5 rad/s", 0, gravity=0, load=[load | {"at": 0.3}]))
    assert np.abs(found.probe_x[:, 0]).max() == approx(100 * middle_per_force(0.6, 0.06, 5e8), rel=2e-3)


@pytest.mark.parametrize("is_table", [False, True])
def test_a_slow_foundation_bends_a_shaft_that_keeps_no_modes(is_table):
    """The shaft lags behind by beam theory's deflection under the foundation's acceleration."""
    load, times = {"type": "base", "x": 1e-3, "frequency": "20 rad/s"}, np.linspace(0, math.pi / 10, 201)
    if is_table:
        rows = np.column_stack([times, 1e-3 * np.cos(20 * times), 0 * times])
        load = {"type": "base", "period": f"{math.pi / 10} s", "rows": rows.tolist()}
    found = rotorsim.simulate(stubby("20 rad/s", 0, gravity=0, load=[load]))
    foundation, late = 1e-3 * np.cos(20 * found.time), len(found.time) // 2
    expected = 400 * foundation * middle_per_acceleration(0.6, 0.06, 5e8)
    assert (found.probe_x[:, 0] - foundation)[late:] == approx(expected[late:], abs=5e-3 * expected.max())


def test_a_force_from_python_feels_the_shafts_flexibility():
    """A spring k beside a shaft of flexibility a, both under F, moves by F a / (1 + k a)."""
    flexibility = middle_per_force(0.6, 0.06, 5e8)
    model = stubby("300 rpm", 0, gravity=0, run={"duration": "0.2 s"})
    found = rotorsim.simulate(
        model, force=lambda time, at: (100 - 3e7 * at[0] - 1e4 * at[2], 0), force_at=0.3
    )
    assert found.probe_x[-1, 0] == approx(100 * flexibility / (1 + 3e7 * flexibility), rel=1e-4)


@pytest.mark.slow
def test_a_rotating_force_on_an_overhang():
    """239.1 µm is from a harmonic solve of ROSS 2.3's matrices."""
    disks = [{"at": at, "diameter": 0.15, "width": 0.02} for at in (0.35, 0.65)]
    model = shaft("1200 rpm", 0.9, 0.02, (0.1, 0.86), 2e7, 2e3, DAMPED | {"mass_damping": 20, "disk": disks})
    load = {"type": "rotating", "at": 0, "force": 100, "ratio": 1}
    model = model.replace({"gravity": 0, "load": [load], "probe": [{"at": 0}], "run.revolutions": 60})
    assert probe(rotorsim.simulate(model))["settled_radius"] == approx(239.1e-6, rel=1e-3)
    assert rotorsim.response(model).summary()["stations"][2]["major_axis"] == approx(239.1e-6, rel=1e-3)


@pytest.mark.slow
def test_the_probes_of_cycles_keep_the_static_flexibility():
    """Far below the first mode, the deflection is beam theory's. The rub never touches."""
    load = {"type": "rotating", "at": 0.3, "force": 100, "ratio": 1}
    rub = {"type": "rub", "at": 0.0, "gap": 1e-3, "stiffness": 1e6}
    speeds = {"from": "5 rad/s", "to": "6 rad/s", "points": 3}
    found = rotorsim.cycles(stubby("5 rad/s", 0, gravity=0, load=[load], element=[rub], speeds=speeds))
    assert found.probe_peak_to_peak[:, 0] == approx(200 * middle_per_force(0.6, 0.06, 5e8), rel=1e-3)


def with_disk(load, **run):
    return shaft("100 rpm", 0.5, 0.05, rotor=DISK, gravity=0, load=[load], run=run | ENGINE)


@pytest.mark.slow
def test_a_fast_table_on_a_slow_shaft_finds_the_resonance():
    """Against `response` to the same force as a rotating load. Sixteen chords have sinc²(π/16) of a circle."""
    angles = np.linspace(0, 2 * math.pi, 17)
    rows = np.column_stack([angles / (400 * math.pi), 100 * np.cos(angles), 100 * np.sin(angles)])
    found = rotorsim.simulate(
        with_disk({"type": "table", "at": 0.25, "period": "0.005 s", "rows": rows}, duration=0.3)
    )
    circle = with_disk({"type": "rotating", "at": 0.25, "force": 100, "frequency": "200 Hz"})
    journal, _, disk = (entry["major_axis"] for entry in rotorsim.response(circle).summary()["stations"])
    chords = np.sinc(1 / 16) ** 2
    assert probe(found)["settled_radius"] == approx(chords * disk, rel=3e-3)
    assert found.summary()["bearings"][0]["max_force"] == approx(chords * 1e9 * journal, rel=3e-3)


def peaks(model):
    found = rotorsim.simulate(model)
    return [
        np.hypot(found.fx, found.fy).max(),
        *(entry["peak_radius"] for entry in found.summary()["probes"]),
    ]


FINE = {"duration": "12 ms", "samples_per_revolution": 100_000, "tolerance": 1e-7}
KNOCK = {"type": "table", "at": 0.1, "rows": [[0.001, 0, 0], [0.0012, 0, 500], [0.0014, 0, 0]]}
RUB = {"type": "rub", "at": 0.4, "gap": 2e-5, "stiffness": 3e8}
PUSH = {"type": "table", "at": 0.25, "rows": [[0, 0, 0], [0.002, 0, 3000], [0.004, 0, 0]]}


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"load": [KNOCK]},
        {"load": [KNOCK | {"at": 0.0}]},
        {"load": [{"type": "base", "units": ["s", "g", "g"], "rows": KNOCK["rows"]}]},
        {"load": [{"type": "unbalance", "at": 0.1, "amount": 1, "from": "1 ms"}]},
        {"load": [PUSH], "element": [RUB]},
    ],
    ids=["pulse", "pulse at a bearing", "shock", "lost blade", "impact"],
)
def test_the_modes_kept_cover_a_sudden_load(changes):
    """Against the shaft without any reduction."""
    model = with_disk(KNOCK, **FINE).replace(
        changes | {"rotor.section.0.elements": 10, "probe": [{"at": 0.1}]}
    )
    model = model.replace({"rotor.stiffness_damping": 1e-6})
    assert peaks(model) == approx(peaks(model.replace({"rotor.modes": "all"})), rel=0.02)


def test_too_few_modes_for_a_load_are_warned_of():
    model = with_disk(KNOCK, duration="2 ms")
    assert not any("modes" in note for note in rotorsim.simulate(model).warnings)
    warnings = rotorsim.simulate(model.replace({"rotor.modes": 1})).warnings
    assert any(
        note.startswith("load.0 may set the shaft vibrating") and "rotor.modes" in note for note in warnings
    )


@pytest.mark.parametrize("speed", ["100 rpm", "600 rpm"])
def test_internal_damping_in_the_overhang_alone(speed):
    """Only the overhang's own bending, F a³ / 3EI, turns across the load: it is divided by 1 − iΩβ."""
    sections = [
        {"length": 0.7, "diameter": 0.04},
        {"length": 0.3, "diameter": 0.02, "material": STEEL | {"internal_damping": 3e-3}},
    ]
    rotor = {"section": sections, "shear": False, "mass_damping": 200, "disk": [{"at": 0.4, "mass": 10}]}
    keys = {
        "gravity": 0,
        "load": [{"type": "constant", "at": 1, "y": 100}],
        "probe": [{"at": 1}, {"at": 0.2}],
    }
    model = shaft(speed, 1, 0.04, (0, 0.7), 2e7, 2e3, rotor, run={"duration": 1, **ENGINE}, **keys)
    orbit = rotorsim.simulate(model)
    bending = 100j * 0.3**3 / (3 * rigidities(0.02)[0]) / (1 - 3e-3j * orbit.speed[-1])
    assert orbit.probe_x[-1, :2] == approx([bending.real, 0], rel=1e-3, abs=1e-9)


@pytest.mark.parametrize(
    ("damping", "period", "rise"), [(2e-4, 2e-3, 2e-4), (1e-3, 2e-3, 2e-4), (2e-2, 1.0, 0.5)]
)
def test_a_damped_shaft_under_a_periodic_table(damping, period, rise):
    """The reference is the Fourier series of the table, on the modal series of a pinned beam."""
    rows = [[0, 0, 0], [rise, 0, 100], [2 * rise, 0, 0], *([[period, 0, 0]] if period > 2 * rise else [])]
    rotor = {"stiffness_damping": damping, "shear": False, "rotary_inertia": False, "gyroscopic": False}
    rotor["section"] = [{"length": 1, "diameter": 0.04, "elements": 20}]
    load = {"type": "table", "at": 0.3, "period": f"{period} s", "rows": rows}
    run = {"duration": max(0.8, 4 * period), "samples_per_revolution": 200, **ENGINE}
    keys = {"gravity": 0, "load": [load], "probe": [{"at": 0.3}], "run": run}
    orbit = rotorsim.simulate(shaft(f"{60 / period} rpm", 1, 0.04, None, 1e12, 1e8, rotor, **keys))

    force = np.fft.rfft(np.interp(np.arange(2000) * period / 2000, *np.transpose(rows)[::2]))
    harmonics, waves = 2 * math.pi / period * np.arange(len(force))[:, None], math.pi * np.arange(1, 200)
    stiffness, mass = rigidities(0.04)[0] * waves**4, 7850 * math.pi * 0.02**2
    modal = 2 * np.sin(0.3 * waves) ** 2 / (stiffness * (1 + 1j * damping * harmonics) - mass * harmonics**2)
    assert probe(orbit)["peak_to_peak"] == approx(np.ptp(np.fft.irfft(force * modal.sum(axis=1))), rel=0.02)


def test_a_run_shorter_than_the_interval_between_samples():
    """A slow pulse of 1 kN at the middle gives each bearing half of it."""
    load = {"type": "table", "at": 0.3, "rows": [[0, 0, 0], [0.025, 0, 1000], [0.05, 0, 0]]}
    model = stubby("10 rpm", gravity=0, load=[load], run={"duration": 0.05, "discard": 0, **ENGINE})
    assert rotorsim.simulate(model).summary()["bearings"][0]["max_force"] == approx(500, rel=0.15)
