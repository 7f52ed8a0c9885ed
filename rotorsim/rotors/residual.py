"""The static deflection of the modes that a shaft's reduction drops: the mode-acceleration method.

A dropped mode keeps its stiffness and its damping, and loses only its inertia. A complex number is x + iy.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from rotorsim.support.arrays import Array, ComplexArray

STEADY = "steady loads"  # the source that stands for the weight and all steady loads together. Its force is 1


class Residuals(NamedTuple):
    """The residual flexibility of one place: what the dropped modes add to its deflection, for each source of force.

    A source is a load or an element, and is known by its name. Each array has an entry for each source.
    """

    sources: Mapping[str, int] = {}
    flexibility: ComplexArray = np.zeros(0, complex)
    # Both are times: the damping of the source's residual shape over its stiffness.
    damping: Array = np.zeros(0)
    internal_damping: Array = np.zeros(0)  # times the spool's speed ratio

    def per_force(self, source: str, speed: Any = 0.0, frequency: Any = 0.0) -> Any:
        """Return the deflection for a unit force that turns at `frequency`, at that speed of the model."""
        if (index := self.sources.get(source)) is None:
            return 0j
        lag = frequency * self.damping[index] - speed * self.internal_damping[index]
        return self.flexibility[index] / (1 + 1j * lag)

    def phasor(self, source: str, force: ComplexArray, speed: float, frequency: float) -> ComplexArray:
        """Return the complex amplitudes of the deflection along x and y, from those of a harmonic force."""
        if source not in self.sources:
            return np.zeros(2, complex)
        # The force is a circle that turns forward, plus one that turns backward.
        x, y = force
        forward = (x + 1j * y) / 2 * self.per_force(source, speed, frequency)
        backward = (x - 1j * y) / 2 * np.conj(self.per_force(source, speed, -frequency))
        return np.array([forward + backward, -1j * (forward - backward)])

    def sag(self, speed: float = 0.0) -> Array:
        """Return the x and y of the deflection under the weight and the steady loads."""
        deflection = complex(self.per_force(STEADY, speed))
        return np.array([deflection.real, deflection.imag])

    def without(self, source: str) -> "Residuals":
        """Return the same residuals with one source left out."""
        return self._replace(sources={name: index for name, index in self.sources.items() if name != source})


def as_real_matrix(factor: complex) -> Array:
    """Return the matrix that does to (x, y) what the factor does to x + iy."""
    return np.array([[factor.real, -factor.imag], [factor.imag, factor.real]])
