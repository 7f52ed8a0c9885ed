"""The samples of a run with films on a fixed grid, and two nearby orbits of such a machine."""

import math
from collections.abc import Callable

import numpy as np

from rotorsim.analysis.run.history import FILM_READINGS, History, at_seats, join, observe_motion, with_forces
from rotorsim.dynamics.ode import Ode
from rotorsim.elements.field_oil import FieldOil
from rotorsim.integrate.film_control import SAME_TIME
from rotorsim.integrate.film_samples import FILM_SAMPLES, Marched, Step, interpolate
from rotorsim.integrate.film_steps import FilmStepper
from rotorsim.support.arrays import Array

_STEPS_KEPT = 256  # before their samples are taken


class Recorder:
    """Turns the steps of a run into its history at the sample `times`."""

    def __init__(self, ode: Ode, times: Array) -> None:
        self._ode, self._times = ode, times  # the times that have no sample yet
        self._steps: list[Step] = []
        self._parts: list[History] = []

    def add(self, step: Step) -> None:
        self._steps.append(step)
        if len(self._steps) == _STEPS_KEPT:
            # The samples in the last step need the steps on both sides of it.
            ready, self._times = np.split(self._times, [np.searchsorted(self._times, step.begin)])
            if len(ready):
                self._parts.append(_observe(self._ode, interpolate(self._steps, ready)))
            self._steps = self._steps[-3:]

    def history(self, end: float, state: Array) -> History:
        """Return all samples. The last is at `end`, where the run stopped in that state."""
        ode, times = self._ode, np.append(self._times[self._times < end - SAME_TIME], end)
        if self._steps:
            marched = interpolate(self._steps, times)
        else:
            films = np.zeros((1, len(ode.marching), len(FILM_SAMPLES)))
            marched = Marched(times, state[None, : ode.size], np.zeros((1, ode.size)), films)
        return join([*self._parts, _observe(ode, marched)])


def nearby_orbits(
    ode: Ode, tolerance: float, states: Array, begin: float, end: float, after_step: Callable[[float], None]
) -> Array:
    """Return the states of an orbit and its neighbour at time `end`, or NaN if either stops before then.

    Both take the same steps, because different steps would separate them by more than their true distance. The
    neighbour chooses the steps, because only the neighbour vibrates if the orbit is at rest.
    """
    if np.isfinite(states).all():
        orbit, neighbour = (FilmStepper(ode, state, begin, tolerance) for state in states)
        while neighbour.is_before(end) and orbit.status == "ok":
            if neighbour.step_towards(end):
                orbit.step_to(neighbour.time)
            after_step(neighbour.time)
        if orbit.status == neighbour.status == "ok":
            return np.array([orbit.state, neighbour.state])
    return np.full(states.shape, math.nan)


def _observe(ode: Ode, marched: Marched) -> History:
    machine = ode.machine
    marched = marched._replace(films=marched.films * [_scales(film.oil) for film in ode.marching])
    forces = ode.at_samples(marched.times, marched.states)[1]
    for index, film in enumerate(ode.marching):
        forces[:, film.bearing] += film.on_journal * marched.films[:, index, :2]
    history = with_forces(machine, observe_motion(machine, marched.times, marched.states), forces)
    return history._replace(
        acceleration=at_seats(machine, marched.rates, moving=True), readings=_readings(ode, marched)
    )


def _scales(oil: FieldOil) -> list[float]:
    """Return the factors that convert a film's FILM_SAMPLES to SI."""
    force, moment = oil.force_scale, oil.force_scale * oil.length / 2
    return [force, force, moment, moment, oil.pressure_scale, oil.flow_scale, oil.flow_scale, 1.0]


def _readings(ode: Ode, marched: Marched) -> Array:
    """A bearing's are those of its films together."""
    machine = ode.machine
    coordinates = marched.states[:, : machine.structure.size] * machine.length_unit
    readings = np.full((len(marched.times), len(machine.seats), len(FILM_READINGS)), math.nan)
    for bearing in {film.bearing for film in ode.marching}:
        indices = [index for index, film in enumerate(ode.marching) if film.bearing == bearing]
        films = [ode.marching[index] for index in indices]
        own = dict(zip(FILM_SAMPLES, marched.films[:, indices].T, strict=True))
        found = {"peak_pressure": own["peak_pressure"].max(axis=0), "side_flow": own["side_flow"].sum(axis=0)}
        found |= {name: own[name].sum(axis=0) for name in ("moment_x", "moment_y")}
        if any(film.is_fed for film in films):
            found["supply_flow"] = own["supply_flow"].sum(axis=0)
        if any(film.memory for film in films):
            volumes = [film.volume(film.position(coordinates)) * bool(film.memory) for film in films]
            found["oil_fraction"] = np.average(own["oil_fraction"], axis=0, weights=volumes)
        if any(len(film.rows) == 4 for film in films):
            found["slope_x"], found["slope_y"] = machine.seats[bearing].slope.displacement(coordinates).T
        for name, values in found.items():
            readings[:, bearing, FILM_READINGS.index(name)] = values
    return readings
