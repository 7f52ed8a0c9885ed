"""A bearing or seal given by its coefficients, constant or against speed."""

from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import PlainValidator, ValidationInfo, model_validator

from rotorsim.bearings.assembly import Assembly
from rotorsim.bearings.base import BearingKeys, as_matrix, matrix_of
from rotorsim.bearings.seat import Seat
from rotorsim.elements.base import Port
from rotorsim.inputs import units
from rotorsim.inputs.schema import Alternatives, KeyProblem, Speed, Table, is_dimensionless
from rotorsim.inputs.takes import FILE, Reader, Sheet, Takes
from rotorsim.rotors.base import BearingSpring
from rotorsim.support.arrays import Array


def _against_speed(kind: units.Kind) -> PlainValidator:
    def validate(typed: Any, info: ValidationInfo) -> Array:
        count = len(info.data.get("speeds", ()))
        if not count or not isinstance(typed, list):
            return np.tile(as_matrix(typed, kind, info), (max(count, 1), 1, 1))
        if len(typed) != count:
            raise ValueError(f"with {count} speeds, a list of {count} entries is needed")
        return np.array([as_matrix(entry, kind, info) for entry in typed])

    return Reader(validate, takes=Takes(kind, is_matrix=True))


class CoefficientKeys(Table):
    """Stiffness, damping and mass that are given as numbers."""

    table: Annotated[None, FILE] = None  # reading a model turns it, and its sheet, into the other keys
    """A [text file or a workbook](tables.md) that gives the speeds and all the coefficients."""
    sheet: Sheet = None
    """The workbook's sheet: a name, or a number from 0. Required if several sheets have such a table."""
    speeds: tuple[Speed, ...] = ()
    """Rising speeds at which the coefficients are listed. PCHIP joins them. Outside the list its nearer end
    stands in, with a warning.
    """
    stiffness: Annotated[Array, _against_speed(units.STIFFNESS)]
    """The stiffness. With `speeds` it may be a list, with one entry for each speed."""
    damping: Annotated[Array, _against_speed(units.DAMPING)] | None = None
    """The damping. With `speeds` it may be a list, with one entry for each speed. Default: 0."""
    mass: Annotated[Array, matrix_of(units.MASS)] | None = None
    """The added mass. Default: 0."""

    alternatives: ClassVar[Alternatives] = (("table", "stiffness"),)

    def check(self, dimensionless: bool) -> None:
        if dimensionless:
            self.forbid("a [dimensionless] model takes constant coefficients", "speeds")
        if self.speeds and (self.speeds[0] < 0 or (np.diff(self.speeds) <= 0).any()):
            raise KeyProblem("speeds", "they must rise, from zero or above")

    @property
    def coefficients(self) -> Array:
        """(speeds or 1, 2, 2, 2): stiffness, then damping."""
        damping = np.zeros_like(self.stiffness) if self.damping is None else self.damping
        return np.stack([self.stiffness, damping], axis=1)


class LinearBearing(CoefficientKeys, BearingKeys):
    """A bearing of given coefficients. It has no clearance, so its eccentricities are null."""

    joins_spools: ClassVar[bool] = True

    @model_validator(mode="before")
    @classmethod
    def _with_dimensions(cls, data: Any, info: ValidationInfo) -> Any:
        if is_dimensionless(info):
            raise KeyProblem("type", "a [dimensionless] model needs a film bearing")
        return data

    def rough_spring(self, speed: float) -> BearingSpring:
        stiffness, damping = np.abs(self.coefficients).max(axis=(0, 2, 3)).tolist()
        return BearingSpring(self.at or 0.0, stiffness, damping)

    def install(self, assembly: Assembly, port: Port) -> Seat:
        assembly.add_spring(port, np.array(self.speeds), self.coefficients)
        if self.mass is not None:
            assembly.join(port.rows, np.zeros((2, 2)), np.zeros((2, 2)), self.mass)
        return Seat(port, np.inf, None)
