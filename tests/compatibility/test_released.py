"""What a release promised. Entries are only ever added, and the files in these folders are never rewritten."""

import inspect
import json
from pathlib import Path

import h5py
import numpy as np
import pytest

import rotorsim

FOLDER = Path(__file__).parent / "format_1"
SECOND = FOLDER.with_name("release_0_2")
RELEASES = [
    pytest.param(json.loads((own / "names.json").read_text()), id=own.name) for own in (FOLDER, SECOND)
]
KINDS = ["orbit", "film", "bearing", "stability", "response", "cycles", "sweep"]


@pytest.mark.parametrize(
    "path",
    [
        *(FOLDER / f"{name}.h5" for name in (*KINDS, "bearing_axial", "film_axial")),
        *(SECOND / f"{name}.h5" for name in KINDS),
    ],
    ids=lambda path: f"{path.parent.name}-{path.stem}",
)
def test_a_saved_result_opens_whole(path, tmp_path):
    result = rotorsim.read(path)
    result.save(tmp_path / "again.h5")
    with h5py.File(path) as old, h5py.File(tmp_path / "again.h5") as new:
        assert result.kind == path.stem.split("_")[0]
        assert result.summary().items() >= json.loads(old.attrs["summary"]).items()
        for key in old:
            np.testing.assert_array_equal(new[key][()], old[key][()], err_msg=key)
    assert result.plot().axes
    result.export(tmp_path / "table.csv")


def test_a_saved_model_runs_and_a_saved_run_continues():
    model, orbit = rotorsim.load(FOLDER / "model.toml"), rotorsim.read(FOLDER / "orbit.h5")
    whole = rotorsim.simulate(model.replace({"run.revolutions": 8}))
    assert rotorsim.simulate(orbit.model, after=orbit).x[-1] == pytest.approx(whole.x[-1], rel=1e-4)


@pytest.mark.parametrize("names", RELEASES)
def test_public_names(names):
    assert set(rotorsim.__all__) >= set(names["public"])
    for name, released in names["signatures"].items():
        owner, _, member = name.partition(".")
        function = getattr(rotorsim, owner)
        now = inspect.signature(getattr(function, member) if member else function).parameters
        assert list(now)[: len(released)] == released, name


@pytest.mark.parametrize("names", RELEASES)
def test_flags(cli, names, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    for command, flags in names["commands"].items():
        text = cli(command, "--help").out
        assert [flag for flag in flags if flag not in text] == [], command


@pytest.mark.parametrize("names", RELEASES)
def test_model_keys(names):
    from rotorsim.bearings.registry import BEARINGS
    from rotorsim.model.loads import LOADS
    from rotorsim.rotors.registry import ROTORS

    for kind, keys in names["keys"].items():
        assert set({**BEARINGS, **ROTORS, **LOADS}[kind].keys()) >= set(keys), kind


def test_show_points_an_older_result_to_the_changelog(cli, tmp_path):
    assert "rotorsim 0.1" in cli("show", str(FOLDER / "orbit.h5")).err
    rotorsim.simulate(rotorsim.load(FOLDER / "model.toml")).save(tmp_path / "new.h5")
    assert "changelog" not in cli("show", "new.h5").err


def test_a_run_saved_with_fewer_shaft_modes_continues():
    """Release 0.2 kept no mode of this slow shaft. At rest again, it has beam theory's deflection."""
    saved = rotorsim.read(SECOND / "slow_shaft.h5")
    assert rotorsim.simulate(saved.model).summary()["shaft_modes"] != [0]
    continued = rotorsim.simulate(saved.model, after=saved)
    started = rotorsim.simulate(saved.model.replace({"start.state": saved.final_state}))
    for orbit in (continued, started):
        assert orbit.summary()["shaft_modes"] == [0]
        assert orbit.probe_y[-1, 0] == pytest.approx(-180.0e-6, rel=1e-3)
