"""The rotor types that a model may name."""

from rotorsim.rotors.base import RotorKeys
from rotorsim.rotors.point import PointRotor

ROTORS: dict[str, type[RotorKeys]] = {"point": PointRotor}
