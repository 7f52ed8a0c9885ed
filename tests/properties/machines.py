"""Seeded random machines of ordinary proportions, at speeds from 10 to 100,000 rpm, with features in pairs.

Every number is in SI. The speed is drawn apart from the machine's natural frequency, so that many machines turn far
below or far above it. ROTORSIM_SEEDS=5 draws every pair of features five times.
"""

import copy
import itertools
import math
import os
import zlib

import numpy as np
import pytest

import rotorsim

GRAVITY = 9.80665
STEEL = {"density": 7850, "young_modulus": 210e9, "shear_modulus": 81e9}
SEEDS = int(os.environ.get("ROTORSIM_SEEDS", 1))
ROTORS = ("point", "jeffcott", "rigid", "shaft")


def between(rng, low, high):
    return float(np.exp(rng.uniform(math.log(low), math.log(high))))


def with_units(value, key=""):
    """Give speeds, frequencies and angles the units that a model must state."""
    if isinstance(value, dict):
        return {name: with_units(entry, name) for name, entry in value.items()}
    if isinstance(value, list):
        return [with_units(entry, key) for entry in value]
    unit = {"speed": "rad/s", "frequency": "rad/s", "phase": "rad", "angle": "rad", "tilt": "rad"}.get(key)
    return f"{float(value)!r} {unit}" if unit else value


class Machine:
    """A rotor on two linear bearings, to which features are added. `keys` is its model."""

    def __init__(self, rng, rotor):
        self.rng, self.kind = rng, rotor
        self.speed = float(rng.choice([-1, 1])) * between(rng, 10, 1e5) * math.pi / 30
        self.diameter = between(rng, 0.012, min(0.08, 160 / abs(self.speed)))
        self.length = rng.uniform(10, 22) * self.diameter
        self.rigidity = STEEL["young_modulus"] * math.pi * self.diameter**4 / 64
        own_mass = STEEL["density"] * self.length * math.pi * self.diameter**2 / 4
        disks = [
            self.disk(part, rng.uniform(0.5, 3) * own_mass) for part in (0.3, 0.62)[: rng.integers(1, 3)]
        ]
        self.mass = own_mass + sum(disk["mass"] for disk in disks)
        self.stiffness = 48 * self.rigidity / (0.75 * self.length) ** 3
        self.frequency = math.sqrt(self.stiffness / self.mass)  # about the first natural one
        self.sag = self.mass * GRAVITY / self.stiffness
        damping = 2 * rng.uniform(0.01, 0.04) * self.frequency
        self.is_placed = rotor in ("rigid", "shaft")
        tables = {
            "point": {"mass": self.mass},
            "jeffcott": {
                "mass": self.mass,
                "stiffness": self.stiffness,
                "external_damping": damping * self.mass,
                "journal_mass": 0.1 * self.mass,
            },
            "rigid": {
                "mass": self.mass,
                "centre_of_mass": 0.42 * self.length,
                "diametral_inertia": self.mass * self.length**2 / 12,
                "polar_inertia": self.mass * self.diameter**2,
            },
            "shaft": {
                "material": dict(STEEL),
                "section": [
                    {"length": 0.45 * self.length, "diameter": self.diameter},
                    {"length": 0.55 * self.length, "diameter": rng.uniform(0.85, 1.15) * self.diameter},
                ],
                "disk": disks,
                "mass_damping": damping,
                "stiffness_damping": between(rng, 1e-4, 1e-2) / self.frequency,
            },
        }
        ends = (0.05, 0.8)[: 1 if rotor == "point" else 2]
        self.keys = {
            "speed": self.speed,
            "rotor": {"type": rotor, **tables[rotor]},
            "bearing": [self.linear_bearing() | self.at(part) for part in ends],
            "load": [],
            "element": [],
            "probe": [self.at(0.5), self.at(1.0)] if self.is_placed else [],
        }

    def at(self, part):
        return {"at": part * self.length} if self.is_placed else {}

    def anywhere(self):
        return self.at(float(self.rng.choice([0.2, 0.3, 0.5, 0.7, 1.0])))

    def disk(self, part, mass):
        polar = mass * (2 * self.diameter) ** 2 / 2
        return {
            "at": part * self.length,
            "mass": mass,
            "polar_inertia": polar,
            "diametral_inertia": 0.6 * polar,
        }

    def linear_bearing(self):
        stiffness = between(self.rng, 1, 100) * self.stiffness
        damping = between(self.rng, 0.03, 0.3) * stiffness / self.frequency
        return {
            "type": "linear",
            "stiffness": [stiffness, self.rng.uniform(1, 2) * stiffness],
            "damping": damping,
        }

    def short_film(self, load):
        """A film that carries the load at an eccentricity of 0.5 to 0.8, by the short bearing's closed form."""
        eccentricity, clearance = (
            self.rng.uniform(0.5, 0.8),
            between(self.rng, 1e-3, 3e-3) * self.diameter / 2,
        )
        gap, length = 1 - eccentricity**2, 0.5 * self.diameter
        per_viscosity = (
            abs(self.speed) * self.diameter / 2 * length**3 / clearance**2 * eccentricity / (4 * gap**2)
        )
        viscosity = load / per_viscosity / math.sqrt(math.pi**2 * gap + 16 * eccentricity**2)
        sizes = {"diameter": self.diameter, "length": length, "clearance": clearance}
        return {"film": "short", **sizes, "viscosity": viscosity}

    def replace_bearing(self, index, keys):
        kept = {key: value for key, value in self.keys["bearing"][index].items() if key in MOUNTING}
        self.keys["bearing"][index] = keys | kept

    def model(self, changes=None):
        return rotorsim.Model(with_units(self.keys)).replace(changes or {})

    def at_its_speed(self):
        """Return the model with so narrow a range of speeds that `stability` and `response` are quick."""
        low, high = (f"{part * abs(self.speed)!r} rad/s" for part in (0.99, 1))
        return self.model({"speeds": {"from": low, "to": high, "points": 2}})

    def with_keys(self, **keys):
        other = copy.copy(self)
        other.keys = copy.deepcopy(self.keys) | keys
        return other


MOUNTING = ("at", "on", "to", "pedestal", "misalignment")


def films(machine):
    """Plain films, under a load that grows with the speed, so that they do not whirl."""
    acceleration = max(GRAVITY, 1e-3 * machine.diameter * machine.speed**2)
    machine.keys["gravity"] = acceleration
    count = min(2, len(machine.keys["bearing"]))
    for index in range(count):
        machine.replace_bearing(
            index, {"type": "plain", **machine.short_film(machine.mass * acceleration / count)}
        )


def tilted_film(machine):
    """A film on a fixed grid, which has its own integrator."""
    films(machine)
    machine.keys["bearing"][0]["tilt"] = [0.0, 0.0]


def damper(machine):
    stiffness = between(machine.rng, 2, 10) * machine.stiffness
    weight = machine.mass * machine.keys.get("gravity", GRAVITY)
    clearance = max(4e-3 * machine.diameter, 4 * weight / stiffness)
    viscosity = 0.2 * stiffness / machine.frequency * clearance**3 / (math.pi * machine.diameter**4 / 16)
    sizes = {
        "diameter": machine.diameter,
        "length_ratio": 0.5,
        "clearance": clearance,
        "viscosity": viscosity,
    }
    keys = {"type": "damper", "film": "short", "cavitation": "none", "centring_stiffness": stiffness}
    machine.replace_bearing(0, keys | sizes)


def pedestal(machine):
    stiffness = between(machine.rng, 3, 30) * machine.stiffness
    keys = {
        "mass": 0.3 * machine.mass,
        "stiffness": stiffness,
        "damping": 0.05 * stiffness / machine.frequency,
    }
    machine.keys["bearing"][0]["pedestal"] = keys


def support(machine):
    stiffness = between(machine.rng, 5, 50) * machine.stiffness
    keys = {"mass": machine.mass, "stiffness": stiffness, "damping": 0.05 * stiffness / machine.frequency}
    machine.keys["support"] = [{"name": "frame", **keys}]
    for bearing in machine.keys["bearing"][:2]:
        bearing["on"] = "frame"


def steady_load(machine):
    x, y = machine.rng.uniform(-0.4, 0.4, 2) * machine.mass * GRAVITY
    machine.keys["load"].append({"type": "constant", "x": x, "y": y} | machine.anywhere())


def seal(machine):
    direct, damping = 0.3 * machine.stiffness, 0.1 * machine.stiffness / machine.frequency
    cross = math.copysign(0.2 * damping * min(abs(machine.speed), machine.frequency), machine.speed)
    keys = {"stiffness": [[direct, cross], [-cross, direct]], "damping": damping, "centre": [0.0, 0.0]}
    machine.keys["element"].append({"type": "seal", "law": "linear", **keys} | machine.at(0.55))


def third_bearing(machine):
    raised = {"misalignment": [0.2 * machine.sag, -0.3 * machine.sag]}
    machine.keys["bearing"].append(machine.linear_bearing() | machine.at(0.4) | raised)


def internal_damping(machine):
    """As much as can be had without whirl above the critical speed."""
    time = min(0.1 / abs(machine.speed), 0.01 * machine.frequency / machine.speed**2, 0.3 / machine.frequency)
    if machine.kind == "jeffcott":
        machine.keys["rotor"]["internal_damping"] = time * machine.stiffness
    else:
        machine.keys["rotor"]["material"]["internal_damping"] = time


def axial_force(machine):
    buckling = math.pi**2 * machine.rigidity / machine.length**2
    machine.keys["rotor"]["axial_force"] = machine.rng.uniform(-0.1, 0.3) * buckling


def torque(machine):
    machine.keys["rotor"]["torque"] = machine.rng.uniform(-0.01, 0.01) * machine.rigidity / machine.length


def coupling(machine):
    springs = {
        "lateral_stiffness": 20 * machine.stiffness,
        "bending_stiffness": 5 * machine.rigidity / machine.length,
    }
    machine.keys["rotor"]["coupling"] = [
        {"at": 0.66 * machine.length, "length": 0.02 * machine.length, "levers": True} | springs
    ]


def further_spool(machine, name, speed_ratio, **more):
    section = {"length": machine.length, "diameter": 2.5 * machine.diameter, "bore": 2.2 * machine.diameter}
    spools = machine.keys["rotor"].setdefault("spool", [])
    spools.append({"name": name, "speed_ratio": speed_ratio, "section": [section], **more})
    ends = [machine.linear_bearing() | machine.at(part) | {"spool": name} for part in (0.0, 1.0)]
    machine.keys["bearing"] += [machine.linear_bearing() | machine.at(0.9) | {"to": name}, *ends]
    machine.keys["probe"].append(machine.at(0.35) | {"spool": name})


def bowed_casing(machine):
    further_spool(machine, "casing", 0.0, bow={"amplitude": 0.5 * machine.sag, "phase": 1.0})


def second_spool(machine):
    further_spool(machine, "outer", -0.7)


# Each feature, with the rotors that can have it. They are added in this order.
FEATURES = {
    films: ROTORS,
    damper: ROTORS,
    pedestal: ROTORS,
    support: ROTORS,
    steady_load: ROTORS,
    seal: ROTORS,
    third_bearing: ("rigid", "shaft"),
    internal_damping: ("jeffcott", "shaft"),
    **dict.fromkeys((axial_force, torque, coupling, bowed_casing, second_spool), ("shaft",)),
}


def stable_machine(name, features, seed, rotors=ROTORS):
    """Draw machines with these features until one is stable. `name` gives each property draws of its own."""
    words = " ".join([name, *(feature.__name__ for feature in features)])
    rng = np.random.default_rng([zlib.crc32(words.encode()), seed])
    kinds = [kind for kind in rotors if all(kind in FEATURES.get(feature, ROTORS) for feature in features)]
    for _ in range(40):
        # Most faults have been in shafts.
        machine = Machine(rng, "shaft" if rng.random() < 0.5 else str(rng.choice(kinds)))
        for feature in features:
            feature(machine)
        if rotorsim.stability(machine.at_its_speed()).summary()["stable"]:
            return machine
    raise AssertionError(f"no stable machine was drawn for {words}")


def pairs(name, quick, slow=None, features=tuple(FEATURES)):
    """Parametrise a test by `features` and `seed`: `quick` pairs in the quick suite, and `slow` more, or all."""
    every = list(itertools.combinations(features, 2))
    order = np.random.default_rng(zlib.crc32(name.encode())).permutation(len(every))
    chosen = order if slow is None or SEEDS > 1 else order[: quick + slow]
    cases = [
        pytest.param(
            every[index],
            seed,
            id="-".join([*(feature.__name__ for feature in every[index]), str(seed)]),
            marks=() if number < quick and not seed else pytest.mark.slow,
        )
        for seed in range(SEEDS)
        for number, index in enumerate(chosen)
    ]
    return pytest.mark.parametrize(("features", "seed"), cases)
