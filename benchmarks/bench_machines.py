"""Whole sweeps of machines with many states, against release 0.1 in the same run, on one core.

That release is taken from this repository's history, and runs with its defaults. This version runs with them too, and
at the loosest tolerance of a ladder at which its error is no larger. The error is the geometric mean, over the points,
of the largest in their Poincaré sections, against this version at a tolerance of 1e-12.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import best_time, show

import rotorsim
from rotorsim.support.arrays import Array

RELEASE = "574a23b"
SWEEPS = {
    "floating_ring": ("10000 rpm", "30000 rpm"),
    "tilting_pad": ("6000 rpm", "12000 rpm"),
    "friswell_on_films": ("1000 rpm", "1900 rpm"),
}
POINTS = 64
LADDER = (10.0 ** -np.arange(5, 12.1, 0.5)).tolist()


def model_of(name: str) -> rotorsim.Model:
    if name not in SWEEPS:
        points = {"sweep.dimensionless.eccentricity.points": 24, "sweep.dimensionless.speed.points": 64}
        return rotorsim.load(name, points)
    low, high = SWEEPS[name]
    changes = {
        "speed": low,
        "run.revolutions": 100,
        "sweep": {"speed": {"from": low, "to": high, "points": POINTS}},
    }
    return rotorsim.load(name, changes)


def section(model: rotorsim.Model) -> Array:
    return rotorsim.sweep(model, workers=1)["poincare_y"]


def seconds_a_point(model: rotorsim.Model) -> float:
    return best_time(lambda: section(model), 2) / section(model)[..., 0, 0].size


def compare(name: str, old_time: float, old_section: Array) -> None:
    model = model_of(name)
    exact = section(model.replace({"run.tolerance": 1e-12}))

    def error(found: Array) -> float:
        return float(np.exp(np.nanmean(np.log(np.abs(found - exact).max(axis=(-1, -2)) + 1e-20))))

    models = (model.replace({"run.tolerance": tolerance}) for tolerance in LADDER)
    matched = next(each for each in models if error(section(each)) <= error(old_section))
    show(name, f"0.1 takes {old_time * 1e3:.1f} ms a point")
    for label, each in (
        ("by default", model),
        (f"at matched error, tolerance {matched['run.tolerance']:.0e}", matched),
    ):
        time = seconds_a_point(each)
        show(f"  {label}", f"{time * 1e3:.1f} ms: {old_time / time:.1f} times as fast")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        repository = Path(__file__).parents[1]
        archive = subprocess.run(["git", "archive", RELEASE], cwd=repository, capture_output=True, check=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        for name in (*SWEEPS, "stability_map"):
            call, environment = [sys.executable, __file__, name], os.environ | {"PYTHONPATH": folder}
            time, points = json.loads(
                subprocess.run(call, env=environment, capture_output=True, check=True).stdout
            )
            compare(name, time, np.array(points))


if __name__ == "__main__":
    if sys.argv[1:]:
        released = model_of(sys.argv[1])
        print(json.dumps([seconds_a_point(released), section(released).tolist()]))
    else:
        main()
