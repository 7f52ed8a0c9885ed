"""Where a machine is used outside the range of its models."""

from collections.abc import Iterator, Mapping
from typing import Any

from rotorsim.dynamics.machine import Machine
from rotorsim.elements.spring import Spring
from rotorsim.film.map_laws import THINNEST_MAPPED
from rotorsim.model.display import Display
from rotorsim.model.spec import Spec
from rotorsim.support.arrays import Array
from rotorsim.support.notes import kind_of_note

_LARGEST_MAP_ERROR = 0.005
_MASSLESS_SEAL = (
    "it has cross-coupling but no damping, where the shaft has no mass. The least mass there would whirl: "
    "`stability` leaves that out, but a run may blow up."
)


def range_notes(spec: Spec, machine: Machine, thickness: Array | None = None) -> list[str]:
    """At the machine's own speeds. `thickness` is each bearing's least film in clearances, where that is known."""
    notes = [(index, text) for index, keys in enumerate(spec.bearing) for text in keys.range_warnings()]
    for link in () if machine.dimensionless else machine.films:
        notes += [(link.bearing, text) for text in link.warnings(machine.program)]
        if thickness is not None:
            least = thickness[link.bearing] * machine.seats[link.bearing].clearance
            notes += [(link.bearing, text) for text in link.thickness_warnings(least)]
    for spring in machine.springs:
        notes += [(spring.bearing, text) for text in spring.warnings(machine.program)]
        if _drives_trace_mass(machine, spring):
            notes.append((spring.bearing, _MASSLESS_SEAL))
    for state in machine.at_leaps:
        notes.append((machine.films[machine.slow_states[state][0]].bearing, state.if_it_leaps))
    of_others = [f"{own.name}: {text}" for own in machine.others for text in own.warnings(machine.program)]
    if spec.rotor:
        places = [keys.at or 0.0 for keys in spec.bearing]
        of_others += [f"rotor: {text}" for text in spec.rotor.range_warnings(places)]
    return [f"bearing.{index}: {text}" for index, text in dict.fromkeys(notes)] + of_others


def held_notes(machine: Machine) -> Iterator[str]:
    """For an analysis of orbits."""
    yield from (warning.text for warning in machine.mode_warnings)
    for state, own in machine.slow_states.items():
        if state.if_held:
            yield f"bearing.{machine.films[own[0]].bearing}: {state.if_held}"
    for element in machine.others:
        if element.is_concentric and machine.films and not machine.program.steady:
            yield f"{element.label} stays centred where the rotor rests at the top speed. Its `centre` moves it."


def _drives_trace_mass(machine: Machine, spring: Spring) -> bool:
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
