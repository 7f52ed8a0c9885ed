"""A stepped or grooved face over a gas film, in SI: what it carries, and what that costs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rotorsim.bearings.axial.base import AxialState, film_for_load, grid_warnings
from rotorsim.elements.lubricant import ATMOSPHERE
from rotorsim.film.gas_layer import GasLayer
from rotorsim.inputs.schema import Overload
from rotorsim.support.arrays import Array

# From the depth in least films, and a refinement: the layer, and its gap in least films.
Geometry = Callable[[float, float], tuple[GasLayer, Array]]
COARSER = 0.5  # the factor on the grid for an estimate of the error
_ERROR_SHARE = 1 / 3  # of the difference from that grid, if a step's corners cut the order to the second
_MEAN_FREE_PATH = 6.6e-8  # m, of air at one atmosphere
_USUAL_NUMBER = 10.0  # a bearing number from which to seek the film
_NEAR_LOAD = 1e-4  # a search finds proportions no more finely than this share of the load tells apart


class Duty(NamedTuple):
    """All that is settled before the face's shape and its film are."""

    inner_radius: float
    outer_radius: float
    ambient: float
    viscosity: float
    speed: float

    @property
    def radius(self) -> float:
        """The mean one, which is a layer's unit of length."""
        return (self.outer_radius + self.inner_radius) / 2

    @property
    def width(self) -> float:
        return self.outer_radius - self.inner_radius

    @property
    def area(self) -> float:
        return 2 * math.pi * self.radius * self.width

    def layer_number(self, film: float) -> float:
        """The Λ of a `GasLayer`."""
        return 6 * self.viscosity * self.speed * self.radius**2 / (self.ambient * film**2)

    def bearing_number(self, film: float) -> float:
        """The handbook's Λ_c."""
        return self.layer_number(film) * self.width / self.radius

    def film_at(self, bearing_number: float) -> float:
        return math.sqrt(self.bearing_number(1.0) / bearing_number)


def layer_load(layer: GasLayer, gap: Array, number: float) -> float:
    return float(layer.node_area @ (layer.steady(gap, number) - 1))


def merit(load: Callable[[float], float], aim: str) -> float:
    """The load or the stiffness at a film of 1, from the load as a function of the film."""
    return load(1.0) if aim == "load" else (load(0.995) - load(1.005)) / 0.01


@dataclass(frozen=True)
class Face:
    duty: Duty
    geometry: Geometry
    copies: float  # of the layer, round the annulus
    depth: float
    refinement: float

    def carried(self, film: float) -> float:
        layer, gap = self.geometry(self.depth / film, self.refinement)
        return self.force_unit * layer_load(layer, gap, self.duty.layer_number(film))

    @property
    def force_unit(self) -> float:
        return self.copies * self.duty.ambient * self.duty.radius**2

    def stiffness(self, film: float) -> float:
        thinner, thicker = (self.carried(share * film) for share in (0.999, 1.001))
        return (thinner - thicker) / (0.002 * film)

    def film_under(self, load: float) -> float:
        return film_for_load(self.carried, load, self.depth)

    def state(self, film: float) -> AxialState:
        duty, radius, number = self.duty, self.duty.radius, self.duty.layer_number(film)
        layer, gap = self.geometry(self.depth / film, self.refinement)
        pressure = layer.steady(gap, number)
        shear, drag = layer.shear(pressure, gap)
        torque = self.copies * duty.viscosity * duty.speed * radius**4 * shear / film
        torque += self.force_unit * film * drag / 2
        load, stiffness = self.carried(film), self.stiffness(film)
        values = {
            "load": load,
            "min_film_thickness": film,
            "film_ratio": 1 + self.depth / film,
            "bearing_number": duty.bearing_number(film),
            "stiffness": stiffness,
            "unit_load": load / duty.area,
            "friction_coefficient": torque / (load * radius),
            "friction_torque": torque,
            "power_loss": torque * duty.speed,
            "checks": [],
        }
        if layer.periodic:
            inwards = -self.copies * layer.outflow(pressure, gap, number)[0]
            values["flow"] = inwards * duty.ambient * film**3 / (12 * duty.viscosity)
        notes = []
        if _MEAN_FREE_PATH * ATMOSPHERE / duty.ambient > 0.02 * film:
            notes.append(
                "the film is under 50 mean free paths thick, so the gas slips and the load is overestimated."
            )
        coarser = replace(self, refinement=COARSER * self.refinement)
        change = max(abs(coarser.carried(film) / load - 1), abs(coarser.stiffness(film) / stiffness - 1))
        notes += grid_warnings(_ERROR_SHARE * change, self.refinement)
        # The gap is the same at every radius, and a node on a step takes the gap that follows it.
        following = np.searchsorted(layer.angle, layer.angles).clip(max=len(gap) - 1)
        return AxialState(
            values,
            notes,
            layer.angles,
            radius * layer.rows,
            duty.ambient * (layer.at_nodes(pressure) - 1),
            film * gap[following],
        )


def design_film(
    best_face: Callable[[float], Face], duty: Duty, load: float, thickness: float | None, most_number: float
) -> float:
    """The film to design for: the `thickness`, or else that at which its own best face carries the load."""
    thinnest = duty.film_at(most_number)
    beyond = Overload(
        "bearing.0",
        f"cannot be optimised: its bearing number would be over {most_number:g}, where the search ends. "
        + (
            "Give a greater thickness."
            if thickness
            else "Use a larger bearing or a lighter load. Stable grooves stop near a dimensionless load of 1."
        ),
    )
    if thickness:
        if thickness < thinnest * (1 - 1e-9):
            raise beyond
        return thickness

    def carried(film: float) -> float:
        within = max(film, thinnest)
        found = best_face(within).carried(within)
        if film <= thinnest and found < load:
            raise beyond
        # An exact answer ends the search for the film, each of whose steps is a search for the proportions.
        return load if abs(found / load - 1) < _NEAR_LOAD else found

    return max(film_for_load(carried, load, duty.film_at(_USUAL_NUMBER)), thinnest)
