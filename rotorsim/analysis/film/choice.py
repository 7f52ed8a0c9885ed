"""Which bearing's film to solve or draw."""

from rotorsim.model.spec import Spec
from rotorsim.support.errors import InputError


def film_bearings(spec: Spec) -> list[int]:
    """Return the indices of the bearings that have a film."""
    return [index for index, keys in enumerate(spec.bearing) if keys.film_count or keys.axial]


def check_bearing(spec: Spec, bearing: int) -> None:
    """Refuse an index that is no bearing's. 0 is allowed for a rotor without bearings."""
    if not 0 <= bearing < max(len(spec.bearing), 1):
        raise InputError(f"There is no bearing {bearing}: the model has {len(spec.bearing)}, counted from 0.")


def no_film_message(spec: Spec, bearing: int) -> str:
    """Say that a bearing has no film, and which bearing to choose instead."""
    films = film_bearings(spec)
    if not films:
        return "The model has no film bearing, so there is no film to draw."
    listed = " or ".join(map(str, films))
    return f"Bearing {bearing} has no film to draw. Choose bearing {listed}, with `--bearing {films[0]}`."


def film_bearing(spec: Spec, asked: int | None) -> int:
    """Return the bearing that was asked for, or else the first with a film. Refuse a bearing without a film."""
    films = film_bearings(spec)
    bearing = next(iter(films), 0) if asked is None else asked
    check_bearing(spec, bearing)
    if bearing not in films:
        raise InputError(no_film_message(spec, bearing))
    return bearing
