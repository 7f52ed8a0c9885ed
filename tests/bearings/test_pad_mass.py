"""A pad on a flexible pivot has weight, and feels the acceleration of whatever carries it."""

import numpy as np
import pytest

import rotorsim
from rotorsim.dynamics.build import assemble_machine
from rotorsim.model.model import spec_of

GRAVITY, PIVOT, PAD_MASS = 9.80665, 2e8, 20.0
PEDESTAL = {"mass": 30, "stiffness": 1e8, "damping": 1e5}


def pads(mass, **keys):
    bearing = {"type": "tilting_pad", "pads": 4, "preload": 0.3, "film": "short", "pivot_stiffness": PIVOT}
    bearing |= {"diameter": 0.1, "length": 0.04, "clearance": 1e-4, "viscosity": 0.02}
    bearing |= keys | ({"pad_mass": mass} if mass else {})
    return rotorsim.Model(speed="3000 rpm", rotor={"type": "point", "mass": 100}, bearing=[bearing])


def height(model):
    return rotorsim.bearing_performance(model).summary()["bearings"][0]["position"][1] * 1e-4


@pytest.mark.slow
def test_the_pads_weight_lowers_the_journal():
    """Each pivot yields by its own component of m g / k, so all the films move down together by m g / k."""
    assert height(pads(0)) - height(pads(PAD_MASS)) == pytest.approx(PAD_MASS * GRAVITY / PIVOT, rel=1e-3)


@pytest.mark.slow
def test_a_pedestal_carries_the_pads():
    """Newton's law for the whole machine: the pedestal's spring takes the weight of the rotor and four pads."""
    model = pads(PAD_MASS, pedestal=PEDESTAL)
    machine = assemble_machine(spec_of(model))
    rigid_motion = np.zeros(machine.structure.size)
    rigid_motion[[1, 3]] = 1  # y of the rotor and of the pedestal
    assert rigid_motion @ machine.structure.mass @ rigid_motion == pytest.approx(100 + 30 + 4 * PAD_MASS)
    assert rigid_motion @ machine.static_load == pytest.approx(-(100 + 4 * PAD_MASS) * GRAVITY)


@pytest.mark.slow
@pytest.mark.parametrize("keys", [{}, {"pedestal": PEDESTAL}], ids=["ground", "pedestal"])
def test_a_base_acceleration_is_a_change_of_gravity(keys):
    """A foundation that accelerates upwards at a steady rate acts as more gravity (d'Alembert's principle)."""
    lift = {"type": "base", "rows": [[0, 0, 5], [10, 0, 5]], "units": ["s", "m/s^2", "m/s^2"]}
    changes = {"load": [lift], "run.revolutions": 40}
    orbit = rotorsim.simulate(pads(PAD_MASS, **keys).replace(changes))
    expected = height(pads(0).replace({"gravity": GRAVITY + 5})) - PAD_MASS * (GRAVITY + 5) / PIVOT
    assert orbit.y[-1, 0] == pytest.approx(expected, rel=1e-3)


@pytest.mark.slow
def test_a_given_eccentricity_includes_the_pads_weight():
    bearing = {"type": "tilting_pad", "pads": 4, "preload": 0.3, "film": "short"}
    bearing |= {"pivot_stiffness": 20, "pad_mass": 0.5}
    model = rotorsim.Model(dimensionless={"speed": 2, "eccentricity": 0.4}, bearing=[bearing])
    assert rotorsim.bearing_performance(model).summary()["bearings"][0]["eccentricity"] == pytest.approx(0.4)
