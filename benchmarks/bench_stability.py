"""Threshold curves, branches of limit cycles, and modes on gas films."""

from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
from timing import best_time, command, once, show, watched

import rotorsim
from rotorsim.analysis.stability.map import stability_map
from rotorsim.dynamics.build import build_machine
from rotorsim.film.balance import load_at_eccentricity
from rotorsim.film.state_space import StateSpace
from rotorsim.model.model import spec_of


def threshold_curve(model: rotorsim.Model, highest: float) -> None:
    load_at_eccentricity.cache_clear()
    film = build_machine(spec_of(model)).films[0].oil.film
    assert len(stability_map(film, np.linspace(0.01, highest, 100)).threshold) == 100


def shaft_cycles() -> None:
    command("cycles", "friswell_on_films")
    seconds, memory = watched("cycles", "friswell_on_films")
    shaft = rotorsim.load("friswell_on_films")
    speeds = rotorsim.cycles(shaft).speed
    sampled = speeds[::20]
    runs = once(lambda: [rotorsim.simulate(shaft.replace({"speed": f"{speed} rad/s"})) for speed in sampled])
    show(
        f"rotorsim cycles friswell_on_films, {len(speeds)} points",
        f"{seconds:.1f} s, {memory:.0f} MB; a run at each {runs * len(speeds) / len(sampled):.0f} s",
    )


def gas_modes() -> None:
    path = Path(__file__).with_name("shaft_on_gas.toml").resolve()
    seconds = best_time(partial(command, "stability", str(path)), 2)
    analysis = partial(rotorsim.stability, rotorsim.load(path))
    reduced = once(analysis)
    with patch.object(StateSpace, "reduced", lambda whole, speed: whole.dense()):
        whole = once(analysis)
    show("rotorsim stability, a shaft on two gas bearings", f"{seconds:.1f} s")
    show("its analysis alone", f"{reduced:.1f} s; with whole films {whole:.0f} s")


def main() -> None:
    short = rotorsim.Model(dimensionless={"speed": 3, "eccentricity": 0.3})
    lobed = short.replace({"bearing": [{"type": "lobed", "lobes": 3, "preload": 0.5, "length_ratio": 0.5}]})
    show("100-point threshold curve, short film", f"{best_time(partial(threshold_curve, short, 0.75)):.3f} s")
    show(
        "100-point threshold curve, three-lobe",
        f"{best_time(partial(threshold_curve, lobed, 0.47), 2):.2f} s",
    )

    fine = short.replace({"speeds.points": 150})
    speeds = rotorsim.cycles(fine).speed
    runs = once(
        lambda: [
            rotorsim.simulate(short.replace({"dimensionless.speed": s, "run.revolutions": 400}))
            for s in speeds
        ]
    )
    show(
        f"short-film branch of {len(speeds)} points",
        f"{best_time(partial(rotorsim.cycles, fine), 3):.2f} s; a run at each {runs:.0f} s",
    )
    shaft_cycles()
    gas_modes()


if __name__ == "__main__":
    main()
