"""Periodic orbits against speed or any other key, and their special points against two."""

import itertools
from typing import Any

from rotorsim.analysis.cycles.chart import Chart
from rotorsim.analysis.cycles.curves import chart_summary, curve_arrays
from rotorsim.analysis.cycles.growth import Growth, take_steps
from rotorsim.analysis.cycles.measures import (
    Measured,
    all_branch_arrays,
    first_branch_arrays,
    measure,
    restart_arrays,
    rounded,
)
from rotorsim.analysis.cycles.notes import branch_notes, chart_notes
from rotorsim.analysis.cycles.parameter import Scale
from rotorsim.analysis.cycles.result import Cycles
from rotorsim.analysis.cycles.route import route_of
from rotorsim.analysis.cycles.variants import Variants, Varied
from rotorsim.analysis.cycles.wording import place_of
from rotorsim.analysis.result import summary_of
from rotorsim.continuation.tree import JUNCTION, Branch
from rotorsim.inputs import units
from rotorsim.model.model import Model, naming, spec_of
from rotorsim.support.errors import Interrupted, SolverError
from rotorsim.support.interrupt import safe_interrupt


@safe_interrupt()
def cycles(model: Model) -> Cycles:
    """Follow the limit cycle born at the threshold or, under periodic loads, the orbit that repeats with them.

    The branches born at its period doublings and branch points are followed too. Where these leave a part of
    the range without an orbit, a new branch is started there. `summary()["uncovered"]` has any part that is left.

    Args:
        model: A machine on liquid films. Its `[speeds]` sets the range, unless `[cycles]` names another key.

    Returns:
        A `Cycles`, whose `speed`, `stable` and `peak_to_peak` have the shape (point,), and `x` and `y` (point, phase,
        bearing). The Hopf point, folds, bifurcations, further branches and curves are in `summary()`.

    Raises:
        Interrupted: On Ctrl-C. Its `result` is what had been found until then.

    Example:
        >>> model = rotorsim.Model(dimensionless={"speed": 3, "eccentricity": 0.3})
        >>> rotorsim.cycles(model).summary()["hopf"]["kind"]
        'supercritical'
    """
    spec = spec_of(model)
    by_key = bool(spec.cycles.key)
    with naming(model):
        route = route_of(model)
        chart = _chart(model, route.path.scale)
        growth = Growth(spec, route, route.problem) if route.problem else None
        whole = growth.grow() if growth else True
        grown: list[tuple[Branch, list[Measured]]] = []
        if growth:
            if whole:
                _require_driven_orbit(growth)
            grown = [
                (
                    branch,
                    [
                        measure(growth.problem, point, by_key, branch.parent is None)
                        for point in branch.points
                    ],
                )
                for branch in growth.tree.branches
            ]
        if chart and whole:
            whole = _traced(chart, Varied(model).own_value(chart.second))
        branches = [orbits for _, orbits in grown] or [[]]
        notes = [
            *branch_notes(model, route, growth, branches, whole),
            *(chart_notes(model, chart) if chart else ()),
        ]
        of_chart = chart_summary(chart)
    hopf_points = growth.hopf_points if growth else {}
    no_branch = "no-threshold" if whole or not growth else "interrupted"
    summary = summary_of(
        model,
        notes,
        "ok" if whole else "interrupted",
        hopf=hopf_points.get(0),
        **_points_summary(branches[0], grown[0][0] if grown else Branch(start=no_branch, end=no_branch)),
        branches=[
            _branch_summary(index, *own, hopf_points.get(index)) for index, own in enumerate(grown) if index
        ],
        uncovered=[
            [rounded(route.path.scale.value(edge)) for edge in part]
            for part in (growth.uncovered if growth else ())
        ],
        stations=[f"bearing {index}" for index in range(len(route.machine.seats))]
        + [probe.name for probe in route.machine.probes],
        parameters=[
            _scale_summary(scale, bool(spec.dimensionless))
            for scale in (route.path.scale, chart and chart.second)
            if scale
        ],
        **of_chart,
    )
    result = Cycles(
        model=model,
        _summary=summary,
        **first_branch_arrays(route.machine, branches[0], by_key),
        **all_branch_arrays(branches, by_key),
        **restart_arrays(branches, [branch.parent is None for branch, _ in grown]),
        **curve_arrays(of_chart["curves"]),
    )
    if not whole:
        raise Interrupted(result)
    return result


def _chart(model: Model, first: Scale) -> Chart | None:
    if (given := spec_of(model).cycles.second) is None:
        return None
    varied = Varied(model)
    second = varied.scale(given, "cycles.second")
    return Chart(first, second, Variants(varied, [first, second], ["cycles", "cycles.second"]).machine)


def _traced(chart: Chart, own_value: float | None) -> bool:
    """Trace the curves in two parameters. Return False after Ctrl-C."""
    try:
        take_steps("Tracing the curves", chart.trace(own_value))
    except KeyboardInterrupt:
        return False
    return True


def _require_driven_orbit(growth: Growth) -> None:
    if growth.problem.forced and not growth.tree.branches:
        table = "cycles" if growth.route.variants else "speeds"
        raise SolverError(
            "No orbit that repeats with the loads and keeps clear of contact was found at either end of the range, "
            f"or between them. Try other values of {table}.from and {table}.to, or see what `run` does there."
        )


def _points_summary(orbits: list[Measured], branch: Branch) -> dict[str, Any]:
    events = [
        {"kind": kind, "located": point.located, **entry}
        for index, (point, entry, *_) in enumerate(orbits)
        for kind in (("fold", "branch-point") if branch.is_pitchfork(index) else (point.event,))
        if kind not in ("", JUNCTION)
    ]
    return {
        "folds": [event for event in events if event["kind"] == "fold"],
        "bifurcations": [event for event in events if event["kind"] != "fold"],
        "start": branch.start,
        "end": branch.end,
        "branch": [orbit.entry for orbit in orbits],
    }


def _branch_summary(
    index: int, branch: Branch, orbits: list[Measured], hopf: dict[str, Any] | None
) -> dict[str, Any]:
    # A bifurcation is marked as not stable, yet it ends the stable stretch.
    steps = itertools.pairwise(orbit.entry for orbit in orbits)
    runs = itertools.groupby(steps, lambda step: step[0]["stable"] or step[1]["stable"])
    stretches = [list(run) for is_stable, run in runs if is_stable]
    return {
        "number": index,
        "parent": branch.parent,
        "born": branch.born,
        "hopf": hopf,
        "period": branch.laps,
        "stable": [[place_of(run[0][0]), place_of(run[-1][1])] for run in stretches],
        "joins": branch.joins,
        **_points_summary(orbits, branch),
    }


def _scale_summary(scale: Scale, dimensionless: bool) -> dict[str, Any]:
    return {
        "key": scale.key,
        "from": scale.start,
        "to": scale.end,
        "unit": "" if dimensionless and scale.kind is not units.ANGLE else scale.kind.si_unit,
    }
