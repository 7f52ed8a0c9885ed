"""The keys that describe a bearing's oil."""

from typing import Annotated, NamedTuple

from pydantic import PlainValidator

from rotorsim.inputs import units
from rotorsim.inputs.schema import Density, KeyProblem, Table


class TypedViscosity(NamedTuple):
    value: float
    kinematic: bool

    def dynamic(self, density: float | None) -> float:
        if not self.kinematic:
            return self.value
        if density is None:
            raise KeyProblem(
                "viscosity",
                "found a kinematic viscosity: give the oil's density too, "
                'or a dynamic viscosity such as "14 mPa s"',
            )
        return self.value * density


def _viscosity(typed: object) -> TypedViscosity:
    unit = units.split_quantity(typed, units.VISCOSITY)[1]
    kinematic = units.is_unit_of(unit, units.KINEMATIC_VISCOSITY)
    value = units.to_si(typed, units.KINEMATIC_VISCOSITY if kinematic else units.VISCOSITY)
    if not 1e-30 < value < 1e30:
        raise ValueError("it must be above 0" if value <= 0 else "it must lie between 1e-30 and 1e30 Pa s")
    return TypedViscosity(value, kinematic)


Viscosity = Annotated[TypedViscosity, PlainValidator(_viscosity)]


class LubricantKeys(Table):
    viscosity: Viscosity | None = None
    density: Density | None = None

    def check_lubricant(self, dimensionless: bool) -> None:
        if dimensionless:
            self.forbid("a [dimensionless] model has no oil of its own", *LubricantKeys.keys())
        else:
            self.require("viscosity")
            self.dynamic_viscosity()

    def dynamic_viscosity(self) -> float:
        """1 in a model without dimensions, until its Sommerfeld number sets it."""
        return 1.0 if self.viscosity is None else self.viscosity.dynamic(self.density)
