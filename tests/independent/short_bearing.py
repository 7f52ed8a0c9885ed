"""A point rotor on a short half film, solved plainly and slowly. It shares no code with rotorsim.

`python tests/independent/short_bearing.py` prints the tables that short_bearing_values.py records.

Lengths are in clearances, time is in radians of the shaft's turn, and forces are in weights. The shaft turns
from +x to +y, and the weight acts along −y. `eccentricity` is that of the equilibrium, and `speed` is ω√(c/g).
"""

from functools import cache

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import brentq, minimize_scalar, root

NODES, WEIGHTS = np.polynomial.legendre.leggauss(64)
SAMPLES = 128  # to a revolution


def pressure(angle, x, y, vx, vy):
    """p (c/L)² / (μ N) in the mid-plane, before cavitation.

    Without its circumferential flow, Reynolds's equation is ∂/∂z (h³ ∂p/∂z) = 6μ (ω ∂h/∂θ + 2 ∂h/∂t).
    The pressure is therefore a parabola along the bearing.
    """
    cos, sin = np.cos(angle), np.sin(angle)
    film = 1 - x * cos - y * sin
    wedge = x * sin - y * cos
    squeeze = -vx * cos - vy * sin
    return -1.5 * np.pi * (wedge + 2 * squeeze) / film**3


def loaded_half(x, y, vx, vy):
    """The middle of the half circle where the pressure is positive: its numerator is one sinusoid."""
    return np.arctan2(2 * vy - x, 2 * vx + y)


def film_force(x, y, vx, vy):
    """Fx + i Fy but for a constant factor, by Gauss's quadrature of the pressure."""
    angle = loaded_half(x, y, vx, vy) + NODES * np.pi / 2
    return -(WEIGHTS * pressure(angle, x, y, vx, vy)) @ np.exp(1j * angle)


def peak_pressure(*state):
    middle = loaded_half(*state)
    bounds = (middle - np.pi / 2, middle + np.pi / 2)
    return -minimize_scalar(
        lambda angle: -pressure(angle, *state), bounds=bounds, options={"xatol": 1e-9}
    ).fun


@cache
def equilibrium(eccentricity):
    """The state of rest, and the film's force there, which is one weight.

    The bore is round, so turning the journal about its centre turns the force with it, until it points up.
    """
    force = film_force(eccentricity, 0, 0, 0)
    position = eccentricity * 1j * abs(force) / force
    return np.array([position.real, position.imag, 0, 0]), abs(force)


def rates(state, time, eccentricity, speed, unbalance=0, load=0, load_ratio=0):
    """Newton's law. `load` turns at `load_ratio` times shaft speed; it and the unbalance start along +x."""
    force = film_force(*state) / equilibrium(eccentricity)[1] - 1j + load * np.exp(1j * load_ratio * time)
    acceleration = force / speed**2 + unbalance * np.exp(1j * time)
    return np.array([state[2], state[3], acceleration.real, acceleration.imag])


def least_stable_mode(eccentricity, speed):
    """The eigenvalue furthest to the right and its vector, from central differences about the equilibrium."""
    rest, step = equilibrium(eccentricity)[0], 1e-5 * eccentricity
    columns = [
        (rates(rest + nudge, 0, eccentricity, speed) - rates(rest - nudge, 0, eccentricity, speed))
        / (2 * step)
        for nudge in step * np.eye(4)
    ]
    values, vectors = np.linalg.eig(np.transpose(columns))
    index = values.real.argmax()
    return values[index], vectors[:, index]


def growth(eccentricity, speed):
    return least_stable_mode(eccentricity, speed)[0].real


def threshold(eccentricity):
    """The speed at which the equilibrium turns unstable, and the whirl ratio there."""
    speed = brentq(lambda speed: growth(eccentricity, speed), 1, 100, xtol=1e-13)
    return speed, abs(least_stable_mode(eccentricity, speed)[0].imag)


def always_stable_above():
    """The threshold rises without bound towards this eccentricity, so any very high speed finds it."""
    return brentq(growth, 0.7, 0.8, args=(1e3,))


def integrate(start, times, *numbers, tolerance=1e-11):
    return odeint(rates, start, times, args=numbers, rtol=tolerance, atol=tolerance, mxstep=10_000)


def small_cycle_speed(eccentricity):
    """The speed at which a cycle a tenth of the eccentricity in size exists, by shooting.

    A much smaller cycle's distance from the threshold is lost in the integrator's error.
    """
    speed, whirl = threshold(eccentricity)
    rest, size = equilibrium(eccentricity)[0], 0.1 * eccentricity
    mode = least_stable_mode(eccentricity, speed)[1]
    mode = (mode / mode[0]).real

    def miss(unknowns):
        # The cycle starts at its largest x, which fixes both its size and its phase.
        y, vy, period, cycle_speed = unknowns
        start = rest + size * np.array([1, y, 0, vy])
        end = integrate(start, [0, period], eccentricity, cycle_speed, tolerance=1e-13)[-1]
        return (end - start) / size

    found = root(miss, [mode[1], mode[3], 2 * np.pi / whirl, speed], options={"eps": 1e-10})
    assert np.abs(found.fun).max() < 1e-8
    return found.x[3]


def hopf_kind(eccentricity):
    """Small cycles lie above a supercritical threshold, and below a subcritical one."""
    return "supercritical" if small_cycle_speed(eccentricity) > threshold(eccentricity)[0] else "subcritical"


def subcritical_below():
    return brentq(lambda e: small_cycle_speed(e) - threshold(e)[0], 0.1, 0.2, xtol=1e-5)


def strongest_frequency(path, times):
    """The top of the highest peak in the spectrum of x + iy; negative against the rotation."""
    signal = (path - path.mean()) * np.hanning(len(path))
    frequencies = 2 * np.pi * np.fft.fftfreq(len(path), times[1] - times[0])
    nearest, spacing = frequencies[np.abs(np.fft.fft(signal)).argmax()], frequencies[1]
    bounds = (nearest - spacing, nearest + spacing)
    return minimize_scalar(lambda f: -abs(signal @ np.exp(-1j * f * times)), bounds=bounds).x


def kind_of_motion(path, forced):
    """Only the kinds that repeat. Anything else is "other"."""
    if np.abs(path - path[-1]).max() < 1e-6:
        return "equilibrium"
    if not forced:
        earlier, later = (np.abs(part).max() for part in np.array_split(path, 2))
        return "limit-cycle" if abs(later - earlier) < 1e-3 else "other"
    once_a_turn = path[::SAMPLES]
    for turns in range(1, 9):
        if np.abs(once_a_turn[turns:] - once_a_turn[:-turns]).max() < 1e-3:
            return "synchronous" if turns == 1 else "subharmonic"
    return "other"


def orbit(eccentricity, speed, unbalance=0, load=0, load_ratio=0):
    """The journal is released at rest from the centre.

    Gives x + iy after 5 revolutions; then the largest eccentricity, the whirl ratio and the kind of motion
    over revolutions 200 to 400.
    """
    times = 2 * np.pi * np.arange(400 * SAMPLES + 1) / SAMPLES
    states = integrate(np.zeros(4), times, eccentricity, speed, unbalance, load, load_ratio)
    path = states[:, 0] + 1j * states[:, 1]
    settled = slice(200 * SAMPLES, None)
    motion = kind_of_motion(path[settled], forced=bool(unbalance or load))
    whirl = None if motion == "equilibrium" else strongest_frequency(path[settled], times[settled])
    return path[5 * SAMPLES], np.abs(path[settled]).max(), whirl, motion


def print_tables():
    # Only the inputs are read from the recorded tables.
    import short_bearing_values as recorded

    print("x, y, vx, vy: peak pressure")
    for state in recorded.PEAK_PRESSURES:
        print(f"  {state}: {peak_pressure(*state):.2f}")
    print("eccentricity: threshold, whirl ratio")
    for eccentricity in recorded.THRESHOLDS:
        print("  {}: {:.4f}, {:.4f}".format(eccentricity, *threshold(eccentricity)))
    print(f"always stable above eccentricity {always_stable_above():.4f}")
    print("eccentricity: kind of Hopf point")
    for eccentricity in recorded.HOPF_KINDS:
        print(f"  {eccentricity}: {hopf_kind(eccentricity)}")
    print(f"subcritical below eccentricity {subcritical_below():.3f}")
    print(
        "eccentricity, speed, unbalance, load, its ratio: after 5 revolutions, settled, whirl ratio, motion"
    )
    for numbers in recorded.ORBITS:
        after_five, settled, whirl, motion = orbit(*numbers)
        print(f"  {numbers}: {after_five:.6f}, {settled:.4f}, {whirl and f'{whirl:.4f}'}, {motion}")


if __name__ == "__main__":
    print_tables()
