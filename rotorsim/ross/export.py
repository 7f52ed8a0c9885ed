"""A bearing's coefficients against speed, as the file that ROSS's BearingElement.load reads."""

from pathlib import Path

import numpy as np
import tomli_w

from rotorsim.analysis.result import Result
from rotorsim.analysis.stability.command import Stability
from rotorsim.analysis.stability.threshold import scan_of
from rotorsim.bearings.base import BearingKeys
from rotorsim.bearings.damper import Damper
from rotorsim.bearings.linear import LinearBearing
from rotorsim.dynamics.bearing_view import BearingView
from rotorsim.dynamics.equations import condensed
from rotorsim.dynamics.linear import LinearMachine
from rotorsim.model.model import spec_of
from rotorsim.support.arrays import Array
from rotorsim.support.errors import InputError
from rotorsim.support.files import atomic_write

# What each generation of ROSS calls the table's axis.
SPEED_AXES = {"ross": "speed", "ross2": "frequency"}
_MIRROR = np.array([[1, -1], [-1, 1]])


def export_bearing(result: Result, table: str, bearing: int, path: Path, force: bool) -> None:
    """Write one bearing's stiffness, damping and any mass against the speed of the bearing's own spool."""
    spec = spec_of(result.model)
    if not isinstance(result, Stability) or spec.dimensionless:
        raise InputError(
            "ROSS needs coefficients against speed, with units: export a result of `rotorsim stability`."
        )
    if not 0 <= bearing < result.stiffness.shape[1]:
        raise InputError(
            f"There is no bearing {bearing}: the model has {result.stiffness.shape[1]}, counted from 0."
        )
    assert spec.rotor is not None
    spool = spec.bearing[bearing].spool
    if not (ratio := spec.rotor.speed_ratios[spool]):
        raise InputError(
            f"Bearing {bearing} is on the spool '{spool}', which does not turn, so it has no table against its "
            "speed. `--table speeds` gives its coefficients against the main shaft's speed."
        )
    speeds = ratio * result.speed
    # ROSS's shaft always turns from +x to +y, so a spool that turns the other way is mirrored.
    mirror = _MIRROR if speeds.min() < 0 else 1
    entry = {"n": 0, "tag": f"Bearing {bearing}", SPEED_AXES[table]: np.abs(speeds).tolist()}
    for letter, matrices in _coefficients(result, bearing).items():
        for row, column in np.ndindex(2, 2):
            entry[f"{letter}{'xy'[row]}{'xy'[column]}"] = (matrices * mirror)[:, row, column].tolist()
    with atomic_write(path, force) as scratch:
        scratch.write_text(tomli_w.dumps({f"BearingElement_Bearing {bearing}": entry}), encoding="utf-8")


def _coefficients(result: Stability, bearing: int) -> dict[str, Array]:
    """Return arrays of shape (speeds, 2, 2), by ROSS's letters: k, c and, if the bearing has an added mass, m."""
    spec = spec_of(result.model)
    keys = spec.bearing[bearing]
    saved = {"k": result.stiffness[:, bearing], "c": result.damping[:, bearing]}
    if (mass := _given_mass(keys)) is not None:
        return saved | {"m": np.broadcast_to(mass, saved["k"].shape)}
    if not isinstance(keys, Damper) or not (keys.fluid_inertia or _given_mass(keys.inner) is not None):
        return saved
    # A result does not hold the oil's mass, which depends on the equilibrium at each speed.
    scan = scan_of(spec)
    found = [_damper_coefficients(scan.linear(abs(speed)), bearing, keys) for speed in result.speed.tolist()]
    return dict(zip("kcm", np.swapaxes(found, 0, 1), strict=True))


def _given_mass(keys: BearingKeys | None) -> Array | None:
    return keys.mass if isinstance(keys, LinearBearing) else None


def _damper_coefficients(linear: LinearMachine, bearing: int, keys: Damper) -> Array:
    """Return the stiffness, damping and mass that the journal feels in a damper, each of shape (2, 2).

    Moving parts are eliminated at the damper's whirl frequency ω. K − ω² M + i ω C is then exact at that frequency.
    """
    machine, view = linear.machine, BearingView(linear.machine, bearing)
    stiffness, damping = view.matrices(linear.films_of(bearing))
    mass = np.zeros_like(stiffness)
    for film in view.films:
        position = film.port.displacement(linear.coordinates) / film.oil.clearance
        mass += view.rows(film).T @ film.added_mass(position, machine.speed) @ view.rows(film)
    if not view.parts:
        return np.array([stiffness, damping, mass])[:, :2, :2]
    parts, outer = [part.index for part in view.parts], view.outer
    mass[outer:, outer:] += machine.structure.mass[np.ix_(parts, parts)]
    if (given := _given_mass(keys.inner)) is not None:
        # This mass acts between the journal and the housing. The housing's own term is already in the structure.
        mass[:4, :4] += np.kron([[1, -1], [-1, 0]], given)
    frequency = view.seat.whirl_ratio * machine.rate
    dynamic = stiffness + 1j * frequency * damping - frequency**2 * mass
    real_part, damping = np.array(condensed(dynamic, outer, frequency))[:, :2, :2]
    stiffness = linear.coefficients(bearing)[0]
    return np.array([stiffness, damping, (stiffness - real_part) / frequency**2])
