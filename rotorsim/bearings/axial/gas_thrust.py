"""Gas thrust bearings: Rayleigh-step and spiral-groove (the handbook's section 21.2.4)."""

import math
import warnings
from collections.abc import Callable
from typing import Annotated, ClassVar

import numpy as np

from rotorsim.bearings.axial.base import AxialKeys, AxialState, check_rising, film_for_load, grid_warnings
from rotorsim.bearings.axial.pad_ring import Fraction, PadRingKeys
from rotorsim.bearings.axial.search import Proportion, least_cost
from rotorsim.bearings.gas_journal import GrooveAngle, GrooveFraction, Pressure, check_gas, gas
from rotorsim.elements.lubricant import ATMOSPHERE, Lubricant
from rotorsim.film.elements import with_midpoints
from rotorsim.film.gas_layer import GasLayer, Grooves
from rotorsim.film.slider import PadShape, graded
from rotorsim.inputs import units
from rotorsim.inputs.schema import Size, quantity
from rotorsim.support.arrays import Array
from rotorsim.support.errors import RotorsimWarning

# From the depth in least films, and a refinement: the layer, and its gap in least films.
Geometry = Callable[[float, float], tuple[GasLayer, Array]]
_MEAN_FREE_PATH = 6.6e-8  # m, of air at one atmosphere
_STEP_ELEMENTS, _WIDTH_ELEMENTS = 8, 10  # on each side of a step, and across its pad
_SPIRAL_ELEMENTS = 24  # over the grooves, and again over the land
_COARSER = 0.5  # the refinement of the grid for a search, and for an estimate of the error
_ERROR_SHARE = 1 / 3  # of the difference from that grid, if a step's corners cut the order to the second


def _nodes(start: float, end: float, elements: float, crowding: float) -> Array:
    return start + (end - start) * with_midpoints(graded(round(elements), crowding))


def step_layer(shape: PadShape, step: float, ratio: float, refinement: float = 1.0) -> tuple[GasLayer, Array]:
    along, edge = refinement * _STEP_ELEMENTS, step * shape.arc
    angles = np.append(_nodes(0, edge, along, 1.0), _nodes(edge, shape.arc, along, 1.0)[1:])
    rows = _nodes(1 - shape.width / 2, 1 + shape.width / 2, refinement * _WIDTH_ELEMENTS, 1.0)
    layer = GasLayer(angles, rows, periodic=False, polar=shape.sector, two_edges=True)
    return layer, np.where(layer.angle < edge, ratio, 1.0)


def _unit_load(layer: GasLayer, gap: Array, number: float) -> float:
    return float(layer.node_area @ (layer.steady(gap, number) - 1))


def best_step(number: float, aim: str, groove: float = 0.03) -> tuple[float, float, float]:
    """A rectangular step's length over its width, step position and film ratio for the most load or stiffness.

    Both are per unit area. `number` is 6 μ u × width / (p_a h²). The length takes in a feed groove, which is
    the fraction `groove` of it, as in Hamrock (1972). It warns of a result on a limit of the search.
    """

    def cost(length: float, step: float, ratio: float) -> float:
        shape, where = PadShape(length * (1 - groove), 1.0, False), step / (1 - groove)

        def load(film: float) -> float:
            layer, gap = step_layer(shape, where, 1 + (ratio - 1) / film, _COARSER)
            return _unit_load(layer, gap, number / film**2) / length

        return -math.log(load(1.0) if aim == "load" else load(0.995) - load(1.005))

    found = least_cost(
        cost,
        [
            Proportion("length ratio", starts=(1.0,), least=0.2, most=200.0),
            Proportion("step position", starts=(0.55,), least=0.02, most=0.98 * (1 - groove), origin=1.0),
            Proportion("film ratio", starts=(1.6,), least=1.01, most=30.0, origin=1.0),
        ],
    )
    for note in found.notes:
        warnings.warn(f"In the best gas step, {note}", RotorsimWarning, stacklevel=2)
    length, step, ratio = found.values
    return length, step, ratio


class GasThrustKeys(AxialKeys):
    inner_diameter: Size
    ambient_pressure: Pressure = ATMOSPHERE

    no_orbit: ClassVar[str] = (
        f"{AxialKeys.no_orbit}, and a gas film's pressure has memory that is modelled only for gas_plain"
    )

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

        def carried(film: float, refinement: float = 1.0) -> float:
            layer, gap = geometry(depth / film, refinement)
            return copies * ambient * radius**2 * _unit_load(layer, gap, drive / film**2)

        def stiffness_at(film: float, refinement: float) -> float:
            return (carried(0.999 * film, refinement) - carried(1.001 * film, refinement)) / (0.002 * film)

        film = thickness or film_for_load(carried, load, depth)
        layer, gap = geometry(depth / film, 1.0)
        pressure = layer.steady(gap, drive / film**2)
        shear, drag = layer.shear(pressure, gap)
        power = (
            copies
            * speed
            * (lubricant.viscosity * speed * radius**4 * shear / film + ambient * radius**2 * film * drag / 2)
        )
        load, width = carried(film), (self.outer_diameter - self.inner_diameter) / 2
        stiffness = stiffness_at(film, 1.0)
        values = {
            "load": load,
            "min_film_thickness": film,
            "film_ratio": 1 + depth / film,
            "bearing_number": drive / film**2 * width / radius,
            "stiffness": stiffness,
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
        notes = []
        if _MEAN_FREE_PATH * ATMOSPHERE / ambient > 0.02 * film:
            notes.append(
                "the film is under 50 mean free paths thick, so the gas slips and the load is overestimated."
            )
        change = max(
            abs(carried(film, _COARSER) / load - 1),
            abs(stiffness_at(film, _COARSER) / stiffness - 1),
        )
        notes += grid_warnings(_ERROR_SHARE * change)
        # The gap is the same at every radius, and a node on a step takes the gap that follows it.
        following = np.searchsorted(layer.angle, layer.angles).clip(max=len(gap) - 1)
        return AxialState(
            values,
            notes,
            layer.angles,
            radius * layer.rows,
            ambient * (layer.at_nodes(pressure) - 1),
            film * gap[following],
        )


class GasStepBearing(GasThrustKeys, PadRingKeys):
    step_depth: Size
    step_position: Fraction = 0.57

    def state(self, lubricant: Lubricant, speed: float, load: float, thickness: float | None) -> AxialState:
        def geometry(depth: float, refinement: float) -> tuple[GasLayer, Array]:
            return step_layer(self.pad_shape, self.step_position, 1 + depth, refinement)

        state = self._state(geometry, self.pads, self.step_depth, lubricant, speed, load, thickness)
        # An even gap holds no maximum, so the peak is on the step, whatever ripple the outlet's layer leaves.
        state.values["peak_pressure"] = float(state.pressure[len(state.angle) // 2].max())
        if self.roughness:
            state.values["checks"].append(self.finish_check(state.values["min_film_thickness"]))
        return state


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

        def geometry(depth: float, refinement: float) -> tuple[GasLayer, Array]:
            elements = refinement * _SPIRAL_ELEMENTS
            rows = np.append(_nodes(inner, start, elements, 0.9), _nodes(start, outer, elements, 0.9)[1:])
            grooves = Grooves(depth, self.groove_fraction, -self.groove_angle, start)
            # Narrow grooves leave the pressure the same all round, so one element spans the circle.
            layer = GasLayer(
                np.array([0, 2 * math.pi]), rows, periodic=True, polar=True, two_edges=True, grooves=grooves
            )
            return layer, np.ones_like(layer.angle)

        return self._state(geometry, 1, self.groove_depth, lubricant, speed, load, thickness)
