import csv
import tomllib

import h5py
import numpy as np
import pytest
import xarray
from helpers import friswell

import rotorsim


@pytest.fixture(scope="module")
def orbit():
    return rotorsim.simulate(friswell({"run.revolutions": 8, "title": "=1+$x$"}))


@pytest.fixture
def saved(orbit, tmp_path):
    orbit.save(tmp_path / "orbit.h5")
    return tmp_path / "orbit.h5"


def test_round_trip(orbit, saved):
    again = rotorsim.read(saved)
    assert (again.summary(), again.model) == (orbit.summary(), orbit.model)
    np.testing.assert_array_equal(again.curvature_radius, orbit.curvature_radius)


def test_others_can_read_it(orbit, saved):
    with h5py.File(saved) as file:
        assert (file.attrs["format_version"], file.attrs["kind"], file.attrs["status"]) == (1, "orbit", "ok")
        assert rotorsim.Model(tomllib.loads(file.attrs["model"])) == orbit.model
        assert all("units" in dataset.attrs and np.isfinite(dataset).all() for dataset in file.values())
    with xarray.open_dataset(saved, engine="h5netcdf", decode_timedelta=False) as data:
        assert (data.x.dims, data.x.units) == (("time", "bearing"), "m")
        np.testing.assert_array_equal(data.time, orbit.time)


def test_nothing_is_replaced_unasked(orbit, saved):
    saved.write_text("mine")
    with pytest.raises(rotorsim.InputError, match="already exists"):
        orbit.save(saved)
    assert saved.read_text() == "mine"
    orbit.save(saved, force=True)
    assert rotorsim.read(saved).status == "ok"


def test_a_failed_write_leaves_the_old_file(orbit, saved, monkeypatch):
    def disk_full(*_, **__):
        raise OSError(28, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr(h5py.Group, "create_dataset", disk_full)
    with pytest.raises(rotorsim.InputError, match="No space"):
        orbit.save(saved, force=True)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


def test_files_that_are_not_ours(saved):
    whole = saved.read_bytes()
    with h5py.File(saved, "r+") as file:
        file.attrs["format_version"] = 2
    with pytest.raises(rotorsim.InputError, match="newer"):
        rotorsim.read(saved)
    h5py.File(saved, "w").close()
    with pytest.raises(rotorsim.InputError, match="not a rotorsim result"):
        rotorsim.read(saved)
    for content, message in ((whole[: len(whole) // 2], "cut short"), (b"text", "not an HDF5")):
        saved.write_bytes(content)
        with pytest.raises(rotorsim.InputError, match=message):
            rotorsim.read(saved)


def test_csv(orbit, tmp_path):
    orbit.export(tmp_path / "orbit.csv")
    header, *rows = csv.reader((tmp_path / "orbit.csv").read_text().splitlines())
    assert [float(row[header.index("y (m)")]) for row in rows] == orbit.y[:, 0].tolist()
    orbit.export(tmp_path / "summary.csv", "summary")
    assert "title,'=1+$x$" in (tmp_path / "summary.csv").read_text()
