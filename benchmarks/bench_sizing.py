"""The steady analysis of each thrust, hydrostatic and gas example, with nothing remembered from before."""

from functools import partial

from timing import best_time, show

import rotorsim
from rotorsim.bearings.axial import thrust
from rotorsim.support.bundled import examples


def from_cold(model: rotorsim.Model) -> None:
    for remembered in (thrust._solved, thrust.best_profile, thrust._ratio_for_pivot):
        remembered.cache_clear()
    rotorsim.bearing_performance(model)


if __name__ == "__main__":
    for name in examples():
        if name.startswith(("thrust", "hydrostatic", "gas")):
            show(name, f"{best_time(partial(from_cold, rotorsim.load(name)), 2):.3f} s")
