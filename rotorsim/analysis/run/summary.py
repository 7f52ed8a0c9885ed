"""What a run says of itself, alone or as a point of a sweep."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from rotorsim.analysis.run.excitations import acting_excitations
from rotorsim.analysis.run.history import History
from rotorsim.analysis.run.integration import Outcome
from rotorsim.analysis.run.measures import (
    bearing_entries,
    element_entries,
    noise_level,
    probe_entries,
    watched,
)
from rotorsim.analysis.run.motion import (
    PERIODIC,
    Evidence,
    Motion,
    examine,
    unless_drifting,
)
from rotorsim.analysis.run.noisy_motion import under_noise
from rotorsim.analysis.run.notes import (
    ending_note,
    event_notes,
    rest_notes,
    run_notes,
    runs_away,
)
from rotorsim.analysis.run.resolution import main_paths, settled_sampling_notes, whole_run_sampling_notes
from rotorsim.analysis.run.unstable_ramp import ramp_notes
from rotorsim.analysis.run.window import Window
from rotorsim.dynamics.equilibrium import bearing_loads
from rotorsim.dynamics.events import last_event
from rotorsim.dynamics.lyapunov import Growth
from rotorsim.dynamics.ode import Ode
from rotorsim.elements.speed_program import SpeedProgram
from rotorsim.inputs.schema import Overload
from rotorsim.model.display import Display
from rotorsim.model.settings import Run
from rotorsim.model.spec import Spec
from rotorsim.support.arrays import Array
from rotorsim.support.errors import SolverError

_RUN_LONGER = "run longer (raise run.revolutions), or continue the saved result."
_RAISE_THE_LIMIT = "it ran as long as it may, so raise run.max_revolutions."


class RunSummary:
    """It keeps no samples, so that a sweep can put off `finished` and measure many Lyapunov exponents at once."""

    def __init__(
        self,
        spec: Spec,
        ode: Ode,
        outcome: Outcome,
        settled: History,
        display: Display,
        evidence: Evidence,
        settled_by: str = "samples",
    ) -> None:
        """Unless it is `settled_by` its samples, `settled` is no part of the run, but its fate."""
        machine, history, whole = ode.machine, outcome.history, outcome.status == "ok"
        self._per_time = machine.rate * machine.time_unit
        self._notes = list(run_notes(spec, ode, outcome))
        self._evidence, self._settled_by = evidence, settled_by if whole else None
        self._runs_away = evidence.motion.name == "transient" and runs_away(machine, history)
        self._advice = _RAISE_THE_LIMIT if spec.run.until == "settled" else _RUN_LONGER
        self.wants_growth = whole and (self._evidence.needs_exponent or spec.run.lyapunov)
        self.settled_times = (float(settled.times[0]), float(settled.times[-1]))
        self.reason = "" if whole else ending_note(ode, outcome, display)
        at_rest = self._evidence.motion.name == "equilibrium"
        if at_rest and settled_by == "samples":
            self._notes += rest_notes(ode, outcome)
        elif whole and not at_rest:
            self._notes += settled_sampling_notes(machine, settled)
        if whole:
            self._notes += event_notes(machine, settled, display)
        if whole and len(settled.times) > 1:
            self._notes += whole_run_sampling_notes(ode, outcome, float(settled.times[1] - settled.times[0]))
        if not machine.program.steady and outcome.status != "interrupted":
            self._notes += ramp_notes(spec, ode, float(history.times[-1]) / machine.rate, display)
        static_loads = self._static_loads(ode) if whole else np.zeros(len(machine.seats))
        self._values = {
            "duration": history.times[-1] / self._per_time,
            "revolutions": machine.program.travel(history.times[-1] / machine.rate) / (2 * math.pi),
            "settled_from": settled.times[0] / self._per_time if whole else None,
            "parts": [
                f"bearing {index}: {part.name}"
                for index, seat in enumerate(machine.seats)
                for part in seat.parts
            ],
            "bearings": bearing_entries(
                spec, ode, history, settled if whole else None, at_rest, static_loads
            ),
            "elements": element_entries(spec, machine, settled if whole else None),
            "probes": probe_entries(machine, history, settled if whole else None),
        }

    def _static_loads(self, ode: Ode) -> Array:
        try:
            return np.hypot(*bearing_loads(ode.machine).T)
        except (Overload, SolverError) as error:
            self._notes.append(f"static_transmissibility is null, as no equilibrium was found. {error}")
            return np.zeros(len(ode.machine.seats))

    def finished(self, growth: Growth | None) -> tuple[dict[str, Any], list[str]]:
        """The values and the warnings. `growth` is measured from the run's end, if `wants_growth`."""
        motion, notes = self._evidence.decide(growth), list(self._notes)
        if self.reason:
            notes.append(self.reason)
        if motion.doubt and not self._runs_away:
            notes.append(f"{motion.doubt}: {self._advice}")
        if motion.name == "random":
            notes.append(
                "Noise dominates this motion, so its peaks change with the noise's seed and with the run's length. "
                "`rotorsim verify` shows by how much its statistics scatter."
            )
        if self.wants_growth and growth is None:
            notes.append("There is no Lyapunov exponent: the orbit ends soon after the run does.")
        if growth and not growth.resolved:
            notes.append(
                "Nearby orbits converge too fast to follow, so the Lyapunov exponent may be lower still."
            )
        exponent = self._evidence.exponent(growth) * self._per_time if growth else None
        values = {"motion": motion.name, "period": motion.period, "lyapunov_exponent": exponent}
        values["settled_by"] = None if motion.name == "transient" else self._settled_by
        return values | self._values, notes


def examined(ode: Ode, run: Run, settled: History, outcome: Outcome) -> Evidence:
    machine = ode.machine
    on_ramp = not machine.program.steady and settled.times[0] < machine.program.duration * machine.rate
    if on_ramp or settled.times[0] < last_event(machine)[0] * machine.rate or outcome.status != "ok":
        return Evidence(Motion("transient"))
    window, acting = watched(machine, settled), acting_excitations(machine, settled)
    if not machine.program.steady:
        # It is named by the speed at which it holds.
        held = replace(machine, program=SpeedProgram(machine.program.end, machine.program.end))
        slower, machine = held.rate / machine.rate, held
        window = Window(window.times * slower, window.position, window.velocity / slower)
    period = machine.load_period(acting)
    if period is not None:
        period *= machine.rate
    if ode.force_varies_with_time(outcome.state):
        period = period or 2 * math.pi
    evidence = examine(window, settled.thickness, period, noise_level(run))
    if machine.noises:
        bandwidth = min(noise.bandwidth for noise in machine.noises) / machine.rate
        return under_noise(evidence, window, period, bandwidth, is_linear=ode.is_linear and not machine.films)
    if evidence.motion.name in PERIODIC and len(machine.seats) + len(machine.probes) > 1:
        return unless_drifting(evidence, main_paths(machine, settled), noise_level(run) * machine.length_unit)
    return evidence
