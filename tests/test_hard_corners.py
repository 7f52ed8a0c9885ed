"""Seeded models of every kind, over many decades of speed and load, end with a finite result or a named overload.

No solver may fail to converge. A verdict on stability must agree with the equations of a run, and a run with a second
integrator. test_ordinary_machines.py allows no refusal at all.
ROTORSIM_SEEDS=50 runs a larger batch.
"""

import os
import re
import zlib

import numpy as np
import pytest
from helpers import PROFILES

import rotorsim
from rotorsim.bearings.registry import BEARINGS
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.ode import Ode
from rotorsim.dynamics.start import start_state
from rotorsim.model.model import spec_of

SEEDS = range(int(os.environ.get("ROTORSIM_SEEDS", 2)))
OIL = {"diameter": "50 mm", "length": "25 mm", "clearance": "60 um", "viscosity": "20 mPa s"}
JOURNALS = {
    "short": {"type": "plain", "film": "short"},
    "long": {"type": "plain", "film": "long"},
    "pads": {
        "type": "pads",
        "pads": [{"centre": "270 deg", "arc": "150 deg"}, {"centre": "90 deg", "arc": "100 deg"}],
    },
    **{name: {k: v for k, v in keys.items() if k != "length_ratio"} for name, keys in PROFILES.items()},
}
JOURNALS["pressure_dam"]["dam_depth"] = "120 um"
# These have no force map, so a run solves the film at every step.
SOLVED = ("fed", "wave", "pressure_dam")
MACHINES = [
    "tilting_pad",
    "floating_ring",
    "squeeze_film_damper",
    "oil_whip",
    "friswell_rotor",
    "feng_hahn_plain",
]
NEUTRAL = 1e-4
LOADED = [name for name in BEARINGS if name.startswith(("thrust", "hydrostatic", "gas"))]


def decades(rng, low, high):
    return float(10 ** rng.uniform(low, high))


def random_model(kind, seed):
    rng = np.random.default_rng([zlib.crc32(kind.encode()), seed])
    speed = f"{rng.choice([-1, 1]) * decades(rng, -1, 6)} rpm"
    if kind in LOADED:
        model = rotorsim.load(kind, {"speed": speed, "load": decades(rng, -3, 7)})
    elif kind in MACHINES:
        model = rotorsim.load(kind, {"speed": speed, "gravity": decades(rng, -3, 4)})
    else:
        model = rotorsim.Model(
            speed=speed,
            rotor={"type": "point", "mass": decades(rng, -3, 6)},
            bearing=[{**OIL, **JOURNALS[kind]}],
            load=[{"type": "unbalance", "eccentricity": decades(rng, -8, -3.5)}],
        )
    return model.replace({"run.revolutions": 2})


def outcome(analysis, model):
    """None if the bearing cannot carry its load, or its oil its heat."""
    try:
        result = analysis(model)
    except rotorsim.InputError as error:
        assert re.search("cannot carry|heat up beyond", str(error)) and " nan" not in str(error)
        return None
    assert result.status in ("ok", "contact")
    return result


@pytest.mark.slow
@pytest.mark.parametrize("kind", [*JOURNALS, *MACHINES, *LOADED])
def test_not_every_corner_is_refused(kind):
    assert any(outcome(rotorsim.bearing_performance, random_model(kind, seed)) for seed in range(12))


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", [*JOURNALS, *MACHINES, *LOADED])
def test_steady_analyses(kind, seed):
    model = random_model(kind, seed)
    if result := outcome(rotorsim.bearing_performance, model):
        assert np.isfinite(result.stiffness).all()
        for bearing in result.summary()["bearings"]:
            assert bearing["min_film_thickness"] is None or bearing["min_film_thickness"] > 0
    if kind in ("short", "three_lobe", *MACHINES[:4]) and (
        result := outcome(rotorsim.stability, model.replace({"speeds.points": 3}))
    ):
        growth = growth_in_a_run(model)
        # Within these limits, finite differences cannot tell the sign.
        assert growth < NEUTRAL if result.summary()["stable"] else growth > -NEUTRAL


def growth_in_a_run(model):
    """Return the largest Re(s) / |s| among the roots s of a run's own Jacobian at the equilibrium.

    A run differences its force laws, and shares neither the coefficients nor the choice of modes with `stability`.
    """
    spec = spec_of(model.replace({"start": {"position": "equilibrium"}, "load": None}))
    ode = Ode(build_machine(spec))
    roots = np.linalg.eigvals(ode.jacobian(0.0, start_state(ode.machine, spec.start)))
    return (roots.real / np.abs(roots)).max()


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "kind",
    [
        *(kind for kind in JOURNALS if kind not in SOLVED),
        *MACHINES,
        "gas_plain",
    ],
)
def test_runs(kind, seed):
    model = random_model(kind, seed).replace({"run.integrator": "scipy"})
    if orbit := outcome(rotorsim.simulate, model):
        for name in ("x", "y", "vx", "vy", "fx", "fy", "whirl_ratio"):
            assert np.isfinite(getattr(orbit, name)).all(), name
        assert orbit.film_thickness.min() > 0
        # The compiled engine takes no gas film.
        second = {"run.method": "Radau"} if kind == "gas_plain" else {"run.integrator": "compiled"}
        other = rotorsim.simulate(model.replace(second))
        assert other.status == orbit.status and other.time == pytest.approx(orbit.time, rel=1e-4)
        apart = np.hypot(other.x - orbit.x, other.y - orbit.y) / orbit.clearance
        assert apart.max() < 1e-4
