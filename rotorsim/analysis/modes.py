"""Damped modes, and following them from one speed to the next."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from rotorsim.dynamics.linear import LinearMachine
from rotorsim.support.arrays import Array, ComplexArray, IntArray
from rotorsim.support.threads import one_blas_thread

# A damping ratio above minus this is not told from zero: an undamped rotor is not called unstable.
NEUTRAL = 1e-7


def instability(roots: NDArray[Any]) -> Array:
    """The least damping ratio with its sign reversed, over the last axis: positive when a mode grows."""
    size = np.abs(roots)
    return (roots.real / (size + 1e-9 * size.max(axis=-1, keepdims=True) + 1e-300)).max(axis=-1) - NEUTRAL


class Modes(NamedTuple):
    """By rising frequency. Roots that only decay, without turning, are left out."""

    roots: ComplexArray
    shapes: ComplexArray  # (modes, n), of unit modal mass
    forwardness: Array  # from −1, a backward circle, to 1, a forward one
    instability: float

    def summary(self, time_unit: float) -> list[dict[str, Any]]:
        return [
            {
                "frequency": root.imag * time_unit,
                "growth_rate": root.real * time_unit,
                "log_decrement": -2 * math.pi * root.real / root.imag if root.imag else None,
                "direction": direction(forwardness),
            }
            for root, forwardness in zip(self.roots.tolist(), self.forwardness, strict=True)
        ]


def direction(forwardness: float) -> str:
    return "planar" if abs(forwardness) < 1e-6 else "forward" if forwardness > 0 else "backward"


def modes_of(linear: LinearMachine) -> Modes:
    structure = linear.machine.structure
    with one_blas_thread(bool(linear.gas)):
        roots, vectors = np.linalg.eig(linear.state_matrix())
    roots = roots.astype(complex)
    turning = roots.imag > 1e-7 * np.abs(roots)
    growing = (roots.imag == 0) & (roots.real > 1e-9 * np.abs(roots).max())
    if linear.gas:
        # Most roots are the gas's own. Participation factors tell the rotor's from them.
        own = slice(2 * structure.size)
        with one_blas_thread():
            share = np.abs(vectors[own].T * np.linalg.inv(vectors)[:, own]).sum(axis=1)
        turning &= (share > 0.1) | (roots.real > 0)
    kept = np.flatnonzero(turning | growing)
    kept = kept[np.argsort(roots.imag[kept], kind="stable")]
    shapes = vectors[: structure.size, kept].T.astype(complex)
    momentum = shapes.conj() @ structure.mass
    modal_mass = (momentum * shapes).sum(axis=1).real
    forwardness = (
        linear.machine.sense * (momentum * (shapes @ structure.quarter_turn.T)).sum(axis=1).imag / modal_mass
    )
    return Modes(roots[kept], shapes / np.sqrt(modal_mass)[:, None], forwardness, float(instability(roots)))


def track(sets: list[Modes], mass: Array, highest: float) -> IntArray:
    """(speeds, curves): which mode of each set continues each curve, or −1 where the curve has none.

    Modes are matched by shape and by root, so a curve runs straight through a crossing. Only curves that
    come below the frequency `highest` are kept.
    """
    curves: list[dict[int, int]] = []
    alive: dict[int, int] = {}  # the curve that each mode of the last set is on
    for index, now in enumerate(sets):
        near = np.flatnonzero(now.roots.imag <= 2 * highest)
        matched = {}
        if alive and len(near):
            before, old = sets[index - 1], np.array(list(alive))
            likeness = np.abs(before.shapes[old].conj() @ mass @ now.shapes[near].T) ** 2
            a, b = before.roots[old, None], now.roots[near]
            cost = 1 - likeness + 2 * np.abs(a - b) / (np.abs(a) + np.abs(b))
            for row, column in zip(*linear_sum_assignment(np.minimum(cost, 1.3)), strict=True):
                if cost[row, column] < 1.3:
                    matched[int(near[column])] = alive[old[row]]
        for mode in near.tolist():
            if mode not in matched:
                matched[mode] = len(curves)
                curves.append({})
            curves[matched[mode]][index] = mode
        alive = matched
    lowest = [min(sets[index].roots[mode].imag for index, mode in curve.items()) for curve in curves]
    typical = [np.median([sets[index].roots[mode].imag for index, mode in curve.items()]) for curve in curves]
    kept = [curves[k] for k in np.argsort(typical) if lowest[k] <= highest]
    return np.array([[curve.get(index, -1) for curve in kept] for index in range(len(sets))], dtype=np.int64)
