"""A sweep's values and axes, as its figures show them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from rotorsim.inputs import units
from rotorsim.model.display import Display
from rotorsim.model.key_words import key_words, unit_words
from rotorsim.plots.place import Place
from rotorsim.plots.style import BLUE, GREEN, ORANGE, PURPLE, RED, SKY, log_axis
from rotorsim.support.arrays import Array, BoolArray
from rotorsim.sweeps.columns import quantities
from rotorsim.sweeps.grid import Grid
from rotorsim.sweeps.result import Sweep, range_warnings_of

FAILED = "#FF9EE0"  # a colour that no colour bar has
KINDS = {
    "equilibrium": SKY,
    "synchronous": BLUE,
    "subharmonic": GREEN,
    "limit-cycle": ORANGE,
    "quasi-periodic": PURPLE,
    "chaotic": RED,
    "random": "#8C510A",
    "transient": "#DDDDDD",
    "contact": "#000000",
    "failed": FAILED,
    "not computed yet": "#FFFFFF",
}
_WORDS = {
    "duration": "length of the run",
    "lyapunov_exponent": "largest Lyapunov exponent",
    "max_force": "largest force",
    "max_total_force": "largest total force",
    "min_film_thickness": "least film",
    "contact_fraction": "share of time in contact",
    "peak_radius": "largest radius",
    "major_axis": "major semi-axis",
    "minor_axis": "minor semi-axis",
    "peak_major_axis": "largest major semi-axis",
    "max_deflection": "largest deflection",
    "max_shear_force": "largest shear force",
    "max_bending_moment": "largest bending moment",
    "sommerfeld": "Sommerfeld number",
}


class View:
    """One bearing or probe of one sweep, on its first one or two axes that have more than one value."""

    def __init__(self, result: Sweep, bearing: int, place: Place) -> None:
        self.result, self.bearing, self.place = result, bearing, place
        self.grid, self.display = Grid(result.model), Display(result.model)
        varied = [index for index, axis in enumerate(self.grid.axes) if len(axis.values) > 1] or [0]
        self.shown = varied[:2]
        self.described = quantities(self.grid)
        self.overlays: dict[str, Any] = {}  # found once for all its maps
        self.legend: dict[str, Any] = {}  # by their labels, the marks that its panels have used

    @property
    def main_axis(self) -> int:
        return self.shown[0] if self.grid.followed is None else self.grid.followed

    def seen(self, name: str) -> str:
        """The dataset that has a bearing's quantity at its place."""
        return name if self.place.probe is None else f"probe_{name}"

    @property
    def place_words(self) -> str:
        if self.place.probe is not None:
            return self.grid.probes[self.place.probe]
        return "journal" if len(self.grid.spec.bearing) == 1 else f"journal {self.bearing}"

    def arranged(self, data: Any, shown: list[int]) -> Any:
        """Arrange an array along the shown axes in rising order, then up and down (or a 1), then its own axes."""
        if self.grid.followed is None:
            data = np.expand_dims(data, len(self.grid.axes))
        for index, axis in reversed(list(enumerate(self.grid.axes))):
            data = data.take(np.argsort(axis.values) if index in shown else 0, axis=index)
        return data

    def range_warnings(self, shown: list[int]) -> BoolArray:
        """Return which points have a range warning, arranged as `values` are."""
        if "range_warnings" not in self.overlays:
            self.overlays["range_warnings"] = range_warnings_of(self.result)
        return self.arranged(self.overlays["range_warnings"], shown)

    def values(self, name: str, shown: list[int] | None = None) -> Any:
        """Return a dataset at the view's bearing or probe, `arranged`, and in the unit that figures show."""
        shown = shown or self.shown
        data, own = self.arranged(self.result[name], shown), self.described.get(name)
        for dimension, which in (("bearing", self.bearing), ("probe", self.place.probe or 0)):
            if own and dimension in own.dimensions:
                data = data.take(which, axis=len(shown) + 1 + own.dimensions.index(dimension))
        if own and own.dimensions == ("element",):
            data = np.fmax.reduce(data, axis=-1)
        return data / self.display.unit(own.quantity).size if own else data

    def kinds(self, shown: list[int] | None = None) -> Any:
        """Keys of KINDS."""
        status, kinds = self.values("status", shown), self.values("motion", shown).astype("U16")
        return np.where(status == "ok", kinds, np.where(status == "pending", "not computed yet", status))

    def label(self, name: str) -> str:
        own = (
            name.removeprefix("result.").removeprefix("probe_").removeprefix("element_").removesuffix("_deg")
        )
        words = _WORDS.get(own, own.replace("_", " "))
        if name.startswith("probe_"):
            words = f"{self.grid.probes[self.place.probe or 0]}: {words}"
        elif self.described[name].dimensions == ("bearing",) and len(self.grid.spec.bearing) > 1:
            words = f"bearing {self.bearing}: {words}"
        elif name.startswith("element_"):
            elements = self.grid.spec.element
            words = f"{elements[0].type.replace('_', ' ') if len(elements) == 1 else 'any element'}: {words}"
        return self.display.axis(words, self.described[name].quantity)

    def as_typed(self, index: int, values: Array) -> tuple[Array, str]:
        """Values along an axis in the unit that the study used, and that unit."""
        axis, unit = self.grid.axes[index], self.grid.typed_unit(index)
        offset, step = units.unit_scale(unit, axis.kind)
        return values / step - offset, unit_words(unit)

    def _name(self, index: int) -> str:
        spec = self.grid.spec
        words = key_words(spec, self.grid.axes[index].key)
        for tied in (tied for tied in self.grid.ties if tied.axis == index):
            other = key_words(spec, tied.key).split()
            if other[:-1] == key_words(spec, self.grid.axes[index].key).split()[:-1]:
                other = other[-1:]
            scale = "" if abs(tied.factor) == 1 else f" / {abs(tied.factor):.4g}"
            if tied.factor:
                words += f" = {'−' if tied.factor < 0 else ''}{' '.join(other)}{scale}"
        return words

    def held(self, shown: list[int]) -> str:
        """The axes that a figure keeps at their first value."""
        parts = []
        for index, axis in enumerate(self.grid.axes):
            if index not in shown:
                value, unit = self.as_typed(index, axis.values[:1])
                parts.append(f"{self._name(index)} {value[0]:.4g} {unit}".strip())
        return ", ".join(parts)

    def along(self, axes: Axes, which: str, index: int) -> Array:
        """Label an axis, and return its rising values."""
        values, unit = self.as_typed(index, np.sort(self.grid.axes[index].values))
        axes.set(**{f"{which}label": f"{self._name(index)} ({unit})" if unit else self._name(index)})
        if self.grid.spec.sweep[index].spacing == "log" and values[0] > 0:
            log_axis(axes, which)
        elif not unit and (values == values.round()).all():
            # There is no bearing of four and a half pads.
            getattr(axes, f"{which}axis").get_major_locator().set_params(integer=True, min_n_ticks=1)
        return values


def edges(centres: Array, scale: str) -> Array:
    if scale == "log":
        return np.exp(edges(np.log(centres), ""))
    if len(centres) == 1:
        return centres[0] + np.array([-0.5, 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])
