"""Weighted Birkhoff averages."""

import functools

import numpy as np

from rotorsim.support.arrays import Array


@functools.lru_cache(maxsize=8)
def bump(count: int) -> Array:
    """Weights under which the mean of a quasi-periodic signal converges fast (Das et al. 2017)."""
    s = (np.arange(count) + 0.5) / count
    weights = np.exp(-1 / (s * (1 - s)))
    return weights / weights.sum()
