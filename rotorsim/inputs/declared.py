"""The kind of quantity that a unit stands for, where a user's element declares one."""

import contextlib
import math

from rotorsim.inputs import units
from rotorsim.inputs.units import Kind

_SI_NAMES = {
    "gram": "kg",
    "meter": "m",
    "second": "s",
    "radian": "rad",
    "kelvin": "K",
    "ampere": "A",
    "mole": "mol",
}
_KNOWN = (
    units.LENGTH,
    units.MASS,
    units.FORCE,
    units.TIME,
    units.ANGLE,
    units.SPEED,
    units.STIFFNESS,
    units.DAMPING,
)


def declared_kind(unit: object) -> Kind:
    """Whatever multiple is declared, values are in SI. Raises ValueError."""
    if not isinstance(unit, str) or len(unit) > units.MAX_QUANTITY_LENGTH:
        raise ValueError('a unit is needed, as in "N/m", or "" for a plain number')
    if unit.strip() in ("", "1", "-", "%"):
        return units.NUMBER
    if unit.strip() == "K" or unit.startswith(("deg", "°")):
        with contextlib.suppress(ValueError):
            units.temperature_scale(unit)
            return units.TEMPERATURE
    size, powers = units.in_root_units(unit)
    if powers.keys() - _SI_NAMES.keys():
        raise ValueError("it is not made of SI's units")
    is_si = math.isclose(size, 1000.0 ** powers.get("gram", 0))
    if not is_si and powers == units.in_root_units("rad/s")[1]:
        raise ValueError(
            'the function works in SI, so declare "rad/s". A model may still give it in Hz or rpm'
        )
    for kind in _KNOWN:
        if powers == units.in_root_units(kind.si_unit)[1]:
            # A bare number would be read as SI, where the decorator suggests otherwise.
            return kind if is_si or kind.needs_unit else kind._replace(needs_unit=True)
    si_unit = (
        unit.strip() if is_si else " ".join(f"{_SI_NAMES[root]}^{power:g}" for root, power in powers.items())
    )
    return Kind(f"a quantity in {si_unit}", si_unit, f"1 {si_unit}", not is_si) if powers else units.NUMBER


def dimensions_of(kind: Kind) -> tuple[float, float, float]:
    """Its powers of mass, length and time."""
    powers = {} if kind is units.TEMPERATURE else units.in_root_units(kind.si_unit)[1]
    return powers.get("gram", 0), powers.get("meter", 0), powers.get("second", 0)
