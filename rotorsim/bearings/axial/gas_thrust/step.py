"""The Rayleigh-step gas thrust bearing."""

import math
from typing import ClassVar

from rotorsim.bearings.axial.base import AxialState
from rotorsim.bearings.axial.gas_thrust.base import GasThrustKeys
from rotorsim.bearings.axial.gas_thrust.face import Duty, Face, design_film
from rotorsim.bearings.axial.gas_thrust.step_design import (
    FEED_GROOVE,
    best_on_pad,
    best_rectangle,
    step_layer,
)
from rotorsim.bearings.axial.pad_ring import FEWEST_PADS, Fraction, PadRingKeys
from rotorsim.elements.lubricant import Lubricant
from rotorsim.film.slider import PadShape
from rotorsim.inputs.schema import Alternatives, Size

_MOST_NUMBER = 500.0  # the highest bearing number at which the search's grid has been checked


def _face(
    duty: Duty, shape: PadShape, pads: float, step: float, depth: float, refinement: float = 1.0
) -> Face:
    return Face(duty, lambda rise, factor: step_layer(shape, step, 1 + rise, factor), pads, depth, refinement)


class GasStepBearing(GasThrustKeys, PadRingKeys):
    """A [gas thrust bearing](gas-thrust.md) of pads with a Rayleigh step."""

    step_depth: Size | None = None
    """The depth of the step below the ridge. Required."""
    step_position: Fraction = 0.57
    """The share of the pad's arc that is deep. The handbook's ψ is a share of the pitch instead."""

    alternatives: ClassVar[Alternatives] = (("step_depth", "optimise"),)
    meanings: ClassVar[dict[str, str]] = {
        "arc": (
            "The extent of each pad, which needs `pads`. Default: 85 % of the pitch, or 97 % with `optimise`."
        ),
    }

    def check(self, dimensionless: bool) -> None:
        self.require("step_depth", "optimise")
        super().check(dimensionless)

    def state(self, lubricant: Lubricant, speed: float, load: float, thickness: float | None) -> AxialState:
        duty = self.duty(lubricant, speed)
        pads, notes = (self.pads, ()) if self.pads else self._best_pads(duty, load, thickness)
        shape = self._shape_of(pads)
        step, depth = self.step_position, self.step_depth
        if depth is None:
            step, depth, more = self._best_step(duty, pads, load, thickness)
            notes += more
        face = _face(duty, shape, pads, step, depth, self.refinement)
        state = face.state(thickness or face.film_under(load))
        state.notes.extend(notes)
        state.values.update(
            pads=pads,
            arc=shape.arc,
            arc_deg=math.degrees(shape.arc),
            length_ratio=2 * math.pi / pads / shape.width,
            step_depth=depth,
            step_position=step,
            # An even gap holds no maximum, so the peak is on the step, whatever ripple the outlet's layer leaves.
            peak_pressure=float(state.pressure[len(state.angle) // 2].max()),
        )
        if self.roughness:
            state.values["checks"].append(self.finish_check(state.values["min_film_thickness"]))
        return state

    def _shape_of(self, pads: int) -> PadShape:
        """An optimised bearing is the handbook's, with narrow feed grooves, unless it has an `arc`."""
        if not self.optimise:
            return self.pad_shape
        arc = self.arc or (1 - FEED_GROOVE) * 2 * math.pi / pads
        return self.ring.pad_shape(pads)._replace(arc=arc)

    def _best_pads(self, duty: Duty, load: float, thickness: float | None) -> tuple[int, tuple[str, ...]]:
        """The handbook's rule: as many of the best rectangles as fit round the mean circle, to the nearest one."""
        width = duty.width / duty.radius

        def best_face(film: float) -> Face:
            length, step, ratio = best_rectangle(duty.bearing_number(film), self.optimise).values
            shape = PadShape((1 - FEED_GROOVE) * length * width, width, False)
            return _face(
                duty, shape, 2 * math.pi / (length * width), step / (1 - FEED_GROOVE), (ratio - 1) * film
            )

        film = design_film(best_face, duty, load, thickness, _MOST_NUMBER)
        pads, notes = (
            round(best_face(film).copies),
            best_rectangle(duty.bearing_number(film), self.optimise).notes,
        )
        if pads < FEWEST_PADS:
            notes += (
                f"the handbook's formula gives {pads} for the number of pads, "
                f"but it takes {FEWEST_PADS} to hold a runner square.",
            )
        return max(pads, FEWEST_PADS), notes

    def _best_step(
        self, duty: Duty, pads: int, load: float, thickness: float | None
    ) -> tuple[float, float, tuple[str, ...]]:
        """Its position and its depth, and the search's notes."""
        shape = self._shape_of(pads)
        held = self.step_position if "step_position" in self.model_fields_set else None

        def best_face(film: float) -> Face:
            ratio, step = best_on_pad(shape, duty.layer_number(film), self.optimise, held).values
            return _face(duty, shape, pads, step, (ratio - 1) * film)

        film = design_film(best_face, duty, load, thickness, _MOST_NUMBER)
        (ratio, step), notes = best_on_pad(shape, duty.layer_number(film), self.optimise, held)
        return step, (ratio - 1) * film, notes
