"""On random machines, a run agrees with each linear analysis.

The run integrates a reduced shaft in time. `bearing` solves the whole shaft, `response` solves for amplitudes with
many more modes, and `stability` takes the whole shaft's eigenvalues.
"""

import math

import numpy as np
import pytest
from properties.machines import GRAVITY, pairs, stable_machine
from pytest import approx

import rotorsim

ENGINE = {"run.integrator": "compiled", "start.position": "equilibrium"}


def deflections_at_probes(machine, statics, orbit):
    """Return x and y of the shaft's static line at each probe that is on a shaft."""
    spools = ["main", *(spool["name"] for spool in machine.keys["rotor"].get("spool", ()))]
    on = [probe.get("spool", "main") for probe in machine.keys["probe"]]
    on += ["main"] * len(machine.keys["rotor"]["disk"])
    for spool, probe in zip(on, orbit.summary()["probes"], strict=False):
        distance = np.abs(statics.station - probe["at"]) + (statics.station_spool != spools.index(spool))
        yield statics.deflection[distance.argmin()]


@pairs("rest", quick=6)
def test_a_run_at_rest_equals_bearing(features, seed):
    machine = stable_machine("rest", features, seed)
    # It starts away from rest, so that it must find its own way there.
    model = machine.model(ENGINE | {"start.offset": [0.01, 0.01], "run.until": "settled"})
    model = model.replace(
        {"run.revolutions": 20, "run.max_revolutions": 20_000, "run.samples_per_revolution": 8}
    )
    statics, orbit = rotorsim.bearing_performance(model), rotorsim.simulate(model)
    summary, loads = orbit.summary(), np.hypot(*statics.load.T)
    assert summary["motion"] == "equilibrium"
    assert [entry["max_total_force"] for entry in summary["bearings"]] == approx(
        loads, abs=1e-3 * loads.max()
    )
    for entry, position in zip(summary["bearings"], statics.position, strict=True):
        if entry["settled_eccentricity"] is not None:
            assert entry["settled_eccentricity"] == approx(np.hypot(*position), abs=1e-3)
    if machine.kind == "shaft":
        expected = np.array(list(deflections_at_probes(machine, statics, orbit)))
        x, y = (
            (orbit.probe_x, orbit.probe_y)
            if orbit.limit_x is None
            else (orbit.probe_limit_x, orbit.probe_limit_y)
        )
        found = np.column_stack([x[-1], y[-1]])[: len(expected)]
        assert found == approx(expected, abs=1e-3 * np.abs(expected).max())


def small_harmonic_load(machine):
    """Add one of the loads that `response` takes. It moves a journal by about a thousandth of its clearance."""
    rng, size = machine.rng, 1e-3 * min(machine.sag, 5e-4 * machine.diameter)
    force = min(size * machine.stiffness, 1e-3 * machine.mass * GRAVITY)
    frequency = abs(machine.speed) * float(rng.choice([0.5, 2, 3]))
    loads = [
        {"type": "unbalance", "amount": force / machine.speed**2, "phase": 1.0} | machine.anywhere(),
        {"type": "rotating", "force": force, "ratio": -2.0} | machine.anywhere(),
        {"type": "base", "x": force / machine.mass / frequency**2, "frequency": frequency},
    ]
    machine.keys["load"].append(loads[rng.integers(len(loads))])


@pairs("response", quick=3, slow=40)
def test_a_small_run_equals_response(features, seed):
    machine = stable_machine("response", features, seed)
    small_harmonic_load(machine)
    model = machine.at_its_speed().replace(ENGINE)
    run = {
        "run.until": "settled",
        "run.revolutions": 40,
        "run.max_revolutions": 20_000,
        "run.tolerance": 1e-11,
    }
    summary = rotorsim.simulate(model.replace(run)).summary()
    assert summary["motion"] in ("synchronous", "subharmonic")
    found = [entry["peak_to_peak"] / 2 for entry in summary["bearings"] + summary["probes"]]
    expected = [entry["major_axis"] for entry in rotorsim.response(model).summary()["stations"]]
    assert found == approx(expected, rel=0.01, abs=1e-3 * max(expected))


def roots_of(samples, spacing):
    """Return the exponents of the damped sinusoids in the columns, by the matrix pencil method (Hua & Sarkar 1990)."""
    windows = np.lib.stride_tricks.sliding_window_view(np.diff(samples, axis=0), len(samples) // 3, axis=0)
    _, sizes, right = np.linalg.svd(windows.reshape(-1, windows.shape[-1]), full_matrices=False)
    space = right[sizes > 1e-5 * sizes[0]].T
    return np.log(np.linalg.eigvals(np.linalg.lstsq(space[:-1], space[1:])[0]).astype(complex)) / spacing


@pairs("decay", quick=3, slow=40)
def test_a_runs_decay_equals_stability(features, seed):
    machine = stable_machine("decay", features, seed)
    modes = [
        mode
        for mode in rotorsim.stability(machine.at_its_speed()).summary()["modes"]
        if mode["log_decrement"] < 2
    ]
    if not modes:
        pytest.skip("every mode is heavily damped, so there is no decay to measure")
    root = complex(modes[0]["growth_rate"], modes[0]["frequency"])
    period, force = 2 * math.pi / root.imag, 1e-4 * machine.mass * GRAVITY
    knock = [[0, 0, 0], [period / 4, force, force], [period / 2, 0, 0]]
    machine.keys["load"] += [{"type": "table", "rows": knock} | machine.at(part) for part in (0.3, 1.0)]
    samples = max(32, math.ceil(24 * root.imag / abs(machine.speed)))
    run = {"run.duration": 9 * period, "run.samples_per_revolution": samples, "run.tolerance": 1e-12}
    orbit = rotorsim.simulate(machine.model(ENGINE | run))
    stride = max(1, int(period / 24 / (orbit.time[1] - orbit.time[0])))
    after = np.flatnonzero(orbit.time[:-1] > period)[::stride]
    motion = np.hstack([orbit.x, orbit.y, orbit.probe_x, orbit.probe_y])[after]
    roots = roots_of(motion, orbit.time[after[1]] - orbit.time[after[0]])
    found = roots[np.abs(roots - root).argmin()]
    assert found.imag == approx(root.imag, rel=0.005)
    assert found.real == approx(root.real, rel=0.03)
