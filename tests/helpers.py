"""Models and shortcuts that many tests use."""

import math

import numpy as np

import rotorsim

# Friswell, Penny, Garvey & Lees (2010), example 5.5.1.
FRISWELL = {
    "speed": "1500 rpm",
    "rotor": {"type": "point", "weight": "525 N"},
    "bearing": [
        {
            "type": "plain",
            "film": "short",
            "diameter": "100 mm",
            "length": "30 mm",
            "clearance": "0.1 mm",
            "viscosity": "0.1 Pa s",
        }
    ],
}
FRISWELL_SPEED = 50 * math.pi
FRISWELL_MASS = 525 / 9.80665
FRISWELL_SCALE = 0.1 * 0.05 * 0.03**3 / (2 * 1e-4**2)  # μ R L³ / (2 c²)


def friswell(changes=None, **tables):
    return rotorsim.Model(FRISWELL, **tables).replace(changes or {})


def dimensionless(eccentricity, speed, unbalance=0.0, revolutions=200, **tables):
    numbers = {"eccentricity": eccentricity, "speed": speed, "unbalance": unbalance}
    return rotorsim.Model(dimensionless=numbers, run={"revolutions": revolutions}, **tables)


def path(orbit, bearing=0):
    """x + iy in clearances."""
    return (orbit.x + 1j * orbit.y)[:, bearing] / orbit.clearance[bearing]


def first_bearing(result):
    return result.summary()["bearings"][0]


def random_positions(rng, count, largest):
    angle = rng.uniform(0, 2 * np.pi, count)
    return rng.uniform(0, largest, (count, 1)) * np.column_stack([np.cos(angle), np.sin(angle)])
