"""Liquid thrust bearings: fixed-incline, pivoted-pad and step-sector (the handbook's section 21.2.2)."""

import functools
import math
from collections.abc import Iterator
from typing import Annotated, ClassVar, NamedTuple

import numpy as np
from scipy.optimize import brentq

from rotorsim.bearings.axial.base import AxialState, film_for_load, grid_warnings
from rotorsim.bearings.axial.pad_ring import Fraction, PadRingKeys
from rotorsim.bearings.axial.search import Proportion, least_cost
from rotorsim.elements.lubricant import Lubricant
from rotorsim.film.slider import PadShape, Profile, SliderSolution, gap_at, solve_slider
from rotorsim.inputs import units
from rotorsim.inputs.schema import Alternatives, KeyProblem, Overload, Size, choice, quantity
from rotorsim.support.arrays import Array
from rotorsim.support.differences import difference_jacobian
from rotorsim.support.errors import SolverError

Aim = Annotated[str, choice("load", "power", "stiffness")]

_STEEPEST = 1000.0  # the highest film ratio at which the grid has been checked
_LEVEL = 1 + 1e-7  # a film ratio so near 1 that the pressure is little more than rounding
_RATIO = Proportion("film ratio", starts=(2.0,), least=1.01, most=_STEEPEST, origin=1.0)
# The limits are those of the key. A long pad's power has a second valley, towards a land of no length.
_STEP = Proportion("step position", starts=(0.56, 0.98), least=0.02, most=0.98, origin=1.0)
_SHARP_CORNER = 30.0  # up to this film ratio a flat sector's peak pressure is within about 1 %
_SUCTION = 0.01  # of the peak pressure: were a film to rupture at less, its least film would move by 0.3 %
_TURBULENT = 1000.0  # Reynolds number

_solved = functools.lru_cache(maxsize=512)(solve_slider)


class Design(NamedTuple):
    profile: Profile
    notes: tuple[str, ...] = ()


def _by_ratio(shape: PadShape, profile: Profile) -> tuple[float, float]:
    """The slopes of the load and of the moment against the film ratio."""
    nudge = 1e-4 * (profile.ratio - 1)
    if not nudge:
        return 0.0, 0.0

    def carried(ratio: Array) -> Array:
        solved = _solved(shape, *profile._replace(ratio=float(ratio[0])))
        return np.array([solved.load, solved.moment])

    load, moment = difference_jacobian(carried, np.array([profile.ratio]), np.array([nudge]))[1][:, 0]
    return load, moment


def _at_pivot(shape: PadShape, profile: Profile) -> float:
    """The film there, over the least."""
    assert profile.pivot is not None
    return float(gap_at(shape, profile, profile.pivot))


def _stiffness(shape: PadShape, profile: Profile) -> float:
    """−∂W/∂z as the runner moves, over the unit of load divided by the least film."""
    load = _solved(shape, *profile).load
    if profile.pivot is not None:
        # The pad tilts to keep its film ratio, so W ∝ 1/h²; and the runner moves with the film at the pivot.
        return 2 * load / _at_pivot(shape, profile)
    return 2 * load + (profile.ratio - 1) * _by_ratio(shape, profile)[0]


def _free_tilt_damping(shape: PadShape, profile: Profile) -> float:
    """Of a massless pad under slow motion, in the units of `SliderSolution.damping`.

    The film closes in proportion, and the pad tilts a little further to cancel that squeeze's moment.
    """
    pad, at_pivot = _solved(shape, *profile), _at_pivot(shape, profile)
    load_slope, moment_slope = _by_ratio(shape, profile)
    # The further tilt leaves the film at the pivot as it is, and so thins the least film.
    load_slope += 2 * pad.load * (at_pivot - 1) / (profile.ratio - 1) / at_pivot
    return (pad.shrinking_load - load_slope * pad.shrinking_moment / moment_slope) / at_pivot


@functools.lru_cache(maxsize=256)
def _ratio_for_pivot(shape: PadShape, pivot: float) -> float:
    """The film ratio at which the pressure has no moment about the pivot."""

    def moment(log_rise: float) -> float:
        rise = math.exp(log_rise)
        return _solved(shape, 1 + rise, None, pivot).moment / rise

    level, steepest = math.log(_LEVEL - 1), math.log(_STEEPEST - 1)
    if moment(level) <= 0:
        raise Overload(
            "bearing.0", "cannot carry its load: on a pivot so near its middle a pad does not tilt."
        )
    if moment(steepest) >= 0:
        raise Overload(
            "bearing.0",
            f"cannot carry its load: on a pivot at {pivot:g} the pad tilts until it all but touches the runner "
            f"(a film ratio over {_STEEPEST:g}). Move the pivot towards the middle, or use more pads.",
        )
    return 1 + math.exp(brentq(moment, level, steepest, xtol=1e-9))


def _pivot_for_ratio(shape: PadShape, ratio: float) -> float:
    if not shape.sector:
        return _solved(shape, ratio).centre

    def moment(pivot: float) -> float:
        return _solved(shape, ratio, None, pivot).moment

    # The nearest balance to the middle: far beyond it a wide pad diverges, and its moment means nothing.
    for before, after in ((0.5, 0.6), (0.6, 0.7), (0.7, 0.8), (0.8, 0.9), (0.9, 1.0)):
        if moment(before) <= 0 < moment(after):
            return brentq(moment, before, after, xtol=1e-12)
    raise SolverError(f"No pivot was found that balances the pad at a film ratio of {ratio:.3g}.")


@functools.lru_cache(maxsize=256)
def best_profile(shape: PadShape, aim: str, stepped: bool, pivoted: bool = False) -> Design:
    """The most load or stiffness at a given least film, or the least power under a given load."""

    def profile_of(ratio: float, step: float | None = None) -> Profile:
        return Profile(ratio, step, _pivot_for_ratio(shape, ratio) if pivoted else None)

    def cost(*proportions: float) -> float:
        profile = profile_of(*proportions)
        pad = _solved(shape, *profile)
        if aim == "power":
            return math.log(pad.torque / math.sqrt(pad.load))
        if aim == "load":
            return -math.log(pad.load)
        return -math.log(_stiffness(shape, profile))

    found = least_cost(cost, [_RATIO, _STEP] if stepped else [_RATIO])
    return Design(profile_of(*found.values), found.notes)


class ThrustKeys(PadRingKeys):
    optimise: Aim | None = None

    def design_at(self, film: float) -> Design:
        raise NotImplementedError

    def state(self, lubricant: Lubricant, speed: float, load: float, thickness: float | None) -> AxialState:
        shape, radius = self.pad_shape, self.mean_radius
        drive = self.pads * lubricant.viscosity * speed * radius**4
        film = thickness or film_for_load(
            lambda h: drive / h**2 * _solved(shape, *self.design_at(h).profile).load,
            load,
            math.sqrt(drive * _solved(shape, 2.0).load / load),
        )
        profile, notes = self.design_at(film)
        pad = _solved(shape, *profile)
        load = drive * pad.load / film**2
        power = drive * pad.torque / film * speed
        per_flow = self.pads * speed * radius**2 * film
        per_damping = drive / speed / film**3
        per_pressure = lubricant.viscosity * speed * (radius / film) ** 2
        values = {
            "load": load,
            "min_film_thickness": film,
            "film_ratio": profile.ratio,
            "rise": (profile.ratio - 1) * film,
            "step_position": profile.step,
            "pivot_position": pad.centre if profile.pivot is None else profile.pivot,
            "stiffness": drive * _stiffness(shape, profile) / film**3,
            "damping": per_damping * pad.damping,
            "unit_load": load / (self.pads * shape.arc * shape.width * radius**2),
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
            values["pivot_film_thickness"] = film * _at_pivot(shape, profile)
            values["free_tilt_damping"] = per_damping * _free_tilt_damping(shape, profile)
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
        if profile.step is None and profile.ratio > _STEEPEST * (1 + 1e-9):
            yield f"at a film ratio of {profile.ratio:.3g} the grid is too coarse to trust."
        if profile.pivot is not None and self.shape == "sector" and profile.ratio > _SHARP_CORNER:
            yield (
                f"at a film ratio of {profile.ratio:.3g} the pad's outer corner all but touches the runner, "
                "and the grid is too coarse to trust the peak pressure there."
            )
        yield from grid_warnings(pad.grid_error)


class FixedInclineBearing(ThrustKeys):
    """A machined taper, which on a sector is linear in angle."""

    rise: Size | None = None

    alternatives: ClassVar[Alternatives] = (("rise", "optimise"),)

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        self.require("rise", "optimise")

    def design_at(self, film: float) -> Design:
        if self.rise:
            return Design(Profile(1 + self.rise / film))
        return best_profile(self.pad_shape, self.optimise, stepped=False)


class PivotedPadBearing(ThrustKeys):
    """Flat, rigid pads, each on a radial line pivot."""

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
        if self.pad_shape.sector and self.pad_shape.arc > math.pi * (1 + 1e-9):
            raise KeyProblem(
                "arc",
                f"found {math.degrees(self.pad_shape.arc):.4g} deg: the film under a flat sector of over 180 deg "
                "diverges however it tilts. Use more pads, or a shorter arc",
            )

    def design_at(self, film: float) -> Design:
        shape, pivot = self.pad_shape, self.pivot_position
        if pivot is None:
            design = best_profile(shape, self.optimise, stepped=False, pivoted=True)
        else:
            design = Design(Profile(_ratio_for_pivot(shape, pivot), pivot=pivot))
        pressure = _solved(shape, *design.profile).pressure
        if pressure.min() < -_SUCTION * pressure.max():
            raise Overload(
                "bearing.0",
                "cannot be solved: a flat pad diverges more than 90 deg ahead of its pivot, and there this one's "
                "film would cavitate. Use more pads, or a shorter arc.",
            )
        return design


class StepSectorBearing(ThrustKeys):
    step_depth: Size | None = None
    step_position: Fraction = 0.56

    alternatives: ClassVar[Alternatives] = (("step_depth", "optimise"),)

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        self.require("step_depth", "optimise")

    def design_at(self, film: float) -> Design:
        if self.step_depth:
            return Design(Profile(1 + self.step_depth / film, self.step_position))
        design = best_profile(self.pad_shape, self.optimise, stepped=True)
        if "step_position" in self.model_fields_set:
            unused = "step_position is not used: optimise chooses the step's position as well as its depth."
            return design._replace(notes=(*design.notes, unused))
        return design
