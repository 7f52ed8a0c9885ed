"""Liquid thrust bearings: fixed-incline, pivoted-pad and step-sector (the handbook's section 21.2.2)."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar

from rotorsim.bearings.axial.base import AxialState, film_for_load, grid_warnings
from rotorsim.bearings.axial.pad_balance import (
    STEEPEST,
    free_tilt_damping,
    pad_stiffness,
    pivot_film,
    pivot_for_ratio,
    ratio_for_pivot,
    solved,
)
from rotorsim.bearings.axial.pad_optimum import Design, best_pads, best_profile, handbook_pads
from rotorsim.bearings.axial.pad_ring import FEWEST_PADS, Fraction, PadRingKeys, Ring
from rotorsim.elements.lubricant import Lubricant
from rotorsim.film.slider import PadShape, Profile, SliderSolution
from rotorsim.inputs import units
from rotorsim.inputs.schema import Alternatives, KeyProblem, Overload, Size, choice, quantity

Aim = Annotated[str, choice("load", "power", "stiffness")]

_SHARP_CORNER = 30.0  # up to this film ratio a flat sector's peak pressure is within about 1 %
_SUCTION = 0.01  # of the peak pressure: were a film to rupture at less, its least film would move by 0.3 %
_TURBULENT = 1000.0  # Reynolds number


class ThrustKeys(PadRingKeys):
    optimise: Aim | None = None
    """Chooses the profile that has the most `load` or `stiffness` at a given least film, or the least `power`
    under the load.
    """
    feed_groove: Annotated[float, quantity(units.ANGLE, least=0, below=2 * math.pi)] | None = None
    """The angle between two pads, the handbook's θ_g."""

    alternatives: ClassVar[Alternatives] = (("arc", "feed_groove"),)
    stepped: ClassVar[bool] = False
    pivoted: ClassVar[bool] = False

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        pads = self.pads or FEWEST_PADS
        if pads > self.ring.most_pads:
            raise KeyProblem(
                "feed_groove",
                f"{pads} such grooves leave no room for pads. It must be below {360 / pads:.4g} deg",
            )

    @property
    def ring(self) -> Ring:
        return super().ring._replace(groove=self.feed_groove)

    @property
    def pad_count(self) -> int:
        return self.pads or best_pads(self.ring, self.optimise, self.stepped, self.pivoted)

    @property
    def refined_shape(self) -> PadShape:
        """Return the pad's shape with the grid that gives its results. Searches use `pad_shape`."""
        return self.pad_shape._replace(refinement=self.refinement)

    def design_at(self, film: float) -> Design:
        """The best one, unless a subclass's keys give another."""
        design = best_profile(self.pad_shape, self.optimise, self.stepped, self.pivoted)
        for word, limit in (("lower", FEWEST_PADS), ("upper", self.ring.most_pads)):
            if self.pads is None and self.pad_count == limit:
                note = f"the number of pads is at the search's {word} limit, {limit}: one beyond it may do better."
                return design._replace(notes=(*design.notes, note))
        return design

    def _proportions(self, profile: Profile, film: float) -> dict[str, Any]:
        shape = self.pad_shape
        return {
            "pads": self.pad_count,
            "arc": shape.arc,
            "arc_deg": math.degrees(shape.arc),
            "pad_length_ratio": shape.arc / shape.width,
            "film_ratio": profile.ratio,
            "rise": (profile.ratio - 1) * film,
            "step_position": profile.step,
        }

    def state(self, lubricant: Lubricant, speed: float, load: float, thickness: float | None) -> AxialState:
        pads, shape, radius = self.pad_count, self.refined_shape, self.mean_radius
        drive = pads * lubricant.viscosity * speed * radius**4
        film = thickness or film_for_load(
            lambda h: drive / h**2 * solved(shape, *self.design_at(h).profile).load,
            load,
            math.sqrt(drive * solved(shape, 2.0).load / load),
        )
        profile, notes = self.design_at(film)
        pad = solved(shape, *profile)
        load = drive * pad.load / film**2
        power = drive * pad.torque / film * speed
        per_flow = pads * speed * radius**2 * film
        per_damping = drive / speed / film**3
        per_pressure = lubricant.viscosity * speed * (radius / film) ** 2
        values = {
            "load": load,
            # μ u b l² / (F h²), with F on one pad. The handbook's print lacks a length.
            "sommerfeld": shape.width * shape.arc**2 / pad.load,
            "min_film_thickness": film,
            **self._proportions(profile, film),
            "pivot_position": pad.centre if profile.pivot is None else profile.pivot,
            "stiffness": drive * pad_stiffness(shape, profile) / film**3,
            "damping": per_damping * pad.damping,
            "unit_load": load / (pads * shape.arc * shape.width * radius**2),
            "peak_pressure": per_pressure * pad.peak_pressure,
            "friction_coefficient": power / (load * speed * radius),
            "power_loss": power,
            "flow": per_flow * pad.flow,
            "side_flow": per_flow * pad.side_flow,
            "temperature_rise": lubricant.temperature_rise(
                power, per_flow * pad.flow, per_flow * pad.side_flow
            ),
            "checks": [self.finish_check(film)],
        }
        if profile.pivot is not None:
            values["pivot_film_thickness"] = film * pivot_film(shape, profile)
            values["free_tilt_damping"] = per_damping * free_tilt_damping(shape, profile)
        reynolds = lubricant.density * speed * radius * film * (1 + profile.ratio) / 2 / lubricant.viscosity
        return AxialState(
            values,
            [*notes, *self._film_warnings(profile, pad, reynolds)],
            pad.angle,
            radius * (1 + shape.width * (pad.radial - 0.5)),
            per_pressure * pad.pressure,
            film * pad.thickness,
        )

    def _film_warnings(self, profile: Profile, pad: SliderSolution, reynolds: float) -> Iterator[str]:
        if reynolds > _TURBULENT:
            yield f"the film is no longer laminar: its Reynolds number is {reynolds:.0f}."
        if profile.step is None and profile.ratio > STEEPEST * (1 + 1e-9):
            yield f"at a film ratio of {profile.ratio:.3g} the grid is too coarse to trust."
        if profile.pivot is not None and self.shape == "sector" and profile.ratio > _SHARP_CORNER:
            yield (
                f"at a film ratio of {profile.ratio:.3g} the pad's outer corner all but touches the runner, "
                "and the grid is too coarse to trust the peak pressure there."
            )
        yield from grid_warnings(pad.grid_error, self.refinement)


class FixedInclineBearing(ThrustKeys):
    """A [thrust bearing](thrust.md) of pads with a machined taper, which on a sector is linear in angle."""

    rise: Size | None = None
    """How much thicker the film is at a pad's inlet than at its outlet. Required."""

    alternatives: ClassVar[Alternatives] = (("rise", "optimise"),)

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        self.require("rise", "optimise")

    def design_at(self, film: float) -> Design:
        if self.rise:
            return Design(Profile(1 + self.rise / film))
        return super().design_at(film)


class PivotedPadBearing(ThrustKeys):
    """A [thrust bearing](thrust.md) of flat, rigid pads, each on a radial line pivot."""

    pivot_position: Annotated[float, quantity(units.NUMBER, above=0, most=1)] | None = None
    """The pivot's place from the pad's inlet, as a fraction of its length. It must be above 0.5. Required."""

    alternatives: ClassVar[Alternatives] = (("pivot_position", "optimise"),)
    pivoted: ClassVar[bool] = True

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        self.require("pivot_position", "optimise")
        if (self.pivot_position or 1) <= 0.5:
            raise KeyProblem(
                "pivot_position",
                "it must be above 0.5: a flat, rigid pad carries load only on a pivot past its middle",
            )
        if self.pads and self.pad_shape.sector and self.pad_shape.arc > math.pi * (1 + 1e-9):
            raise KeyProblem(
                "arc",
                f"found {math.degrees(self.pad_shape.arc):.4g} deg: the film under a flat sector of over 180 deg "
                "diverges however it tilts. Use more pads, or a shorter arc",
            )

    def design_at(self, film: float) -> Design:
        shape, pivot = self.refined_shape, self.pivot_position
        if pivot is None:
            design = super().design_at(film)
            if self.refinement != 1:
                # The pad must balance on the grid that gives the results.
                pivot = pivot_for_ratio(shape, design.profile.ratio)
                design = design._replace(profile=design.profile._replace(pivot=pivot))
        else:
            design = Design(Profile(ratio_for_pivot(shape, pivot), pivot=pivot))
        pressure = solved(shape, *design.profile).pressure
        if pressure.min() < -_SUCTION * pressure.max():
            raise Overload(
                "bearing.0",
                "cannot be solved: a flat pad diverges more than 90 deg ahead of its pivot, and there this one's "
                "film would cavitate. Use more pads, or a shorter arc.",
            )
        return design


class StepSectorBearing(ThrustKeys):
    """A [thrust bearing](thrust.md) of pads with a Rayleigh step."""

    step_depth: Size | None = None
    """The depth of the step below the land. Required."""
    step_position: Fraction = 0.56
    """The share of the pad's length that is deep. `optimise` chooses its own."""

    alternatives: ClassVar[Alternatives] = (("step_depth", "optimise"),)
    stepped: ClassVar[bool] = True

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        self.require("step_depth", "optimise")

    def design_at(self, film: float) -> Design:
        if self.step_depth:
            return Design(Profile(1 + self.step_depth / film, self.step_position))
        design = super().design_at(film)
        if "step_position" in self.model_fields_set:
            unused = "step_position is not used: optimise chooses the step's position as well as its depth."
            return design._replace(notes=(*design.notes, unused))
        return design

    def _proportions(self, profile: Profile, film: float) -> dict[str, Any]:
        values = super()._proportions(profile, film)
        # The handbook's number is for grooves between the pads, and is no guide to the least power.
        applies = self.arc is None and self.optimise != "power"
        return values | {
            "step_depth": values["rise"],
            "handbook_pads": handbook_pads(self.ring) if applies else None,
        }
