"""Breathing cracks, against independent solutions, beam theory and fracture mechanics."""

import math

import numpy as np
import pytest
from element_types.machines import STEEL, apart, line, on_spring, path
from independent.rotor_odes import orbit
from pytest import approx
from rotors.shafts import middle_per_force, shaft

import rotorsim
from rotorsim.element_types.crack import open_compliances

HINGE = {"type": "crack", "law": "hinge", "stiffness_loss": 0.25}
DENSITY_0 = {"density": 0, "young_modulus": 210e9, "shear_modulus": 81e9}


def jeffcott(speed, crack, ends=1):
    return rotorsim.Model(
        speed=f"{speed!r} rad/s",
        gravity=1,
        rotor={"type": "jeffcott", "mass": 1, "stiffness": 1, "external_damping": 0.1},
        bearing=[{"type": "linear", "stiffness": 1e6, "damping": 10}] * ends,
        element=[crack],
        run={"revolutions": 60},
    )


@pytest.mark.parametrize("ends", [0, 1, 2])
def test_gaschs_hinge_at_half_its_critical_speed(ends):
    """The radii are an independent solver's."""
    found = rotorsim.simulate(
        jeffcott(0.5, HINGE, ends) if ends else on_spring(0.5, 1, 0.1, HINGE, gravity=1)
    )
    radii = [abs(line(found, path(found, 0 if ends else None), order)) for order in (1, 2, 3)]
    assert radii == approx([0.10763, 0.61664, 0.01842], abs=3e-5)
    assert found.motion == "synchronous"


@pytest.mark.parametrize("law", ["hinge", "cosine"])
@pytest.mark.parametrize("speed", [0.7, -1.3])
def test_a_turned_crack_with_a_loss_across_it(law, speed):
    def acceleration(time, z, v):
        towards = np.exp(1j * (speed * time + 1))
        own = z[0] / towards
        opening = (own.real > 0) if law == "hinge" else (1 + own.real / abs(own)) / 2
        force = opening * (0.25 * own.real + 0.1j * own.imag) * towards
        return force + 0.3 * speed**2 * np.exp(1j * speed * time) - z - 0.1 * v - 1j

    keys = HINGE | {"law": law, "cross_loss": 0.1, "angle": "1 rad"}
    found = rotorsim.simulate(
        on_spring(speed, 1, 0.1, keys, gravity=1, eccentricity=0.3, run={"revolutions": 5})
    )
    assert apart(path(found), orbit(acceleration, [-1j], found.time)[0]) < 1e-5


@pytest.mark.parametrize("law", ["hinge", "cosine"])
def test_stability_says_that_it_takes_the_mean_loss(law):
    """Each direction of the crack lies along the deflection for half of a turn, and it is open for half of that."""
    found = rotorsim.stability(on_spring(0.5, 1, 0, HINGE | {"law": law, "cross_loss": 0.1}, gravity=1))
    assert [mode["frequency"] for mode in found.summary()["modes"]] == approx([math.sqrt(1 - 0.35 / 4)] * 2)
    assert any("averaged over a turn" in note for note in found.warnings)


def test_a_shallow_cracks_compliance_is_that_of_an_edge_crack_in_a_half_plane():
    """K = 1.122 σ √(π a) along a front whose depth is a parabola, with σ = 4 M / (π R³)."""
    depth = 2e-6
    squared_depths = depth**2 * math.sqrt(2 * depth) * 16 / 15
    expected = (1.122 * 4 / math.pi) ** 2 * math.pi * squared_depths
    assert open_compliances(depth / 2)[0] == approx(expected, rel=1e-3)


def beam(crack_at, **more):
    rotor = {
        "type": "shaft",
        "material": STEEL,
        "section": [{"length": 1, "diameter": 0.02, "elements": more.pop("elements", 10)}],
        "disk": [{"at": 0.5, "mass": 10}],
        "mass_damping": 20,
    }
    return rotorsim.Model(
        speed="0 rpm",
        rotor=rotor | more,
        bearing=[{"type": "linear", "at": at, "stiffness": 1e9, "damping": 1e4} for at in (0, 1)],
        element=[{"type": "crack", "law": "hinge", "at": crack_at, "depth_ratio": 0.4, "angle": "-90 deg"}],
        run={"duration": "2 s", "tolerance": 1e-7},
    )


@pytest.mark.parametrize(
    ("at", "more"), [(0.33, {}), (0.5, {"elements": 4}), (0.33, {"material": STEEL | {"density": 0}})]
)
def test_an_open_crack_adds_the_sag_of_a_kink(at, more):
    """By virtual work, a kink c M at x lowers the middle by c M x / 2."""
    model = beam(at, **more)
    opened, closed = (
        rotorsim.simulate(model.replace({"element.0.angle": angle})).probe_y[-1, 0]
        for angle in ("-90 deg", "90 deg")
    )
    own_weight = more.get("material", STEEL)["density"] * math.pi * 1e-4
    moment = 9.80665 * (10 * at / 2 + own_weight * at * (1 - at) / 2)
    poisson = 211 / (2 * 81.2) - 1
    compliance = open_compliances(0.4)[0] * (1 - poisson**2) / (211e9 * 0.01**3)
    assert closed - opened == approx(compliance * moment * at / 2, rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("law", ["hinge", "cosine"])
def test_a_cracked_shafts_harmonics_do_not_depend_on_its_mesh_or_its_modes(law):
    turning = {
        "speed": "40 rad/s",
        "element.0.law": law,
        "run": {"revolutions": 24, "integrator": "compiled"},
    }
    lines = []
    for more in (
        {"elements": 6, "modes": "all", "stiffness_damping": 1e-5},
        {"elements": 24, "stiffness_damping": 1e-5},
    ):
        found = rotorsim.simulate(beam(0.4, **more).replace(turning))
        lines.append(np.array([line(found, path(found, 0), order, 8) for order in (1, 2, 3)]))
    assert apart(*lines) < 0.01


@pytest.mark.parametrize(
    ("model", "changes", "words"),
    [
        ("oil_whirl", {"element": [HINGE]}, "needs a shaft that bends"),
        (
            "oil_whip",
            {"element": [{"type": "crack", "law": "hinge", "depth_ratio": 0.1}]},
            "takes stiffness_loss",
        ),
        ("friswell_rotor", {"element": [HINGE | {"at": 0.7}]}, "takes depth_ratio"),
        ("friswell_rotor", {"element": [HINGE | {"at": 0.7, "depth_ratio": 0.1}]}, "one or the other"),
        ("cracked_shaft", {"rotor.section.0.bore": "5 mm"}, "solid section"),
    ],
)
def test_what_cannot_be_is_refused(model, changes, words):
    with pytest.raises(rotorsim.InputError, match=words):
        rotorsim.stability(rotorsim.load(model, changes))


def kink_per_moment(depth_ratio, diameter):
    """Return the open crack's compliances, towards it and across it, for the steel of `rotors.shafts`."""
    return (
        np.array(open_compliances(depth_ratio)) * (1 - (210 / 162 - 1) ** 2) / (210e9 * (diameter / 2) ** 3)
    )


def slow_roll(cracks, modes="auto", load=-1e4, **rotor):
    keys = {"stiffness_damping": 1e-5, "modes": modes, **rotor}
    return shaft(
        "30 rpm",
        0.5,
        0.05,
        rotor=keys,
        gravity=0,
        load=[{"type": "constant", "at": 0.25, "y": load}],
        element=[{"type": "crack", "law": "cosine", "depth_ratio": 0.4, **crack} for crack in cracks],
        probe=[{"at": 0.25}],
        run={"revolutions": 2, "integrator": "compiled"},
    )


def breathing(force, angle, at):
    """Return what a cosine crack adds at the middle, as x + iy: by virtual work, its kink times at / 2."""
    towards, (along, across) = np.exp(1j * angle), kink_per_moment(0.4, 0.05)
    moment = force * at / 2 / towards
    opening = (1 + moment.real / np.abs(moment)) / 2
    return opening * (along * moment.real + 1j * across * moment.imag) * towards * at / 2


@pytest.mark.parametrize(
    ("places", "modes", "more"),
    [
        ([0.22], "auto", {}),
        ([0.22], 0, {}),
        pytest.param([0.22], 8, {}, marks=pytest.mark.slow),
        pytest.param(
            [0.22], "auto", {"material": DENSITY_0, "disk": [{"at": 0.1, "mass": 5}]}, marks=pytest.mark.slow
        ),
        pytest.param([0.1, 0.22], 0, {"stiffness_damping": 1e-4}, marks=pytest.mark.slow),
        pytest.param([0.21, 0.22], "auto", {"stiffness_damping": 1e-4}, marks=pytest.mark.slow),
    ],
)
def test_cracks_breathe_at_slow_roll_whatever_modes_are_kept(places, modes, more):
    """On two bearings, statics alone gives the moment at each crack."""
    found = rotorsim.simulate(slow_roll([{"at": at} for at in places], modes, **more))
    late = found.time > 1
    added = sum(breathing(-1e4j, math.pi * found.time[late], at) for at in places)
    intact = -1e4j * middle_per_force(0.5, 0.05, 1e9)
    assert path(found, 0)[late] - intact == approx(added, abs=2e-3 * np.abs(added).max())


@pytest.mark.parametrize("modes", [0, pytest.param(2, marks=pytest.mark.slow)])
def test_a_varying_load_opens_a_crack_whatever_modes_are_kept(modes):
    """As at slow roll, but the load turns backward."""
    load = {"type": "rotating", "at": 0.25, "force": 1e4, "ratio": -1}
    found = rotorsim.simulate(slow_roll([{"at": 0.22}], modes).replace({"load": [load]}))
    angle = math.pi * found.time[found.time > 1]
    force = 1e4 * np.exp(-1j * angle)
    added = path(found, 0)[found.time > 1] - force * middle_per_force(0.5, 0.05, 1e9)
    assert added == approx(breathing(force, angle, 0.22), abs=3e-3 * np.abs(added).max())


@pytest.mark.parametrize("speed", ["10 rpm", "3000 rpm"])
@pytest.mark.parametrize("law", ["hinge", "cosine"])
def test_the_statics_take_a_cracks_mean_compliance(law, speed):
    """Each direction of the crack lies along the bend for half of a turn, and it is open for half of that."""
    found = rotorsim.bearing_performance(slow_roll([{"at": 0.22, "law": law}]).replace({"speed": speed}))
    added = kink_per_moment(0.4, 0.05).sum() / 4 * 1e4 * 0.11**2
    middle = np.abs(found.station - 0.25).argmin()
    assert -found.deflection[middle, 1] == approx(1e4 * middle_per_force(0.5, 0.05, 1e9) + added, rel=1e-6)


def test_the_statics_of_a_standing_shaft_take_its_crack_as_it_stands():
    """At its angle of 0, the crack lies across the bend, and is half open."""
    found = rotorsim.bearing_performance(slow_roll([{"at": 0.22}]).replace({"speed": "0 rpm"}))
    expected = -1e4j * middle_per_force(0.5, 0.05, 1e9) + breathing(-1e4j, 0.0, 0.22)
    assert complex(*found.deflection[np.abs(found.station - 0.25).argmin()]) == approx(expected, rel=1e-4)


@pytest.mark.parametrize("elements", [4, 48])
def test_a_cracked_shafts_frequency_does_not_depend_on_its_mesh(elements):
    """A heavy disk on a light shaft has ω² = 1 / (m a), with the crack's mean compliance in the flexibility a."""
    model = slow_roll([{"at": 0.22, "law": "hinge"}], disk=[{"at": 0.25, "mass": 5000}])
    model = model.replace({"rotor.section.0.elements": elements, "speeds.points": 2, "speeds.to": "60 rpm"})
    flexibility = middle_per_force(0.5, 0.05, 1e9) + kink_per_moment(0.4, 0.05).sum() / 4 * 0.11**2
    found = rotorsim.stability(model).summary()["first_forward_frequency"]
    assert found == approx((5000 * flexibility) ** -0.5, rel=1e-3)


@pytest.mark.parametrize("speed", ["0 rad/s", pytest.param("5 rad/s", marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", ["jeffcott", "shaft"])
def test_a_bow_does_not_open_a_crack(kind, speed):
    """A bow has no stress, so a slow rotor without weight shows the bow alone."""
    if kind == "shaft":
        model = slow_roll([{"at": 0.22, "law": "hinge"}], load=0)
    else:
        model = jeffcott(5, HINGE).replace(
            {"rotor.stiffness": 1e5, "rotor.external_damping": 200, "gravity": 0}
        )
    changes = {
        "speed": speed,
        "rotor.bow": {"amplitude": 1e-4, "phase": "20 deg"},
        "start.position": "equilibrium",
    }
    model = model.replace(
        changes
        | {"run": {"revolutions": 1, "integrator": "compiled"}, "speeds": {"to": "6 rad/s", "points": 2}}
    )
    assert np.abs(path(rotorsim.simulate(model), 0)) == approx(1e-4, rel=2e-3)
    disk = len(model["bearing"])
    assert rotorsim.response(model).summary()["stations"][disk]["major_axis"] == approx(1e-4, rel=2e-3)
