"""The engine against the SciPy path."""

import math

import numba
import numpy as np
import pytest
from helpers import FRISWELL_SPEED, PROFILES, bare, dimensionless, first_bearing, friswell, path

import rotorsim
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.ode import Ode
from rotorsim.dynamics.start import start_state
from rotorsim.film.elementary import cos_sin, logarithm
from rotorsim.integrate.batch import LaneBatch, Task
from rotorsim.integrate.scipy_methods import advance
from rotorsim.model.model import spec_of
from rotorsim.support.lanes import WIDTH


def both(model):
    return rotorsim.simulate(model.replace({"run.integrator": "compiled"})), rotorsim.simulate(
        model.replace({"run.tolerance": 1e-11, "run.integrator": "scipy"})
    )


def seeded_model(seed):
    rng = np.random.default_rng(seed)
    eccentricity, speed = [
        (rng.uniform(0.1, 0.7), rng.uniform(1, 3)),
        (rng.uniform(0.01, 0.1), rng.uniform(0.05, 0.5)),
        (rng.uniform(0.95, 0.99), rng.uniform(0.3, 2)),
        (rng.uniform(0.05, 0.3), rng.uniform(4, 6)),
    ][seed % 4]
    loads = [
        {"type": "rotating", "force": rng.uniform(0, 0.3), "ratio": rng.uniform(-2, 2), "phase": "1 rad"}
    ] * (seed % 3 == 0)
    start = {"position": rng.uniform(-0.5, 0.5, 2), "velocity": rng.uniform(-0.1, 0.1, 2)}
    return dimensionless(
        eccentricity, speed * rng.choice([-1, 1]), rng.uniform(0, 0.05), 40, load=loads, start=start
    )


@pytest.mark.parametrize("seed", range(24))
def test_random_orbits(seed):
    """In turn ordinary, stiff, near contact, and whirling near the wall."""
    ours, theirs = both(seeded_model(seed))
    assert abs(path(ours) - path(theirs)).max() < 1e-5
    assert ours.motion == theirs.motion


@pytest.mark.parametrize(
    "model",
    [
        bare(PROFILES["plain"], 3, eccentricity=0.3, unbalance=0.1).replace({"run.revolutions": 20}),
        bare(PROFILES["three_lobe"], 0.3, sommerfeld=1, unbalance=0.3).replace({"run.revolutions": 20}),
        rotorsim.load("engine_bearing", {"run.revolutions": 3}),
        rotorsim.load("oil_whip", {"run.duration": "0.4 s"}),
        rotorsim.load("feng_hahn_plain", {"run.revolutions": 3}),
        friswell({"bearing.cavitation": "none", "bearing.sleeve_speed_ratio": 0.3, "run.revolutions": 20}),
        rotorsim.load("run_up", {"speed.duration": "0.2 s", "run.duration": "0.3 s"}),
        friswell(
            {"speed": "0 rpm", "run.revolutions": 2.3},
            load=[{"type": "rotating", "force": 900, "frequency": "20 Hz"}],
        ),
    ],
)
def test_other_films_and_loads(model):
    """At the default tolerance, the ripple of a ring's map leaves from 0.8e-5 to 2e-5, as rounding has it."""
    ours, theirs = both(model.replace({"run.tolerance": 1e-10}))
    assert abs(path(ours) - path(theirs)).max() < 1e-5


@pytest.mark.parametrize(
    "changes",
    [
        {"bearing.viscosity": 1e-6},
        {"bearing.viscosity": 1e-6, "bearing.misalignment.0": 1e-5},
        {"speed": "0 rpm", "run.contact_ratio": 0.3},
    ],
)
def test_contact(changes):
    ours, theirs = both(friswell(changes))
    assert ours.status == theirs.status == "contact"
    assert ours.time == pytest.approx(theirs.time, rel=1e-6)
    assert first_bearing(ours)["final_position"] == pytest.approx(
        first_bearing(theirs)["final_position"], abs=1e-6
    )


def test_a_model_it_does_not_cover_says_so():
    model = friswell({"run.integrator": "compiled", "run.revolutions": 1})
    assert "SciPy" in rotorsim.simulate(model, force=lambda time, state: (0, 0)).warnings[0]


def test_written_out_sine_matches_the_library():
    for angle in np.random.default_rng(0).uniform(-20, 20, 2000):
        assert cos_sin(angle) == pytest.approx((math.cos(angle), math.sin(angle)), abs=1e-13)


@pytest.mark.parametrize("depth", [1e-3, 1e-6, -1e-6])
@pytest.mark.parametrize(
    "changes",
    [
        {"run.integrator": "compiled"},
        {"run.integrator": "compiled", "bearing.misalignment.0": 1e-5},
        {"run.method": "LSODA"},
        {"run.method": "DOP853"},
        {"run.method": "Radau"},
    ],
)
def test_a_graze_within_one_step_is_contact(changes, depth):
    """With next to no oil the journal flies along a parabola, which one step can span. Its top is at 0.5."""
    gravity = 9.80665 / (1e-4 * FRISWELL_SPEED**2)
    keys = {
        "bearing.viscosity": 1e-14,
        "run.contact_ratio": 0.5 + depth,
        "run.revolutions": 1 / (4 * math.sqrt(gravity)),
    }
    orbit = rotorsim.simulate(friswell(keys | changes, start={"velocity": [0, math.sqrt(gravity)]}))
    assert orbit.status == ("contact" if depth > 0 else "ok")
    if depth > 0:
        expected = (1 - math.sqrt(2 * depth)) / math.sqrt(gravity)
        assert orbit.time[-1] * FRISWELL_SPEED == pytest.approx(expected, rel=1e-4)


MACHINES = [
    "floating_ring",
    "tilting_pad",
    "squeeze_film_damper",
    "friswell_on_films",
    "oil_whip",
    "engine_bearing",
]


@pytest.mark.parametrize("example", MACHINES)
def test_any_machine_in_lanes(example):
    """Against SciPy; and each orbit is the same to the last bit in any company."""
    models = [
        rotorsim.load(example, {"speed": f"{speed} rpm"}) for speed in np.linspace(2900, 3100, WIDTH + 3)
    ]
    times = np.linspace(0, 30, 50)
    odes = [Ode(build_machine(spec_of(model))) for model in models]
    tasks = [Task(ode, start_state(ode.machine, spec_of(models[0]).start), times, 1e-10) for ode in odes]
    together = LaneBatch(tasks, WIDTH).run()
    for index in (0, WIDTH + 2):
        states, ode = together.samples(index).states, odes[index]
        assert np.array_equal(states, LaneBatch([tasks[index]], WIDTH).run().samples(0).states)
        expected = advance(ode, states[0], times, 1e-11).states
        coordinates = ode.machine.structure.size
        assert states[1:, :coordinates] == pytest.approx(expected[:, :coordinates], abs=1e-6)
        assert ode.at_samples(times, states, WIDTH)[1] == pytest.approx(
            ode.at_samples(times, states)[1], abs=1e-8
        )


def test_written_out_logarithm_matches_the_library():
    values = np.append(10 ** np.random.default_rng(0).uniform(-30, 30, 2000), np.linspace(0.5, 2, 2001))
    compiled = numba.njit(lambda value: logarithm(value))
    assert [compiled(value) for value in values] == pytest.approx(np.log(values), rel=1e-15, abs=1e-17)
