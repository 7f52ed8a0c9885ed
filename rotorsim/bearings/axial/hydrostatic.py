"""Hydrostatic thrust pads and their compensation (the handbook's section 21.2.3)."""

import functools
import math
from collections.abc import Iterator
from typing import Annotated, ClassVar, NamedTuple

import numpy as np
from scipy.optimize import brentq

from rotorsim.bearings.axial.base import THINNEST_FILM, AxialKeys, AxialState, check_rising, overload
from rotorsim.bearings.axial.search import Optimum, Proportion, least_cost
from rotorsim.elements.lubricant import Lubricant
from rotorsim.inputs import units
from rotorsim.inputs.schema import Alternatives, Overload, Size, choice, quantity

_NEEDS = {
    "capillary": ("capillary_diameter", "capillary_length", "supply_pressure"),
    "orifice": ("orifice_diameter", "supply_pressure"),
    "constant_flow": ("flow",),
}
# An orifice's discharge coefficient is 0.2 √Re up to this Reynolds number, and 0.6 above it.
_VISCOUS_ORIFICE = 15.0
# The two laws meet at Re = 9 and are 29 % apart at 15. Up to 15 × 1.29, either gives some of the same flows.
_DOUBTFUL_ORIFICE = (9.0, 19.4)


class PadRadii(NamedTuple):
    """The inner two are 0 for a circular pad."""

    inner: float
    recess_inner: float
    recess_outer: float
    outer: float

    @property
    def area(self) -> float:
        return math.pi * (self.outer**2 - self.inner**2)

    @property
    def sills(self) -> list[tuple[float, float]]:
        """From the recess's edge to the open one."""
        sills = [(self.recess_outer, self.outer)]
        if self.inner:
            sills.append((self.recess_inner, self.inner))
        return sills

    def coefficients(self) -> tuple[float, float]:
        """a_f and q_f: eqs. 21.16–21.20. In 21.20 the printed sign is wrong: both sills leak outwards."""
        effective = sum(
            math.pi * (edge**2 - rim**2) / (2 * math.log(edge / rim)) * (1 if edge > rim else -1)
            for rim, edge in self.sills
        )
        load = effective / self.area
        return load, math.pi / (6 * load) * sum(1 / abs(math.log(edge / rim)) for rim, edge in self.sills)


class HydrostaticKeys(AxialKeys):
    compensation: Annotated[str, choice(*_NEEDS)]
    supply_pressure: Annotated[float, quantity(units.PRESSURE, above=0)] | None = None
    capillary_diameter: Size | None = None
    capillary_length: Size | None = None
    orifice_diameter: Size | None = None
    flow: Annotated[float, quantity(units.FLOW, above=0)] | None = None

    needs_speed: ClassVar[bool] = False

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        for key in _NEEDS[self.compensation]:
            self.require(key)

    def radii(self) -> PadRadii:
        raise NotImplementedError

    def _restrictor(self, lubricant: Lubricant, recess: float) -> tuple[float, float, float]:
        """The flow, the power of the pressure drop that it goes by, and the Reynolds number (eqs. 21.23–21.28)."""
        drop, viscosity = (self.supply_pressure or 0.0) - recess, lubricant.viscosity
        if self.compensation == "capillary":
            bore = self.capillary_diameter or 0.0
            flow = math.pi * bore**4 * drop / (128 * (self.capillary_length or 0.0) * viscosity)
            return flow, 1.0, 4 * lubricant.density * flow / (math.pi * bore * viscosity)
        if self.compensation == "orifice":
            bore = self.orifice_diameter or 0.0
            reynolds = bore * math.sqrt(2 * lubricant.density * drop) / viscosity
            discharge, power = (
                (0.6, 0.5) if reynolds > _VISCOUS_ORIFICE else (0.2 * math.sqrt(reynolds), 0.75)
            )
            return math.pi * discharge * bore**2 * math.sqrt(drop / (8 * lubricant.density)), power, reynolds
        return self.flow or 0.0, 0.0, 0.0

    def state(self, lubricant: Lubricant, speed: float, load: float, thickness: float | None) -> AxialState:
        radii, viscosity, supply = self.radii(), lubricant.viscosity, self.supply_pressure
        load_factor, flow_factor = radii.coefficients()
        conductance, recess = flow_factor * load_factor / viscosity, load / (load_factor * radii.area)
        if thickness and self.compensation == "constant_flow":
            recess = (self.flow or 0.0) / (conductance * thickness**3)
        elif thickness:
            recess = brentq(
                lambda p: self._restrictor(lubricant, p)[0] - conductance * p * thickness**3, 0, supply
            )
        if supply and recess >= supply:
            raise Overload(
                "bearing.0",
                f"cannot carry its load: that needs a recess pressure of {recess:.4g} Pa, "
                f"above the supply's {supply:.4g} Pa.",
            )
        load, (flow, power, reynolds) = recess * load_factor * radii.area, self._restrictor(lubricant, recess)
        film = (flow / (conductance * recess)) ** (1 / 3)
        if film < THINNEST_FILM:
            raise overload(load)
        friction = sum(
            math.pi * viscosity * speed**2 * abs(edge**4 - rim**4) / (2 * film) for rim, edge in radii.sills
        )
        lift = load / (math.pi * (radii.recess_outer**2 - radii.recess_inner**2))
        values = {
            "load": load,
            "min_film_thickness": film,
            "stiffness": 3 * load / film / (1 + (power * recess / (supply - recess) if supply else 0)),
            "recess_pressure": recess,
            "lift_pressure": lift,
            "recess_ratio": radii.recess_outer / radii.outer,
            "flow": flow,
            "pumping_power": recess * flow,
            "supply_power": supply and supply * flow,
            "power_loss": friction,
            "temperature_rise": lubricant.temperature_rise((supply or recess) * flow + friction, flow),
            "load_coefficient": load_factor,
            "flow_coefficient": flow_factor,
            "power_coefficient": flow_factor / load_factor,
            "checks": [],
        }
        radius = np.unique(np.append(np.linspace(radii.inner, radii.outer, 81), radii))
        known = np.array([(math.log(r), p) for r, p in zip(radii, (0, recess, recess, 0), strict=True) if r])
        across = np.interp(np.log(radius.clip(1e-30)), known[:, 0], known[:, 1])
        angle = np.linspace(0, 2 * math.pi, 73)
        return AxialState(
            values,
            list(self._limits(reynolds, lift)),
            angle,
            radius,
            np.tile(across, (73, 1)),
            np.full(73, film),
        )

    def _limits(self, reynolds: float, lift: float) -> Iterator[str]:
        if self.supply_pressure and lift > self.supply_pressure:
            yield f"the supply cannot lift this load from rest: the recess alone would need {lift:.4g} Pa."
        if self.compensation == "capillary":
            bore = self.capillary_diameter or 0.0
            if reynolds >= 2000:
                yield f"the capillary's Reynolds number is {reynolds:.0f}; it is laminar only below 2000."
            if bore < 6e-4 * (1 - 1e-9):
                yield "a capillary narrower than 0.6 mm tends to clog."
            if (self.capillary_length or 0.0) <= 20 * bore:
                yield "a capillary should be over 20 diameters long."
        if self.compensation == "orifice" and (self.orifice_diameter or 0.0) < 5e-4 * (1 - 1e-9):
            yield "an orifice narrower than 0.5 mm tends to clog."
        if self.compensation == "orifice" and _DOUBTFUL_ORIFICE[0] < reynolds < _DOUBTFUL_ORIFICE[1]:
            yield (
                f"the orifice's Reynolds number is {reynolds:.3g}. Its discharge coefficient jumps from 0.77 to 0.6 "
                f"at {_VISCOUS_ORIFICE:g}, so near there the flow is uncertain by up to 29 %."
            )


@functools.cache
def _least_power_recess() -> Optimum:
    """A circular pad's recess radius over its own, for the least pumping power under a given load and film."""

    def cost(ratio: float) -> float:
        load, flow = PadRadii(0, 0, ratio, 1).coefficients()
        return math.log(flow / load)

    return least_cost(cost, [Proportion("recess ratio", starts=(0.5,), least=0.05, most=0.95)])


class CircularHydrostaticBearing(HydrostaticKeys):
    recess_diameter: Size | None = None
    optimise: Annotated[str, choice("power")] | None = None

    alternatives: ClassVar[Alternatives] = (("recess_diameter", "optimise"),)

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        self.require("recess_diameter", "optimise")
        if self.recess_diameter:
            check_rising(self, "recess_diameter", "outer_diameter")

    def radii(self) -> PadRadii:
        recess = self.recess_diameter or self.outer_diameter * _least_power_recess().values[0]
        return PadRadii(0.0, 0.0, recess / 2, self.outer_diameter / 2)

    def _limits(self, reynolds: float, lift: float) -> Iterator[str]:
        yield from super()._limits(reynolds, lift)
        if self.optimise:
            yield from _least_power_recess().notes


class AnnularHydrostaticBearing(HydrostaticKeys):
    inner_diameter: Size
    recess_inner_diameter: Size
    recess_outer_diameter: Size

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        check_rising(
            self, "inner_diameter", "recess_inner_diameter", "recess_outer_diameter", "outer_diameter"
        )

    def radii(self) -> PadRadii:
        return PadRadii(
            self.inner_diameter / 2,
            self.recess_inner_diameter / 2,
            self.recess_outer_diameter / 2,
            self.outer_diameter / 2,
        )
