"""Repeat an analysis with each approximation tightened in turn, and say whether its results are converged."""

import math
from collections.abc import Iterator
from typing import Any

from rotorsim.analysis.result import summary_of
from rotorsim.bearings.gas_journal import GasPadBearing
from rotorsim.model.loads import NoiseLoad
from rotorsim.model.model import Model, inline, naming, spec_of
from rotorsim.model.spec import Spec
from rotorsim.support.errors import InputError, SolverError, suggestion
from rotorsim.support.interrupt import safe_interrupt
from rotorsim.sweeps.workers import check_workers, local_workers
from rotorsim.verification import comparison
from rotorsim.verification.approximations import RUN_LENGTH, Changes, Tightening, tightenings
from rotorsim.verification.comparison import Change, Summary
from rotorsim.verification.repeats import ANALYSES, as_a_part, repeated
from rotorsim.verification.result import Verification

TOLERANCE = 0.02
_MOST_KEYS_NAMED = 4
_SCATTER_MARGIN = 4.0  # standard errors of one run, within which two runs' statistics may differ by chance
_COMPARISONS = {
    "bearing": comparison.bearing_values,
    "stability": comparison.stability_values,
    "response": comparison.response_values,
}
_CHAOS = (
    "The orbit is chaotic, so any change at all sends it along another path. Its statistics are compared, and not "
    "its peaks: the root mean squares of the motion and of the bearings' forces."
)
_NOISE = (
    "A longer run sees another part of the noise, so for the run's length only the statistics are compared."
)
_RING_MAP = (
    "A floating ring always uses its force map, so `map_error` of `run` is the only check of that map."
)


@safe_interrupt()
def verify(model: Model, analysis: str = "run", *, workers: int | None = None) -> Verification:
    """Repeat an analysis with each approximation tightened in turn, and report how far its main results move.

    The approximations are the shaft's modes and mesh, the film's grid, time step and force map, the tolerance, the
    sampling and the run's length. Only those that the model uses are checked.

    Args:
        model: The machine, with the settings that are to be checked.
        analysis: `run`, `bearing`, `stability` or `response`. A bearing that has no orbit gets `bearing` for `run`.
        workers: How many local processes; by default one for each core.

    Returns:
        A `Verification`. Its `summary()` has `converged`, and in `checks` the largest relative `change` for each
        `approximation`, the `quantity` that changed most, and `advice` that names the key to change.

    Example:
        >>> model = rotorsim.load("oil_whirl", {"run.revolutions": 10})
        >>> checks = rotorsim.verify(model, workers=1).summary()["checks"]
        >>> [(check["approximation"], check["converged"]) for check in checks]
        [('tolerance', True), ('sampling', True), ('run length', False)]
    """
    spec = spec_of(model)
    if analysis not in ANALYSES:
        advice = suggestion(str(analysis), ANALYSES)
        raise InputError(f"analysis: found {analysis!r}, which cannot be verified. {advice}")
    check_workers(workers)
    if analysis == "run" and (spec.axial or any(isinstance(keys, GasPadBearing) for keys in spec.bearing)):
        analysis = "bearing"
    with as_a_part():
        base = ANALYSES[analysis](model)
        if base["status"] == "failed":
            raise SolverError(f"The run itself fails, so there is nothing to verify. {base['warnings'][-1]}")
        with naming(model):
            repeats = tightenings(model, analysis, base)
    outcomes = repeated(model, analysis, repeats, local_workers(workers))
    checks = [_check(spec, analysis, base, *pair) for pair in zip(repeats, outcomes, strict=True)]
    summary = summary_of(
        model,
        [*base["warnings"], *_notes(spec, analysis, base, repeats)],
        analysis=analysis,
        converged=all(check["converged"] for check in checks),
        tolerance=TOLERANCE,
        compared="statistics" if base.get("motion") == "chaotic" else "values",
        checks=checks,
    )
    return Verification(model=model, _summary=summary)


def _has_noise(spec: Spec) -> bool:
    return any(isinstance(load, NoiseLoad) and load.acts(spec.program.steady) for load in spec.load)


def _by_statistics(spec: Spec, base: Summary, repeat: Tightening) -> bool:
    """Say whether the two runs follow different paths, however accurate both are."""
    return base.get("motion") == "chaotic" or (repeat.approximation == RUN_LENGTH and _has_noise(spec))


def _changes(
    spec: Spec, analysis: str, base: Summary, repeat: Tightening, other: Summary
) -> Iterator[Change]:
    if analysis != "run":
        yield from _COMPARISONS[analysis](base, other)
        return
    by_statistics = _by_statistics(spec, base, repeat)
    # On a ramp, the root mean squares show when a whirl began.
    if by_statistics or not spec.program.steady:
        yield from comparison.run_statistics(base, other)
    if not by_statistics:
        yield from comparison.run_values(base, other)
    elif base["motion"] == "chaotic" and other["motion"] not in ("chaotic", "transient"):
        yield Change("motion", 1.0, "chaotic", other["motion"])


def _check(
    spec: Spec, analysis: str, base: Summary, repeat: Tightening, outcome: Summary | str
) -> dict[str, Any]:
    """Return one entry of the summary's `checks`."""
    entry = {
        "approximation": repeat.approximation,
        "tightened": _in_words(repeat.changes),
        "keys": repeat.changes,
    }
    if isinstance(outcome, str):
        unknown = dict.fromkeys(("change", "quantity", "before", "after"))
        advice = f"With {entry['tightened']} the analysis failed, so this is not checked. {outcome}"
        return entry | unknown | {"converged": False, "advice": advice}
    nothing = Change("none", 0.0, None, None)
    largest = max(_changes(spec, analysis, base, repeat, outcome), key=lambda own: own.size, default=nothing)
    converged = largest.size <= TOLERANCE
    return entry | {
        "change": largest.size,
        "quantity": largest.quantity,
        "before": largest.before,
        "after": largest.after,
        "converged": converged,
        "advice": "" if converged else _advice(spec, base, repeat, largest),
    }


def _advice(spec: Spec, base: Summary, repeat: Tightening, largest: Change) -> str:
    if _by_statistics(spec, base, repeat) and largest.size < _SCATTER_MARGIN * base["scatter"]:
        key = "run.revolutions" if spec.run.duration is None else "run.duration"
        factor = math.ceil((_SCATTER_MARGIN * base["scatter"] / TOLERANCE) ** 2)
        return f"The statistics scatter by {base['scatter']:.1%} in so short a run. Make {key} {factor} times as large."
    if repeat.is_coarser:
        return (
            f"A limit allows nothing finer, so the repeat had {_in_words(repeat.changes)}. The model's own error is "
            "probably smaller than this change."
        )
    advice = f"Set {_in_words(repeat.changes)}, and verify again."
    if repeat.approximation == RUN_LENGTH and spec.run.until != "settled" and not _has_noise(spec):
        return f'{advice} Or set run.until = "settled".'
    if repeat.approximation in ("tolerance", "film time step") and not (
        spec.program.steady or _has_noise(spec)
    ):
        return (
            "If a whirl starts on this ramp, add a `noise` load, or integration error decides when. "
            f"Otherwise set {_in_words(repeat.changes)}. Then verify again."
        )
    return advice


def _in_words(changes: Changes) -> str:
    """Word the changes as a model file has them. Those that repeat for every bearing or section are shortened."""
    words = [f"{key} = {inline(value).removesuffix('.0')}" for key, value in changes.items()]
    if len(words) > _MOST_KEYS_NAMED:
        return f"{words[0]}, and likewise {len(words) - 1} more"
    return ", ".join(words)


def _notes(spec: Spec, analysis: str, base: Summary, repeats: list[Tightening]) -> Iterator[str]:
    if analysis != "run":
        return
    checked = {repeat.approximation for repeat in repeats}
    if base["motion"] == "chaotic":
        yield _CHAOS
    elif RUN_LENGTH in checked and _has_noise(spec):
        yield _NOISE
    each = zip(spec.bearing, base["bearings"], strict=True)
    if any(entry["map_error"] is not None and "force_map" not in keys.offered_keys() for keys, entry in each):
        yield _RING_MAP
