"""The spiral-groove gas thrust bearing."""

import math
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import ValidationInfo

from rotorsim.bearings.axial.base import AxialState
from rotorsim.bearings.axial.gas_thrust.base import GasThrustKeys
from rotorsim.bearings.axial.gas_thrust.face import Duty, Face, design_film
from rotorsim.bearings.axial.gas_thrust.spiral_checks import design_checks, design_groups
from rotorsim.bearings.axial.gas_thrust.spiral_design import (
    LONGEST,
    SHORTEST,
    best_spiral,
    groove_factor,
    stable_length,
)
from rotorsim.bearings.gas_journal import GrooveAngle, GrooveFraction
from rotorsim.elements.lubricant import Lubricant
from rotorsim.film.axial_motion import AxialMotion
from rotorsim.film.gas_layer import GasLayer
from rotorsim.film.spiral_grooves import Spiral, pitch_layer, spiral_layer
from rotorsim.inputs import units
from rotorsim.inputs.schema import (
    Alternatives,
    KeyProblem,
    Overload,
    PositiveNumber,
    Size,
    count,
    folded,
    to_quantity,
)
from rotorsim.inputs.takes import Reader, Takes
from rotorsim.support.arrays import Array

_USUAL_LENGTH = 0.7
_STABLE = "stable"
_STABLE_SHARE = 0.99  # of the longest stable grooves, so that rounding cannot leave their damping negative
_MOST_NUMBER = 300.0  # of a search. W̄∞ is then about 10, against the handbook's limit of 0.8
# The pressure round a bearing with a number of grooves is saved at these many places.
_SAVED_PER_GROOVE, _MOST_SAVED_ANGLES, _SAVED_RADII = 24, 1440, 101


def _length_or_stable(typed: object, info: ValidationInfo) -> float | str:
    if isinstance(typed, str) and folded(typed) == _STABLE:
        return _STABLE
    try:
        return to_quantity(typed, units.NUMBER, info, least=SHORTEST, most=LONGEST)
    except ValueError as error:
        raise ValueError(f'{str(error).rstrip(".")}; or, with optimise, "{_STABLE}"') from None


def _face(duty: Duty, spiral: Spiral, grooves: int | None, depth: float, refinement: float = 1.0) -> Face:
    """The `depth` overrides the spiral's film ratio, which changes with the film."""

    def geometry(rise: float, factor: float) -> tuple[GasLayer, Array]:
        layer = spiral_layer(spiral._replace(film_ratio=1 + rise), grooves, factor)
        return layer, np.ones_like(layer.angle)

    return Face(duty, geometry, grooves or 1, depth, refinement)


class GasSpiralBearing(GasThrustKeys):
    """A [gas thrust bearing](gas-thrust.md) with spiral grooves, which run in from the outer edge and pump
    inwards.
    """

    groove_depth: Size | None = None
    """The grooves' depth below the ridges. Required."""
    groove_angle: GrooveAngle = math.radians(18)
    """The grooves' angle from the direction of motion."""
    groove_fraction: GrooveFraction = 0.6
    """A groove's share of the pitch."""
    groove_length: Annotated[
        float | str,
        Reader(_length_or_stable, takes=Takes(units.NUMBER, least=SHORTEST, most=LONGEST, words=(_STABLE,))),
    ] = _USUAL_LENGTH
    """The grooves' share of the radial width. With `stable`, `optimise` shortens them where they would excite
    an axial vibration.
    """
    grooves: Annotated[int, count(3, 1000)] | None = None
    """The number of grooves. Default: infinitely many, as in narrow-groove theory."""
    max_radius_to_clearance: PositiveNumber = 10_000.0
    """The limit of the check on the outer radius over the film thickness, R₁/h."""

    alternatives: ClassVar[Alternatives] = (("groove_depth", "optimise"),)

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        self.require("groove_depth", "optimise")
        if self.groove_length == _STABLE and not self.optimise:
            raise KeyProblem("groove_length", f'"{_STABLE}" needs optimise, in place of groove_depth')

    def state(self, lubricant: Lubricant, speed: float, load: float, thickness: float | None) -> AxialState:
        duty = self.duty(lubricant, speed)
        spiral, depth = self._given, self.groove_depth
        notes: tuple[str, ...] = ()
        if depth is None:
            spiral, depth, notes = self._best(duty, load, thickness)
        face = _face(duty, spiral, self.grooves, depth, self.refinement)
        film = thickness or face.film_under(load)
        spiral = spiral._replace(film_ratio=1 + depth / film)
        state = face.state(film)
        state.notes.extend(notes)
        values = state.values
        factor = groove_factor(spiral, self.grooves, duty.layer_number(film), self.refinement)
        values |= self._geometry(duty, spiral, depth) | design_groups(duty, values, factor)
        values |= self._stability(face, spiral, film)
        values["checks"] += design_checks(values, self.max_radius_to_clearance)
        values["peak_pressure"] = float(state.pressure.max())
        return _all_round(state, face, spiral, self.grooves) if self.grooves else state

    @property
    def _given(self) -> Spiral:
        """With no depth yet."""
        length = _USUAL_LENGTH if isinstance(self.groove_length, str) else self.groove_length
        ratio = self.inner_diameter / self.outer_diameter
        return Spiral(ratio, self.groove_angle, self.groove_fraction, length, film_ratio=1.0)

    def _best(
        self, duty: Duty, load: float, thickness: float | None
    ) -> tuple[Spiral, float, tuple[str, ...]]:
        """The grooves, their depth, and the search's notes."""
        given = {name for name in Spiral._fields if f"groove_{name}" in self.model_fields_set}
        held = frozenset(given - {"length"} if self.groove_length == _STABLE else given)

        def best_at(film: float) -> tuple[Spiral, float, tuple[str, ...]]:
            number = duty.layer_number(film)
            spiral, notes = best_spiral(self._given, held, number, self.optimise)
            if self.groove_length == _STABLE:
                # Where none is stable the shortest stand in, so that the search for the film can go on.
                limit = _STABLE_SHARE * (stable_length(spiral, self.grooves, number, 1.0) or 0.0)
                spiral = spiral._replace(length=min(spiral.length, max(limit, SHORTEST)))
            return spiral, (spiral.film_ratio - 1) * film, notes

        def best_face(film: float) -> Face:
            spiral, depth, _ = best_at(film)
            return _face(duty, spiral, self.grooves, depth)

        film = design_film(best_face, duty, load, thickness, _MOST_NUMBER)
        spiral, depth, notes = best_at(film)
        if self.groove_length == _STABLE and not stable_length(
            spiral, self.grooves, duty.layer_number(film), 1.0
        ):
            raise Overload(
                "bearing.0",
                "cannot carry its load on stable grooves: even the shortest would excite axial vibration. "
                "Use a larger bearing, or give up the stable groove_length and mind the critical mass.",
            )
        return spiral, depth, notes

    def _geometry(self, duty: Duty, spiral: Spiral, depth: float) -> dict[str, Any]:
        return {
            "grooves": self.grooves,
            "groove_depth": depth,
            "groove_angle": spiral.angle,
            "groove_angle_deg": math.degrees(spiral.angle),
            "groove_fraction": spiral.fraction,
            "width_ratio": spiral.fraction / (1 - spiral.fraction),
            "groove_length": spiral.length,
            "groove_radius": duty.radius * spiral.radii[1],
        }

    def _stability(self, face: Face, spiral: Spiral, film: float) -> dict[str, Any]:
        number = face.duty.layer_number(film)
        motion = AxialMotion(spiral_layer(spiral, self.grooves, self.refinement), number)
        stiffness_unit, frequency_unit = face.force_unit / film, face.duty.speed / (2 * number)
        damping, mass = motion.damping(0.0) * stiffness_unit / frequency_unit, None
        if motion.margin() < 0:
            # A heavier rotor vibrates more slowly than this, where the film can feed the vibration.
            squeeze = motion.neutral_squeeze()
            mass = motion.stiffness(squeeze) * stiffness_unit / (squeeze * frequency_unit) ** 2
        return {
            "damping": damping,
            "critical_mass": mass,
            "stable_groove_length": stable_length(spiral, self.grooves, number, self.refinement),
        }


def _all_round(state: AxialState, face: Face, spiral: Spiral, grooves: int) -> AxialState:
    """With its fields on a polar grid, in place of the one that follows a groove."""
    duty, film = face.duty, state.values["min_film_thickness"]
    layer = pitch_layer(spiral, grooves, face.refinement)
    pressure = layer.steady(np.ones_like(layer.angle), duty.layer_number(film))
    angles = np.linspace(0, 2 * math.pi, min(_SAVED_PER_GROOVE * grooves, _MOST_SAVED_ANGLES) + 1)
    rows = np.linspace(layer.rows[0], layer.rows[-1], _SAVED_RADII)
    in_groove = angles * grooves / (2 * math.pi) % 1 < spiral.fraction
    return state._replace(
        angle=angles,
        radius=duty.radius * rows,
        pressure=duty.ambient * (layer.unslanted(pressure, angles, rows) - 1),
        thickness=film * np.where(in_groove, spiral.film_ratio, 1.0),
    )
