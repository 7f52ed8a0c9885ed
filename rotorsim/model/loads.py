"""The `[[load]]` tables."""

import cmath
import math
from typing import Annotated, Any, ClassVar, NamedTuple

import numpy as np
from pydantic import Field, PlainValidator, StrictBool, ValidationInfo

from rotorsim.inputs import units
from rotorsim.inputs.schema import (
    Alternatives,
    Angle,
    Force,
    KeyProblem,
    Number,
    Place,
    Speed,
    count,
    is_dimensionless,
    quantity,
    to_quantity,
)
from rotorsim.inputs.takes import FILE, Reader, Sheet, Takes
from rotorsim.inputs.units import Kind
from rotorsim.model.settings import Instant
from rotorsim.rotors.base import Placed
from rotorsim.rotors.load_spectrum import Band, LoadSpectrum, PiecewiseLinear, Step
from rotorsim.support.arrays import Array

_CLOSED = 1e-5  # of its travel: how far rounding may leave a foundation from where its period began


class LoadKeys(Placed):
    type: str

    is_placed: ClassVar[bool] = True  # whether it acts at one place, which a shaft then needs

    def acts(self, is_steady: bool) -> bool:
        """Say whether the load is switched on, given whether the model's speed is steady."""
        return True

    def highest_frequency(self, speed: float) -> float:
        """Return the load's main frequency at its spool's top speed. A shaft keeps its modes far beyond that."""
        return 0.0

    def spectrum(self, speed: float) -> LoadSpectrum:
        """Describe what the load sets vibrating, up to its spool's top speed."""
        return Band(self.highest_frequency(speed))

    def steady_force(self, turns: bool) -> complex | None:
        """Return the force x + iy if it never changes, and otherwise None. `turns` says whether its spool does."""
        return None


class Grade(NamedTuple):
    """A balance grade of ISO 21940-11: the eccentricity times the speed in service."""

    velocity: float


def _or_grade(kind: units.Kind) -> PlainValidator:
    def validate(typed: object, info: ValidationInfo) -> float | Grade:
        is_grade = units.is_unit_of(units.split_quantity(typed, kind)[1], units.BALANCE_GRADE)
        is_grade = typed.kind is units.BALANCE_GRADE if isinstance(typed, units.InSi) else is_grade
        value = to_quantity(typed, units.BALANCE_GRADE if is_grade else kind, info, least=0)
        return Grade(value) if is_grade else value

    return Reader(validate, takes=Takes(kind, least=0))


class Unbalance(LoadKeys):
    """A mass off the axis, which turns with the shaft."""

    eccentricity: Annotated[float | Grade, _or_grade(units.LENGTH)] | None = None
    """The distance from the axis of the centre of the rotor's whole mass, or of its spool's. It may be a
    balance grade, such as `"G2.5"`.
    Required.
    """
    amount: Annotated[float | Grade, _or_grade(units.UNBALANCE)] | None = None
    """The mass times its radius. It may be a balance grade: `"G2.5"` is an eccentricity of 2.5 mm/s over
    `service_speed`, for the whole rotor.
    """
    service_speed: Annotated[float, quantity(units.SPEED, above=0)] | None = None
    """The speed for which a balance grade is meant. Default: the model's top speed."""
    phase: Angle = 0.0
    """Where the unbalance points at time 0, from +x towards +y."""
    appears: Instant | None = Field(None, alias="from")
    """The time at which it appears, as when a blade is lost. Default: always there."""
    start: Instant | None = None
    """Another name for `from`."""

    alternatives: ClassVar[Alternatives] = (("eccentricity", "amount"), ("from", "start"))

    def check(self, dimensionless: bool) -> None:
        self.require("eccentricity", "amount")
        if self.grade is None:
            self.forbid('it belongs with a balance grade, such as amount = "G2.5"', "service_speed")

    @property
    def grade(self) -> Grade | None:
        return next((own for own in (self.amount, self.eccentricity) if isinstance(own, Grade)), None)

    def spectrum(self, speed: float) -> LoadSpectrum:
        return Step() if self.appears or self.start else Band(speed)

    def amount_on(self, mass: float, top_speed: float) -> float:
        """Mass × radius, on a rotor of that mass."""
        size = self.eccentricity if self.amount is None else self.amount
        if isinstance(size, Grade):
            return size.velocity / (self.service_speed or top_speed) * mass
        return (size or 0.0) * (mass if self.amount is None else 1.0)


class RotatingLoad(LoadKeys):
    """A force of constant size whose direction turns."""

    force: Annotated[float, quantity(units.FORCE, least=0)]
    """The size of the force."""
    ratio: Number | None = None
    """How fast it turns, over the shaft's speed. It is negative for a force that turns backward. Required."""
    frequency: Speed | None = None
    """How fast it turns, whatever the shaft's speed. A dimensionless model cannot use it."""
    phase: Angle = 0.0
    """Where the force points at time 0, from +x towards +y."""

    alternatives: ClassVar[Alternatives] = (("ratio", "frequency"),)

    def check(self, dimensionless: bool) -> None:
        if dimensionless:
            self.forbid("a [dimensionless] model takes ratio", "frequency")
        self.require("ratio", "frequency")

    def highest_frequency(self, speed: float) -> float:
        return max(abs((self.ratio or 0) * speed), abs(self.frequency or 0))

    def steady_force(self, turns: bool) -> complex | None:
        return None if self.frequency or (self.ratio and turns) else cmath.rect(self.force, self.phase)


class ConstantLoad(LoadKeys):
    """A steady force. Give `x`, `y` or both."""

    x: Force = 0.0
    """The force along +x."""
    y: Force = 0.0
    """The force along +y, which is upwards."""

    def check(self, dimensionless: bool) -> None:
        if not self.model_fields_set & {"x", "y"}:
            raise KeyProblem("y", "missing (or give x)")

    def steady_force(self, turns: bool) -> complex:
        return complex(self.x, self.y)


class Period(NamedTuple):
    value: float
    kind: units.Kind  # an angle of the shaft, or a time
    unit: str


def _period(typed: object, info: ValidationInfo) -> Period:
    number, unit = units.split_quantity(typed, units.TIME)
    kind = units.ANGLE if is_dimensionless(info) or units.is_unit_of(unit, units.ANGLE) else units.TIME
    kind = typed.kind if isinstance(typed, units.InSi) else kind
    if number <= 0 or (unit and not units.is_unit_of(unit, kind)):
        raise ValueError('a positive shaft angle or time is needed, as in "720 deg" or "0.04 s"')
    return Period(units.to_si(typed, kind), kind, unit)


def _rows(typed: object) -> Array:
    try:
        rows = np.array(typed, dtype=float)
    except (TypeError, ValueError, OverflowError):
        rows = np.empty(0)
    if rows.ndim != 2 or rows.shape[1] != 3 or len(rows) < 2 or not np.all(np.abs(rows) < 1e30):
        raise ValueError("at least two rows of three finite numbers are needed: angle or time, x, y")
    return rows


class TabledLoad(LoadKeys):
    """One that may have a table. Reading a model turns `file` into `rows` and `units`."""

    period: (
        Annotated[Period, Reader(_period, takes=Takes(form="angle (deg) or time (s)", above=0))] | None
    ) = None
    """The shaft angle, such as `"720 deg"`, or the time after which the table repeats. Without it, the table
    acts once and is zero outside its rows.
    """
    file: Annotated[str, FILE] | None = None
    """A [text file or a workbook](tables.md) that holds the rows. Its name is relative to the model. Required."""
    sheet: Sheet = None
    """The workbook's sheet: a name, or a number from 0. Required if several sheets have such a table."""
    rows: Annotated[Array, Reader(_rows, takes=Takes(form="list of rows of three numbers"))] | None = None
    """The rows themselves. Each is an angle or a time, to match the period, and then the forces along x and
    y. Two rows at one angle make a step.
    """
    units: Annotated[tuple[str, str, str], Takes(form="list of three units")] = ("", "", "")
    """The units of the three columns, such as `["deg", "kN", "kN"]`.
    Default: a file's own; otherwise the period's unit, or seconds, and newtons.
    """

    alternatives: ClassVar[Alternatives] = (("file", "rows"),)

    @property
    def along(self) -> Kind:
        """What the first column is: the shaft's angle, or the time."""
        if self.period:
            return self.period.kind
        return units.ANGLE if units.is_unit_of(self.units[0], units.ANGLE) else units.TIME

    @property
    def value_kind(self) -> Kind:
        """That of the other two."""
        return units.FORCE

    def check_table(self, dimensionless: bool) -> None:
        assert self.rows is not None
        if dimensionless and (self.units[1] or self.units[2]):
            plain = "forces in weights" if self.value_kind is units.FORCE else "lengths in clearances"
            raise KeyProblem("units", f"a [dimensionless] model takes {plain}, without a unit")
        if dimensionless and self.units[0] and self.along is units.TIME:
            raise KeyProblem("units", "a [dimensionless] model takes times in radians, without a unit")
        try:
            at = self.in_si()[:, 0]
        except ValueError as error:
            advice = ". The first column and the period must both be angles or both be times"
            raise KeyProblem(
                "units",
                f"the table's columns are in {list(self.units)}: {error}{advice if self.period else ''}",
            ) from None
        steps = np.diff(at)
        # Two rows at one place make a step, but a third would be lost.
        if len(backwards := np.flatnonzero((steps < 0) | ((steps == 0) & (np.append(1, steps[:-1]) == 0)))):
            before, after = self.rows[backwards[0] : backwards[0] + 2, 0]
            again = " for a second time" if before == after else ""
            raise KeyProblem("rows", f"the first column must rise, but {after:g} follows {before:g}{again}")
        runs = f"the table runs from {self.rows[0, 0]:g} to {self.rows[-1, 0]:g}"
        if self.period is None:
            if at[-1] <= max(at[0], 0):
                raise KeyProblem(
                    "rows", f"{runs} and has no period, so it would never act: a run begins at 0"
                )
        elif not 0.25 <= (cover := (at[-1] - at[0]) / self.period.value) <= 1 + 1e-5:
            raise KeyProblem(
                "period",
                f"{runs} {self.units[0] or self.period.unit or 's'}, which is "
                f"{cover:.3g} periods: it must cover from a quarter of one to one. Check its unit",
            )

    def in_si(self) -> Array:
        assert self.rows is not None
        typed = (self.units[0] or (self.period.unit if self.period else ""), *self.units[1:])
        kinds = (self.along, self.value_kind, self.value_kind)
        return self.rows * [
            units.unit_size(u, kind) if u else 1.0 for u, kind in zip(typed, kinds, strict=True)
        ]

    def one_period(self) -> Array:
        """Rows in SI, the last one a period after the first."""
        assert self.period is not None
        rows = self.in_si()
        end = rows[0, 0] + self.period.value
        if rows[-1, 0] < end - 1e-5 * self.period.value:
            rows = np.vstack([rows, [end, *rows[0, 1:]]])
        rows[rows[:, 0] >= min(rows[-1, 0], end), 0] = end
        # The far side of a step at either end lies in another period.
        first, last = np.flatnonzero(rows[:, 0] == rows[0, 0])[-1], np.flatnonzero(rows[:, 0] == end)[0]
        return rows[first : last + 1]


class TableLoad(TabledLoad):
    """A force given by a table, and linear between its rows."""

    def check(self, dimensionless: bool) -> None:
        self.require("rows", "file")
        self.check_table(dimensionless)

    def spectrum(self, speed: float) -> LoadSpectrum:
        rows = self.one_period() if self.period else self.in_si()
        if self.along is units.TIME:
            return PiecewiseLinear(rows, self.period is not None)
        return PiecewiseLinear(rows / [speed, 1, 1], self.period is not None) if speed else LoadSpectrum()

    def steady_force(self, turns: bool) -> complex | None:
        if turns or self.period is None or self.along is units.TIME:
            return None
        angles, x, y = self.one_period().T
        return complex(np.interp(angles[0] + -angles[0] % self.period.value, angles, x + 1j * y))


def _frequency(typed: object, info: ValidationInfo) -> float:
    return to_quantity(typed, units.NUMBER if is_dimensionless(info) else units.SPEED, info, above=0)


class BaseMotion(TabledLoad):
    """A motion of every foundation alike, without turning. It is (`x`, `y`) cos(`frequency` × t + `phase`),
    or else it follows a table.
    """

    x: Place = 0.0
    """The amplitude along x. A harmonic motion needs `x`, `y` or both."""
    y: Place = 0.0
    """The amplitude along y."""
    frequency: Annotated[float, Reader(_frequency, takes=Takes(units.SPEED, above=0))] | None = None
    """The frequency of the harmonic motion. In a dimensionless model it is in the unit of `speed`.
    Required, unless there is a table.
    """
    phase: Angle = 0.0
    """The phase of the harmonic motion at time 0."""

    is_placed: ClassVar[bool] = False
    unlisted: ClassVar[tuple[str, ...]] = ("at", "spool")
    meanings: ClassVar[dict[str, str]] = {
        "period": (
            "The time after which a table of displacements repeats. Without it the table acts once, as "
            "accelerations always do."
        ),
        "file": (
            "A [text file or a workbook](tables.md) that holds the rows, in place of a harmonic motion. Its "
            "name is relative to the model."
        ),
        "rows": (
            "The rows themselves. Each is a time, and then the displacements or the accelerations along x "
            "and y."
        ),
        "units": (
            'The units of the three columns. They tell accelerations from displacements, as in `["s", "g", '
            "\"g\"]`. Default: a file's own; otherwise the period's unit, or seconds, and metres."
        ),
    }

    @property
    def gives_accelerations(self) -> bool:
        return any(units.is_unit_of(unit, units.ACCELERATION) for unit in self.units[1:])

    @property
    def value_kind(self) -> Kind:
        return units.ACCELERATION if self.gives_accelerations else units.LENGTH

    def check(self, dimensionless: bool) -> None:
        self.forbid("a base load moves every foundation, so it has no place of its own", "at", "spool")
        self.require("frequency", "rows", "file")
        if self.rows is None:
            self.forbid("it belongs with a table, and not with a frequency", "period", "units")
            if not self.model_fields_set & {"x", "y"}:
                raise KeyProblem("y", "missing (or give x)")
            return
        self.forbid("the table gives the whole motion; add another base load", "x", "y", "frequency", "phase")
        if self.along is units.ANGLE and not dimensionless:
            key = "period" if self.period else "units"
            raise KeyProblem(key, "a foundation moves with time, and not with the shaft's angle")
        self.check_table(dimensionless)
        if len(twice := self.rows[1:, 0][np.diff(self.rows[:, 0]) == 0]):
            raise KeyProblem("rows", f"two rows are at {twice[0]:g}, but a foundation's motion has no steps")
        if self.gives_accelerations:
            self.forbid("accelerations act once; give a periodic motion as displacements", "period")
        elif self.period:
            values = self.one_period()[:, 1:]
            if np.abs(values[-1] - values[0]).max() > _CLOSED * np.ptp(values, axis=0).max():
                raise KeyProblem(
                    "rows", "a foundation cannot jump, so a whole period must end where it begins"
                )

    def accelerations(self, time_unit: float = 1.0) -> tuple[Array, Any]:
        """Return the table as times and accelerations, and the displacement as SciPy's piecewise cubic.

        A cubic spline joins displacements, so the acceleration is always linear between the rows.
        """
        from scipy.interpolate import CubicSpline, PPoly

        rows = (self.one_period() if self.period else self.in_si()) * [time_unit, 1, 1]
        times, values = rows[:, 0], rows[:, 1:]
        if self.gives_accelerations:
            slopes = np.diff(values, axis=0) / np.diff(times)[:, None]
            return rows, PPoly(np.array([slopes, values[:-1]]), times).antiderivative(2)
        if self.period:
            values[-1] = values[0]  # which `check` has found to be as good as equal
        path = CubicSpline(times, values, bc_type="periodic" if self.period else "clamped")
        return np.column_stack([times, path(times, 2)]), path

    def spectrum(self, speed: float) -> LoadSpectrum:
        if self.rows is None:
            return Band(self.highest_frequency(speed), turns_evenly=False)
        return PiecewiseLinear(self.accelerations()[0], self.period is not None)

    def highest_frequency(self, speed: float) -> float:
        """A table's is the root mean square of its frequencies."""
        if self.rows is None:
            return self.frequency or 0.0
        rows = self.in_si()
        steps, changes = np.diff(rows[:, 0]), np.diff(rows[:, 1:], axis=0)
        middles = rows[:-1, 1:] + changes / 2
        deviations = middles - np.average(middles, axis=0, weights=steps)
        size = steps @ (deviations**2 + changes**2 / 12).sum(axis=1)
        return math.sqrt((changes**2).sum(axis=1) @ (1 / steps) / size) if size else 0.0


class NoiseLoad(LoadKeys):
    """A random force, which gives [whirl on a run-up](models.md#noise) a physical start. It is Gaussian, with
    no mean, and its two axes are independent.
    """

    force: Annotated[float, quantity(units.FORCE, least=0)]
    """The root mean square of the force along each axis. 0 turns the noise off."""
    bandwidth: Annotated[float, Reader(_frequency, takes=Takes(units.SPEED, above=0))]
    """The frequency up to which the spectrum is flat. In a dimensionless model it is in the unit of `speed`."""
    seed: Annotated[int, count(0, 2**32 - 1)] = 0
    """Chooses the random signal. Loads with the same seed and bandwidth have the same signal, so give
    independent loads different seeds.
    """
    ramp_only: StrictBool = False
    """Whether to leave the noise out if the model's speed is steady, so that one file serves both for a
    run-up and for exact orbits at one speed.
    """

    def acts(self, is_steady: bool) -> bool:
        return self.force > 0 and not (is_steady and self.ramp_only)

    def spectrum(self, speed: float) -> LoadSpectrum:
        return Band(self.bandwidth, turns_evenly=False)


LOADS: dict[str, type[LoadKeys]] = {
    "unbalance": Unbalance,
    "rotating": RotatingLoad,
    "constant": ConstantLoad,
    "table": TableLoad,
    "base": BaseMotion,
    "noise": NoiseLoad,
}
