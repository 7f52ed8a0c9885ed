"""The figures of an orbit."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rotorsim.analysis.film.along_orbit import films_at_samples
from rotorsim.analysis.run.orbit import Orbit
from rotorsim.dynamics.build import assemble_machine
from rotorsim.model.model import spec_of
from rotorsim.plots import film
from rotorsim.plots.orbit_panels import Panels
from rotorsim.plots.place import AT_BEARING, Place, check_probe
from rotorsim.plots.style import add_title, legend_below, say
from rotorsim.plots.waterfall import draw_hysteresis, draw_waterfall, ways_there_and_back

Drawing = Callable[[Figure, Orbit, int, Place], None]

_MOST_STATES = 6


def _start(
    figure: Figure,
    orbit: Orbit,
    bearing: int,
    place: Place,
    size: tuple[float, float],
    last: float = math.inf,
    names_bearing: bool = True,
) -> Panels:
    panels = Panels(orbit, bearing, last, place)
    figure.set_size_inches(size)
    add_title(figure, panels.summary["title"], panels.headline(names_bearing))
    return panels


def _stacked(
    size: tuple[float, float], *draws: Callable[[Panels, Axes], None], last: float = math.inf
) -> Drawing:
    def drawing(figure: Figure, orbit: Orbit, bearing: int, place: Place) -> None:
        panels = _start(figure, orbit, bearing, place, size, last)
        column = figure.subplots(len(draws), sharex=True, squeeze=False)[:, 0]
        for draw, axes in zip(draws, column, strict=True):
            draw(panels, axes)
            axes.label_outer()

    return drawing


def overview(figure: Figure, orbit: Orbit, bearing: int, place: Place) -> None:
    panels = _start(figure, orbit, bearing, place, (10, 5.8))
    # Fixed margins: a layout engine would draw everything twice, and every run waits for this picture.
    figure.set_layout_engine("none")
    panels.path(figure.add_axes((0.075, 0.17, 0.41, 0.715)))
    lowest = panels.spectrum if panels.machine.program.steady else partial(draw_waterfall, panels)
    middle = partial(panels.probes, is_small=True) if panels.machine.probes else panels.whirl_ratio
    draws = [lowest, middle if place.probe is None else panels.displacement, panels.eccentricity]
    if panels.has_ring:
        draws.insert(1, panels.ring_speed)
        figure.set_figheight(7.2)
    gap = 0.51 / figure.get_figheight()
    pitch = (0.806 + gap) / len(draws)
    for row, draw in enumerate(draws):
        draw(figure.add_axes((0.58, 0.08 + pitch * row, 0.385, pitch - gap)))


def phase(figure: Figure, orbit: Orbit, bearing: int, place: Place) -> None:
    panels = _start(figure, orbit, bearing, place, (7, 4))
    for axes, along in zip(figure.subplots(1, 2), "xy", strict=True):
        panels.phase_plane(axes, along)
        legend_below(axes, 2)


def waterfall(figure: Figure, orbit: Orbit, bearing: int, place: Place) -> None:
    panels = _start(figure, orbit, bearing, place, (6.5, 4.6))
    if ways := ways_there_and_back(panels):
        figure.set_size_inches(1.5 + 3 * len(ways), 6.2)
        draw_hysteresis(panels, figure, ways)
    else:
        draw_waterfall(panels, figure.subplots())


def probes(figure: Figure, orbit: Orbit, bearing: int, place: Place) -> None:
    panels = _start(figure, orbit, bearing, place, (6.5, 3.4), names_bearing=False)
    panels.probes(figure.subplots())


def elements(figure: Figure, orbit: Orbit, bearing: int, place: Place) -> None:
    """Their forces, and then the first few of their states."""
    entries = orbit.summary()["elements"]
    states = [
        (f"{index}: {name}", unit)
        for index, entry in enumerate(entries)
        for name, unit in entry["states"].items()
    ]
    shown = [
        partial(Panels.element_state, index=index, name=name, unit=unit)
        for index, (name, unit) in enumerate(states)
    ]
    draws: list[Callable[[Panels, Axes], None]] = [Panels.element_forces, *shown[:_MOST_STATES]]
    _stacked((6.5, 1.8 + 1.4 * len(draws)), *draws)(figure, orbit, bearing, place)


def pressure(figure: Figure, orbit: Orbit, bearing: int, place: Place) -> None:
    film.overview(figure, films_at_samples(orbit, [len(orbit.time) - 1], bearing)[0], bearing)


def unwrapped(figure: Figure, orbit: Orbit, bearing: int, place: Place) -> None:
    film.unwrapped(figure, films_at_samples(orbit, [len(orbit.time) - 1], bearing)[0], bearing)


def crank(figure: Figure, orbit: Orbit, bearing: int, place: Place) -> None:
    """The least film and the peak pressure through the last period of the loads, or else the last revolution."""
    panels = _start(figure, orbit, bearing, place, (6.5, 4.6))
    machine, display = panels.machine, panels.display
    turns = (machine.load_period() or math.inf) * machine.rate / (2 * math.pi)
    period = 360 * (round(turns) if 1 <= round(min(turns, 9), 6) <= 8 else 1)
    angle = np.abs(np.degrees(machine.program.angle(orbit.time)))
    # The last whole one, which begins where the load diagram does.
    start = period * max(math.floor(angle[-1] / period + 1e-9) - 1, 0)
    shown = (angle >= start - 1e-6) & (angle <= start + period + 1e-6)
    assert orbit.peak_pressure is not None
    curves = (
        ("least film", "length", orbit.film_thickness),
        ("peak pressure", "pressure", orbit.peak_pressure),
    )
    for axes, (name, quantity, values) in zip(figure.subplots(2, sharex=True), curves, strict=True):
        axes.plot(angle[shown] - start, values[shown, bearing] / display.unit(quantity).size)
        axes.set(xlim=(0, period), xticks=np.linspace(0, period, 9), xlabel="crank angle (°)")
        axes.set(ylabel=display.axis(name, quantity), ylim=(0, None))
        axes.label_outer()
    if np.isnan(orbit.peak_pressure[:, bearing]).all():
        say(axes, "this bearing's pressure is not saved")


_FIGURES: dict[str, Drawing] = {
    "overview": overview,
    "orbit": _stacked((5.2, 5.8), Panels.path),
    "history": _stacked((6.5, 4.4), Panels.displacement, Panels.eccentricity),
    "whirl": _stacked((6.5, 5.4), Panels.whirl_ratio, Panels.curvature, Panels.precession_ratio),
    "forces": _stacked((6.5, 4.4), Panels.force, Panels.thickness),
    "cycle": _stacked(
        (6.5, 7), Panels.displacement, Panels.whirl_ratio, Panels.curvature, Panels.force, last=6
    ),
    "phase": phase,
    "spectrum": _stacked((5.5, 3.4), Panels.spectrum),
    "poincare": _stacked((5.2, 5.6), Panels.poincare),
    "waterfall": waterfall,
    "probes": probes,
    "elements": elements,
    "pressure": pressure,
    "unwrapped": unwrapped,
    "crank": crank,
}


_AT_PROBES = ("overview", "orbit", "history", "phase", "spectrum", "poincare", "waterfall")


def needs_film(orbit: Orbit, name: str) -> bool:
    return name in ("pressure", "unwrapped", "crank", "animation")


def figures_at(orbit: Orbit, place: Place) -> dict[str, Callable[[Figure, Orbit, int], None]]:
    """The model's `study.probe` and `study.coordinate` stand in for any that are not asked for, where they can."""
    spec = spec_of(orbit.model)
    usual = Place(
        spec.study.probe if place.probe is None else place.probe, place.coordinate or spec.study.coordinate
    )
    check_probe(usual, [probe["name"] for probe in orbit.summary()["probes"]])
    machine = assemble_machine(spec)
    lacking = {
        "crank": orbit.peak_pressure is None or not machine.speed or not machine.films,
        "elements": orbit.element_fx is None,
        "probes": not orbit.probe_x.shape[1],
        "pressure": not machine.films
        or any(link.memory and not link.marches for link in machine.films)
        or (machine.slow_states and not spec.computable),
    }
    lacking["unwrapped"] = lacking["pressure"]
    if place != AT_BEARING and orbit.frequency_ratio is None:
        lacking |= dict.fromkeys(("overview", "spectrum", "poincare"), True)
    return {
        name: partial(_draw, drawing, usual if name in _AT_PROBES else place)
        for name, drawing in _FIGURES.items()
        if not lacking.get(name) and (place.probe is None or name in _AT_PROBES)
    }


def _draw(drawing: Drawing, place: Place, figure: Figure, orbit: Orbit, bearing: int) -> None:
    drawing(figure, orbit, bearing, place)
