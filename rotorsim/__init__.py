"""Rotors in fluid-film bearings.

>>> import rotorsim
>>> orbit = rotorsim.simulate(rotorsim.load("oil_whirl"))
>>> orbit.motion
'limit-cycle'
"""

import importlib
from typing import TYPE_CHECKING, Any

from rotorsim.support.errors import InputError, Interrupted, RotorsimWarning, SolverError
from rotorsim.support.version import __version__

if TYPE_CHECKING:
    from rotorsim.analysis.bearing.command import BearingPerformance, bearing_performance
    from rotorsim.analysis.cycles.command import cycles
    from rotorsim.analysis.cycles.result import Cycles
    from rotorsim.analysis.film.command import film_state
    from rotorsim.analysis.film.result import FilmState
    from rotorsim.analysis.response import Response, response
    from rotorsim.analysis.result import Result
    from rotorsim.analysis.run.command import simulate
    from rotorsim.analysis.run.orbit import Orbit
    from rotorsim.analysis.stability.command import Stability, stability
    from rotorsim.model.model import Model, load
    from rotorsim.plugins.registry import element
    from rotorsim.results import read
    from rotorsim.sweeps.result import Sweep
    from rotorsim.sweeps.run import sweep
    from rotorsim.verification.command import verify
    from rotorsim.verification.result import Verification

__all__ = [
    "BearingPerformance",
    "Cycles",
    "FilmState",
    "InputError",
    "Interrupted",
    "Model",
    "Orbit",
    "Response",
    "Result",
    "RotorsimWarning",
    "SolverError",
    "Stability",
    "Sweep",
    "Verification",
    "__version__",
    "bearing_performance",
    "cycles",
    "element",
    "film_state",
    "load",
    "read",
    "response",
    "simulate",
    "stability",
    "sweep",
    "verify",
]

# Imported on first use, so that `rotorsim --help` does not wait for Numba and SciPy.
_MODULES = {
    "analysis.film.command": ("film_state",),
    "analysis.film.result": ("FilmState",),
    "analysis.run.orbit": ("Orbit",),
    "analysis.bearing.command": ("BearingPerformance", "bearing_performance"),
    "analysis.stability.command": ("Stability", "stability"),
    "analysis.cycles.command": ("cycles",),
    "analysis.cycles.result": ("Cycles",),
    "analysis.response": ("Response", "response"),
    "analysis.result": ("Result",),
    "analysis.run.command": ("simulate",),
    "model.model": ("Model", "load"),
    "sweeps.result": ("Sweep",),
    "sweeps.run": ("sweep",),
    "verification.command": ("verify",),
    "verification.result": ("Verification",),
    "results": ("read",),
    "plugins.registry": ("element",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(importlib.import_module(f"rotorsim.{module}"), name)
    raise AttributeError(f"module 'rotorsim' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
