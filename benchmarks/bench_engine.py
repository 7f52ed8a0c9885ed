"""The compiled engine against odeint and heyoka's batch mode, on one core and at matched error.

All three start at the centre and give 64 samples a revolution for 200 revolutions. The error is the largest
distance from LSODA at a tolerance of 1e-13. odeint runs at 1e-8. The others each take the loosest tolerance
of a ladder at which their error is no larger than odeint's.
"""

import math
from collections.abc import Callable
from functools import partial

import heyoka as hy
import numpy as np
from scipy.integrate import odeint
from timing import best_time, show

import rotorsim
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.ode import Ode
from rotorsim.film.short import half_film_force
from rotorsim.integrate.batch import LaneBatch, Task
from rotorsim.model.model import spec_of
from rotorsim.support.arrays import Array

Case = tuple[float, float, float]
CASES = [(0.3, 3, 0), (0.3, 3, 0.2), (0.7, 2, 0.2), (0.9, 1, 0.05), (0.05, 0.5, 0.05)]
MAP = [(e, speed, 0.0) for e in np.linspace(0.05, 0.8, 8) for speed in np.linspace(0.5, 4, 16)]
TIMES = np.linspace(0, 400 * math.pi, 12801)
LADDER = 10.0 ** -np.arange(5, 12.1, 0.25)
BATCH = 8
RATIOS = "odeint {:.0f}, with compiled rates {:.0f}; heyoka {:.2f}, unsampled {:.2f}"
BUFFER = np.empty(len(MAP) * len(TIMES) * 4)


def ode_of(case: Case) -> Ode:
    numbers = dict(zip(("eccentricity", "speed", "unbalance"), case, strict=True))
    return Ode(build_machine(spec_of(rotorsim.Model(dimensionless=numbers))))


def by_odeint(odes: list[Ode], tolerance: float) -> Array:
    paths = []
    for ode in odes:
        rates, _, arguments = ode.within_limit()
        paths.append(
            odeint(
                rates,
                np.zeros(4),
                TIMES,
                arguments,
                rtol=tolerance,
                atol=tolerance,
                tfirst=True,
                mxstep=10**6,
            )
        )
    return np.array(paths)


def by_plain_odeint(odes: list[Ode]) -> None:
    """As a user would write it: a Python right-hand side that calls the same Numba force."""

    def rates(state: Array, time: float, scale: float, gravity: float, unbalance: float) -> tuple[float, ...]:
        x, y, u, v = state.tolist()
        fx, fy = half_film_force(x, y, y + 2 * u, 2 * v - x)
        return (
            u,
            v,
            scale * fx + unbalance * math.cos(time),
            scale * fy + gravity + unbalance * math.sin(time),
        )

    for ode in odes:
        odeint(rates, np.zeros(4), TIMES, (*constants(ode), 0.0)[:3], rtol=1e-8, atol=1e-8, mxstep=10**6)


def constants(ode: Ode) -> list[float]:
    system, per_force = ode.system, ode.system.scatter[0, 0, 0]
    return np.array(
        [
            system.elements["scale"][0] * per_force,
            system.constant[1],
            *system.harmonics["unbalance"] * per_force,
        ]
    ).tolist()


def by_engine(odes: list[Ode], tolerance: float) -> Array:
    return LaneBatch([Task(ode, np.zeros(4), TIMES, tolerance) for ode in odes], BUFFER).batch.samples


class Heyoka:
    """The same closed form. A Taylor series cannot start at V = 0, so the journal gets a push of 1e-9."""

    def __init__(self) -> None:
        self.integrators: dict[tuple[int, bool], object] = {}

    def integrator(self, tolerance: float, unbalanced: bool) -> object:
        key = (math.ceil(1 - math.log(tolerance) / 2), unbalanced)  # its order
        if key not in self.integrators:
            x, y, u, v = hy.make_vars("x", "y", "u", "v")
            vx, vy = y + 2.0 * u, 2.0 * v - x
            s2, v2, along, across = 1.0 - x * x - y * y, vx * vx + vy * vy, x * vx + y * vy, y * vx - x * vy
            s, speed = hy.sqrt(s2), hy.sqrt(v2)
            angle = hy.atan2(s * speed, -along)
            direct, radial = angle / (s * s2), 3.0 * (angle * along / s + speed) / (s2 * s2)
            normal = across * speed / (s2 * (s2 * v2 + along * along))
            ax = hy.par[0] * (-direct * vx - radial * x - normal * vy)
            ay = hy.par[0] * (-direct * vy - radial * y + normal * vx) + hy.par[1]
            if unbalanced:
                ax, ay = ax + hy.par[2] * hy.cos(hy.time), ay + hy.par[2] * hy.sin(hy.time)
            system = [(x, u), (y, v), (u, ax), (v, ay)]
            self.integrators[key] = hy.taylor_adaptive_batch(
                system, np.zeros((4, BATCH)), tol=tolerance, fast_math=True
            )
        return self.integrators[key]

    def __call__(self, odes: list[Ode], tolerance: float, sampled: bool = True) -> Array:
        unbalanced, paths = bool(len(odes[0].system.harmonics)), []
        integrator = self.integrator(tolerance, unbalanced)
        grid = np.repeat(TIMES[:, None], BATCH, axis=1)
        for first in range(0, len(odes), BATCH):
            for lane, ode in enumerate(odes[first : first + BATCH]):
                integrator.pars[:, lane] = constants(ode)
            integrator.state[:] = [[0.0], [0.0], [0.0], [-1e-9]]
            integrator.set_time(0.0)
            if sampled:
                paths.append(integrator.propagate_grid(grid)[-1].transpose(2, 0, 1))
            else:
                integrator.propagate_until(TIMES[-1])
        return np.concatenate(paths) if sampled else np.empty(0)


def error(paths: Array, exact: Array) -> float:
    """Over several orbits, the geometric mean of each one's."""
    return float(np.exp(np.log(np.abs(paths[: len(exact), :, :2] - exact[..., :2]).max(axis=(1, 2))).mean()))


def matched(
    method: Callable[[list[Ode], float], Array], odes: list[Ode], exact: Array, allowed: float
) -> float:
    return next(
        (tolerance for tolerance in LADDER if error(method(odes, tolerance), exact) <= allowed), LADDER[-1]
    )


def compare(label: str, cases: list[Case], heyoka: Heyoka) -> Array:
    odes = [ode_of(case) for case in cases]
    exact = by_odeint(odes, 1e-13)
    allowed = error(by_odeint(odes, 1e-8), exact)
    scipy = [
        best_time(work, 2) / len(odes)
        for work in (partial(by_plain_odeint, odes), partial(by_odeint, odes, 1e-8))
    ]
    many = odes * (32 if len(odes) == 1 else 1)
    fewest = odes * (BATCH if len(odes) == 1 else 1)
    ours, theirs = matched(by_engine, odes, exact, allowed), matched(heyoka, fewest, exact, allowed)
    times = [
        best_time(work, 3) / len(many)
        for work in (
            partial(by_engine, many, ours),
            partial(heyoka, many, theirs),
            partial(heyoka, many, theirs, False),
        )
    ]
    ratios = np.array([*scipy, *times[1:]]) / times[0]
    show(
        f"{label}: error {allowed:.0e}, our tolerance {ours:.0e}",
        f"{times[0] * 1e3:.2f} ms; " + RATIOS.format(*ratios),
    )
    return ratios


def main() -> None:
    heyoka = Heyoka()
    mean = np.exp(np.log([compare(str(case), [case], heyoka) for case in CASES]).mean(axis=0))
    show("geometric mean of their time over ours", RATIOS.format(*mean))
    compare("8 × 16 map", MAP, heyoka)


if __name__ == "__main__":
    main()
