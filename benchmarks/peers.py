"""A point rotor and a Jeffcott rotor on short films, written out for `odeint` and for heyoka.

Both are in rotorsim's scaled variables: clearances, and radians of the shaft.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import heyoka as hy
import numba
import numpy as np
from scipy.integrate import odeint

from rotorsim.film.short import half_film_force
from rotorsim.support.arrays import Array

BATCH = 8  # heyoka's fastest here


@numba.njit(fastmath={"contract"})
def point_rates(state: Array, time: float, numbers: Array) -> Array:
    film, gravity, unbalance = numbers
    x, y, u, v = state
    fx, fy = half_film_force(x, y, y + 2 * u, 2 * v - x)
    return np.array(
        (u, v, film * fx + unbalance * math.cos(time), film * fy - gravity + unbalance * math.sin(time))
    )


@numba.njit(fastmath={"contract"})
def jeffcott_rates(state: Array, time: float, numbers: Array) -> Array:
    film, gravity, unbalance, disk_spring, disk_damper, journal_spring, journal_damper = numbers
    disk_x, disk_y, x, y, disk_u, disk_v, u, v = state
    fx, fy = half_film_force(x, y, y + 2 * u, 2 * v - x)
    return np.array(
        (
            *(disk_u, disk_v, u, v),
            disk_spring * (x - disk_x) - disk_damper * disk_u + unbalance * math.cos(time),
            disk_spring * (y - disk_y) - disk_damper * disk_v + unbalance * math.sin(time) - gravity,
            journal_spring * (disk_x - x) - journal_damper * u + film * fx,
            journal_spring * (disk_y - y) - journal_damper * v + film * fy - gravity,
        )
    )


def by_odeint(cases: Array, times: Array, tolerance: float) -> Array:
    """(cases, times, states), from rest at the centre. Each row of `cases` has one rotor's numbers."""
    rates, size = (point_rates, 4) if cases.shape[1] == 3 else (jeffcott_rates, 8)
    options = {"rtol": tolerance, "atol": tolerance, "mxstep": 10**9}
    return np.array([odeint(rates, np.zeros(size), times, (numbers,), **options) for numbers in cases])


def _film(x: Any, y: Any, u: Any, v: Any) -> tuple[Any, Any]:
    vx, vy = y + 2.0 * u, 2.0 * v - x
    s2, v2, along, across = 1.0 - x * x - y * y, vx * vx + vy * vy, x * vx + y * vy, y * vx - x * vy
    s, speed = hy.sqrt(s2), hy.sqrt(v2)
    angle = hy.atan2(s * speed, -along)
    direct, radial = angle / (s * s2), 3.0 * (angle * along / s + speed) / (s2 * s2)
    normal = across * speed / (s2 * (s2 * v2 + along * along))
    return hy.par[0] * (-direct * vx - radial * x - normal * vy), hy.par[0] * (
        -direct * vy - radial * y + normal * vx
    )


def _point_system(unbalanced: bool) -> list[Any]:
    x, y, u, v = hy.make_vars("x", "y", "u", "v")
    ax, ay = _film(x, y, u, v)
    if unbalanced:
        ax, ay = ax + hy.par[2] * hy.cos(hy.time), ay + hy.par[2] * hy.sin(hy.time)
    return [(x, u), (y, v), (u, ax), (v, ay - hy.par[1])]


def _jeffcott_system(unbalanced: bool) -> list[Any]:
    names = disk_x, disk_y, x, y, disk_u, disk_v, u, v = hy.make_vars(*"abxycduv")
    _, gravity, unbalance, disk_spring, disk_damper, journal_spring, journal_damper = (
        hy.par[i] for i in range(7)
    )
    fx, fy = _film(x, y, u, v)
    rates = (
        *(disk_u, disk_v, u, v),
        disk_spring * (x - disk_x) - disk_damper * disk_u + unbalance * hy.cos(hy.time),
        disk_spring * (y - disk_y) - disk_damper * disk_v + unbalance * hy.sin(hy.time) - gravity,
        journal_spring * (disk_x - x) - journal_damper * u + fx,
        journal_spring * (disk_y - y) - journal_damper * v + fy - gravity,
    )
    return list(zip(names, rates, strict=True))


_integrators: dict[Any, Any] = {}


def by_heyoka(cases: Array, times: Array, tolerance: float) -> Array:
    """As `by_odeint`, for whole batches. A Taylor series cannot start at V = 0, so the journal gets a push of 1e-12."""
    system, size = (_point_system, 4) if cases.shape[1] == 3 else (_jeffcott_system, 8)
    key = (system, bool(cases[:, 2].any()), math.ceil(1 - math.log(tolerance) / 2))  # the last is its order
    if key not in _integrators:
        _integrators[key] = hy.taylor_adaptive_batch(
            system(key[1]), np.zeros((size, BATCH)), tol=tolerance, fast_math=True
        )
    integrator, paths = _integrators[key], []
    for first in range(0, len(cases), BATCH):
        integrator.pars[:] = cases[first : first + BATCH, : len(integrator.pars)].T
        integrator.state[:] = 0.0
        integrator.state[-1] = -1e-12
        integrator.set_time(0.0)
        if len(times) > 2:
            paths.append(
                integrator.propagate_grid(np.repeat(times[:, None], BATCH, axis=1))[-1].transpose(2, 0, 1)
            )
        else:
            integrator.propagate_until(times[-1])
    return np.concatenate(paths) if paths else np.empty(0)


def error(paths: Array, exact: Array) -> float:
    """The geometric mean, over the orbits, of each one's largest error in a coordinate."""
    coordinates = exact.shape[2] // 2
    return float(np.exp(np.log(np.abs(paths - exact)[..., :coordinates].max(axis=(1, 2))).mean()))


def matched(method: Callable[[float], Array], exact: Array, allowed: float, ladder: Sequence[float]) -> float:
    """The loosest tolerance at which the method's error is no larger than `allowed`."""
    return next((tolerance for tolerance in ladder if error(method(tolerance), exact) <= allowed), ladder[-1])
