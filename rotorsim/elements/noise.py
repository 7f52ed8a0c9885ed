"""A random force that is a fixed function of time: band-limited Gaussian noise.

White Gaussian samples come from a hash of the seed and their own index, so any time can be evaluated without those
before it. A low-pass filter turns the samples into the coefficients of a B-spline, which is the force.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

from rotorsim.elements.base import Port
from rotorsim.elements.law import State, Term, law
from rotorsim.elements.loads import Load
from rotorsim.elements.speed_program import SpeedProgram
from rotorsim.support.arrays import Array
from rotorsim.support.jit import jitable, subroutine
from rotorsim.support.rows import Rows, address_of, after, floats_at

# These four numbers define the signal of a seed. Changing one would change published results.
_KNOTS_PER_CYCLE = 4  # at the frequency of the bandwidth
_ORDER = 8  # of the B-spline, which therefore has six continuous derivatives
_TAPS = 257
_EDGE_WIDTH = 0.02  # of the bandwidth: the standard deviation of the Gaussian that rounds the spectrum's edge

_STEPS_PER_CYCLE = 8  # at least, because the error control of an integrator does not notice a weak force

# The coefficients are computed a block at a time. A cache holds an even and an odd block, and then scratch space.
_BLOCK = 512  # intervals between knots
_COEFFICIENTS = _BLOCK + _ORDER - 1
_SLOT = 1 + 2 * _COEFFICIENTS  # the block's index, and then x and y of each coefficient
_SAMPLES = _COEFFICIENTS + _TAPS - 1

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_FIRST_FACTOR, _SECOND_FACTOR = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


def _power_share(frequency_ratio: float) -> float:
    """Return the power spectral density over its flat level, at a frequency given over the bandwidth."""
    return 0.5 * math.erfc((frequency_ratio - 1) / (math.sqrt(2) * _EDGE_WIDTH))


@functools.cache
def _constants() -> Array:
    """Return the filter's taps, and then the polynomials of the B-spline's pieces, by falling powers.

    The filter is designed by frequency sampling. Its gain also makes up for the B-spline's own, which is sinc⁸.
    """
    frequencies = np.fft.rfftfreq(16 * _TAPS)
    shares = np.array([_power_share(_KNOTS_PER_CYCLE * frequency) for frequency in frequencies])
    gains = np.sqrt(shares * _KNOTS_PER_CYCLE / 2) / np.sinc(frequencies) ** _ORDER
    taps = np.roll(np.fft.irfft(gains), _TAPS // 2)[:_TAPS]
    degree = _ORDER - 1
    # The B-spline is a sum of truncated powers. The first coefficient of an interval meets its last piece.
    pieces = [
        math.comb(degree, power)
        * sum(
            (-1) ** knot * math.comb(_ORDER, knot) * (piece - knot) ** (degree - power)
            for knot in range(piece + 1)
        )
        / math.factorial(degree)
        for piece in range(degree, -1, -1)
        for power in range(degree, -1, -1)
    ]
    return np.append(taps, pieces)


@jitable
def _scrambled(bits: np.uint64) -> np.uint64:
    """Mix 64 bits, by the output function of SplitMix64 (Steele, Lea & Flood 2014, second-hand)."""
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_FACTOR
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_FACTOR
    return bits ^ (bits >> np.uint64(31))


@jitable
def _uniform(seed: int, index: int) -> float:
    """Return the random number of that index, which lies strictly between 0 and 1."""
    start = _scrambled(np.uint64(seed) + _GOLDEN)
    return (float(_scrambled(start + np.uint64(index) * _GOLDEN) >> np.uint64(12)) + 0.5) * 2.0**-52


@subroutine
def _fill_block(coefficients: Rows, samples: Rows, taps: Rows, seed: int, block: int) -> None:
    """Compute one block's coefficients, from pairs of Gaussian samples by the Box–Muller transform."""
    for sample in range(_SAMPLES):
        index = 2 * (block * _BLOCK + sample)
        radius = math.sqrt(-2.0 * math.log(_uniform(seed, index)))
        angle = 2.0 * math.pi * _uniform(seed, index + 1)
        samples[2 * sample], samples[2 * sample + 1] = radius * math.cos(angle), radius * math.sin(angle)
    for entry in range(2 * _COEFFICIENTS):
        coefficients[entry] = 0.0
    for tap in range(_TAPS):
        weight, shifted = taps[tap], after(samples, 2 * tap)
        for entry in range(2 * _COEFFICIENTS):
            coefficients[entry] += weight * shifted[entry]


@law(inputs=(), has_branches=True)
def _noise(
    state: State, force: float, knot_rate: float, seed: float, constants: float, cache: float
) -> tuple[float, float]:
    """Return force × Σ cₖ B(knot_rate × time − k) along each axis, for any time. The last two are addresses."""
    place = knot_rate * state.time
    if not math.isfinite(place):
        return math.nan, math.nan
    interval = math.floor(place)
    block, part = interval // _BLOCK, place - interval
    taps, slot = floats_at(constants), after(floats_at(cache), (block & 1) * _SLOT)
    if slot[0] != block:
        _fill_block(after(slot, 1), after(floats_at(cache), 2 * _SLOT), taps, int(seed), block)
        slot[0] = block
    coefficients, pieces = after(slot, 1 + 2 * (interval - block * _BLOCK)), after(taps, _TAPS)
    x = y = 0.0
    for piece in range(_ORDER):
        weight = 0.0
        for power in range(_ORDER):
            weight = weight * part + pieces[piece * _ORDER + power]
        x += weight * coefficients[2 * piece]
        y += weight * coefficients[2 * piece + 1]
    return force * x, force * y


@dataclass(frozen=True, kw_only=True)
class Noise(Load):
    """A Gaussian force with independent axes, whose spectrum is flat from zero up to the bandwidth.

    Its law writes to a cache that the element owns, so one element serves one thread at a time.
    """

    port: Port
    name: str
    force: float  # the root mean square along each axis
    bandwidth: float  # an angular frequency
    seed: int

    @property
    def autonomous(self) -> bool:
        return False

    @functools.cached_property
    def _arrays(self) -> tuple[Array, Array]:
        """Return the law's constants and its cache, which must live as long as the element."""
        return _constants(), np.full(2 * _SLOT + 2 * _SAMPLES, math.nan)

    def terms(self, program: SpeedProgram) -> tuple[Term, ...]:
        knot_rate = _KNOTS_PER_CYCLE * self.bandwidth / (2 * math.pi)
        return (Term(_noise, (self.force, knot_rate, self.seed, *map(address_of, self._arrays))),)

    def longest_step(self, speed: float) -> float:
        return 2 * math.pi / (_STEPS_PER_CYCLE * self.bandwidth)

    def spectral_density(self, frequency: float) -> float:
        """Return the one-sided power spectral density along each axis, per unit of angular frequency."""
        return self.force**2 / self.bandwidth * _power_share(frequency / self.bandwidth)
