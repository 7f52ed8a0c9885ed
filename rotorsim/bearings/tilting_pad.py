"""Pads that tilt on pivots.

A tilt δ moves a pad's centre of curvature sideways by δ times the pivot's radius. So each pad is a fixed one
whose journal position has that shift taken off, and the moment on it follows by virtual work.
"""

import math
from typing import Annotated

import numpy as np
from pydantic import StrictBool

from rotorsim.bearings.assembly import Assembly, widened
from rotorsim.bearings.lobed import PreloadedKeys
from rotorsim.bearings.seat import Part, Seat
from rotorsim.elements.base import Port
from rotorsim.elements.field_oil import Supply
from rotorsim.film.bore import TURN, Bore, Pad
from rotorsim.inputs import units
from rotorsim.inputs.schema import Angle, KeyProblem, Mass, choice, count, quantity
from rotorsim.support.arrays import Array

# A trace of pivot friction, stiffness and mass, against the film's own damping, gives an unloaded or massless
# pad a definite angle. Together they are overdamped.
_DAMPING, _STIFFNESS, _MASS = 1e-6, 1e-7, 1e-6
_LEAST_PRELOAD = 1e-4


def _add_pad_mass(assembly: Assembly, port: Port, pivot_rows: Array, mass: float) -> None:
    """Add a pad's inertia, its weight, and the load that an accelerating foundation puts on it.

    The pad moves with the bearing's housing, and by `pivot_rows` relative to the housing.
    """
    size = assembly.structure.size
    housing = widened(assembly.journal, size) - widened(port.rows, size)
    rows = housing + pivot_rows
    assembly.join(rows, np.zeros((2, 2)), np.zeros((2, 2)), mass * np.eye(2))
    assembly.weight = assembly.weight - mass * rows[1]
    assembly.inertia = assembly.inertia + mass * rows


class TiltingPadBearing(PreloadedKeys):
    """A journal bearing of pads that tilt on pivots."""

    pads: Annotated[int, count(2, 24)]
    """The number of pads."""
    pivot_offset: Annotated[float, quantity(units.NUMBER, least=0.3, most=0.8)] = 0.5
    """The pivot's place from the pad's leading edge, as a fraction of its arc."""
    load: Annotated[str, choice("between", "on")] = "between"
    """Whether a downward load falls `between` two pads or `on` one."""
    first_pivot: Angle | None = None
    """The angle of the first pivot, from +x towards +y, in place of `load`."""
    pad_inertia: Annotated[float, quantity(units.INERTIA, least=0)] = 0.0
    """One pad's moment of inertia about its pivot."""
    pad_thickness: Annotated[float, quantity(units.LENGTH, least=0)] = 0.0
    """The distance from a pad's surface to its pivot."""
    pivot_stiffness: Annotated[float, quantity(units.STIFFNESS, above=0)] | None = None
    """The radial stiffness of each pivot. Default: rigid."""
    pad_mass: Mass | None = None
    """One pad's mass, which needs `pivot_stiffness`. It has weight and moves with the housing, so leave it out of
    the mass of a pedestal or a support. Its centre is taken to be at the pivot. Default: 0.
    """
    locked: StrictBool = False
    """Whether the pads are held so that they cannot tilt."""

    def check_bore(self) -> None:
        self.pad_arc(self.pads)
        if self.first_pivot is not None:
            self.forbid("give either load or first_pivot", "load")
        if self.pivot_stiffness is None and self.pad_mass:
            raise KeyProblem("pad_mass", "it counts only on a flexible pivot: give pivot_stiffness too")

    @property
    def film_count(self) -> int:
        return 1 if self.locked else self.pads

    def supply(self) -> Supply:
        return super().supply()._replace(spills=True)

    def _pivots(self) -> list[float]:
        first = (
            1.5 * math.pi + (self.load == "between") * math.pi / self.pads
            if self.first_pivot is None
            else self.first_pivot
        )
        return [first + TURN * index / self.pads for index in range(self.pads)]

    def bore(self, sense: float) -> Bore:
        """With no tilt."""
        arc = self.pad_arc(self.pads)
        middles = (pivot - sense * (self.pivot_offset - 0.5) * arc for pivot in self._pivots())
        return Bore(tuple(self.pad(middle, arc, self.pivot_offset, sense) for middle in middles))

    def install(self, assembly: Assembly, port: Port) -> Seat:
        if self.locked:
            return super().install(assembly, port)
        # With no preload at all, a pad beside the journal would have no pressure and so no coefficients.
        parts, bore = (
            [],
            self.model_copy(update={"preload": max(self.preload, _LEAST_PRELOAD)}).bore(assembly.sense),
        )
        rate = assembly.rate * (abs(assembly.spools[0]) or 1.0)
        for index, (pad, pivot) in enumerate(zip(bore.pads, self._pivots(), strict=True)):
            oil, lever = self.oil_film(Bore((pad,))), self.radius + self.pad_thickness
            # Without dimensions the viscosity is not yet known, and the rotor's own inertia stands in.
            own_damping = (
                oil.force_scale / oil.clearance * min(1.0, self.aspect**2) if self.diameter else 1 / rate
            )
            trace_mass = _MASS * own_damping / rate
            trace_stiffness = _STIFFNESS * own_damping * rate
            friction = _DAMPING * own_damping
            outward = np.array([math.cos(pivot), math.sin(pivot)])
            tilt = assembly.add_coordinate(self.pad_inertia / lever**2, trace_stiffness, friction, trace_mass)
            parts.append(Part(len(tilt) - 1, f"pad {index} tilt", "tilt", lever))
            moved = assembly.behind(port, np.outer((outward[1], -outward[0]), tilt))
            if self.pivot_stiffness:
                yielding = assembly.add_coordinate(
                    0.0, self.pivot_stiffness, friction, 0.0 if self.pad_mass else trace_mass
                )
                if self.pad_mass:
                    _add_pad_mass(assembly, port, np.outer(outward, yielding), self.pad_mass)
                parts.append(Part(len(yielding) - 1, f"pad {index} pivot", "pivot"))
                moved = assembly.behind(moved, np.outer(outward, yielding))
            self.add_film(assembly, oil, moved, name=f"pad {index}", tilt=len(tilt) - 1)
        # The pads give way until the journal meets their pivots.
        pivots = Bore(
            tuple(
                Pad(pivot, 0.0, centre=pad.centre)
                for pad, pivot in zip(bore.pads, self._pivots(), strict=True)
            )
        )
        return Seat(port, self.radial_clearance, self.tilted(pivots), tuple(parts), self.whirl_ratio)
