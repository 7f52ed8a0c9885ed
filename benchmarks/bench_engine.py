"""Whole sweeps, and the engine alone, against odeint and heyoka's batch mode: on one core, at matched error.

The peers save nothing. odeint runs at a tolerance of 1e-8, on a Numba right-hand side. The others each take the
loosest tolerance of a ladder at which their error is no larger than its own. Errors are from odeint at 1e-13, over
the first 40 revolutions, since some of the orbits are chaotic.
"""

import math
from functools import partial

import numpy as np
from peers import by_heyoka, by_odeint, error, matched
from timing import best_times, show

import rotorsim
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.ode import Ode
from rotorsim.integrate.batch import LaneBatch, Task
from rotorsim.support.arrays import Array
from rotorsim.support.lanes import WIDTH
from rotorsim.sweeps.grid import Grid

LADDER = (10.0 ** -np.arange(3, 12.1, 0.25)).tolist()
JUDGED = np.linspace(0, 80 * math.pi, 1281)
FILM = {
    "type": "plain",
    "film": "short",
    "diameter": 0.05,
    "length": 0.012,
    "clearance": 0.11e-3,
    "viscosity": 0.018,
}
DISK = {"mass": 32.1, "journal_mass": 8, "stiffness": 25e6, "external_damping": 2100, "journal_damping": 2100}
JEFFCOTT = rotorsim.Model(
    gravity=9.81,
    rotor={"type": "jeffcott", **DISK},
    bearing=[FILM],
    load=[{"type": "unbalance", "eccentricity": 5e-5}],
    run={"revolutions": 300},
    sweep={"speed": {"from": "300 rad/s", "to": "1800 rad/s", "points": 48}},
)
MAP = rotorsim.load(
    "stability_map", {"sweep.dimensionless.eccentricity.points": 24, "sweep.dimensionless.speed.points": 64}
)


def jeffcott_numbers(speed: float) -> list[float]:
    clearance, disk, journals = FILM["clearance"], DISK["mass"], DISK["journal_mass"]
    force = FILM["viscosity"] * FILM["diameter"] / 2 * FILM["length"] ** 3 / (2 * clearance**2)
    return [
        force / (journals / 2 * clearance * speed),
        9.81 / (clearance * speed**2),
        5e-5 / clearance,
        DISK["stiffness"] / (disk * speed**2),
        DISK["external_damping"] / (disk * speed),
        DISK["stiffness"] / (journals * speed**2),
        DISK["journal_damping"] / (journals * speed),
    ]


def point_numbers(eccentricity: float, speed: float) -> list[float]:
    """The film carries the weight at that eccentricity: Ocvirk's load."""
    load = eccentricity * math.hypot(math.pi * math.sqrt(1 - eccentricity**2), 4 * eccentricity)
    return [2 * (1 - eccentricity**2) ** 2 / (load * speed**2), 1 / speed**2, 0.0]


def by_engine(odes: list[Ode], times: Array, tolerance: float) -> Array:
    return (
        LaneBatch([Task(ode, np.zeros(ode.size), times, tolerance) for ode in odes], WIDTH)
        .run()
        .batch.samples
    )


def compare(label: str, model: rotorsim.Model, cases: Array, revolutions: int) -> None:
    grid = Grid(model)
    odes = [Ode(build_machine(grid.spec_at(point))) for point in range(grid.points)]
    exact = by_odeint(cases, JUDGED, 1e-13)
    allowed = error(by_odeint(cases, JUDGED, 1e-8), exact)
    ours = matched(partial(by_engine, odes, JUDGED), exact, allowed, LADDER)
    theirs = matched(partial(by_heyoka, cases, JUDGED), exact, allowed, LADDER)
    show(f"{label}: error {allowed:.0e}", f"our tolerance {ours:.0e}, heyoka's {theirs:.0e}")
    ends = np.array([0, 2 * math.pi * revolutions])
    works = (
        partial(by_odeint, cases, ends, 1e-8),
        partial(rotorsim.sweep, model.replace({"run.tolerance": ours}), workers=1),
        partial(rotorsim.sweep, model, workers=1),
        partial(by_heyoka, cases, ends, theirs),
        partial(by_engine, odes, ends, ours),
    )
    scipy, whole, by_default, heyoka, engine = (1e3 * time / len(cases) for time in best_times(works))
    show(
        "  whole sweep, a point", f"{whole:.2f} ms; odeint {scipy:.0f} ms, {scipy / whole:.0f} times as long"
    )
    show("  the same at our default tolerance", f"{by_default:.2f} ms; {scipy / by_default:.0f} times")
    show(
        "  integration alone", f"{engine:.2f} ms; heyoka {heyoka:.2f} ms, {heyoka / engine:.2f} times as long"
    )


def main() -> None:
    speeds = Grid(JEFFCOTT).axes[0].values
    compare("Jeffcott rotor", JEFFCOTT, np.array([jeffcott_numbers(speed) for speed in speeds]), 300)
    eccentricities, speeds = (axis.values for axis in Grid(MAP).axes)
    compare(
        "Point rotor's map", MAP, np.array([point_numbers(e, s) for e in eccentricities for s in speeds]), 200
    )


if __name__ == "__main__":
    main()
