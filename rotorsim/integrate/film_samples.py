"""The samples of a run with films on a fixed grid, interpolated within steps that do not depend on them."""

from typing import NamedTuple

import numpy as np

from rotorsim.integrate import radau
from rotorsim.integrate.film_control import SAME_TIME
from rotorsim.support.arrays import Array

# What is kept of each film at each sample.
FILM_SAMPLES = (
    "fx",
    "fy",
    "moment_x",
    "moment_y",
    "peak_pressure",
    "supply_flow",
    "side_flow",
    "oil_fraction",
)


class Step(NamedTuple):
    """One accepted step."""

    begin: float
    length: float
    state: Array  # at the beginning
    changes: Array  # of the state, from the beginning to each of Radau's nodes
    film_forces: Array  # (nodes, 4 × films)
    readings: Array  # (films, 4): means over the step, but the last is the oil fraction at its end
    earlier_oil: Array  # each film's oil fraction at the beginning
    follows_breakpoint: bool


class Marched(NamedTuple):
    """The state, its rates and the films' values at some times."""

    times: Array
    states: Array
    rates: Array
    films: Array  # (samples, films, FILM_SAMPLES), in the films' dimensionless units


def interpolate(steps: list[Step], times: Array) -> Marched:
    """Return the samples at those times, which lie within consecutive `steps`.

    The state and the films' forces follow each step's collocation polynomial. A film's other readings are linear
    between the middles of the steps, but not across a breakpoint, where they may jump.
    """
    columns = map(np.array, zip(*steps, strict=True))
    begins, lengths, states, changes, forces, readings, earlier_oil, follows_breakpoint = columns
    # A sample at a breakpoint belongs to the step before, in spite of rounding.
    index = np.maximum(np.searchsorted(begins, times - SAME_TIME) - 1, 0)
    fraction = np.minimum((times - begins[index]) / lengths[index], 1.0)[:, None]
    of_changes, of_slopes, of_rates = radau.weights_at(fraction)
    states = states[index] + np.einsum("sn,snv->sv", of_changes, changes[index])
    rates = np.einsum("sn,snv->sv", of_slopes, changes[index]) / lengths[index, None]
    forces = np.einsum("sn,snv->sv", of_rates, forces[index]).reshape(len(times), -1, 4)

    is_joined = np.concatenate([[False], ~follows_breakpoint[1:], [False]])
    has_earlier, has_later = is_joined[index], is_joined[index + 1]
    uses_later = has_later & ((fraction[:, 0] > 0.5) | ~has_earlier)
    neighbour = np.where(uses_later, index + 1, index - has_earlier)
    middles = begins + lengths / 2
    apart = np.where(neighbour == index, np.inf, middles[neighbour] - middles[index])
    weight = ((times - middles[index]) / apart)[:, None, None]
    values = readings[index] + weight * (readings[neighbour] - readings[index])
    values[..., -1] = earlier_oil[index] + fraction * (readings[index, :, -1] - earlier_oil[index])
    return Marched(times, states, rates, np.concatenate([forces, values], axis=2))
