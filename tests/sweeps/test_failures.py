"""Every option of a study works with elements, and a sweep that yields nothing says so."""

import numpy as np
import pytest

import rotorsim
from rotorsim.support.errors import SolverError
from rotorsim.sweeps import chunk

SPEEDS = ["4000 rpm", "5000 rpm", "6000 rpm"]
SEAL = {"type": "seal", "law": "linear", "stiffness": "100 kN/m"}
RUB = {"type": "rub", "gap": "2 mil", "stiffness": "1 MN/m", "friction": 0.05}


def with_elements(*elements):
    changes = {"element": list(elements), "run.revolutions": 20, "run.tolerance": 1e-10, "probe": [{}]}
    return rotorsim.load("oil_whirl", changes | {"sweep.speed": SPEEDS})


@pytest.mark.slow
@pytest.mark.parametrize("elements", [(SEAL,), (SEAL, RUB)], ids=["seal", "seal and rub"])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"study.engine": "scipy"},
        {"study.follow": "speed"},
        {"study.spectrum": False, "study.poincare_points": 0},
        {"study.highest_order": 6, "study.probe": 0, "study.coordinate": "x"},
        {"run.until": "settled", "run.max_revolutions": 40},
        {"run.lyapunov": True, "run.samples_per_revolution": 8},
        {"sweep.speed": SPEEDS[:1]},
        {
            "sweep": {"element.0.stiffness": [1e5, 2e5, 3e5]},
            "study.tie": [{"key": "bearing.pedestal.stiffness", "to": "element.0.stiffness", "factor": 500}],
            "bearing.pedestal": {"mass": 20, "stiffness": 1e8, "damping": 1e4},
        },
    ],
    ids=lambda changes: ",".join(changes) or "plain",
)
def test_a_kept_orbit_with_elements_is_the_run(elements, changes):
    """The reference is the same point as a single run, which SciPy integrates."""
    result = rotorsim.sweep(with_elements(*elements).replace(changes | {"study.orbits": True}), workers=1)
    assert (result["status"] == "ok").all(), result["reason"]
    last = tuple(size - 1 for size in result["status"].shape)
    alone = rotorsim.simulate(result.model_at(*last).replace({"run.integrator": "scipy"}))
    count = min(len(alone.time), result["time"].shape[-1])
    assert result["x"][last][:count] == pytest.approx(alone.x[:count], abs=1e-4 * alone.clearance[0])
    forces = [entry["max_force"] for entry in alone.summary()["elements"]]
    assert result["element_max_force"][last] == pytest.approx(forces, rel=1e-3, abs=1e-3)


def test_a_sweep_of_bad_input_exits_with_2_each_time(cli, tmp_path):
    study = rotorsim.Model(
        speed="3000 rpm",
        analysis="stability",
        rotor={"type": "point", "mass": 10},
        bearing=[{"type": "linear", "stiffness": [1e6, 0]}],
        sweep={"rotor.mass": [10, 20]},
    )
    (tmp_path / "loose.toml").write_text(study.to_toml())
    for name in ("loose.toml", "loose.toml", "loose.h5"):
        outcome = cli("sweep", name, "--workers", 1)
        error = outcome.err.splitlines()[-1]
        assert outcome.status == 2 and "resumes" not in outcome.out
        assert error.startswith("Error: Every point of the sweep failed") and "unsupported along y" in error
    assert rotorsim.read(tmp_path / "loose.h5").status == "failed"
    result = rotorsim.sweep(study, workers=1)
    assert result.status == "failed" and "unsupported along y" in result.warnings[-1]


@pytest.mark.parametrize(("failing_below", "status"), [(np.inf, 1), (5, 0)])
def test_failed_numerics_exit_with_1_only_if_no_point_is_left(cli, monkeypatch, failing_below, status):
    solve = chunk.summarise_performance

    def failing(spec, display):
        if spec.gravity_value < failing_below:
            raise SolverError("The search did not converge.")
        return solve(spec, display)

    monkeypatch.setattr(chunk, "summarise_performance", failing)
    settings = ("--set", "analysis=bearing", "--set", "sweep.gravity=[1, 10]")
    outcome = cli("sweep", "friswell_short", *settings, "--workers", 1, "--no-plot")
    assert outcome.status == status and "did not converge" in outcome.err


def test_a_steady_sweep_in_which_no_point_carries_its_load_has_failed():
    changes = {"analysis": "bearing", "speed": 0, "sweep": {"bearing.clearance": ["4 mil", "5 mil"]}}
    result = rotorsim.sweep(rotorsim.load("oil_whirl", changes), workers=1)
    assert (result["status"] == "contact").all() and result.status == "failed"
