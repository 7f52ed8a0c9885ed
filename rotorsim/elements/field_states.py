"""The slow states of films on a fixed grid: their temperature field, and the supply that open pads share."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from rotorsim.elements.heat_balance import TEMPERATURE_SCALE, check_temperature, overheated
from rotorsim.elements.slow_state import SlowState
from rotorsim.film.field.heat import Warmed, warmed
from rotorsim.film.field.solution import DRIEST
from rotorsim.support.arrays import Array

if TYPE_CHECKING:
    from rotorsim.elements.field_film import FieldJournalFilm

_AT_REST = np.zeros(2)
_PRESSURE_SCALE = 1e6  # Pa


@dataclass(frozen=True)
class TemperatureField(SlowState):
    """Of one film, or of a bearing's separate pads."""

    bearing: int
    on_journal: bool

    quasi_static: ClassVar[bool] = True
    follows_journal: ClassVar[bool] = True
    if_held: ClassVar[str] = (
        "its temperature field is quasi-static: it stays that of the static equilibrium, at the top speed. "
        "A large orbit makes more heat, and moves the hot spot."
    )

    def value(self, films: list["FieldJournalFilm"]) -> Array:
        each = [
            np.full(film.cell_count, film.oil.lubricant.temperature)
            if film.oil.temperatures is None
            else film.oil.temperatures
            for film in films
        ]
        return np.concatenate(each) / TEMPERATURE_SCALE

    def held(self, films: list["FieldJournalFilm"], value: Array) -> list["FieldJournalFilm"]:
        temperatures = TEMPERATURE_SCALE * value
        for extreme in (temperatures.max(), temperatures.min()):
            check_temperature(extreme, self.bearing)
        area = np.concatenate([film.oil.isoviscous.grid.cells.area for film in films])
        mean = float(area @ temperatures / area.sum())
        own = np.split(temperatures, np.cumsum([film.cell_count for film in films[:-1]], dtype=int))
        return [
            replace(film, oil=film.oil.at_temperatures(field, mean))
            for film, field in zip(films, own, strict=True)
        ]

    def _warmed(self, films: list["FieldJournalFilm"], positions: list[Array], speed: float) -> list[Warmed]:
        """Return each film's temperatures, in kelvins."""
        oil = films[0].oil
        lubricant, inlet = oil.lubricant, oil.lubricant.inlet_temperature or 0.0
        per_kelvin = lubricant.density * lubricant.specific_heat / oil.pressure_scale
        now = np.split(
            TEMPERATURE_SCALE * self.value(films),
            np.cumsum([film.cell_count for film in films[:-1]], dtype=int),
        )
        thinning = [
            np.log(lubricant.viscosities(own) / lubricant.viscosities(own + 1)) / per_kelvin for own in now
        ]
        rises = [(own - inlet) * per_kelvin for own in now]
        journal, sleeve = films[0].surface_speeds(speed)
        solutions = [
            film.oil.film.solutions(at, _AT_REST, journal + sleeve)
            for film, at in zip(films, positions, strict=True)
        ]
        carry_over = oil.supply.carry_over or 0.0
        found = warmed(solutions, journal - sleeve, rises, thinning, carry_over, bool(oil.supply.flow))
        if found is None:
            raise overheated(f"bearing.{self.bearing}")
        return [own.scaled(inlet, 1 / per_kelvin) for own in found]

    def balanced(self, films: list["FieldJournalFilm"], positions: list[Array], speed: float) -> Array:
        return (
            np.concatenate([own.middle for own in self._warmed(films, positions, speed)]) / TEMPERATURE_SCALE
        )

    def report(self, films: list["FieldJournalFilm"], positions: list[Array], speed: float) -> dict[str, Any]:
        found, oil = self._warmed(films, positions, speed), films[0].oil
        lubricant, power_scale = oil.lubricant, oil.pressure_scale * oil.flow_scale
        peak, outflow = max(own.peak for own in found), sum(own.outflow for own in found)
        outlet = sum(own.leaving * own.outflow for own in found) / outflow if outflow else peak
        rise = outlet - (lubricant.inlet_temperature or 0.0)
        return {
            "temperature": lubricant.temperature,
            "max_temperature": peak,
            "outlet_temperature": outlet,
            "temperature_rise": rise,
            "feed_temperatures": np.concatenate([own.feeds for own in found]),
            "side_outflow": oil.flow_scale * outflow,
            "side_heat": lubricant.density * lubricant.specific_heat * oil.flow_scale * outflow * rise,
            "feed_heat": power_scale * sum(own.feed_heat for own in found),
            "pumping_power": power_scale * sum(own.pumping for own in found),
        }


@dataclass(frozen=True)
class SharedSupply(SlowState):
    """The state of the oil before each of a starved bearing's open pads: its pressure, or else its fill less 1."""

    bearing: int

    quasi_static: ClassVar[bool] = True
    follows_journal: ClassVar[bool] = True
    if_it_leaps: ClassVar[str] = (
        "its pads draw less than supply_flow, and the rest spills. With any more oil, a pad that has lost its film "
        "would catch it again and draw more than there is. Such a pad is likely to flutter."
    )
    if_held: ClassVar[str] = (
        "its pads stay as starved as at the static equilibrium, so in a large orbit they draw another flow than "
        "supply_flow."
    )

    def value(self, films: list["FieldJournalFilm"]) -> Array:
        supply = films[0].oil.supply
        return np.array([(supply.pressure - supply.cavitation_pressure) / _PRESSURE_SCALE + supply.fill - 1])

    def held(self, films: list["FieldJournalFilm"], value: Array) -> list["FieldJournalFilm"]:
        level, supply = max(value.item(), DRIEST), films[0].oil.supply
        pressure = supply.cavitation_pressure + max(level, 0.0) * _PRESSURE_SCALE
        supply = supply._replace(pressure=pressure, fill=1 + min(level, 0.0))
        return [replace(film, oil=replace(film.oil, supply=supply)) for film in films]

    def balanced(self, films: list["FieldJournalFilm"], positions: list[Array], speed: float) -> Array:
        """A step as long as the share of the flow that is not drawn."""
        supply, each = films[0].oil.supply, zip(films, positions, strict=True)
        drawn = sum(film.values(at, _AT_REST, film.wedge(speed)).supply_flow or 0.0 for film, at in each)
        level = self.value(films) + (supply.flow - drawn) / max(supply.flow, drawn)
        can_be_pressed = any(film.has_feeds for film in films)
        return level if can_be_pressed else np.minimum(level, -supply.cavitation_pressure / _PRESSURE_SCALE)
