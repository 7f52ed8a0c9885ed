"""The right-hand side of the equation of motion, compiled."""

import math

import numpy as np

from rotorsim.dynamics.system import System
from rotorsim.film.base import PAD_MAP, RING_MAP, SHORT_HALF
from rotorsim.film.bore import ESCAPE_RADIUS
from rotorsim.film.map_laws import pad_force, pad_thickness, ring_force
from rotorsim.film.short import full_film_force, half_film_force
from rotorsim.support.arrays import Array, IntArray, Records
from rotorsim.support.jit import inlined, kernel

# The rate given for a state outside the bore. Any error control rejects a step that met it.
REJECT = 1e30


class PastContact(Exception):
    """A state that an integrator tried is beyond the contact limit, or too near it to rule that out."""


@inlined
def shaft_motion(time: float, program: Array) -> tuple[float, float, float]:
    """The shaft's angle, speed and acceleration."""
    ramped = min(time, program[2])
    angle = program[0] * time + program[1] * ramped * (time - 0.5 * ramped)
    return angle, program[0] + program[1] * ramped, program[1] if time < program[2] else 0.0


@inlined
def element_thickness(elements: Records, index: int, x: float, y: float) -> float:
    """Its least film or, if that is less, what is left of the way out through an open side."""
    element = elements[index]
    radius = math.sqrt(x * x + y * y)
    if element["law"] != PAD_MAP:
        return 1.0 - radius
    cos, sin = element["cos"], element["sin"]
    x, y = x - element["centre_x"], y - element["centre_y"]
    gap = pad_thickness(element["edge"], element["clearance"], cos * x + sin * y, cos * y - sin * x)
    return min(gap, ESCAPE_RADIUS - radius)


@inlined
def element_force(
    elements: Records,
    index: int,
    pool: Array,
    x: float,
    y: float,
    vx: float,
    vy: float,
    speed: float,
    ring: float,
) -> tuple[float, float, float]:
    """The force of one element, and its least film thickness."""
    element = elements[index]
    wedge, law = element["wedge_ratio"] * speed + ring, element["law"]
    thickness = element_thickness(elements, index, x, y)
    x, y = x - element["centre_x"], y - element["centre_y"]
    squeeze_x, squeeze_y = wedge * y + 2.0 * vx, -wedge * x + 2.0 * vy
    if law == PAD_MAP:
        cos, sin, edge, clearance = element["cos"], element["sin"], element["edge"], element["clearance"]
        x, y = cos * x + sin * y, cos * y - sin * x
        along, across = cos * squeeze_x + sin * squeeze_y, cos * squeeze_y - sin * squeeze_x
        along, across = element["polarity"] * along, element["polarity"] * across
        along, across = pad_force(pool, element["start"], edge, clearance, x, y, along, across)
        fx, fy = cos * along - sin * across, sin * along + cos * across
    elif law == SHORT_HALF:
        fx, fy = half_film_force(x, y, squeeze_x, squeeze_y)
    elif law == RING_MAP:
        fx, fy = ring_force(pool, element["start"], x, y, squeeze_x, squeeze_y)
    else:
        fx, fy = full_film_force(x, y, squeeze_x, squeeze_y)
    return element["scale"] * fx, element["scale"] * fy, thickness


@inlined
def _table_force(pool: Array, start: int, rows: int, at: float) -> tuple[float, float]:
    first = pool[start]
    period = pool[start + rows - 1] - first
    at -= period * math.floor((at - first) / period)
    low, high = start, start + rows - 1
    while high - low > 1:
        middle = (low + high) // 2
        if pool[middle] <= at:
            low = middle
        else:
            high = middle
    part = (at - pool[low]) / (pool[high] - pool[low])
    x, y = low + rows, low + 2 * rows
    return pool[x] + part * (pool[x + 1] - pool[x]), pool[y] + part * (pool[y + 1] - pool[y])


@inlined
def _relative(system: System, port: int, state: Array) -> tuple[float, float, float, float]:
    n, gather = len(system.constant), system.gather
    x, y, vx, vy = -system.origin[port, 0], -system.origin[port, 1], 0.0, 0.0
    for i in range(n):
        if gather[port, 0, i] != 0.0 or gather[port, 1, i] != 0.0:
            x += gather[port, 0, i] * state[i]
            y += gather[port, 1, i] * state[i]
            vx += gather[port, 0, i] * state[n + i]
            vy += gather[port, 1, i] * state[n + i]
    return x, y, vx, vy


@inlined
def _spring_force(
    system: System, index: int, motion: tuple[float, float, float, float], speed: float
) -> tuple[float, float]:
    spring, pool = system.springs[index], system.pool
    place = (speed - spring["slowest"]) / spring["step"]
    row = min(max(int(place), 0), spring["rows"] - 2)
    fx = fy = 0.0
    for later in range(2):
        weight, at = place - row if later else 1.0 - place + row, spring["start"] + 8 * (row + later)
        fx -= weight * (
            pool[at] * motion[0]
            + pool[at + 1] * motion[1]
            + pool[at + 4] * motion[2]
            + pool[at + 5] * motion[3]
        )
        fy -= weight * (
            pool[at + 2] * motion[0]
            + pool[at + 3] * motion[1]
            + pool[at + 6] * motion[2]
            + pool[at + 7] * motion[3]
        )
    return fx, fy


@inlined
def evaluate(time: float, state: Array, system: System, rates: Array, forces: Array) -> float:
    """Kirk & Gunter's eqs. 33–34 for any rotor. Fills the rates and the force at each port.

    Returns how much the thinnest film has to spare over its contact limit, in clearances.
    """
    n = len(system.constant)
    angle, speed, acceleration = shaft_motion(time, system.program)
    scatter, linear = system.scatter, system.linear
    for port in range(len(scatter)):
        forces[port, 0] = forces[port, 1] = 0.0

    for i in range(n):
        rates[i] = state[n + i]
        rates[n + i] = system.constant[i]

    margin, inside = math.inf, True
    for index in range(len(system.elements)):
        film = system.elements[index]["film"]
        x, y, vx, vy = _relative(system, film, state)
        element = system.elements[index]
        spin = element["spin"]
        ring = element["spin_scale"] * state[n + spin] if spin >= 0 else 0.0
        fx, fy, thickness = element_force(system.elements, index, system.pool, x, y, vx, vy, speed, ring)
        if spin >= 0:
            # `operating_point.ring_torque`. The ring's coordinate stays at zero: only its speed matters.
            sliding = speed - ring if element["spin_side"] > 0.0 else -ring
            shear = element["spin_shear"] * sliding * 2.0 * math.pi / math.sqrt(1.0 - x * x - y * y)
            rates[n + spin] += shear - element["spin_moment"] * 0.5 * (x * fy - y * fx)
            rates[spin] = -state[spin]
        forces[film, 0] += fx
        forces[film, 1] += fy
        inside = inside and thickness > 1e-9
        margin = min(margin, thickness - system.elements[index]["contact_limit"])
    if not inside:
        for i in range(len(rates)):
            rates[i] = REJECT
        return -1.0

    for index in range(len(system.springs)):
        port = system.springs[index]["port"]
        forces[port, 0], forces[port, 1] = _spring_force(system, index, _relative(system, port, state), speed)
    for index in range(len(system.harmonics)):
        load = system.harmonics[index]
        phase = load["ratio"] * angle + load["frequency"] * time + load["phase"]
        cosine, sine = math.cos(phase), math.sin(phase)
        radial, lagging = load["force"] + load["unbalance"] * speed * speed, load["unbalance"] * acceleration
        forces[load["port"], 0] = radial * cosine + lagging * sine
        forces[load["port"], 1] = radial * sine - lagging * cosine
    for index in range(len(system.tables)):
        table = system.tables[index]
        at = table["per_angle"] * angle + table["per_time"] * time
        fx, fy = _table_force(system.pool, table["start"], table["rows"], at)
        forces[table["port"], 0], forces[table["port"], 1] = fx, fy

    for port in range(len(scatter)):
        fx, fy = forces[port, 0], forces[port, 1]
        for i in range(n):
            rates[n + i] += fx * scatter[port, 0, i] + fy * scatter[port, 1, i]
    if len(linear):
        accelerations = rates[n:]
        for j in range(n):
            position, velocity = state[j], state[n + j]
            for i in range(n):
                elastic, viscous = (
                    linear[0, j, i] + speed * linear[3, j, i],
                    linear[1, j, i] + speed * linear[2, j, i],
                )
                accelerations[i] -= elastic * position + viscous * velocity
    return margin


@kernel
def margin_and_rates(time: float, state: Array, system: System, rates: Array, forces: Array) -> float:
    return evaluate(time, state, system, rates, forces)


@kernel
def rates_within_limit(time: float, state: Array, system: System, rates: Array, forces: Array) -> Array:
    """The rates, in the form that SciPy calls for. Raises PastContact."""
    if margin_and_rates(time, state, system, rates, forces) < system.contact_guard:
        raise PastContact
    return rates


@kernel
def rates_at_samples(times: Array, states: Array, system: System, rates: Array, forces: Array) -> None:
    for k in range(len(times)):
        margin_and_rates(times[k], states[k], system, rates[k], forces[k])


@kernel
def _difference_columns(
    time: float, state: Array, system: System, rates: Array, forces: Array, columns: IntArray, matrix: Array
) -> None:
    """Fills `matrix` with those columns of ∂(rates)/∂(state) by central differences, unless they leave the bore."""
    moved, behind = state.copy(), np.empty(len(state))
    margin = margin_and_rates(time, state, system, rates, forces)
    if rates[0] == REJECT:
        return
    step = 1e-6 * min(max(margin, 1e-3), 1.0)
    for column, j in enumerate(columns):
        moved[j] = state[j] - step
        margin_and_rates(time, moved, system, behind, forces)
        moved[j] = state[j] + step
        margin_and_rates(time, moved, system, rates, forces)
        moved[j] = state[j]
        if rates[0] != REJECT and behind[0] != REJECT:
            for i in range(len(state)):
                matrix[i, column] = (rates[i] - behind[i]) / (2.0 * step)


@kernel
def jacobian(time: float, state: Array, system: System, rates: Array, forces: Array) -> Array:
    """∂(rates)/∂(state); zero outside the bore."""
    matrix = np.zeros((len(state), len(state)))
    _difference_columns(time, state, system, rates, forces, np.arange(len(state)), matrix)
    return matrix


@kernel
def fill_jacobians(
    times: Array,
    states: Array,
    system: System,
    rates: Array,
    forces: Array,
    columns: IntArray,
    matrices: Array,
) -> None:
    for k in range(len(times)):
        _difference_columns(times[k], states[k], system, rates, forces, columns, matrices[k])
