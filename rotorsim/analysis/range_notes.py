"""Where a machine is used outside the range of its models."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from rotorsim.bearings.links import FilmLink, SpringLink
from rotorsim.dynamics.machine import Machine, SpeedProgram
from rotorsim.film.gas import GasFilm
from rotorsim.film.map_laws import THINNEST_MAPPED
from rotorsim.model.display import Display
from rotorsim.model.spec import Spec
from rotorsim.support.arrays import Array
from rotorsim.support.notes import kind_of_note

_LARGEST_MAP_ERROR = 0.005
_THINNEST_GAS_GRID, _THINNEST_GROOVED_GRID = 0.15, 0.25  # clearances, for an error of about 1 % by default
_THINNEST_GAS = 1e-6  # m: fifteen mean free paths of air
_MASSLESS_SEAL = (
    "it has cross-coupling but no damping, where the shaft has no mass. The least mass there would whirl: "
    "`stability` leaves that out, but a run may blow up."
)


def range_notes(spec: Spec, machine: Machine, thickness: Array | None = None) -> list[str]:
    """At the machine's own speeds. `thickness` is each bearing's least film in clearances, where that is known."""
    notes = [(index, text) for index, keys in enumerate(spec.bearing) for text in keys.range_warnings()]
    for link in () if machine.dimensionless else machine.films:
        notes += [(link.bearing, text) for text in _film_notes(machine, link)]
        if link.is_gas and thickness is not None:
            least = thickness[link.bearing] * machine.seats[link.bearing].clearance
            notes += [(link.bearing, text) for text in _gas_notes(link, least)]
    for spring in machine.springs:
        notes += [(spring.bearing, text) for text in _table_notes(spring, machine.program)]
        if _drives_trace_mass(machine, spring):
            notes.append((spring.bearing, _MASSLESS_SEAL))
    return [f"bearing.{index}: {text}" for index, text in dict.fromkeys(notes)]


def _film_notes(machine: Machine, link: FilmLink) -> Iterator[str]:
    journal, sleeve = link.surface_speeds(machine.speed)
    # A bearing's pads all say the same, but its two ring films do not.
    film = f"{link.name}: " if link.name and link.tilt is None else ""
    for text in link.oil.range_warnings(journal - sleeve):
        yield film + text
    if link.oil.lubricant.inlet_temperature:
        if not machine.program.steady:
            yield "the oil keeps the temperature of the top speed throughout the ramp."
        if link.is_among_pads:
            yield (
                "the heat balance feeds every pad with fresh oil. Hot oil carried from pad to pad makes the real "
                "film hotter and thinner."
            )


def _gas_notes(link: FilmLink, least: float) -> Iterator[str]:
    film = link.oil.film
    assert isinstance(film, GasFilm)
    resolved = (_THINNEST_GROOVED_GRID if film.grooves.depth else _THINNEST_GAS_GRID) / film.refinement
    if least < resolved * link.oil.clearance:
        advice = f"try refinement = {2 * film.refinement:g}"
        yield f"a gas film under {resolved:.2g} clearances needs a finer grid: {advice}."
    if least < _THINNEST_GAS:
        yield "a gas film under 1 µm slips at its walls, and carries less than this."


def _table_notes(spring: SpringLink, program: SpeedProgram) -> Iterator[str]:
    if len(spring.speeds) < 2:
        return
    slowest = 0.0 if program.start * program.end < 0 else min(abs(program.start), abs(program.end))
    low, high = spring.speeds[[0, -1]]
    if slowest < low * (1 - 1e-9) or abs(program.top) > high * (1 + 1e-9):
        yield (
            f"its table runs from {low * 30 / math.pi:.5g} to {high * 30 / math.pi:.5g} rpm; "
            "outside that its nearer end stands in."
        )


def _drives_trace_mass(machine: Machine, spring: SpringLink) -> bool:
    stiffness, damping = spring.at(machine.speed)
    if not machine.nodes or stiffness[0, 1] == stiffness[1, 0] or damping.any():
        return False
    massless = (spring.rows @ machine.structure.trace_mass @ spring.rows.T).any()
    return bool(massless and not (spring.rows @ machine.structure.damping).any())


def map_notes(errors: list[float | None], thickness: Array) -> Iterator[str]:
    """Both arguments are for each bearing, and its least `thickness` is in clearances."""
    for index, error in enumerate(errors):
        if error is None:
            continue
        if thickness[index] < 0.99 * THINNEST_MAPPED:
            yield f"bearing.{index}: the force map is extrapolated below {THINNEST_MAPPED} clearances."
        if error > _LARGEST_MAP_ERROR:
            yield f"bearing.{index}: the force map is off by up to {error:.2%}; force_map = false avoids it."


def notes_against_speed(
    notes: Mapping[float, list[str]], display: Display, own: float, threshold: float | None = None
) -> Iterator[str]:
    """Each kind of warning once, with the speeds at which it holds. `notes` has those of every speed analysed."""
    speeds = sorted(notes)
    kinds: dict[str, dict[Any, str]] = {}
    for speed in speeds:
        for text in notes[speed]:
            kinds.setdefault(kind_of_note(text), {}).setdefault(speed, text)
    for texts in kinds.values():
        varies = len(set(texts.values())) > 1
        farthest = max(texts, key=lambda speed: abs(speed - own))
        quoted = next(speed for speed in (own, threshold, farthest) if speed in texts)
        text = texts[quoted]
        if len(texts) < len(speeds) or varies:
            among = ", the threshold included" if threshold in texts else ""
            text += f" This holds {display.stretches(speeds, texts)}{among}"
            text += f"; the figures are for {display.text(quoted, 'speed')}." if varies else "."
        yield text
