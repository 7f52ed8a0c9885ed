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


def bare(bearing, speed=1.0, **numbers):
    """A model without dimensions of one bearing."""
    return rotorsim.Model(dimensionless={"speed": speed, **numbers}, bearing=[bearing])


def film_of(bearing, sense=1.0):
    from rotorsim.model.model import spec_of

    keys = spec_of(bare(bearing, eccentricity=0.1)).bearing[0]
    return keys.oil_film(keys.bore(sense)).film


def steady(model):
    return first_bearing(rotorsim.bearing_performance(model))


PROFILES = {
    "plain": {"type": "plain", "film": "finite"},
    "fed": {"type": "plain", "film": "finite", "feed": "thickest"},
    "partial": {"type": "partial", "arc": "160 deg"},
    "axial_groove": {"type": "axial_groove"},
    "elliptical": {"type": "elliptical"},
    "offset_half": {"type": "offset_half", "preload": 0.4},
    "three_lobe": {"type": "lobed", "lobes": 3, "preload": 0.5},
    "wave": {"type": "wave", "amplitude_ratio": 0.3},
    "pressure_dam": {"type": "pressure_dam", "dam_depth": 2},
}
PROFILES = {name: {**keys, "length_ratio": 0.5} for name, keys in PROFILES.items()}
