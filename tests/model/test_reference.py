"""The reference of keys is complete and true to the schema, on its page and at the command line."""

import json
import runpy
import sys
from pathlib import Path

import pytest
from pydantic import ValidationError

from rotorsim.bearings.base import BearingKeys
from rotorsim.element_types.registry import BUILT_IN
from rotorsim.inputs.schema import KeyProblem, Table, explain
from rotorsim.model.reference.catalogue import TABLES, chapters
from rotorsim.model.reference.meanings import meaning_of
from rotorsim.model.study import RANGE_KEYS
from rotorsim.plugins.registry import PLUGINS

DOCS = Path(__file__).parents[2] / "docs"

RING = {"diameter": "50 mm", "length": "25 mm", "clearance": "50 um"}
JOURNAL = RING | {"viscosity": "20 mPa s"}
AXIAL = {"inner_diameter": "50 mm", "outer_diameter": "100 mm", "viscosity": "20 mPa s"}
SUPPLY = {
    "compensation": "constant_flow",
    "flow": "2 l/min",
    "outer_diameter": "100 mm",
    "viscosity": "20 mPa s",
}
RACES = {"balls": 8, "inner_race_radius": "20 mm", "outer_race_radius": "30 mm", "contact_stiffness": 1e9}
ANNULUS = JOURNAL | {"pressure_drop": "1 MPa", "density": 1000}
ROWS = [[0, 0, 0], [1, 1, 1], [2, 0, 0]]
STEEL = {"density": 7800, "young_modulus": "200 GPa", "poisson_ratio": 0.3}
SECTION = [{"length": 1, "diameter": 0.05}]
# The least that each type needs.
TYPES = {
    "point": {"mass": 1},
    "jeffcott": {"mass": 1, "stiffness": 1e6},
    "rigid": {"mass": 1, "diametral_inertia": 1, "centre_of_mass": 0},
    "shaft": {"material": STEEL, "section": SECTION},
    **dict.fromkeys(("axial_groove", "elliptical", "offset_half", "damper"), JOURNAL),
    "plain": JOURNAL | {"film": "finite"},
    "partial": JOURNAL | {"arc": "120 deg"},
    "lobed": JOURNAL | {"lobes": 3},
    "pads": JOURNAL | {"pads": [{"centre": "270 deg", "arc": "120 deg"}]},
    "pressure_dam": JOURNAL | {"dam_depth": "0.1 mm"},
    "wave": JOURNAL | {"amplitude_ratio": 0.2},
    "linear": {"stiffness": 1e6},
    **dict.fromkeys(("ball", "roller"), RACES),
    "tilting_pad": JOURNAL | {"pads": 3},
    "floating_ring": JOURNAL | {"outer_diameter": "70 mm", "outer_clearance": "70 um", "ring_mass": 0.1},
    "thrust_fixed_incline": AXIAL | {"pads": 3, "rise": "20 um"},
    "thrust_pivoted_pad": AXIAL | {"pads": 3, "pivot_position": 0.6},
    **dict.fromkeys(("thrust_step", "gas_step"), AXIAL | {"pads": 3, "step_depth": "20 um"}),
    "hydrostatic_circular": SUPPLY | {"recess_diameter": "50 mm"},
    "hydrostatic_annular": SUPPLY
    | AXIAL
    | {"recess_inner_diameter": "60 mm", "recess_outer_diameter": "80 mm"},
    "gas_plain": RING,
    "gas_pivoted_pad": RING | {"pads": 3, "preload": 0.5},
    "gas_herringbone": RING | {"groove_depth": "20 um"},
    "gas_pad": RING | {"arc": "90 deg"},
    "gas_spiral": AXIAL | {"groove_depth": "20 um"},
    "rub": {"gap": "1 mm", "stiffness": 1e6},
    "crack": {"law": "hinge", "stiffness_loss": 0.1},
    "linear_seal": {"law": "linear", "stiffness": 1e6},
    "annular_seal": ANNULUS | {"law": "annular"},
    "muszynska_seal": {"law": "muszynska", "clearance": "50 um", "stiffness": 1e6, "damping": 1e3},
    "unbalance": {"amount": "G2.5"},
    "rotating": {"force": 1, "ratio": 1},
    "constant": {"y": 1},
    "table": {"rows": ROWS},
    "noise": {"force": 1, "bandwidth": "100 Hz"},
    "base": {"y": "1 mm", "frequency": "10 Hz"},
}
# A key is tried with each of these, none of which turns a feature off.
VALUES = [0.6, 3, "20 um", "100 mm", "80 deg", "50 degC", "3000 rpm", True, [1e-4, 0], 0.02, "load", "power"]
GROOVE = {"centre": "250 deg", "arc": "10 deg", "length": "10 mm"}
FED = {"groove": [GROOVE]}
HOT = {"oil": "SAE 20", "viscosity": None, "inlet_temperature": "50 degC"}
LAW = {"temperature_viscosity": 0.03, "reference_temperature": "40 degC", "temperature": "50 degC"}
SIZES = ANNULUS | {"stiffness": None, "damping": None}
TABLED = {"rows": ROWS, "y": None, "frequency": None}
SPRUNG = {"mass": 1, "stiffness": 1e6}
# Or else with these, in which None removes a key.
TRIALS = {
    "amount": [{"amount": 1e-4}],
    "arc": [{"arc": "160 deg"}],
    "bow": [{"bow": {"amplitude": 1e-5}}],
    "carry_over": [FED | HOT | {"thermal": "adiabatic", "carry_over": 0.5}],
    "cavitation": [{"cavitation": "none"}],
    "cavitation_pressure": [{"cavitation_pressure": "-10 kPa"}],
    "centring_offset": [{"centring_stiffness": 1e6, "centring_offset": [0, 1e-5]}],
    "compensation_for": [{"compensation": None, "compensation_for": "adjustability"}],
    "coupling": [{"coupling": [{"at": 0.5, "lateral_stiffness": 1e6, "bending_stiffness": 1e3}]}],
    "depth_ratio": [{"stiffness_loss": None, "depth_ratio": 0.2}],
    "disk": [{"disk": [{"at": 0.5, "mass": 1}]}],
    "feed": [{"feed": "thickest"}],
    "film": [{"film": "finite"}],
    "groove": [FED],
    "grooved": [{"grooved": "sleeve"}],
    "hole": [{"hole": [{"angle": "250 deg", "diameter": "3 mm"}]}],
    "load": [{"load": "on"}],
    "pad_mass": [{"pivot_stiffness": 1e8, "pad_mass": 0.1}],
    "pedestal": [{"pedestal": SPRUNG}],
    "period": [TABLED | {"period": "2 s"}],
    "pressure_viscosity": [{"pressure_viscosity": 2e-8}],
    "ring": [{"ring": "locked"}],
    "shaft": [{"shaft": "two_springs"}],
    "shape": [{"shape": "rectangle"}],
    "speeds": [{"speeds": ["1000 rpm", "2000 rpm"]}],
    "spool": [{"spool": [{"name": "outer", "section": SECTION}]}],
    "stator": [{"stator": SPRUNG}],
    "stick_speed": [{"radius": 0.1, "stick_speed": 0.01}],
    "supply_flow": [FED | {"cavitation": "elrod", "supply_flow": "1 l/min"}],
    "supply_pressure": [FED | {"supply_pressure": "1 bar"}],
    "thermal": [FED | HOT | {"thermal": "adiabatic"}],
    "tilt": [{"tilt": ["0.1 mrad", 0]}],
    "units": [TABLED | {"units": ["s", "", ""]}],
    "viscosity_points": [
        {
            "viscosity": None,
            "temperature": "50 degC",
            "viscosity_points": [["40 degC", 0.03], ["100 degC", 0.005]],
        }
    ],
    "rows": [TABLED],
    **{
        key: [HOT | {"inlet_temperature": None, "temperature": "50 degC"}, HOT]
        for key in ("oil", "inlet_temperature")
    },
    **{key: [LAW] for key in LAW},
    **{key: [{"inner": {"type": "linear", "stiffness": 1e6}, "mass": 1}] for key in ("inner", "mass")},
    **{key: [SIZES | {"entry_loss": 0.2}] for key in (*ANNULUS, "entry_loss")},
}
# Reading a model uses these up, and the tests of tables cover them.
FILE_KEYS = {"file", "table", "sheet"}
# These pass on a bearing that is sized alone, where they can do nothing.
IDLE_KEYS = {"spool", "on"}


def entries():
    return {name: entry for chapter in chapters().values() for name, entry in chapter.items()}


def tables():
    return {name: table for own in TABLES.values() for name, (written, table) in own.items() if written}


def accepts(name, key):
    table = tables()[name]
    rivals = {other: None for group in table.alternative_groups() if key in group for other in group}
    for trial in [{}, *TRIALS.get(key, []), *(rivals | {key: value} for value in VALUES)]:
        typed = {own: value for own, value in (TYPES[name] | trial).items() if value is not None}
        if key not in typed:
            continue
        try:
            keys = table.model_validate({"type": name, **typed})
            if isinstance(keys, BearingKeys):
                keys.on_spools(1.0, 0.5)
        except (ValidationError, KeyProblem):
            continue
        return True
    return False


def test_the_page_is_what_the_schema_gives():
    page = runpy.run_path(str(DOCS / "scripts" / "keys.py"))["page"]()
    assert (DOCS / "keys.md").read_text("utf-8") == page, "run: python docs/scripts/keys.py"


def test_every_table_of_the_schema_is_listed_once():
    def leaves(base):
        below = [table for table in base.__subclasses__() if table.__module__.startswith("rotorsim.")]
        return {leaf for table in below for leaf in leaves(table)} if below else {base}

    unlisted = {table.__name__ for table in leaves(Table) - set(tables().values())}
    assert unlisted <= {"DimensionlessRamp", "UserKeys", "DeclaredKeys"}
    assert BUILT_IN.keys() <= entries().keys()
    assert len(entries()) == sum(map(len, chapters().values()))
    assert TYPES.keys() == {name for name, table in tables().items() if "type" in table.model_fields} - {
        "seal"
    }


def test_every_key_has_a_meaning_and_says_what_it_takes():
    for entry in entries().values():
        assert entry.summary.endswith(".") and entry.rows
        for row in entry.rows:
            assert row.meaning.endswith(".") and row.takes and "|" not in "".join(row), (entry.name, row)
    for table in tables().values():
        assert table.meanings.keys() <= set(table.keys())


def test_a_key_without_a_meaning_is_an_error():
    with pytest.raises(LookupError, match=r"Run\.colour has no meaning"):
        meaning_of(tables()["run"], "colour")


@pytest.mark.slow
@pytest.mark.parametrize("name", TYPES)
def test_a_type_lists_just_the_keys_that_it_accepts(name):
    table = tables()[name]
    untried = {"type"} | FILE_KEYS | (IDLE_KEYS if getattr(table, "axial", False) else set())
    listed = {row.key for row in entries()[name].rows}
    assert listed - untried == {key for key in set(table.keys()) - untried if accepts(name, key)}


def test_other_tables_list_all_their_keys():
    expected = {name: set(table.keys()) - {"type"} for name, table in tables().items() if name not in TYPES}
    expected |= {"model": expected["model"] | {"extends"}, "sweep": set(RANGE_KEYS)}
    assert {name: {row.key for row in entries()[name].rows} for name in expected} == expected


@pytest.mark.parametrize(
    ("name", "key", "takes", "default"),
    [
        ("plain", "film", "`short`, `long` or `finite`", "required"),
        ("lobed", "film", "`short`, `long` or `finite`", "`finite`"),
        ("plain", "length", "length (m), above 0", "required, or give `length_ratio`"),
        ("plain", "length_ratio", "number, above 0", "in place of `length`"),
        ("plain", "density", "density (kg/m^3), above 0", "860 kg/m^3"),
        (
            "plain",
            "temperature",
            "temperature (degC), -40 °C to 400 °C",
            "required if the viscosity depends on it",
        ),
        ("pressure_dam", "arc", "angle (deg), 20° to 180°", "160°"),
        ("axial_groove", "lobes", "whole number, 1 to 24", "2"),
        ("gas_plain", "ambient_pressure", "absolute pressure (Pa), above 0", "101325 Pa"),
        ("run", "tolerance", "number, 1e-13 to 0.001", "1e-8"),
    ],
)
def test_units_ranges_and_defaults(name, key, takes, default):
    assert (key, takes, default) in [(row.key, row.takes, row.default) for row in entries()[name].rows]


def test_an_unknown_key_is_offered_only_keys_that_its_type_takes():
    with pytest.raises(ValidationError) as caught:
        tables()["gas_plain"].model_validate({"type": "gas_plain", "oils": 1, **RING})
    (message,) = explain(caught.value)
    assert "ambient_pressure" in message and "specific_heat" not in message and "Did you mean" not in message


def test_the_command_prints_a_type_with_its_common_keys(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "72")
    status, out, _ = cli("keys", "Tilting-Pad")
    assert status == 0
    assert "\npivot_offset: number, 0.3 to 0.8; default: 0.5\n" in out and "\nviscosity: " in out
    assert max(map(len, out.splitlines())) < 72 and "](" not in out and "`" not in out


def test_the_command_lists_names(cli):
    assert "gas_spiral" in json.loads(cli("keys", "--json")[1])["Bearings"]
    assert "muszynska_seal" in cli("keys")[1]
    assert list(json.loads(cli("keys", "[rotor]", "--json")[1])) == ["point", "jeffcott", "rigid", "shaft"]


@pytest.mark.parametrize(
    ("name", "advice"),
    [("tiltingpad", "Did you mean 'tilting_pad'?"), ("dam_depth", "have it: pressure_dam.")],
)
def test_a_wrong_name_gets_advice(cli, name, advice):
    status, _, error = cli("keys", name)
    assert status == 2 and advice in error


def test_the_command_shows_a_users_element(cli, monkeypatch):
    monkeypatch.setitem(PLUGINS, "magnet", None)  # so that it is removed again
    monkeypatch.setattr("sys.path", [*sys.path])
    Path("magnet.py").write_text(
        "import rotorsim\n"
        '@rotorsim.element("magnet", pull="N/m", gap="mm")\n'
        "def magnet(state, pull, gap=0.002):\n"
        '    """A magnetic pull.\n\n    pull: The negative stiffness.\n    """\n'
        "    return pull * state.x, pull * state.y\n"
    )
    shown = json.loads(cli("keys", "magnet", "--plugin", "magnet.py", "--json")[1])
    assert shown["summary"] == "A magnetic pull."
    assert [tuple(row.values()) for row in shown["keys"][:2]] == [
        ("pull", "The negative stiffness.", "stiffness (N/m)", "required"),
        ("gap", "An argument of magnet().", "length (m, to be typed with a unit)", "0.002 m"),
    ]
    assert [row["key"] for row in shown["keys"][2:]] == ["at", "spool"]
