"""The tables that say how to run a machine: speed, start and run."""

import itertools
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field, PlainValidator, StrictBool, TypeAdapter, ValidationInfo

from rotorsim.elements.speed_program import SpeedProgram
from rotorsim.inputs import units
from rotorsim.inputs.schema import (
    Alternatives,
    Angle,
    Duration,
    KeyProblem,
    Number,
    NumberPair,
    PositiveNumber,
    Size,
    Speed,
    Table,
    choice,
    count,
    is_dimensionless,
    quantity,
    to_quantity,
)
from rotorsim.inputs.takes import Reader, Takes
from rotorsim.rotors.base import Placed

SCIPY_METHODS = ("LSODA", "Radau", "BDF", "DOP853", "RK45", "RK23")
MAX_SPEED_POINTS = 10_000
FILM_TOLERANCE = 1e-3  # the default of run.film_tolerance

Instant = Annotated[float, quantity(units.TIME, least=0)]


class Ramp(Table):
    """A speed that changes with time, and then holds."""

    def corners(self) -> list[tuple[float, float]]:
        """Times and speeds, from time 0."""
        raise NotImplementedError


class EvenRamp(Ramp):
    """A speed that changes at a steady rate, and then holds."""

    start: Speed = Field(alias="from")
    """The speed at time 0."""
    end: Speed = Field(alias="to")
    """The speed at the end of the ramp."""
    duration: Duration
    """How long the ramp takes."""

    def corners(self) -> list[tuple[float, float]]:
        """One that goes nowhere is a steady speed, whose run lasts its revolutions."""
        return [(0.0, self.start), (self.duration if self.start != self.end else 0.0, self.end)]


class DimensionlessRamp(EvenRamp):
    start: Number = Field(alias="from")
    end: Number = Field(alias="to")


def _steady_speed(typed: object, info: ValidationInfo) -> float:
    return to_quantity(typed, units.NUMBER if is_dimensionless(info) else units.SPEED, info)


def _time_and_speed(typed: object) -> object:
    if not isinstance(typed, list | tuple) or len(typed) != 2:
        raise ValueError('a time and a speed are needed, as in ["2 s", "3000 rpm"]')
    return typed


_Point = Annotated[
    tuple[Instant, Annotated[float, PlainValidator(_steady_speed)]], BeforeValidator(_time_and_speed)
]


class PointsRamp(Ramp):
    """A speed that follows a list of times and speeds."""

    points: Annotated[tuple[_Point, ...], Takes(form="list of [time, speed]")]
    """From 2 to 10,000 pairs such as `["8 s", "8000 rpm"]`, whose times must rise. The speed is linear
    between them, and holds before the first and after the last.
    """

    def check(self, dimensionless: bool) -> None:
        if not 2 <= len(self.points) <= MAX_SPEED_POINTS:
            raise KeyProblem("points", f"found {len(self.points)}: from 2 to {MAX_SPEED_POINTS} are needed")
        for index, ((before, _), (time, _)) in enumerate(itertools.pairwise(self.points), 1):
            if time <= before:
                raise KeyProblem(f"points.{index}.0", f"the times must rise, but {time:g} follows {before:g}")

    def corners(self) -> list[tuple[float, float]]:
        time, speed = self.points[0]
        return [(0.0, speed), *self.points] if time else list(self.points)


def _ramp(typed: dict[str, Any], even: type[EvenRamp], info: ValidationInfo) -> Ramp:
    if "points" in typed and typed.keys() & set(even.keys()):
        raise KeyProblem("points", "give either points, or from, to and duration")
    return (PointsRamp if "points" in typed else even).model_validate(typed, context=info.context)


def _speed(typed: object, info: ValidationInfo) -> float | Ramp:
    if isinstance(typed, dict):
        return _ramp(typed, EvenRamp, info)
    return to_quantity(typed, units.SPEED, info)


def _dimensionless_speed(typed: object, info: ValidationInfo) -> float | Ramp:
    if isinstance(typed, dict):
        return _ramp(typed, DimensionlessRamp, info)
    return to_quantity(typed, units.NUMBER, info)


def program_of(speed: float | Ramp, dimensionless: bool) -> SpeedProgram:
    if not isinstance(speed, Ramp):
        return SpeedProgram(speed, speed)
    corners = speed.corners()
    radians_per_unit = (max(abs(own) for _, own in corners) or 1.0) if dimensionless else 1.0
    (_, start), *between, (duration, end) = ((time / radians_per_unit, own) for time, own in corners)
    return SpeedProgram(start, end, duration, tuple(between))


SpeedOrRamp = Annotated[float | Ramp, Reader(_speed, takes=Takes(units.SPEED))]


class Dimensionless(Table):
    """A point rotor described by dimensionless numbers. Results and loads are then in clearances, weights and
    radians of rotation.

    Its clearance, weight and gravity are all 1.
    """

    speed: Annotated[float | Ramp, Reader(_dimensionless_speed, takes=Takes(units.NUMBER))]
    """The speed ω√(c/g), where c is the radial clearance. A [ramp](#ramp) or a [program](#program) of plain
    numbers needs `bearing_number`, and its times are in radians at the top speed.
    """
    unbalance: Annotated[float, quantity(units.NUMBER, least=0)] = 0.0
    """The distance of the centre of mass from the axis, over the clearance: e/c."""
    eccentricity: PositiveNumber | None = None
    """The journal's eccentricity ratio at static equilibrium. Required."""
    sommerfeld: PositiveNumber | None = None
    """The Sommerfeld number S = μ N L D (R/c)² / W. N is the shaft's revolutions per second, even if the
    sleeve turns, and W is the weight plus any constant loads. Even a short film must then give its
    `length_ratio`.
    """
    bearing_number: PositiveNumber | None = None
    """The Sommerfeld number over `speed`, which stays constant when one machine changes speed."""

    alternatives: ClassVar[Alternatives] = (("eccentricity", "sommerfeld", "bearing_number"),)

    def check(self, dimensionless: bool) -> None:
        self.require(*self.alternatives[0])
        if isinstance(self.speed, Ramp) or self.speed == 0:
            reason = "this needs a steady speed other than zero; give bearing_number instead"
            self.forbid(reason, "eccentricity", "sommerfeld")


def _speed_size(typed: object, info: ValidationInfo) -> float:
    return abs(units.to_si(typed, units.NUMBER if is_dimensionless(info) else units.SPEED))


class Speeds(Table):
    """The range that `stability`, `response` and `cycles` cover. Give both ends as positive speeds, even if
    the shaft turns backward.
    """

    start: Annotated[float, Reader(_speed_size, takes=Takes(units.SPEED))] | None = Field(None, alias="from")
    """The lowest speed. If it is left out, `stability` seeks the threshold down to where the rotor is stable.
    Default: near zero; for `cycles`, 0.3 times the threshold or low enough to take in the model's speed.
    """
    end: Annotated[float, Reader(_speed_size, takes=Takes(units.SPEED))] | None = Field(None, alias="to")
    """The highest speed. If it is left out, `stability` seeks the threshold up to at least 200 √(g/c) for a
    point rotor, and 10 √(g/c) for others.
    Default: twice the model's speed; for `cycles`, 1.5 times the threshold or high enough to take in the
    model's speed.
    """
    points: Annotated[int, count(2, 10_000)] | None = None
    """How many speeds are solved. For `cycles` it sets the length of a step, along any key.
    Default: 40 for `stability`; 100 to 300, and more at peaks, for `response`; about 100 for `cycles`.
    """

    def check(self, dimensionless: bool) -> None:
        if self.end is not None and self.end <= (self.start or 0):
            raise KeyProblem("to", "it must be above `from`, and above zero")


_Phase = tuple[str, Annotated[float, Field(allow_inf_nan=False)]]
_PAIR = TypeAdapter[tuple[float, float]](NumberPair)


def _start_position(typed: object, info: ValidationInfo) -> Any:
    if isinstance(typed, str):
        if typed.strip().lower() != "equilibrium":
            raise ValueError('[x, y] in clearances, or "equilibrium", is needed')
        return "equilibrium"
    return _PAIR.validate_python(typed, context=info.context)


class Probe(Placed):
    """A place whose motion is reported. Every disk is a probe too, numbered after these."""

    angle: Angle | None = None
    """A direction, from +x towards +y. The motion along it is reported as well."""


class Start(Table):
    """Where a run starts."""

    position: Annotated[
        tuple[float, float] | str, Reader(_start_position, takes=Takes(form="[x, y]", words=("equilibrium",)))
    ] = (0.0, 0.0)
    """Where every journal that has a film starts, in clearances. A shaft sags between them. If no bearing has
    a film, the rotor starts at its sag unless this is given, and 0.1 mm stands in for the clearance.
    """
    offset: NumberPair = (0.0, 0.0)
    """Added to the position, in clearances, to disturb an equilibrium."""
    velocity: NumberPair = (0.0, 0.0)
    """The starting velocity, in clearances per radian of rotation."""
    state: tuple[Annotated[float, Field(strict=True, allow_inf_nan=False)], ...] = ()
    """A whole starting state, in place of `position`, `offset` and `velocity`. `Sweep.model_at` writes it for
    a point that began where the one before it had ended.
    """
    phases: Annotated[tuple[_Phase, ...], Takes(form="list of [name, number]")] = ()
    """The phases that the shaft and the loads had reached in that state. `Sweep.model_at` writes them too."""

    def check(self, dimensionless: bool) -> None:
        if self.state:
            self.forbid(
                "start.state is the whole start; give one or the other", "position", "offset", "velocity"
            )


class Run(Table):
    """How long a run lasts, and how it is integrated. A fed, hot or tilted film has its own integrator, which
    uses `film_tolerance` in place of `tolerance`, `integrator` and `method`.
    """

    revolutions: PositiveNumber = 200.0
    """The length of the run, in turns of the shaft. A ramp lasts its own duration instead. At zero speed, a
    revolution is the period of the slowest load, or else 2π√(c/g).
    """
    duration: Duration | None = None
    """The length of the run as a time. It also overrides a ramp's own duration."""
    until: Annotated[str, choice("end", "settled")] = "end"
    """`end` runs for the whole length. `settled` stops sooner once the kind of motion is certain, and goes on
    while the motion cannot be classified. A ramp cannot use `settled`.
    """
    max_revolutions: PositiveNumber | None = None
    """How far a run with `until = "settled"` may go on. Default: 20 times `revolutions`."""
    discard: Annotated[float, quantity(units.NUMBER, least=0, below=1)] = 0.5
    """The fraction of the run that comes before the settled part, on which the motion is measured.
    Default: 0.5, but 0 for a program of several ramps without `duration`.
    """
    samples_per_revolution: Annotated[int, count(1, 100_000)] = 64
    """How many samples are saved in each revolution. They are even in time, and on a ramp they are counted at
    the top speed.
    """
    tolerance: Annotated[float, quantity(units.NUMBER, least=1e-13, most=1e-3)] = 1e-8
    """The integrator's relative and absolute tolerance, in clearances and radians."""
    film_tolerance: Annotated[float, quantity(units.NUMBER, least=1e-7, most=1e-2)] = FILM_TOLERANCE
    """For a [fed, hot or tilted film](films.md#runs-and-accuracy): the error estimate allowed in one time step, as
    a fraction of the size of the vibration. Dividing it by 8 halves every step.
    """
    integrator: Annotated[str, choice("scipy", "compiled")] = "scipy"
    """`scipy` integrates with SciPy, and `compiled` with the engine that [sweeps](sweeps.md) use.
    Default: `scipy`, but `compiled` for a shaft with a mode over 60 times its speed, unless `method` is given.
    """
    method: Annotated[str, choice(*SCIPY_METHODS)] = "LSODA"
    """SciPy's method of integration.
    Default: `LSODA`, but `Radau` for gas pads or `modes = "all"`, and otherwise `BDF` for gas grooves.
    """
    lyapunov: StrictBool = False
    """Whether always to measure the largest Lyapunov exponent."""
    contact_ratio: Annotated[float, quantity(units.NUMBER, least=1e-5, below=1)] = 0.005
    """The film thickness, in clearances, that counts as contact and ends the run."""
    contact_thickness: Size | None = None
    """The film thickness that ends the run, as a length."""

    alternatives: ClassVar[Alternatives] = (
        ("revolutions", "duration"),
        ("contact_ratio", "contact_thickness"),
    )

    def check(self, dimensionless: bool) -> None:
        if self.until != "settled":
            self.forbid('it needs until = "settled"', "max_revolutions")
