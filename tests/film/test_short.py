import math
from itertools import pairwise

import numpy as np
import pytest
from helpers import friswell, random_positions
from independent.short_bearing_values import PEAK_PRESSURES
from scipy.integrate import quad

import rotorsim
from rotorsim.film.elementary import upper_angle
from rotorsim.film.short import ShortFilm

UNIT_RATIO = math.sqrt(0.5)  # the L/D at which the film's unit of force is that of eq. 27


def equation_27(position, velocity, wedge, cavitated):
    """Adaptive quadrature of Kirk & Gunter's eq. 27."""
    (x, y), (vx, vy) = position, velocity

    def source(angle):
        cos, sin = math.cos(angle), math.sin(angle)
        return wedge * (x * sin - y * cos) - 2 * (vx * cos + vy * sin)

    deepest = math.atan2(-source(math.pi / 2), -source(0))
    half = math.pi / 2 if cavitated else math.pi
    edges = np.linspace(deepest - half, deepest + half, 25)

    def part(trig, low, high):
        return quad(lambda a: source(a) * trig(a) / (1 - x * math.cos(a) - y * math.sin(a)) ** 3, low, high)[
            0
        ]

    return np.array([sum(part(t, *ends) for ends in pairwise(edges)) for t in (math.cos, math.sin)])


@pytest.mark.parametrize("cavitated", [True, False])
def test_force_matches_quadrature(cavitated):
    rng = np.random.default_rng(1)
    rim = random_positions(rng, 40, 1)
    positions = [np.zeros(2), *random_positions(rng, 200, 0.99), *(0.99 * rim / np.hypot(*rim.T)[:, None])]
    for position in positions:
        velocity, wedge = rng.normal(size=2) * 10 ** rng.uniform(-3, 0), rng.uniform(-2, 2)
        expected = equation_27(position, velocity, wedge, cavitated)
        force = ShortFilm(UNIT_RATIO, cavitated).force(position, velocity, wedge)
        assert np.hypot(*(force - expected)) < 1e-9 * np.hypot(*expected)


@pytest.mark.parametrize("cavitated", [True, False])
def test_no_force_without_squeeze_velocity(cavitated):
    film = ShortFilm(0.5, cavitated)
    assert not film.force(np.zeros(2), np.zeros(2), 1.0).any()
    # Whirl at half speed: the wedge and the squeeze cancel in eq. 27.
    assert not film.force(np.array([0.6, 0.0]), np.array([0.0, 0.3]), 1.0).any()


def test_written_out_arctangent_matches_the_library():
    rng = np.random.default_rng(2)
    for y, x in zip(10 ** rng.uniform(-6, 1, 3000), rng.normal(size=3000), strict=True):
        assert upper_angle(y, x) == pytest.approx(math.atan2(y, x), rel=5e-16, abs=0)


@pytest.mark.parametrize(("state", "expected"), PEAK_PRESSURES.items())
def test_peak_pressure_of_figure_11(state, expected):
    """The maximum of Kirk & Gunter's eq. 41, p (c/L)² / (μ N), from tests/independent/short_bearing.py."""
    summary = rotorsim.film_state(friswell(), state[:2], state[2:]).summary()
    assert summary["peak_pressure"] * (1e-4 / 0.03) ** 2 / (0.1 * 25) == pytest.approx(expected, abs=0.005)
    assert summary["peak_pressure_number"] == pytest.approx(expected, abs=0.005)


def test_peak_pressure_tops_the_sampled_field():
    rng = np.random.default_rng(3)
    film = ShortFilm(0.5)
    for position in [np.zeros(2), *random_positions(rng, 50, 0.9)]:
        state = (position, rng.normal(size=2), 1.0)
        sampled = film.pressure(*state)[0].pressure.max()
        assert sampled * (1 - 1e-12) <= film.peak_pressure(*state)[0] < sampled * 1.001


@pytest.mark.parametrize("ratio", [1.0, -1.0, -3.0])
def test_sleeve_speed_adds_to_the_wedge(ratio):
    """Eq. 27 at rest is proportional to the sum of the two speeds, up to the side that cavitates."""
    still = rotorsim.film_state(friswell({"bearing.cavitation": "none"}), (0.3, -0.4)).summary()["force"]
    turning = friswell({"bearing.cavitation": "none", "bearing.sleeve_speed_ratio": ratio})
    force = rotorsim.film_state(turning, (0.3, -0.4)).summary()["force"]
    assert force == pytest.approx((1 + ratio) * np.array(still))
