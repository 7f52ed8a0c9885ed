"""What every axial bearing answers."""

import math
from collections.abc import Callable, Iterator
from typing import Annotated, Any, ClassVar, NamedTuple

from scipy.optimize import brentq

from rotorsim.bearings.base import BearingKeys
from rotorsim.bearings.lubricant import LubricantKeys
from rotorsim.elements.heat_balance import balanced_temperature
from rotorsim.elements.lubricant import Lubricant
from rotorsim.inputs import units
from rotorsim.inputs.schema import KeyProblem, Overload, Size, quantity
from rotorsim.support.arrays import Array
from rotorsim.support.errors import SolverError

THINNEST_FILM = 2.5e-7  # m: a tenth of what the finest surface in the handbook's Table 21.5 allows
_GRID_TOLERANCE = 0.01
_FINEST = 8  # refinement


class AxialState(NamedTuple):
    values: dict[str, Any]  # SI
    notes: list[str]
    angle: Array  # (n,), over one pad
    radius: Array  # (m,)
    pressure: Array  # (n, m)
    thickness: Array  # (n,), along the outer edge


class AxialKeys(LubricantKeys, BearingKeys):
    outer_diameter: Size
    """The bearing's outer diameter."""

    axial: ClassVar[bool] = True
    has_grid: ClassVar[bool] = False  # a bearing with a grid has the key `refinement`
    no_orbit: ClassVar[str] = "an axial bearing has no orbit or whirl"
    unlisted: ClassVar[tuple[str, ...]] = (
        "at",
        "spool",
        "on",
        "misalignment",
        "pedestal",
        "pressure_viscosity",
    )

    def check(self, dimensionless: bool) -> None:
        if dimensionless:
            raise KeyProblem("type", "an axial bearing needs a model with dimensions")
        self.forbid(
            "an axial bearing is sized on its own", "at", "misalignment", "pedestal", "pressure_viscosity"
        )
        self.check_lubricant(dimensionless)

    def solve(self, speed: float, load: float, thickness: float | None = None) -> AxialState:
        """Under `load` or, given a least `thickness`, at that film instead."""
        if self.needs_speed and not speed:
            raise Overload("bearing.0", "cannot carry its load: without a turning surface there is no wedge.")
        lubricant = self.lubricant()
        if lubricant.inlet_temperature is None:
            return self._described(lubricant, speed, load, thickness)

        def rise(temperature: float) -> float:
            return self._described(lubricant.at(temperature), speed, load, thickness).values[
                "temperature_rise"
            ]

        temperature = balanced_temperature(lubricant.inlet_temperature, rise, "bearing.0")
        return self._described(lubricant.at(temperature), speed, load, thickness)

    def _described(
        self, lubricant: Lubricant, speed: float, load: float, thickness: float | None
    ) -> AxialState:
        state = self.state(lubricant, abs(speed), load, thickness)
        state.values.update(viscosity=lubricant.viscosity, temperature=lubricant.temperature)
        state.values.setdefault("peak_pressure", float(state.pressure.max()))
        if lubricant.inlet_temperature is None and (rise := state.values.get("temperature_rise") or 0) > 50:
            state.notes.append(
                f"its oil warms by {rise:.0f} K, which one viscosity ignores: give inlet_temperature."
            )
        return state._replace(notes=[*state.notes, *lubricant.range_warnings(), *self.lubricant_warnings()])

    def state(self, lubricant: Lubricant, speed: float, load: float, thickness: float | None) -> AxialState:
        raise NotImplementedError


class AxialGridKeys(AxialKeys):
    """The keys of an axial bearing whose film is solved on a grid."""

    refinement: Annotated[float, quantity(units.NUMBER, least=0.25, most=_FINEST)] = 1.0
    """A factor on the film's grid, in both directions. `optimise` chooses the shape on a fixed grid, and the
    results for that shape come from the refined one.
    """

    has_grid: ClassVar[bool] = True


def grid_warnings(error: float, refinement: float) -> Iterator[str]:
    """Warn if the relative `error`, which was estimated from two grids, is over 1 %."""
    if error > _GRID_TOLERANCE:
        advice = f" Try refinement = {min(2 * refinement, _FINEST):g}." if refinement < _FINEST else ""
        yield (
            f"the grid is too coarse for this film: the results may be out by some {100 * error:.0f} %.{advice}"
        )


def film_for_load(carried: Callable[[float], float], load: float, guess: float) -> float:
    """The least film at which a self-acting bearing carries `load`. A thinner one carries more."""

    def excess(log_film: float) -> float:
        return math.log(max(carried(math.exp(log_film)), 1e-300) / load)

    near, floor = math.log(max(guess, THINNEST_FILM)), math.log(THINNEST_FILM)
    value = excess(near)
    for _ in range(60):
        far = max(near + math.copysign(min(0.1 + abs(value) / 2, 1.5), value), floor)
        if (further := excess(far)) * value <= 0:
            return math.exp(brentq(excess, near, far, xtol=1e-8))
        if far == floor:
            raise overload(load)
        near, value = far, further
    raise SolverError(f"The search for the film that carries {load:.4g} N did not converge.")


def overload(load: float) -> Overload:
    return Overload(
        "bearing.0",
        f"cannot carry its load of {load:.4g} N on any film thicker than {THINNEST_FILM * 1e6:g} µm.",
    )


def check_rising(keys: AxialKeys, *names: str) -> None:
    sizes = [getattr(keys, name) for name in names]
    for index in range(1, len(names)):
        if sizes[index] <= sizes[index - 1]:
            raise KeyProblem(
                names[index - 1],
                f"found {sizes[index - 1]:g} {units.LENGTH.si_unit}: it must be less than {names[index]}",
            )
