"""The keys that gas thrust bearings share."""

from typing import Annotated, ClassVar

from rotorsim.bearings.axial.base import AxialGridKeys, AxialKeys, check_rising
from rotorsim.bearings.axial.gas_thrust.face import Duty
from rotorsim.bearings.gas_journal import OIL_ONLY, Pressure, check_gas, gas
from rotorsim.elements.lubricant import ATMOSPHERE, Lubricant
from rotorsim.inputs.schema import Size, choice


class GasThrustKeys(AxialGridKeys):
    inner_diameter: Size
    """The bearing's inner diameter."""
    ambient_pressure: Pressure = ATMOSPHERE
    """The absolute pressure at both edges."""
    optimise: Annotated[str, choice("load", "stiffness")] | None = None
    """Chooses the shape with the most `load` or `stiffness` on a given film. It holds any proportion that you
    give.
    """

    no_orbit: ClassVar[str] = (
        f"{AxialKeys.no_orbit}, and a gas film's pressure has memory that is modelled only for journal bearings"
    )
    unlisted: ClassVar[tuple[str, ...]] = OIL_ONLY
    meanings: ClassVar[dict[str, str]] = {
        "viscosity": "The gas's dynamic viscosity. Default: air's.",
    }

    def check_lubricant(self, dimensionless: bool) -> None:
        check_gas(self, dimensionless)
        check_rising(self, "inner_diameter", "outer_diameter")
        self.lubricant()

    def lubricant(self) -> Lubricant:
        return gas(self, self.ambient_pressure)

    def duty(self, lubricant: Lubricant, speed: float) -> Duty:
        return Duty(
            self.inner_diameter / 2,
            self.outer_diameter / 2,
            self.ambient_pressure,
            lubricant.viscosity,
            speed,
        )
