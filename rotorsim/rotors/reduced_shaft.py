"""A shaft's mesh, reduced to the few coordinates of a rotor.

The coordinates are the bearings' and elements' deflections, and the lowest modes with those held. The modes that
are dropped still deflect statically. Where a force depends on such a deflection, the deflection is one more
coordinate. Everywhere else it is added to the results, as the `Residuals` of each place.
"""

import math
from dataclasses import replace

import numpy as np

from rotorsim.inputs.schema import KeyProblem
from rotorsim.rotors.base import QUARTER_TURN, Bending, ModeWarning, Rotor, Spool, Station, Structure
from rotorsim.rotors.kink import KinkedElement
from rotorsim.rotors.mode_selection import Excitation, ModeSelection, SupportedShaft, usual_count
from rotorsim.rotors.reduction import CraigBampton, Plane, residual_shapes, with_static_shape
from rotorsim.rotors.residual import STEADY, Residuals
from rotorsim.rotors.shaft_mesh import ShaftMesh
from rotorsim.support.arrays import Array, ComplexArray

# Of the rotor's mass, for journals that would have none. More would move the modes, and less would drown them in
# rounding.
_TRACE_MASS = 1e-6
_ROUNDING = 1e-11  # of a matrix's largest entry


class ReducedShaft:
    """One shaft's basis, and the static deflections that the basis lacks."""

    def __init__(self, mesh: ShaftMesh) -> None:
        self._mesh, self._options = mesh, mesh.options
        plane, self._mesh_limit = mesh.plane()
        massless = np.diag(plane.mass) == 0
        self._kept = mesh.kept(massless)
        kinks = {name: mesh.kink_at(at or 0.0) for name, at, _ in self._options.cracks}
        self._kinks = {name: kink for name, kink in kinks.items() if kink}
        needed = [*self._kept, *(index for kink in self._kinks_in_basis() for index in kink.coordinates)]
        self._plane = plane.with_trace_mass(needed, _TRACE_MASS * mesh.mass)
        self._mode_warnings: tuple[ModeWarning, ...] = ()
        self._modes_for_loads = 0
        self._is_whole = self._wants_every_mode and not massless.any()
        if self._is_whole:
            self._basis, self._frequencies = np.eye(len(massless)), np.zeros(len(massless) - len(self._kept))
        else:
            self._basis, self._frequencies = self._reduced_basis()
        self._sources, self._residual_shapes = self._dropped_deflections()

    @property
    def _wants_every_mode(self) -> bool:
        return self._options.cutoff == math.inf or self._mesh.theory.modes == "all"

    def _kinks_in_basis(self) -> list[KinkedElement]:
        """Return the kinks whose static shapes become coordinates.

        Such a coordinate is stiff, and slows a run. A crack's law allows for the dropped modes by itself, as long as
        no other crack deflects them. So a run needs no coordinate for one of the cracks.
        """
        if self._options.as_in_0_2:
            return []
        return list(self._kinks.values())[1 if self._options.for_transient else 0 :]

    def _pattern(self, at: float | None) -> Array:
        """Return the forces of a unit load at a place, or with None those of a unit acceleration of all the mass."""
        if at is None:
            return (self._plane.mass - self._plane.trace_mass)[:, ::2].sum(axis=1)
        return np.eye(1, len(self._plane.mass), self._mesh.coordinate(at))[0]

    @property
    def _unit_bow(self) -> Array:
        """The coordinates of half a sine of unit amplitude."""
        mesh = self._mesh
        return mesh.bow_shape(mesh.nodes) / np.tile([1.0, mesh.per_length], len(mesh.nodes))

    def _reduced_basis(self) -> tuple[Array, Array]:
        """Return the basis, and the frequencies of the modes in it."""
        plane, options, bow = self._plane, self._options, self._mesh.shaft.bow
        try:
            shapes = CraigBampton(plane, self._kept)
        except np.linalg.LinAlgError:
            if np.array_equal(plane.stiffness, plane.elastic):
                raise
            name = self._mesh.shaft.name
            raise KeyProblem("rotor.axial_force", f"the shaft '{name}' buckles under it.") from None
        count = self._chosen_count(shapes)
        loads = [plane.elastic @ self._unit_bow] if bow and bow.amplitude else []
        loads += [kink.pattern for kink in self._kinks_in_basis()]
        if options.force_at is not None and not options.as_in_0_2:
            loads.append(self._pattern(options.force_at))
        if options.for_transient and not options.as_in_0_2:
            loads += self._loads_of_uneven_damping(shapes)
        basis = shapes.basis(count)
        for load in loads:
            basis = with_static_shape(plane, self._kept, basis, load)
        return basis, shapes.frequencies[:count]

    def _loads_of_uneven_damping(self, shapes: CraigBampton) -> list[Array]:
        """Return the loads whose static shapes a run needs if the shaft's parts differ in internal damping.

        Internal damping turns each part's bending away from the load by another angle, which one time constant
        cannot describe. So the shapes are each load's deflection, and the deflection under its damping forces.
        """
        plane, options = self._plane, self._options
        internal, largest = plane.internal, np.abs(plane.internal).max()
        even = np.trace(internal) / np.trace(plane.stiffness) * plane.stiffness
        if np.abs(internal - even).max() <= _ROUNDING * largest:
            return []
        places = [None, *(at for at, _ in options.steady_loads), *(own.at for own in options.varying_loads)]
        patterns = [self._pattern(at) for at in dict.fromkeys(places)]
        static = shapes.basis(0)
        bent = np.hstack(
            [static, residual_shapes(plane.stiffness, self._kept, static, np.transpose(patterns))]
        )
        forces = internal @ (bent / np.maximum(np.abs(bent).max(axis=0), 1e-300))
        forces[self._kept] = 0
        return [*patterns, *(force for force in forces.T if np.abs(force).max() > _ROUNDING * largest)]

    def _chosen_count(self, shapes: CraigBampton) -> int:
        options, asked = self._options, self._mesh.theory.modes
        if self._wants_every_mode or not len(shapes.frequencies):
            return len(shapes.frequencies)
        usual = usual_count(shapes.frequencies, options)
        if not options.for_transient:
            return max(usual, asked) if isinstance(asked, int) else usual
        selection = self._selection(shapes)
        self._modes_for_loads = max(selection.count(), options.modes_for_loads)
        chosen = usual if options.as_in_0_2 else max(usual, self._modes_for_loads)
        count = asked if isinstance(asked, int) else chosen
        self._mode_warnings = tuple(selection.warnings(count, self._mesh_limit))
        return count

    def _selection(self, shapes: CraigBampton) -> ModeSelection:
        options, coordinate = self._options, self._mesh.coordinate
        springs = [(coordinate(own.at), own.under(self._mesh.mass)) for own in options.springs]
        shaft = SupportedShaft(self._plane, shapes, springs)
        loads = [
            Excitation(name, self._pattern(at), spectrum) for name, at, spectrum in options.varying_loads
        ]
        loads += [
            Excitation(name, self._kinks[name].pattern, spectrum, counts_in_forces=False)
            for name, _, spectrum in options.cracks
            if name in self._kinks
        ]
        contacts = {name: (coordinate(at), stiffness) for name, (at, stiffness) in options.contacts.items()}
        # Loads start with the run. A start away from rest, or a whirl that grows, moves the shaft's own mass.
        places = {None, options.force_at, *(load.at for load in options.varying_loads)}
        places |= {disk.at for disk in self._mesh.shaft.disk}
        return ModeSelection(shaft, loads, contacts, [self._pattern(at) for at in places])

    def _dropped_deflections(self) -> tuple[Residuals, ComplexArray]:
        """Return the sources of force with their damping, and the residual shape of each source as a column."""
        plane, options = self._plane, self._options
        steady = -1j * options.gravity * self._pattern(None)
        for at, force in options.steady_loads:
            steady += force * self._pattern(at)
        patterns = {STEADY: steady, **{load.name: self._pattern(load.at) for load in options.varying_loads}}
        patterns |= {name: kink.pattern for name, kink in self._kinks.items()}
        shapes = residual_shapes(
            plane.stiffness - 1j * plane.twist if plane.twist.any() else plane.stiffness,
            self._kept,
            self._basis,
            np.column_stack(list(patterns.values())),
        )
        stiffness, damping, internal = (
            (shapes.conj() * (matrix @ shapes)).sum(axis=0).real
            for matrix in (plane.stiffness, plane.damping, plane.internal)
        )
        stiffness[stiffness <= 0] = math.inf
        sources = Residuals(
            sources={name: index for index, name in enumerate(patterns)},
            damping=(damping + internal) / stiffness,
            internal_damping=self._mesh.shaft.speed_ratio * internal / stiffness,
        )
        return sources, shapes

    def _structure(self) -> Structure:
        basis, lift = self._basis, np.tile([1.0, 0.0], len(self._mesh.nodes))
        translation = (
            lift if self._is_whole else np.pad(lift[self._kept], (0, basis.shape[1] - len(self._kept)))
        )
        own, ratio = (
            Plane(*(basis.T @ matrix @ basis for matrix in self._plane)),
            self._mesh.shaft.speed_ratio,
        )
        structure = Structure.from_plane(
            own.mass, translation, own.stiffness, own.damping, ratio * own.polar, own.internal, own.trace_mass
        )
        stiffness = (
            structure.stiffness - np.kron(own.twist, QUARTER_TURN) if own.twist.any() else structure.stiffness
        )
        return replace(structure, stiffness=stiffness, circulatory=ratio * structure.circulatory)

    def _station(self, name: str, at: float | None, coordinate: int, scale: float = 1.0) -> Station:
        residuals = self._sources._replace(flexibility=scale * self._residual_shapes[coordinate])
        return Station(name, at, scale * np.kron(self._basis[coordinate], np.eye(2)), residuals)

    def _bending(self, name: str) -> Bending:
        if (kink := self._kinks.get(name)) is None:
            raise ValueError("a crack's compliance is known only for a solid section without layers.")
        stiffness, bow = self._plane.stiffness, self._mesh.shaft.bow
        lacking = residual_shapes(stiffness, self._kept, self._basis, kink.pattern)
        residuals = self._sources._replace(flexibility=kink.pattern @ self._residual_shapes)
        # By reciprocity, the second term is the part of the bow that the coordinates do not show.
        of_bow = (kink.pattern - lacking @ self._plane.elastic) @ self._unit_bow
        return Bending(
            rows=np.kron(kink.pattern @ self._basis, np.eye(2)).astype(float),
            stiffness=kink.stiffness,
            sag=residuals.sag() + np.array([0.0, self._options.gravity * kink.per_gravity]),
            relief=kink.relief(lacking),
            compliance=kink.compliance,
            bow=of_bow * bow.vector if bow else 0j,
            residuals=residuals.without(name).without(STEADY),
        )

    def rotor(self) -> Rotor:
        """Return the shaft as a rotor, without probes."""
        mesh, structure, bow = self._mesh, self._structure(), self._mesh.shaft.bow

        def station(name: str, at: float | None) -> Station:
            return self._station(name, at, mesh.coordinate(at))

        return Rotor(
            structure,
            station,
            lambda _, at: station("", at).rows,
            -(structure.mass - structure.trace_mass) @ structure.translation[1],
            structure.total_mass,
            nodes=tuple(self._station("node", at, 2 * index) for index, at in enumerate(mesh.nodes.tolist())),
            mesh_limit=self._mesh_limit,
            slope=lambda at: self._station("", at, mesh.coordinate(at) + 1, mesh.per_length),
            bending=self._bending,
            least_supports=2,
            spool=Spool(mesh.shaft.name, mesh.shaft.speed_ratio),
            bow=bow.forces(self._plane.elastic @ self._unit_bow @ self._basis) if bow else None,
            mode_count=len(self._frequencies),
            modes_for_loads=self._modes_for_loads,
            fastest_mode=0.0 if self._wants_every_mode else float(self._frequencies.max(initial=0)),
            mode_warnings=self._mode_warnings,
        )
