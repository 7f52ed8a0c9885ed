"""Branches born of others, in systems whose every orbit is known or can be integrated."""

import math
from dataclasses import replace

import numpy as np
import pytest
from plain_systems import System
from scipy.integrate import solve_ivp

from rotorsim.continuation import tree as tree_module
from rotorsim.continuation.collocation import correct, fixed_parameter, force_jumps
from rotorsim.continuation.cycle import Vector, unstable_count
from rotorsim.continuation.mesh import Mesh
from rotorsim.continuation.tree import Tree


def grown(system, guess, bounds, depth=4, stops=(), step=0.1):
    tree = Tree(system, (bounds[0] - 1e-6, bounds[1]), step, stops)
    list(tree.trunk(correct(system, Mesh.even(len(guess.states)), guess, fixed_parameter(guess), 30)))
    list(tree.offshoots(depth))
    return tree


def events(branch):
    return [(point.event, point.cycle.orbit.parameter) for point in branch.points if point.event]


def beside_a_circle(others, count, forced, bounds=(-0.3, 1.3), **options):
    """`others` gives the rates of `count` states, from the point (a, b) that goes round the unit circle."""

    def equations(t, a, b, *rest):
        if forced:
            return np.cos(t) - np.sin(t) - a, np.sin(t) + np.cos(t) - b, *others(a, b, *rest)
        growth = 1 - a * a - b * b
        return growth * a - b, growth * b + a, *others(a, b, *rest)

    system = System(equations, 2 + count)
    system.forced = forced
    angle = 2 * math.pi * Mesh.even(24).phases
    states = np.stack([np.cos(angle), np.sin(angle), *[0 * angle] * count], axis=-1)
    return grown(system, Vector(states, 2 * math.pi, bounds[0]), bounds, **options)


def moebius(a, b, x, y, p):
    """In axes that turn at half the rate, u̇ = (p (1 − p) − u²) u and v̇ = −v."""
    ux, uy = (x + a * x + b * y) / 2, (y + b * x - a * y) / 2
    growth = p * (1 - p) - ux * ux - uy * uy
    return -y / 2 + growth * ux - (x - ux), x / 2 + growth * uy - (y - uy)


@pytest.mark.slow
def test_a_doubled_branch_between_two_trunks_is_followed_once():
    """A wall cuts the first branch between its period doublings at 0 and 1, and the doubled branch passes round it."""
    tree = beside_a_circle(moebius, 2, True, bounds=(-0.3, 0.4), depth=0)
    system, first = tree.problem, tree.branches[0].points[0].cycle
    system.margin = lambda states, p: abs(p - 0.5) - 0.1 + np.abs(states[:, 2:]).max()
    tree = Tree(system, (-0.3, 1.3), 0.1)
    for parameter in (-0.3, 1.3):
        guess = first.orbit._replace(parameter=parameter)
        list(tree.trunk(correct(system, first.mesh, guess, fixed_parameter(guess))))
        list(tree.offshoots(4))
    below, doubled, above = tree.branches
    assert (below.end, above.start, above.parent) == ("contact", "contact", None)
    assert (doubled.laps, doubled.parent, doubled.joins) == (2, 0, 2)


@pytest.mark.slow
def test_a_trunk_that_starts_on_a_doubled_orbit_does_not_retrace_itself():
    tree = beside_a_circle(moebius, 2, False, stops=(0.5,))
    seed = min((point.cycle for point in tree.branches[1].points), key=lambda c: abs(c.orbit.parameter - 0.5))
    tree = Tree(tree.problem, tree.bounds, 0.1)
    list(tree.trunk(replace(seed, mesh=Mesh(seed.mesh.edges))))
    (branch,) = tree.branches
    parameters = [point.cycle.orbit.parameter for point in branch.points]
    assert (branch.start, branch.end) == ("parent", "parent") and (np.diff(parameters) > 0).all()
    assert [parameters[0], parameters[-1]] == pytest.approx([0, 1], abs=1e-2)


@pytest.mark.parametrize("forced", [True, False])
def test_a_doubled_branch_returns_to_its_parent_and_is_followed_once(forced):
    """It has u² = p (1 − p), the period 4π, and the multiplier exp(−8π u²)."""
    first, doubled = beside_a_circle(moebius, 2, forced, stops=(0.5,)).branches
    assert events(first) == [("period-doubling", pytest.approx(p, abs=1e-6)) for p in (0, 1)]
    assert (doubled.parent, doubled.laps, doubled.end, doubled.joins) == (0, 2, "parent", 0)
    assert [kind for kind, _ in events(doubled)] == ["junction"] * 2
    for cycle, *_ in doubled.points:
        p = cycle.orbit.parameter
        assert (cycle.sample(16)[:, 2:] ** 2).sum(axis=1) == pytest.approx([p * (1 - p)] * 16, abs=1e-5)
        assert cycle.orbit.period == pytest.approx(4 * math.pi, rel=1e-7)
        assert abs(cycle.multipliers[0]) == pytest.approx(math.exp(-8 * math.pi * p * (1 - p)), abs=1e-5)
    assert 0.5 in [round(point.cycle.orbit.parameter, 7) for point in doubled.points]


@pytest.mark.parametrize("forced", [True, False])
def test_both_arms_of_a_pitchfork_of_cycles(forced):
    """ż = (p (1 − p) − z²) z has z = ±√(p (1 − p)) between two branch points."""
    first, *arms = beside_a_circle(lambda a, b, z, p: [(p * (1 - p) - z * z) * z], 1, forced).branches
    assert events(first) == [("branch-point", pytest.approx(p, abs=1e-6)) for p in (0, 1)]
    assert [(arm.born, arm.laps, arm.end, arm.joins) for arm in arms] == [
        ("branch-point", 1, "parent", 0)
    ] * 2
    signs = []
    for arm in arms:
        p, z = np.transpose([(own.cycle.orbit.parameter, own.cycle.sample(1)[0, 2]) for own in arm.points])
        assert z**2 == pytest.approx(p * (1 - p), abs=1e-6)
        assert (p[0], p[-1]) == pytest.approx((0, 1), abs=1e-6)
        assert not any(unstable_count(point.cycle) or point.event for point in arm.points[1:-1])
        signs.append(np.sign(z[len(z) // 2]))
    assert sorted(signs) == [-1, 1]


def test_a_transcritical_branch_goes_both_ways():
    """ż = (p − z) z has z = p, which is stable for p > 0."""
    _, *arms = beside_a_circle(lambda a, b, z, p: [(p - z) * z], 1, False, (-0.3, 0.5)).branches
    ends = sorted((arm.points[-1].cycle for arm in arms), key=lambda cycle: cycle.orbit.parameter)
    assert [cycle.sample(1)[0, 2] for cycle in ends] == pytest.approx([-0.3, 0.5], abs=1e-5)
    assert [unstable_count(cycle) for cycle in ends] == [1, 0]


def test_the_stem_of_a_pitchfork_is_found_from_an_arm():
    """ż = (−p − z²) z has z = ±√−p, which turn into each other at p = 0, where z = 0 crosses them."""
    system = System(lambda t, a, z, p: (np.cos(t) - a, (-p - z * z) * z), 2)
    system.forced = True
    guess = Vector(np.broadcast_to([0.0, 0.7], (24, 4, 2)), 2 * math.pi, -0.5)
    arms, *stems = grown(system, guess, (-0.5, 0.5)).branches
    assert arms.points[-1].cycle.sample(1)[0, 1] == pytest.approx(-(0.5**0.5), abs=1e-5)
    ends = sorted(
        (own.points[-1].cycle.orbit.parameter, own.points[-1].cycle.sample(1)[0, 1]) for own in stems
    )
    assert np.array(ends) == pytest.approx(np.array([[-0.5, 0], [0.5, 0]]), abs=1e-5)


def test_the_depth_and_the_number_of_branches_are_limited(monkeypatch):
    def pitchfork(a, b, z, p):
        return [(p - z * z) * z]

    assert len(beside_a_circle(pitchfork, 1, True, (-0.1, 0.1), depth=0).branches) == 1
    monkeypatch.setattr(tree_module, "MOST_BRANCHES", 2)
    tree = beside_a_circle(pitchfork, 1, True, (-0.1, 0.1))
    assert (len(tree.branches), tree.left_out) == (2, 1)
    monkeypatch.setattr(tree_module, "MOST_WORK", 1)
    assert beside_a_circle(pitchfork, 1, True, (-0.1, 0.1)).branches[1].end == "too-many-points"


def shot(system, cycle):
    """The gap that is left after one period, and the multipliers, by SciPy and the variational equations."""
    start, (_, period, p), n = cycle.sample(1)[0], cycle.orbit, len(system.norm_weights)

    def rates(t, y):
        at = np.array([t]), y[None, :n], p
        return np.append(system.rates(*at), system.jacobians(*at)[0] @ y[n:].reshape(n, n))

    end = solve_ivp(
        rates, (0, period), np.append(start, np.eye(n)), "DOP853", rtol=1e-10, atol=1e-10, max_step=0.05
    ).y[:, -1]
    return np.abs(end[:n] - start).max(), np.linalg.eigvals(end[n:].reshape(n, n))


@pytest.mark.slow
def test_roesslers_cascade():
    """With a = b = 0.1 it has the periods 1, 2, 4 and 8 at c = 4, 6, 8.5 and 8.7 (second-hand).

    The gaps between doublings shrink by Feigenbaum's 4.669, and SciPy finds a multiplier of −1 at each.
    """
    system = System(lambda _, x, y, z, c: (-y - z, x + 0.1 * y, 0.1 + z * (x - c)), 3)
    system.norm_weights = np.full(3, 0.1)

    def rates(t, y):
        return system.equations(t, *y, 3.5)

    settled = solve_ivp(rates, (0, 300), [1, 1, 0], rtol=1e-8).y[:, -1]
    mesh = Mesh.even(40)
    lap = solve_ivp(rates, (0, 6), settled, t_eval=6 * mesh.phases.ravel(), rtol=1e-8).y.T
    tree = grown(
        system, Vector(lap.reshape(40, 4, 3), 6.0, 3.5), (3.5, 8.9), stops=(4, 6, 8.5, 8.7), step=0.3
    )
    assert [(branch.laps, branch.end) for branch in tree.branches] == [(2**k, "range") for k in range(5)]
    stable = {
        round(point.cycle.orbit.parameter, 6): branch.laps
        for branch in tree.branches
        for point in branch.points
        if not unstable_count(point.cycle)
    }
    assert [stable[c] for c in (4, 6, 8.5, 8.7)] == [1, 2, 4, 8]
    doublings = [
        point.cycle for own in tree.branches for point in own.points if point.event == "period-doubling"
    ]
    gaps = np.diff([cycle.orbit.parameter for cycle in doublings])
    assert gaps[-2] / gaps[-1] == pytest.approx(4.669, rel=0.02)
    for cycle in doublings[:3]:
        gap, multipliers = shot(system, cycle)
        assert gap < 1e-4 and multipliers.real.min() == pytest.approx(-1, abs=1e-4)


def against_a_stop(force, end):
    system = System(lambda t, x, v, p: (v, p * np.cos(t) - 0.1 * v - 0.2 * x - force(x - 1, v)), 2)
    system.forced = system.kinked = True
    guess = Vector(np.zeros((24, 4, 2)), 2 * math.pi, 0.5)
    return system, grown(system, guess, (0.5, end), depth=0).branches[0]


@pytest.mark.slow
@pytest.mark.parametrize("power", [1, 1.5])
def test_multipliers_are_accurate_through_a_contact(power):
    """Against SciPy, for a spring and for Hertz's law. A mesh that misses the kinks is off by up to 1e-2."""
    system, branch = against_a_stop(lambda depth, _: 2 * np.where(depth.real > 0, depth, 0) ** power, 1.0)
    assert branch.end == "range" and branch.points[-1].cycle.sample(64)[:, 0].max() > 1.1
    for cycle, *_ in branch.points[::-2]:
        gap, multipliers = shot(system, cycle)
        assert gap < 1e-4 and cycle.multipliers.sum() == pytest.approx(multipliers.sum(), abs=2e-4)
        assert not force_jumps(system, cycle)


@pytest.mark.slow
def test_a_force_that_jumps_is_noticed():
    """A dashpot that acts only in contact."""
    system, branch = against_a_stop(lambda depth, v: np.where(depth.real > 0, 2 * depth + 0.1 * v, 0), 1.0)
    assert any(force_jumps(system, point.cycle) for point in branch.points)
