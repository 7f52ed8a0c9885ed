"""Equations that are written out, as problems for continuation."""

import numpy as np


class System:
    forced, tolerance, accuracy, most_intervals = False, 1e-9, 1e-7, 300
    coordinates, kinked, least_intervals = 0, False, 12

    def __init__(self, equations, size):
        self.equations, self.norm_weights = equations, np.ones(size)

    def rates(self, times, states, parameter):
        return np.column_stack(self.equations(times, *states.T, parameter))

    def jacobians(self, times, states, parameter):
        steps = 1e-20j * np.eye(states.shape[1])
        return np.stack([self.rates(times, states + step, parameter).imag * 1e20 for step in steps], axis=-1)

    def margin(self, states, parameter):
        return 1.0

    def equilibrium(self, parameter, guess=None):
        return np.zeros(len(self.norm_weights))

    def small_swing(self, parameter, rest, mode):
        return 1e-3
