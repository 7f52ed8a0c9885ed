"""Equal thrust pads round an annulus, in oil or in gas."""

import math
from typing import Annotated, NamedTuple

from rotorsim.bearings.axial.base import AxialGridKeys, check_rising
from rotorsim.film.slider import PadShape
from rotorsim.inputs import units
from rotorsim.inputs.schema import KeyProblem, Size, choice, count, quantity

Fraction = Annotated[float, quantity(units.NUMBER, least=0.02, most=0.98)]
FEWEST_PADS = 3  # of an optimum, as in the handbook: fewer cannot hold a runner square
_MOST_PADS = 10_000
_COVERED = 0.85  # the share of its pitch that a pad takes, unless told otherwise


class Finish(NamedTuple):
    """A row of the handbook's Table 21.5."""

    roughness: float  # the highest centre-line average
    least_film: float
    made_by: str
    relative_cost: str


_FINISHES = (
    Finish(0.2e-6, 2.5e-6, "grinding, lapping and superfinishing", "17 to 20"),
    Finish(0.4e-6, 6.2e-6, "grinding and lapping", "17 to 20"),
    Finish(0.8e-6, 12.5e-6, "grinding, filing and lapping", "10"),
    Finish(1.6e-6, 25e-6, "grinding, precision milling and filing", "7"),
    Finish(3.2e-6, 50e-6, "shaping, milling, grinding and turning", "5"),
)


class Ring(NamedTuple):
    """The annulus that the pads share, however many they are."""

    width: float  # over the mean radius
    sector: bool
    groove: float | None = None  # the angle between two pads

    def pad_shape(self, pads: int) -> PadShape:
        arc = _COVERED * 2 * math.pi / pads if self.groove is None else 2 * math.pi / pads - self.groove
        return PadShape(arc, self.width, self.sector)

    def pads_of(self, arc: float) -> float:
        """How many of this arc go round."""
        return 2 * math.pi / (arc / _COVERED if self.groove is None else arc + self.groove)

    @property
    def most_pads(self) -> int:
        """That leave each an arc of more than rounding."""
        return int(min(2 * math.pi / self.groove * (1 - 1e-9), _MOST_PADS)) if self.groove else _MOST_PADS


class PadRingKeys(AxialGridKeys):
    """The ring of pads of a thrust bearing."""

    inner_diameter: Size
    """The bearing's inner diameter."""
    pads: Annotated[int, count(1, _MOST_PADS)] | None = None
    """The number of pads. Required, unless `optimise` is to choose it."""
    arc: Annotated[float, quantity(units.ANGLE, above=0, most=2 * math.pi)] | None = None
    """The extent of each pad, which needs `pads`. Default: 85 % of the pitch."""
    shape: Annotated[str, choice("sector", "rectangle")] = "sector"
    """A pad is a true `sector`, or a `rectangle` at the mean radius, as on the handbook's charts."""
    roughness: Size | None = None
    """The surfaces' centre-line average roughness, for the check against the handbook's Table 21.5."""

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        check_rising(self, "inner_diameter", "outer_diameter")
        self.require("pads", "optimise")
        if self.pads is None:
            self.forbid("it needs pads. Leave out both for optimise to choose them", "arc")
        elif self.arc and self.arc * self.pads > 2 * math.pi * (1 + 1e-9):
            raise KeyProblem(
                "arc", f"{self.pads} such pads overlap. At most {360 / self.pads:.4g} deg is allowed"
            )

    @property
    def mean_radius(self) -> float:
        return (self.outer_diameter + self.inner_diameter) / 4

    @property
    def ring(self) -> Ring:
        width = (self.outer_diameter - self.inner_diameter) / 2 / self.mean_radius
        return Ring(width, self.shape == "sector")

    @property
    def pad_count(self) -> int:
        """`pads`, or the number that a subclass's `optimise` chooses."""
        assert self.pads is not None
        return self.pads

    @property
    def pad_shape(self) -> PadShape:
        shape = self.ring.pad_shape(self.pad_count)
        return shape._replace(arc=self.arc or shape.arc)

    def finish_check(self, film: float) -> dict[str, object]:
        allowed = [finish for finish in _FINISHES if finish.least_film <= film]
        text = "The film is too thin for any surface finish."
        if allowed:
            text = (
                f"The film allows a roughness of up to {allowed[-1].roughness * 1e6:g} µm (centre-line average), "
                f"as from {allowed[-1].made_by}, at a relative cost of {allowed[-1].relative_cost}."
            )
        passed = bool(allowed) and (self.roughness or 0.0) <= allowed[-1].roughness * (1 + 1e-9)
        if self.roughness:
            text += f" The given one is {self.roughness * 1e6:.4g} µm."
        if not passed and len(allowed) == len(_FINISHES):
            text += " Table 21.5 has no rougher finish."
        elif not passed:
            text += " More viscosity or speed, or less load, would thicken it."
        return {"name": "surface_finish", "passed": passed, "text": text}
