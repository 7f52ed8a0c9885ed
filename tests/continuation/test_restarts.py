"""Branches that are started in the middle, in systems whose orbits are known in closed form."""

import math

import numpy as np
import pytest
from plain_systems import System

from rotorsim.continuation.branch import follow
from rotorsim.continuation.collocation import correct, fixed_parameter
from rotorsim.continuation.cycle import Vector
from rotorsim.continuation.mesh import Mesh
from rotorsim.continuation.tree import Tree


def circles(growth):
    """Return the system ṙ = r × growth(r², p), which turns at unit rate."""

    def equations(_, x, y, p):
        rate = growth(x * x + y * y, p)
        return rate * x - y, rate * y + x

    return System(equations, 2)


def circle_at(system, square, parameter):
    mesh = Mesh.even(24)
    angle = 2 * math.pi * mesh.phases
    guess = Vector(
        math.sqrt(square) * np.stack([np.cos(angle), np.sin(angle)], axis=-1), 2 * math.pi, parameter
    )
    return correct(system, mesh, guess, fixed_parameter(guess))


def parameters(branch):
    return [point.cycle.orbit.parameter for point in branch.points]


def test_a_closed_branch_is_followed_once():
    """The orbits lie on the circle (r² − 1)² + p² = 1/4, which folds at p = ±1/2."""
    system = circles(lambda square, p: 0.25 - (square - 1) ** 2 - p * p)
    tree = Tree(system, (-1, 1), 0.2)
    list(tree.trunk(circle_at(system, 1.5, 0.0)))
    (branch,) = tree.branches
    assert (branch.start, branch.end) == ("closed", "closed")
    folds = [point.cycle.orbit.parameter for point in branch.points if point.event]
    assert folds == pytest.approx([0.5, -0.5], abs=1e-6)


def test_a_new_branch_stops_where_an_earlier_one_stalled():
    """The orbits have r² = 1 + p. While the first branch is followed, the equations end at p = 0.4."""
    system = circles(lambda square, p: 1 + p - square)
    tree, rates = Tree(system, (0, 1), 0.1), system.rates
    system.rates = lambda times, states, p: None if p > 0.4 else rates(times, states, p)
    list(tree.trunk(circle_at(system, 1.0, 0.0)))
    system.rates = rates
    list(tree.trunk(circle_at(system, 1.8, 0.8)))
    first, second = tree.branches
    assert (first.end, second.start, second.joins, second.end) == ("stalled", "parent", 0, "range")
    assert (np.diff(parameters(first) + parameters(second)[1:]) > 0).all()
    assert parameters(second)[0] == parameters(first)[-1]


def test_a_multiplier_that_jumps_across_the_unit_circle_is_not_located():
    """The damping of a forced oscillator leaps from positive to negative at p = 0."""
    system = System(lambda t, x, y, p: (y, math.copysign(0.01, p) * y - 0.1 * x), 2)
    system.forced = True
    mesh = Mesh.even(12)
    guess = Vector(np.zeros((*mesh.phases.shape, 2)), 2 * math.pi, -0.23)
    *points, _ = follow(system, correct(system, mesh, guess, fixed_parameter(guess)), (-1, 0.2), 0.1)
    assert [(point.event, point.located) for point in points if point.event] == [("quasi-periodic", False)]


def test_a_bifurcation_that_the_orbits_mesh_misplaces_is_corrected():
    """x'' − p x' + ω² x = cos t loses its stability at p = 0. A mesh that suits cos t damps the vibration at ω."""
    system = System(lambda t, x, y, p: (y, p * y - 6.3**2 * x + np.cos(t)), 2)
    system.forced, system.accuracy = True, 1e-3
    mesh = Mesh.even(12)
    guess = Vector(np.zeros((*mesh.phases.shape, 2)), 2 * math.pi, -0.05)
    tree = Tree(system, (-0.05, 0.1), 0.01)
    list(tree.trunk(correct(system, mesh, guess, fixed_parameter(guess))))
    (branch,) = tree.branches
    assert [point.cycle.orbit.parameter for point in branch.points if point.event] == pytest.approx(
        [0], abs=5e-5
    )
    assert (np.diff(parameters(branch)) > 0).all()
    for cycle, event, _ in branch.points:
        assert event or (abs(cycle.multipliers[0]) > 1) == (cycle.orbit.parameter > 0)
