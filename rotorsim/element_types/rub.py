"""A rotor that rubs on a stator, which is rigid or stands on springs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import ValidationInfo

from rotorsim.bearings.base import Pedestal
from rotorsim.element_types.base import Centre, ElementKeys, Site
from rotorsim.elements.base import Element, Scales
from rotorsim.elements.hertz import Power, contact_slope, for_each_power, stiffness_kind
from rotorsim.elements.law import State, Term, law
from rotorsim.elements.law_element import LawElement
from rotorsim.inputs import units
from rotorsim.inputs.schema import KeyProblem, Size, quantity
from rotorsim.inputs.takes import Reader, Takes
from rotorsim.support.arrays import ComplexArray
from rotorsim.support.lanes import where

_STICK = 1e-3  # of the surface's speed: a sliding speed below which friction is less than Coulomb's
_TINY = 1e-300
_STEPS_A_TURN = 16  # at least, so that the rotor cannot turn towards the stator and touch it within one


def _rub(power: Power) -> Callable[..., tuple[float, float]]:
    def rub(
        state: State,
        gap: float,
        stiffness: float,
        exponent: float,
        damping: float,
        friction: float,
        per_spin: float,
        per_whirl: float,
    ) -> tuple[float, float]:
        """With the depth δ = r − gap, the normal force is k δⁿ + c dδ/dt while both δ and that are positive.

        Friction is μ times it, against the surface's sliding speed. Over the speed of sticking, that speed is
        s = per_spin × Ω + per_whirl × the centre's speed round the stator. For |s| < 1, sign(s) is s (3 − s²) / 2.
        """
        radius = math.sqrt(state.x * state.x + state.y * state.y + _TINY)
        over_radius = 1.0 / radius
        cos, sin = state.x * over_radius, state.y * over_radius
        depth = max(radius - gap, 0.0)
        pressing = stiffness * power(depth, exponent) + damping * (cos * state.vx + sin * state.vy)
        normal = where(depth > 0.0, max(pressing, 0.0), 0.0)
        sliding = per_spin * state.speed + per_whirl * (cos * state.vy - sin * state.vx)
        slip = min(max(sliding, -1.0), 1.0)
        drag = 0.5 * friction * slip * (3.0 - slip * slip)
        return -normal * (cos - drag * sin), -normal * (sin + drag * cos)

    return rub


rub_law = for_each_power(_rub)


@law()
def _time_to_touch(state: State, gap: float) -> tuple[float, float]:
    """Or to leave."""
    radius = math.sqrt(state.x * state.x + state.y * state.y + _TINY)
    time = (gap - radius) * radius / (state.x * state.vx + state.y * state.vy)
    return where(time > 0.0, time, math.inf), 0.0


def _contact_stiffness(typed: object, info: ValidationInfo) -> float:
    exponent = info.data.get("exponent", 1.0)
    validate: Any = quantity(stiffness_kind(exponent), least=0).func
    try:
        return validate(typed, info)
    except ValueError as error:
        raise ValueError(f"{error}. Its unit goes with `exponent`, which is {exponent:g}") from None


class RubKeys(ElementKeys):
    """A stator that the rotor [rubs](rub-cracks-seals.md) once it has crossed a gap."""

    gap: Annotated[float, quantity(units.LENGTH, least=0)]
    """The radial gap between the rotor and the stator."""
    exponent: Annotated[float, quantity(units.NUMBER, least=1, most=3)] = 1.0
    """The power of the depth of contact δ in the normal force."""
    stiffness: Annotated[float, Reader(_contact_stiffness, takes=Takes(units.STIFFNESS, least=0))]
    """The normal force is this times δ to the power `exponent`. With an exponent of 1.5 its unit is `N/m^1.5`."""
    damping: Annotated[float, quantity(units.DAMPING, least=0)] = 0.0
    """Adds this times dδ/dt to the normal force. The stator never pulls."""
    friction: Annotated[float, quantity(units.NUMBER, least=0, most=10)] = 0.0
    """Coulomb's coefficient of friction."""
    radius: Size | None = None
    """The rotor's radius. Friction then opposes the surface's sliding speed, which is Ω × radius plus the
    centre's speed round the stator, so the rotor can roll backwards in dry whip. Without it, friction opposes
    the rotation.
    """
    stick_speed: Annotated[float, quantity(units.VELOCITY, above=0)] | None = None
    """The sliding speed below which friction falls smoothly to nothing. It needs `radius`.
    Default: a thousandth of Ω × radius.
    """
    centre: Centre | None = None
    """The stator's centre, from the bearings' axis. Default: `[0, 0]`."""
    stator: Pedestal | None = None
    """Puts the stator on springs, and makes it a probe. Default: rigid."""

    has_contact: ClassVar[bool] = True

    def check(self, dimensionless: bool) -> None:
        if self.radius is None:
            self.forbid("it needs the rotor's radius", "stick_speed")
        elif self.radius <= self.gap:
            raise KeyProblem("radius", f"found {self.radius:g} m: it is the rotor's, and must exceed the gap")

    @property
    def impact_stiffness(self) -> float:
        return contact_slope(self.stiffness, self.exponent)

    def install(self, site: Site) -> Element:
        port = site.port(self.at, self.centre)
        if self.stator:
            assembly, share = site.assembly, site.share
            # It is set up concentric under its own weight.
            body = assembly.add_body(share * self.stator.mass, weighs=False)
            assembly.join(body, share * self.stator.stiffness, share * self.stator.damping)
            assembly.add_probe(f"stator of {site.name.replace('.', ' ')}", body)
            port = assembly.behind(port, body)
        return Rub(port=port, name=site.name, share=site.share, keys=self)


@dataclass(frozen=True, kw_only=True)
class Rub(LawElement):
    keys: RubKeys
    rate: float = 1.0  # the machine's

    @property
    def label(self) -> str:
        return f"{self.name}: the rub"

    @property
    def smooth(self) -> bool:
        return False

    def sized(self, scales: Scales) -> Self:
        return replace(self, rate=scales.rate)

    def at_speed(self, speed: float) -> Self:
        return replace(self, rate=abs(speed) or self.rate)

    @property
    def term(self) -> Term:
        keys = self.keys
        per_spin, per_whirl = 1 / (_STICK * self.rate), 0.0
        if keys.radius:
            per_whirl = 1 / (keys.stick_speed or _STICK * self.rate * keys.radius)
            per_spin = keys.radius * per_whirl
        numbers = (keys.gap, keys.stiffness, keys.exponent, keys.damping, keys.friction, per_spin, per_whirl)
        return Term(rub_law(keys.exponent), numbers)

    def switches(self) -> tuple[Term, ...]:
        return (Term(_time_to_touch, (self.keys.gap,)),)

    def longest_step(self, speed: float) -> float:
        return 2 * math.pi / (_STEPS_A_TURN * self.rate)

    def settled_values(self, displacement: ComplexArray) -> dict[str, Any]:
        """Between two samples, the depth is taken as linear."""
        depth = np.abs(displacement) - self.keys.gap
        before, after = (depth[:-1], depth[1:]) if len(depth) > 1 else (depth, depth)
        inside = np.maximum(before, 0) + np.maximum(after, 0)
        return {"contact_fraction": float(np.mean(inside / (np.abs(before) + np.abs(after) + _TINY)))}
