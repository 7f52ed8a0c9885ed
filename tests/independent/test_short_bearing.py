"""The recorded values are what the independent solver gives, to their last digit."""

import numpy as np
import pytest
from independent import short_bearing as solver
from independent import short_bearing_values as recorded

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("state", "peak"), recorded.PEAK_PRESSURES.items())
def test_peak_pressures(state, peak):
    assert solver.peak_pressure(*state) == pytest.approx(peak, abs=0.005)


def test_coarse_samples_give_kirk_and_gunters_peak():
    """They print 210.38."""
    sampled = solver.pressure(np.radians(np.arange(0, 360, 6)), 0.5, -0.7, 0, 0)
    assert sampled.max() == pytest.approx(210.38, abs=0.1)


def test_friswells_attitude():
    """The solver's own check against print: Friswell, Penny, Garvey & Lees (2010), example 5.5.1."""
    x, y, _, _ = solver.equilibrium(0.2663)[0]
    assert np.degrees(np.arctan2(x, -y)) == pytest.approx(70.62, abs=0.005)


@pytest.mark.parametrize(("eccentricity", "threshold"), recorded.THRESHOLDS.items())
def test_thresholds(eccentricity, threshold):
    assert solver.threshold(eccentricity) == pytest.approx(threshold, abs=5e-5)


def test_the_limit_of_instability():
    limit = recorded.ALWAYS_STABLE_ABOVE
    assert solver.always_stable_above() == pytest.approx(limit, abs=5e-5)
    for eccentricity in np.linspace(limit + 1e-3, 0.97, 12):
        assert max(solver.growth(eccentricity, speed) for speed in np.geomspace(0.1, 1e3, 25)) < 0


@pytest.mark.parametrize(("eccentricity", "kind"), recorded.HOPF_KINDS.items())
def test_hopf_kinds(eccentricity, kind):
    assert solver.hopf_kind(eccentricity) == kind


def test_the_boundary_between_the_kinds():
    assert solver.subcritical_below() == pytest.approx(recorded.SUBCRITICAL_BELOW, abs=5e-4)


@pytest.mark.parametrize(("numbers", "expected"), recorded.ORBITS.items())
def test_orbits(numbers, expected):
    after_five, settled, whirl, motion = solver.orbit(*numbers)
    assert abs(after_five - expected[0]) < 1e-6
    assert (settled, whirl, motion) == pytest.approx(expected[1:], abs=5e-5)
