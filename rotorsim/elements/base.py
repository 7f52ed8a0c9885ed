"""What every force on a machine is: an element, which sees its port's motion and its own states."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from rotorsim.elements.law import Clock, Term, Timing
from rotorsim.elements.speed_program import SpeedProgram
from rotorsim.film.base import Linearised
from rotorsim.support.arrays import Array, ComplexArray
from rotorsim.support.differences import difference_jacobian

CENTRAL_STEP = 1e-6  # of an input's size: rounding and truncation then both stay near 1e-10


class Port(NamedTuple):
    """Where an element acts. Its inner surface's displacement from its outer one is rows @ q − offset − motion."""

    rows: Array  # (2, n) for x and y, or (4, n) with the slopes dx/dz and dy/dz
    offset: Array = np.zeros(2)
    spools: tuple[float, float] = (1.0, 0.0)  # the speeds of the two surfaces, over the shaft's
    motion: Term | None = None  # a law of the clock alone: a further offset, and then its velocity

    def displacement(self, coordinates: Array) -> Array:
        """For coordinates of shape (..., n), and without `motion`."""
        moved = coordinates @ self.rows.T
        return moved - self.offset if self.offset.any() else moved


@dataclass(frozen=True, eq=False)
class States:
    """Some states of an element's own. Elements that hold the same object share them, and their rates add."""

    dimensions: Array  # (states, 3): each one's powers of mass, length and time

    def __len__(self) -> int:
        return len(self.dimensions)


class Scales(NamedTuple):
    """A machine's typical sizes, in SI."""

    mass: float
    length: float
    rate: float

    def of(self, states: States) -> Array:
        return np.prod(np.array([self.mass, self.length, 1 / self.rate]) ** states.dimensions, axis=1)


class Cycle(NamedTuple):
    """An element varies with the phase ratio × shaft angle + frequency × time."""

    ratio: float = 0.0
    frequency: float = 0.0
    repeats: bool = True  # every 2π of it

    def phase(self, angle: float, time: float) -> float:
        return self.ratio * angle + self.frequency * time


class Wall(NamedTuple):
    """A run ends where a law's first result falls to 0. Its second bounds how fast that changes, per second."""

    term: Term
    guard: float  # a margin that cannot be lost and regained between two of LSODA's short steps
    seen_by: "Element | None" = None  # whose port it watches, if not its own element's


class Element:
    """A force that knows nothing of integrators or analyses.

    Its inputs are its port's displacements, their velocities, and then its `states`. Its outputs are the forces on
    the port's inner surface, and then the rates of those states. All are in SI, but for `unit`.

    The least that a new one gives is `port` and `terms`. One that only Python can compute gives `evaluate` too.
    """

    port: Port
    name = ""
    unit = 1.0  # the length in which it sees its port's motion
    share = 1.0  # of its force that acts on the model, which may be half of a rotor
    is_linear = False
    stands = False  # whether the shaft never turns, so that steady analyses take the element at the angle 0
    is_concentric = (
        False  # whether its outer surface is centred on the resting rotor, so that it carries no load
    )

    @property
    def rows(self) -> Array:
        return self.port.rows

    @property
    def states(self) -> States | None:
        return None

    @property
    def cycle(self) -> Cycle | None:
        """None if it does not vary by itself."""
        return None

    @property
    def autonomous(self) -> bool:
        """Whether it is sure not to vary by itself."""
        return self.cycle is None

    @property
    def smooth(self) -> bool:
        """False if its force may have kinks or jumps."""
        return True

    @property
    def label(self) -> str:
        """How a message about it begins."""
        return self.name

    @property
    def timing(self) -> Timing:
        return Timing(*self.port.spools)

    def terms(self, program: SpeedProgram) -> tuple[Term, ...]:
        """The compiled laws whose outputs add up to its own during a run. With none, `evaluate` is called."""
        return ()

    def walls(self, limit: float) -> tuple[Wall, ...]:
        return ()

    def switches(self) -> tuple[Term, ...]:
        """Laws whose first result is the time until its force has a kink, at the port's present velocity."""
        return ()

    def spare_gap(self, coordinates: Array) -> float:
        """For one with `walls` that is no bearing's film: the least, in its `unit`, over coordinates (..., n)."""
        return math.inf

    def evaluate(self, inputs: Array, clock: Clock) -> Array:
        """The outputs. They are NaN where it is not defined, and an integrator then takes a shorter step."""
        raise NotImplementedError

    def checked(self, inputs: Array, clock: Clock) -> Array:
        """`evaluate`, where it must be defined. One that a user wrote raises InputError if it is not."""
        return self.evaluate(inputs, clock)

    def averaged(self, inputs: Array, clocks: Sequence[Clock]) -> Array:
        """The mean of `checked`."""
        return np.mean([self.checked(inputs, clock) for clock in clocks], axis=0)

    def check_usable(self) -> None:
        """Raises InputError for a mistake that does not depend on the state, or the values of its keys."""

    def jacobian(self, inputs: Array, clock: Clock, scales: Scales) -> Array:
        """(outputs, inputs): that of `evaluate`."""
        steps = CENTRAL_STEP * (self.input_sizes(scales) + np.abs(inputs))
        return difference_jacobian(lambda moved: self.evaluate(moved, clock), inputs, steps)[1]

    def input_sizes(self, scales: Scales) -> Array:
        length, count = scales.length / self.unit, len(self.rows)
        sizes = [length] * count + [length * scales.rate] * count
        return np.array(sizes) if self.states is None else np.append(sizes, scales.of(self.states))

    def sized(self, scales: Scales) -> Self:
        """With whatever it can find out only on a machine of these sizes."""
        return self

    def starting_states(self, displacement: Array, speed: float, scales: Scales, settled: bool) -> Array:
        """Its states when a run begins. `settled` asks for those of rest."""
        return np.zeros(len(self.states or ()))

    def longest_step(self, speed: float) -> float:
        """A time within which it can do nothing that an integrator would miss."""
        frequency = self.cycle.phase(speed, 1.0) if self.cycle else 0.0
        return math.pi / 2 / abs(frequency) if frequency else math.inf

    def at_speed(self, speed: float) -> Self:
        """The same on a machine of another steady speed."""
        return self

    def standing(self) -> Self:
        """Return the element on a machine whose shaft never turns, so that nothing is averaged over a turn."""
        return self

    def advanced(self, phase: float, angle: float, speed: float) -> Self:
        """The same with its `cycle` that far on at time 0, and the shaft at that angle."""
        return self

    def at_rest(self, displacement: Array, speed: float, scales: Scales) -> Linearised:
        """The force with its port still and its states settled, and how slow motions change it."""
        raise NotImplementedError

    def tangent(self, displacement: Array, speed: float, scales: Scales) -> "Tangent":
        """The linear element that stands for it in small motions about rest."""
        return Tangent.of(self, self.at_rest(displacement, speed, scales))

    def harmonic_loads(self) -> Sequence["Element"]:
        """Return the harmonic loads that an `[[element]]` exerts in small motions, beside its tangent's force."""
        return ()

    def fluid_mass(self, speed: float) -> Array:
        """Of an `[[element]]`: what it adds to the mass at its port. That inertia is not among its outputs."""
        return np.zeros((2, 2))

    def steady_values(self, speed: float) -> dict[str, Any]:
        """What `bearing` reports of an `[[element]]`, beside its force and its coefficients."""
        return {}

    def settled_values(self, displacement: ComplexArray) -> dict[str, Any]:
        """What a run reports of an `[[element]]` whose port moved so, as x + iy at even times."""
        return {}

    def warnings(self, program: SpeedProgram) -> Iterator[str]:
        """Ways in which it is used outside the range of its model."""
        return iter(())

    def run_warnings(self, in_lanes: bool) -> Iterator[str]:
        """Whole sentences about how it is integrated."""
        return iter(())


@dataclass(frozen=True)
class Tangent(Element):
    """An element whose outputs change by `matrix` times the changes of its inputs."""

    port: Port
    own: States | None
    matrix: Array
    coefficients: Linearised  # as its bearing reports them
    share: float = 1.0
    notes: tuple[str, ...] = ()  # what it leaves out

    @staticmethod
    def of(
        element: Element, coefficients: Linearised, matrix: Any = None, own: States | None = None
    ) -> "Tangent":
        """Without a `matrix` it has no states."""
        if matrix is None:
            matrix = -np.hstack([coefficients.stiffness, coefficients.damping])
        return Tangent(element.port, own, matrix, coefficients, element.share)

    @property
    def states(self) -> States | None:
        return self.own
