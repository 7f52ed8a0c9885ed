"""Each compiled integrator converges at its published order, between its steps too.

The reference is SciPy's DOP853 at a tolerance of 1e-13, on a smooth orbit under unbalance.
"""

import numpy as np
import pytest
from helpers import dimensionless
from scipy.integrate import solve_ivp

from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.ode import Ode
from rotorsim.integrate import general
from rotorsim.integrate.batch import LaneBatch, Task
from rotorsim.integrate.driver import run_batch
from rotorsim.integrate.layout import EXPLICIT, FINISHED, IMPLICIT
from rotorsim.model.model import spec_of

START = np.array([0.3, -0.3, 0.05, 0.1])
TIMES = np.linspace(0, 4, 102)
ANY_ERROR = 1e3  # a tolerance at which every step is the longest allowed


def in_lanes(method):
    def integrate(ode):
        lanes = LaneBatch([Task(ode, START, TIMES, ANY_ERROR)])
        jobs = lanes.batch.jobs
        jobs["stage"], jobs["state"], jobs["step"] = method, START, ode.longest_step
        jobs["time"], jobs["written"], jobs["steps"] = 0, 1, 0
        run_batch(lanes.batch)
        assert jobs["stage"] == FINISHED and jobs["steps"] == TIMES[-1] / ode.longest_step
        return lanes.samples(0).states[1:]

    return integrate


def one_at_a_time(ode):
    return general.advance(ode, START, TIMES, ANY_ERROR).states


@pytest.mark.parametrize(
    ("integrate", "steps", "order"),
    [
        pytest.param(in_lanes(EXPLICIT), [1, 1 / 2, 1 / 4], 8, id="DOP853 in lanes"),
        pytest.param(in_lanes(IMPLICIT), [1 / 2, 1 / 4, 1 / 8], 5, id="Rodas5P in lanes"),
        pytest.param(one_at_a_time, [1 / 2, 1 / 4, 1 / 8], 5, id="Rodas5P on any machine"),
    ],
)
def test_the_order(integrate, steps, order):
    ode = Ode(build_machine(spec_of(dimensionless(0.5, 3, 0.1))))
    exact = solve_ivp(ode.rates, TIMES[[0, -1]], START, "DOP853", TIMES[1:], rtol=1e-13, atol=1e-13).y.T
    errors = []
    for step in steps:
        ode.longest_step = float(step)
        errors.append(np.abs(integrate(ode) - exact).max())
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(order, abs=0.6)
