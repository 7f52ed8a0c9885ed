"""Signals built from known lines, so that their kind is known."""

import math

import numpy as np
import pytest

from rotorsim.analysis.run.motion import examine
from rotorsim.analysis.run.spectrum import strongest_frequency
from rotorsim.analysis.run.window import Window
from rotorsim.dynamics.lyapunov import Growth

TIMES = np.arange(6400, 12801) * 2 * np.pi / 64
TURN = 2 * math.pi


def window(*lines):
    """Each line is an amplitude and a complex frequency."""
    terms = [size * np.exp(1j * rate * (TIMES - TIMES[0])) for size, rate in lines]
    velocity = sum(1j * rate * term for (_, rate), term in zip(lines, terms, strict=True))
    return Window(TIMES, (0.2 + sum(terms))[:, None], velocity[:, None])


@pytest.mark.parametrize(
    ("lines", "load_period", "motion"),
    [
        ([(1e-9, 0.5)], None, "equilibrium"),
        ([(1e-5, 0.5 + 0.01j)], None, "equilibrium"),
        ([(1e-6, 0.5 - 0.001j)], None, "transient"),
        ([(0.3, 0.5 + 0.0001j)], None, "transient"),
        ([(0.3, 0.5 + 0.000003j)], None, "transient"),
        ([(0.3, 0.4871), (0.1, -0.9742)], None, "limit-cycle"),
        ([(0.3, 0.4871), (0.1, 0.2113)], None, "quasi-periodic"),
        ([(0.3, 1), (0.1, -2)], TURN, "synchronous"),
        ([(1e-5, 1)], TURN, "synchronous"),
        ([(0.3, 1), (0.1, 1 / 3)], TURN, "subharmonic"),
        ([(0.3, 1), (0.01, 0.5 + 0.002j)], TURN, "transient"),
        ([(0.3, 1), (0.01, 0.4713 + 0.002j)], TURN, "transient"),
        ([(0.1, 1), (0.5, 0.4713)], TURN, "quasi-periodic"),
        ([(0.1, 1), (0.2, math.sqrt(0.1))], math.inf, "quasi-periodic"),
    ],
)
def test_kind(lines, load_period, motion):
    assert examine(window(*lines), np.ones(len(TIMES)), load_period, 3e-7).motion.name == motion


def evidence(*lines):
    return examine(window(*lines), np.ones(len(TIMES)), TURN, 3e-7)


def growth(exponent):
    return Growth(np.full(50, 2 * TURN * exponent), 2 * TURN)


@pytest.mark.parametrize("period", [1, 2, 16, 17, 33, 50])
def test_any_period_that_shows_twice_is_found(period):
    """The window is 100 revolutions long."""
    motion = evidence((0.3, 1), (0.1, (period - 1) // 2 / period if period % 2 else 1 / period)).decide(None)
    assert (motion.name, motion.period) == ("subharmonic" if period > 1 else "synchronous", period)


@pytest.mark.parametrize(
    ("exponent", "name"),
    [
        (-0.02, "transient"),
        (-0.001, "transient"),
        (0, "quasi-periodic"),
        (0.003, "transient"),
        (0.02, "chaotic"),
    ],
)
def test_only_a_neutral_exponent_makes_a_torus(exponent, name):
    motion = evidence((0.1, 1), (0.5, 0.4713)).decide(growth(exponent))
    assert (motion.name, motion.period, bool(motion.doubt)) == (name, None, name == "transient")


@pytest.mark.parametrize(
    ("exponent", "motion"), [(-0.01, ("subharmonic", 19)), (0, ("quasi-periodic", None))]
)
def test_a_long_period_that_repeats_only_roughly_must_attract(exponent, motion):
    assert evidence((0.1, 1), (0.5, 8 / 19 + 2e-6)).decide(growth(exponent))[:2] == motion


def test_the_strongest_line_is_found_between_bins():
    # The larger line falls midway between two bins, where it looks the smaller.
    points = window((0.3, -0.485), (0.29, 1)).position[:-1, 0]
    assert strongest_frequency(points, TURN / 64) == pytest.approx(-0.485, abs=1e-6)
