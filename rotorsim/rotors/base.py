"""What every rotor provides."""

import cmath
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Annotated, ClassVar, NamedTuple

import numpy as np
import scipy.linalg

from rotorsim.inputs import units
from rotorsim.inputs.schema import Angle, Name, Place, Table, quantity
from rotorsim.rotors.load_spectrum import LoadSpectrum
from rotorsim.rotors.residual import Residuals, as_real_matrix
from rotorsim.support.arrays import Array

STANDARD_GRAVITY = 9.80665
QUARTER_TURN = np.array([[0.0, -1.0], [1.0, 0.0]])


def _kronecker(plane: Array, block: Array) -> Array:
    """As np.kron, which is far slower."""
    plane = np.atleast_2d(plane)
    return (plane[:, None, :, None] * block[:, None]).reshape(2 * len(plane), -1)


@dataclass(frozen=True)
class Structure:
    """The linear part of M q̈ + (C + Ω G) q̇ + (K + Ω H) q = forces, in SI. Every coordinate is a length."""

    mass: Array
    damping: Array
    gyroscopic: Array
    stiffness: Array
    circulatory: Array
    translation: Array  # (2, n): q when the rotor has moved one metre along x, and along y
    quarter_turn: Array  # (n, n): turns a shape about the shaft, from +x to +y
    trace_mass: Array  # the part of `mass` that only stands in for none, so that every coordinate has some

    @staticmethod
    def from_plane(
        mass: Array,
        translation: Array,
        stiffness: Array,
        damping: Array,
        polar: Array,
        internal: Array,
        trace_mass: Array,
    ) -> "Structure":
        """A round rotor, from its matrices in one plane. Each coordinate becomes an x and a y."""
        same, turn = np.eye(2), QUARTER_TURN
        parts = {
            "mass": (mass, same),
            "damping": (damping + internal, same),
            "gyroscopic": (polar, -turn),
            "stiffness": (stiffness, same),
            "circulatory": (internal, -turn),
            "translation": (translation, same),
            "quarter_turn": (np.eye(len(mass)), turn),
            "trace_mass": (trace_mass, same),
        }
        return Structure(**{name: _kronecker(*pair) for name, pair in parts.items()})

    @staticmethod
    def side_by_side(parts: Sequence["Structure"]) -> "Structure":
        """The coordinates of each in turn, with nothing to join them."""
        matrices = {
            entry.name: scipy.linalg.block_diag(*(getattr(part, entry.name) for part in parts))
            for entry in fields(Structure)
            if entry.name != "translation"
        }
        return Structure(translation=np.hstack([part.translation for part in parts]), **matrices)

    def projected(self, shapes: Array) -> "Structure":
        """In new coordinates, each of which moves it by a column of `shapes`. They are orthonormal, or zero."""
        matrices = {
            entry.name: shapes.T @ getattr(self, entry.name) @ shapes
            for entry in fields(self)
            if entry.name != "translation"
        }
        return Structure(translation=self.translation @ shapes, **matrices)

    @property
    def size(self) -> int:
        return len(self.mass)

    @cached_property
    def inverse_mass(self) -> Array:
        return np.linalg.inv(self.mass).astype(float)

    @cached_property
    def total_mass(self) -> float:
        return float(self.translation[1] @ self.mass @ self.translation[1])


class Station(NamedTuple):
    """A place on the rotor. Its displacement is rows @ q, plus what the shaft's dropped modes add."""

    name: str
    at: float | None
    rows: Array  # (2, n)
    residuals: Residuals = Residuals()
    spool: int = 0  # counted as `Machine.spools` are
    angle: float | None = None  # of a probe that looks along one direction, from +x towards +y


class Spool(NamedTuple):
    name: str
    speed_ratio: float  # its speed over the model's


MAIN = Spool("main", 1.0)


class Placed(Table):
    """Where a bearing, a load, an element or a probe sits on the rotor."""

    at: Place | None = None
    """Its distance along a shaft or a rigid rotor. Other rotors have no places, and a load or an element acts
    on their disk or point mass.
    Required on a shaft or a rigid rotor.
    """
    spool: Name = MAIN.name
    """The name of the [spool](#spool) that it sits on. It then goes by that spool's speed and angle."""


class Bow(Table):
    """A permanent bend that turns with the shaft. It is half a sine between a shaft's ends, or the offset of
    a Jeffcott rotor's disk.
    """

    amplitude: Annotated[float, quantity(units.LENGTH, least=0)]
    """The size of the bend at its middle."""
    phase: Angle = 0.0
    """Where the bend points at time 0, from +x towards +y."""

    @property
    def vector(self) -> complex:
        """The bend at time 0, as x + iy."""
        return cmath.rect(self.amplitude, self.phase)

    def forces(self, in_one_plane: Array) -> Array:
        """Return `Rotor.bow`, from the forces that would bend one plane into a bow of unit amplitude."""
        return np.kron(in_one_plane, as_real_matrix(self.vector).T).astype(float)


class Anchor(NamedTuple):
    """Where a bearing holds a spool, against the ground or against another."""

    at: float
    spool: str = MAIN.name
    to: str | None = None


class Bending(NamedTuple):
    """How a shaft is bent where it has a crack, as a length that points to the shaft's stretched side.

    The bend is rows @ q + sag, plus what the dropped modes add under varying loads, less the `bow`, which has no
    stress. A crack that adds a times the shaft's compliance there gives up the force
    stiffness × a / (1 + relief × a) for each metre of the bend.
    """

    rows: Array  # (2, n)
    stiffness: float
    sag: Array = np.zeros(2)
    relief: float = 0.0  # the share of a kink's resistance that the rotor's coordinates do not take up
    # a, for a kink of (1 − ν²) / (E R³) under a unit moment. None if the shaft has no section.
    compliance: float | None = None
    bow: complex = 0j  # at time 0, as x + iy. It turns with the shaft
    residuals: Residuals = Residuals()


class ModeWarning(NamedTuple):
    """A warning that a load or an element's impacts need more of a shaft's modes than a run has."""

    source: str  # the name of the load or the element
    modes: int  # how many it needs
    text: str


@dataclass(frozen=True)
class Rotor:
    structure: Structure
    station: Callable[[str, float | None], Station]  # by name and distance along the shaft
    journal: Callable[
        [int, float | None], Array
    ]  # the rows of a bearing's journal, by its index and its place
    weight: Array  # (n,): the generalised force of unit gravity
    unbalanced_mass: float
    load_share: float = 1.0  # of each load; a symmetric rotor is modelled by its half
    probes: tuple[Station, ...] = ()  # those it has unasked: its disks
    nodes: tuple[Station, ...] = field(default=(), repr=False)
    mesh_limit: float = np.inf  # the highest frequency that its elements resolve
    slope: Callable[[float | None], Station] | None = None  # dx/dz and dy/dz at a place, if it has any
    bending: Callable[[str], Bending] | None = None  # by a crack's name. ValueError if none can be there
    least_supports: int = 1  # places at which it must be held
    spool: Spool = MAIN
    bow: Array | None = None  # (2, n): the forces of its bow, when that points along x and along y
    # How many modes a shaft keeps in each plane, besides the static shapes of its kept coordinates.
    mode_count: int | None = None
    modes_for_loads: int = 0  # how many its loads ask for. The speed may ask for more
    fastest_mode: float = 0.0  # the highest frequency among those modes; 0 if the shaft is not reduced
    mode_warnings: tuple[ModeWarning, ...] = ()
    # The further spools. Each has the whole `structure`, and its own places, mass and bow.
    others: tuple["Rotor", ...] = ()

    @property
    def spools(self) -> tuple["Rotor", ...]:
        return (self, *self.others)

    def on(self, spool: str) -> "Rotor":
        return next(own for own in self.spools if own.spool.name == spool)


class ShaftLoad(NamedTuple):
    """A load that varies in time, or a crack, as a shaft's reduction sees it."""

    name: str
    at: float | None  # None for an acceleration of the foundation, which acts on all the mass
    spectrum: LoadSpectrum


class BearingSpring(NamedTuple):
    """A rough stiffness and damping of a bearing, from which to estimate a shaft's modes."""

    at: float
    stiffness: float
    damping: float
    is_per_mass: bool = False  # whether both are for each kilogram of the shaft, as a film's go with its load

    def under(self, mass: float) -> "BearingSpring":
        """Return the spring under a shaft of that mass."""
        factor = mass if self.is_per_mass else 1.0
        return BearingSpring(self.at, factor * self.stiffness, factor * self.damping)


class ReductionOptions(NamedTuple):
    """What the rest of the model asks of a rotor. A shaft has a node at each place in the first four lists."""

    gravity: float
    bearing_count: int = 1
    bearings: tuple[float, ...] = ()  # and elements: the places whose static shapes must be exact
    moments: tuple[float, ...] = ()  # those of the bearings whose slopes' static shapes must be exact too
    loads: tuple[float, ...] = ()
    probes: tuple[float, ...] = ()
    steady_loads: tuple[tuple[float, complex], ...] = ()  # each one's place, and its force x + iy
    varying_loads: tuple[ShaftLoad, ...] = ()
    cracks: tuple[ShaftLoad, ...] = ()  # with the spectrum of each one's kink
    force_at: float | None = None  # the place of a force from Python, which may depend on the motion there
    # Modes up to `cutoff` are kept, and at least `least_modes` unless they are above `ceiling`.
    cutoff: float = np.inf
    least_modes: int = 0
    ceiling: float = np.inf
    for_transient: bool = False
    # A transient keeps further modes for what its loads and impacts set vibrating.
    springs: tuple[BearingSpring, ...] = ()
    contacts: Mapping[str, tuple[float, float]] = {}  # the place and stiffness of each impact, by its element
    modes_for_loads: int = 0  # at least, so that machines that differ a little can have the same coordinates
    as_in_0_2: bool = False  # whether to give the coordinates that a state saved by release 0.2 or 0.1 is in
    of_spools: Mapping[str, "ReductionOptions"] = {}  # the same for each further spool, by its name


class RotorKeys(Table):
    """A `[rotor]` table."""

    type: str

    has_length: ClassVar[bool] = False  # whether things are placed along it
    most_bearings: ClassVar[int] = 1  # if they are not

    def build(self, options: ReductionOptions) -> Rotor:
        raise NotImplementedError

    def range_warnings(self, bearings: list[float]) -> Iterator[str]:
        """Given the places of its bearings."""
        return iter(())

    @property
    def speed_ratios(self) -> dict[str, float]:
        """Of its spools, by their names."""
        return {MAIN.name: MAIN.speed_ratio}

    def check_place(self, key: str, at: float, spool: str = MAIN.name) -> None:
        """Refuse a place that is off the rotor."""

    def loose_part(self, anchors: Sequence[Anchor]) -> str | None:
        """Of one that `has_length`: what can move freely on those bearings, if anything."""
        return "the rotor" if len({anchor.at for anchor in anchors}) < 2 else None
