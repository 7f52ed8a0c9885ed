"""Exchanging rotors and bearings with ROSS, the Python rotordynamics library."""
