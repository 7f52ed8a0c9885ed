"""One liquid thrust pad of finite width, on the journal films' lattice.

    ∇·(h³ ∇p) = 6 μ ω ∂h/∂θ + 12 μ ∂h/∂t

The least film, the viscosity, the angular speed and the mean radius are all 1, so pressures are in
μ ω (R/h)². The film converges or steps down, so it never cavitates.
"""

import math
from typing import NamedTuple

import numpy as np

from rotorsim.film.lattice import Lattice, factorise, substitute
from rotorsim.support.arrays import Array

_ALONG, _ACROSS = 24, 28  # cells in each half of the length, and across the width


class PadShape(NamedTuple):
    arc: float
    width: float  # radially, over the mean radius
    sector: bool  # or else a rectangle, as the handbook's charts take it


class SliderSolution(NamedTuple):
    """Per pad. Forces are in μ ω R⁴/h², torque in μ ω R⁴/h, flows in ω R² h and damping in μ R⁴/h³."""

    load: float
    torque: float
    flow: float
    side_flow: float
    damping: float
    centre: float  # of pressure, as a fraction of the length from the inlet
    angle: Array
    radial: Array  # from 0 at the inner edge to 1 at the outer
    pressure: Array
    thickness: Array


def graded(count: int, crowding: float = 0.9) -> Array:
    """From 0 to 1, closer together at both ends."""
    even = np.linspace(-1, 1, count + 1)
    return (1 + even + crowding * (np.sin(even * math.pi / 2) - even)) / 2


def solve_slider(shape: PadShape, ratio: float, step: float | None = None) -> SliderSolution:
    """`ratio` is the inlet film over the outlet's. The pad is a plane, or steps down at `step` of its length."""
    part = graded(_ALONG, 0.7)
    share = np.concatenate([step * part, step + (1 - step) * part[1:]]) if step else graded(2 * _ALONG, 0.6)
    if not step:
        # A steep incline's pressure gathers at its outlet.
        share = np.log1p(math.expm1(1.0) * share) if ratio > 4 else share
    middle, length = (share[1:] + share[:-1]) / 2, shape.arc * np.diff(share)
    gap = np.where(middle < step, ratio, 1.0) if step else ratio + (1 - ratio) * middle
    sides = graded(_ACROSS, 0.97)
    rims, rows = (1 + shape.sector * shape.width * (s - 0.5) for s in (sides, (sides[1:] + sides[:-1]) / 2))
    breadth = shape.width * np.diff(sides)
    # Half a cell on either side of each face, in series.
    resistance, carried = (np.convolve(length / 2 / gap**power, [1, 1]) for power in (3, 2))
    around = np.outer(1 / resistance, breadth / rows)
    dragged = 6 * np.outer(carried / resistance, breadth * rows)
    across = np.outer(gap**3 * length, rims / np.convolve(breadth / 2, [1, 1]))
    # The lattice has no flow below its first row, so that row is the ambient inner edge.
    lattice = Lattice(
        np.pad(around, ((0, 0), (1, 0))), across, np.pad(-np.diff(dragged, axis=0), ((0, 0), (1, 0))), False
    )
    free = np.ones(across.shape, bool)
    free[:, 0] = False
    factor, area = factorise(lattice, free), np.outer(length, breadth * rows)
    pressure = substitute(factor, lattice.source)[:, 1:]
    squeezed = substitute(factor, np.pad(12 * area, ((0, 0), (1, 0))))[:, 1:]
    load, padded = float((pressure * area).sum()), np.pad(pressure, ((1, 1), (0, 0)))
    flows = (dragged - around * np.diff(padded, axis=0)).sum(axis=1) / 12
    # Couette shear, and the pressure's push on the slope or the step.
    torque = (area * rows**2 / gap[:, None]).sum() + (dragged * np.diff(padded, axis=0)).sum() / 12
    return SliderSolution(
        load,
        float(torque),
        float(flows[0]),
        float(flows[0] - flows[-1]),
        float((squeezed * area).sum()),
        float(middle @ (pressure * area).sum(axis=1) / load) if load else 0.5,
        shape.arc * np.concatenate([[0], middle, [1]]),
        np.concatenate([[0], (sides[1:] + sides[:-1]) / 2, [1]]),
        np.pad(pressure, 1),
        np.pad(gap, 1, mode="edge"),
    )
