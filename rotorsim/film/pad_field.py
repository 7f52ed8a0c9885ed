"""What a solved pad tells: its pressure field, its peak, its friction and its flows."""

import math
from typing import NamedTuple

import numpy as np

from rotorsim.film.base import PadPressure, Steady
from rotorsim.film.bore import TURN
from rotorsim.film.mesh import Mesh
from rotorsim.film.reynolds import PadSolution, PadState
from rotorsim.film.turbulence import shear_factor
from rotorsim.support.arrays import Array


class SolvedPad(NamedTuple):
    mesh: Mesh
    state: PadState
    solution: PadSolution
    middle: float  # the angle of the pad's frame
    cavitated: bool
    barus: float
    relief: float

    @property
    def centres(self) -> Array:
        faces = self.solution.grid.faces
        return (faces[1:] + faces[:-1]) / 2

    @property
    def wet(self) -> Array:
        """The reduced pressure that the oil bears."""
        return np.maximum(self.solution.reduced, 0) if self.cavitated else self.solution.reduced

    @property
    def cell_pressure(self) -> Array:
        return self._actual(self.wet)

    def _actual(self, reduced: Array) -> Array:
        return -np.log1p(-self.barus * reduced) / self.barus if self.barus else reduced

    def gap(self, angle: Array) -> Array:
        """Beside any pocket."""
        count, amplitude, crest = self.mesh.waves
        circular = self.state.clearance - self.state.x * np.cos(angle) - self.state.y * np.sin(angle)
        return circular - amplitude * np.cos(count * (angle - crest))

    def field(self) -> PadPressure:
        mesh, faces, pressure = self.mesh, self.solution.grid.faces, self.cell_pressure
        if mesh.cyclic:
            ends = np.tile((pressure[0] + pressure[-1]) / 2, (2, 1))
        else:
            ends = pressure[[0, -1]] * (1 - mesh.around)
        pressure = np.vstack([ends[0], pressure, ends[1]])
        angle = np.concatenate([faces[:1], self.centres, faces[-1:]])
        depth = np.pad(mesh.depth[self.solution.grid.segments, 0], 1, mode="edge")
        axial = np.linspace(0, 1, 41)
        if pressure.shape[1] == 1:
            across = np.ones((1, len(axial)))
        else:
            # Linear in the square of the distance from mid-length, which is exact for a parabola.
            squares = (mesh.axial / mesh.axial[-1]) ** 2
            offset = np.abs(2 * axial - 1)
            if self.relief:
                offset = np.abs(2 * (offset - self.relief) / (1 - self.relief) - 1)
            across = np.array([np.interp(offset**2, squares, unit) for unit in np.eye(len(squares))[:-1]])
        shift = self.middle - TURN * math.floor((self.middle + faces[0]) / TURN + 1e-12)
        return PadPressure(angle + shift, axial, pressure @ across, self.gap(angle) + depth)

    def peak(self) -> tuple[float, float]:
        pressure, centres, grid = self.wet, self.centres, self.solution.grid
        i, j = np.unravel_index(pressure.argmax(), pressure.shape)
        highest, angle = pressure[i, j], centres[i]
        if 0 < i < len(centres) - 1 and grid.segments[i - 1] == grid.segments[i + 1]:
            (back, ahead), (before, after) = (
                np.diff(centres[i - 1 : i + 2]),
                np.diff(pressure[i - 1 : i + 2, j]),
            )
            bend = (after / ahead - before / back) / (back + ahead)
            slope = before / back + bend * back
            if bend < 0:
                highest, angle = highest - slope**2 / (4 * bend), angle - slope / (2 * bend)
        return float(self._actual(np.minimum(highest, (1 - 1e-12) / (self.barus or 1e-300)))), float(
            angle + self.middle
        ) % TURN

    def _end_angle(self) -> float:
        """Downstream of the peak, at mid-length."""
        step = 1 if self.state.wedge > 0 else -1
        middle, centres = self.solution.reduced[::step, 0], self.centres[::step]
        if self.mesh.cyclic:
            middle, centres = np.tile(middle, 2), np.concatenate([centres, centres + step * TURN])
        top = int(middle.argmax())
        beyond = np.flatnonzero(middle[top:] <= 0)
        if not len(beyond) or top + beyond[0] < 2:
            return float(self.solution.grid.faces[-1 if step > 0 else 0] + self.middle) % TURN
        last = top + int(beyond[0]) - 1
        if middle[last + 1] < 0:
            part = middle[last] / (middle[last] - middle[last + 1])
        else:
            # A ruptured film ends as a parabola, so the root of its pressure ends as a line.
            earlier, latest = np.sqrt(np.maximum(middle[last - 1 : last + 1], 0))
            part = min(latest / max(earlier - latest, 1e-300), 1.5)
        return float(centres[last] + part * (centres[last + 1] - centres[last]) + self.middle) % TURN

    def _pressure_rise(self) -> Array:
        """Return the rise in pressure across each face round the bearing, which drives the flow there.

        Gümbel's film in a ring begins at the inlet, with a kink in its pressure. Within a cell of the kink, the rise
        is taken before the negative pressures are dropped, so that the rise does not depend on where the cells lie.
        """
        if not self.mesh.cyclic:
            return np.diff(np.pad(self.wet, ((1, 1), (0, 0))), axis=0)
        pressure = np.pad(self.solution.reduced, ((1, 1), (0, 0)), "wrap")
        rise = np.diff(pressure, axis=0)
        in_cavity = self.cavitated & (np.maximum(pressure[:-1], pressure[1:]) < -np.abs(rise))
        return np.where(in_cavity, 0.0, rise)

    def steady(self) -> Steady:
        mesh, (grid, stencil, *_), wedge = self.mesh, self.solution, self.state.wedge
        pressure, width, half_length = self.cell_pressure, np.diff(grid.faces), mesh.axial[-1]
        strips = np.diff(mesh.axial) / half_length
        depth = mesh.depth[grid.segments]
        on_strips = pressure
        if pressure.shape[1] > 1:
            on_strips = (pressure + np.pad(pressure[:, 1:], ((0, 0), (0, 1)))) / 2
        thickness = self.gap(self.centres)[:, None] + depth
        shear = (
            width
            @ (np.exp(self.barus * on_strips) * shear_factor(mesh.reynolds * thickness) / thickness)
            @ strips
        )
        steps = (depth[1:] - depth[:-1]) * (on_strips[1:] + on_strips[:-1]) / 2
        drag = -(np.diff(self.gap(grid.faces)) @ pressure @ mesh.weights + steps.sum(axis=0) @ strips) / 2

        # Flows in the stencil are 12 times those in R c per unit of z / R.
        long = pressure.shape[1] == 1
        per_length = 12 * (1.0 if long else half_length)
        wet = self.wet
        columns, gaps = len(wet), self.gap(grid.faces)
        inlets = [0 if wedge > 0 else columns]
        if mesh.cyclic:
            # A ring takes in oil wherever its film is thickest: once, or between each pair of waves.
            inlets = np.flatnonzero(
                (gaps[:-1] > np.roll(gaps[:-1], 1)) & (gaps[:-1] >= np.roll(gaps[:-1], -1))
            ).tolist() or [0]
        rise = self._pressure_rise()
        flow = sum(
            abs(wedge) * (gaps[face] + depth[min(face, columns - 1)] @ strips) / 2
            - np.sign(wedge) * stencil.around[face] @ rise[face] / per_length
            for face in inlets
        )
        # The half cell at the edge has a source of its own.
        edge_source = stencil.source[:, -1] * strips[-1] / strips[-2:].sum()
        out = (stencil.across[:, -1] * wet[:, -1] + edge_source)[wet[:, -1] > 0]
        side_flow = 0.0 if long else out.sum() / per_length
        land = 1 - self.relief
        totals = (land * shear, drag, land * flow, land * side_flow)
        return Steady._make((*map(float, totals), *self.peak(), self._end_angle()))
