"""Curves of special points, against normal forms."""

import math

import numpy as np
import pytest
from plain_systems import System

from rotorsim.continuation.branch import End, follow, from_hopf
from rotorsim.continuation.collocation import correct, fixed_parameter
from rotorsim.continuation.cycle import Vector
from rotorsim.continuation.cycle_curve import CycleCurves
from rotorsim.continuation.hopf import HopfCurves, crossings, lyapunov_coefficient
from rotorsim.continuation.mesh import Mesh
from rotorsim.continuation.plane import Curve

BOX = np.array([[-1.0, 1.0], [-1.0, 1.0]])


def turning(growth):
    """ṙ = r × growth(r², p, q), at unit rate."""

    def plane(q):
        def equations(_, x, y, p):
            rate = growth(x * x + y * y, p, q)
            return rate * x - y, rate * y + x

        return System(equations, 2)

    return plane


def traced(plane, first, second, kind):
    steps = follow(plane(second), first, (-3, 1), 0.1)
    seed = next(step.cycle for step in steps if not isinstance(step, End) and step.event == kind)
    curve = Curve(kind, [])
    list(CycleCurves(plane, BOX, 0.1, 1e-5).trace(curve, seed, second))
    return curve, *np.transpose([point.place.parameters for point in curve.points])


def fold_curve(plane, hopf, second):
    first = from_hopf(plane(second), np.zeros(2), np.array([1, -1j]), 1.0, hopf, 0.02)
    return traced(plane, first, second, "fold")


def hopf_curve(plane, second):
    tracer = HopfCurves(plane, BOX, 0.1)
    parameter, mode, _ = next(crossings(plane(second), np.linspace(-1, 1, 12)))
    curve = Curve("hopf", [tracer.point(np.array([parameter, second]), mode)])
    list(tracer.trace(curve))
    return curve, *np.transpose([point.place for point in curve.points])


def test_bautins_fold_curve():
    """With growth p + q r² − r⁴ it is p = −q²/4, and ends on the Hopf curve at q = 0."""
    curve, p, q = fold_curve(turning(lambda square, p, q: p + q * square - square**2), 0.0, 0.5)
    assert p == pytest.approx(-(q**2) / 4, abs=1e-5)
    assert curve.ends == ["equilibrium", "range"]
    assert 0 < q[0] < 0.005 and q[-1] == pytest.approx(1)


def test_a_fold_curve_passes_its_cusp():
    """With growth p + q s − s³ and s = r² − 1, it is 27 p² = 4 q³."""
    curve, p, q = fold_curve(
        turning(lambda square, p, q: p + q * (square - 1) - (square - 1) ** 3), -0.5, 0.5
    )
    assert 27 * p**2 == pytest.approx(4 * q**3, abs=1e-4)
    assert curve.ends == ["range", "range"]
    assert sorted(p[[0, -1]]) == pytest.approx([-((4 / 27) ** 0.5), (4 / 27) ** 0.5], abs=1e-5)


def test_a_closed_curve_of_period_doublings():
    """In axes that turn at half the rate, u̇ = (0.25 − p² − q²) u and v̇ = −v."""

    def plane(q):
        def equations(t, x, y, p):
            ux, uy = (x + np.cos(t) * x + np.sin(t) * y) / 2, (y + np.sin(t) * x - np.cos(t) * y) / 2
            growth = 1.25 - p * p - q * q
            return -y / 2 + growth * ux - x + 0.1 * np.cos(t), x / 2 + growth * uy - y

        system = System(equations, 2)
        system.forced = True
        return system

    guess = Vector(np.zeros((24, 4, 2)), 2 * math.pi, -0.8)
    first = correct(plane(0.1), Mesh.even(24), guess, fixed_parameter(guess))
    curve, p, q = traced(plane, first, 0.1, "period-doubling")
    assert np.hypot(p, q) == pytest.approx(0.5, abs=1e-5)
    assert curve.ends == ["closed", "closed"]
    assert abs(np.unwrap(np.arctan2(q, p))[-1] - math.atan2(q[0], p[0])) == pytest.approx(2 * math.pi)


def test_a_closed_hopf_curve_changes_its_kind_twice():
    """Growth 0.25 − p² − q² + (q − 0.3) r² is subcritical above q = 0.3."""
    curve, p, q = hopf_curve(turning(lambda square, p, q: 0.25 - p * p - q * q + (q - 0.3) * square), 0.0)
    assert np.hypot(p, q) == pytest.approx(0.5, abs=1e-5) and curve.ends == ["closed", "closed"]
    changes = sorted(point.place.tolist() for point in curve.points if not point.lyapunov)
    assert np.array(changes) == pytest.approx(np.array([[-0.4, 0.3], [0.4, 0.3]]), abs=1e-5)
    assert all(point.lyapunov * (point.place[1] - 0.3) >= 0 for point in curve.points)


def test_the_lyapunov_coefficient_counts_quadratic_terms():
    """ẋ = −y + f and ẏ = x + g have ṙ = a r³ (Guckenheimer & Holmes, eq. 3.4.11; second-hand), where

    16 a = f_xxx + f_xyy + g_xxy + g_yyy + f_xy (f_xx + f_yy) − g_xy (g_xx + g_yy) − f_xx g_xx + f_yy g_yy.
    For an eigenvector of unit length the coefficient is 2 a.
    """

    def equations(_, x, y, p):
        return p * x - y + x * x + 3 * x * y - x**3, x + 2 * x * x + x * y - 0.5 * y * y

    system = System(equations, 2)
    parameter, mode, rising = next(crossings(system, np.array([-0.1, 0.2])))
    assert rising and parameter == pytest.approx(0, abs=1e-6)
    expected = (-6 + 3 * 2 - 1 * (4 - 1) - 2 * 4) / 8
    assert lyapunov_coefficient(system, parameter, mode) == pytest.approx(expected, rel=1e-5)
