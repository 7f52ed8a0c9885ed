"""The keys of [run], [start], [[load]], [study] and [dimensionless] keep their names, forms and defaults."""

import json
import tomllib
from pathlib import Path

import pytest
from helpers import FRISWELL

import rotorsim
from rotorsim.model.loads import LOADS
from rotorsim.model.model import spec_of
from rotorsim.model.settings import Dimensionless, Run, Speeds, Start
from rotorsim.model.spec import Spec
from rotorsim.model.study import Study

FOLDER = Path(__file__).parent / "format_1"
RELEASED = json.loads((FOLDER / "tables.json").read_text())
SETTINGS = tomllib.loads((FOLDER / "settings.toml").read_text())
MODELS = [FRISWELL | keys for keys in SETTINGS["with_dimensions"]] + SETTINGS["without_dimensions"]
TABLES = {
    "model": Spec,
    "run": Run,
    "start": Start,
    "speeds": Speeds,
    "study": Study,
    "dimensionless": Dimensionless,
}


@pytest.mark.parametrize("table", RELEASED)
def test_no_key_is_gone(table):
    assert set({**TABLES, **LOADS}[table].keys()) >= set(RELEASED[table])


@pytest.mark.parametrize("keys", MODELS)
def test_released_settings_still_run(keys):
    model = rotorsim.Model(keys)
    result = rotorsim.sweep(model, workers=1) if "sweep" in keys else rotorsim.simulate(model)
    assert result.status == "ok"


def test_released_defaults():
    """As docs/models.md and docs/sweeps.md of release 0.1 state them."""
    spec = spec_of(rotorsim.Model(FRISWELL))
    run, start, study = spec.run, spec.start, spec.study
    assert (run.revolutions, run.discard, run.samples_per_revolution) == (200, 0.5, 64)
    assert (run.tolerance, run.integrator, run.method) == (1e-8, "scipy", "LSODA")
    assert (run.lyapunov, run.contact_ratio) == (False, 0.005)
    assert start.position == start.offset == start.velocity == (0, 0)
    assert (study.follow, study.nudge, study.poincare_points) == (None, 1e-3, 32)
    assert (study.orbits, study.engine) == (False, "compiled")
