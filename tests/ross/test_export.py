"""A bearing's table for ROSS is in the terms of the bearing's own spool, and has its mass."""

import math
import tomllib
from pathlib import Path

import numpy as np
import pytest
from helpers import FRISWELL

import rotorsim

RPM = math.pi / 30
MATRIX = np.array([[4.0, 1.0], [-2.0, 5.0]])
MIRRORED = np.array([[4.0, -1.0], [2.0, 5.0]])
SPEEDS = {"from": "1000 rpm", "to": "2000 rpm", "points": 3}
DAMPER = {
    "type": "damper",
    "film": "short",
    "cavitation": "none",
    "diameter": 0.1,
    "length": 0.02,
    "clearance": 2e-4,
    "viscosity": 0.005,
    "density": 850,
    "centring_stiffness": 1e6,
}
# Each is for a centred, short, full film: π μ R L³ / c³ and π ρ R L³ / (10 c).
DAMPING, ADDED_MASS = math.pi * 0.05 * 0.02**3 * np.array([0.005 / 2e-4**3, 850 / (10 * 2e-4)])


def two_spools(ratio, bearing, speed="1000 rpm"):
    """Bearing 0 is one of the two that carry the second spool, which weighs 1050 N."""
    shaft = {"section": [{"length": 0.4, "diameter": 0.1, "elements": 2}]}
    shaft["material"] = {"density": 0, "young_modulus": 2.1e11, "shear_modulus": 8e10}
    shaft["disk"] = [{"at": 0.2, "mass": 1050 / 9.80665, "polar_inertia": 1, "diametral_inertia": 1}]
    rotor = {"type": "shaft", **shaft, "spool": [{"name": "high", "speed_ratio": ratio, **shaft}]}
    bearings = [{**bearing, "at": at, "spool": "high"} for at in (0, 0.4)]
    bearings += [{"type": "linear", "at": at, "stiffness": 1e7, "damping": 1e3} for at in (0, 0.4)]
    return rotorsim.Model(speed=speed, rotor=rotor, bearing=bearings, speeds=SPEEDS)


def exported(cli, model):
    rotorsim.stability(model).save("modes.h5")
    assert cli("export", "modes.h5", "--table", "ross", "-o", "bearing.toml").status == 0
    (entry,) = tomllib.loads(Path("bearing.toml").read_text()).values()
    letters = [letter for letter in "kcm" if f"{letter}xx" in entry]
    return {"speed": np.array(entry["speed"])} | {
        letter: np.transpose([[entry[letter + row + column] for column in "xy"] for row in "xy"], (2, 0, 1))
        for letter in letters
    }


@pytest.mark.parametrize(("speed", "ratio"), [("1000 rpm", 1.5), ("1000 rpm", -1.5), ("-1000 rpm", -1.5)])
def test_a_film_on_a_spool_has_friswells_coefficients(cli, speed, ratio):
    """Example 5.5.1 is at 1500 rpm, whichever way the spool turns."""
    table = exported(cli, two_spools(ratio, FRISWELL["bearing"][0], speed))
    assert table["speed"] == pytest.approx(np.array([1500, 2250, 3000]) * RPM)
    assert table["k"][0].ravel() / 1e6 == pytest.approx([12.81, 16.39, -25.06, 8.815], rel=5e-4)
    assert table["c"][0].ravel() / 1e3 == pytest.approx([232.9, -81.92, -81.92, 294.9], rel=5e-4)
    assert "m" not in table


@pytest.mark.parametrize(("ratio", "expected"), [(1.5, MATRIX), (-1.5, MIRRORED)])
def test_a_table_with_mass_survives_the_round_trip(cli, ratio, expected):
    stiffness = [(scale * MATRIX).tolist() for scale in (1e6, 2e6)]
    typed = {"speeds": ["1500 rpm", "3000 rpm"], "stiffness": stiffness, "mass": MATRIX.tolist()}
    exported(cli, two_spools(ratio, {"type": "linear", "damping": 1e3, **typed}))
    assert cli("convert", "bearing.toml", "-o", "back.toml").status == 0
    back = rotorsim.load("back.toml")["bearing.0"]
    assert back["speeds"] == ["1500 rpm", "2250 rpm", "3000 rpm"]
    assert back["stiffness"] == pytest.approx(np.multiply.outer([1e6, 1.5e6, 2e6], expected))
    assert back["mass"] == pytest.approx(expected)


def test_a_spool_that_stands_still_is_refused(cli):
    rotorsim.stability(two_spools(0, {"type": "linear", "stiffness": 1e7})).save("modes.h5")
    refused = cli("export", "modes.h5", "--table", "ross")
    assert refused.status == 2 and "the spool 'high', which does not turn" in refused.err


def centred(**keys):
    rotor = {"type": "point", "mass": 10}
    return rotorsim.Model(speed="1000 rpm", gravity=0, rotor=rotor, bearing=[DAMPER | keys], speeds=SPEEDS)


@pytest.mark.slow
def test_a_damper_has_its_oils_mass(cli):
    table = exported(cli, centred(fluid_inertia=True))
    for letter, size in zip("kcm", (1e6, DAMPING, ADDED_MASS), strict=True):
        assert table[letter][1] == pytest.approx(size * np.eye(2), abs=0.01 * size)


@pytest.mark.slow
@pytest.mark.parametrize("fluid_inertia", [False, True])
def test_a_damper_round_a_bearing_is_the_two_in_series(cli, fluid_inertia):
    inner = {"type": "linear", "stiffness": 2e6, "mass": 5}
    table = exported(cli, centred(fluid_inertia=fluid_inertia, inner=inner, mass=2))
    speed = table["speed"]
    outer = 1e6 + 1j * speed * DAMPING - speed**2 * (2 + fluid_inertia * ADDED_MASS)
    series = 1 / (1 / outer + 1 / (2e6 - speed**2 * 5))
    found = table["k"] + 1j * speed[:, None, None] * table["c"] - speed[:, None, None] ** 2 * table["m"]
    assert found[:, 0, 0] == pytest.approx(series, rel=1e-3)
