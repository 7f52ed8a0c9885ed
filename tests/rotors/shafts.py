"""Plain shafts on two linear bearings, and their deflections by Timoshenko's beam theory."""

import math

import rotorsim

STEEL = {"density": 7850, "young_modulus": 210e9, "shear_modulus": 81e9}


def shaft(speed, length, diameter, bearings=None, stiffness=1e9, damping=1e4, rotor=None, **keys):
    section = {"length": length, "diameter": diameter}
    springs = {"type": "linear", "stiffness": stiffness, "damping": damping}
    return rotorsim.Model(
        speed=speed,
        rotor={"type": "shaft", "material": STEEL, "section": [section], **(rotor or {})},
        bearing=[springs | {"at": at} for at in bearings or (0, length)],
        **keys,
    )


def rigidities(diameter):
    """Return EI and κGA, with Cowper's (1966) factor for a solid circle."""
    poisson = 210 / (2 * 81) - 1
    return 210e9 * math.pi * diameter**4 / 64, 6 * (1 + poisson) / (
        7 + 6 * poisson
    ) * 81e9 * math.pi * diameter**2 / 4


def middle_per_force(length, diameter, stiffness):
    """Return the deflection at the middle under a unit force there."""
    bending, shear = rigidities(diameter)
    return length**3 / (48 * bending) + length / (4 * shear) + 1 / (2 * stiffness)


def middle_per_acceleration(length, diameter, stiffness):
    """Return the deflection at the middle under the shaft's own mass, for a unit acceleration."""
    (bending, shear), mass = rigidities(diameter), 7850 * length * math.pi * diameter**2 / 4
    return mass * (5 * length**3 / (384 * bending) + length / (8 * shear) + 1 / (2 * stiffness))
