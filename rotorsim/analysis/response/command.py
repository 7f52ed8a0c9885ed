"""The steady linear response to harmonic loads: against speed, and against their frequency."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from rotorsim.analysis.response import notes as remarks
from rotorsim.analysis.response.forced import Motion, Resonance, Tone, same_frequency
from rotorsim.analysis.response.margins import OperatingRange, operating_range
from rotorsim.analysis.response.peaks import Peak
from rotorsim.analysis.response.result import Response
from rotorsim.analysis.response.sampling import Samples
from rotorsim.analysis.response.shapes import Shape, resonances, shape_arrays, shape_of
from rotorsim.analysis.response.stations import Stations
from rotorsim.analysis.response.studies import AgainstFrequency, AgainstSpeed
from rotorsim.analysis.result import summary_of
from rotorsim.analysis.stability.threshold import scan_notes, scan_of
from rotorsim.dynamics.machine import Machine
from rotorsim.inputs.schema import KeyProblem, Overload
from rotorsim.model.display import Display
from rotorsim.model.model import Model, naming, spec_of
from rotorsim.model.settings import Speeds
from rotorsim.model.spec import Spec
from rotorsim.support.arrays import Array, BoolArray, ComplexArray
from rotorsim.support.interrupt import safe_interrupt

_UNJUDGED = dict.fromkeys(("separation_margin", "required_margin", "passes"))
_INCOMPLETE = "The response has too many sharp peaks to resolve them all. Narrow the range, or add damping."


class _Part(NamedTuple):
    """Of a result."""

    machine: Machine
    values: dict[str, Any]
    arrays: dict[str, Any]
    shapes: list[Shape]
    notes: list[str]


@safe_interrupt()
def response(model: Model) -> Response:
    """Find the steady linear response to unbalance, bow, rotating forces and base motion.

    Args:
        model: A machine with at least one harmonic load. Its `[speeds]` sets the range, and its `[response]` the
            operating range and any range of forcing frequencies.

    Returns:
        A `Response`, whose amplitudes, phases and ellipses have the shape (speed, station). The peaks, with their
        amplification factors and separation margins, are in `summary()`.

    Example:
        At resonance the amplitude is the unbalance force over c ω, here 10 N over 10⁴ N/m:

        >>> model = rotorsim.Model(
        ...     speed="100 rad/s",
        ...     rotor={"type": "point", "mass": "10 kg"},
        ...     bearing=[{"type": "linear", "stiffness": 1e5, "damping": 100}],
        ...     load=[{"type": "unbalance", "eccentricity": "0.1 mm"}],
        ... )
        >>> print(f"{rotorsim.response(model).major_axis.max() * 1e3:.2f} mm")
        1.00 mm
    """
    spec, display = spec_of(model), Display(model)
    with naming(model):
        parts = [_against_speed(spec, display)]
        if spec.response.frequencies is not None:
            parts.append(_against_frequency(spec, spec.response.frequencies, display))
    shapes = [shape for part in parts for shape in part.shapes]
    summary = summary_of(
        model,
        [note for part in parts for note in part.notes],
        speed=parts[0].machine.speed,
        amplitudes="zero-to-peak",
        **{key: value for part in parts for key, value in part.values.items()},
        shapes=[shape.entry for shape in shapes],
    )
    arrays = {name: array for part in parts for name, array in part.arrays.items()}
    return Response(model=model, _summary=summary, **arrays, **shape_arrays(parts[0].machine, shapes))


def summarise_response(spec: Spec, display: Display) -> tuple[dict[str, Any], list[str]]:
    """The values against speed, and the warnings."""
    part = _against_speed(spec, display)
    return part.values, part.notes


def _with_default_range(spec: Spec) -> Spec:
    """Up to twice the maximum continuous speed, if the model's own is lower."""
    highest = spec.response.maximum_continuous_speed or 0.0
    if spec.speeds.end or highest <= max(spec.top_speed, spec.speeds.start or 0.0):
        return spec
    return spec.model_copy(update={"speeds": spec.speeds.model_copy(update={"end": 2 * highest})})


def _shown(samples: Samples, asked: list[float], given: Speeds) -> tuple[Array, ComplexArray]:
    """The points that the arrays hold, and the amplitudes there. A given number of `points` is kept to."""
    points = sorted(samples.solved if given.points is None else samples.solved.keys() & asked)
    return np.array(points), np.array([samples.solved[point] for point in points])


def _against_speed(spec: Spec, display: Display) -> _Part:
    spec = _with_default_range(spec)
    operating = operating_range(spec.response, spec.top_speed)
    study = AgainstSpeed(scan_of(spec), spec.speeds)
    machine, samples, grid = study.machine, study.samples, study.grid.tolist()
    own, stations = abs(machine.speed), Stations(spec, machine)
    asked = [*grid, own] if grid[0] <= own <= grid[-1] else grid
    samples.add(asked)
    if not samples.solved.keys() & asked:
        study.scan.linear(grid[-1])
        raise KeyProblem("load", "its frequency is that of an undamped mode, so there is no steady response.")
    peaks = [stations.peaks(samples, index) for index in range(len(study.tones))]
    crests = [resonances(of_tone) for of_tone in peaks]
    samples.add([speed for of_tone in crests for speed in of_tone])
    entries, shapes = list[dict[str, Any]](), list[Shape]()
    notes = [] if samples.is_complete else [_INCOMPLETE]
    for index, tone in enumerate(study.tones):
        motion = _at_own_speed(study, tone, notes)
        now = stations.entries(None if motion is None else motion.at_stations(machine))
        largest = stations.largest(samples, index, peaks[index])
        listed = [
            {
                **entry,
                "peak_speed": machine.sense * speed,
                "peak_major_axis": size,
                "peaks": [_speed_peak(peak, tone, machine.sense, operating) for peak in of_station],
            }
            for entry, (size, speed), of_station in zip(now, largest, peaks[index], strict=True)
        ]
        entries.append(_described(tone, own) | {"stations": listed})
        shapes += _speed_shapes(study, tone, motion, crests[index]) if machine.nodes else []
    speeds, amplitudes = _shown(samples, asked, spec.speeds)
    stable = _stable(study, speeds, asked)
    arrays = {"speed": machine.sense * speeds, "stable": stable.astype(np.int64)}
    arrays |= stations.arrays(amplitudes[:, 0])
    if len(study.tones) > 1:
        arrays |= stations.arrays_by_direction("further", amplitudes[:, 1:])
    notes += scan_notes(spec, study.scan, [*grid, own], display)
    notes += remarks.unstable_notes(study.scan, speeds, stable, display)
    notes += remarks.amplitude_notes(study, display)
    notes += remarks.peak_notes(speeds, amplitudes, display)
    notes += remarks.load_notes(study)
    notes += remarks.mesh_notes(machine, max(tone.frequency(grid[-1]) for tone in study.tones), display)
    values = entries[0] | {"further": entries[1:]} | _margins(study, operating, entries)
    return _Part(machine, values, arrays, shapes, notes)


def _described(tone: Tone, speed: float) -> dict[str, Any]:
    return {"loads": tone.loads, "ratio": tone.ratio or None, "frequency": tone.frequency(speed)}


def _at_own_speed(study: AgainstSpeed, tone: Tone, notes: list[str]) -> Motion | None:
    """With every other tone that has the same frequency there."""
    speed = abs(study.machine.speed)
    frequency = tone.frequency(speed)
    if not frequency and not study.machine.seats:
        return None
    alike = [
        other for other in study.tones if frequency and same_frequency(other.frequency(speed), frequency)
    ]
    try:
        return study.motion(speed, alike or [tone])
    except Overload:
        return None  # `scan_notes` says so
    except Resonance:
        notes.append(
            f"At the model's speed {tone.loads[0]} meets an undamped mode, so it has no steady response."
        )
        return None


def _speed_peak(peak: Peak, tone: Tone, sense: float, operating: OperatingRange | None) -> dict[str, Any]:
    if not tone.ratio:
        # At a fixed frequency, a peak's width in speed says nothing of the damping.
        peak, operating = Peak(peak.at, peak.amplitude), None
    return {
        "speed": sense * peak.at,
        "amplitude": peak.amplitude,
        "amplification_factor": peak.amplification_factor,
        "half_power_speeds": [None if speed is None else sense * speed for speed in peak.half_power],
        **(_UNJUDGED if operating is None else operating.judged(peak)),
    }


def _speed_shapes(
    study: AgainstSpeed, tone: Tone, own: Motion | None, crests: list[float]
) -> Iterator[Shape]:
    machine = study.machine
    if own is not None:
        yield shape_of(machine, own, peak=None, speed=machine.speed, **_described(tone, machine.speed))
    for speed in (speed for speed in crests if speed in study.samples.solved):
        motion = study.motion(speed, [tone])
        yield shape_of(machine, motion, peak="speed", speed=machine.sense * speed, **_described(tone, speed))


def _stable(study: AgainstSpeed, speeds: Array, asked: list[float]) -> BoolArray:
    """Between two of the speeds `asked` for that agree, no modes are solved."""

    def is_stable(speed: float) -> bool:
        return study.scan.modes(speed).instability <= 0

    known = sorted(study.samples.solved.keys() & asked)
    shares = np.interp(speeds, known, [is_stable(speed) for speed in known], left=0.5, right=0.5)
    each = zip(speeds.tolist(), shares.tolist(), strict=True)
    return np.array([is_stable(speed) if 0 < share < 1 else bool(share) for speed, share in each])


def _margins(study: AgainstSpeed, operating: OperatingRange | None, entries: list[Any]) -> dict[str, Any]:
    """Passing is certain only if every speed at which a peak could fail was solved."""
    judged = [entry for entry in entries if entry["ratio"]]
    if operating is None or not judged:
        return {"operating_range": None, "margins_pass": None}
    verdicts = {peak["passes"] for entry in judged for own in entry["stations"] for peak in own["peaks"]}
    low, high = operating.reach
    is_covered = any(points[0] <= low and high <= points[-1] for points, *_ in study.samples.stretches)
    is_certain = is_covered and study.samples.is_complete and None not in verdicts
    return {
        "operating_range": [study.machine.sense * speed for speed in operating],
        "margins_pass": False if False in verdicts else is_certain or None,
    }


def _against_frequency(spec: Spec, given: Speeds, display: Display) -> _Part:
    study = AgainstFrequency(spec, given)
    machine, samples = study.machine, study.samples
    stations = Stations(spec, machine)
    peaks = stations.peaks(samples, 0)
    crests = resonances(peaks)
    samples.add(crests)
    listed = [
        label | {"peaks": [_frequency_peak(peak) for peak in own]}
        for label, own in zip(stations.labels, peaks, strict=True)
    ]
    described = {"peak": "frequency", "speed": machine.speed, "loads": study.loads, "ratio": None}
    shapes = [
        shape_of(machine, study.motion(frequency), **described, frequency=frequency)
        for frequency in crests
        if machine.nodes and frequency in samples.solved
    ]
    frequencies, amplitudes = _shown(samples, study.grid.tolist(), given)
    arrays = {"frequency": frequencies} | stations.arrays_by_direction("swept", amplitudes[:, 0])
    notes = [*remarks.frequency_notes(study, display), *([] if samples.is_complete else [_INCOMPLETE])]
    notes += remarks.mesh_notes(machine, float(frequencies[-1]), display)
    return _Part(machine, {"swept": {"loads": study.loads, "stations": listed}}, arrays, shapes, notes)


def _frequency_peak(peak: Peak) -> dict[str, Any]:
    return {
        "frequency": peak.at,
        "amplitude": peak.amplitude,
        "amplification_factor": peak.amplification_factor,
        "half_power_frequencies": peak.half_power,
    }
