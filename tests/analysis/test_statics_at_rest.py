"""`bearing` gives the place where a run rests, also with internal damping and with whatever stands still."""

import cmath
import math

import numpy as np
import pytest
from pytest import approx
from rotors.shafts import middle_per_force, shaft

import rotorsim

AT_REST = {"start": {"position": "equilibrium"}, "run": {"revolutions": 2}}


def at_middle(statics, length, spool=0):
    distance = np.abs(statics.station - length / 2) + (statics.station_spool != spool)
    return complex(*statics.deflection[distance.argmin()])


def ends_at(orbit):
    return complex(orbit.probe_x[-1, 0], orbit.probe_y[-1, 0])


@pytest.mark.parametrize("modes", ["auto", 0])
@pytest.mark.parametrize("speed", [100, -100])
def test_internal_damping_turns_the_sag(speed, modes):
    """The shaft's stiffness against a bend that stands still is K (1 − i Ω β)."""
    load = {"type": "constant", "at": 0.5, "y": -100}
    model = shaft(f"{speed} rad/s", 1.0, 0.03, gravity=0, load=[load], probe=[{"at": 0.5}], **AT_REST)
    model = model.replace({"rotor.material.internal_damping": 1e-3, "rotor.modes": modes})
    expected = -100j * (middle_per_force(1.0, 0.03, math.inf) / (1 - 1e-3j * speed) + 1 / 2e9)
    assert at_middle(rotorsim.bearing_performance(model), 1.0) == approx(expected, rel=1e-6)
    assert ends_at(rotorsim.simulate(model)) == approx(expected, rel=1e-6)


def test_a_bowed_casing_misaligns_the_bearings():
    """The middle bearing closes the bow against the flexibility of both shafts and of the bearings in series."""
    casing = {"name": "case", "speed_ratio": 0, "section": [{"length": 1.0, "diameter": 0.06}]}
    model = shaft("100 rad/s", 1.0, 0.03, (0, 0.5, 1.0), gravity=0, **AT_REST)
    bearings = [own | {"to": "case"} for own in model["bearing"]]
    bearings += [own | {"spool": "case"} for own in model["bearing"][::2]]
    model = model.replace({"rotor.spool": [casing | {"bow": {"amplitude": 1e-4}}], "bearing": bearings})
    of_casing = middle_per_force(1.0, 0.06, math.inf)
    force = 1e-4 / (middle_per_force(1.0, 0.03, 1e9) + of_casing + 1e-9)
    statics = rotorsim.bearing_performance(model)
    assert statics.load[:3, 0] == approx([-force / 2, force, -force / 2], rel=1e-5)
    assert rotorsim.simulate(model).fx[-1] == approx(statics.load[:, 0], abs=1e-6 * force)
    assert at_middle(statics, 1.0, spool=1) == approx(1e-4 - force * of_casing, rel=1e-5)
    moments = [entry["max_bending_moment"] for entry in statics.summary()["statics"]]
    assert moments == approx([force / 4] * 2, rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"rotor.bow": {"amplitude": 1e-4, "phase": "1 rad"}}, cmath.rect(1e-4, 1)),
        (
            {"load": [{"type": "rotating", "at": 0.5, "force": 10, "ratio": 2, "phase": "1 rad"}]},
            cmath.rect(10, 1) * middle_per_force(1.0, 0.03, 1e9),
        ),
        (
            {"load": [{"type": "table", "at": 0.5, "period": "360 deg", "rows": [[90, 0, 4], [270, 8, 0]]}]},
            (4 + 2j) * middle_per_force(1.0, 0.03, 1e9),
        ),
    ],
    ids=["bow", "rotating", "table"],
)
def test_what_turns_with_a_shaft_at_rest_is_steady(changes, expected):
    """By beam theory, with each load as it stands at the angle 0."""
    model = shaft("0 rpm", 1.0, 0.03, gravity=0, probe=[{"at": 0.5}], **AT_REST).replace(changes)
    assert at_middle(rotorsim.bearing_performance(model), 1.0) == approx(expected, rel=1e-5)
    assert ends_at(rotorsim.simulate(model)) == approx(expected, rel=1e-5)


def test_a_ball_bearing_at_rest_stands_on_its_balls_where_they_are():
    """Of four balls, one lies straight below the journal and carries it all: W = k δ^1.5."""
    races = {"inner_race_radius": 0.02, "outer_race_radius": 0.03}
    balls = {"type": "ball", "balls": 4, "contact_stiffness": 7e9, "damping": 2e3, "clearance": 0.0, **races}
    model = rotorsim.Model(speed="0 rpm", load="100 N", bearing=[balls], **AT_REST)
    depth = (100 / 7e9) ** (2 / 3)
    assert rotorsim.simulate(model).y[:, 0] == approx(-depth, rel=1e-4)
    assert rotorsim.bearing_performance(model).stiffness[0, 1, 1] == approx(1.5 * 100 / depth, rel=1e-4)
