"""What all oil-lubricated journal bearings share: sizes, oil and the choice of film."""

from typing import Annotated

from rotorsim.bearings.base import Assembly, BearingKeys
from rotorsim.bearings.lubricant import LubricantKeys
from rotorsim.bearings.oil_film import TYPICAL_OIL_DENSITY, OilFilm
from rotorsim.film.base import Film
from rotorsim.inputs.schema import KeyProblem, PositiveNumber, Size, choice
from rotorsim.support.arrays import Array

SHORT_FILM_LIMIT = 0.5  # L/D; Kirk & Gunter, Fig. 6


class JournalKeys(LubricantKeys, BearingKeys):
    """Without dimensions, the radius and the clearance are both 1."""

    film: Annotated[str, choice("short")]
    cavitation: Annotated[str, choice("gumbel", "none")] = "gumbel"
    diameter: Size | None = None
    length: Size | None = None
    clearance: Size | None = None
    diametral_clearance: Size | None = None
    length_ratio: PositiveNumber | None = None

    alternatives = (("clearance", "diametral_clearance"), ("length", "length_ratio"))

    def check(self, dimensionless: bool) -> None:
        self.check_lubricant(dimensionless)
        if dimensionless:
            sizes = ("diameter", "length", *self.alternatives[0])
            self.forbid("a [dimensionless] model has no sizes; give length_ratio (L/D)", *sizes)
            return
        self.require("diameter")
        self.require("length", "length_ratio")
        self.require(*self.alternatives[0])
        if self.radial_clearance > 0.2 * self.radius:
            raise KeyProblem(
                next(key for key in self.alternatives[0] if key in self.model_fields_set),
                f"found {self.radial_clearance:g} m radially, on a radius of {self.radius:g} m: a thin film "
                "needs less than a fifth of the radius. A number without a unit is in metres",
            )

    @property
    def radius(self) -> float:
        return (self.diameter or 2.0) / 2

    @property
    def radial_clearance(self) -> float:
        return self.clearance or (self.diametral_clearance or 2.0) / 2

    @property
    def aspect(self) -> float:
        """L/D. Where a model may leave it out, its value cancels."""
        return self.length / (2 * self.radius) if self.length else self.length_ratio or SHORT_FILM_LIMIT

    @property
    def has_sommerfeld_number(self) -> bool:
        return bool(self.length or self.length_ratio)

    @property
    def sleeve_ratio(self) -> float:
        return 0.0

    def make_film(self, sense: float) -> Film:
        raise NotImplementedError

    def oil_film(self, sense: float) -> OilFilm:
        return OilFilm(
            self.make_film(sense),
            self.radius,
            2 * self.radius * self.aspect,
            self.radial_clearance,
            self.dynamic_viscosity(),
            self.density or TYPICAL_OIL_DENSITY,
        )

    def install(self, assembly: Assembly, rows: Array) -> float:
        assembly.add_film(self.oil_film(assembly.sense), rows, 1 + self.sleeve_ratio)
        return self.radial_clearance

    def range_warnings(self, top_speed: float) -> list[str]:
        warnings = []
        if self.film == "short" and self.aspect > SHORT_FILM_LIMIT * (1 + 1e-9):
            warnings.append(
                f"the short film overestimates the force above L/D {SHORT_FILM_LIMIT}, "
                f"and here L/D is {self.aspect:.3g}."
            )
        if self.diameter and (
            text := self.oil_film(1).turbulence_warning(top_speed * (1 - self.sleeve_ratio))
        ):
            warnings.append(text)
        return warnings
