"""Following modes from one speed to the next."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from rotorsim.analysis.stability.modes import Modes
from rotorsim.support.arrays import Array, IntArray


def track(sets: list[Modes], mass: Array, highest: float) -> IntArray:
    """(speeds, curves): which mode of each set continues each curve, or −1 where the curve has none.

    Modes are matched by shape and by root, so a curve runs straight through a crossing. Only curves that
    come below the frequency `highest`, or grow somewhere, are kept.
    """
    growing = [modes.roots.imag[modes.growing].max(initial=0) for modes in sets]
    reach = 2 * max([highest, *growing])
    curves: list[dict[int, int]] = []
    alive: dict[int, int] = {}  # the curve that each mode of the last set is on
    for index, now in enumerate(sets):
        near = np.flatnonzero(now.roots.imag <= reach)
        matched = {}
        if alive and len(near):
            before, old = sets[index - 1], np.array(list(alive))
            mac = np.abs(before.shapes[old].conj() @ mass @ now.shapes[near].T) ** 2
            a, b = before.roots[old, None], now.roots[near]
            cost = 1 - mac + 2 * np.abs(a - b) / (np.abs(a) + np.abs(b))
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
    grows = [any(sets[index].growing[mode] for index, mode in curve.items()) for curve in curves]
    kept = [curves[k] for k in np.argsort(typical) if lowest[k] <= highest or grows[k]]
    return np.array([[curve.get(index, -1) for curve in kept] for index in range(len(sets))], dtype=np.int64)
