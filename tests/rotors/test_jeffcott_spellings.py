"""One `[[bearing]]` for both ends of a Jeffcott rotor, or two equal ones, describe the same machine."""

import numpy as np
import pytest
from helpers import first_bearing

import rotorsim

SPEED, UNBALANCE = 300.0, 1e-3
ROTOR = {"type": "jeffcott", "mass": 10, "stiffness": 1e7, "external_damping": 2000, "journal_mass": 1}
BEARING = {"type": "linear", "stiffness": 1e8, "damping": 1e4}


def spelled(bearings):
    load = [{"type": "unbalance", "amount": UNBALANCE}]
    run = {"revolutions": 20}
    return rotorsim.Model(
        speed=f"{SPEED} rad/s", rotor=ROTOR, bearing=[BEARING] * bearings, load=load, run=run
    )


@pytest.mark.parametrize("bearings", [1, 2])
def test_transmissibility_is_over_half_the_unbalance_force(bearings):
    """The closed form of the two masses, with the weight that each end carries."""
    support = 2 * (1e8 + 1e4j * SPEED)
    dynamic = [[1e7 + 2000j * SPEED - 10 * SPEED**2, -1e7], [-1e7, 1e7 + support - SPEED**2]]
    force = UNBALANCE * SPEED**2
    both_ends = abs(support * np.linalg.solve(dynamic, [force, 0])[1]) + 11 * 9.80665
    found = first_bearing(rotorsim.simulate(spelled(bearings)))["dynamic_transmissibility"]
    assert found == pytest.approx(both_ends / force, rel=1e-3)


def test_both_spellings_report_the_same_values():
    one, two = (rotorsim.simulate(spelled(count)).summary() for count in (1, 2))
    for ours, theirs in ((one["bearings"][0], two["bearings"][1]), (one["probes"][0], two["probes"][0])):
        for key, value in ours.items():
            assert theirs[key] == (pytest.approx(value, rel=1e-4) if isinstance(value, float) else value), key
