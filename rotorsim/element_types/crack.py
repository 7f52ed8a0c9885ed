"""A transverse crack that opens while the shaft's bending stretches its side."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Annotated, ClassVar

import numpy as np

from rotorsim.element_types.base import ElementKeys, Site
from rotorsim.elements.base import Cycle, Element, Port, Scales, Tangent
from rotorsim.elements.law import Law, State, Term, law
from rotorsim.elements.law_element import LawElement
from rotorsim.elements.loads import Harmonic
from rotorsim.film.base import Linearised
from rotorsim.film.elementary import cos_sin
from rotorsim.inputs import units
from rotorsim.inputs.schema import Angle, KeyProblem, choice, quantity
from rotorsim.rotors.base import Bending
from rotorsim.rotors.load_spectrum import Band, LoadSpectrum, Step
from rotorsim.rotors.residual import as_real_matrix
from rotorsim.support.arrays import Array
from rotorsim.support.jit import jitable
from rotorsim.support.lanes import any_of, where

_TINY = 1e-300
_GAUSS_POINTS = 48
_HIGHEST_HARMONIC = 3  # of the speed, in the kink of a cosine crack under a steady load
_NEWTON_STEPS = 5
_LEAST_SLOPE = 0.3  # keeps a step of Newton's method from overshooting


def _crack_law(name: str, opening: Callable[[float, float, float, float], float]) -> Law:
    def crack(
        state: State,
        angle: float,
        stiffness: float,
        loss: float,
        cross_loss: float,
        relief: float,
        bow_along: float,
        bow_across: float,
    ) -> tuple[float, float]:
        """Return the part of the shaft's restoring force that the crack gives up.

        Less the bow, which has no stress, the bend is ξ towards the crack and η across it. With the crack open by
        the fraction f, the force is k f a ξ / (1 + relief × f a) with a = `loss`, and the same along η with
        `cross_loss`.
        """
        cos, sin = cos_sin(state.angle + angle)
        along, across = cos * state.x + sin * state.y - bow_along, cos * state.y - sin * state.x - bow_across
        opened = opening(along, across, relief * loss, relief * cross_loss)
        outward = stiffness * opened * loss * along / (1.0 + relief * opened * loss)
        sideways = stiffness * opened * cross_loss * across / (1.0 + relief * opened * cross_loss)
        return cos * outward - sin * sideways, sin * outward + cos * sideways

    crack.__name__ = crack.__qualname__ = f"{name}_crack"
    return law()(crack)


@jitable
def _hinge_opening(along: float, across: float, relieved: float, cross_relieved: float) -> float:
    """Return 1 while the crack's side is stretched, and otherwise 0 (Gasch 1976, second-hand)."""
    return where(along > 0.0, 1.0, 0.0)


@jitable
def _cosine_opening(along: float, across: float, relieved: float, cross_relieved: float) -> float:
    """Return f = (1 + cos ψ) / 2, with ψ the angle from the crack to the bend (Mayes & Davies 1984, second-hand).

    The open crack relieves the bend by 1 + f × `relieved` along it, and by 1 + f × `cross_relieved` across it. So ψ
    depends on f, and Newton's method finds both.
    """
    opened = 0.5 + 0.5 * along / math.sqrt(along * along + across * across + _TINY)
    for _ in range(_NEWTON_STEPS if any_of(relieved > 0.0) else 0):
        relief, cross_relief = 1.0 + opened * relieved, 1.0 + opened * cross_relieved
        x, y = along * cross_relief, across * relief
        cos = x / math.sqrt(x * x + y * y + _TINY)
        slope = 1.0 + 0.5 * (1.0 - cos * cos) * cos * (relieved / relief - cross_relieved / cross_relief)
        step = (0.5 + 0.5 * cos - opened) / max(slope, _LEAST_SLOPE)
        opened = where(relieved > 0.0, min(max(opened + step, 0.0), 1.0), opened)
    return opened


_LAWS = {"hinge": _crack_law("hinge", _hinge_opening), "cosine": _crack_law("cosine", _cosine_opening)}


@lru_cache(maxsize=64)
def open_compliances(depth_ratio: float) -> tuple[float, float]:
    """The kink of an open crack for a unit moment, times E R³ / (1 − ν²): bending that opens it, and across that.

    Dimarogonas & Papadopoulos (1983, second-hand) cut the section into strips across the crack's straight front,
    and give each the stress intensity of an edge-cracked strip in bending or in tension (Tada, Paris & Irwin 1973).
    """
    points, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    half_width = 2 * math.sqrt(depth_ratio * (1 - depth_ratio))
    beside = half_width * points[:, None]
    height = 2 * np.sqrt(1 - beside**2)
    deepest = height / 2 - 1 + 2 * depth_ratio
    depth = deepest * (points + 1) / 2
    turn = math.pi * depth / (2 * height)
    common = np.sqrt(math.pi * depth * np.tan(turn) / turn) / np.cos(turn) / (math.pi / 4)
    bent = common * height / 2 * (0.923 + 0.199 * (1 - np.sin(turn)) ** 4)
    pulled = common * beside * (0.752 + 2.02 * depth / height + 0.37 * (1 - np.sin(turn)) ** 3)
    area = half_width * weights[:, None] * deepest * weights / 2
    return float(2 * (area * bent**2).sum()), float(2 * (area * pulled**2).sum())


Fraction = Annotated[float, quantity(units.NUMBER, least=0, below=1)]


class CrackKeys(ElementKeys):
    """A transverse [crack](rub-cracks-seals.md) that opens and shuts as the shaft turns."""

    law: Annotated[str, choice("hinge", "cosine")]
    """A `hinge` (Gasch 1976) is open while the shaft is bent towards the crack's side, and otherwise shut. A
    `cosine` (Mayes & Davies 1984) is open by (1 + cos ψ) / 2, with ψ the angle from the crack to the bend.
    """
    angle: Angle = 0.0
    """Where the crack's side faces at time 0, from +x towards +y."""
    stiffness_loss: Fraction | None = None
    """On a Jeffcott rotor: the share of the shaft's stiffness that the open crack takes away, in the
    direction of the crack.
    Required, or give `depth_ratio`.
    """
    cross_loss: Fraction = 0.0
    """On a Jeffcott rotor: the share that it takes away across that direction."""
    depth_ratio: Annotated[float, quantity(units.NUMBER, least=0, most=0.5)] | None = None
    """On a shaft, in place of the two losses: the crack's depth over the diameter. The section must be solid."""

    pushes_shaft: ClassVar[bool] = False

    def check(self, dimensionless: bool) -> None:
        self.require("stiffness_loss", "depth_ratio")
        if self.depth_ratio is not None:
            self.forbid("depth_ratio sets it; give one or the other", "stiffness_loss", "cross_loss")

    def kink_spectrum(self, speed: float) -> LoadSpectrum:
        """Return a step for a hinge. A hinge opens when the bend is across the crack, so its kink jumps."""
        if self.law == "hinge" and self.depth_ratio and speed:
            opening, across = open_compliances(self.depth_ratio)
            return Step(across / opening)
        return Band(_HIGHEST_HARMONIC * speed)

    def install(self, site: Site) -> Element:
        if not site.spools[0]:
            raise KeyProblem(f"{site.name}.spool", "a crack breathes only in a spool that turns.")
        bending = self._bending(site)
        losses = (self.stiffness_loss or 0.0, self.cross_loss)
        if (bending.compliance is None) != (self.depth_ratio is None):
            raise KeyProblem(
                f"{site.name}.{'stiffness_loss' if self.depth_ratio is None else 'depth_ratio'}",
                'a rotor of type "shaft" takes depth_ratio, and any other takes stiffness_loss.',
            )
        if bending.compliance is not None:
            opening, across = open_compliances(self.depth_ratio) if self.depth_ratio else (0.0, 0.0)
            losses = (bending.compliance * opening, bending.compliance * across)
            site.assembly.port_residuals[site.name] = bending.residuals
        return Crack(
            port=Port(bending.rows, -bending.sag, site.spools),
            name=site.name,
            share=site.share,
            keys=self,
            bending=bending,
            losses=losses,
        )

    def _bending(self, site: Site) -> Bending:
        if site.rotor.bending:
            try:
                return site.rotor.bending(site.name)
            except ValueError as error:
                raise KeyProblem(f"{site.name}.at", str(error)) from None
        # Papers write a Jeffcott rotor on rigid supports as one mass on one spring.
        springs = site.assembly.springs
        if not (site.rotor.nodes or site.assembly.films) and len(springs) == 1 and springs[0].is_constant:
            stiffness, port = springs[0].coefficients[0, 0], springs[0].port
            if np.array_equal(stiffness, stiffness[0, 0] * np.eye(2)):
                return Bending(port.rows, float(stiffness[0, 0]), -port.offset)
        raise KeyProblem(
            f"{site.name}.type",
            'a crack needs a shaft that bends: a rotor of type "jeffcott" or "shaft", or a point rotor whose linear '
            "bearing has one stiffness.",
        )


@dataclass(frozen=True, kw_only=True)
class Crack(LawElement):
    """A crack, whose port is the shaft's bend."""

    keys: CrackKeys
    bending: Bending
    losses: tuple[float, float]  # of the open crack: towards it, and across it

    @property
    def label(self) -> str:
        return f"{self.name}: the crack"

    @property
    def smooth(self) -> bool:
        return False

    @property
    def cycle(self) -> Cycle:
        return Cycle(ratio=self.port.spools[0])

    @property
    def term(self) -> Term:
        keys, bending = self.keys, self.bending
        bow = bending.bow * cmath.rect(1.0, -keys.angle)
        numbers = (keys.angle, bending.stiffness, *self.losses, bending.relief, bow.real, bow.imag)
        return Term(_LAWS[keys.law], numbers)

    @property
    def _mean_loss(self) -> float:
        """The stiffness that the crack takes away over a turn, which is the same in every direction.

        Each direction of the crack lies along the bend for half of a turn, and the crack is open for half of that.
        A kink has no inertia, so in a shaft the compliance is averaged and not the stiffness.
        """
        mean = sum(self.losses) / 4
        return self.bending.stiffness * mean / (1 + self.bending.relief * mean)

    def at_rest(self, displacement: Array, speed: float, scales: Scales) -> Linearised:
        if self.stands:
            return super().at_rest(displacement, speed, scales)
        return Linearised(self._mean_loss * displacement, -self._mean_loss * np.eye(2), np.zeros((2, 2)))

    def tangent(self, displacement: Array, speed: float, scales: Scales) -> Tangent:
        if self.stands:
            return super().tangent(displacement, speed, scales)
        note = (
            f"{self.label} is averaged over a turn, which softens the shaft alike in every direction. That misses the "
            "motion that it drives, and any parametric resonance; `run` shows them, and `cycles` their Floquet "
            "multipliers."
        )
        return replace(Tangent.of(self, self.at_rest(displacement, speed, scales)), notes=(note,))

    def harmonic_loads(self) -> tuple[Harmonic, ...]:
        """Return the load that takes a bow's share out of the tangent's force, as a bow does not open a crack."""
        if self.stands or not self.bending.bow:
            return ()
        rows = as_real_matrix(-self.share * self._mean_loss * self.bending.bow).T @ self.rows
        return (Harmonic(Port(rows, spools=self.port.spools), f"the bow at {self.name}", force=1.0),)
