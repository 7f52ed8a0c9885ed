"""Liquid thrust bearings: fixed-incline, pivoted-pad and step-sector (the handbook's section 21.2.2)."""

import functools
import math
from typing import Annotated, ClassVar, NamedTuple

from scipy.optimize import brentq, minimize, minimize_scalar

from rotorsim.bearings.axial.base import (
    AxialKeys,
    AxialState,
    check_rising,
    film_for_load,
)
from rotorsim.bearings.lubricant import Lubricant
from rotorsim.film.slider import PadShape, SliderSolution, solve_slider
from rotorsim.inputs import units
from rotorsim.inputs.schema import Alternatives, KeyProblem, Size, choice, count, quantity

Fraction = Annotated[float, quantity(units.NUMBER, least=0.02, most=0.98)]
Aim = Annotated[str, choice("load", "power", "stiffness")]
# Table 21.5: the roughest centre-line average of each finish, and the least film that it allows.
_FINISHES = ((0.2e-6, 2.5e-6), (0.4e-6, 6.2e-6), (0.8e-6, 12.5e-6), (1.6e-6, 25e-6), (3.2e-6, 50e-6))
_LAST_STEP = 0.97  # the grid resolves no shorter land

_solved = functools.lru_cache(maxsize=512)(solve_slider)


class Profile(NamedTuple):
    ratio: float  # inlet film over outlet film
    step: float | None = None


def _stiffness(shape: PadShape, profile: Profile) -> float:
    """−∂W/∂h with the rise fixed, over the unit of load divided by h."""
    ratio, step = profile
    nudge = 1e-4 * (ratio - 1)
    slope = (_solved(shape, ratio + nudge, step).load - _solved(shape, ratio - nudge, step).load) / (
        2 * nudge
    )
    return 2 * _solved(shape, *profile).load + (ratio - 1) * slope


@functools.lru_cache(maxsize=256)
def best_profile(shape: PadShape, aim: str, stepped: bool) -> Profile:
    """The most load or stiffness at a given least film, or the least power under a given load."""

    def cost(profile: Profile) -> float:
        pad = _solved(shape, *profile)
        return math.log(
            {"load": 1 / pad.load, "power": pad.torque / pad.load**0.5}.get(aim)
            or 1 / _stiffness(shape, profile)
        )

    if not stepped:
        return Profile(
            float(
                minimize_scalar(
                    lambda ratio: cost(Profile(ratio)), bounds=(1.05, 3.99), options={"xatol": 1e-4}
                ).x
            )
        )
    found = minimize(
        lambda x: cost(Profile(*x.tolist())),
        [1.7, 0.56],
        method="SLSQP",
        bounds=[(1.05, 6), (0.1, _LAST_STEP)],
        options={"ftol": 1e-11, "eps": 1e-6},
    )
    return Profile(*found.x.tolist())


class PadRingKeys(AxialKeys):
    """Equal pads round an annulus."""

    inner_diameter: Size
    pads: Annotated[int, count(1, 10_000)]
    arc: Annotated[float, quantity(units.ANGLE, above=0, most=2 * math.pi)] | None = None
    shape: Annotated[str, choice("sector", "rectangle")] = "sector"
    roughness: Size | None = None

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        check_rising(self, "inner_diameter", "outer_diameter")
        if self.pad_shape.arc * self.pads > 2 * math.pi * (1 + 1e-9):
            raise KeyProblem(
                "arc", f"{self.pads} such pads overlap. At most {360 / self.pads:.4g} deg is allowed"
            )

    @property
    def mean_radius(self) -> float:
        return (self.outer_diameter + self.inner_diameter) / 4

    @property
    def pad_shape(self) -> PadShape:
        width = (self.outer_diameter - self.inner_diameter) / 2 / self.mean_radius
        return PadShape(self.arc or 0.85 * 2 * math.pi / self.pads, width, self.shape == "sector")

    def finish_check(self, film: float) -> dict[str, object]:
        allowed = [rough for rough, least in _FINISHES if least <= film]
        text = "The film is too thin for any surface finish."
        if allowed:
            text = f"The film allows a roughness of up to {allowed[-1] * 1e6:g} µm (centre-line average)."
        passed = bool(allowed) and (self.roughness or 0.0) <= allowed[-1] * (1 + 1e-9)
        return {"name": "surface_finish", "passed": passed, "text": text}


class ThrustKeys(PadRingKeys):
    optimise: Aim | None = None

    def profile_at(self, film: float) -> Profile:
        raise NotImplementedError

    def state(self, lubricant: Lubricant, speed: float, load: float, thickness: float | None) -> AxialState:
        shape, radius = self.pad_shape, self.mean_radius
        drive = self.pads * lubricant.viscosity * speed * radius**4
        film = thickness or film_for_load(
            lambda h: drive / h**2 * _solved(shape, *self.profile_at(h)).load,
            load,
            math.sqrt(drive * _solved(shape, 2.0).load / load),
        )
        profile = self.profile_at(film)
        pad = _solved(shape, *profile)
        load, power = drive * pad.load / film**2, drive * pad.torque / film * speed
        flow, side_flow = (
            self.pads * speed * radius**2 * film * value for value in (pad.flow, pad.side_flow)
        )
        values = {
            "load": load,
            "min_film_thickness": film,
            "film_ratio": profile.ratio,
            "rise": (profile.ratio - 1) * film,
            "step_position": profile.step,
            "pivot_position": pad.centre,
            "stiffness": drive * self.unit_stiffness(profile, pad) / film**3,
            "damping": drive / speed * pad.damping / film**3,
            "unit_load": load / (self.pads * shape.arc * shape.width * radius**2),
            "friction_coefficient": power / (load * speed * radius),
            "power_loss": power,
            "flow": flow,
            "side_flow": side_flow,
            "temperature_rise": power
            / (lubricant.density * lubricant.specific_heat * (flow - side_flow / 2)),
            "checks": [self.finish_check(film)],
        }
        reynolds = lubricant.density * speed * radius * film * (1 + profile.ratio) / 2 / lubricant.viscosity
        notes = [f"the film is no longer laminar: its Reynolds number is {reynolds:.0f}."] * (reynolds > 1000)
        notes += [f"at a film ratio of {profile.ratio:.3g} the grid is too coarse to trust."] * (
            profile.ratio > 30
        )
        if self.optimise and (profile.step or 0) > _LAST_STEP - 1e-4:
            notes.append(
                f"the step is at the search's limit, {_LAST_STEP}: a shorter land would do better still."
            )
        pressure = pad.pressure * lubricant.viscosity * speed * (radius / film) ** 2
        return AxialState(
            values,
            notes,
            pad.angle,
            radius * (1 + shape.width * (pad.radial - 0.5)),
            pressure,
            film * pad.thickness,
        )

    def unit_stiffness(self, profile: Profile, pad: SliderSolution) -> float:
        return _stiffness(self.pad_shape, profile)


class FixedInclineBearing(ThrustKeys):
    rise: Size | None = None

    alternatives: ClassVar[Alternatives] = (("rise", "optimise"),)

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        self.require("rise", "optimise")

    def profile_at(self, film: float) -> Profile:
        return (
            Profile(1 + self.rise / film)
            if self.rise
            else best_profile(self.pad_shape, self.optimise or "", False)
        )


class PivotedPadBearing(ThrustKeys):
    pivot_position: Annotated[float, quantity(units.NUMBER, above=0, most=0.8)] | None = None

    alternatives: ClassVar[Alternatives] = (("pivot_position", "optimise"),)

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        self.require("pivot_position", "optimise")
        if (self.pivot_position or 1) <= 0.5:
            raise KeyProblem(
                "pivot_position",
                "it must be above 0.5: a flat, rigid pad carries load only on a pivot past its middle",
            )

    def profile_at(self, film: float) -> Profile:
        if self.pivot_position is None:
            # A pivoted pad's stiffness is in proportion to its load.
            return best_profile(self.pad_shape, "power" if self.optimise == "power" else "load", False)
        return Profile(_ratio_for_pivot(self.pad_shape, self.pivot_position))

    def unit_stiffness(self, profile: Profile, pad: SliderSolution) -> float:
        """It tilts to keep its film ratio."""
        return 2 * pad.load


@functools.lru_cache(maxsize=256)
def _ratio_for_pivot(shape: PadShape, pivot: float) -> float:
    return 1 + math.exp(
        brentq(lambda rise: _solved(shape, 1 + math.exp(rise)).centre - pivot, -16, 5, xtol=1e-9)
    )


class StepSectorBearing(ThrustKeys):
    step_depth: Size | None = None
    step_position: Fraction = 0.56

    alternatives: ClassVar[Alternatives] = (("step_depth", "optimise"),)

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        self.require("step_depth", "optimise")

    def profile_at(self, film: float) -> Profile:
        if self.step_depth:
            return Profile(1 + self.step_depth / film, self.step_position)
        return best_profile(self.pad_shape, self.optimise or "", True)
