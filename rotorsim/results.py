"""Open a saved result of any kind."""

from pathlib import Path

from rotorsim.analysis.bearing.command import BearingPerformance
from rotorsim.analysis.cycles.result import Cycles
from rotorsim.analysis.film.result import FilmState
from rotorsim.analysis.response import Response
from rotorsim.analysis.result import Result
from rotorsim.analysis.run.orbit import Orbit
from rotorsim.analysis.stability.command import Stability
from rotorsim.storage.hdf5 import read_record
from rotorsim.support.errors import InputError
from rotorsim.sweeps.result import Sweep
from rotorsim.verification.result import Verification

_KINDS: dict[str, type[Result]] = {
    kind.kind: kind
    for kind in (Orbit, FilmState, BearingPerformance, Stability, Cycles, Response, Sweep, Verification)
}


def read(path: str | Path) -> Result:
    """Open a saved result of any kind, from this or an earlier release.

    Args:
        path: Its HDF5 file.

    Returns:
        An `Orbit`, a `Sweep` or another `Result`, as its `kind` says.

    Example:
        >>> rotorsim.bearing_performance(rotorsim.load("friswell_short")).save("bearing.h5")
        >>> rotorsim.read("bearing.h5").kind
        'bearing'
    """
    record = read_record(Path(path), lazy=True)
    kind = record.attributes.get("kind")
    if kind not in _KINDS:
        raise InputError(
            f"{path} holds a result of kind {kind!r}, which this version of rotorsim does not know."
        )
    try:
        return _KINDS[kind]._from_record(record, str(path))
    except InputError:
        raise
    except (KeyError, ValueError) as error:
        raise InputError(f"{path} is damaged: {error} is missing or unreadable.") from None
