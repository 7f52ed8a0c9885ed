"""Finite films: steady solutions, building maps, and mapped orbits."""

import os
import tempfile
from functools import partial

from timing import best_time, once, show

import rotorsim
from rotorsim.bearings.journal import _solved_film
from rotorsim.dynamics.build import build_machine
from rotorsim.model.model import spec_of

SIZES = {"diameter": "36 mm", "length": "18 mm", "clearance": "90 um", "viscosity": "14 mPa s"}
BEARINGS = {
    "short": {"type": "plain", "film": "short"},
    "plain": {"type": "plain", "film": "finite"},
    "three-lobe": {"type": "lobed", "lobes": 3, "arc": "100 deg", "preload": 0.5},
}


def model(name: str) -> rotorsim.Model:
    return rotorsim.Model(
        speed="3000 rpm", rotor={"type": "point", "weight": "50 N"}, bearing=[BEARINGS[name] | SIZES]
    )


def from_cold(machine: rotorsim.Model) -> None:
    _solved_film.cache_clear()
    rotorsim.bearing_performance(machine)


def main() -> None:
    for name in BEARINGS:
        show(
            f"equilibrium, coefficients and checks: {name}",
            f"{best_time(partial(from_cold, model(name)), 10) * 1e3:.1f} ms",
        )

    for name in ("plain", "three-lobe"):  # so that compilation is not timed
        rotorsim.simulate(model(name).replace({"bearing.refinement": 0.25, "run.revolutions": 1}))
    with tempfile.TemporaryDirectory() as cache:
        os.environ["ROTORSIM_CACHE"] = cache
        for name in ("plain", "three-lobe"):
            elements = build_machine(spec_of(model(name))).films[0].oil.film.elements
            show(f"building the map: {name}", f"{once(elements):.1f} s; its error {elements()[0].error:.2%}")

    unbalance = [{"type": "unbalance", "eccentricity": "15 um"}]
    for label, changes in (("unbalance", {"load": unbalance}), ("25000 rpm", {"speed": "25000 rpm"})):
        times = {
            name: best_time(partial(rotorsim.simulate, model(name).replace(changes))) for name in BEARINGS
        }
        text = "; ".join(
            f"{name} {time * 1e3:.0f} ms ({time / times['short']:.1f})" for name, time in times.items()
        )
        show(f"200 revolutions, {label} (over the short film's time)", text)
    direct = model("plain").replace({"load": unbalance, "bearing.force_map": False, "run.revolutions": 10})
    show(
        "the plain unbalance orbit, solved at every step",
        f"{20 * once(partial(rotorsim.simulate, direct)):.0f} s",
    )


if __name__ == "__main__":
    main()
