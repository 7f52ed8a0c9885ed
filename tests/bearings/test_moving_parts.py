import math

import numpy as np
import pytest
from helpers import FRISWELL, bare, first_bearing, friswell, path, steady
from scipy.optimize import brentq

import rotorsim
from rotorsim.analysis.spectrum import strongest_frequency
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.ode import Ode
from rotorsim.dynamics.start import start_state
from rotorsim.model.model import spec_of
from rotorsim.plots.catalogue import figures_of

PADS = {"type": "tilting_pad", "pads": 4, "arc": "80 deg", "length_ratio": 0.5}
RING = {"speed": "30000 rpm", "load": [], "start.position": "equilibrium"}
IN_SERIES = {
    **{
        "type": "damper",
        "film": "short",
        "diameter": 0.14,
        "length": 0.03,
        "clearance": 2e-4,
        "viscosity": 0.02,
    },
    **{"centring_stiffness": 2e7, "mass": 3, "inner": FRISWELL["bearing"][0]},
}


@pytest.mark.parametrize(
    "keys",
    [{}, {"load": "on", "preload": 0.2}, {"pads": 5, "arc": "60 deg", "preload": 0.4, "pivot_offset": 0.6}],
)
@pytest.mark.parametrize("sommerfeld", [0.1, 2])
def test_massless_pads_have_no_cross_coupling(keys, sommerfeld):
    model = bare({**PADS, **keys}, 2, sommerfeld=sommerfeld)
    entry = steady(model)
    (xx, xy), (yx, yy) = entry["stiffness"]
    assert max(abs(xy), abs(yx)) < 1e-3 * max(xx, yy)
    assert entry["attitude_deg"] == pytest.approx(0, abs=0.02)
    assert len(entry["full_stiffness"]) == len(entry["coordinates"]) == 2 + keys.get("pads", 4)
    assert (
        rotorsim.stability(model.replace({"speeds": {"to": 12, "points": 6}})).summary()["verdict"]
        == "stable_throughout"
    )


def test_locked_pads_are_the_lobed_bearing():
    locked = steady(bare({**PADS, "preload": 0.3, "load": "on", "locked": True}, sommerfeld=0.5))
    lobed = {"type": "lobed", "lobes": 4, "arc": "80 deg", "preload": 0.3, "length_ratio": 0.5}
    assert np.array(locked["stiffness"]) == pytest.approx(
        np.array(steady(bare(lobed, sommerfeld=0.5))["stiffness"])
    )
    # So are pads too heavy to follow a whirl, if the journal is centred and they are level.
    heavy = bare({**PADS, "preload": 0.3, "pad_inertia": 1e9}, sommerfeld=0.5).replace({"gravity": 0})
    entry = steady(heavy)
    assert np.array(entry["stiffness"]) == pytest.approx(np.array(entry["full_stiffness"])[:2, :2], rel=1e-5)


@pytest.mark.parametrize(
    ("load", "sommerfeld", "eccentricity", "stiffness", "damping"),
    [
        ("between", 1.05, 0.4, 1.68, 3.61),
        ("between", 0.259, 0.8, 3.15, 3.01),
        ("on", 0.507, 0.4, 2.77, 4.93),
        ("on", 0.0987, 0.7, 5.83, 4.55),
    ],
)
def test_size_and_trend_follow_someya(load, sommerfeld, eccentricity, stiffness, damping):
    """Someya (1989), along the load. Its arc and pivot are not known, so 80° and central are assumed."""
    entry = steady(bare({**PADS, "load": load}, sommerfeld=sommerfeld))
    ours = (entry["eccentricity"], entry["stiffness"][1][1], entry["damping"][1][1])
    # Its two tables disagree. With no preload, two pads at eccentricity 0.6 are one pad at 0.42 under W/√2,
    # which puts S at 0.78; yet on a pad it gives 0.51 at 0.4. So only the first is held to 30 %.
    assert np.abs(np.log(np.divide(ours, (eccentricity, stiffness, damping)))).max() < math.log(
        1.3 if load == "between" else 1.5
    )


def test_a_soft_pivot_is_a_spring_in_series():
    slow = {**PADS, "load": "on", "whirl_ratio": 1e-4}
    rigid, soft = (steady(bare(keys, sommerfeld=0.1)) for keys in (slow, {**slow, "pivot_stiffness": 20}))
    assert 1 / soft["stiffness"][1][1] == pytest.approx(1 / rigid["stiffness"][1][1] + 1 / 20, rel=0.01)


def test_a_centred_ring_turns_as_petroff_says():
    """The torques balance at μ R³ L / c of the inner film over the sum of both."""
    inner, outer = 6e-3 * 3.5**3 * 3.5 / 14, 9e-3 * 5.5**3 * 3.8 / 35
    model = rotorsim.load("floating_ring", {**RING, "gravity": 0})
    assert steady(model)["ring_speed_ratio"] == pytest.approx(inner / (inner + outer))
    ramp = {
        "speed": {"from": "0 rpm", "to": "30000 rpm", "duration": "1 ms"},
        "run.duration": "0.8 s",
        "start.position": [0, 0],
    }
    assert rotorsim.simulate(model.replace(ramp)).ring_speed[-1, 0] == pytest.approx(
        1000 * math.pi * inner / (inner + outer)
    )


def test_a_locked_ring_is_the_plain_bearing():
    ring = {
        "type": "floating_ring",
        "ring": "locked",
        "outer_diameter": 0.13,
        "outer_clearance": 2e-4,
        "ring_mass": 1,
    }
    model = friswell({f"bearing.{key}": value for key, value in ring.items()})
    assert steady(model)["stiffness"] == steady(friswell())["stiffness"]


def test_the_run_up_shows_both_whirls():
    orbit = rotorsim.simulate(rotorsim.load("floating_ring"))
    seen = set()
    for part in np.array_split(np.arange(len(orbit.time) - 1), 24):
        ring, shaft = orbit.ring_speed[part, 0].mean(), orbit.speed[part].mean()
        outer = orbit.probe_x[part, 0] + 1j * orbit.probe_y[part, 0]
        inner = orbit.x[part, 0] + 1j * orbit.y[part, 0] - outer
        for name, motion, expected in (("inner", inner, (shaft + ring) / 2), ("outer", outer, ring / 2)):
            if (
                np.ptp(motion.real) > 5e-6
                and abs(strongest_frequency(motion, orbit.time[1]) / expected - 0.9) < 0.2
            ):
                seen.add(name)
    assert seen == {"inner", "outer"}


@pytest.mark.parametrize(
    "model",
    [
        rotorsim.load("floating_ring", {**RING, "speed": "6000 rpm"}),
        rotorsim.load(
            "tilting_pad",
            {
                "load": [],
                "start.position": "equilibrium",
                "bearing.pivot_stiffness": 1e9,
                "bearing.pad_mass": 0.5,
            },
        ),
        friswell(
            bearing=[{**IN_SERIES, "pedestal": {"mass": 20, "stiffness": 1e8}}],
            start={"position": "equilibrium"},
        ),
    ],
)
def test_the_linear_and_nonlinear_equations_agree(model):
    """The equilibrium is at rest in a run, and the modes are its Jacobian's."""
    machine = build_machine(spec_of(model))
    ode, state = Ode(machine), start_state(machine, spec_of(model).start)
    assert np.ptp(abs(path(rotorsim.simulate(model.replace({"run.revolutions": 3}))))) < 1e-3
    roots = np.linalg.eigvals(ode.jacobian(0, state)) * machine.rate
    for mode in rotorsim.stability(model.replace({"speeds": {"points": 3, "to": model["speed"]}})).summary()[
        "modes"
    ][:3]:
        root = complex(mode["growth_rate"], mode["frequency"])
        assert np.abs(roots - root).min() < 0.02 * abs(root)


def circular_force(e, speed, half=True):
    """The short damper's radial and tangential forces on a centred circle."""
    scale = 5e-3 * 0.05 * 0.01**3 / 1e-8 * speed * e
    return scale * 2 * e / (1 - e * e) ** 2 * half, scale * math.pi / (1 - e * e) ** 1.5 / (1 + half)


@pytest.mark.parametrize("cavitation", ["gumbel", "none"])
def test_a_dampers_circular_orbit(cavitation):
    model = rotorsim.load("squeeze_film_damper", {"bearing.cavitation": cavitation})
    force = rotorsim.film_state(model, (0.6, 0), (0, 0.6)).summary()["force"]
    assert np.negative(force) == pytest.approx(
        circular_force(0.6, 7000 * math.pi / 30, cavitation == "gumbel"), abs=1e-9
    )


def test_a_damper_jumps():
    """Both stable orbits solve the closed-form balance of forces on a circle."""
    model, speed = rotorsim.load("squeeze_film_damper"), 7000 * math.pi / 30

    def imbalance(e):
        radial, tangential = circular_force(e, speed)
        return math.hypot((2e6 - 20 * speed**2) * e * 1e-4 + radial, tangential) - 20 * 30e-6 * speed**2

    grid = np.linspace(0.01, 0.99, 500)
    roots = [
        brentq(imbalance, *grid[k : k + 2])
        for k in np.flatnonzero(np.diff(np.sign([imbalance(e) for e in grid])))
    ]
    (own,) = (
        point
        for point in rotorsim.cycles(model).summary()["branch"]
        if point["speed"] == pytest.approx(speed)
    )
    assert len(roots) == 3
    assert (own["settled_eccentricity"], own["stable"]) == (pytest.approx(roots[2], abs=1e-4), True)
    starts = (
        {"position": [-0.35, -0.05], "velocity": [0.05, -0.35]},
        {"position": [0.6, -0.67], "velocity": [0.67, 0.6]},
    )
    ends = [
        first_bearing(rotorsim.simulate(model.replace({"start": start, "run.revolutions": 600})))[
            "settled_eccentricity"
        ]
        for start in starts
    ]
    assert ends == pytest.approx(roots[::2], abs=1e-4)


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("tilting_pad", {"bearing.arc": "100 deg"}, "overlap"),
        ("tilting_pad", {"bearing.pivot_offset": 1}, "pivot_offset"),
        ("floating_ring", {"bearing.outer_diameter": "6 mm"}, "outer_diameter"),
        ("squeeze_film_damper", {"bearing.inner": {"type": "linear", "stiffness": 1e8}}, "mass: missing"),
        (
            "squeeze_film_damper",
            {"bearing.centring_offset": None, "bearing.centring_stiffness": None},
            "cannot carry",
        ),
    ],
)
def test_refusals(name, changes, message):
    with pytest.raises(rotorsim.InputError, match=message):
        steady(rotorsim.load(name, changes))


def test_contact_names_the_film():
    orbit = rotorsim.simulate(
        rotorsim.load("floating_ring", {"bearing.outer_viscosity": 1e-7, "bearing.ring": "semi_floating"})
    )
    assert any("outer film: contact" in warning for warning in orbit.warnings)


@pytest.mark.parametrize("name", ["tilting_pad", "floating_ring", "squeeze_film_damper"])
def test_every_analysis_on_a_flexible_rotor(name):
    point = rotorsim.load(
        name,
        {
            "speed": "5000 rpm",
            "run.revolutions": 6,
            "speeds": {"from": "4500 rpm", "to": "5200 rpm", "points": 4},
        },
    )
    mass = 2 * spec_of(point).rotor.mass
    model = point.replace(
        {
            "rotor": {
                "type": "jeffcott",
                "mass": mass,
                "stiffness": 1e6 * mass,
                "damping": 30 * mass,
                "journal_mass": mass / 1e3,
            }
        }
    )
    assert steady(model)["eccentricity"] == pytest.approx(steady(point)["eccentricity"], abs=3e-3)
    results = [
        analysis(model)
        for analysis in (rotorsim.simulate, rotorsim.stability, rotorsim.response, rotorsim.cycles)
    ]
    results += [
        rotorsim.sweep(model.replace({"sweep.speed": ["5000 rpm"]})),
        rotorsim.film_state(model, (0.1, -0.2)),
    ]
    assert all(result.status == "ok" for result in results)
    assert len(results[3].speed) > 1
    assert all(
        results[0].plot(figure).axes for figure in ("overview", "pressure")
    ) and "waterfall" in figures_of(results[0])


def test_pads_share_a_heat_balance():
    entry = steady(
        rotorsim.load("tilting_pad", {"bearing.oil": "ISO VG 32", "bearing.inlet_temperature": "40 degC"})
    )
    assert entry["temperature"] == pytest.approx(313.15 + entry["temperature_rise"] / 2, abs=0.01)
