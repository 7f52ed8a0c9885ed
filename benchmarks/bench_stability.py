"""Threshold curves and branches of limit cycles."""

from functools import partial

import numpy as np
from timing import best_time, once, show

import rotorsim
from rotorsim.analysis.stability.map import stability_map
from rotorsim.dynamics.build import build_machine
from rotorsim.film.balance import load_at_eccentricity
from rotorsim.model.model import spec_of


def threshold_curve(model: rotorsim.Model, highest: float) -> None:
    load_at_eccentricity.cache_clear()
    film = build_machine(spec_of(model)).films[0].oil.film
    assert len(stability_map(film, np.linspace(0.01, highest, 100)).threshold) == 100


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


if __name__ == "__main__":
    main()
