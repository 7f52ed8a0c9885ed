import math

import numpy as np
import pytest
from helpers import FRISWELL_SPEED, bare, first_bearing, friswell, path, steady

import rotorsim
from rotorsim.elements import oils

INCH, POUND = 0.0254, 4.4482216152605
MICROREYN = 1e-6 * POUND / INCH**2


@pytest.mark.parametrize(
    ("ratio", "eccentricity", "sommerfeld", "attitude", "friction", "flow", "side_share", "over_peak"),
    [
        (None, 0.1, 0.240, 69.10, 4.80, 3.03, 0.0, 0.826),
        (None, 0.6, 0.0389, 54.31, 1.20, 1.56, 0.0, 0.667),
        (1, 0.1, 1.33, 79.5, 26.4, 3.37, 0.150, 0.540),
        (1, 0.4, 0.264, 63.10, 5.79, 3.99, 0.497, 0.484),
        (1, 0.8, 0.0446, 36.24, 1.70, 4.62, 0.842, 0.313),
        (1, 0.97, 0.00474, 15.47, 0.514, 4.82, 0.973, 0.152),
        (0.5, 0.2, 2.03, 74.94, 40.9, 3.72, 0.318, 0.506),
        (0.5, 0.6, 0.319, 48.14, 8.10, 4.85, 0.730, 0.365),
        (0.5, 0.9, 0.0313, 23.66, 1.60, 5.69, 0.939, 0.206),
        (0.5, 0.97, 0.00609, 13.75, 0.610, 5.88, 0.980, 0.126),
        (0.25, 0.4, 2.83, 60.86, 61.1, 4.37, 0.567, 0.415),
        (0.25, 0.9, 0.0736, 21.85, 3.50, 5.91, 0.945, 0.180),
    ],
)
def test_raimondi_and_boyd(ratio, eccentricity, sommerfeld, attitude, friction, flow, side_share, over_peak):
    """Raimondi & Boyd (1958), ASLE Trans. 1, 159-209: the full bearing."""
    film = {"film": "finite", "length_ratio": ratio} if ratio else {"film": "long", "cavitation": "reynolds"}
    entry = steady(bare({"type": "plain", "feed": "thickest", **film}, eccentricity=eccentricity))
    ours = [entry[key] for key in ("sommerfeld", "friction_coefficient", "flow")]
    ours += [entry["side_flow"] / entry["flow"], 1 / entry["peak_pressure"]]
    assert ours == pytest.approx(
        [sommerfeld, friction, flow, side_share, over_peak], rel=0.03 if eccentricity <= 0.9 else 0.07
    )
    assert entry["attitude_deg"] == pytest.approx(attitude, abs=0.7)


@pytest.mark.parametrize(
    ("ratio", "preload", "sommerfeld", "eccentricity", "attitude", "stiffness", "damping"),
    [
        (0.5, 0, 6.430, 0.071, 81.89, [1.55, 14.41, -6.60, 1.88], [28.75, 1.89, 1.89, 13.31]),
        (0.5, 0, 0.917, 0.372, 57.45, [2.12, 4.01, -1.30, 1.85], [7.70, 2.06, 2.06, 3.23]),
        (0.5, 0, 0.244, 0.655, 40.25, [4.21, 3.74, -0.13, 1.64], [6.87, 1.82, 1.82, 1.54]),
        (0.5, 0, 0.042, 0.879, 24.41, [11.45, 5.23, 0.92, 1.60], [9.48, 1.80, 1.80, 0.82]),
        (1, 0.5, 0.211, 0.260, 87.79, [6.65, 4.36, -3.21, 0.86], [13.09, -2.23, -2.23, 3.70]),
        (1, 0.5, 0.120, 0.350, 81.80, [4.99, 3.54, -1.52, 1.14], [9.04, -0.01, -0.01, 2.49]),
    ],
)
def test_lund_and_thomsen(ratio, preload, sommerfeld, eccentricity, attitude, stiffness, damping):
    """Lund & Thomsen (1978), ASME, two 160° pads. Their x is along the load."""
    entry = steady(
        bare(
            {"type": "elliptical", "preload": preload, "length_ratio": ratio}, speed=2, sommerfeld=sommerfeld
        )
    )
    assert entry["eccentricity"] == pytest.approx(eccentricity, abs=0.001)
    assert entry["attitude_deg"] == pytest.approx(attitude, abs=0.1)
    theirs = np.array([[0, -1], [1, 0]])
    for key, published in (("stiffness", stiffness), ("damping", damping)):
        assert (theirs @ entry[key] @ theirs.T).ravel() == pytest.approx(published, abs=0.01 * max(published))


def test_friswell_to_its_printed_digits():
    entry = steady(friswell())
    assert (round(entry["eccentricity"], 4), round(entry["attitude_deg"], 2)) == (0.2663, 70.62)
    assert [float(f"{k / 1e6:.4g}") for k in np.ravel(entry["stiffness"])] == [12.81, 16.39, -25.06, 8.815]
    assert [float(f"{c / 1e3:.4g}") for c in np.ravel(entry["damping"])] == [232.9, -81.92, -81.92, 294.9]
    assert entry["load"] == pytest.approx([0, 525])


def test_first_textbook_example():
    """After Shigley, ch. 12. Its values are read off charts."""
    entry = steady(rotorsim.load("shigley_chart"))
    assert entry["sommerfeld"] == pytest.approx(0.33, abs=0.005)
    assert entry["min_film_thickness"] / INCH == pytest.approx(0.000975, rel=0.03)
    assert entry["flow"] / INCH**3 == pytest.approx(0.5775, rel=0.03)
    assert entry["side_flow"] / INCH**3 == pytest.approx(0.2599, rel=0.05)
    assert entry["temperature_rise"] * 1.8 == pytest.approx(60.2, rel=0.03)
    checks = {check["name"]: check["passed"] for check in entry["checks"]}
    assert checks == {
        "film_thickness": True,
        "temperature": True,
        "friction": False,  # f r/c = 7 with r/c = 667
        "unit_load": True,
        "thick_film": False,  # μN/P = 0.74e-6
        "length_ratio": True,
        "clearance_ratio": True,  # on the limit of 0.0015
        "optimal_zone": False,
    }


def test_second_textbook_example():
    """Its iteration carried to the end with the book's temperature-rise polynomial."""
    model = rotorsim.load("shigley_heat_balance")
    entry = steady(model)
    assert entry["temperature"] * 1.8 - 459.67 == pytest.approx(116.8, abs=0.5)
    assert entry["viscosity"] / MICROREYN == pytest.approx(5.51, rel=0.02)
    assert entry["temperature_rise"] * 1.8 == pytest.approx(33.6, rel=0.03)
    orbit = rotorsim.simulate(model.replace({"run.revolutions": 20}))
    assert path(orbit)[-1] == pytest.approx(complex(*entry["position"]), abs=1e-3)


@pytest.mark.parametrize(("ratio", "most_load", "least_friction"), [(1, 0.48, 0.66), (0.5, 0.57, 0.88)])
def test_the_optimal_zone(ratio, most_load, least_friction):
    """The eccentricities of most H²/S and least f (R/c) / H, by parabolas through Raimondi & Boyd's table."""
    bearing = {"type": "plain", "film": "finite", "feed": "thickest", "length_ratio": ratio}
    tried = (most_load - 0.04, most_load + 0.04, least_friction - 0.04, least_friction + 0.04)
    assert [steady(bare(bearing, eccentricity=e))["checks"][-1]["passed"] for e in tried] == [
        False,
        True,
        True,
        False,
    ]


@pytest.mark.parametrize("film", ["short", "finite", "long"])
@pytest.mark.parametrize("sleeve", [0, 0.4])
def test_petroff_as_the_load_vanishes(film, sleeve):
    entry = steady(
        friswell({"rotor.weight": 1e-3, "bearing.film": film, "bearing.sleeve_speed_ratio": sleeve})
    )
    sliding = 50 * math.pi * (1 - sleeve)
    torque = 2 * math.pi * 0.1 * sliding * 0.05**3 * 0.03 / 1e-4
    assert entry["power_loss"] == pytest.approx(torque * sliding, rel=1e-6)
    assert entry["friction_coefficient"] == pytest.approx(torque / (0.05 * 1e-3), rel=1e-6)
    assert entry["petroff_friction"] == pytest.approx(entry["friction_coefficient"], rel=1e-6)


def viscosity(**oil):
    return steady(friswell({f"bearing.{key}": value for key, value in oil.items()}))["viscosity"]


def test_oils():
    """Seireg & Dandage's fit, and ISO 3448."""
    assert viscosity(oil="SAE 30", temperature="150 degF") == pytest.approx(
        0.0141 * math.exp(1360 / 245) * MICROREYN
    )
    assert viscosity(oil="ISO VG 46", temperature="40 degC", density=875) == pytest.approx(46e-6 * 875)
    assert viscosity(oil="vg46", temperature="100 degC", density=875) == pytest.approx(6.5e-6 * 875)
    points = [["100 degC", "6.5 cSt"], ["40 degC", "46 cSt"]]
    between = viscosity(viscosity_points=points, temperature="70 degC", density=875)
    assert between == pytest.approx(viscosity(oil="ISO VG 46", temperature="70 degC", density=875))
    assert all(
        oils.iso_oil(grade, 860).viscosity(350) < oils.iso_oil(grade, 860).viscosity(340)
        for grade in oils.ISO_GRADES
    )


@pytest.mark.parametrize(
    ("oil", "message"),
    [
        ({"oil": "SAE 25", "temperature": "50 degC"}, "SAE n"),
        ({"oil": "SAE 20"}, "temperature: missing"),
        ({"inlet_temperature": "50 degC"}, "heat balance needs oil"),
        (
            {"viscosity_points": [["40 degC", "5 cP"], ["90 degC", "9 cP"]], "temperature": "50 degC"},
            "must fall",
        ),
    ],
)
def test_bad_oils(oil, message):
    with pytest.raises(rotorsim.InputError, match=message):
        viscosity(**oil)


def test_pressure_viscosity():
    """Barus's law turns the isoviscous pressure q into −ln(1 − αq) / α. Table 21.4 gives α at 99 °C."""
    model = friswell({"bearing.film": "finite", "bearing.temperature": "99 degC"})
    plain = rotorsim.film_state(model, (0.9, 0)).summary()["peak_pressure"]
    piezo = model.replace({"bearing.pressure_viscosity": "naphthenic mineral"})
    expected = -math.log(1 - 1.54e-8 * plain) / 1.54e-8
    assert rotorsim.film_state(piezo, (0.9, 0)).summary()["peak_pressure"] == pytest.approx(
        expected, rel=1e-4
    )
    heavy = {"rotor.weight": 3e4}
    assert steady(piezo.replace(heavy))["eccentricity"] < steady(model.replace(heavy))["eccentricity"] - 1e-3


@pytest.mark.slow
def test_the_command(cli):
    summary = cli("bearing", "three_lobe", "--json", "-o", "lobes.h5").json
    assert cli("show", "lobes.h5", "--json").json == summary
    assert "Petroff" in cli("show", "lobes.h5").out
    assert cli("export", "lobes.h5").status == 0
    crushed = cli("bearing", "three_lobe", "--set", "rotor.mass=1e7")
    assert (crushed.status, "cannot carry" in crushed.err) == (2, True)


@pytest.mark.parametrize("sleeve", [1, -0.5])
def test_the_sommerfeld_number_goes_by_the_sum_of_the_speeds(sleeve):
    """Shigley's eq. 12-13: N = |N_journal + N_bearing|. Equal numbers then give equal eccentricities."""
    model = friswell({"bearing.sleeve_speed_ratio": sleeve})
    entry, alike = steady(model), steady(friswell({"speed": f"{1500 * (1 + sleeve)} rpm"}))
    assert entry["sommerfeld"] == pytest.approx(0.1 * 25 * (1 + sleeve) * 0.03 * 0.1 * 500**2 / 525)
    assert entry["eccentricity"] == pytest.approx(alike["eccentricity"])


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("load", [{"x": 0, "y": 0}, {"x": "-700 N", "y": "900 N"}])
def test_the_films_angles_from_the_load_line(sense, load):
    """Ocvirk's short film ends where it is thinnest, and peaks at cos θ = (1 − √(1 + 24 ε²)) / 4ε from its start."""
    entry = steady(friswell({"speed": f"{1500 * sense} rpm"}, load=[{"type": "constant", **load}]))
    e = entry["eccentricity"]
    attitude = math.degrees(math.atan(math.pi * math.sqrt(1 - e**2) / (4 * e)))
    peak = math.degrees(math.acos((1 - math.sqrt(1 + 24 * e**2)) / (4 * e)))
    assert entry["film_end_from_load_deg"] == pytest.approx(attitude, abs=0.01)
    assert entry["peak_pressure_from_load_deg"] == pytest.approx(attitude - 180 + peak, abs=0.01)


@pytest.mark.parametrize(
    ("length", "clearance", "passed"),
    [
        (25, 0.05, [True, True]),
        (24, 0.049, [False, False]),
        (200, 0.076, [True, False]),
        (201, 0.075, [False, True]),
    ],
)
def test_the_usual_proportions(length, clearance, passed):
    """After Shigley, ch. 12: L/D from 0.25 and never over 2, and c/r from 0.001 to 0.0015. Here D is 100 mm."""
    entry = steady(friswell({"bearing.length": f"{length} mm", "bearing.clearance": f"{clearance} mm"}))
    assert [check["passed"] for check in entry["checks"] if check["name"].endswith("_ratio")] == passed


@pytest.mark.filterwarnings("ignore:.*overestimates")
@pytest.mark.parametrize("refinement", [0.5, 1, 2])
def test_the_flow_into_a_long_half_film(refinement):
    """Sommerfeld's pressure carries U h*/2 per unit length, where h* = 2c (1 − ε²) / (2 + ε²)."""
    model = friswell({"bearing.film": "long", "bearing.refinement": refinement, "rotor.weight": "45 kN"})
    entry = first_bearing(rotorsim.bearing_performance(model))
    swept, square = FRISWELL_SPEED * 0.05 * 0.03 * 1e-4, entry["eccentricity"] ** 2  # U L c
    assert entry["flow"] == pytest.approx(swept * (1 - square) / (2 + square), rel=2e-3)
