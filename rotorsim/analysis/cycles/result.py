"""The result of `cycles`."""

from dataclasses import dataclass
from typing import ClassVar

from rotorsim.analysis.result import Result, stored
from rotorsim.storage.record import Record
from rotorsim.support.arrays import Array, IntArray


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Cycles(Result):
    """Along `point` is the first branch, in the order followed; along `orbit` are all branches, one after another.

    Multipliers are the largest, without the trivial one. Stations are the bearings, and then the probes.
    """

    kind: ClassVar[str] = "cycles"
    _tables: ClassVar[dict[str, tuple[str, ...]]] = {
        "branch": ("point",),
        "branches": ("orbit",),
        "poincare": ("poincare",),
        "orbits": ("sample",),
        "curves": ("curve_point",),
    }
    _not_exported: ClassVar[tuple[str, ...]] = (
        "x",
        "y",
        "probe_x",
        "probe_y",
        "restart_orbit",
        "restart_x",
        "restart_y",
    )

    speed: Array = stored("speed", "point")
    settled_eccentricity: Array = stored("number", "point")
    peak_to_peak: Array = stored("length", "point")
    whirl_ratio: Array = stored("number", "point")
    stable: IntArray = stored("number", "point")
    multiplier_real: Array = stored("number", "point", "multiplier")
    multiplier_imag: Array = stored("number", "point", "multiplier")
    x: Array = stored("length", "point", "phase", "bearing")
    y: Array = stored("length", "point", "phase", "bearing")
    value: Array | None = stored("si", "point", optional=True)
    probe_peak_to_peak: Array | None = stored("length", "point", "probe", optional=True)
    probe_x: Array | None = stored("length", "point", "phase", "probe", optional=True)
    probe_y: Array | None = stored("length", "point", "phase", "probe", optional=True)

    orbit_branch: IntArray | None = stored("number", "orbit", optional=True)
    orbit_period: IntArray | None = stored("number", "orbit", optional=True)
    orbit_value: Array | None = stored("si", "orbit", optional=True)
    orbit_speed: Array | None = stored("speed", "orbit", optional=True)
    orbit_stable: IntArray | None = stored("number", "orbit", optional=True)
    orbit_largest_multiplier: Array | None = stored("number", "orbit", optional=True)
    orbit_settled_eccentricity: Array | None = stored("number", "orbit", optional=True)
    orbit_peak_to_peak: Array | None = stored("length", "orbit", optional=True)
    orbit_whirl_ratio: Array | None = stored("number", "orbit", optional=True)
    orbit_probe_peak_to_peak: Array | None = stored("length", "orbit", "probe", optional=True)
    orbit_multiplier_real: Array | None = stored("number", "orbit", "multiplier", optional=True)
    orbit_multiplier_imag: Array | None = stored("number", "orbit", "multiplier", optional=True)

    restart_orbit: IntArray | None = stored("number", "restart", optional=True)
    restart_x: Array | None = stored("length", "restart", "phase", "station", optional=True)
    restart_y: Array | None = stored("length", "restart", "phase", "station", optional=True)

    poincare_orbit: IntArray | None = stored("number", "poincare", optional=True)
    poincare_branch: IntArray | None = stored("number", "poincare", optional=True)
    poincare_value: Array | None = stored("si", "poincare", optional=True)
    poincare_speed: Array | None = stored("speed", "poincare", optional=True)
    poincare_stable: IntArray | None = stored("number", "poincare", optional=True)
    poincare_x: Array | None = stored("length", "poincare", "station", optional=True)
    poincare_y: Array | None = stored("length", "poincare", "station", optional=True)

    sample_orbit: IntArray | None = stored("number", "sample", optional=True)
    sample_x: Array | None = stored("length", "sample", "station", optional=True)
    sample_y: Array | None = stored("length", "sample", "station", optional=True)

    curve_number: IntArray | None = stored("number", "curve_point", optional=True)
    curve_kind: IntArray | None = stored("number", "curve_point", optional=True)
    curve_value: Array | None = stored("si", "curve_point", optional=True)
    curve_second: Array | None = stored("si", "curve_point", optional=True)

    def _table_names(self) -> list[str]:
        held = {variable.dimensions[0] for variable in self._record().variables.values()}
        return [name for name, (dimension,) in self._tables.items() if dimension in held]

    def _record(self) -> Record:
        """The keys' values take their own units."""
        record = super()._record()
        for name, variable in record.variables.items():
            if name.endswith(("value", "second")):
                unit = self._summary["parameters"][name.endswith("second")]["unit"]
                record.variables[name] = variable._replace(units=unit or "1")
        return record
