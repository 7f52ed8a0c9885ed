"""A machine packed into arrays for compiled code.

Lengths are in the machine's `length_unit` and time is in radians at its `rate`, so that the state
y = (q, q̇) is of order one and a single tolerance suits all of it.
"""

import math
from typing import NamedTuple

import numpy as np

from rotorsim.dynamics.machine import Machine
from rotorsim.support.arrays import Array, Records

ELEMENT = np.dtype(
    [(name, "i8") for name in ("law", "film", "start", "spin")]
    + [(name, "f8") for name in ("scale", "polarity", "wedge_ratio", "contact_limit")]
    # A floating ring's speed per unit of state, +1 if it is the sleeve and −1 if the journal, and its
    # acceleration from a unit of shear and from a unit of the force's moment.
    + [(name, "f8") for name in ("spin_scale", "spin_side", "spin_shear", "spin_moment")]
    # A pad's centre of curvature, its clearance, the direction of its middle and tan(arc / 4).
    + [(name, "f8") for name in ("centre_x", "centre_y", "clearance", "cos", "sin", "edge")]
)
HARMONIC = np.dtype(
    [
        ("port", "i8"),
        ("force", "f8"),
        ("unbalance", "f8"),
        ("ratio", "f8"),
        ("frequency", "f8"),
        ("phase", "f8"),
    ]
)
SPRING = np.dtype([("port", "i8"), ("start", "i8"), ("rows", "i8"), ("slowest", "f8"), ("step", "f8")])
_SPRING_ROWS = 512
_GUARD = 0.05  # of the contact limit
TABLE = np.dtype([("port", "i8"), ("start", "i8"), ("rows", "i8"), ("per_angle", "f8"), ("per_time", "f8")])


class System(NamedTuple):
    """Forces are in newtons, and enter through ports: one for each film, then each spring, then each load."""

    program: Array  # speed at time 0, its acceleration, and when that stops
    constant: Array  # (n,): acceleration from the static load
    linear: Array  # (4, n, n), or empty: the transposes of M⁻¹K, M⁻¹C, M⁻¹G and M⁻¹H
    gather: Array  # (films + springs, 2, n): each one's position in its clearances or the unit of length
    origin: Array  # (films + springs, 2): is then taken from that position
    scatter: Array  # (ports, 2, n): acceleration from a unit force at a port
    elements: Records
    springs: Records
    harmonics: Records
    tables: Records
    pool: Array  # the numbers of every table, end to end
    contact_guard: float  # a margin that a film cannot lose and regain between two of LSODA's short steps


def accelerations(machine: Machine, forces: Array) -> Array:
    """Scaled accelerations from generalised forces of shape (..., n)."""
    solved = np.linalg.solve(machine.structure.mass, forces.reshape(-1, machine.structure.size).T)
    return np.ascontiguousarray(solved.T).reshape(forces.shape) / (machine.length_unit * machine.rate**2)


def pack(machine: Machine) -> System:
    structure, rate, length = machine.structure, machine.rate, machine.length_unit
    matrices = [
        structure.stiffness.T,
        rate * structure.damping.T,
        rate**2 * structure.gyroscopic.T,
        rate * structure.circulatory.T,
    ]
    linear = length * np.array(matrices)
    ports = [
        part.rows
        for parts in (machine.films, machine.springs, machine.harmonics, machine.tables)
        for part in parts
    ]
    elements, pool = _elements(machine)
    links = [(link.mount, link.oil.clearance) for link in machine.films] + [
        (link.mount, length) for link in machine.springs
    ]
    springs = []
    for port, spring in enumerate(machine.springs, start=len(machine.films)):
        # Resampled finely over the speeds of the run, so that compiled code can interpolate linearly.
        speeds = np.linspace(
            min(machine.program[:2]), max(machine.program[:2]), 2 if machine.program.steady else _SPRING_ROWS
        )
        springs.append(
            (port, sum(map(len, pool)), len(speeds), speeds[0] / rate, (speeds[1] - speeds[0]) / rate or 1.0)
        )
        pool.append(length * np.ravel([spring.at(speed) * [[[1]], [[rate]]] for speed in speeds]))
    harmonics = [
        (port, load.force, load.unbalance * rate**2, load.ratio, load.frequency / rate, load.phase)
        for port, load in enumerate(machine.harmonics, start=len(links))
    ]
    tables = []
    for port, load in enumerate(machine.tables, start=len(links) + len(harmonics)):
        clock = (machine.sense, 0.0) if load.by_angle else (0.0, 1 / rate)
        tables.append((port, sum(map(len, pool)), len(load.table), *clock))
        pool.append(load.table.T.ravel())
    program = machine.program
    return System(
        program=np.array([program.start / rate, program.acceleration / rate**2, program.duration * rate]),
        constant=accelerations(machine, machine.static_load),
        linear=accelerations(machine, linear) if linear.any() else np.empty((0, 0, 0)),
        gather=np.array([mount.rows * (length / unit) for mount, unit in links]),
        origin=np.array([mount.offset / unit for mount, unit in links]),
        springs=np.array(springs, dtype=SPRING),
        scatter=accelerations(machine, np.array(ports)),
        elements=elements,
        harmonics=np.array(harmonics, dtype=HARMONIC),
        tables=np.array(tables, dtype=TABLE),
        pool=pool[0] if len(pool) == 1 else np.concatenate([np.empty(0), *pool]),
        contact_guard=_GUARD * max(machine.contact_limits, default=0.0),
    )


def _elements(machine: Machine) -> tuple[Records, list[Array]]:
    rows, pool = [], list[Array]()
    starts: dict[int, int] = {}
    for index, (link, limit) in enumerate(zip(machine.films, machine.contact_limits, strict=True)):
        spin, wedge, turning = -1, link.wedge_ratio, (0.0, 0.0, 0.0, 0.0)
        if link.spin:
            spin, wedge, lever = link.spin.index, float(link.on_journal), link.spin.lever
            gain = link.oil.clearance / (
                lever * machine.structure.mass[spin, spin] * machine.length_unit * machine.rate**2
            )
            turning = (
                machine.length_unit / lever,
                2 * wedge - 1,
                gain * link.oil.force_scale * machine.rate,
                gain,
            )
        for law, scale, pad, table, polarity, _ in link.oil.film.elements():
            if id(table) not in starts:
                starts[id(table)] = sum(map(len, pool))
                pool += [table] if table.size else []
            middle = pad.start + pad.arc / 2
            shape = (*pad.centre, pad.clearance, math.cos(middle), math.sin(middle), math.tan(pad.arc / 4))
            strength = scale * link.oil.force_scale * machine.rate
            rows.append(
                (law, index, starts[id(table)], spin, strength, polarity, wedge, limit, *turning, *shape)
            )
    return np.array(rows, dtype=ELEMENT), pool


def longest_step(machine: Machine) -> float:
    """A scaled step short enough that no load cycle, row of a table or whirl can pass unseen."""
    steps = [
        math.pi / 2,
        *(math.pi / 2 * machine.rate / frequency for frequency in machine.load_frequencies()),
    ]
    for load in machine.tables:
        # A pulse spans two intervals, so one very short interval alone, a jump, costs nothing.
        at = load.table[:, 0]
        narrowest = np.min(at[2:] - at[:-2]) / 2 if len(at) > 2 else load.period
        steps.append(max(narrowest, 1e-4 * load.period) * (1 if load.by_angle else machine.rate))
    return float(min(steps))
