"""A period counts in naming a motion only if its load or element acts."""

import math

import numpy as np
import pytest
from helpers import dimensionless, first_bearing

import rotorsim

BALLS = {"type": "ball", "balls": 9, "inner_race_radius": 0.020046, "outer_race_radius": 0.031953}
BALLS |= {"contact_stiffness": 7.055e9, "clearance": "20 um", "damping": 200}
LOOSE = {
    "speed": "5000 rpm",
    "gravity": 0,
    "rotor": {"type": "point", "mass": 0.6},
    "bearing": [BALLS],
    "load": [{"type": "unbalance", "eccentricity": "5 um"}],
    "run": {"revolutions": 60},
}
SPEED = 5000 * math.pi / 30
SPRING = {"type": "linear", "stiffness": 1e4, "damping": 200}


@pytest.mark.parametrize("changes", [{}, {"run.until": "settled"}, {"speed": "-5000 rpm"}])
def test_a_circle_that_touches_no_ball_is_synchronous(changes):
    """A mass on a damper alone has a radius of e / √(1 + (c / mΩ)²)."""
    orbit = rotorsim.simulate(rotorsim.Model(LOOSE).replace(changes))
    assert (orbit.motion, orbit.summary()["period"], orbit.summary()["warnings"]) == ("synchronous", 1, [])
    across = 10e-6 / math.hypot(1, 200 / (0.6 * SPEED))
    assert first_bearing(orbit)["peak_to_peak"] == pytest.approx(across, rel=1e-3)
    assert np.ptp(orbit.poincare_x) < 1e-3 * across


def test_balls_that_touch_still_count():
    orbit = rotorsim.simulate(rotorsim.Model(LOOSE).replace({"gravity": 9.81, "load": []}))
    passing = 9 * 20.046 / (20.046 + 31.953) * SPEED
    assert np.diff(orbit.poincare_time) == pytest.approx(2 * math.pi / passing)


def test_untouched_balls_do_not_set_the_poincare_section():
    """The load turns at half the rate at which the balls pass, whose period would give two points."""
    ratio = 4.5 * 20.046 / (20.046 + 31.953)
    load = [{"type": "rotating", "force": 1, "ratio": ratio}]
    orbit = rotorsim.simulate(rotorsim.Model(LOOSE).replace({"load": load}))
    assert (orbit.motion, orbit.summary()["period"]) == ("synchronous", 1)
    assert np.diff(orbit.poincare_time) == pytest.approx(2 * math.pi / (ratio * SPEED))


def test_a_crack_that_takes_no_stiffness_does_not_count():
    crack = {"type": "crack", "law": "hinge", "stiffness_loss": 0}
    load = [{"type": "rotating", "force": 1, "ratio": math.sqrt(2)}]
    model = rotorsim.Model(LOOSE).replace({"bearing": [SPRING], "element": [crack], "load": load})
    assert rotorsim.simulate(model).motion == "synchronous"
    assert rotorsim.simulate(model.replace({"element.0.stiffness_loss": 0.5})).motion != "synchronous"


@pytest.mark.parametrize(
    "loads",
    [
        [{"type": "unbalance", "eccentricity": 0.1, "phase": phase} for phase in ("0 deg", "180 deg")],
        [{"type": "table", "period": "360 deg", "rows": [[0, 0, 0], [180, 0, 0]]}],
    ],
)
def test_loads_that_do_not_vary_leave_a_limit_cycle(loads):
    assert rotorsim.simulate(dimensionless(0.3, 3, revolutions=100, load=loads)).motion == "limit-cycle"


@pytest.mark.slow
def test_a_users_element_counts_only_where_its_force_varies():
    @rotorsim.element("ribbed_wall", gap="m", period="133.7 deg")
    def ribbed_wall(state, gap):
        depth = max(math.sqrt(state.x**2 + state.y**2) - gap, 0.0)
        stiffness = 1e3 + 1e10 * depth * (1 + math.cos(state.angle * 360 / 133.7))
        return -stiffness * state.x, -stiffness * state.y

    model = rotorsim.Model(LOOSE).replace(
        {"bearing": [SPRING], "element": [{"type": "ribbed_wall", "gap": 1e-4}]}
    )
    assert rotorsim.simulate(model).motion == "synchronous"
    assert rotorsim.simulate(model.replace({"element.0.gap": 1e-6})).motion != "synchronous"
