"""Damped critical speeds: where the curves of a Campbell diagram meet the speed of a spool."""

from typing import Any

import numpy as np
from scipy.optimize import brentq

from rotorsim.analysis.stability.modes import root_of
from rotorsim.analysis.stability.threshold import Scan
from rotorsim.support.arrays import Array, ComplexArray

# A frequency that misses the spool's speed by this share has jumped across it, from one root to another.
_JUMP = 0.01


def critical_speeds(scan: Scan, arrays: dict[str, Array], names: list[str]) -> list[dict[str, Any]]:
    """Find where a mode with a damping ratio between −0.7 and 0.7 meets the speed of a spool.

    Each critical speed is given as the model's speed, whichever spool meets it.
    """
    speeds, found = np.abs(arrays["speed"]), []
    roots = arrays["growth_rate"] + 1j * arrays["frequency"]
    resonant = _is_resonant(roots)
    may_resonate = resonant[:-1] | resonant[1:]
    for spool in scan.family.machine.spools:
        ratio = abs(spool.speed_ratio)
        gap = roots.imag - ratio * speeds[:, None]
        for row, column in np.argwhere((gap[:-1] * gap[1:] <= 0) & (gap[:-1] != 0) & may_resonate):
            ends, forwardness = slice(row, row + 2), arrays["forwardness"][row + 1, column]
            if entry := _crossing(scan, ratio, speeds[ends], roots[ends, column], forwardness):
                found.append(entry | {"name": names[column], "spool": spool.name})
    return sorted(found, key=lambda entry: abs(entry["speed"]))


def _is_resonant(roots: Any) -> Any:
    return np.abs(roots.real) < roots.imag


def _crossing(
    scan: Scan, ratio: float, speeds: Array, roots: ComplexArray, forwardness: float
) -> dict[str, Any] | None:
    """Find the critical speed of the mode that has these two `roots` at these two `speeds`.

    Return None if the mode has no resonance where it meets the spool's speed. That happens where two real roots
    join and begin to oscillate.
    """

    def mode_at(speed: float) -> dict[str, Any] | None:
        modes = scan.modes(speed)
        if not len(modes.roots):
            return None
        distance = np.abs(modes.roots - np.interp(speed, speeds, roots))
        # Only the sense of whirl tells the modes of a double root apart.
        distance += 1e-5 * speed * np.abs(modes.forwardness - forwardness)
        return modes.entry(int(distance.argmin()), 1.0)

    def excess(speed: float) -> float:
        if speed in speeds:
            return float(np.interp(speed, speeds, roots.imag)) - ratio * speed
        mode = mode_at(speed)
        return (mode["frequency"] if mode else 0.0) - ratio * speed

    speed = brentq(excess, *speeds.tolist(), rtol=1e-7)
    mode = mode_at(speed)
    if mode is None or not _is_resonant(root_of(mode)):
        return None
    if not _is_resonant(roots).all() and abs(excess(speed)) > _JUMP * ratio * speed:
        return None
    sense = scan.family.machine.sense
    return {"speed": sense * speed, "log_decrement": mode["log_decrement"], "direction": mode["direction"]}
