"""The two ranges that a response runs along: the speed, and the forcing frequency at the model's speed."""

import math
from dataclasses import replace

import numpy as np

from rotorsim.analysis.response.forced import Motion, Tone, steady_motion, tones_of
from rotorsim.analysis.response.sampling import Samples
from rotorsim.analysis.stability.threshold import Scan, shown_speeds
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.excitation import excitations
from rotorsim.dynamics.linear import linearise
from rotorsim.dynamics.machine import Machine
from rotorsim.dynamics.reduction_options import LINEAR
from rotorsim.elements.foundation import HarmonicBase
from rotorsim.elements.loads import Harmonic
from rotorsim.inputs.schema import KeyProblem
from rotorsim.model.settings import Speeds
from rotorsim.model.spec import Spec
from rotorsim.support.arrays import Array, ComplexArray

_POINTS, _POINTS_ON_FILMS = 300, 100
_NEAR_ZERO = 5e-5  # of the range: within the first step, however many there are


def _clear_of_zero(grid: Array, machine: Machine) -> Array:
    """A free rotor has no stiffness, and so no response at zero frequency."""
    return grid if machine.seats or grid[0] else np.append(grid[-1] * _NEAR_ZERO, grid[1:])


class AgainstSpeed:
    """Speeds here are sizes."""

    def __init__(self, scan: Scan, given: Speeds) -> None:
        self.scan, self.machine = scan, scan.family.machine
        self.tones = tones_of(excitations(self.machine))
        if not self.tones:
            raise KeyProblem(
                "load",
                "there is no unbalance, bow, rotating force or harmonic base motion to respond to. "
                'Add a [[load]] of type "unbalance".'
                + (" A table is not harmonic: `run` takes it." if self.machine.tables else ""),
            )
        points = _POINTS_ON_FILMS if self.machine.films else _POINTS
        self.grid = _clear_of_zero(shown_speeds(scan.family, given, points), self.machine)
        # On films the first speed shown goes by the number of points, but the search for peaks must not.
        usual = shown_speeds(scan.family, given.model_copy(update={"points": None}), points)
        lower = [usual[0]] if 0 < usual[0] < self.grid[0] else []
        self.samples = Samples(self.amplitudes, np.append(lower, self.grid))

    def motion(self, speed: float, tones: list[Tone]) -> Motion:
        """Under tones that have one frequency at that speed."""
        linear, frequency = self.scan.linear(speed), tones[0].frequency(speed)
        if self.scan.family.holds_sommerfeld and linear.with_states is not None and frequency != speed:
            # Here the scan only rescales one set of synchronous coefficients.
            linear = linearise(self.scan.family.at(speed), linear.coordinates)
        names = {name for tone in tones for name in tone.loads}
        loads = [load for load in excitations(linear.machine) if load.name in names]
        if frequency == 0:
            # At rest a load has no sense of rotation, so it is given the one that it is about to have.
            loads = [load.reversed() if load.cycle.ratio * self.machine.sense < 0 else load for load in loads]
        return steady_motion(linear, loads, frequency)

    def amplitudes(self, speed: float) -> ComplexArray:
        return np.array([self.motion(speed, [tone]).at_stations(self.machine) for tone in self.tones])


class AgainstFrequency:
    """Every load that has a `frequency` of its own is given each in turn, with its amplitude, phase and sense."""

    def __init__(self, spec: Spec, given: Speeds) -> None:
        assert given.end is not None
        self.linear = linearise(build_machine(spec, LINEAR, given.end))
        self.machine = self.linear.machine
        self.loads = [load.name for load in excitations(self.machine) if load.cycle.frequency]
        if not self.loads:
            raise KeyProblem(
                "response.frequencies",
                'no load has a frequency of its own to vary. Give a "rotating" or "base" load its `frequency`.',
            )
        self.grid = _clear_of_zero(
            np.linspace(given.start or 0.0, given.end, given.points or _POINTS), self.machine
        )
        self.samples = Samples(
            lambda frequency: self.motion(frequency).at_stations(self.machine)[None], self.grid
        )

    def motion(self, frequency: float) -> Motion:
        harmonics = tuple(_retuned(load, frequency) for load in self.machine.harmonics if load.frequency)
        loads = excitations(replace(self.machine, harmonics=harmonics))
        return steady_motion(self.linear, [load for load in loads if load.name in self.loads], frequency)


def _retuned(load: Harmonic, frequency: float) -> Harmonic:
    """A base keeps its displacement, so its force of inertia changes."""
    growth = (frequency / load.frequency) ** 2 if isinstance(load, HarmonicBase) else 1.0
    # The least number above zero keeps the sense of rotation.
    signed = math.copysign(max(frequency, math.ulp(0.0)), load.frequency)
    return replace(load, frequency=signed, force=growth * load.force)
