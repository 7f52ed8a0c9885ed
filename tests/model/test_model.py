import math
import pickle
import tomllib

import pytest
from helpers import dimensionless, friswell

import rotorsim
from rotorsim.model.model import spec_of


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bearing.clearence": "1 mm"}, r"bearing\.0\.clearence: unknown key\. Did you mean 'clearance'"),
        ({"sped": "1 rpm"}, "Did you mean 'speed'"),
        ({"bearing.type": "plane"}, "Did you mean 'plain'"),
        ({"bearing.film": "shrot"}, "Did you mean 'short'"),
        ({"bearing.film": None}, r"bearing\.0\.film: missing"),
        ({"bearing.length": "3 kg"}, r'bearing\.0\.length: found "3 kg": a length is needed'),
        ({"bearing.length": "-3 mm"}, "must be above 0"),
        ({"bearing.viscosity": math.nan}, "finite"),
        ({"bearing.viscosity": "32 cSt"}, "density"),
        ({"bearing.clearance": 90}, "without a unit is in metres"),
        ({"rotor.weight": None}, r"rotor\.mass: missing \(or give weight\)"),
        ({"speed": 1500}, "needs a unit"),
        ({"speed": {"from": "0 rpm", "to": "9 rpm"}}, r"speed\.duration: missing"),
        ({"start.position": [0.1]}, r"\[x, y\]"),
        ({"start.position": [0.8, 0.8]}, "outside the clearance"),
        ({"run.revolutions": 1e12}, "GB of memory"),
        ({"run.samples_per_revolution": 2.5}, "whole number"),
        ({"bearing.3.length": 1}, "no entry 3"),
        ({"dimensionless.speed": 3, "dimensionless.eccentricity": 0.5}, "dimensionless"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(rotorsim.InputError, match=message):
        rotorsim.simulate(friswell(changes))


def test_dimensionless_needs_what_it_uses():
    with pytest.raises(rotorsim.InputError, match="length_ratio"):
        rotorsim.Model(dimensionless={"speed": 2, "sommerfeld": 0.3})
    with pytest.raises(rotorsim.InputError, match="plain number"):
        dimensionless(0.3, 2, load=[{"type": "constant", "y": "5 N"}])
    with pytest.raises(rotorsim.InputError, match="inside the clearance"):
        rotorsim.simulate(dimensionless(1.2, 2))


def test_kinematic_viscosity_takes_the_density():
    model = friswell({"bearing.viscosity": "32 cSt", "bearing.density": "0.87 g/cm^3"})
    assert spec_of(model).bearing[0].lubricant().viscosity == pytest.approx(32e-6 * 870)


def test_a_model_is_a_value():
    model = friswell()
    changed = model.replace({"bearing.0.length": "20 mm", "rotor.mass": 3, "start.position.1": -0.5})
    assert (model["bearing.length"], changed["bearing.length"]) == ("30 mm", "20 mm")
    assert changed["rotor"] == {"type": "point", "mass": 3}
    assert changed["start.position"] == [0, -0.5]
    model["rotor"]["weight"] = 0
    assert model == friswell() != changed
    assert pickle.loads(pickle.dumps(model)) == rotorsim.Model(tomllib.loads(model.to_toml())) == model
    with pytest.raises(AttributeError):
        model.speed = 3


def test_extends(tmp_path):
    (tmp_path / "models").mkdir()
    (tmp_path / "models/loads.csv").write_text("0,1,2\n180,3,4\n")
    table = '\n[[load]]\ntype = "table"\nfile = "loads.csv"\nperiod = "360 deg"'
    (tmp_path / "models/base.toml").write_text(friswell().to_toml() + table)
    (tmp_path / "study.toml").write_text(
        'extends = "models/base.toml"\nrotor.mass = 2\n[[bearing]]\nlength = 0.02'
    )
    model = rotorsim.load(tmp_path / "study.toml")
    assert (model["bearing.length"], model["bearing.diameter"]) == (0.02, "100 mm")
    assert model["rotor"] == {"type": "point", "mass": 2}
    assert model["load.0.rows"] == [[0, 1, 2], [180, 3, 4]]


def test_extends_has_limits(tmp_path):
    (tmp_path / "self.toml").write_text('extends = "self.toml"')
    with pytest.raises(rotorsim.InputError, match="circle"):
        rotorsim.load(tmp_path / "self.toml")
    for depth in range(30):
        (tmp_path / f"{depth}.toml").write_text(f'extends = "{depth + 1}.toml"')
    with pytest.raises(rotorsim.InputError, match="deep"):
        rotorsim.load(tmp_path / "0.toml")


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace('= "', "= “").replace('"', "”").encode(),
        lambda text: (
            text.replace("speed", "Speed").replace("short", "SHORT").replace("plain", "Plain").encode()
        ),
    ],
)
def test_saved_any_way_it_reads_the_same(tmp_path, save):
    model = friswell({"bearing.clearance": "100 µm"})
    (tmp_path / "model.toml").write_bytes(save(model.to_toml()))
    assert spec_of(rotorsim.load(tmp_path / "model.toml")) == spec_of(model)


def test_use_outside_the_range_warns():
    with pytest.warns(rotorsim.RotorsimWarning, match="L/D is 1"):
        rotorsim.film_state(friswell({"bearing.length": "100 mm"}), (0.1, 0))
    with pytest.warns(rotorsim.RotorsimWarning, match="no longer laminar"):
        rotorsim.film_state(friswell({"bearing.viscosity": "0.3 cP"}), (0.1, 0))
    assert rotorsim.film_state(friswell({"bearing.length": "50 mm"}), (0.1, 0)).warnings == []
