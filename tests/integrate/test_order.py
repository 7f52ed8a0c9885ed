"""Each compiled integrator converges at its published order, between its steps too.

The reference is SciPy's DOP853 at a tolerance of 1e-13, on a smooth orbit under unbalance.
"""

import numpy as np
import pytest
from helpers import dimensionless
from scipy.integrate import solve_ivp

from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.ode import Ode
from rotorsim.integrate import layout as row
from rotorsim.integrate.batch import LaneBatch, Task
from rotorsim.model.model import spec_of
from rotorsim.support.lanes import WIDTH

START = np.array([0.3, -0.3, 0.05, 0.1])
TIMES = np.linspace(0, 4, 102)
ANY_ERROR = 1e3  # a tolerance at which every step is the longest allowed


def by_engine(method, width, ode, step):
    lanes = LaneBatch([Task(ode, START, TIMES, ANY_ERROR)], width)
    job = lanes.batch.jobs[0]
    job[[row.STAGE, row.NEXT_STEP, row.LONGEST_STEP]] = method, step, step
    lanes.run()
    assert job[row.STAGE] == row.FINISHED and job[row.STEPS] == TIMES[-1] / step
    return lanes.samples(0).states[1:]


@pytest.mark.parametrize("width", [1, WIDTH])
@pytest.mark.parametrize(
    ("method", "steps", "order"),
    [
        pytest.param(row.EXPLICIT, [1, 1 / 2, 1 / 4], 8, id="DOP853"),
        pytest.param(row.IMPLICIT, [1 / 2, 1 / 4, 1 / 8], 5, id="Rodas5P"),
    ],
)
def test_the_order(method, steps, order, width):
    ode = Ode(build_machine(spec_of(dimensionless(0.5, 3, 0.1))))
    exact = solve_ivp(ode.rates, TIMES[[0, -1]], START, "DOP853", TIMES[1:], rtol=1e-13, atol=1e-13).y.T
    errors = [np.abs(by_engine(method, width, ode, step) - exact).max() for step in steps]
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(order, abs=0.6)
