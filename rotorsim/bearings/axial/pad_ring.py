"""Equal thrust pads round an annulus, in oil or in gas."""

import math
from typing import Annotated

from rotorsim.bearings.axial.base import AxialKeys, check_rising
from rotorsim.film.slider import PadShape
from rotorsim.inputs import units
from rotorsim.inputs.schema import KeyProblem, Size, choice, count, quantity

Fraction = Annotated[float, quantity(units.NUMBER, least=0.02, most=0.98)]
# Table 21.5: the roughest centre-line average of each finish, and the least film that it allows.
_FINISHES = ((0.2e-6, 2.5e-6), (0.4e-6, 6.2e-6), (0.8e-6, 12.5e-6), (1.6e-6, 25e-6), (3.2e-6, 50e-6))


class PadRingKeys(AxialKeys):
    inner_diameter: Size
    pads: Annotated[int, count(1, 10_000)]
    arc: Annotated[float, quantity(units.ANGLE, above=0, most=2 * math.pi)] | None = None
    shape: Annotated[str, choice("sector", "rectangle")] = "sector"
    roughness: Size | None = None

    def check(self, dimensionless: bool) -> None:
        super().check(dimensionless)
        check_rising(self, "inner_diameter", "outer_diameter")
        if self.pad_shape.arc * self.pads > 2 * math.pi * (1 + 1e-9):
            raise KeyProblem(
                "arc", f"{self.pads} such pads overlap. At most {360 / self.pads:.4g} deg is allowed"
            )

    @property
    def mean_radius(self) -> float:
        return (self.outer_diameter + self.inner_diameter) / 4

    @property
    def pad_shape(self) -> PadShape:
        width = (self.outer_diameter - self.inner_diameter) / 2 / self.mean_radius
        return PadShape(self.arc or 0.85 * 2 * math.pi / self.pads, width, self.shape == "sector")

    def finish_check(self, film: float) -> dict[str, object]:
        allowed = [rough for rough, least in _FINISHES if least <= film]
        text = "The film is too thin for any surface finish."
        if allowed:
            text = f"The film allows a roughness of up to {allowed[-1] * 1e6:g} µm (centre-line average)."
        passed = bool(allowed) and (self.roughness or 0.0) <= allowed[-1] * (1 + 1e-9)
        return {"name": "surface_finish", "passed": passed, "text": text}
