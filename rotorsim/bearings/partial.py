"""The partial-arc bearing."""

import math

from rotorsim.bearings.journal import JournalKeys
from rotorsim.film.bore import Bore, Pad
from rotorsim.inputs.schema import Angle, Arc


class PartialBearing(JournalKeys):
    arc: Arc
    centre: Angle = 1.5 * math.pi

    def bore(self, sense: float) -> Bore:
        return Bore((Pad(self.centre - self.arc / 2, self.arc),))
