"""What all oil-lubricated journal bearings share: sizes, oil and the choice of film."""

import functools
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Self

from pydantic import StrictBool

from rotorsim.bearings.assembly import Assembly
from rotorsim.bearings.base import BearingKeys
from rotorsim.bearings.feeds import FeedKeys, lies_on
from rotorsim.bearings.film_checks import check_film
from rotorsim.bearings.film_keys import FilmKeys
from rotorsim.bearings.lubricant import LubricantKeys
from rotorsim.bearings.seat import Seat
from rotorsim.elements.base import Port
from rotorsim.elements.field_film import FieldJournalFilm
from rotorsim.elements.field_oil import FieldOil, Supply
from rotorsim.elements.journal_film import JournalFilm
from rotorsim.elements.oil_film import OilFilm
from rotorsim.film.base import Film
from rotorsim.film.bore import Bore
from rotorsim.film.field.film import FieldFilm
from rotorsim.film.field.flows import CAVITATION, Oil
from rotorsim.film.field.land import Feed, Land
from rotorsim.film.short import ShortFilm
from rotorsim.film.solved import SolvedFilm
from rotorsim.inputs import units
from rotorsim.inputs.schema import Alternatives, KeyProblem, Size, choice, quantity
from rotorsim.rotors.base import STANDARD_GRAVITY, BearingSpring

SHORT_FILM_LIMIT = 0.5  # L/D; Kirk & Gunter, Fig. 6
LONG_FILM_LIMIT = 2.0
_ROUGH_STIFFNESS = 5.0  # K c / W, about that of a plain film at an eccentricity of 0.7
FilmTheory = Annotated[str, choice("short", "long", "finite")]

# One object for each geometry, so that its solves start from the last one's.
_solved_film = functools.lru_cache(maxsize=64)(SolvedFilm)


class JournalKeys(FilmKeys, LubricantKeys, BearingKeys):
    """The sizes and the film theory of a journal bearing. A dimensionless model gives no sizes but
    `length_ratio`.

    Without dimensions, the radius and the clearance are both 1.
    """

    film: FilmTheory = "finite"
    """The theory of the film. `short` leaves out the flow that pressure drives round the bearing, `long`
    leaves out the flow along it, and `finite` solves the whole Reynolds equation.
    """
    diameter: Size | None = None
    """The journal's diameter. Required."""
    length: Size | None = None
    """The bearing's length along the axis. Required."""
    clearance: Size | None = None
    """The radial clearance. For lobes and pads it is the machined one, which is their radius less the
    journal's.
    Required.
    """
    diametral_clearance: Size | None = None
    """Twice `clearance`, so for lobes and pads it is the machined one."""
    length_ratio: Annotated[float, quantity(units.NUMBER, above=0)] | None = None
    """The length over the diameter, L/D."""
    refinement: Annotated[float, quantity(units.NUMBER, least=0.25, most=8)] = 1.0
    """A factor on the film's grid, in both directions. For a fed, hot or tilted film it refines the time step
    too.
    """
    force_map: StrictBool = True
    """Whether a run reads the film's force from a map that is computed once. `false` solves the film at every
    step. The map of a pocket or of waves takes about a minute to build, for each geometry.
    Default: `true`, but `false` for a pocket, waves or turbulent fixed pads in a run of under 50 revolutions.
    """
    whirl_ratio: Annotated[float, quantity(units.NUMBER, above=0)] = 1.0
    """The frequency of whirl, over the shaft's speed, at which the stiffness and damping are reported. It
    matters where they depend on frequency: with moving parts, gas, `elrod` or air.
    """

    alternatives: ClassVar[Alternatives] = (("clearance", "diametral_clearance"), ("length", "length_ratio"))
    element: ClassVar[type[JournalFilm]] = JournalFilm
    plain_films_only: ClassVar[str] = ""  # why it takes none of `FilmKeys`, if it does not

    def check(self, dimensionless: bool) -> None:
        self.check_lubricant(dimensionless)
        clearances = next(group for group in self.alternative_groups() if "clearance" in group)
        if dimensionless:
            self.forbid(
                "a [dimensionless] model has no sizes; give length_ratio (L/D)",
                "diameter",
                "length",
                *clearances,
            )
            if self.film == "finite":
                self.require("length_ratio")
        else:
            self.require("diameter")
            self.require("length", "length_ratio")
            self.require(*clearances)
            if self.radial_clearance > 0.2 * self.radius:
                raise KeyProblem(
                    next(key for key in clearances if key in self.model_fields_set),
                    f"found {self.radial_clearance:g} m radially, on a radius of {self.radius:g} m: a thin film "
                    "needs less than a fifth of the radius. A number without a unit is in metres",
                )
        if not 1e-3 <= self.aspect <= 1e3:
            raise KeyProblem(
                "length" if self.length else "length_ratio",
                f"L/D is {self.aspect:.3g}, and must lie between 0.001 and 1000. A number without a unit is in metres",
            )
        self.check_bore()
        check_film(self, dimensionless)

    def on_spools(self, inner: float, outer: float) -> Self:
        """Its `whirl_ratio` is over its own spool's speed."""
        keys = super().on_spools(inner, outer)
        return (
            keys
            if abs(inner) in (0, 1)
            else keys.model_copy(update={"whirl_ratio": abs(inner) * self.whirl_ratio})
        )

    def check_bore(self) -> None:
        """Refuse a geometry that cannot exist."""

    @property
    def radius(self) -> float:
        return (self.diameter or 2.0) / 2

    @property
    def radial_clearance(self) -> float:
        return self.clearance or (self.diametral_clearance or 2.0) / 2

    @property
    def aspect(self) -> float:
        """L/D. Where a model may leave it out, its value cancels."""
        return self.length / (2 * self.radius) if self.length else self.length_ratio or SHORT_FILM_LIMIT

    @property
    def has_sommerfeld_number(self) -> bool:
        return bool(self.length or self.length_ratio or self.film == "long")

    @property
    def has_temperature_field(self) -> bool:
        return self.thermal != "none"

    @property
    def has_field(self) -> bool:
        return bool(self.field_keys())

    @property
    def gives_moments(self) -> bool:
        return self.moments

    @property
    def surfaces(self) -> tuple[float, float]:
        """The speeds of the journal and the sleeve, over the shaft's."""
        return 1.0, self.sleeve_ratio

    def supply(self) -> Supply:
        """No pressure at a pad's end enters the short film."""
        return super().supply()._replace(spills=self.film == "short" and not self.bore(1.0).closed)

    def feeds(self) -> dict[str, tuple[FeedKeys, Feed]]:
        """By their keys."""
        speeds = dict(zip(("journal", "sleeve"), self.surfaces, strict=True))
        listed: dict[str, tuple[FeedKeys, ...]] = {"groove": self.groove, "hole": self.hole}
        return {
            f"{name}.{index}": (keys, keys.feed(self.radius, speeds[keys.on] != 0))
            for name, entries in listed.items()
            for index, keys in enumerate(entries)
        }

    @property
    def film_count(self) -> int:
        return 1

    @property
    def sleeve_ratio(self) -> float:
        return 0.0

    @property
    def fed(self) -> bool:
        return False

    def bore(self, sense: float) -> Bore:
        """The bore for a shaft that turns in this sense."""
        raise NotImplementedError

    @property
    def cavitation_rule(self) -> str:
        return self.cavitation or ("reynolds" if self.film == "finite" else "gumbel")

    def make_film(self, bore: Bore, length_ratio: float) -> Film:
        cavitation = self.cavitation_rule
        if self.film == "short" and bore.axisymmetric and not (self.pressure_viscosity or self.turbulence):
            return ShortFilm(length_ratio, cavitated=cavitation != "none", is_fixed=cavitation == "pi")
        # No oil can reach a ruptured long ring from its ends, so it has to be fed.
        fed = self.fed or (bore.closed and self.film == "long" and cavitation == "reynolds")
        return _solved_film(bore, self.film, length_ratio, cavitation, fed, self.refinement, self.force_map)

    def tilted(self, bore: Bore) -> Bore:
        if self.tilt is None:
            return bore
        per_slope = self.radius * self.aspect / self.radial_clearance
        return replace(bore, tilt=(per_slope * self.tilt[0], per_slope * self.tilt[1]))

    def land(self, bore: Bore) -> Land:
        feeds = (feed for _, feed in self.feeds().values())
        own = tuple(feed for feed in feeds if bore.closed or any(lies_on(feed, pad) for pad in bore.pads))
        tilts = self.moments or self.tilt is not None
        return Land(self.tilted(bore), self.film, self.aspect, own, tilts, self.refinement)

    def oil_film(self, bore: Bore) -> OilFilm:
        journal, sleeve = self.surfaces
        turbulence = abs((journal - sleeve) / (journal + sleeve)) if self.turbulence else 0.0
        sizes = self.radius, 2 * self.radius * self.aspect, self.radial_clearance
        if not self.field_keys():
            return OilFilm(self.make_film(bore, self.aspect), *sizes, self.lubricant(), turbulence)
        film = FieldFilm(self.land(bore), Oil(CAVITATION[self.cavitation_rule]))
        return FieldOil(film, *sizes, self.lubricant(), turbulence, supply=self.supply())

    def add_film(self, assembly: Assembly, oil: OilFilm, port: Port, **more: Any) -> None:
        if not self.field_keys():
            assembly.add_film(oil, port, self.surfaces, self.element, **more)
            return
        speeds = dict(zip(("journal", "sleeve"), self.surfaces, strict=True))
        turning = next((speeds[keys.on] for keys, feed in self.feeds().values() if feed.turns), 0.0)
        port = assembly.with_slopes(port, oil.length / 2) if self.moments else port
        assembly.add_film(
            oil,
            port,
            self.surfaces,
            FieldJournalFilm,
            turning=turning * assembly.spools[0],
            whirl_ratio=self.whirl_ratio,
            has_feeds=bool(self.feeds()),
            **more,
        )

    def rough_spring(self, speed: float) -> BearingSpring:
        """Estimate a film as stiff enough to hold the shaft's weight, or its whirl, well within the clearance."""
        stiffness = _ROUGH_STIFFNESS * max(STANDARD_GRAVITY / self.radial_clearance, speed**2)
        return BearingSpring(self.at or 0.0, stiffness, stiffness / speed, is_per_mass=True)

    def install(self, assembly: Assembly, port: Port) -> Seat:
        bore = self.bore(assembly.sense)
        is_shaped = any(pad.pocket or pad.waves.amplitude for pad in bore.pads)
        has_slow_map = is_shaped or (self.turbulence and not bore.closed)
        unmapped = assembly.brief and has_slow_map and "force_map" not in self.model_fields_set
        keys = self.model_copy(update={"force_map": False}) if unmapped else self
        self.add_film(assembly, keys.oil_film(bore), port)
        return Seat(port, self.radial_clearance, self.tilted(bore), whirl_ratio=self.whirl_ratio)

    def range_warnings(self) -> Iterator[str]:
        yield from self.lubricant_warnings()
        given = self.length or self.length_ratio
        if self.film == "short" and self.aspect > SHORT_FILM_LIMIT * (1 + 1e-9):
            limit = f"above L/D {SHORT_FILM_LIMIT}"
        elif self.film == "long" and given and self.aspect < LONG_FILM_LIMIT:
            limit = f"below L/D {LONG_FILM_LIMIT:g}"
        else:
            return
        yield f"the {self.film} film overestimates the force {limit}, and here L/D is {self.aspect:.3g}."
