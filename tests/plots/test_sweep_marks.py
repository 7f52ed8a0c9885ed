"""A sweep's figures mark the points that are out of range, and say why a point has no value."""

import numpy as np
import pytest
from helpers import friswell
from matplotlib.colors import LogNorm, to_rgba

import rotorsim

pytestmark = pytest.mark.slow
OUT_OF_RANGE = "outside a model's range: see the warnings"


def legend_of(figure):
    (legend,) = figure.legends
    return {text.get_text(): handle for text, handle in zip(legend.texts, legend.legend_handles, strict=True)}


def test_a_map_marks_range_warnings_and_explains_each_gap():
    """A short film warns above an L/D of 0.5. It is always stable above an eccentricity of 0.756 (Kirk & Gunter).

    A clearance of 30 mm is refused.
    """
    axes = {"bearing.length": ["5 mm", "30 mm", "80 mm"], "bearing.clearance": ["0.1 mm", "0.12 mm", "30 mm"]}
    speeds = {"from": "1000 rpm", "to": "12000 rpm", "points": 6}
    study = friswell(analysis="stability", sweep=axes, speeds=speeds)
    result = rotorsim.sweep(study, workers=1)
    figure = result.plot("threshold_speed")
    legend, panel = legend_of(figure), figure.axes[0]
    (dots,) = panel.lines
    assert OUT_OF_RANGE in legend and sorted(zip(*dots.get_data(), strict=True)) == [
        pytest.approx((80, 0.1)),
        pytest.approx((80, 0.12)),
    ]
    gaps = panel.collections[1]
    colours = gaps.to_rgba(gaps.get_array())  # by clearance, then length
    assert tuple(colours[0, 0]) == to_rgba(legend["no threshold: stable throughout"].get_facecolor())
    assert tuple(colours[2, 1]) == to_rgba(legend["failed"].get_facecolor()) != tuple(colours[0, 0])
    assert colours[0, 1, 3] == 0


def test_absurd_values_do_not_swamp_a_map():
    """A film that is 200 diameters long is far outside the range of the short bearing."""
    lengths = ["20 mm", "30 mm", "40 mm", "20 m"]
    study = friswell(analysis="bearing", sweep={"bearing.length": lengths, "gravity": [9, 10]})
    result = rotorsim.sweep(study, workers=1)
    power = result["power_loss"][..., 0]
    mesh = result.plot("power_loss").axes[0].collections[0]
    assert power.max() > 100 * power[:3].max()
    assert isinstance(mesh.norm, LogNorm) and mesh.colorbar.extend == "max"
    assert mesh.norm.vmax / mesh.get_array().max() == pytest.approx(10 * power[:3].max() / power.max())


def test_a_line_marks_the_same_points():
    study = friswell(analysis="bearing", sweep={"bearing.length": ["0.1 mm", "30 mm", "40 mm", "20000 mm"]})
    figure = rotorsim.sweep(study, workers=1).plot("power_loss")
    places = {line.get_marker(): np.round(line.get_xdata(), 6).tolist() for line in figure.axes[0].lines}
    marked = {label: places[handle.get_marker()] for label, handle in legend_of(figure).items()}
    assert marked == {"no equilibrium": [0.1], OUT_OF_RANGE: [20000], "off the scale": [20000]}
