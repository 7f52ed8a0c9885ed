"""A bearing's coefficients against speed, as the file that ROSS's BearingElement.load reads."""

from pathlib import Path

import numpy as np
import tomli_w

from rotorsim.analysis.result import Result
from rotorsim.analysis.stability.command import Stability
from rotorsim.model.model import spec_of
from rotorsim.support.errors import InputError
from rotorsim.support.files import atomic_write

# What each generation of ROSS calls the table's axis.
SPEED_AXES = {"ross": "speed", "ross2": "frequency"}


def export_bearing(result: Result, table: str, bearing: int, path: Path, force: bool) -> None:
    if not isinstance(result, Stability) or spec_of(result.model).dimensionless:
        raise InputError(
            "ROSS needs coefficients against speed, with units: export a result of `rotorsim stability`."
        )
    if not 0 <= bearing < result.stiffness.shape[1]:
        raise InputError(
            f"There is no bearing {bearing}: the model has {result.stiffness.shape[1]}, counted from 0."
        )
    # ROSS's shaft always turns from +x to +y, so a reversed one is mirrored.
    mirror = np.array([[1, -1], [-1, 1]]) if result.speed.min() < 0 else 1
    entry = {"n": 0, "tag": f"Bearing {bearing}", SPEED_AXES[table]: np.abs(result.speed).tolist()}
    for letter, matrices in (("k", result.stiffness), ("c", result.damping)):
        for row, column in np.ndindex(2, 2):
            entry[f"{letter}{'xy'[row]}{'xy'[column]}"] = (matrices[:, bearing] * mirror)[
                :, row, column
            ].tolist()
    with atomic_write(path, force) as scratch:
        scratch.write_text(tomli_w.dumps({f"BearingElement_Bearing {bearing}": entry}), encoding="utf-8")
