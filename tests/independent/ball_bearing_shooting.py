"""Periodic orbits of a point mass on a ball bearing with clearance, by shooting with SciPy.

Each ball pushes back with k δ^1.5, where δ = x cos θ + y sin θ − clearance is positive. The monodromy matrix comes from
the variational equations. Lengths are in clearances, and time is in periods of the balls' passing.
"""

import math

import numpy as np
from scipy.integrate import solve_ivp

MASS, DAMPING, GRAVITY = 0.6, 200.0, 9.80665
BALLS, INNER_RADIUS, OUTER_RADIUS, STIFFNESS, CLEARANCE = 9, 20.046e-3, 31.953e-3, 7.055e9, 20e-6


def passing_period(speed):
    """Return the time between two balls, for a shaft's speed in rad/s."""
    return 2 * math.pi * (INNER_RADIUS + OUTER_RADIUS) / (BALLS * INNER_RADIUS * speed)


def _after_a_period(state, speed):
    """Return the state one period later, and its derivatives with respect to `state`."""
    period = passing_period(speed)
    stiffness, damping = STIFFNESS * CLEARANCE**0.5 * period**2 / MASS, DAMPING * period / MASS
    weight = np.array([0.0, -GRAVITY * period**2 / CLEARANCE])

    def rates(time, values):
        position, velocity, changes = values[:2], values[2:4], values[4:].reshape(4, 4)
        angles = 2 * math.pi * (time + np.arange(BALLS)) / BALLS
        directions = np.array([np.cos(angles), np.sin(angles)])
        depths = np.maximum(position @ directions - 1, 0.0)
        acceleration = weight - damping * velocity - stiffness * directions @ depths**1.5
        tangent = 1.5 * stiffness * (directions * depths**0.5) @ directions.T
        of_velocity = -tangent @ changes[:2] - damping * changes[2:]
        return np.concatenate([velocity, acceleration, changes[2:].ravel(), of_velocity.ravel()])

    start = np.append(state, np.eye(4))
    end = solve_ivp(rates, (0, 1), start, "DOP853", rtol=1e-9, atol=1e-10).y[:, -1]
    return end[:4], end[4:].reshape(4, 4)


def shoot(speed, guess):
    """Return the orbit's position at time zero, in metres, and its multipliers.

    `guess` has the x and y of a nearby orbit, in metres, at even times over one period.
    """
    position = np.transpose(guess) / CLEARANCE
    state = np.append(position[0], (position[1] - position[-1]) * len(position) / 2)
    for _ in range(12):
        end, monodromy = _after_a_period(state, speed)
        step = np.linalg.solve(monodromy - np.eye(4), state - end)
        state = state + step
        if np.abs(step).max() < 1e-7:
            return state[:2] * CLEARANCE, np.linalg.eigvals(monodromy)
    raise ArithmeticError("Shooting did not converge.")
