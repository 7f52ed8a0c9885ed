"""The short-film force, one orbit and the command's start-up."""

import math
import tempfile
from functools import partial

import numba
import numpy as np
from scipy.integrate import quad_vec, solve_ivp
from timing import best_time, command, once, show

import rotorsim
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.ode import Ode
from rotorsim.film.short import half_film_force
from rotorsim.model.model import spec_of
from rotorsim.support.arrays import Array

CASES = ((0.3, 3.0, 0.0), (0.3, 3.0, 0.2), (0.7, 2.0, 0.2), (0.9, 1.0, 0.05))


@numba.njit
def total_force(states: Array) -> float:
    total = 0.0
    for k in range(len(states)):
        fx, fy = half_film_force(states[k, 0], states[k, 1], states[k, 2], states[k, 3])
        total += fx + fy
    return total


def by_quadrature(x: float, y: float, vx: float, vy: float) -> Array:
    def integrand(angle: float) -> Array:
        normal = np.array([math.cos(angle), math.sin(angle)])
        return -(normal @ (vx, vy)) * normal / (1 - normal @ (x, y)) ** 3

    middle = math.atan2(vy, vx)
    return quad_vec(integrand, middle - math.pi / 2, middle + math.pi / 2, epsrel=1e-9)[0]


def main() -> None:
    states = np.random.default_rng(0).uniform(-0.7, 0.7, (200_000, 4))
    ours = best_time(lambda: total_force(states)) / len(states)
    peer = best_time(lambda: [by_quadrature(*state) for state in states[:20]]) / 20
    show("one force", f"{ours * 1e9:.0f} ns; adaptive quadrature {peer * 1e6:.0f} µs")

    times = np.linspace(0, 400 * math.pi, 12801)
    for case in CASES:
        model = rotorsim.Model(
            dimensionless=dict(zip(("eccentricity", "speed", "unbalance"), case, strict=True))
        )
        rates, arguments = Ode(build_machine(spec_of(model))).guarded_rates()

        def copied(time: float, state: Array, rates=rates, arguments=arguments) -> Array:  # noqa: ANN001
            return rates(time, state, *arguments).copy()

        ours = best_time(partial(rotorsim.simulate, model))
        peer = once(
            partial(solve_ivp, copied, times[[0, -1]], np.zeros(4), t_eval=times, rtol=1e-8, atol=1e-8)
        )
        show(
            f"200 revolutions {case}",
            f"{ours * 1e3:.0f} ms; solve_ivp {peer * 1e3:.0f} ms; {peer / ours:.1f} times",
        )

    warm = best_time(lambda: command("run", "oil_whirl"), 3)
    show("rotorsim run oil_whirl, picture included", f"{warm:.2f} s")
    show("rotorsim --help", f"{best_time(lambda: command('--help')):.2f} s")
    with tempfile.TemporaryDirectory() as cache:
        show(
            "first-time compilation",
            f"{once(lambda: command('run', 'oil_whirl', ROTORSIM_CACHE=cache)) - warm:.1f} s",
        )
        study = (
            "sweep",
            "oil_whip",
            "--no-plot",
            "--set",
            "run.duration=0.01",
            "--set",
            "sweep.rotor.mass=[1, 2, 3]",
        )
        first, second = (once(lambda: command(*study, ROTORSIM_CACHE=cache)) for _ in range(2))
        show("then the engine's lanes, for every machine", f"{first - second:.1f} s")
        study = ("sweep", "squeeze_film_damper", *study[2:])
        first, second = (once(lambda: command(*study, ROTORSIM_CACHE=cache)) for _ in range(2))
        show("then another machine, with a new law", f"{first - second:.1f} s")


if __name__ == "__main__":
    main()
