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
SHAPED = {
    "wave": {"type": "wave", "amplitude_ratio": 0.3},
    "pressure dam": {"type": "pressure_dam", "dam_depth": "180 um"},
}
UNBALANCE = [{"type": "unbalance", "eccentricity": "15 um"}]


def model(name: str) -> rotorsim.Model:
    return rotorsim.Model(
        speed="3000 rpm",
        rotor={"type": "point", "weight": "50 N"},
        bearing=[(BEARINGS | SHAPED)[name] | SIZES],
    )


def from_cold(machine: rotorsim.Model) -> None:
    _solved_film.cache_clear()
    rotorsim.bearing_performance(machine)


def shaped(name: str) -> None:
    machine = model(name).replace({"load": UNBALANCE})
    film = build_machine(spec_of(machine)).films[0].oil.film
    with tempfile.TemporaryDirectory() as cache:
        os.environ["ROTORSIM_CACHE"] = cache
        seconds = once(partial(film.pieces, 1.0))
    piece = film.pieces(1.0)[0]
    show(
        f"building the map: {name}",
        f"{seconds:.0f} s, {piece.table.nbytes / 1e6:.0f} MB; its error {piece.error:.2%}",
    )
    mapped = best_time(partial(rotorsim.simulate, machine))
    direct = machine.replace({"bearing.force_map": False, "run.revolutions": 10})
    show(
        f"200 revolutions, unbalance: {name}",
        f"{mapped * 1e3:.0f} ms; solved at every step {20 * once(partial(rotorsim.simulate, direct)):.0f} s",
    )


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
            pieces = build_machine(spec_of(model(name))).films[0].oil.film.pieces
            show(f"building the map: {name}", f"{once(pieces):.1f} s; its error {pieces()[0].error:.2%}")

    for label, changes in (("unbalance", {"load": UNBALANCE}), ("25000 rpm", {"speed": "25000 rpm"})):
        times = {
            name: best_time(partial(rotorsim.simulate, model(name).replace(changes))) for name in BEARINGS
        }
        text = "; ".join(
            f"{name} {time * 1e3:.0f} ms ({time / times['short']:.1f})" for name, time in times.items()
        )
        show(f"200 revolutions, {label} (over the short film's time)", text)
    direct = model("plain").replace({"load": UNBALANCE, "bearing.force_map": False, "run.revolutions": 10})
    show(
        "the plain unbalance orbit, solved at every step",
        f"{20 * once(partial(rotorsim.simulate, direct)):.0f} s",
    )
    for name in SHAPED:
        shaped(name)


if __name__ == "__main__":
    main()
