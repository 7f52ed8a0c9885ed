"""The warnings of `cycles`."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from rotorsim.analysis.cycles.chart import MOST_CURVES, Chart
from rotorsim.analysis.cycles.first_orbit import knocked_orbit
from rotorsim.analysis.cycles.growth import MOST_STARTS, MOST_TRIES, Growth
from rotorsim.analysis.cycles.measures import Measured, measure
from rotorsim.analysis.cycles.problem import RotorProblem
from rotorsim.analysis.cycles.route import Route
from rotorsim.analysis.cycles.wording import Shown, first_shown, place_of, second_shown
from rotorsim.analysis.range_notes import held_notes, map_notes, notes_against_speed, range_notes
from rotorsim.continuation.collocation import force_jumps
from rotorsim.continuation.cycle import unstable_count
from rotorsim.continuation.special_points import Point
from rotorsim.continuation.tree import JUNCTION, Tree, distance
from rotorsim.dynamics.build import assemble_machine
from rotorsim.dynamics.events import long_after_notes
from rotorsim.dynamics.ode import Ode
from rotorsim.model.display import Display
from rotorsim.model.model import Model, spec_of
from rotorsim.support.notes import kind_of_note

_ROUGH = 1e-3
_SAME_ORBIT = 0.05
_RANGE_CHECKS = 9  # values of a key at which the models' ranges are checked
_ENDINGS = {
    "contact": "the film thins to the contact limit",
    "equilibrium": "the orbit shrinks back onto the equilibrium",
    "stalled": "Newton's method no longer converges, even with the smallest step",
    "too-many-points": "it has as many points as are allowed",
    "interrupted": "it was interrupted",
    "parent": "it meets another branch",
    "closed": "it closes on itself",
    "not-started": "Newton's method found no orbit beside the one that it is born of",
}
_SEE_A_RUN = "The motion may reach contact, or may never repeat: `run` or `sweep` will show which."
_FAILURES = ("stalled", "too-many-points", "not-started")


def branch_notes(
    model: Model, route: Route, growth: Growth | None, branches: list[list[Measured]], whole: bool
) -> Iterator[str]:
    shown, orbits = first_shown(model), [orbit for branch in branches for orbit in branch]
    yield from _range_notes(model, route, orbits)
    yield from (note for element in route.machine.others for note in element.run_warnings(in_lanes=False))
    yield from held_notes(route.machine)
    if spec_of(model).speeds.start == 0 and not spec_of(model).cycles.key:
        yield "A shaft at rest has no orbit, so the range begins at 1 % of its top. Give speeds.from to go lower."
    if spec_of(model).load:
        yield from long_after_notes(assemble_machine(spec_of(model)))
    if route.problem is None or (whole and not (orbits or route.onsets)):
        second = spec_of(model).cycles.second
        where = f" at the model's own {second.key}" if second else ""
        yield f"There is no Hopf point to start from{where}: the equilibrium {route.verdict}."
    if whole:
        yield from _knock_notes(shown, route, orbits)
    if growth and orbits:
        yield from _kink_notes(route, orbits)
        yield from _rough_notes(shown, orbits)
        if growth.has_unresolved_mode:
            yield (
                "A mode grows that vibrates too fast for the finest mesh, so an orbit that is marked as stable may "
                "be unstable. Check with `stability` or `run`."
            )
        yield from _end_notes(shown, growth.tree, branches)
        yield from _doubts(route, branches[0], orbits)
    if growth:
        yield from _coverage_notes(shown, growth)


def _range_notes(model: Model, route: Route, orbits: list[Measured]) -> Iterator[str]:
    spec, machine, problem = spec_of(model), route.machine, route.problem
    if not orbits or problem is None:
        yield from range_notes(spec, machine)
        return
    if route.variants:
        values = [orbit.entry["value"] for orbit in orbits]
        kinds: dict[str, str] = {}
        for value in np.linspace(min(values), max(values), _RANGE_CHECKS).tolist():
            value = route.path.scale.value(route.path.scale.clipped(route.path.scale.parameter(value)))
            for note in range_notes(route.variants.spec(value), route.variants.machine(value)):
                at = f" This holds at {first_shown(model).text(value)}, and perhaps beyond."
                kinds.setdefault(kind_of_note(note), note + at)
        yield from kinds.values()
    else:
        parameters = {abs(orbit.entry["speed"]): orbit.point.cycle.orbit.parameter for orbit in orbits}
        machines = ((speed, route.path.machine(parameter)) for speed, parameter in parameters.items())
        notes = {speed: range_notes(spec, own) for speed, own in machines if own}
        yield from notes_against_speed(notes, Display(model), abs(machine.speed))
    yield from map_notes(Ode(machine).map_errors, np.min([orbit.least_films for orbit in orbits], axis=0))


def _knock_notes(shown: Shown, route: Route, orbits: list[Measured]) -> Iterator[str]:
    """At the model's own value."""
    scale, machine = route.path.scale, route.machine
    if machine.load_period() or not route.stops or not 0 <= route.stops[0] <= scale.width:
        return
    problem = route.problem or RotorProblem(route.path, route.stops[0])
    if (cycle := knocked_orbit(problem, route.stops[0])) is None or unstable_count(cycle):
        return
    known = (orbit.point.cycle for orbit in orbits if orbit.point.cycle.mesh.laps == 1)
    if all(
        distance(problem, own, cycle) > _SAME_ORBIT
        for own in known
        if abs(own.orbit.parameter - route.stops[0]) < _SAME_ORBIT
    ):
        size = measure(problem, Point(cycle), by_key=False).entry["settled_eccentricity"]
        yield (
            f"At {shown.text(scale.value(route.stops[0]))}, a hard knock ends in a steady whirl of eccentricity "
            f"{size:.3g}, which no branch reaches within this range. A wider range, or [cycles.second], may show it."
        )


def _kink_notes(route: Route, orbits: list[Measured]) -> Iterator[str]:
    problem, special = route.problem, [orbit.point.cycle for orbit in orbits if orbit.point.event]
    names = ", ".join(element.label for element in route.machine.nonlinear if not element.smooth)
    if not names or problem is None:
        return
    if problem.kinked and any(force_jumps(problem, orbit.point.cycle) for orbit in orbits):
        yield (
            f"The force of {names} jumps along some orbits, and their multipliers leave the jump out. Their stability, "
            "folds and bifurcations may be wrong: check them with `sweep`."
        )
    elif special and not (problem.kinked and all(cycle.landed for cycle in special)):
        yield (
            f"{names} may have kinks, which the mesh did not always land on. Folds and bifurcations are then "
            "located only roughly, and one may be listed twice or be false: check them with `sweep`."
        )


def _rough_notes(shown: Shown, orbits: list[Measured]) -> Iterator[str]:
    for point, entry, *_ in orbits:
        if not point.located:
            yield (
                f"A {point.event or 'special point'} near {shown.text(place_of(entry))} could not "
                "be located: Newton's method failed there, or a finer mesh moved the point, or a multiplier "
                "jumps across the unit circle. Check it with `sweep`."
            )
    # An orbit under periodic loads has no trivial multiplier to judge it by.
    error = max((point.cycle.error for point, *_ in orbits if point.cycle.flow is None), default=0)
    if error > _ROUGH:
        yield f"Some orbits are good only to about {error:.0e} of their size: they are too sharp for the finest mesh."


def _end_notes(shown: Shown, tree: Tree, branches: list[list[Measured]]) -> Iterator[str]:
    for index, (branch, orbits) in enumerate(zip(tree.branches, branches, strict=True)):
        if not orbits:
            continue
        name = f"Branch {index}, of period {branch.laps}," if index else "The branch"
        ends = [(branch.end, orbits[-1])]
        if branch.born == "restart" and branch.start not in ("closed", "interrupted"):
            ends.insert(0, (branch.start, orbits[0]))
        for reason, orbit in ends:
            if reason in _FAILURES or (branch.parent is None and reason != "range"):
                yield f"{name} ends at {shown.text(place_of(orbit.entry))}: {_ENDINGS[reason]}."
    if tree.left_out:
        yield f"{tree.left_out} more branches were left, as their number and size are limited. Narrow the range."


def _coverage_notes(shown: Shown, growth: Growth) -> Iterator[str]:
    def text(parameter: float) -> str:
        return shown.text(growth.route.path.scale.value(parameter))

    for onset in growth.failed_onsets:
        yield f"No orbit that keeps clear of contact could be started from the Hopf point at {text(onset.parameter)}."
    for onset in growth.coverage.unfollowed_onsets():
        yield f"Another Hopf point lies at {text(onset.parameter)}. To follow its branch, start the range nearer to it."
    if not growth.finished:
        why = "the search was interrupted."
    elif growth.reached_limit:
        why = f"at most {MOST_TRIES} places are tried, and {MOST_STARTS} branches started. Narrow the range."
    elif growth.problem.forced:
        why = (
            "no orbit that repeats with the loads was found there, from the equilibrium or from a run. "
            + _SEE_A_RUN
        )
    else:
        why = "the equilibrium is unstable there, and no run settled on a periodic orbit. " + _SEE_A_RUN
    for low, high in growth.uncovered:
        yield f"The range from {text(low)} to {text(high)} is not covered: {why}"


def _doubts(route: Route, first: list[Measured], orbits: list[Measured]) -> Iterator[str]:
    folds = [place_of(entry) for point, entry, *_ in first if point.event == "fold"]
    close = any(math.isclose(*pair, rel_tol=1e-3) for pair in itertools.pairwise(folds))
    if close and route.problem and not route.problem.closed_form:
        words = route.path.scale.key if route.variants else "speed"
        yield f"Two folds lie within 0.1 % in {words}. The film's grid alone could cause that."
    errors = (
        # The multipliers of a doubled orbit are wanted only relative to the largest.
        abs((entry["trivial_multiplier"] or 1) - 1)
        / max(1, entry["largest_multiplier"] * (point.cycle.mesh.laps > 1))
        for point, entry, *_ in orbits
        if point.event != JUNCTION
    )
    if (error := max(errors, default=0)) > 1e-4:
        yield f"The Floquet multipliers are good only to about {error:.0e}, judging by the trivial one."


def chart_notes(model: Model, chart: Chart) -> Iterator[str]:
    first, second = first_shown(model), second_shown(model)
    for curve, places in chart.lines():
        name = "Hopf" if curve.kind == "hopf" else curve.kind
        if not len(places):
            yield f"A {name} was found from which no curve could be started."
            continue
        for end, place in zip(curve.ends, places[[0, -1]], strict=True):
            if end in _FAILURES:
                x, y = chart.values(place)
                yield f"A {name} curve ends at {first.text(x)}, {second.words} {second.text(y)}: {_ENDINGS[end]}."
    yield from _chart_range_notes(model, chart)
    for value in chart.failed:
        yield f"At {second.words} {second.text(value)} the search for special points failed, so a curve may be missing."
    if chart.is_full:
        yield f"At most {MOST_CURVES} curves of folds and period doublings are followed. Narrow the ranges."


def _chart_range_notes(model: Model, chart: Chart) -> Iterator[str]:
    first, second, kinds = first_shown(model), second_shown(model), dict[str, str]()
    for _, places in chart.lines():
        for place in places[np.linspace(0, len(places) - 1, min(_RANGE_CHECKS, len(places))).astype(int)]:
            x, y = chart.values(place)
            for note in range_notes(spec_of(model), chart.at(float(place[1])).machine(float(place[0]))):
                at = f" This holds on a curve at {first.text(x)}, {second.words} {second.text(y)}, and perhaps beyond."
                kinds.setdefault(kind_of_note(note), note + at)
    yield from kinds.values()
