"""A figure that needs a film finds one, where bearing 0 has none."""

import pytest
from helpers import FRISWELL

import rotorsim

MESSAGE = "Bearing 0 has no film to draw. Choose bearing 1, with `--bearing 1`."
BUSH = {"type": "linear", "stiffness": 2e7, "damping": 1e4}
BALLS = {key: value for key, value in rotorsim.load("ball_bearing")["bearing.0"].items() if key != "at"}


def film_second(first=BUSH):
    rotor = {"type": "rigid", "mass": 100, "polar_inertia": 1, "diametral_inertia": 4, "centre_of_mass": 0.5}
    bearings = [{**first, "at": 0}, {**FRISWELL["bearing"][0], "at": 1}]
    return rotorsim.Model(speed="1500 rpm", rotor=rotor, bearing=bearings, run={"revolutions": 3})


def test_film_takes_the_first_bearing_with_a_film(cli, tmp_path):
    (tmp_path / "model.toml").write_text(film_second().to_toml())
    assert cli("film", "model.toml", "--json").json["bearing"] == 1
    refused = cli("film", "model.toml", "--bearing", 0)
    assert refused.status == 2 and MESSAGE in refused.err
    assert "no bearing 2" in cli("film", "model.toml", "--bearing", 2).err


@pytest.mark.slow
def test_an_orbits_film_figures(cli, tmp_path):
    orbit = rotorsim.simulate(film_second())
    assert "bearing 1" in orbit.plot("pressure").get_suptitle()
    orbit.save(tmp_path / "orbit.h5")
    whole = cli("plot", "orbit.h5", "--format", "svg")
    assert whole.status == 0 and "orbit_pressure.svg" in whole.out
    for figure in ("unwrapped", "animation"):
        refused = cli("plot", "orbit.h5", "--bearing", 0, "--figure", figure)
        assert refused.status == 2 and MESSAGE in refused.err
    others = cli("plot", "orbit.h5", "--bearing", 0, "--format", "svg")
    assert others.status == 0 and MESSAGE in others.err
    assert "orbit_history.svg" in others.out and "pressure" not in others.out


@pytest.mark.slow
@pytest.mark.parametrize("first", [BUSH, BALLS], ids=["linear", "rolling"])
def test_the_overview_of_steady_performance(first):
    result = rotorsim.bearing_performance(film_second(first))
    assert "bearing 1" in result.plot().get_suptitle()
    with pytest.raises(rotorsim.InputError, match=MESSAGE):
        result.plot(bearing=0)


@pytest.mark.slow
def test_a_machine_without_any_film_has_an_overview():
    (axes,) = rotorsim.bearing_performance(rotorsim.load("ball_bearing")).plot().axes
    assert "no film" in axes.texts[0].get_text()


@pytest.mark.slow
def test_a_sweeps_film_quantities():
    study = film_second().replace({"analysis": "bearing", "sweep.speed": ["1000 rpm", "2000 rpm"]})
    result = rotorsim.sweep(study, workers=1)
    for figure in ("overview", "min_film_thickness"):
        axes = result.plot(figure).axes[0]
        assert axes.get_ylabel().startswith("bearing 1: least film")
        assert axes.lines[0].get_ydata() == pytest.approx(1e6 * result["min_film_thickness"][:, 1])
    with pytest.raises(rotorsim.InputError, match=MESSAGE):
        result.plot("min_film_thickness", bearing=0)
