"""The bearing types that a model may name."""

from rotorsim.bearings import (
    damper,
    floating_ring,
    linear,
    lobed,
    pads,
    partial,
    plain,
    pressure_dam,
    tilting_pad,
    wave,
)
from rotorsim.bearings.base import KINDS, BearingKeys

BEARINGS: dict[str, type[BearingKeys]] = {
    "plain": plain.PlainBearing,
    "partial": partial.PartialBearing,
    "lobed": lobed.LobedBearing,
    "axial_groove": lobed.AxialGrooveBearing,
    "elliptical": lobed.EllipticalBearing,
    "offset_half": lobed.OffsetHalfBearing,
    "pads": pads.PadsBearing,
    "pressure_dam": pressure_dam.PressureDamBearing,
    "wave": wave.WaveBearing,
    "linear": linear.LinearBearing,
    "tilting_pad": tilting_pad.TiltingPadBearing,
    "floating_ring": floating_ring.FloatingRingBearing,
    "damper": damper.Damper,
}
KINDS.update(BEARINGS)
