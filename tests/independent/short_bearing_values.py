"""What short_bearing.py gives, recorded so that the quick tests need not wait for it.

test_short_bearing.py holds every value here to that solver, to the digits given.
"""

# x, y, vx, vy: p (c/L)² / (μ N)
PEAK_PRESSURES = {(0.5, -0.7, 0, 0): 217.27, (0.5, -0.7, -0.05, -0.05): 275.86}

# eccentricity: ω√(c/g), whirl ratio
THRESHOLDS = {
    0.01: (2.7637, 0.5000),
    0.1: (2.7413, 0.5029),
    0.2: (2.6814, 0.5106),
    0.3: (2.6058, 0.5194),
    0.4: (2.5446, 0.5238),
    0.5: (2.5417, 0.5146),
    0.6: (2.7010, 0.4740),
    0.7: (3.6278, 0.3446),
    0.75: (9.7441, 0.1267),
}
ALWAYS_STABLE_ABOVE = 0.7560

SUBCRITICAL_BELOW = 0.141
HOPF_KINDS = {0.02: "subcritical", 0.136: "subcritical", 0.146: "supercritical", 0.6: "supercritical"}

# eccentricity, speed, unbalance, rotating load, its speed ratio:
# x + iy after 5 revolutions, settled eccentricity, whirl ratio, kind of motion
ORBITS = {
    (0.3, 2, 0, 0, 0): (0.277024 - 0.090544j, 0.3000, None, "equilibrium"),
    (0.3, 2.7, 0, 0, 0): (0.449597 - 0.184095j, 0.5868, 0.5017, "limit-cycle"),
    (0.3, 3, 0, 0, 0): (0.218450 - 0.502563j, 0.8849, 0.4980, "limit-cycle"),
    (0.3, 3, 0.2, 0, 0): (-0.258468 - 0.090511j, 0.6568, 0.5, "subharmonic"),
    (0.3, 3, 0.05, 0, 0): (0.182433 - 0.502072j, 0.8315, 0.5, "subharmonic"),
    (0.7, 2, 0.2, 0, 0): (0.233890 - 0.690274j, 0.7866, 1, "synchronous"),
    (0.5, 1.5, 0.1, 0, 0): (0.308796 - 0.411642j, 0.5776, 1, "synchronous"),
    (0.9, 1, 0.05, 0, 0): (0.342045 - 0.854408j, 0.9228, 1, "synchronous"),
    (0.4, 1.5, 0, 0.5, 0.5): (-0.226533 - 0.172483j, 0.6391, 0.5, "subharmonic"),
    (0.4, 1.5, 0, 0.5, -1): (0.325906 - 0.230321j, 0.4762, 1, "synchronous"),
}
