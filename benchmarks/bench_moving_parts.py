"""Bearings with moving parts, beside the plain short bearing."""

from functools import partial

from timing import best_time, show

import rotorsim


def main() -> None:
    cases = {
        "oil_whirl": {},
        "tilting_pad": {},
        "floating_ring": {"speed": "60000 rpm"},
        "squeeze_film_damper": {},
    }
    for name, changes in cases.items():
        model = rotorsim.load(name, {**changes, "run.revolutions": 100, "run.tolerance": 1e-8})
        show(f"100 revolutions: {name}", f"{best_time(partial(rotorsim.simulate, model), 3):.2f} s")


if __name__ == "__main__":
    main()
