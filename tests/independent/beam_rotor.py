"""A uniform shaft with disks on linear supports, from the printed element matrices, and short-bearing coefficients.

Friswell, Penny, Garvey & Lees (2010), Dynamics of Rotating Machines, chapters 4 and 5, from memory; the tests hold it
to that book's examples. Each node has x, dx/dz, y and dy/dz. Run it to print the values that the tests use.
"""

import math

import numpy as np
import scipy.linalg
from scipy.optimize import brentq

DENSITY, YOUNG, SHEAR = 7810.0, 211e9, 81.2e9
RPM = math.pi / 30


def element(length, diameter):
    """A Timoshenko beam's stiffness, mass and rotary inertia in one plane."""
    area, inertia, poisson = math.pi * diameter**2 / 4, math.pi * diameter**4 / 64, YOUNG / (2 * SHEAR) - 1
    p = 12 * YOUNG * inertia * (7 + 6 * poisson) / (6 * (1 + poisson) * SHEAR * area * length**2)
    scale = np.outer([1, length, 1, length], [1, length, 1, length])

    def symmetric(a, b, c, d, e, f):
        return scale * np.array([[a, b, c, d], [b, e, -d, f], [c, -d, a, -b], [d, f, -b, e]])

    stiffness = YOUNG * inertia / ((1 + p) * length**3) * symmetric(12, 6, -12, 6, 4 + p, 2 - p)
    mass = symmetric(
        312 + 588 * p + 280 * p**2,
        44 + 77 * p + 35 * p**2,
        108 + 252 * p + 140 * p**2,
        -(26 + 63 * p + 35 * p**2),
        8 + 14 * p + 7 * p**2,
        -(6 + 14 * p + 7 * p**2),
    )
    rotary = symmetric(36, 3 - 15 * p, -36, 3 - 15 * p, 4 + 5 * p + 10 * p**2, -1 - 5 * p + 5 * p**2)
    return (
        stiffness,
        DENSITY * area * length / (840 * (1 + p) ** 2) * mass,
        DENSITY * inertia / (30 * (1 + p) ** 2 * length) * rotary,
    )


def example_rotor():
    """Example 5.9.1 in one plane: stiffness, mass and polar inertia. Its seven nodes are 0.25 m apart."""
    stiffness, mass, polar = np.zeros((3, 14, 14))
    own_stiffness, own_mass, rotary = element(0.25, 0.05)
    for first in range(0, 12, 2):
        block = np.s_[first : first + 4, first : first + 4]
        stiffness[block] += own_stiffness
        mass[block] += own_mass + rotary
        polar[block] += 2 * rotary
    for node, diameter in ((2, 0.28), (4, 0.35)):
        disk = DENSITY * math.pi * 0.07 * (diameter**2 - 0.05**2) / 4
        spin = disk * (diameter**2 + 0.05**2) / 8
        mass[2 * node, 2 * node] += disk
        mass[2 * node + 1, 2 * node + 1] += spin / 2 + disk * 0.07**2 / 12
        polar[2 * node + 1, 2 * node + 1] += spin
    return stiffness, mass, polar


def modes(speed, supports):
    """Roots by rising frequency, and whether each whirls forward. `supports` maps a node to its K and C."""
    plane_stiffness, plane_mass, polar = example_rotor()
    stiffness, mass = np.kron(np.eye(2), plane_stiffness), np.kron(np.eye(2), plane_mass)
    damping = speed * np.kron([[0, 1], [-1, 0]], polar)
    for node, (own_stiffness, own_damping) in supports.items():
        at = np.ix_([2 * node, 14 + 2 * node], [2 * node, 14 + 2 * node])
        stiffness[at] += own_stiffness
        damping[at] += own_damping
    state = np.block(
        [[np.zeros((28, 28)), np.eye(28)], [-np.linalg.solve(mass, np.hstack([stiffness, damping]))]]
    )
    roots, vectors = scipy.linalg.eig(state)
    order = [index for index in np.argsort(roots.imag) if roots[index].imag > 1e-6]
    x, y = vectors[0:14:2, order], vectors[14:28:2, order]
    return roots[order], (x * y.conj()).imag.sum(axis=0) > 0


def decrement(root):
    return -2 * math.pi * root.real / root.imag


def short_bearing(speed, load):
    """K and C of example 5.5.1's bearing, with x horizontal and y up."""
    diameter, length, clearance, viscosity = 0.1, 0.03, 1e-4, 0.1
    number = diameter * speed * viscosity * length**3 / (8 * load * clearance**2)
    e = brentq(
        lambda e: (1 - e * e) ** 2 - number * e * math.sqrt(16 * e * e + math.pi**2 * (1 - e * e)), 0, 1
    )
    s, pi2 = 1 - e * e, math.pi**2
    h, root = (pi2 * s + 16 * e * e) ** -1.5, math.sqrt(s)
    mixed = pi2 * (1 + 2 * e * e) - 16 * e * e
    stiffness = [
        [4 * (pi2 * (2 - e * e) + 16 * e * e), math.pi * (pi2 * s * s - 16 * e**4) / (e * root)],
        [
            -math.pi * (pi2 * s * (1 + 2 * e * e) + 32 * e * e * (1 + e * e)) / (e * root),
            4 * (pi2 * (1 + 2 * e * e) + 32 * e * e * (1 + e * e) / s),
        ],
    ]
    damping = [
        [2 * math.pi * root * mixed / e, -8 * mixed],
        [-8 * mixed, 2 * math.pi * (pi2 * s * s + 48 * e * e) / (e * root)],
    ]
    return h * load / clearance * np.array(stiffness), h * load / (clearance * speed) * np.array(damping)


def cross_coupling(amount):
    return np.array([[0, amount], [-amount, 0]]), np.zeros((2, 2))


def first_forward_decrement(amount):
    """Example 5.9.5 at 4000 rpm, with cross-coupling at its second disk."""
    bearing = (1e6 * np.eye(2), 3e3 * np.eye(2))
    roots, forward = modes(4000 * RPM, {0: bearing, 6: bearing, 4: cross_coupling(amount)})
    return decrement(roots[forward][0])


def roots_with_a_seal(speed):
    """On two short bearings, with 20 kN/m of cross-coupling at its middle, whose static force is left out."""
    _, mass, _ = example_rotor()
    weight = 9.80665 * mass[::2, ::2].sum()
    right = (
        9.80665 * np.tile([1, 0], 7) @ mass @ np.column_stack([np.arange(7) / 4, np.ones(7)]).ravel() / 1.5
    )
    supports = {
        0: short_bearing(speed, weight - right),
        6: short_bearing(speed, right),
        3: cross_coupling(2e4),
    }
    return modes(speed, supports)[0]


def range_of_stable_low_modes():
    def growth(speed):
        roots = roots_with_a_seal(speed)
        return roots[roots.imag < 1000].real.max()

    return brentq(growth, 100 * RPM, 1200 * RPM), brentq(growth, 1200 * RPM, 2400 * RPM)


if __name__ == "__main__":
    print("first forward decrement:", [round(first_forward_decrement(q), 4) for q in (0, 2e4, 4e4)])
    fastest = max(roots_with_a_seal(1200 * RPM), key=lambda root: root.real)
    print(f"with a seal: {fastest.imag / (2 * math.pi):.1f} Hz, decrement {decrement(fastest):.2e}")
    print(
        "its low modes are stable between",
        [round(speed / RPM, 1) for speed in range_of_stable_low_modes()],
        "rpm",
    )
