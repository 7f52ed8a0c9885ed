"""The figures of a branch of periodic orbits."""

import contextlib
from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from rotorsim.analysis.cycles.result import Cycles
from rotorsim.analysis.cycles.variants import Varied
from rotorsim.analysis.cycles.wording import first_shown, place_of
from rotorsim.analysis.run.history import at_seats
from rotorsim.dynamics.build import assemble_machine, build_machine
from rotorsim.dynamics.equilibrium import equilibrium
from rotorsim.dynamics.family import SpeedFamily
from rotorsim.dynamics.machine import Machine
from rotorsim.model.display import Display
from rotorsim.model.model import spec_of
from rotorsim.plots.band import draw_curves
from rotorsim.plots.bore import clearance_boundary
from rotorsim.plots.branches import bifurcation, draw_branches, legend_of_branches
from rotorsim.plots.place import AT_BEARING, Place, check_probe
from rotorsim.plots.style import GREY, add_title, say
from rotorsim.support.arrays import Array
from rotorsim.support.errors import InputError, SolverError

Panel = Callable[[Axes, Cycles, int], None]


def _against_parameter(
    axes: Axes, result: Cycles, key: str, label: str, size: float = 1.0, at_rest: float | None = None
) -> None:
    draw_branches(axes, result, lambda entry, _: np.array([entry[key] / size]))
    if hopf := result.summary()["hopf"]:
        start = 0.0 if key == "peak_to_peak" else getattr(result, key)[0] / size
        place = first_shown(result.model).number(place_of(hopf))
        axes.plot(
            place,
            start if at_rest is None else at_rest,
            "ko",
            mfc="w",
            ms=5,
            label="Hopf point",
            clip_on=False,
        )
    for branch in result.summary().get("branches", ()):
        if branch.get("hopf") and branch["branch"]:
            place = first_shown(result.model).number(place_of(branch["hopf"]))
            start = 0.0 if key == "peak_to_peak" else branch["branch"][0][key] / size
            axes.plot(place, start, "ko", mfc="w", ms=5, label="Hopf point", clip_on=False)
    axes.set_ylabel(label)


def _equilibrium(axes: Axes, result: Cycles) -> float | None:
    """Stable below the Hopf point, and unstable above. Returns its eccentricity there."""
    spec, hopf = spec_of(result.model), result.summary()["hopf"]
    if not hopf or not spec.computable or spec.cycles.key:
        return None
    family, onset = SpeedFamily(spec, build_machine(spec)), abs(hopf["speed"])
    ends = (min(0.9 * onset, np.abs(result.speed).min()), np.abs(result.speed).max())
    for end, dashes, label in zip(ends, "-:", ("equilibrium", None), strict=True):
        points = []
        for speed in np.linspace(onset, end, 8):
            with contextlib.suppress(InputError, SolverError):
                machine = family.at(speed)
                rest = np.abs(at_seats(machine, equilibrium(machine) / machine.length_unit))
                points.append(
                    (
                        machine.speed / Display(result.model).unit("speed").size,
                        rest[[seat.has_film for seat in machine.seats]].max(),
                    )
                )
        axes.plot(*np.transpose(points), dashes, color=GREY, label=label, zorder=1)
    return points[0][1]


def draw_branch(axes: Axes, result: Cycles, bearing: int) -> None:
    if np.isnan(result.settled_eccentricity).all():
        draw_amplitude(axes, result, bearing)
        legend_of_branches(axes, 3)
        return
    at_rest = _equilibrium(axes, result)
    _against_parameter(axes, result, "settled_eccentricity", "largest eccentricity ratio", at_rest=at_rest)
    axes.set_ylim(0, max(1, axes.get_ylim()[1]))
    legend_of_branches(axes, 3)


def draw_amplitude(axes: Axes, result: Cycles, bearing: int) -> None:
    display = Display(result.model)
    _against_parameter(
        axes, result, "peak_to_peak", display.axis("peak to peak", "length"), display.unit("length").size
    )
    axes.set_ylim(bottom=0)


def draw_whirl(axes: Axes, result: Cycles, bearing: int) -> None:
    _against_parameter(axes, result, "whirl_ratio", "whirl ratio")


def _draw_second(axes: Axes, result: Cycles, bearing: int) -> None:
    """Without a film, the branch is already drawn by its amplitude."""
    (draw_whirl if np.isnan(result.settled_eccentricity).all() else draw_amplitude)(axes, result, bearing)


def _with_restarts(result: Cycles, name: str) -> Array:
    """Return a dataset of the first branch, followed by the same for the other branches that have no parent."""
    first = getattr(result, name)
    if result.restart_orbit is None:
        return first
    if name in ("x", "y"):
        return np.concatenate([first, getattr(result, f"restart_{name}")[..., : first.shape[-1]]])
    return np.concatenate([first, getattr(result, f"orbit_{name}")[result.restart_orbit]])


def _parameter_colours(axes: Axes, result: Cycles) -> ScalarMappable:
    shown = first_shown(result.model)
    values = shown.number(_with_restarts(result, "speed" if result.value is None else "value"))
    colours = ScalarMappable(Normalize(values.min(), values.max()), "viridis")
    colours.set_array(values)
    axes.figure.colorbar(colours, ax=axes, shrink=0.8, label=shown.axis)
    return colours


def draw_multipliers(axes: Axes, result: Cycles, bearing: int) -> None:
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    axes.plot(circle.real, circle.imag, "k", lw=0.6)
    colours = _parameter_colours(axes, result)
    colour = np.repeat(
        colours.to_rgba(np.asarray(colours.get_array())), result.multiplier_real.shape[1], axis=0
    )
    real, imaginary = (_with_restarts(result, f"multiplier_{part}") for part in ("real", "imag"))
    axes.scatter(real.ravel(), imaginary.ravel(), s=7, c=colour, lw=0)
    reach = 1.1 * np.clip(np.hypot(real, imaginary).max(), 1.05, 2)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set(xlabel="Floquet multiplier, real part", ylabel="imaginary part")


def _changes_bore(result: Cycles, machine: Machine, bearing: int) -> bool:
    """Whether the key does, so that no one outline holds all the orbits."""
    given = spec_of(result.model).cycles
    if not given.key:
        return False
    ends = (assemble_machine(Varied(result.model).spec({given.key: end})) for end in (given.start, given.end))
    own = machine.seats[bearing]
    return any(
        (end.seats[bearing].clearance, end.bore_of(bearing)) != (own.clearance, own.bore) for end in ends
    )


def draw_orbits(axes: Axes, result: Cycles, bearing: int) -> None:
    machine, display = assemble_machine(spec_of(result.model)), Display(result.model)
    seat = machine.seats[bearing]
    in_bore = seat.has_film and not _changes_bore(result, machine, bearing)
    size = seat.clearance if in_bore else display.unit("length").size
    x, y = (_with_restarts(result, name)[..., bearing] / size for name in ("x", "y"))
    stable = _with_restarts(result, "stable")
    axes.set(xlabel=display.axis("x", "length"), ylabel=display.axis("y", "length"))
    clearance_boundary(axes, machine.bore_of(bearing) if in_bore else None, np.array([x, y]))
    colours = _parameter_colours(axes, result)
    travelled = np.cumsum(np.abs(np.diff(_with_restarts(result, "peak_to_peak"), prepend=0)))
    for point in np.unique(
        np.searchsorted(travelled, np.linspace(0, travelled[-1], 12)).clip(max=len(x) - 1)
    ):
        colour = colours.to_rgba(np.asarray(colours.get_array())[point])
        closed = np.append(x[point], x[point, 0]), np.append(y[point], y[point, 0])
        axes.plot(*closed, "-" if stable[point] else "--", color=colour, lw=0.9)
    if not stable.all():
        axes.set_title("coloured dashes: unstable orbits", size=8)


def _sheet(size: tuple[float, float], columns: int, *panels: Panel) -> Callable[[Figure, Cycles, int], None]:
    def drawing(figure: Figure, result: Cycles, bearing: int) -> None:
        figure.set_size_inches(size)
        summary = result.summary()
        hopf = summary["hopf"]
        heading = hopf and f"{hopf['kind']} Hopf point at {first_shown(result.model).text(place_of(hopf))}"
        is_driven = len(result.speed) and summary["branch"][0]["trivial_multiplier"] is None
        add_title(
            figure, summary["title"], "the orbit that repeats with the loads" if is_driven else heading or ""
        )
        if not len(result.speed):
            words = (
                "no periodic orbit was found" if summary.get("uncovered") else "no periodic orbit to follow"
            )
            say(figure.add_subplot(xticks=[], yticks=[]), words)
            return
        for index, panel in enumerate(panels, start=1):
            # The first column runs along the parameter.
            above = figure.axes[0] if index == columns + 1 else None
            panel(figure.add_subplot(len(panels) // columns, columns, index, sharex=above), result, bearing)

    return drawing


def _curves(figure: Figure, result: Cycles, bearing: int) -> None:
    figure.set_size_inches(5.8, 5.0)
    draw_curves(figure.add_subplot(), result, bearing)
    add_title(figure, result.summary()["title"])


_OF_THE_BRANCHES = {
    "overview": _sheet((9.4, 8), 2, draw_branch, draw_orbits, _draw_second, draw_multipliers),
    "branch": _sheet((5.6, 4.6), 1, draw_branch),
    "whirl": _sheet((5.6, 3.8), 1, draw_whirl),
    "orbits": _sheet((5.8, 4.8), 1, draw_orbits),
    "multipliers": _sheet((5.8, 4.8), 1, draw_multipliers),
}


def figures_at(result: Cycles, place: Place) -> dict[str, Callable[[Figure, Cycles, int], None]]:
    """Only the bifurcation diagram can be drawn at a probe, or along x."""
    check_probe(place, result.summary().get("stations", [])[len(spec_of(result.model).bearing) :])
    found = dict(_OF_THE_BRANCHES) if place == AT_BEARING else {}
    if result.poincare_orbit is not None:
        found["bifurcation"] = partial(bifurcation, probe=place.probe, coordinate=place.coordinate or "y")
    if spec_of(result.model).cycles.second and place == AT_BEARING:
        found["curves"] = _curves
        if not len(result.speed):
            found["overview"] = _curves
    return found
