"""One liquid thrust pad of finite width, by finite volumes on the journal films' stencil.

    ∇·(h³ ∇p) = 6 μ ω ∂h/∂θ + 12 μ ∂h/∂t

This is Reynolds' equation for a full, laminar film of one viscosity, with ambient pressure all round. The
least film, the viscosity, the angular speed and the mean radius are all 1, so pressures are in μ ω (R/h)².
Nothing here cavitates: where a film diverges, the caller must see that the pressure stays above ambient.
"""

import math
from typing import NamedTuple

import numpy as np

from rotorsim.film.stencil import Stencil, factorise, substitute
from rotorsim.support.arrays import Array

# Cells of the coarser of two grids, at refinement 1. The finer has twice as many each way.
_ALONG, _ACROSS = 32, 16
# An incline's cells shrink towards its outlet as this power of the film, for its pressure gathers there.
_SHRINKING = 0.75


class PadShape(NamedTuple):
    arc: float
    width: float  # radially, over the mean radius
    sector: bool  # or else a rectangle, as the handbook's charts take it
    refinement: float = 1.0  # a factor on the cells of `solve_slider`, in both directions


class Profile(NamedTuple):
    """A taper that is linear in angle, unless it has a `step` or a `pivot`, each a fraction of the length."""

    ratio: float  # the thickest film over the least
    step: float | None = None
    pivot: float | None = None  # the radial line about which a flat pad tilts


class SliderSolution(NamedTuple):
    """Per pad. Forces are in μ ω R⁴/h², torque in μ ω R⁴/h, flows in ω R² h and damping in μ R⁴/h³."""

    load: float
    torque: float
    flow: float
    side_flow: float
    damping: float  # with the whole film closing at one speed
    moment: float  # about the pivot, and positive if it opens the inlet. A pad with no pivot has none
    shrinking_load: float  # the load and the moment that arise as the film closes in proportion, ḣ = −h
    shrinking_moment: float
    centre: float  # the pressure's mean angle, as a fraction of the length from the inlet
    peak_pressure: float
    angle: Array
    radial: Array  # from 0 at the inner edge to 1 at the outer
    pressure: Array
    thickness: Array  # along the outer edge, where a flat sector's is both thickest and least
    grid_error: float = 0.0  # of the finer grid, which the extrapolation has mostly removed


_EXTRAPOLATED = SliderSolution._fields[: SliderSolution._fields.index("angle")]


def graded(count: int, crowding: float = 0.9) -> Array:
    """From 0 to 1, closer together at both ends."""
    even = np.linspace(-1, 1, count + 1)
    return (1 + even + crowding * (np.sin(even * math.pi / 2) - even)) / 2


def _lever(shape: PadShape, pivot: float, share: Array | float, radius: Array | float) -> Array:
    """The distance from the pivot's line, towards the inlet."""
    behind = shape.arc * (pivot - np.asarray(share))
    return radius * (np.sin(behind) if shape.sector else behind)


def gap_at(shape: PadShape, profile: Profile, share: Array | float, radius: Array | float = 1.0) -> Array:
    """The film at a `share` of the length from the inlet. A flat sector's is h_p + γ r sin(θ_p − θ)."""
    ratio, step, pivot = profile
    if step is not None:
        height = np.less(share, step) * np.ones_like(radius)
    elif pivot is None or not shape.sector:
        height = (1 - np.asarray(share)) * np.ones_like(radius)
    else:
        rim = 1 + shape.width / 2
        highest = rim * math.sin(min(pivot * shape.arc, math.pi / 2))
        lowest = -rim * math.sin(min((1 - pivot) * shape.arc, math.pi / 2))
        height = (_lever(shape, pivot, share, radius) - lowest) / (highest - lowest)
    return 1 + (ratio - 1) * height


def solve_slider(
    shape: PadShape, ratio: float, step: float | None = None, pivot: float | None = None
) -> SliderSolution:
    """By Richardson's extrapolation from two grids, which change smoothly with the `Profile`."""
    profile = Profile(ratio, step, pivot)
    # A step has half of the cells on each side, so their number is even.
    along, across = 2 * round(shape.refinement * _ALONG / 2), round(shape.refinement * _ACROSS)
    coarse = _on_grid(shape, profile, along, across)
    fine = _on_grid(shape, profile, 2 * along, 2 * across)
    limits = {name: (4 * getattr(fine, name) - getattr(coarse, name)) / 3 for name in _EXTRAPOLATED}
    error = max(
        abs(getattr(fine, name) / limits[name] - 1)
        for name in ("load", "torque", "flow", "side_flow", "damping", "peak_pressure")
        if limits[name]
    )
    return fine._replace(**limits, grid_error=error)


def _faces_along(profile: Profile, cells: int) -> Array:
    if profile.step is not None:
        part = graded(cells // 2)
        return np.concatenate([profile.step * part, profile.step + (1 - profile.step) * part[1:]])
    stretch = _SHRINKING * math.log(profile.ratio)
    shares = graded(cells, 0.8)
    return np.expm1(-stretch * shares) / math.expm1(-stretch) if stretch else shares


def _on_grid(shape: PadShape, profile: Profile, along: int, across: int) -> SliderSolution:
    faces, sides = _faces_along(profile, along), graded(across, 0.97)
    middle = (faces[1:] + faces[:-1])[:, None] / 2
    radial = (sides[1:] + sides[:-1]) / 2
    length = shape.arc * np.diff(faces)[:, None]
    breadth = shape.width * np.diff(sides)
    spread = shape.width if shape.sector else 0.0
    radius = 1 + spread * (radial - 0.5)
    rims = 1 + spread * (sides - 0.5)
    area = length * breadth * radius
    gap = gap_at(shape, profile, middle, radius)

    # Half a cell on either side of each face, in series.
    half_resistance = length / 2 / gap**3
    resistance = _either_side(half_resistance)
    around = breadth / radius / resistance
    dragged = 6 * breadth * radius * _either_side(half_resistance * gap) / resistance
    outward = gap_at(shape, profile, middle, rims) ** 3 * length * rims / _either_side(breadth / 2)

    # The stencil has no flow below its first row, so that row is the ambient inner edge.
    free = np.ones(outward.shape, bool)
    free[:, 0] = False
    factor = factorise(Stencil(_with_inner_edge(around), outward, np.zeros(outward.shape), False), free)
    pressure, squeezed, shrunk = (
        substitute(factor, _with_inner_edge(source))[:, 1:]
        for source in (-np.diff(dragged, axis=0), 12 * area, 12 * area * gap)
    )

    field = np.pad(pressure, 1)
    rises = np.diff(field[:, 1:-1], axis=0)
    flows = (dragged - around * rises) / 12
    if profile.step is None:
        crests = _crests(middle[:, 0], pressure)
    else:
        # The pressure peaks on the step's face, half a cell beyond the last centre.
        on_faces = pressure + half_resistance * (6 * gap * radius - 12 * flows[1:] / breadth) * radius
        crests = on_faces[along // 2 - 1]
    load = float((pressure * area).sum())
    lever = 0.0 if profile.pivot is None else _lever(shape, profile.pivot, middle, radius)
    shares = np.concatenate([[0], middle[:, 0], [1]])
    return SliderSolution(
        load=load,
        # Couette shear, and the pressure's push on the slope or the step.
        torque=float((area * radius**2 / gap).sum() + (dragged * rises).sum() / 12),
        flow=float(flows[0].sum()),
        side_flow=float(flows[0].sum() - flows[-1].sum()),
        damping=float((squeezed * area).sum()),
        moment=float((pressure * area * lever).sum()),
        shrinking_load=float((shrunk * area).sum()),
        shrinking_moment=float((shrunk * area * lever).sum()),
        centre=float((pressure * area * middle).sum() / load) if load else 0.5,
        peak_pressure=float(_crests(radial, crests[:, None])[0]),
        angle=shape.arc * shares,
        radial=np.concatenate([[0], radial, [1]]),
        pressure=field,
        thickness=gap_at(shape, profile, shares, rims[-1]),
    )


def _crests(places: Array, values: Array) -> Array:
    """The top of each column, by a parabola through its highest value and the two beside that."""
    highest = values.argmax(axis=0).clip(1, len(places) - 2)
    around = highest + np.array([[-1], [0], [1]])
    (before, at, after), (left, centre, right) = places[around], np.take_along_axis(values, around, axis=0)
    rising, falling = (centre - left) / (at - before), (right - centre) / (after - at)
    bend = (falling - rising) / (after - before)
    slope = rising + bend * (at - before)
    peaked = (rising > 0) & (falling < 0)
    return values.max(axis=0) - np.divide(slope**2, 4 * bend, out=np.zeros_like(bend), where=peaked)


def _either_side(cells: Array) -> Array:
    """At each face along the first axis, the sum of the cells that meet there."""
    faces = np.zeros((len(cells) + 1, *cells.shape[1:]))
    faces[:-1] = cells
    faces[1:] += cells
    return faces


def _with_inner_edge(cells: Array) -> Array:
    return np.hstack([np.zeros((len(cells), 1)), cells])
