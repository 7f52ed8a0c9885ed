"""The plain cylindrical bearing."""

from typing import Annotated

from rotorsim.bearings.journal import FilmTheory, JournalKeys
from rotorsim.film.bore import RING, Bore
from rotorsim.inputs.schema import Number, choice


class PlainBearing(JournalKeys):
    film: FilmTheory
    feed: Annotated[str, choice("none", "thickest")] = "none"
    sleeve_speed_ratio: Number = 0.0

    @property
    def sleeve_ratio(self) -> float:
        return self.sleeve_speed_ratio

    @property
    def fed(self) -> bool:
        return self.feed == "thickest"

    def bore(self, sense: float) -> Bore:
        return RING
