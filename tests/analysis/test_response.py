"""The response to harmonic loads, against closed forms, an independent solver's values and nonlinear runs."""

import math

import numpy as np
import pytest
from helpers import friswell
from pytest import approx
from scipy.optimize import brentq, minimize_scalar

import rotorsim
from rotorsim.model.display import Display
from rotorsim.plots.catalogue import figures_of
from rotorsim.plots.place import Place
from rotorsim.reports.response import response_report

MASS, STIFFNESS, NATURAL = 10.0, 1e5, 100.0
RPM, HZ = math.pi / 30, 2 * math.pi
UNBALANCE = {"type": "unbalance", "eccentricity": 1e-5}
SHAKEN = {"type": "base", "y": "10 um", "frequency": "5 Hz"}


@rotorsim.element("relaxing_mount", stiffness="N/m", relaxation="s", states={"fx": "N", "fy": "N"})
def relaxing_mount(state, stiffness, relaxation):
    rate_x = stiffness * state.vx - state.fx / relaxation
    rate_y = stiffness * state.vy - state.fy / relaxation
    return -state.fx, -state.fy, rate_x, rate_y


def with_units(typed, key=""):
    """Speeds and frequencies are typed here in rad/s."""
    if isinstance(typed, dict):
        return {name: with_units(value, name) for name, value in typed.items()}
    if isinstance(typed, list):
        return [with_units(entry) for entry in typed]
    is_rate = key.endswith("speed") or key in ("to", "frequency")
    return f"{typed} rad/s" if is_rate and isinstance(typed, float) else typed


def sprung(*loads, ratio=0.05, speed=150.0, stiffness=STIFFNESS, **tables):
    """A point mass, with that damping ratio."""
    bearing = {"type": "linear", "stiffness": stiffness, "damping": 2 * ratio * MASS * NATURAL}
    tables |= {
        "speed": speed,
        "rotor": {"type": "point", "mass": MASS},
        "bearing": [bearing],
        "load": list(loads),
    }
    return rotorsim.Model(with_units(tables))


def dynamic(frequency, ratio=0.05, stiffness=STIFFNESS):
    return stiffness - MASS * frequency**2 + 2j * ratio * MASS * NATURAL * frequency


def two_disks(changes):
    """Friswell et al.'s rotor of examples 5.9, with 100 N s/m at each bearing."""
    light = {"speed": "3000 rpm", "bearing.0.damping": 100, "bearing.1.damping": 100}
    return rotorsim.load("friswell_rotor", light | changes)


def two_spools(ratio, loads):
    outer = {
        "name": "outer",
        "speed_ratio": ratio,
        "start": 0.3,
        "section": [{"length": 0.9, "diameter": 0.09, "bore": 0.07, "elements": 4}],
        "disk": [{"at": 0.75, "diameter": 0.2, "width": 0.04}],
    }
    damped = {"type": "linear", "stiffness": 2e6, "damping": 5e3}
    bearings = [damped | {"at": 0.0}, damped | {"at": 1.5}, damped | {"at": 0.3, "spool": "outer"}]
    bearings.append(damped | {"at": 1.2, "to": "outer"})
    return rotorsim.load(
        "friswell_rotor", {"speed": "1200 rpm", "rotor.spool": [outer], "bearing": bearings, "load": loads}
    )


def phasor(station, axis):
    return station[f"amplitude_{axis}"] * np.exp(1j * np.radians(station[f"phase_{axis}_deg"]))


def stations(model):
    return rotorsim.response(model).summary()["stations"]


def text_of(result):
    return "\n".join(response_report(result.summary(), Display(result.model)))


@pytest.mark.parametrize("speed", [150.0, -150.0])
def test_synchronous_loads_add(speed):
    """A forward and a backward force, and an unbalance, on one mass: the closed form."""
    forward = {"type": "rotating", "force": 3, "ratio": 1, "phase": "90 deg"}
    result = rotorsim.response(
        sprung(UNBALANCE, forward, {"type": "rotating", "force": 20, "ratio": -1}, speed=speed)
    )
    rate = abs(result.speed)
    with_shaft = abs((MASS * 1e-5 * rate**2 + 3j) / dynamic(rate))
    assert result.major_axis[:, 0] == approx(with_shaft + 20 / abs(dynamic(rate)))
    assert result.minor_axis[:, 0] == approx(with_shaft - 20 / abs(dynamic(rate)))
    assert result.summary()["further"] == [] and result.further_amplitude is None


def test_each_further_frequency_is_reported():
    loads = [
        {"type": "rotating", "force": 4, "frequency": 70.0},
        {"type": "rotating", "force": 2, "ratio": -2},
    ]
    result = rotorsim.response(sprung(*loads, UNBALANCE))
    summary = result.summary()
    fixed, double = summary["further"]
    assert (summary["loads"], fixed["frequency"], double["frequency"]) == (["load.2"], 70, 300)
    assert phasor(fixed["stations"][0], "x") == approx(4 / dynamic(70))
    assert double["stations"][0]["minor_axis"] == approx(-2 / abs(dynamic(300)))
    assert result.further_amplitude[:, 1, 0, 0] == approx(2 / abs(dynamic(2 * result.speed)))
    assert fixed["stations"][0]["peaks"] == []
    assert double["stations"][0]["peaks"][0]["speed"] == approx(50 * math.sqrt(1 - 2 * 0.05**2), rel=1e-4)
    assert "2× (load.1)" in text_of(result) and "11.14 Hz (load.0)" in text_of(result)


def test_a_fixed_frequency_that_meets_the_speed_adds_there():
    result = rotorsim.response(sprung(UNBALANCE, {"type": "rotating", "force": 4, "frequency": 150.0}))
    assert phasor(result.summary()["stations"][0], "x") == approx((4 + MASS * 1e-5 * 150**2) / dynamic(150))
    assert any("both together" in warning for warning in result.warnings)


@pytest.mark.slow
def test_states_follow_the_loads_own_frequency():
    """Maxwell's element has the dynamic stiffness k τ s / (1 + τ s)."""
    mount = {"type": "relaxing_mount", "stiffness": 2e5, "relaxation": 5e-3}
    load = {"type": "rotating", "force": 4, "frequency": 40.0}
    result = rotorsim.response(sprung(load, element=[mount], response={"frequencies": {"to": 400.0}}))

    def expected(rate):
        return 4 / abs(dynamic(rate) + 1e3j * rate / (1 + 5e-3j * rate))

    assert result.amplitude_x == approx(expected(40.0), rel=1e-7)
    assert result.swept_major_axis[:, 0] == approx(expected(result.frequency), rel=1e-7)


def test_transmissibility_against_the_forcing_frequency():
    """Den Hartog's closed forms for a mass on a moving base: the probe is absolute, and the bearing relative."""
    model = sprung(
        SHAKEN | {"phase": "30 deg"}, UNBALANCE, probe=[{}], response={"frequencies": {"to": "50 Hz"}}
    )
    result = rotorsim.response(model)
    rate = result.frequency
    relative = MASS * rate**2 / dynamic(rate)
    seen = result.swept_amplitude * np.exp(1j * np.radians(result.swept_phase_deg))
    assert seen[:, :, 1] == approx(
        1e-5 * np.exp(1j * math.pi / 6) * np.column_stack([relative, 1 + relative])
    )
    (peak,) = result.summary()["swept"]["stations"][1]["peaks"]
    assert peak["frequency"] == approx(NATURAL * math.sqrt(math.sqrt(1 + 8 * 0.05**2) - 1) / 0.1, rel=1e-4)


@pytest.mark.parametrize(
    ("frequency", "expected"),
    [("5 Hz", [0.0150, 11.510, 0.0121, 11.558]), ("13 Hz", [14.919, 92.599, 14.889, 95.261])],
)
def test_disks_on_a_moving_base(frequency, expected):
    """The values are an independent finite-element solver's."""
    disks = stations(two_disks({"load": [SHAKEN | {"frequency": frequency}], "speeds.points": 2}))[2:]
    found = [1e6 * disk[f"amplitude_{axis}"] for disk in disks for axis in "xy"]
    assert found == approx(expected, rel=1e-4, abs=5e-5)


@pytest.mark.parametrize(("speed", "expected"), [("500 rpm", [13.424, 13.589]), ("3000 rpm", [1.093, 0.227])])
def test_disks_on_a_bowed_shaft(speed, expected):
    """The values are an independent finite-element solver's."""
    disks = stations(
        two_disks({"speed": speed, "load": [], "rotor.bow.amplitude": "10 um", "speeds.points": 2})
    )[2:]
    assert [1e6 * disk["major_axis"] for disk in disks] == approx(expected, abs=1e-3)


@pytest.mark.slow
def test_a_reduced_shaft_has_the_modes_for_a_fast_load():
    """Against the shaft with all of its coordinates."""
    changes = {"speed": "100 rpm", "rotor.section.elements": 24, "speeds.points": 2}
    changes |= {"response.frequencies": {"from": "100 Hz", "to": "9 kHz", "points": 4}}
    changes |= {"load": [{"type": "rotating", "at": 0.25, "force": 1, "frequency": "4 kHz"}]}
    reduced, whole = (rotorsim.response(two_disks(changes | more)) for more in ({}, {"rotor.modes": "all"}))
    assert reduced.major_axis == approx(whole.major_axis, rel=1e-2, abs=0)
    assert reduced.swept_major_axis == approx(whole.swept_major_axis, rel=1e-2, abs=0)


@pytest.mark.slow
def test_a_free_shaft_turns_about_its_centre_of_mass():
    """Far below its first mode it runs out by the eccentricity, opposite to the unbalance."""
    changes = {"bearing": [], "rotor.disk": [], "speed": "30 rpm", "probe": [{"at": 0.75}]}
    result = rotorsim.response(
        rotorsim.load("friswell_rotor", changes | {"load": [UNBALANCE | {"at": 0.75}]})
    )
    (probe,) = result.summary()["stations"]
    assert phasor(probe, "x") == approx(-1e-5, rel=1e-3) and probe["peaks"] == []
    assert all(result.plot(name).axes for name in figures_of(result))


def test_an_angled_probe_reads_along_its_angle():
    """On unequal springs x and y each have their closed form."""
    model = sprung(UNBALANCE, stiffness=[1e5, 3e5], probe=[{"angle": "30 deg"}, {"angle": "90 deg"}, {}])
    result = rotorsim.response(model)
    rate = result.speed
    along = MASS * 1e-5 * rate**2 * (math.sqrt(0.75) / dynamic(rate) - 0.5j / dynamic(rate, stiffness=3e5))
    assert result.amplitude_along[:, 1] * np.exp(1j * np.radians(result.phase_along_deg[:, 1])) == approx(
        along
    )
    _, angled, upright, plain = result.summary()["stations"]
    assert phasor(angled, "along") == approx(along[rate == 150][0]) and angled["angle_deg"] == approx(30)
    assert (len(upright["peaks"]), len(plain["peaks"]), "amplitude_along" in plain) == (1, 2, False)


@pytest.mark.parametrize("points", [None, 2, 7])
@pytest.mark.parametrize("ratio", [1e-4, 0.05, 0.3])
def test_a_peak_and_its_half_power_points(ratio, points):
    """With u = (ω_n / Ω)², the response is e / √((u − 1)² + 4ζ²u), which gives them all in closed form."""
    model = sprung(UNBALANCE, ratio=ratio, speed=173.0, speeds={"points": points} if points else {})
    result = rotorsim.response(model)
    (station,) = result.summary()["stations"]
    (peak,) = station["peaks"]
    middle, spread = 1 - 2 * ratio**2, 2 * ratio * math.sqrt(1 - ratio**2)
    low, top, high = NATURAL / np.sqrt([middle + spread, middle, middle - spread])
    assert peak["speed"] == approx(top, rel=1e-4) and peak["half_power_speeds"] == approx(
        [low, high], rel=1e-4
    )
    assert (peak["amplitude"], station["peak_major_axis"]) == approx((1e-5 / spread,) * 2, rel=5e-4)
    assert peak["amplification_factor"] == approx(top / (high - low), rel=1e-3)
    assert points is None or len(result.speed) <= points + 1


def test_a_faint_sharp_peak_between_the_speeds_is_found():
    """y is all but undamped, and the probe sees a hundredth of it. Against a search of the closed form."""
    model = sprung(UNBALANCE, stiffness=[1e5, 3e5], probe=[{"angle": "0.01 rad"}], speeds={"points": 3})
    _, peak = stations(model.replace({"bearing.damping": [100, 1]}))[1]["peaks"]

    def size(rate):
        along = math.cos(0.01) / dynamic(rate) - 1j * math.sin(0.01) / dynamic(rate, 5e-4, 3e5)
        return MASS * 1e-5 * rate**2 * abs(along)

    top = minimize_scalar(lambda rate: -size(rate), bounds=(173.15, 173.25), options={"xatol": 1e-8}).x
    ends = [
        brentq(lambda rate: size(rate) - size(top) / math.sqrt(2), top, top + side) for side in (-0.3, 0.3)
    ]
    assert peak["amplification_factor"] == approx(top / (ends[1] - ends[0]), rel=1e-3)


def test_peaks_on_films_do_not_go_by_the_points():
    """Against the largest of exact solutions, 0.02 % apart, around the first peak."""
    model = rotorsim.load("friswell_on_films", {"load": [{"type": "unbalance", "at": 1.0, "amount": 1e-5}]})
    peak = stations(model.replace({"speeds": {"to": "2000 rpm", "points": 2}}))[3]["peaks"][0]
    around = {"from": f"{0.99 * peak['speed']} rad/s", "to": f"{1.01 * peak['speed']} rad/s", "points": 101}
    dense = rotorsim.response(model.replace({"speeds": around})).major_axis[:, 3]
    assert abs(dense.argmax() - 50) <= 1 and peak["amplitude"] == approx(dense.max(), rel=1e-3)


def test_the_first_critical_speed_of_two_disks():
    """An independent solver gives 100.8 µm at 838.5 rpm, and a factor of 9.7."""
    peak = stations(rotorsim.load("friswell_rotor", {"load.0.at": "1 m"}))[3]["peaks"][0]
    assert (peak["speed"] / RPM, peak["amplitude"]) == approx((838.5, 100.8e-6), rel=5e-4)
    assert peak["amplification_factor"] == approx(9.7, abs=0.055)


@pytest.mark.parametrize(
    ("ratio", "operating", "margin", "required", "passes"),
    [
        # The closed forms above give a peak at 100.251 with a factor of 9.875, and API 684's rule 0.1497.
        (0.05, (120, 150), 1 - 100.251 / 120, 0.1497, True),
        (0.05, (116, 150), 1 - 100.251 / 116, 0.1497, False),
        (0.05, (60, 80), 100.251 / 80 - 1, 0.2497, True),
        (0.05, (60, 81), 100.251 / 81 - 1, 0.2497, False),
        (0.05, (90, 150), 0, 0.1497, False),
        (0.001, (120, 150), 1 - 100 / 120, 0.16, True),
        (0.001, (60, 80), 0.25, 0.26, False),
        (0.0, (60, 80), 0.25, 0.26, False),
        (0.2, (90, 150), 0, 0, True),
        (0.5, (90, 150), 0, 0, True),  # it never falls to half power, and is too broad to matter
    ],
)
def test_separation_margins(ratio, operating, margin, required, passes):
    keys = dict(zip(("minimum_speed", "maximum_continuous_speed"), map(float, operating), strict=True))
    result = rotorsim.response(sprung(UNBALANCE, ratio=ratio, speed=-70.0, response=keys))
    (peak,) = result.summary()["stations"][0]["peaks"]
    assert (peak["separation_margin"], peak["required_margin"]) == approx((margin, required), abs=1e-4)
    assert peak["passes"] is result.summary()["margins_pass"] is passes
    assert (peak["amplitude"] is None) == (ratio == 0) and ("FAIL" in text_of(result)) != passes


def test_no_factor_is_guessed():
    cut = rotorsim.response(sprung(UNBALANCE, speed=103.0, speeds={"to": 104.0}))
    (peak,) = cut.summary()["stations"][0]["peaks"]
    assert peak["half_power_speeds"][0] and peak["half_power_speeds"][1] is None
    assert peak["amplification_factor"] is peak["required_margin"] is peak["passes"] is None
    twins = stations(sprung(UNBALANCE, stiffness=[1e5, 1.3e5]))[0]["peaks"]
    assert [peak["amplification_factor"] for peak in twins] == [None, None]


def test_a_range_too_short_to_judge_does_not_pass():
    result = rotorsim.response(sprung(UNBALANCE, speed=90.0, speeds={"to": 95.0}))
    assert result.summary()["margins_pass"] is None and "113.4 rad/s" in text_of(result)


def test_running_at_an_undamped_resonance():
    result = rotorsim.response(sprung(UNBALANCE, ratio=0, speed=NATURAL))
    assert result.summary()["stations"][0]["amplitude_x"] is None
    assert any("no steady response" in warning for warning in result.warnings)


def test_apis_unbalance_is_a_balance_grade():
    """6350 W / N in g mm, with W in kg and N in rpm."""
    graded, typed = (
        stations(sprung({"type": "unbalance", "amount": amount}, speed="3000 rpm"))[0]["major_axis"]
        for amount in ("G0.665", f"{6350 * MASS / 3000} g mm")
    )
    assert graded == approx(typed, rel=1e-4)


def test_apis_unbalance_at_high_speed():
    """From 25,000 rpm it is W / 3.937 in g mm (second-hand, from ROSS)."""
    loads = ({"amount": "G0.665", "service_speed": "25000 rpm"}, {"amount": f"{MASS / 3.937} g mm"})
    graded, typed = (
        stations(sprung({"type": "unbalance", **load}, speed="40000 rpm"))[0]["major_axis"] for load in loads
    )
    assert graded == approx(typed, rel=1e-4)


def test_the_shape_of_a_pinned_beam():
    """A slow force at mid-span bends it as a steady one does: F z (3L² − 4z²) / 48EI."""
    changes = {"rotor.disk": [], "rotor.shear": False, "speed": "1 rpm", "rotor.modes": "all"}
    changes |= {"bearing.0.stiffness": 1e12, "bearing.1.stiffness": 1e12, "speeds.points": 2}
    result = rotorsim.response(
        two_disks(changes | {"load": [{"type": "rotating", "at": 0.75, "force": 10, "ratio": 1}]})
    )
    near = np.minimum(result.node, 1.5 - result.node)
    bent = 10 * near * (3 * 1.5**2 - 4 * near**2) / (48 * 211e9 * math.pi * 0.05**4 / 64)
    assert result.shape_real[0, :, 0] == approx(bent, abs=1e-10)
    assert result.shape_imag[0, :, 1] == approx(-bent, abs=1e-10)


def _spools():
    loads = [{"type": "unbalance", "at": 0.75, "amount": 2e-4, "spool": "outer", "phase": "20 deg"}]
    loads += [{"type": "unbalance", "at": 0.5, "amount": 1e-4}, SHAKEN | {"x": "4 um", "phase": "50 deg"}]
    return two_spools(-1.5, loads).replace({"rotor.bow.amplitude": "3 um", "run.revolutions": 200})


def _oil_film():
    return friswell(
        {"run.revolutions": 100}, load=[{"type": "base", "y": "0.5 um", "frequency": "10 Hz"}], probe=[{}]
    )


def _gas_film():
    changes = {"rotor": {"type": "point", "mass": "0.2 kg"}, "gravity": 75.0, "run.revolutions": 40}
    return rotorsim.load("gas_plain", changes | {"load": [{"type": "rotating", "force": 0.05, "ratio": 3}]})


@pytest.mark.parametrize(
    "make", [_oil_film, *(pytest.param(make, marks=pytest.mark.slow) for make in (_spools, _gas_film))]
)
def test_a_run_holds_each_frequency_of_the_response(make):
    """Each is fitted to the end of a nonlinear run."""
    model = make().replace({"start.position": "equilibrium", "run.tolerance": 1e-9})
    orbit = rotorsim.simulate(model)
    summary = rotorsim.response(model.replace({"speeds.points": 2})).summary()
    tones, late = [summary, *summary["further"]], slice(-1280, None)
    waves = np.exp(1j * np.outer(orbit.time[late], [tone["frequency"] for tone in tones]))
    basis = np.column_stack([waves.real, -waves.imag, np.ones(len(waves))])
    for axis, motion in (("x", [orbit.x, orbit.probe_x]), ("y", [orbit.y, orbit.probe_y])):
        fit = np.linalg.lstsq(basis, np.hstack(motion)[late], rcond=None)[0]
        for index, tone in enumerate(tones):
            linear = np.array([phasor(station, axis) for station in tone["stations"]])
            assert fit[index] + 1j * fit[index + len(tones)] == approx(linear, abs=5e-3 * abs(linear).max())


@pytest.mark.slow
def test_a_counter_rotating_spool_whirls_backward():
    (*_, disk) = stations(
        two_spools(-1.5, [{"type": "unbalance", "at": 0.75, "amount": 1e-4, "spool": "outer"}])
    )
    assert disk["minor_axis"] == approx(-disk["major_axis"])


@pytest.mark.slow
def test_every_figure_and_table_of_a_saved_response(tmp_path):
    more = {"probe": [{"at": 0.25, "angle": "45 deg"}], "response.frequencies": {"to": "30 Hz", "points": 9}}
    rotorsim.response(_spools().replace(more | {"speeds.points": 9})).save(tmp_path / "a.h5")
    result = rotorsim.read(tmp_path / "a.h5")
    assert {"polar", "margins", "further_1", "frequency", "shape", "peak_shapes"} <= set(figures_of(result))
    for probe in (None, 0):
        assert all(result.plot(name, probe=probe).axes for name in figures_of(result, Place(probe)))
    assert result.plot(probe=0).axes[0].lines[0].get_ydata() == approx(1e6 * result.amplitude_along[:, 4])
    for table in ("response", "frequencies"):
        result.export(tmp_path / f"{table}.csv", table)
    with pytest.raises(rotorsim.InputError, match="probe: found 9"):
        result.plot(probe=9)


TABLE = {"type": "table", "period": "360 deg", "rows": [[0, 0, 1], [180, 0, -1]]}


def test_a_table_is_said_to_be_left_out():
    assert any(
        "not the tables (load.1)" in note for note in rotorsim.response(sprung(UNBALANCE, TABLE)).warnings
    )


@pytest.mark.parametrize(
    ("loads", "keys", "message"),
    [
        ([TABLE], {}, "table is not harmonic"),
        ([UNBALANCE], {"frequencies": {"to": "9 Hz"}}, "no load has a frequency of its own"),
        ([SHAKEN], {"frequencies": {"from": "9 Hz"}}, r"frequencies\.to: missing"),
        ([UNBALANCE], {"minimum_speed": 200.0}, "maximum_continuous_speed: missing"),
        ([UNBALANCE], {"minimum_speed": 200.0, "maximum_continuous_speed": 100.0}, "must not be above"),
        ([SHAKEN | {"frequency": 1.0 + index} for index in range(101)], {}, "at most 100"),
    ],
)
def test_bad_requests_are_named(loads, keys, message):
    with pytest.raises(rotorsim.InputError, match=message):
        rotorsim.response(sprung(*loads, response=keys))
