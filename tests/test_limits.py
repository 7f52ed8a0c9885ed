"""The limits that docs/models.md and docs/keys.md state, and text that must stay text."""

import csv

import pytest

import rotorsim


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("oil_whirl", {"bearing.length": "1 m" + "*m/m" * 30}, "bearing.0.length: .* at most 100 characters"),
        ("oil_whirl", {"bearing.length": "9**9**9**9 m"}, "bearing.0.length: .* cannot read the unit"),
        (
            "oil_whirl",
            {"bearing.length": "__import__('os').getpid() m"},
            "bearing.0.length: .* a finite number is needed",
        ),
        ("oil_whirl", {"run.revolutions": 1e7}, r"run.revolutions: 1e\+07 revolutions are 6.4e\+08 samples"),
        ("friswell_rotor", {"rotor.section.0.elements": 5000}, "elements: found 5000: .* from 1 to 1000 "),
        ("tilting_pad", {"bearing.pads": 25}, "pads: found 25: .* from 2 to 24 "),
    ],
)
def test_past_a_limit(name, changes, cause):
    with pytest.raises(rotorsim.InputError, match=cause):
        rotorsim.simulate(rotorsim.load(name, changes))


def test_too_many_grid_points():
    axes = {f"sweep.dimensionless.{key}.points": 100_000 for key in ("speed", "eccentricity")}
    with pytest.raises(rotorsim.InputError, match="10,000,000,000 points, and at most 100,000,000 "):
        rotorsim.sweep(rotorsim.load("stability_map", axes))


def test_too_large_a_file(tmp_path):
    (tmp_path / "large.toml").write_text("#" * 20_000_001)
    with pytest.raises(rotorsim.InputError, match=r"large\.toml: .* over the limit of 20 MB"):
        rotorsim.load(tmp_path / "large.toml")


@pytest.mark.slow
def test_a_title_stays_text(tmp_path):
    title = r"=SUM(A1) costs $5 \nope{ and $6"
    result = rotorsim.bearing_performance(rotorsim.load("friswell_short", {"title": title}))
    result.plot(path=tmp_path / "title.png")
    result.export(tmp_path / "summary.csv", "summary")
    with (tmp_path / "summary.csv").open(encoding="utf-8-sig") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert "'" + title in cells and not any(cell.startswith("=") for cell in cells)
