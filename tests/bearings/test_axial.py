import math

import numpy as np
import pytest
from helpers import steady
from scipy.integrate import solve_bvp

import rotorsim
from rotorsim.bearings.axial.hydrostatic import PadRadii
from rotorsim.film.slider import PadShape, solve_slider


def test_the_wide_slider():
    """Closed form: most load at film ratio 2.189, where w h² / (6 μ U L²) = 0.0267 with its centre at 0.578."""
    pad = {
        "bearing.optimise": "load",
        "bearing.shape": "rectangle",
        "bearing.pads": 1000,
        "bearing.arc": "0.001 rad",
        "bearing.viscosity": 0.02,
        "load": 100,
    }
    entry = steady(rotorsim.load("thrust_pivoted_pad", pad))
    speed, length, film = 100 * math.pi * 0.075, 7.5e-5, entry["min_film_thickness"]
    assert (entry["film_ratio"], entry["pivot_position"]) == pytest.approx((2.189, 0.578), rel=3e-3)
    assert 0.1 / 0.05 * film**2 / (6 * 0.02 * speed * length**2) == pytest.approx(0.0267, rel=5e-3)
    k = entry["film_ratio"]
    assert entry["flow"] == pytest.approx(1000 * 0.05 * speed * film * k / (1 + k), rel=5e-3)
    friction = 0.02 * speed * length / film * (4 * math.log(k) / (k - 1) - 6 / (k + 1))
    assert entry["power_loss"] == pytest.approx(1000 * 0.05 * friction * speed, rel=5e-3)


def test_a_finite_step_against_its_series():
    """Each cosine across the width rises and falls as a sinh along the pad (Archibald 1950)."""
    ratio, step, length = 1.7, 0.6, 1.2
    waves = np.arange(1, 400, 2) * np.pi
    first, second = waves * step * length, waves * (1 - step) * length
    crest = 24 * (ratio - 1) / waves**2 / (ratio**3 / np.tanh(first) + 1 / np.tanh(second))
    expected = (crest * 2 / waves**2 * (np.tanh(first / 2) + np.tanh(second / 2))).sum()
    assert solve_slider(PadShape(length, 1.0, False), ratio, step).load == pytest.approx(expected, rel=5e-3)
    narrow = [solve_slider(PadShape(0.012, 0.01, sector), ratio, step).load for sector in (True, False)]
    assert narrow[0] == pytest.approx(narrow[1], rel=1e-3)


@pytest.mark.parametrize(
    "name",
    [
        "thrust_fixed_incline",
        "thrust_pivoted_pad",
        "hydrostatic_circular",
        "hydrostatic_annular",
        "gas_step",
        "gas_spiral",
    ],
)
def test_stiffness_is_the_slope_of_load_and_film(name):
    """By definition. The runner moves with the least film, or with the film at a pad's pivot."""
    model = rotorsim.load(name)
    entry = steady(model)
    lighter, heavier = (steady(model.replace({"load": entry["load"] * k})) for k in (0.99, 1.01))
    moving = "pivot_film_thickness" if name == "thrust_pivoted_pad" else "min_film_thickness"
    travel = lighter[moving] - heavier[moving]
    assert entry["stiffness"] == pytest.approx(0.02 * entry["load"] / travel, rel=2e-3)
    at_film = rotorsim.film_state(model, thickness=heavier["min_film_thickness"])
    assert at_film.summary()["force"] == pytest.approx(1.01 * entry["load"], rel=1e-5)


@pytest.mark.parametrize("radii", [PadRadii(0, 0, 0.4, 1), PadRadii(0.3, 0.5, 0.7, 1)])
def test_pad_coefficients_against_a_numerical_pad(radii):
    """(r p')' = 0 on each sill, with the recess at unit pressure."""
    load, flow = math.pi * (radii.recess_outer**2 - radii.recess_inner**2), 0.0
    for rim, edge in radii.sills:
        r = np.linspace(min(rim, edge), max(rim, edge), 400)
        ends = (1, 0) if edge > rim else (0, 1)
        solved = solve_bvp(
            lambda r, y: [y[1] / r, 0 * r],
            lambda a, b, ends=ends: [a[0] - ends[0], b[0] - ends[1]],
            r,
            np.zeros((2, 400)),
            tol=1e-8,
        )
        load, flow = (
            load + np.trapezoid(2 * np.pi * r * solved.sol(r)[0], r),
            flow + math.pi / 6 * abs(solved.y[1, 0]),
        )
    assert radii.coefficients() == pytest.approx((load / radii.area, flow * radii.area / load), rel=1e-5)


def test_restrictors():
    """Eqs. 21.14, 21.23 and 21.26."""
    for name, law in (
        ("hydrostatic_annular", lambda drop: math.pi * 1e-12 / 12.8 * drop / 0.04),
        ("hydrostatic_circular", lambda drop: math.pi * 0.6 * 0.36e-6 * math.sqrt(drop / (8 * 860))),
    ):
        entry = steady(rotorsim.load(name))
        assert entry["flow"] == pytest.approx(law(5e6 - entry["recess_pressure"]))
    area = math.pi * 0.075**2
    assert entry["flow"] == pytest.approx(
        entry["flow_coefficient"] * 2e4 / area * entry["min_film_thickness"] ** 3 / 0.04
    )
    constant = steady(
        rotorsim.load(name, {"bearing.compensation": "constant_flow", "bearing.flow": "1 l/min"})
    )
    assert constant["stiffness"] == pytest.approx(6e4 / constant["min_film_thickness"])


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("hydrostatic_annular", {"load": "100 kN"}, "above the supply"),
        (
            "hydrostatic_annular",
            {"bearing.recess_inner_diameter": "180 mm"},
            "less than recess_outer_diameter",
        ),
        ("thrust_pivoted_pad", {"load": 1e10}, "cannot carry"),
        ("thrust_pivoted_pad", {"speed": 0}, "cannot carry"),
        ("thrust_pivoted_pad", {"bearing.pivot_position": 0.5}, "above 0.5"),
        ("thrust_step", {"bearing.arc": "60 deg"}, "overlap"),
        ("gas_step", {"load": "50 kN"}, "cannot carry"),
        ("gas_spiral", {"load": "5 kg"}, "load: found"),
    ],
)
def test_refusals(name, changes, message):
    with pytest.raises(rotorsim.InputError, match=message):
        steady(rotorsim.load(name, changes))


def test_checks_warnings_heat_and_sweeps():
    model = rotorsim.load("thrust_pivoted_pad")
    assert (
        steady(model)["checks"][0]["passed"]
        and not steady(model.replace({"bearing.roughness": "3 um"}))["checks"][0]["passed"]
    )
    assert (
        "clog"
        in rotorsim.bearing_performance(
            rotorsim.load("hydrostatic_circular", {"bearing.orifice_diameter": "0.3 mm"})
        ).warnings[0]
    )
    warm = steady(model.replace({"bearing.inlet_temperature": "40 degC"}))
    assert warm["temperature"] == pytest.approx(313.15 + warm["temperature_rise"] / 2, abs=0.02)
    swept = rotorsim.sweep(model.replace({"sweep.load": ["10 kN", "40 kN", "1e10 N"]}), workers=1)
    assert swept["min_film_thickness"][0] == pytest.approx(2 * swept["min_film_thickness"][1])  # h ∝ 1/√W
    assert (swept["status"][2], bool(swept.plot().axes)) == ("contact", True)


@pytest.mark.parametrize(
    ("name", "changes", "warning"),
    [
        ("hydrostatic_annular", {"speed": "8000 rpm"}, "warms by"),
        ("gas_plain", {"load": "400 N"}, "finer grid"),
        ("gas_plain", {"load": "400 N"}, "slips"),
    ],
)
def test_use_outside_the_range_warns(name, changes, warning):
    assert warning in " ".join(rotorsim.bearing_performance(rotorsim.load(name, changes)).warnings)
