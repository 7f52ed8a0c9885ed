"""The plain cylindrical bearing."""

from rotorsim.bearings.journal import JournalKeys
from rotorsim.film.base import Film
from rotorsim.film.short import ShortFilm
from rotorsim.inputs.schema import Number


class PlainBearing(JournalKeys):
    sleeve_speed_ratio: Number = 0.0

    @property
    def sleeve_ratio(self) -> float:
        return self.sleeve_speed_ratio

    def make_film(self, sense: float) -> Film:
        return ShortFilm(self.aspect, cavitated=self.cavitation != "none")
