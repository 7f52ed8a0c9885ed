"""A GIF of the orbit with its pressure field."""

from pathlib import Path

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.figure import Figure

from rotorsim.analysis.film_state import film_at_sample
from rotorsim.analysis.run.orbit import Orbit
from rotorsim.plots.bore import pivots_of, section
from rotorsim.plots.orbit_panels import Panels
from rotorsim.plots.style import add_title
from rotorsim.support.progress import progress

_REVOLUTIONS = 4
_FRAMES = 64


def animate(figure: Figure, orbit: Orbit, bearing: int, path: Path) -> None:
    """The last few revolutions, on one scale of pressure."""
    panels = Panels(orbit, bearing, _REVOLUTIONS)
    samples = np.unique(
        np.linspace(panels.first_shown, len(orbit.time) - 1, _FRAMES + 1).round().astype(int)[1:]
    )
    films = [film_at_sample(orbit, sample, bearing) for sample in samples]
    highest = max(float(np.abs(film.pressure).max()) for film in films)
    figure.set_size_inches(8, 4.4)
    figure.set_layout_engine("none")
    add_title(figure, panels.summary["title"], panels.headline())
    left, right = figure.add_axes((0.09, 0.11, 0.4, 0.73)), figure.add_axes((0.52, 0.02, 0.47, 0.8))
    panels.path(left, legend=False)
    (marker,) = left.plot([], [], "ko", ms=7, mfc="w", mew=1.5, zorder=6)
    writer = PillowWriter(fps=16)
    with writer.saving(figure, path, dpi=90), progress("Drawing frames", len(samples)) as reached:
        for frame, (sample, film) in enumerate(zip(samples, films, strict=True)):
            marker.set_data(panels.x[[sample]], panels.y[[sample]])
            right.clear()
            section(
                right,
                film,
                panels.clearance,
                np.sign(orbit.speed[sample]),
                pivots_of(panels.machine.bore_of(bearing)),
                highest,
            )
            right.set_title(
                f"peak pressure {panels.display.text(film.summary()['peak_pressure'], 'pressure')}"
            )
            writer.grab_frame()
            reached(frame + 1)
