"""An axial bearing that is solved on a grid converges as its `refinement` rises."""

import math

import numpy as np
import pytest
from helpers import steady

import rotorsim
from rotorsim.bearings.registry import BEARINGS

ON_GRIDS = ["thrust_fixed_incline", "thrust_pivoted_pad", "thrust_step", "gas_step", "gas_spiral"]


def test_only_bearings_with_a_grid_take_the_key():
    axial = {name: keys for name, keys in BEARINGS.items() if keys.axial}
    assert {name for name, keys in axial.items() if keys.has_grid} == set(ON_GRIDS)
    assert all(("refinement" in keys.model_fields) == keys.has_grid for keys in axial.values())
    for name, refinement, cause in (("hydrostatic_circular", 2, "unknown key"), ("thrust_step", 9, "most 8")):
        with pytest.raises(rotorsim.InputError, match=cause):
            rotorsim.load(name, {"bearing.refinement": refinement})


def test_a_step_converges_to_its_series():
    """Archibald's (1950) series for a rectangular step, as in test_axial.py, with the pad's width as the unit."""
    ratio, step, length, film = 1.7, 0.6, 1.2, 2e-5
    waves = np.arange(1, 4000, 2) * np.pi
    first, second = waves * step * length, waves * (1 - step) * length
    crest = 24 * (ratio - 1) / waves**2 / (ratio**3 / np.tanh(first) + 1 / np.tanh(second))
    series = (crest * 2 / waves**2 * (np.tanh(first / 2) + np.tanh(second / 2))).sum()
    pad = {"type": "thrust_step", "shape": "rectangle", "inner_diameter": 0.1, "outer_diameter": 0.3}
    pad |= {"pads": 3, "arc": f"{length} rad", "step_depth": (ratio - 1) * film, "step_position": step}
    model = rotorsim.Model(speed="3000 rpm", load=1000, bearing=[pad | {"viscosity": 0.02}])
    expected = 3 * series * 0.02 * 100 * math.pi * 0.1**4 / film**2
    loads = [
        rotorsim.film_state(model.replace({"bearing.refinement": factor}), thickness=film).summary()["force"]
        for factor in (0.25, 0.6, 2)
    ]
    errors = np.abs(np.divide(loads, expected) - 1)
    assert errors[0] > 4 * errors[1] > 16 * errors[2] and errors[2] < 1e-5


@pytest.mark.slow
@pytest.mark.parametrize("name", ON_GRIDS)
def test_each_doubling_changes_the_results_less(name):
    entries = [steady(rotorsim.load(name, {"bearing.refinement": factor})) for factor in (0.25, 0.5, 1, 2)]
    for key in ("min_film_thickness", "stiffness"):
        changes = np.abs(np.diff([entry[key] for entry in entries])) / entries[-1][key]
        assert 0 < changes[2] < min(changes[0] / 4, 0.005), key
