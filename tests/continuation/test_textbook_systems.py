import math

import numpy as np
import pytest
from plain_systems import System

from rotorsim.continuation.branch import End, follow, from_hopf
from rotorsim.continuation.collocation import correct, fixed_parameter
from rotorsim.continuation.cycle import Vector, unstable_count
from rotorsim.continuation.mesh import Mesh


def branch(system, first, bounds, stops=(), step=0.1):
    *points, end = follow(system, first, bounds, step, stops)
    assert isinstance(end, End)
    return points, end.reason


def normal_form(growth):
    """ṙ = r × growth(r², p), turning at unit rate."""

    def equations(_, x, y, p):
        rate = growth(x * x + y * y, p)
        return rate * x - y, rate * y + x

    system = System(equations, 2)
    return system, from_hopf(system, np.zeros(2), np.array([1, -1j]), 1.0, 0.0, 0.02)


def test_bautins_fold():
    """With growth p + r² − r⁴, cycles have p = r⁴ − r², fold at p = −1/4, and multiplier exp(4π r² (1 − 2r²))."""
    points, end = branch(*normal_form(lambda square, p: p + square - square**2), (-1, 0.3))
    assert end == "range"
    for cycle, event, _ in points:
        square = (cycle.sample(8) ** 2).sum(axis=1).mean()
        assert cycle.orbit.parameter == pytest.approx(square**2 - square, abs=1e-5)
        assert cycle.multipliers[0] == pytest.approx(
            math.exp(4 * math.pi * square * (1 - 2 * square)), rel=1e-3, abs=1e-6
        )
        assert cycle.trivial_multiplier == pytest.approx(1, abs=1e-6)
        assert event or unstable_count(cycle) == (square < 0.5)
    assert [point.cycle.orbit.parameter for point in points if point.event] == pytest.approx(
        [-0.25], abs=1e-6
    )


def test_a_branch_between_two_hopf_points():
    points, end = branch(*normal_form(lambda square, p: p * (1 - p) - square), (-1, 2))
    assert (end, points[-1].cycle.orbit.parameter) == ("equilibrium", pytest.approx(1, abs=1e-3))


@pytest.mark.parametrize("coordinates", [0, 1])
def test_van_der_pol(coordinates):
    """Its period at μ = 1 is 6.6632868593, and at μ = 10 it is 19.07837 (Urabe 1960)."""
    system = System(lambda _, x, y, mu: (y, (mu - x * x) * y - x), 2)
    system.coordinates = coordinates
    first = from_hopf(system, np.zeros(2), np.array([1, 1j]), 1.0, 0.0, 0.05)
    points, _ = branch(system, first, (-1, 10), stops=(1.0,), step=0.5)
    periods = {round(point.cycle.orbit.parameter, 6): point.cycle.orbit.period for point in points}
    assert (periods[1], periods[10]) == pytest.approx((6.6632868593, 19.07837), rel=1e-6)


def forced_branch(equations, period, start, end):
    system = System(equations, 2)
    system.forced = True
    mesh = Mesh.even(40)
    guess = Vector(np.zeros((*mesh.phases.shape, 2)), period, start)
    points, _ = branch(system, correct(system, mesh, guess, fixed_parameter(guess)), (start - 1, end))
    return [(point.event, point.cycle.orbit.parameter) for point in points if point.event]


def test_mathieus_period_doubling():
    """At q = 1 the first unstable zone starts at b₁ = −0.110249 (Abramowitz & Stegun, Table 20.1)."""

    def mathieu(t, x, y, a):
        # Damping by 2e-4 shifts it by some 1e-8.
        return y, -(a - 2 * np.cos(2 * t)) * x - 2e-4 * y + 0.01 * np.cos(2 * t)

    assert forced_branch(mathieu, math.pi, -0.3, 0.5) == [
        ("period-doubling", pytest.approx(-0.110249, abs=1e-5))
    ]


def test_a_torus_is_born_where_the_damping_vanishes():
    events = forced_branch(lambda t, x, y, p: (y, p * y - 0.1 * x + np.cos(t)), 2 * math.pi, -0.4, 0.4)
    assert events == [("quasi-periodic", pytest.approx(0, abs=1e-6))]


def test_a_fold_that_cannot_be_located_is_not_reported_as_if_it_were():
    """Bautin's, with the equations undefined just round its fold at r² = 1/2."""
    system, first = normal_form(lambda square, p: p + square - square**2)
    rates = system.rates

    def with_a_hole(times, states, p):
        return None if abs((states**2).sum(axis=1).mean() - 0.5) < 1e-5 else rates(times, states, p)

    system.rates = with_a_hole
    points, _ = branch(system, first, (-1, 0.3))
    (fold,) = (point for point in points if point.event == "fold")
    assert not fold.located
    assert fold.cycle.orbit.parameter == pytest.approx(-0.25, abs=1e-4)
