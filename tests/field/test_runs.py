"""A mass-conserving film through time, and in every command."""

import math

import numpy as np
import pytest
from field.rigs import CLEARANCE, FED, GROOVE, HOT, LENGTH, RADIUS, SPEED, apart, at_rest, model
from pytest import approx
from scipy.integrate import trapezoid

import rotorsim
from rotorsim.analysis.film.along_orbit import films_at_samples
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.ode import Ode
from rotorsim.dynamics.start import start_state
from rotorsim.integrate.film_steps import FilmStepper
from rotorsim.model.model import spec_of

UNBALANCE = [{"type": "unbalance", "eccentricity": 4e-5}]
DRILLED = {
    "cavitation": "elrod",
    "supply_pressure": 2e5,
    "hole": [{"angle": "0 deg", "diameter": 8e-3, "on": "journal"}],
}
# The shaft's angle in degrees, the force in newtons, and the oil in cubic metres.
PFEIL_ORBIT = [
    (60, 561.6, -338.2, 3.2457e-06),
    (120, 1550.6, 296.9, 2.9629e-06),
    (180, 2064.9, 3124.6, 2.9112e-06),
    (240, -832.1, 8290.4, 3.1817e-06),
    (300, -4122.7, 2945.2, 3.5134e-06),
    (360, -2.4, -390.3, 3.4762e-06),
]


def followed(keys, path, revolutions, steps=144):
    """(steps, 3): the force in the middle of each step of the last revolution, and the oil fraction at its end."""
    (element,) = build_machine(spec_of(model(keys))).films
    marching, turn, found = (
        element.marching(element.starting_fill(path(0)[:2], SPEED)),
        2 * math.pi / steps,
        [],
    )
    for step in range(revolutions * steps):
        force, readings = marching.follow(
            path(step * turn), path((step + 1) * turn), turn / SPEED, SPEED, 0.0, np.zeros(4)
        )
        found.append([*element.oil.force_scale * force[:2], readings.oil_fraction])
    return np.array(found[-steps:]), turn * (np.arange(steps) + 0.5)


def test_pfeils_orbit():
    """The output of S. Pfeil's program in the third revolution, second-hand.

    His oil at 120° and 180° is a known disagreement, which docs/validation.md reports.
    """
    found, angles = followed(
        FED, lambda angle: np.array([0.2 + 0.5 * math.cos(angle), 0.5 * math.sin(angle) - 0.2, 0, 0]), 3
    )
    peak = max(math.hypot(fx, fy) for _, fx, fy, _ in PFEIL_ORBIT)
    differing = []
    for degrees, *force, volume in PFEIL_ORBIT:
        fx, fy, oil = (
            np.interp(math.radians(degrees), angles, column, period=2 * math.pi) for column in found.T
        )
        assert math.dist((fx, fy), force) < 0.02 * peak
        if oil * 2 * math.pi * RADIUS * LENGTH * CLEARANCE != approx(volume, rel=0.02):
            differing.append(degrees)
    assert differing == [120, 180]


@pytest.mark.slow
@pytest.mark.parametrize("whirl_ratio", [0.5, 1.0])
def test_the_coefficients_at_a_frequency_give_the_force_of_a_small_orbit_at_it(whirl_ratio):
    keys = FED | {"refinement": 1.5}
    entry = at_rest(keys)
    (own,) = (each for each in entry["against_whirl"] if each["whirl_ratio"] == whirl_ratio)
    turns = round(1 / whirl_ratio)

    def path(angle):
        return np.array(
            [entry["position"][0] + 0.02 * math.sin(whirl_ratio * angle), entry["position"][1], 0, 0]
        )

    forces = np.concatenate([followed(keys, path, 4 + lap + 1)[0] for lap in range(turns)])[:, :2]
    angles = 2 * math.pi / 144 * (np.arange(len(forces)) + 0.5)
    felt = -2j * np.exp(-1j * whirl_ratio * angles) @ forces / (len(angles) * 0.02 * CLEARANCE)
    expected = np.array(own["stiffness"]) + 1j * whirl_ratio * SPEED * np.array(own["damping"])
    assert apart(felt, expected[:, 0]) < 0.015


def test_the_coefficients_depend_on_the_frequency_only_where_the_film_forms_again():
    starved = {"cavitation": "elrod", "groove": [GROOVE], "supply_flow": 1e-5}
    _, slow, _, fast, *_ = at_rest(starved)["against_whirl"]
    assert apart(slow["stiffness"], fast["stiffness"]) > 0.1
    slow, *_, fast = at_rest({"cavitation": "elrod", "arc": "150 deg"}, kind="partial")["against_whirl"]
    assert apart(slow["stiffness"], fast["stiffness"]) < 1e-9


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("plain", FED),
        ("plain", DRILLED),
        ("plain", {"cavitation": "elrod", "groove": [GROOVE], "supply_flow": 3e-5}),
        ("pressure_dam", {"cavitation": "elrod", "dam_depth": 3e-4, "relief_width": 0.2}),
        ("damper", FED | {"air_fraction": 0.1, "end_seal": 1e-9, "centring_stiffness": 1e8}),
    ],
)
def test_oil_is_conserved_to_rounding(kind, keys):
    """In each step of a run, the film gains what it is supplied less what it spills."""
    spec = spec_of(model(keys, kind=kind, load=UNBALANCE))
    ode = Ode(build_machine(spec))
    (element,), stepper = ode.marching, FilmStepper(ode, start_state(ode.machine, spec.start), 0.0, 1e-3)
    volumes, gains = [], []
    while stepper.is_before(2 * math.pi):
        step = stepper.step_towards(2 * math.pi)
        _, supply, side, oil = step.readings[0]
        volumes.append(oil * element.volume(element.position(stepper.state[:2] * CLEARANCE)))
        gains.append((supply - side) * element.oil.flow_scale * step.length / SPEED)
    assert np.ptp(volumes) > 0.01 * volumes[0]
    assert np.array(volumes[1:]) - volumes[0] == approx(np.cumsum(gains[1:]), abs=1e-11 * volumes[0])
    if "supply_flow" in keys:
        assert supply * element.oil.flow_scale == approx(3e-5, rel=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "keys", "mass"),
    [
        ("plain", {}, 200.0),
        ("plain", {"cavitation": "gumbel"}, 200.0),
        ("tilting_pad", {"pads": 4, "preload": 0.4}, 200.0),
    ],
)
def test_a_film_with_no_history_marches_to_the_orbit_that_scipy_finds(kind, keys, mass):
    more = {"kind": kind, "mass": mass, "load": UNBALANCE, "run": {"revolutions": 4}}
    marched, integrated = (
        rotorsim.simulate(model(keys | grid, **more)) for grid in ({"cavitation_pressure": 0}, {})
    )
    for names in ("x y", "vx vy", "fx fy"):
        found, expected = (
            [getattr(orbit, name)[8:] for name in names.split()] for orbit in (marched, integrated)
        )
        assert apart(found, expected) < 0.01, names


@pytest.mark.slow
def test_a_disturbance_grows_at_the_rate_that_stability_finds():
    start = {"position": "equilibrium", "offset": [0.002, 0]}
    machine = model(speed=2.4 * SPEED, start=start, run={"revolutions": 24})
    (mode,) = (
        mode
        for mode in rotorsim.stability(machine.replace({"speeds.points": 4})).summary()["modes"]
        if mode["growth_rate"] > 0
    )
    orbit = rotorsim.simulate(machine)
    speed = np.abs(orbit.vx[:, 0])
    crests = np.flatnonzero((speed[1:-1] > speed[:-2]) & (speed[1:-1] >= speed[2:]))[6:] + 1
    assert np.polyfit(orbit.time[crests], np.log(speed[crests]), 1)[0] == approx(
        mode["growth_rate"], rel=0.05
    )
    assert math.pi / np.diff(orbit.time[crests]).mean() == approx(mode["frequency"], rel=0.01)


@pytest.mark.parametrize("ratio", [1.3, 1.6, 1.9])
def test_a_cavitys_own_roots_do_not_pass_for_the_first_forward_mode(ratio):
    """A flooded film's coefficients hardly depend on frequency, so those at half speed give the same mode."""
    machine = model(FED | {"whirl_ratio": 0.5}, speed=ratio * SPEED, speeds={"points": 2})
    entry = rotorsim.bearing_performance(machine).summary()["bearings"][0]
    forces = -np.hstack([entry["stiffness"], entry["damping"]]) / 200.0
    roots = np.linalg.eigvals(np.vstack([np.eye(2, 4, 2), forces]))
    whirl = roots[np.argmax(roots.real + 1e-9 * roots.imag)]
    found = rotorsim.stability(machine).summary()["first_forward_log_decrement"]
    assert found == approx(-2 * math.pi * whirl.real / whirl.imag, rel=0.05)


@pytest.mark.slow
def test_nearby_orbits_converge_at_the_rate_of_the_least_stable_mode():
    machine = model(
        speed=1.8 * SPEED, start={"position": "equilibrium"}, run={"revolutions": 60, "lyapunov": True}
    )
    rates = [
        mode["growth_rate"]
        for mode in rotorsim.stability(machine.replace({"speeds.points": 2})).summary()["modes"]
    ]
    assert rotorsim.simulate(machine).summary()["lyapunov_exponent"] == approx(max(rates), rel=0.05)


@pytest.mark.slow
def test_a_hole_in_the_journal_is_a_hole_in_the_sleeve_seen_from_the_shaft():
    """A journal that whirls with the shaft stands still for it, while the sleeve turns backwards."""
    turning = build_machine(spec_of(model(DRILLED))).films[0]
    marching, turn = turning.marching(), 2 * math.pi / 360

    def at(angle):
        return 0.5 * np.array([-math.cos(angle), -math.sin(angle), 0, 0])

    forces = []
    for step in range(6 * 360):
        middle = (step + 0.5) * turn
        force, _ = marching.follow(
            at(step * turn), at((step + 1) * turn), turn / SPEED, SPEED, middle, np.zeros(4)
        )
        forces.append(turning.oil.force_scale * complex(*force[:2]) * np.exp(-1j * middle))
    standing = DRILLED | {"hole": [{"angle": "0 deg", "diameter": 8e-3}]}
    expected = complex(*rotorsim.film_state(model(standing, speed=-SPEED), (-0.5, 0)).summary()["force"])
    assert np.mean(forces[-360:]) == approx(expected, rel=0.03)


@pytest.mark.slow
def test_a_saved_run_goes_on_with_its_cavity(tmp_path):
    machine = model(DRILLED, load=UNBALANCE, run={"revolutions": 2})
    rotorsim.simulate(machine).save(tmp_path / "first.h5")
    both = rotorsim.simulate(machine, after=rotorsim.read(tmp_path / "first.h5"))
    whole = rotorsim.simulate(machine.replace({"run.revolutions": 4}))
    assert both.oil_fraction.shape == both.x.shape == whole.x.shape
    assert both.oil_fraction == approx(whole.oil_fraction, abs=1e-3)
    assert both.x == approx(whole.x, abs=1e-3 * CLEARANCE)


@pytest.mark.slow
def test_a_sweeps_points_are_its_runs_and_any_new_number_is_an_axis():
    machine = model(FED | HOT, load=UNBALANCE, run={"revolutions": 2})
    swept = rotorsim.sweep(
        machine.replace({"sweep": {"bearing.groove.0.arc": ["10 deg", "18 deg", "30 deg"]}}), workers=1
    )
    alone = rotorsim.simulate(machine).summary()["bearings"][0]
    for key in ("oil_fraction", "supply_flow", "peak_pressure", "final_position"):
        assert swept[key][1, 0] == approx(alone[key], rel=1e-9)
    steady = {
        "analysis": "bearing",
        "sweep": {"bearing.tilt.1": ["0 mrad", "1 mrad"], "bearing.carry_over": [0.5, 1]},
    }
    swept = rotorsim.sweep(machine.replace(steady), workers=1)
    assert swept["moment"][1, 1, 0] == approx(at_rest(FED | HOT | {"tilt": [0, "1 mrad"]})["moment"])
    assert (np.diff(swept["max_temperature"][..., 0], axis=1) > 0).all()


def test_cycles_say_why_they_cannot_follow_a_film_with_a_history():
    with pytest.raises(rotorsim.InputError, match="a mass-conserving film's cavity has memory"):
        rotorsim.cycles(model())


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        FED | HOT | {"cavitation": "reynolds", "tilt": ["0.3 mrad", 0]},
        {"turbulence": True, "viscosity": 1.5e-3},
    ],
)
def test_cycles_follow_a_film_without_one_to_the_orbit_of_a_run(keys):
    speeds = {"from": f"{SPEED} rad/s", "to": f"{1.05 * SPEED} rad/s", "points": 2}
    machine = model(keys, mass=60.0, load=UNBALANCE, speeds=speeds, run={"revolutions": 40, "discard": 0.9})
    expected = rotorsim.simulate(machine).summary()["bearings"][0]["peak_to_peak"]
    assert rotorsim.cycles(machine).peak_to_peak[0] == approx(expected, rel=0.01)


@pytest.mark.slow
def test_figures_find_the_cavity_again_and_draw_the_feeds():
    orbit = rotorsim.simulate(model(DRILLED | {"groove": [GROOVE]}, load=UNBALANCE, run={"revolutions": 3}))
    (last,) = films_at_samples(orbit, [len(orbit.time) - 1], 0)
    assert last.summary()["peak_pressure"] == approx(orbit.peak_pressure[-1, 0], rel=0.03)
    oil = trapezoid(trapezoid(last.fill_fraction, last.axial) * last.thickness, last.angle_deg)
    assert oil / (360 * CLEARANCE) == approx(orbit.oil_fraction[-1, 0], abs=0.005)
    pressure, fill = (axes for axes in last.plot("unwrapped").axes if axes.get_ylabel() == "z / L")
    assert {type(patch).__name__ for patch in fill.patches} == {"Ellipse", "Rectangle"}
    assert len(pressure.patches) == len(fill.patches)
    film, peak = (axes.lines[0].get_ydata() for axes in orbit.plot("crank").axes)
    assert film == approx(orbit.film_thickness[-65:, 0] / 1e-6)
    assert peak == approx(orbit.peak_pressure[-65:, 0] / 1e6)
