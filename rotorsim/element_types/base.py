"""What every `[[element]]` table provides."""

from typing import Annotated, Any, ClassVar, NamedTuple

import numpy as np

from rotorsim.bearings.assembly import Assembly
from rotorsim.elements.base import Element, Port
from rotorsim.inputs.schema import PAIR, Place
from rotorsim.rotors.base import Placed, Rotor
from rotorsim.rotors.load_spectrum import LoadSpectrum

Centre = Annotated[tuple[Place, Place], PAIR]


class Site(NamedTuple):
    """The machine that an element is added to, with its bearings in place."""

    assembly: Assembly
    rotor: Rotor  # the spool that it is on
    name: str  # the element's

    @property
    def share(self) -> float:
        return self.rotor.load_share

    @property
    def spools(self) -> tuple[float, float]:
        return self.rotor.spool.speed_ratio, 0.0

    def port(self, at: float | None, centre: tuple[float, float] | None = None) -> Port:
        """The rotor there, from a point that is fixed."""
        return Port(self.rotor.station("", at).rows, np.array(centre or (0.0, 0.0)), self.spools)


class ElementKeys(Placed):
    type: str

    plugin: ClassVar[Any] = None  # that of a user's type, if it is loaded
    pushes_shaft: ClassVar[bool] = True  # whether a shaft needs a node for it, with an exact static shape
    has_contact: ClassVar[bool] = False

    @property
    def is_computable(self) -> bool:
        return True

    @property
    def state_units(self) -> dict[str, str]:
        return {}

    @property
    def impact_stiffness(self) -> float:
        """The stiffness of what the rotor may strike, which sets how short an impact is. 0 if there is nothing."""
        return 0.0

    def kink_spectrum(self, speed: float) -> LoadSpectrum:
        """Describe what an element that kinks the shaft, and does not push it, sets vibrating at that speed."""
        return LoadSpectrum()

    def check_usable(self, name: str) -> None:
        """Raises InputError for a mistake that does not depend on the values of its keys."""

    def install(self, site: Site) -> Element:
        raise NotImplementedError
