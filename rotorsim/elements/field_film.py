"""A liquid film on a fixed grid: fed, mass-conserving, hot or tilted, or a damper's with seals, air or inertia."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from rotorsim.elements.base import Cycle, Port, Scales, States, Tangent, Wall
from rotorsim.elements.field_oil import FieldOil
from rotorsim.elements.field_states import SharedSupply, TemperatureField
from rotorsim.elements.journal_film import FilmValues, JournalFilm
from rotorsim.elements.law import Clock, State, Term, law
from rotorsim.elements.slow_state import SlowState
from rotorsim.elements.speed_program import SpeedProgram
from rotorsim.film.base import Linearised
from rotorsim.film.bore import TURN
from rotorsim.film.field.film import AVERAGED_ANGLES
from rotorsim.film.field.flows import GUMBEL, REYNOLDS
from rotorsim.film.field.marching import MarchingFilm
from rotorsim.film.field.solution import supply_level
from rotorsim.support.arrays import Array

STEPS_A_TURN = 96  # at least, in a run at refinement 1
_THINNEST_GRID = 0.04  # clearances, for an error of about 1 % at refinement 1
_AT_REST = np.zeros(2)
# Of the time by which the oil lags. Where a force must follow from the state alone, the acceleration is the
# velocity's lead over a state that follows it this closely.
_FOLLOWING = 1e-3
_SMALL_SQUEEZE_REYNOLDS = 12.0  # ρ ω c² / μ


@law(inputs=())
def _no_force(state: State) -> tuple[float, float]:
    return 0.0, 0.0


@law(inputs=(), results=4)
def _no_force_or_moment(state: State) -> tuple[float, float, float, float]:
    return 0.0, 0.0, 0.0, 0.0


@dataclass(frozen=True)
class FieldJournalFilm(JournalFilm):
    """With moments, its port's further two rows are the slopes times half its length."""

    oil: FieldOil
    turning: float = 0.0  # the speed of the feeds that turn, over the shaft's
    phase: float = 0.0  # their angle at time 0
    whirl_ratio: float = 1.0  # of the coefficients that its bearing reports
    has_feeds: bool = False  # whether its bearing has any groove or hole
    marches: bool = True

    @property
    def memory(self) -> str:
        if self.oil.supply.air_fraction:
            return "aerated oil's pressure"
        return "a mass-conserving film's cavity" if self.oil.film.has_history else ""

    @property
    def is_self_acting(self) -> bool:
        return False

    @property
    def cell_count(self) -> int:
        return len(self.oil.isoviscous.grid.cells.area)

    @property
    def slow_states(self) -> tuple[SlowState, ...]:
        supply, states = self.oil.supply, super().slow_states
        if supply.carry_over is not None:
            states = (TemperatureField(self.bearing, self.on_journal),)
        return (*states, SharedSupply(self.bearing)) if supply.flow and supply.spills else states

    @property
    def cycle(self) -> Cycle | None:
        return Cycle(self.turning) if self.turning else None

    def advanced(self, phase: float, angle: float, speed: float) -> Self:
        return replace(self, phase=self.phase + phase)

    def turned(self, shaft_angle: float) -> float:
        return self.phase + self.turning * shaft_angle

    def at_angle(self, shaft_angle: float) -> Self:
        if not self.turning:
            return self
        film = replace(self.oil.isoviscous, turned=self.turned(shaft_angle))
        return replace(self, oil=replace(self.oil, isoviscous=film))

    def at_any_speed(self) -> Self:
        return replace(self, marches=False)

    def terms(self, program: SpeedProgram) -> tuple[Term, ...]:
        """The integrator that marches it adds its force."""
        return (Term(_no_force if len(self.rows) == 2 else _no_force_or_moment),) if self.marches else ()

    def walls(self, limit: float) -> tuple[Wall, ...]:
        """Those of a parallel journal at each end."""
        bore, (rows, offset, *_) = self.oil.film.bore, self.port
        if not self.oil.film.land.tilts:
            return super().walls(limit)
        slopes, slope_offset = (rows[2:], offset[2:]) if len(rows) == 4 else (0.0, 0.0)
        shift = slope_offset - self.unit * np.array(bore.tilt)
        ports = (Port(rows[:2] + side * slopes, offset[:2] + side * shift) for side in (-1, 1))
        ends = [JournalFilm(self.oil, port, self.bearing) for port in ports]
        return tuple(wall._replace(seen_by=end) for end in ends for wall in end.walls(limit))

    def marching(self, fill: Array | None = None) -> MarchingFilm:
        return MarchingFilm(self.oil.film, len(self.rows), fill)

    def starting_fill(self, position: Array, speed: float) -> Array:
        """As if the journal had long been held there."""
        return self.at_angle(0.0).oil.film.solutions(position, _AT_REST, self.wedge(speed))[0].field.fill

    @property
    def longest_turn(self) -> float:
        """The most that the shaft may turn in a step of a run. A feed that turns must not skip a cell."""
        land = self.oil.isoviscous.land
        arcs = [2 * feed.half_arc / abs(self.turning) for feed in land.feeds if feed.turns]
        # The force jumps whenever a turning feed reaches a cell, so such a film takes twice as many steps.
        steps = STEPS_A_TURN * max(land.refinement, 1.0) * (2 if self.turning else 1)
        return min([TURN / steps, *arcs])

    @cached_property
    def _following(self) -> States | None:
        """The velocity a moment ago."""
        return States(np.tile([0, 1, -1], (len(self.rows), 1))) if self.oil.supply.fluid_inertia else None

    @property
    def states(self) -> States | None:
        return None if self.marches else self._following

    def starting_states(self, displacement: Array, speed: float, scales: Scales, settled: bool) -> Array:
        return np.zeros(len(self.rows))

    def evaluate(self, inputs: Array, clock: Clock) -> Array:
        count = len(self.rows)
        if not self.is_inside(inputs[:count]):
            return np.full(len(inputs) - count, math.nan)
        position, velocity, earlier = np.split(inputs, [count, 2 * count])
        film, wedge = self.at_angle(clock.angle).oil.film, self.wedge(clock.speed)
        if self.states is None:
            return self.oil.force_scale * film.force(position, velocity, wedge)
        acceleration = (velocity - earlier / self.unit) / (_FOLLOWING * film.oil.inertia)
        force = film.force(position, velocity, wedge, acceleration)
        return np.append(self.oil.force_scale * force, self.unit * acceleration)

    def jacobian(self, inputs: Array, clock: Clock, scales: Scales) -> Array:
        count = len(self.rows)
        if self.states is not None or not self.is_inside(inputs[:count]):
            return super(JournalFilm, self).jacobian(inputs, clock, scales)
        linear = self.at_angle(clock.angle).oil.coefficients(
            inputs[:count], inputs[count:], self.wedge(clock.speed)
        )
        return -self.unit * np.hstack([linear.stiffness, linear.damping])

    def added_mass(self, position: Array, speed: float) -> Array:
        return self.oil.force_scale / self.unit * self.oil.film.added_mass(position, self.wedge(speed))

    def linearised(self, position: Array, speed: float, rate: float) -> Linearised:
        return self.oil.dynamic_coefficients(position, self.wedge(speed), self.whirl_ratio * rate)

    def tangent(self, displacement: Array, speed: float, scales: Scales) -> Tangent:
        """With a few states for its cavity or its air, and then those that give its acceleration."""
        held, position = super().tangent(displacement, speed, scales), displacement / self.unit
        film, count = self.oil.film, len(self.rows)
        reduced = film.reduced(position, self.wedge(speed), scales.rate)
        sizes = [count, count, len(reduced.own) if reduced else 0, count if self._following else 0]
        # Each is a matrix over its inputs.
        moved, velocity, own_states, earlier = np.split(np.eye(sum(sizes)), np.cumsum(sizes[:-1]))
        acceleration = (velocity - earlier) / (_FOLLOWING * film.oil.inertia) if self._following else earlier
        if reduced:
            driving = np.vstack([velocity + scales.rate * moved, acceleration / scales.rate]) / self.unit
            forces = self.oil.force_scale * (reduced.at_once @ driving + reduced.felt @ own_states)
            rates = np.vstack([reduced.driven @ driving + reduced.own @ own_states, acceleration])
        else:
            forces, rates = held.matrix @ np.vstack([moved, velocity]), acceleration
            if self._following:
                forces = forces - self.added_mass(position, speed) @ acceleration
        own = States(np.zeros((len(rates), 3))) if len(rates) else None
        tangent = Tangent.of(self, held.coefficients, np.vstack([forces, rates]), own)
        return replace(
            tangent, notes=tuple(f"bearing.{self.bearing}: {text}" for text in self.steady_warnings())
        )

    def values(self, position: Array, velocity: Array, wedge: float) -> FilmValues:
        film = self.oil.film
        solutions = film.solutions(position, velocity, wedge)
        moment = np.mean([solution.forces[2:] for solution in solutions], axis=0)
        supply_flow = np.mean([solution.supply_flow for solution in solutions])
        level = float(np.mean([supply_level(solution.problem, solution.levels) for solution in solutions]))
        is_given = bool(self.oil.supply.flow)
        return FilmValues(
            moment=self.oil.force_scale * self.oil.length / 2 * moment + 0.0,
            supply_flow=float(self.oil.flow_scale * supply_flow) if self.is_fed else None,
            oil_fraction=float(np.mean([solution.oil_fraction for solution in solutions]))
            if self.memory
            else None,
            volume=float(self.volume(position)),
            feed_pressure=self.oil.pressure_scale * (film.oil.cavity_pressure + max(level, 0.0))
            if is_given
            else None,
            feed_fill=1 + min(level, 0.0) if is_given else None,
        )

    def volume(self, position: Array) -> Array:
        """For positions of shape (..., 2 or 4). Tilt does not change it."""
        grid = self.oil.film.grid
        over_grid = (
            grid.cells.area @ grid.cells.thickness
            - position[..., :2] @ (grid.cells.area @ grid.cells.narrowing)[:2]
        )
        return over_grid * grid.halves * self.oil.radius**2 * self.unit

    @property
    def is_fed(self) -> bool:
        land = self.oil.isoviscous.land
        return bool(land.feeds) or not land.bore.closed

    def warnings(self, program: SpeedProgram) -> Iterator[str]:
        yield from super().warnings(program)
        film, supply, lubricant = self.oil.film, self.oil.supply, self.oil.lubricant
        if supply.spills and not self.has_feeds and supply.flow and supply.fill == 1 and supply.pressure >= 0:
            yield "supply_flow is more than its pads draw. They are flooded, and the rest spills."
        if supply.spills and not self.has_feeds and not supply.flow and supply.pressure > 0:
            yield "supply_pressure does nothing: these pads are flooded at no pressure, and have no groove or hole."
        if supply.pressure > 0 and not (film.bore.closed or supply.spills) and film.land.theory == "finite":
            yield (
                "the gaps between its pads are at the supply's pressure right up to their ends, so its flows depend "
                "on the grid, and rise by a sixth when refinement doubles. A plain bearing's "
                "[[bearing.groove]] has closed ends."
            )
        if len(self.rows) == 4 and not self.rows[2:].any():
            yield 'moments act only on a rotor of type "shaft". Here the journal has no slope but its tilt.'
        if supply.flow and supply.carry_over not in (None, 1):
            yield "a carry_over below 1 takes more cool oil than supply_flow brings, so its temperatures are too low."
        if supply.carry_over is not None and film.oil.cavitation in (GUMBEL, REYNOLDS):
            yield 'this cavitation does not conserve oil, so its temperatures are rough. Use "elrod".'
        squeeze_reynolds = lubricant.density * abs(program.top) * self.unit**2 / lubricant.viscosity
        if supply.fluid_inertia and squeeze_reynolds > _SMALL_SQUEEZE_REYNOLDS:
            yield (
                f"its squeeze Reynolds number is {squeeze_reynolds:.3g}. Above {_SMALL_SQUEEZE_REYNOLDS:g} the added "
                "mass is up to a fifth too large, and the oil's convective inertia, which is left out, adds damping."
            )

    def steady_warnings(self) -> Iterator[str]:
        if self.turning:
            yield (
                f"a feed turns, so the film is never steady. This is its mean with the feed standing at "
                f"{AVERAGED_ANGLES} angles, which is only a guide; `run` turns it."
            )

    def thickness_warnings(self, least: float) -> Iterator[str]:
        refinement = self.oil.isoviscous.land.refinement
        resolved = _THINNEST_GRID / refinement**2
        if least < resolved * self.unit:
            yield f"a film under {resolved:.2g} clearances needs a finer grid: try refinement = {2 * refinement:g}."
