"""A real root that grows is reported as a divergence, and never as a mode with a frequency."""

import math

import numpy as np
import pytest

import rotorsim
from rotorsim.plots.catalogue import figures_of

RPM = math.pi / 30
STEEL = {"density": 7810, "young_modulus": "211 GPa", "shear_modulus": "81.2 GPa"}


def shaft(speed, elements, disk_at, places, **bearing):
    rotor = {
        "type": "shaft",
        "material": STEEL,
        "section": [{"length": 1.2, "diameter": 0.06, "elements": elements}],
        "disk": [{"at": disk_at, "diameter": 0.3, "width": 0.05}],
    }
    return rotorsim.Model(
        speed=speed,
        rotor=rotor,
        bearing=[{"type": "linear", "at": at, **bearing} for at in places],
        load=[{"type": "unbalance", "at": disk_at, "amount": 1e-4}],
    )


def negatively_damped(damping):
    model = shaft("6000 rpm", 12, 0.6, (0.1, 1.1), stiffness=5e7, damping=damping)
    return model.replace({"speeds.points": 4})


def point(**bearing):
    return rotorsim.Model(
        speed="3000 rpm", rotor={"type": "point", "mass": 10}, bearing=[{"type": "linear", **bearing}]
    )


def test_the_fastest_of_several_real_roots_is_reported():
    """The roots of m s² + c s + k = 0, along x and along y."""
    result = rotorsim.stability(point(stiffness=1e6, damping=[-1e5, -2e5]))
    summary = result.summary()
    roots = sorted([*np.roots([10, -1e5, 1e6]), *np.roots([10, -2e5, 1e6])], reverse=True)
    assert [mode["growth_rate"] for mode in summary["modes"]] == pytest.approx(roots)
    assert [mode["name"] for mode in summary["modes"]] == [f"divergence {n}" for n in (1, 2, 3, 4)]
    assert [mode["growth_rate"] for mode in summary["unstable_modes"]] == pytest.approx(roots[:1])
    assert summary["critical_speeds"] == [] and "negative damping in bearing.0" in result.warnings[0]


def test_a_threshold_of_divergence_has_no_whirl(cli, tmp_path):
    """The least principal stiffness is kxx − kxy, which passes zero half way along the table."""
    stiffness = [[[1e6, 0], [0, 1e6]], [[1e6, 2e6], [2e6, 1e6]]]
    model = point(speeds=["0 rpm", "9000 rpm"], stiffness=stiffness, damping=100)
    (tmp_path / "model.toml").write_text(model.to_toml())
    assert cli("stability", "model.toml", "--json").json["threshold_speed"] == pytest.approx(4500 * RPM)
    printed = cli("stability", "model.toml")
    assert "a divergence" in printed.out and "whirl ratio" not in printed.out
    assert "negative stiffness in bearing.0" in printed.err


@pytest.mark.slow
def test_a_shaft_on_negative_dampers_has_rosss_roots():
    """The eigenvalues of ROSS 2.3's matrices are 129139 1/s, and 409 rad/s with a decrement of −0.10."""
    fastest, first = rotorsim.stability(negatively_damped(-2e5)).summary()["unstable_modes"]
    assert fastest["growth_rate"] == pytest.approx(129139, rel=1e-4) and fastest["log_decrement"] is None
    assert (first["name"], first["remark"]) == ("1F", None)
    assert first["frequency"] == pytest.approx(409, abs=1)
    assert first["log_decrement"] == pytest.approx(-0.10, abs=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("damping", [-2e5, -2e3])
@pytest.mark.parametrize("analysis", [rotorsim.stability, rotorsim.response])
def test_negative_damping_is_blamed_and_no_high_mode(analysis, damping):
    warnings = " ".join(analysis(negatively_damped(damping)).warnings)
    assert "negative damping in bearing.0 and bearing.1" in warnings and "barely damped" not in warnings


@pytest.mark.slow
def test_real_roots_that_join_make_no_critical_speed(cli, tmp_path):
    """Near 7900 rpm two real roots join, and their frequency jumps from zero to far above the shaft's speed."""
    table = {
        "speeds": ["1000 rpm", "9000 rpm"],
        "stiffness": [[[5e6, -9e6], [-9e6, 2e7]], [[5e7, -7.5e7], [-7.5e7, 2e8]]],
        "damping": [[[-5e4, 1.25e5], [1.25e5, -3.5e5]], [[5e3, 0], [0, 3.5e4]]],
    }
    model = shaft("7000 rpm", 4, 0.3, (0, 1.2), **table)
    model = model.replace({"speeds": {"from": "1000 rpm", "to": "9000 rpm"}, "audit.anticipated": 1e4})
    result = rotorsim.stability(model)
    criticals = result.summary()["critical_speeds"]
    assert len(criticals) == 2
    for critical in criticals:
        there = model.replace({"speed": f"{critical['speed']} rad/s", "audit": None, "speeds.points": 2})
        frequencies = np.array([mode["frequency"] for mode in rotorsim.stability(there).summary()["modes"]])
        assert np.abs(frequencies / critical["speed"] - 1).min() < 1e-3
    warnings = " ".join(result.warnings)
    assert "audit: a divergence grows" in warnings and "barely damped" not in warnings
    result.save(tmp_path / "modes.h5")
    assert "divergence 1" in cli("show", "modes.h5").out and "divergence 1" in result._repr_html_()
    for name in figures_of(result):
        assert result.plot(name).axes
    assert "divergence" in result.plot("campbell").axes[0].texts[0].get_text()
