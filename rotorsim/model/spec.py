"""A whole model, validated and in SI."""

from typing import Annotated, Any

from pydantic import ValidationError

from rotorsim.bearings.base import BearingKeys
from rotorsim.bearings.registry import BEARINGS
from rotorsim.inputs import units
from rotorsim.inputs.schema import KeyProblem, Table, by_type, choice, explain, quantity
from rotorsim.model.loads import LOADS, LoadKeys
from rotorsim.model.settings import Dimensionless, Probe, Ramp, Run, SpeedOrRamp, Speeds, Start
from rotorsim.model.study import Axes, Study
from rotorsim.rotors.base import STANDARD_GRAVITY, RotorKeys
from rotorsim.rotors.registry import ROTORS
from rotorsim.support.errors import InputError

MAX_BEARINGS = 100


class Spec(Table):
    title: str = ""
    source: str = ""
    speed: SpeedOrRamp | None = None
    gravity: Annotated[float, quantity(units.ACCELERATION, least=0)] | None = None
    dimensionless: Dimensionless | None = None
    rotor: Annotated[RotorKeys, by_type(ROTORS)] | None = None
    bearing: tuple[Annotated[BearingKeys, by_type(BEARINGS)], ...] = ()
    load: tuple[Annotated[LoadKeys, by_type(LOADS)], ...] = ()
    probe: tuple[Probe, ...] = ()
    start: Start = Start.model_construct()
    speeds: Speeds = Speeds.model_construct()
    analysis: Annotated[str, choice("orbit", "stability", "bearing")] = "orbit"
    sweep: Axes = ()
    study: Study = Study.model_construct()
    run: Run = Run.model_construct()

    def check(self, dimensionless: bool) -> None:
        if self.dimensionless is None:
            self.require("speed", "dimensionless")
            self.require("rotor")
        else:
            self.forbid("[dimensionless] replaces this; give one or the other", "speed", "rotor")
            if self.gravity not in (None, 0, 1):
                raise KeyProblem("gravity", "a [dimensionless] model takes 1, or 0 for a vertical rotor")
        self._check_places()
        by_sommerfeld = self.dimensionless is not None and self.dimensionless.eccentricity is None
        if by_sommerfeld and not self.bearing[0].has_sommerfeld_number:
            raise KeyProblem(
                "bearing.0.length_ratio", "missing: what a Sommerfeld number means depends on L/D"
            )

    def _check_places(self) -> None:
        placed = {"bearing": self.bearing, "load": self.load, "probe": self.probe}
        shaft = self.rotor if self.rotor and self.rotor.has_length else None
        if not shaft and len(self.bearing) != 1:
            raise KeyProblem(
                "bearing", f"found {len(self.bearing)}: a point or Jeffcott rotor needs one [[bearing]]"
            )
        if len(self.bearing) > MAX_BEARINGS:
            raise KeyProblem("bearing", f"found {len(self.bearing)}: at most {MAX_BEARINGS} are allowed")
        for name, entries in placed.items():
            for index, entry in enumerate(entries):
                key, at = f"{name}.{index}.at", getattr(entry, "at", None)
                if shaft and at is None:
                    raise KeyProblem(key, "missing: its distance along the shaft")
                if at is not None:
                    if not shaft:
                        raise KeyProblem(key, 'only a rotor of type "shaft" has places along it')
                    shaft.check_place(key, at)
        if shaft and len({bearing.at for bearing in self.bearing}) < 2:
            raise KeyProblem(
                "bearing", "the rotor is unsupported: a shaft needs bearings at two places at least"
            )

    @property
    def gravity_value(self) -> float:
        if self.gravity is not None:
            return self.gravity
        return STANDARD_GRAVITY if self.dimensionless is None else 1.0

    @property
    def shaft_speed(self) -> float | Ramp:
        return (self.speed if self.dimensionless is None else self.dimensionless.speed) or 0.0


def validate(table: dict[str, Any], source: str) -> Spec:
    try:
        return Spec.model_validate(table, context={"dimensionless": "dimensionless" in table})
    except ValidationError as error:
        raise InputError("\n".join(f"{source}: {line.lstrip(': ')}" for line in explain(error))) from None
