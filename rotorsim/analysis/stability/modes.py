"""Damped modes: those of a linear machine's roots that an engineer means. docs/theory.md gives the tests."""

import math
from typing import Any, NamedTuple

import numpy as np
import scipy.linalg
from numpy.typing import NDArray

from rotorsim.dynamics.linear import LinearMachine
from rotorsim.rotors.base import Structure
from rotorsim.support.arrays import Array, BoolArray, ComplexArray
from rotorsim.support.threads import one_blas_thread

# A damping ratio above minus this is not told from zero: an undamped rotor is not called unstable.
NEUTRAL = 1e-7
# Damping ratios. Past the first, a motion falls by e⁻¹³ in one cycle. Past the second it has no resonance, and
# past the third its amplification factor is under the 2.5 at which API 684 takes it as critically damped.
_NEARLY_OVERDAMPED, _NO_RESONANCE, _WELL_DAMPED = 0.9, math.sqrt(0.5), 0.2
_HIGH = 5.0  # times the shaft speed, and the first resonance
PLANAR = 1e-6  # forwardness
_REPEATED = 1e-6  # the distance between roots, over their size, that rounding alone can make
_RIGID = (
    3e-7  # of the largest root: rounding leaves a free rotor's double roots at zero about a tenth of this
)
_TRACE_SHARE = 0.1  # of a root's inertia and stiffness
_OF_PADS = 0.9  # their share of a mode's kinetic energy
_LEAST_PARTICIPATION = 0.1  # of the rotor's states in a root, where elements add their own
# A cavity's states stand for a delay. Their well-damped roots give every state a large part, so shares decide.
_LEAST_SHARE = 0.25


def _growth_ratios(roots: NDArray[Any]) -> Array:
    size = np.abs(roots)
    return roots.real / (size + 1e-9 * size.max(axis=-1, keepdims=True) + 1e-300) - NEUTRAL


def instability(roots: NDArray[Any]) -> Array:
    """The least damping ratio with its sign reversed, over the last axis: positive when a mode grows."""
    return _growth_ratios(roots).max(axis=-1)


class Modes(NamedTuple):
    """The divergences, fastest first, and then the modes by rising frequency. No root that grows is left out."""

    roots: ComplexArray
    shapes: ComplexArray  # (modes, n), of unit modal mass
    forwardness: Array  # from −1, a backward circle, to 1, a forward one
    growth_ratios: Array  # as `instability`, for each
    high: BoolArray  # far above the shaft speed and the first resonance
    of_pads: BoolArray  # in which the rotor hardly moves
    instability: float  # of every root, listed or not

    @property
    def growing(self) -> BoolArray:
        return self.growth_ratios > 0

    @property
    def diverging(self) -> BoolArray:
        return diverging(self.roots)

    def entry(self, index: int, time_unit: float) -> dict[str, Any]:
        root = complex(self.roots[index])
        return {
            "frequency": root.imag * time_unit,
            "growth_rate": root.real * time_unit,
            "log_decrement": log_decrement(root),
            "direction": direction(self.forwardness[index]),
        }

    def summary(self, time_unit: float) -> list[dict[str, Any]]:
        return [self.entry(index, time_unit) for index in range(len(self.roots))]

    def least_stable(self) -> int | None:
        """By growth rate. A high mode or a pad's counts only if it grows: little damps one, or excites it."""
        counted = np.flatnonzero(self.growing | ~(self.high | self.of_pads))
        return int(counted[self.roots.real[counted].argmax()]) if len(counted) else None

    def first_forward(self, damping: Array) -> int | None:
        """The rotor's lowest mode that does not whirl backward, given the machine's damping matrix.

        A film adds well-damped roots near half the shaft speed, in which damping outweighs inertia. They count
        only if no other mode does but high ones.
        """
        forward = np.flatnonzero((self.forwardness > -PLANAR) & oscillating(self.roots) & ~self.of_pads)
        roots, size = self.roots[forward], np.abs(self.roots[forward])
        modal_damping = _modal(self.shapes[forward], damping).real
        of_film = (-roots.real > _WELL_DAMPED * size) & (modal_damping > 2 * size)
        for chosen in (~of_film & ~self.high[forward], np.ones(len(forward), bool)):
            if chosen.any():
                return int(forward[chosen][0])
        return None


def oscillating(roots: Any) -> BoolArray:
    """Neither nearly overdamped nor, if it grows, a divergence."""
    return np.abs(roots.real) < _NEARLY_OVERDAMPED * roots.imag / math.sqrt(1 - _NEARLY_OVERDAMPED**2)


def diverging(roots: Any) -> BoolArray:
    """Return which roots are divergences: those that grow, and are real or nearly so.

    Gyroscopic moments and rounding give a pair of real roots a small imaginary part, which is no vibration.
    """
    return (roots.real > 0) & ~oscillating(roots)


def root_of(entry: dict[str, Any]) -> complex:
    """Return the root σ + iω of an entry of a summary's `modes` or `unstable_modes`."""
    return complex(entry["growth_rate"], entry["frequency"])


def is_divergence(entry: dict[str, Any]) -> bool:
    """Return whether an entry of a summary's `modes` or `unstable_modes` is a divergence."""
    return bool(diverging(root_of(entry)))


def log_decrement(root: complex) -> float | None:
    """Return −2πσ/ω for the root σ + iω, or None for a real root or a divergence."""
    return -2 * math.pi * root.real / root.imag if root.imag and not diverging(root) else None


def direction(forwardness: float) -> str:
    return "planar" if abs(forwardness) < PLANAR else "forward" if forwardness > 0 else "backward"


def modes_of(linear: LinearMachine) -> Modes:
    machine, structure = linear.machine, linear.machine.structure
    with one_blas_thread(linear.with_states is not None):
        roots, vectors = np.linalg.eig(linear.state_matrix())
    roots, shapes = roots.astype(complex), vectors[: structure.size].T.astype(complex)
    shapes /= np.sqrt(_modal(shapes, structure.mass).real + 1e-300)[:, None]
    growth = _growth_ratios(roots)
    # A divergence is one with any mass, however small.
    physical = ~_of_trace_masses(linear, roots, shapes) | (growth > _NEARLY_OVERDAMPED)
    if not machine.seats:
        physical &= np.abs(roots) > _RIGID * np.abs(roots).max()
    vibrating = oscillating(roots) & ~_creeping(structure, shapes)
    pads = [part.index for part in machine.parts if part.kind in ("tilt", "pivot")]
    of_pads = np.abs(shapes[:, pads]) ** 2 @ np.diag(structure.mass)[pads] > _OF_PADS
    if of_pads.any():
        vibrating &= ~_of_trace_springs(linear, roots, shapes)
    if linear.with_states is not None:
        participation = _participation(vectors)
        of_rotor = participation[:, : 2 * structure.size].sum(axis=1)
        vibrating &= of_rotor > _LEAST_PARTICIPATION
        if any(film.marches and film.memory for film in machine.films):
            vibrating &= (growth > -_WELL_DAMPED) | (of_rotor > _LEAST_SHARE * participation.sum(axis=1))
    vibrating &= physical
    resonant = vibrating & ~of_pads & (-roots.real < _NO_RESONANCE * np.abs(roots))
    first = roots.imag[resonant].min(initial=np.inf)
    high = roots.imag > _HIGH * max(abs(machine.speed), first)
    of_mesh = high & (roots.imag > machine.mesh_limit)
    kept = np.flatnonzero((vibrating & ~of_mesh) | (physical & (growth > 0) & (roots.imag >= 0)))
    kept = kept[np.argsort(np.where(diverging(roots), -roots.real, roots.imag)[kept], kind="stable")]
    whirl = -1j * machine.sense * structure.mass @ structure.quarter_turn
    shapes = _as_circles(roots[kept], shapes[kept], structure.mass, whirl)
    return Modes(
        roots=roots[kept],
        shapes=shapes,
        forwardness=_modal(shapes, whirl).real,
        growth_ratios=growth[kept],
        high=high[kept],
        of_pads=of_pads[kept],
        instability=float(growth[physical].max()),
    )


def _modal(shapes: ComplexArray, matrix: NDArray[Any]) -> ComplexArray:
    """φᴴ A φ for each shape."""
    return ((shapes.conj() @ matrix) * shapes).sum(axis=1)


def _of_trace_masses(linear: LinearMachine, roots: ComplexArray, shapes: ComplexArray) -> BoolArray:
    """Roots that would go to infinity if massless journals and pads really had no mass."""
    trace = linear.machine.structure.trace_mass
    if not trace.any():
        return np.zeros(len(roots), bool)
    squared = np.abs(roots) ** 2
    total = squared + np.abs(_modal(shapes, linear.stiffness))
    return squared * _modal(shapes, trace).real > _TRACE_SHARE * total


def _of_trace_springs(linear: LinearMachine, roots: ComplexArray, shapes: ComplexArray) -> BoolArray:
    """A pad with no pressure rocks on the trace of stiffness that its pivot is given."""
    tilts = [part.index for part in linear.machine.parts if part.kind == "tilt"]
    elastic = np.abs(shapes[:, tilts]) ** 2 @ np.diag(linear.machine.structure.stiffness)[tilts]
    return elastic > _TRACE_SHARE * np.abs(roots) ** 2


def _creeping(structure: Structure, shapes: ComplexArray) -> BoolArray:
    """Shapes that the shaft's internal damping overdamps. They seem to whirl only because they turn with it."""
    if not structure.circulatory.any():
        return np.zeros(len(shapes), bool)
    internal = np.abs(_modal(shapes, structure.circulatory @ structure.quarter_turn).real)
    elastic = np.abs(_modal(shapes, structure.stiffness))
    return internal > 2 * _NEARLY_OVERDAMPED * np.sqrt(elastic) + 1e-9


def _participation(vectors: NDArray[Any]) -> Array:
    """(root, state): how much each state takes part in each root. Most of a gas film's roots are its own."""
    with one_blas_thread():
        return np.abs(vectors.T * np.linalg.inv(vectors))


def double_roots(roots: ComplexArray) -> list[int]:
    """The first of each pair of neighbours that only rounding parts."""
    return np.flatnonzero(np.abs(np.diff(roots)) < _REPEATED * np.abs(roots[1:])).tolist()


def _as_circles(roots: ComplexArray, shapes: ComplexArray, mass: Array, whirl: NDArray[Any]) -> ComplexArray:
    """Any mix of a double root's shapes is one too. Unless they are planar, choose a backward and a forward one."""
    for first in double_roots(roots):
        pair = shapes[first : first + 2]
        overlap = pair.conj() @ mass @ pair.T
        senses = _modal(pair, whirl).real
        if senses.prod() < _REPEATED - 1:
            continue  # two circles already, which must each keep their own root
        if np.abs(senses).max() >= PLANAR and abs(overlap[0, 1]) < 1 - _REPEATED:
            mixes = scipy.linalg.eigh(pair.conj() @ whirl @ pair.T, overlap)[1]
            shapes[first : first + 2] = mixes.T @ pair
    return shapes
