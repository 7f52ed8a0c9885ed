"""Modes by name: 1F is the first forward mode, 1B the first backward one, and so on."""

from collections import Counter

import numpy as np

from rotorsim.analysis.stability.mode_tracking import matches
from rotorsim.analysis.stability.modes import Modes, direction, double_roots
from rotorsim.analysis.stability.threshold import Scan
from rotorsim.dynamics.linear import LinearMachine
from rotorsim.support.arrays import Array, IntArray

_PATTERNS = {
    "rigid": "rigid {}",
    "forward": "{}F",
    "backward": "{}B",
    "planar": "{}P",
    "film": "film {}",
    "pad": "pad {}",
    "divergence": "divergence {}",
}
# A film's own root whirls at about half the speed of its journal, and no faster than this share of it.
_FILM_WHIRL = 0.75
_RIGID_STRAIN = 0.1  # the most strain energy, over the kinetic, in a free rotor's nutation
_FILM_DAMPING = 0.2  # its least damping ratio


def _kinds(linear: LinearMachine, modes: Modes) -> list[str]:
    machine, roots = linear.machine, modes.roots
    kinds = [direction(forwardness) for forwardness in modes.forwardness.tolist()]
    for index in np.flatnonzero(modes.diverging).tolist():
        kinds[index] = "divergence"
    # Any mix of a double root's two planes is a mode too, and so is each circle.
    for index in double_roots(roots):
        if kinds[index : index + 2] == ["planar", "planar"]:
            kinds[index : index + 2] = "backward", "forward"
    first = modes.first_forward(linear.damping)
    fastest = abs(machine.speed) * max(abs(spool.speed_ratio) for spool in machine.spools)
    for index, (root, shape) in enumerate(zip(roots.tolist(), modes.shapes, strict=True)):
        if kinds[index] == "divergence":
            continue
        if modes.of_pads[index]:
            kinds[index] = "pad"
        elif (
            not machine.seats
            and abs(shape.conj() @ linear.stiffness @ shape) < _RIGID_STRAIN * abs(root) ** 2
        ):
            kinds[index] = "rigid"
        elif machine.films and kinds[index] == "forward" and first not in (None, index):
            is_viscous = (shape.conj() @ linear.damping @ shape).real > 2 * abs(root)
            is_whirl = root.imag < _FILM_WHIRL * fastest and -root.real > _FILM_DAMPING * abs(root)
            if index < (first or 0) or (is_viscous and is_whirl):
                kinds[index] = "film"
    return kinds


def _numbered(kinds: list[str]) -> list[str]:
    counts, names = Counter[str](), []
    for kind in kinds:
        counts[kind] += 1
        names.append(_PATTERNS[kind].format(counts[kind]))
    return names


def mode_names(linear: LinearMachine, modes: Modes) -> list[str]:
    """Each kind is counted by rising frequency."""
    return _numbered(_kinds(linear, modes))


def curve_names(scan: Scan, speeds: Array, curves: IntArray) -> list[str]:
    """Each curve of `track` keeps the name that its mode has at the model's speed, or just above a speed of 0.

    Those that are overdamped there take the next numbers.
    """
    if not curves.size:
        return []
    own = abs(scan.family.machine.speed) or float(speeds[min(int(speeds[0] == 0), len(speeds) - 1)])
    nearest = int(np.where(speeds > 0, np.abs(speeds - own), np.inf).argmin())
    kinds = _kinds(scan.linear(own), scan.modes(own))
    present = curves[nearest][curves[nearest] >= 0]
    modes, mass = scan.modes(float(speeds[nearest])), scan.family.machine.structure.mass
    at_own = matches(modes, present, scan.modes(own), np.arange(len(kinds)), mass)
    indices = []
    for curve in curves.T:
        if curve[nearest] in at_own:
            indices.append(at_own[curve[nearest]])
            continue
        rows = np.flatnonzero(curve >= 0)
        row = rows[len(rows) // 2]
        speed = float(speeds[row])
        indices.append(len(kinds))
        kinds.append(_kinds(scan.linear(speed), scan.modes(speed))[curve[row]])
    names = _numbered(kinds)
    return [names[index] for index in indices]
