"""What a model asks of the reduction of its shafts."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from rotorsim.dynamics.machine import PLAIN_LENGTH
from rotorsim.model.spec import Spec
from rotorsim.rotors.base import MAIN, STANDARD_GRAVITY, ReductionOptions, ShaftLoad


class Detail(NamedTuple):
    """Which of a shaft's modes to keep: see `ReductionOptions`. The speeds are multiples of the top one."""

    cutoff: float
    least_modes: int
    ceiling: float
    for_transient: bool = False
    modes_for_loads: tuple[int, ...] = ()  # for each spool
    as_in_0_2: bool = False


# A transient must step through every mode that it keeps, so it keeps few.
TRANSIENT = Detail(12, 3, 60, for_transient=True)
LINEAR, WHOLE = Detail(15, 10, math.inf), Detail(math.inf, 0, math.inf)


def reduction_options(
    spec: Spec, detail: Detail, top_speed: float, force_at: float | None, is_at_rest: bool
) -> ReductionOptions:
    """Describe each spool's places, loads and frequencies. `is_at_rest` says that no spool ever turns."""
    if spec.rotor is None or not spec.rotor.has_length:
        return ReductionOptions(spec.gravity_value, len(spec.bearing))
    ratios = spec.rotor.speed_ratios
    fastest = top_speed * max(map(abs, ratios.values()))
    turning = [load.highest_frequency(top_speed * abs(ratios[load.spool])) for load in spec.load]
    turning += [bearing.passing_ratio * fastest for bearing in spec.bearing]
    top = max(fastest, *turning, 0) or math.sqrt(STANDARD_GRAVITY / PLAIN_LENGTH)
    steady, varying = list[tuple[str, float, complex]](), list[tuple[str | None, ShaftLoad]]()
    for index, load in enumerate(spec.load):
        if (force := load.steady_force(turns=bool(ratios[load.spool]) and not is_at_rest)) is not None:
            steady.append((load.spool, load.at or 0.0, force))
        elif load.acts(spec.program.steady):
            spectrum = load.spectrum(top_speed * abs(ratios[load.spool]))
            varying.append(
                (load.spool if load.is_placed else None, ShaftLoad(f"load.{index}", load.at, spectrum))
            )

    def options_of(number: int, spool: str) -> ReductionOptions:
        bearings = [own for own in spec.bearing if spool in (own.spool, own.to)]
        elements = {f"element.{index}": own for index, own in enumerate(spec.element) if own.spool == spool}
        pushing = [own for own in elements.values() if own.pushes_shaft]
        python_force_at = force_at if spool == MAIN.name else None
        return ReductionOptions(
            spec.gravity_value,
            bearings=_places(own.at for own in (*bearings, *pushing)),
            moments=_places(own.at for own in bearings if own.gives_moments),
            loads=_places([*(own.at for own in spec.load if own.spool == spool), python_force_at]),
            probes=_places(own.at for own in spec.probe if own.spool == spool),
            steady_loads=tuple((at, force) for on, at, force in steady if on == spool),
            varying_loads=tuple(load for on, load in varying if on in (spool, None)),
            cracks=tuple(
                ShaftLoad(name, own.at, own.kink_spectrum(top_speed * abs(ratios[spool])))
                for name, own in elements.items()
                if not own.pushes_shaft
            ),
            force_at=python_force_at,
            cutoff=detail.cutoff * top,
            least_modes=detail.least_modes,
            ceiling=detail.ceiling * top,
            for_transient=detail.for_transient,
            springs=tuple(own.rough_spring(fastest or top) for own in bearings),
            contacts={
                name: (own.at or 0.0, own.impact_stiffness)
                for name, own in elements.items()
                if own.impact_stiffness
            },
            modes_for_loads=detail.modes_for_loads[number] if detail.modes_for_loads else 0,
            as_in_0_2=detail.as_in_0_2,
        )

    options = {name: options_of(number, name) for number, name in enumerate(ratios)}
    return options.pop(MAIN.name)._replace(of_spools=options)


def _places(typed: Iterable[float | None]) -> tuple[float, ...]:
    return tuple(at for at in typed if at is not None)
