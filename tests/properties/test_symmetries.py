"""On random machines, a change that means nothing changes no result. The expected values come from symmetry."""

import copy
import math

import numpy as np
from properties.machines import GRAVITY, ROTORS, pairs, stable_machine
from pytest import approx

import rotorsim


def loaded(name, features, seed, rotors=ROTORS):
    """Draw a machine, and give it an unbalance, a knock and perhaps a crack."""
    machine = stable_machine(name, features, seed, rotors)
    force, period = 0.05 * machine.mass * GRAVITY, 2 * math.pi / machine.frequency
    knock = [[period, 0, 0], [1.2 * period, force, -force], [1.5 * period, 0, 0]]
    machine.keys["load"] += [
        {"type": "unbalance", "amount": force / machine.speed**2, "phase": 0.7} | machine.anywhere(),
        {"type": "table", "rows": knock} | machine.anywhere(),
    ]
    if machine.kind == "shaft" and machine.rng.random() < 0.5:
        crack = {"type": "crack", "law": "cosine", "depth_ratio": 0.25, "angle": 2.0}
        machine.keys["element"].append(crack | machine.at(0.37))
    samples = max(32, math.ceil(16 * machine.frequency / abs(machine.speed)))
    machine.keys["start"] = {"position": "equilibrium"}
    machine.keys["run"] = {
        "duration": min(6 * period, 40 * math.pi / abs(machine.speed)),
        "samples_per_revolution": samples,
        "integrator": "compiled",
        "tolerance": 1e-10,
    }
    return machine


def results(machine):
    """Return a run's paths at the probes and its bearing forces, the static loads, and the lowest roots."""
    model = machine.at_its_speed()
    orbit, modes = rotorsim.simulate(model), rotorsim.stability(model).summary()["modes"]
    return {
        "journals": orbit.x + 1j * orbit.y,
        "probes": orbit.probe_x + 1j * orbit.probe_y,
        "forces": orbit.fx + 1j * orbit.fy,
        "loads": rotorsim.bearing_performance(model).load @ [1, 1j],
        "roots": np.array([complex(mode["growth_rate"], mode["frequency"]) for mode in modes[:4]]),
    }


def assert_same(found, expected, tolerance=1e-4):
    for name, values in expected.items():
        assert found[name] == approx(values, abs=tolerance * np.abs(values).max(initial=0)), name


def end_for_end(machine):
    """Return the machine's mirror image in a plane across its axis. The sense of rotation stays the same."""
    keys = copy.deepcopy(machine.keys)
    rotor = keys["rotor"]
    placed = [entry for name in ("bearing", "load", "element", "probe") for entry in keys[name]]
    for entry in (*placed, *rotor.get("disk", ()), *rotor.get("coupling", ())):
        entry["at"] = machine.length - entry["at"] - entry.get("length", 0.0) * ("levers" in entry)
    if machine.kind == "rigid":
        rotor["centre_of_mass"] = machine.length - rotor["centre_of_mass"]
    else:
        rotor["section"].reverse()
        rotor["torque"] = -rotor.get("torque", 0.0)
    return machine.with_keys(**keys)


def reversed_shaft(machine):
    """Return the machine's mirror image in the plane x = 0, in which the shaft turns the other way."""
    keys = copy.deepcopy(machine.keys)
    keys["speed"] *= -1
    rotor = keys["rotor"]
    bows = [spool["bow"] for spool in rotor.get("spool", ()) if "bow" in spool]
    for entry in (rotor, *keys["bearing"], *keys["load"], *keys["element"], *bows):
        for name in entry.keys() & {"x", "torque"}:
            entry[name] *= -1
        for name in entry.keys() & {"phase", "angle"}:
            entry[name] = math.pi - entry[name]
        if "misalignment" in entry:
            entry["misalignment"][0] *= -1
        if "rows" in entry:
            entry["rows"] = (np.array(entry["rows"]) * [1, -1, 1]).tolist()
        if entry.get("type") == "seal":
            entry["stiffness"] = np.transpose(entry["stiffness"]).tolist()
    return machine.with_keys(**keys)


@pairs("end for end", quick=2, slow=25)
def test_turning_a_machine_end_for_end_changes_nothing(features, seed):
    machine = loaded("end for end", features, seed)
    if machine.is_placed:
        found = results(end_for_end(machine))
    else:
        found = results(machine.with_keys(bearing=machine.keys["bearing"][::-1]))
        found |= {name: found[name][..., ::-1] for name in ("journals", "forces", "loads")}
    assert_same(found, results(machine))


@pairs("reversed", quick=2, slow=25)
def test_reversing_the_shaft_mirrors_the_motion(features, seed):
    machine = loaded("reversed", features, seed)
    found = results(reversed_shaft(machine))
    assert_same(
        {name: own if name == "roots" else -own.conj() for name, own in found.items()}, results(machine)
    )


@pairs("split load", quick=2, slow=15)
def test_splitting_the_loads_changes_nothing(features, seed):
    machine = loaded("split load", features, seed)

    def part(load, share):
        scaled = {name: share * load[name] for name in load.keys() & {"x", "y", "amount"}}
        return (
            load
            | scaled
            | ({"rows": (np.array(load["rows"]) * [1, share, share]).tolist()} if "rows" in load else {})
        )

    halves = [part(load, share) for share in (0.3, 0.7) for load in machine.keys["load"]]
    assert_same(results(machine.with_keys(load=halves)), results(machine))


@pairs("split bearing", quick=2, slow=20)
def test_splitting_a_bearing_changes_nothing(features, seed):
    """A shaft's bearing becomes two at one place. A Jeffcott rotor's one bearing becomes one for each end."""
    machine = loaded("split bearing", features, seed, ROTORS[1:])
    whole = machine.keys["bearing"][-1]
    if machine.is_placed:
        sizes = {
            name: np.divide(whole[name], 2).tolist()
            for name in whole.keys() & {"stiffness", "damping", "viscosity"}
        }
        found = results(
            machine.with_keys(bearing=[*machine.keys["bearing"][:-1], whole | sizes, whole | sizes])
        )
        for name in ("forces", "loads"):
            found[name][..., -2] += found[name][..., -1]
    else:
        found = results(machine.with_keys(bearing=[whole, whole]))
        machine = machine.with_keys(bearing=[whole])
        del found["roots"]  # two bearings add the modes in which the ends move apart
    found |= {name: found[name][..., :-1] for name in ("journals", "forces", "loads")}
    assert_same(results(machine), found)
