"""The mean temperature of films that are given by their inlet temperature (Shigley, ch. 12)."""

from dataclasses import replace

from scipy.optimize import brentq

from rotorsim.bearings.links import FilmLink
from rotorsim.bearings.lubricant import HOTTEST
from rotorsim.film.balance import rest_position
from rotorsim.inputs.schema import Overload
from rotorsim.support.arrays import Array

_TOLERANCE = 1e-4  # K


def balanced_film(link: FilmLink, load: Array, speed: float, limit: float) -> FilmLink:
    """At its inlet temperature plus half its rise, under a load that does not depend on it."""
    inlet = link.oil.lubricant.inlet_temperature
    if inlet is None:
        return link
    last: list[Array | None] = [None]

    def excess(temperature: float) -> float:
        oil = link.oil.at_temperature(temperature)
        position = rest_position(oil.film, load / oil.force_scale, link.wedge_ratio * speed, limit, last[0])
        if position is None:
            return -1.0
        last[0] = position
        return (
            inlet
            + min(oil.losses(position, *link.surface_speeds(speed)).temperature_rise, 1e4) / 2
            - temperature
        )

    temperature = inlet
    if speed and (first := excess(inlet)) > 0:
        # Warmer oil makes less heat, so the first rise overshoots.
        hottest = min(inlet + 1.2 * first, HOTTEST)
        if excess(hottest) > 0 and excess(hottest := HOTTEST) > 0:
            raise Overload(f"bearing.{link.bearing}", "its oil would heat up beyond 400 °C.")
        temperature = brentq(excess, inlet, hottest, xtol=_TOLERANCE)
    if speed and abs(excess(temperature)) > 0.1:
        raise Overload(
            f"bearing.{link.bearing}",
            f"cannot carry its steady load: at {temperature - 273.15:.0f} °C its film is thinner than the "
            f"contact limit of {limit:g} clearances.",
        )
    return replace(link, oil=link.oil.at_temperature(temperature))
