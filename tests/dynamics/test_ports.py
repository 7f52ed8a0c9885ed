"""What a port can carry, against closed forms: slopes, a moving offset, and the speeds of two spools."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest

import rotorsim
from rotorsim.dynamics.build import build_machine
from rotorsim.dynamics.linear import linearise
from rotorsim.dynamics.ode import Ode
from rotorsim.elements.base import Element, Port
from rotorsim.elements.law import MOTION_AND_SLOPES, Term, law
from rotorsim.elements.rest import Resting
from rotorsim.integrate.batch import LaneBatch, Task
from rotorsim.model.model import spec_of
from rotorsim.support.lanes import WIDTH

MASS, STIFFNESS, DAMPING, SPEED = 10.0, 1e5, 400.0, 60.0


def machine_of(rotor):
    bearing = {"type": "linear", "stiffness": STIFFNESS, "damping": DAMPING}
    return build_machine(
        spec_of(rotorsim.Model(speed=f"{SPEED} rad/s", gravity=0, rotor=rotor, bearing=[bearing]))
    )


@dataclass(frozen=True)
class OfOneLaw(Element):
    port: Port
    term: Term

    def terms(self, program):
        return (self.term,)

    def evaluate(self, inputs, clock):
        return np.array(
            self.term.law.function(self.term.law.state(inputs, clock, self.timing), *self.term.numbers)
        )

    def at_rest(self, displacement, speed, scales):
        return Resting(self, displacement, speed, scales, np.empty(0)).slowly()


@law(inputs=(), results=4)
def shaking(state, amplitude, frequency):
    phase = frequency * state.time
    return 0.0, amplitude * math.sin(phase), 0.0, amplitude * frequency * math.cos(phase)


@law()
def between_spools(state, drag):
    swirl = (state.speed + state.outer_speed) / 2
    return -drag * (state.vx + swirl * state.y), -drag * (state.vy - swirl * state.x)


@law(MOTION_AND_SLOPES, 4)
def hinge(state, stiffness, damping):
    return 0.0, 0.0, -stiffness * state.slope_x - damping * state.slope_vx, -stiffness * state.slope_y


@pytest.mark.parametrize("width", [1, WIDTH])
def test_a_moving_offset(width):
    """The transmissibility (k + i c ω) / (k − m ω² + i c ω) of a shaken base."""
    machine = machine_of({"type": "point", "mass": MASS})
    (spring,) = machine.springs
    shaken = replace(spring, port=spring.port._replace(motion=Term(shaking, (1e-4, 80.0))))
    times = np.linspace(0, 100, 101)
    task = Task(Ode(replace(machine, springs=(shaken,))), np.zeros(4), times, 1e-10)
    y = LaneBatch([task], width).run().samples(0).states[80:, 1] * machine.length_unit
    felt = STIFFNESS + 80j * DAMPING
    assert y == pytest.approx(
        (1e-4 * felt / (felt - MASS * 80**2) * np.exp(80j * times[80:] / SPEED)).imag, abs=1e-12
    )


def roots_both_ways(machine):
    run = np.linalg.eigvals(Ode(machine).jacobian(0.0, np.zeros(2 * machine.structure.size))) * machine.rate
    return run, np.linalg.eigvals(linearise(machine).state_matrix())


def test_two_spools():
    """m s² + (c + d) s + k − i d (Ω₁ + Ω₂)/2 = 0."""
    machine = machine_of({"type": "point", "mass": MASS})
    seal = OfOneLaw(Port(np.eye(2), spools=(2.0, -0.5)), Term(between_spools, (300.0,)))
    expected = np.roots([MASS, DAMPING + 300, STIFFNESS - 300j * 0.75 * SPEED])
    for roots in roots_both_ways(replace(machine, others=(seal,))):
        assert np.abs(roots[:, None] - expected).min(axis=0).max() < 1e-6


def test_slopes():
    """A moment on the slope (disk − journal) / L is a spring k / L² between the two."""
    rotor = {"type": "jeffcott", "mass": MASS, "journal_mass": 2, "stiffness": 2e5}
    rows = np.vstack([np.eye(2, 4), (np.eye(2, 4) - np.eye(2, 4, 2)) / 0.5])
    hinged = replace(machine_of(rotor), others=(OfOneLaw(Port(rows, np.zeros(4)), Term(hinge, (1e4, 0.0))),))
    # The machine is half of the rotor, whose whole stiffness is twice its own.
    expected = roots_both_ways(machine_of({**rotor, "stiffness": 2e5 + 2 * 1e4 / 0.5**2}))[1]
    for roots in roots_both_ways(hinged):
        assert np.abs(roots[:, None] - expected).min(axis=0).max() < 1e-4
