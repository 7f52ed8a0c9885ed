"""The adiabatic film's temperature field."""

import math

import numpy as np
import pytest
from field.rigs import CLEARANCE, FED, GROOVE, HOT, LENGTH, RADIUS, SPEED, VISCOSITY, at_rest, film, model
from pytest import approx
from scipy.optimize import brentq

import rotorsim
from rotorsim.dynamics.build import assemble_machine
from rotorsim.model.model import spec_of

INLET = 313.15
PADS = {"pads": 5, "preload": 0.4, "cavitation": "elrod"}


@pytest.mark.parametrize("carry_over", [0, 0.6])
def test_a_centred_journal_warms_its_oil_as_the_closed_form_says(carry_over):
    keys = HOT | {
        "carry_over": carry_over,
        "groove": [{"centre": "90 deg", "arc": "0.2 deg", "length": LENGTH}],
    }
    heating = 4 * math.pi * 0.033 * VISCOSITY * SPEED * RADIUS**2 / (860 * 2000 * CLEARANCE**2)
    rise = brentq(lambda rise: math.exp(0.033 * rise) - math.exp(carry_over * 0.033 * rise) - heating, 0, 100)
    assert film(keys, (0, 0))["max_temperature"] - INLET == approx(rise, rel=2e-3)


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("plain", FED),
        ("plain", FED | {"turbulence": True, "viscosity": 1e-3}),
        ("plain", FED | {"tilt": ["0.5 mrad", 0]}),
        (
            "plain",
            {"cavitation": "elrod", "supply_pressure": 3e5, "hole": [{"angle": "90 deg", "diameter": 6e-3}]},
        ),
        ("axial_groove", {"cavitation": "elrod"}),
        ("lobed", {"lobes": 3, "preload": 0.5, "cavitation": "elrod", "supply_flow": 8e-6}),
        ("tilting_pad", PADS | {"supply_flow": 2.5e-5}),
    ],
)
def test_with_all_oil_carried_over_the_side_flow_takes_all_the_work(kind, keys):
    found = at_rest(keys | HOT, kind=kind)
    work = found["power_loss"] + keys.get("supply_pressure", 0) * found["supply_flow"]
    assert 860 * 2000 * found["side_flow"] * found["temperature_rise"] == approx(work, rel=1e-4)


JOURNAL_HOLE = {"hole": [{"angle": "90 deg", "diameter": 8e-3, "on": "journal"}]}


@pytest.mark.slow
@pytest.mark.parametrize("speed", [SPEED, -3 * SPEED])
@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("plain", FED | {"cavitation_pressure": -5e4}),
        ("plain", FED | {"carry_over": 0.6}),
        ("plain", FED | {"cavitation": "reynolds"}),
        ("plain", FED | {"groove": [GROOVE, GROOVE | {"centre": "300 deg"}]}),
        ("plain", FED | JOURNAL_HOLE | {"groove": []}),
        (
            "plain",
            FED | JOURNAL_HOLE | {"carry_over": 0.6, "cavitation_pressure": -5e4, "tilt": ["0.3 mrad", 0]},
        ),
        ("tilting_pad", PADS | {"carry_over": 0.6}),
    ],
)
def test_the_heat_that_leaves_is_the_work_of_the_journal_and_the_supply(kind, keys, speed):
    """The first law of thermodynamics. The work comes from the shear stress, and not from the energy equation."""
    found = at_rest(keys | HOT, kind=kind, speed=speed)
    assert found["side_heat"] == approx(860 * 2000 * found["side_outflow"] * found["temperature_rise"])
    assert found["pumping_power"] == approx(keys.get("supply_pressure", 0) * found["supply_flow"], abs=1e-6)
    work = found["power_loss"] + found["pumping_power"]
    assert found["side_heat"] + found["feed_heat"] == approx(work, rel=1e-4)


def test_the_oil_that_is_not_carried_over_takes_its_heat_away_at_the_groove():
    """In closed form: a centred journal drags U c L / 2 round, and the share 0.4 of that is replaced."""
    keys = HOT | {"carry_over": 0.6, "groove": [{"centre": "90 deg", "arc": "0.2 deg", "length": LENGTH}]}
    found, dragged = film(keys, (0, 0)), SPEED * RADIUS * CLEARANCE * LENGTH / 2
    assert found["feed_heat"] == approx(0.4 * 860 * 2000 * dragged * (found["max_temperature"] - INLET))
    assert found["feed_heat"] == approx(found["power_loss"], rel=1e-4)


def test_ross_two_pad_bearing():
    """ROSS's stored regression output, with its tolerances from an independent solver's agreement."""
    bearing = {
        "type": "axial_groove",
        "arc": "176 deg",
        "diameter": 0.4,
        "length": 0.263144,
        "clearance": 194.564e-6,
        "cavitation": "elrod",
        "viscosity": 0.0190157,
        "reference_temperature": "322.983 K",
        "temperature_viscosity": math.log(0.0190157 / 0.00771523) / 30,
        "thermal": "adiabatic",
        "inlet_temperature": "323 K",
        "carry_over": 0.8,
        "density": 854.95,
        "specific_heat": 1951.5,
    }
    machine = rotorsim.Model(speed="900 rpm", load=112815, bearing=[bearing])
    found = rotorsim.bearing_performance(machine).summary()["bearings"][0]
    assert found["position"] == approx([0.4406941, -0.423721], abs=0.01)
    assert [found["power_loss"], found["side_flow"], found["peak_pressure"]] == approx(
        [8380.1, 3.6829e-4, 2801826], rel=0.02
    )
    assert found["max_temperature"] - 323 == approx(22.14, abs=0.5)
    assert found["feed_temperatures"][0] - 323 == approx(6.317, abs=0.5)


def test_hot_oil_from_one_pad_warms_the_next():
    """With no load the pads are alike, so each one's inlet has that share of its own outlet's heat."""
    keys = PADS | HOT | {"temperature_viscosity": 0, "film": "long"}
    fresh, mixed = (
        at_rest(keys | {"carry_over": share}, kind="tilting_pad", mass=1e-3) for share in (0, 0.6)
    )
    rise = fresh["max_temperature"] - INLET
    assert mixed["max_temperature"] - INLET == approx(rise / (1 - 0.6), rel=1e-3)
    assert mixed["feed_temperatures"] == approx([INLET + 0.6 * rise / (1 - 0.6)] * 5, abs=0.01)


@pytest.mark.parametrize("speed", [SPEED, -SPEED])
def test_separate_pads_pass_their_oil_on_as_the_same_pads_in_one_bore_do(speed):
    """At no tilt they are the locked ones, whose oil runs on within one grid."""
    inlets = []
    for locked in (False, True):
        keys = PADS | HOT | {"locked": locked, "first_pivot": "40 deg"}
        machine = assemble_machine(spec_of(model(keys, kind="tilting_pad", speed=speed)))
        (state,) = machine.slow_states
        positions = [np.array([0.1, -0.3])] * len(machine.films)
        inlets.append(state.report(list(machine.films), positions, speed)["feed_temperatures"])
    assert inlets[0] == approx(inlets[1], abs=1e-6)
    assert max(inlets[0]) > min(inlets[0]) + 1


def test_the_design_check_goes_by_the_films_peak():
    found = at_rest(
        PADS | HOT | {"inlet_temperature": "112 degC", "reference_temperature": "112 degC"},
        kind="tilting_pad",
        mass=800.0,
    )
    (check,) = (check for check in found["checks"] if check["name"] == "temperature")
    assert found["max_temperature"] > 394.26
    assert check["passed"] is False
    assert "film's peak" in check["text"]


def test_oil_that_never_leaves_has_no_steady_temperature():
    keys = HOT | {"groove": [{"centre": "90 deg", "arc": "2 deg", "length": LENGTH}]}
    with pytest.raises(rotorsim.InputError, match="would heat up beyond"):
        film(keys, (0, 0))


def test_the_exponential_law_serves_one_temperature_too():
    keys = {
        "temperature": "70 degC",
        "reference_temperature": "40 degC",
        "temperature_viscosity": "0.033 1/K",
    }
    assert at_rest(keys)["viscosity"] == approx(VISCOSITY * math.exp(-0.033 * 30))


def test_a_run_says_that_it_holds_the_temperatures():
    orbit = rotorsim.simulate(model(FED | HOT, run={"revolutions": 2}))
    assert any("quasi-static" in note for note in orbit.warnings)
