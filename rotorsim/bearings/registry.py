"""The bearing types that a model may name."""

from rotorsim.bearings.base import BearingKeys
from rotorsim.bearings.plain import PlainBearing

BEARINGS: dict[str, type[BearingKeys]] = {
    "plain": PlainBearing,
}
