import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import film_of, path, steady

import rotorsim
from rotorsim.film.bore import RING
from rotorsim.film.gas import GasFilm
from rotorsim.film.gas_layer import GasLayer, Grooves

REST = np.zeros(2)


def test_small_bearing_number_is_incompressible():
    at, liquid = (
        np.array([0.3, -0.4]),
        film_of({"type": "plain", "film": "finite", "cavitation": "none", "length_ratio": 1}),
    )
    for gas, oil in zip(
        GasFilm(RING, 1.0, compressibility=1e-4).linearised(at, 1.0), liquid.linearised(at, 1.0), strict=True
    ):
        assert np.abs(gas - oil).max() < 0.015 * np.abs(oil).max()


@pytest.mark.parametrize("number", [0.5, 5, 50])
@pytest.mark.parametrize("whirl", [1e-6, 0.3, 1.0])
def test_ausmans_first_order_solution(number, whirl):
    """Ausman (1959). A forward whirl sees the bearing number Λ (1 − 2ν)."""
    felt = number * (1 - 2 * whirl)
    root = np.sqrt(1 + 1j * felt)
    expected = 6 * math.pi / number * np.conj(1j * felt / (1 + 1j * felt) * (1 - np.tanh(root) / root))
    _, stiffness, damping = GasFilm(RING, 1.0, compressibility=number).dynamic_coefficients(REST, 1.0, whirl)
    assert ((stiffness + 1j * whirl * damping) @ [1, -1j])[0] == pytest.approx(expected, rel=1e-3)


def test_large_bearing_number():
    """P H tends to √(1 + 1.5 ε²) all round (Elrod & Burgdorfer 1959), so the force is radial."""
    e, film = 0.5, GasFilm(RING, 1.0, refinement=3, compressibility=1e5)
    expected = -2 * math.pi * math.sqrt(1 + 1.5 * e * e) / e * (1 / math.sqrt(1 - e * e) - 1)
    assert film.force(np.array([e, 0.0]), REST, 1.0) * 1e5 / 6 == pytest.approx(
        [expected, 0], abs=0.01 * abs(expected)
    )


def test_mass_is_conserved():
    """What the grooves pump in crosses every radius, and nothing leaves a journal on balance."""
    layer = GasLayer(
        np.array([0, 2 * math.pi]), np.linspace(0.6, 1.4, 41), True, True, True, Grooves(2, 0.5, -0.3, 0.8)
    )
    gap = np.ones_like(layer.angle)
    flows = layer.outflow(layer.steady(gap, 30), gap, 30)
    assert flows[0] < 0 and np.ptp(flows) < 1e-8 * abs(flows[0])
    ring = GasFilm(RING, 1.0, compressibility=8.0)
    at = np.array([0.6, 0.0])
    assert (
        np.abs(
            ring.layer.outflow(ring.settled(at, REST, 1.0), RING.pads[0].gap(ring.layer.angle, *at), 8.0)
        ).max()
        < 1e-8
    )


def test_narrow_grooves_against_resolved_ones():
    """One of 200 spiral grooves, drawn on a fine grid."""
    rows, grooves, pitch = (
        np.linspace(0.9, 1.1, 481),
        Grooves(1.5, 0.5, -math.pi / 4, 0.96),
        2 * math.pi / 400,
    )
    narrow = GasLayer(np.array([0, pitch]), rows, True, True, True, grooves)
    resolved = replace(narrow, angles=np.linspace(0, pitch, 41), grooves=Grooves())
    inside = ((resolved.angle + np.log(resolved.row)) / pitch % 1 < 0.5) & (resolved.row > 0.96)
    loads = [
        layer.moments(np.ones_like(gap)) @ (layer.steady(gap, 20) - 1)
        for layer, gap in ((narrow, np.ones_like(narrow.angle)), (resolved, 1 + 1.5 * inside))
    ]
    assert loads[1] == pytest.approx(loads[0], rel=0.06)


@pytest.mark.slow
def test_a_run_turns_unstable_at_the_threshold():
    model = rotorsim.load(
        "gas_plain",
        {
            "bearing.refinement": 0.5,
            "start": {"position": "equilibrium", "offset": [0.003, 0]},
            "speeds.points": 8,
        },
    )
    threshold = rotorsim.stability(model).summary()["threshold_speed"]
    for factor in (0.96, 1.04):
        orbit = rotorsim.simulate(
            model.replace({"speed": f"{factor * threshold} rad/s", "run.tolerance": 1e-8})
        )
        _, earlier, later = np.array_split(path(orbit).real, 3)
        assert (np.ptp(later) > np.ptp(earlier)) == (factor > 1)


def test_grooves_and_pads_steady_a_light_rotor():
    few = {"speeds": {"from": "39000 rpm", "to": "41000 rpm", "points": 2}, "load": "0.5 N"}
    assert not rotorsim.stability(rotorsim.load("gas_plain", {**few, "speed": "40000 rpm"})).summary()[
        "stable"
    ]
    for name in ("gas_herringbone", "gas_pivoted_pad"):
        assert rotorsim.stability(rotorsim.load(name, few)).summary()["stable"]
        forward, backward = (
            steady(rotorsim.load(name, {"speed": speed})) for speed in ("40000 rpm", "-40000 rpm")
        )
        assert (backward["eccentricity"], backward["attitude_deg"]) == pytest.approx(
            (forward["eccentricity"], forward["attitude_deg"]), abs=1e-3
        )
