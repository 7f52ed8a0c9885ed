"""Gas thrust bearings: Rayleigh-step and spiral-groove (the handbook's section 21.2.4)."""

import math
from collections.abc import Callable
from typing import Annotated

import numpy as np
from scipy.optimize import minimize

from rotorsim.bearings.axial.base import AxialKeys, AxialState, check_rising, film_for_load
from rotorsim.bearings.axial.thrust import Fraction, PadRingKeys
from rotorsim.bearings.gas_journal import GrooveAngle, GrooveFraction, Pressure, check_gas, gas
from rotorsim.bearings.lubricant import ATMOSPHERE, Lubricant
from rotorsim.film.gas_layer import GasLayer, Grooves
from rotorsim.film.slider import PadShape, graded
from rotorsim.inputs import units
from rotorsim.inputs.schema import Size, quantity
from rotorsim.support.arrays import Array

# From the least film over the depth: the layer, and its gap in least films.
Geometry = Callable[[float], tuple[GasLayer, Array]]
_MEAN_FREE_PATH = 6.6e-8  # m, of air at one atmosphere


def step_layer(shape: PadShape, step: float, ratio: float) -> tuple[GasLayer, Array]:
    part = graded(14, 0.8)
    angles = shape.arc * np.concatenate([step * part, step + (1 - step) * part[1:]])
    layer = GasLayer(angles, 1 + shape.width * (graded(16) - 0.5), False, shape.sector, two_edges=True)
    return layer, np.where(layer.angle < step * shape.arc, ratio, 1.0)


def _unit_load(layer: GasLayer, gap: Array, number: float) -> float:
    return float(layer.moments(np.ones_like(gap)) @ (layer.steady(gap, number) - 1))


def best_step(number: float, aim: str, groove: float = 0.03) -> tuple[float, float, float]:
    """A rectangular step's length over its width, step position and film ratio for the most load or stiffness.

    Both are per unit area. `number` is 6 μ u × width / (p_a h²). The length takes in a feed groove, which is
    the fraction `groove` of it, as in Hamrock (1972).
    """

    def cost(x: Array) -> float:
        length, step, ratio = x.tolist()
        shape, where = PadShape(length * (1 - groove), 1.0, False), step / (1 - groove)

        def load(film: float) -> float:
            return _unit_load(*step_layer(shape, where, 1 + (ratio - 1) / film), number / film**2) / length

        return -math.log(load(1.0) if aim == "load" else load(0.995) - load(1.005))

    found = minimize(
        cost,
        [1.0, 0.55, 1.6],
        method="SLSQP",
        bounds=[(0.2, 40), (0.1, 0.9), (1.05, 6)],
        options={"ftol": 1e-9, "eps": 1e-5},
    )
    return tuple(found.x.tolist())


class GasThrustKeys(AxialKeys):
    inner_diameter: Size
    ambient_pressure: Pressure = ATMOSPHERE

    def check_lubricant(self, dimensionless: bool) -> None:
        check_gas(self, dimensionless)
        check_rising(self, "inner_diameter", "outer_diameter")
        self.lubricant()

    def lubricant(self) -> Lubricant:
        return gas(self, self.ambient_pressure)

    def _state(
        self,
        geometry: Geometry,
        copies: int,
        depth: float,
        lubricant: Lubricant,
        speed: float,
        load: float,
        thickness: float | None,
    ) -> AxialState:
        radius, ambient = (self.outer_diameter + self.inner_diameter) / 4, self.ambient_pressure
        drive = 6 * lubricant.viscosity * speed * radius**2 / ambient

        def carried(film: float) -> float:
            return copies * ambient * radius**2 * _unit_load(*geometry(depth / film), drive / film**2)

        film = thickness or film_for_load(carried, load, depth)
        layer, gap = geometry(depth / film)
        pressure = layer.steady(gap, drive / film**2)
        shear, drag = layer.shear(pressure, gap)
        power = (
            copies
            * speed
            * (lubricant.viscosity * speed * radius**4 * shear / film + ambient * radius**2 * film * drag / 2)
        )
        load, width = carried(film), (self.outer_diameter - self.inner_diameter) / 2
        values = {
            "load": load,
            "min_film_thickness": film,
            "film_ratio": 1 + depth / film,
            "bearing_number": drive / film**2 * width / radius,
            "stiffness": (carried(0.999 * film) - carried(1.001 * film)) / (0.002 * film),
            "unit_load": load / (2 * math.pi * radius * width),
            "friction_coefficient": power / (load * speed * radius),
            "power_loss": power,
            "checks": [],
        }
        if layer.periodic:
            values["flow"] = (
                -layer.outflow(pressure, gap, drive / film**2)[0]
                * ambient
                * film**3
                / (12 * lubricant.viscosity)
            )
        slips = _MEAN_FREE_PATH * ATMOSPHERE / ambient > 0.02 * film
        notes = [
            "the film is under 50 mean free paths thick, so the gas slips and the load is overestimated."
        ] * slips
        along = np.append(gap[:: len(layer.rows) - 1, 0], 1.0)
        return AxialState(
            values,
            notes,
            layer.angles,
            radius * layer.rows,
            ambient * (layer.at_nodes(pressure) - 1),
            film * along,
        )


class GasStepBearing(GasThrustKeys, PadRingKeys):
    step_depth: Size
    step_position: Fraction = 0.57

    def state(self, lubricant: Lubricant, speed: float, load: float, thickness: float | None) -> AxialState:
        def geometry(depth: float) -> tuple[GasLayer, Array]:
            return step_layer(self.pad_shape, self.step_position, 1 + depth)

        state = self._state(geometry, self.pads, self.step_depth, lubricant, speed, load, thickness)
        return state._replace(
            values=state.values
            | {"checks": [self.finish_check(state.values["min_film_thickness"])] * bool(self.roughness)}
        )


class GasSpiralBearing(GasThrustKeys):
    """The grooves run in from the outer edge, and pump inwards."""

    groove_depth: Size
    groove_angle: GrooveAngle = math.radians(18)
    groove_fraction: GrooveFraction = 0.6
    groove_length: Annotated[float, quantity(units.NUMBER, least=0.05, most=0.95)] = 0.7

    def state(self, lubricant: Lubricant, speed: float, load: float, thickness: float | None) -> AxialState:
        inner, outer = (
            2 * size / (self.inner_diameter + self.outer_diameter)
            for size in (self.inner_diameter, self.outer_diameter)
        )
        start = outer - self.groove_length * (outer - inner)
        rows = np.concatenate([np.linspace(inner, start, 17), np.linspace(start, outer, 33)[1:]])

        def geometry(depth: float) -> tuple[GasLayer, Array]:
            grooves = Grooves(depth, self.groove_fraction, -self.groove_angle, start)
            # Narrow grooves leave the pressure the same all round, so one element spans the circle.
            layer = GasLayer(np.array([0, 2 * math.pi]), rows, True, True, True, grooves)
            return layer, np.ones_like(layer.angle)

        return self._state(geometry, 1, self.groove_depth, lubricant, speed, load, thickness)
