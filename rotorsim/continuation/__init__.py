"""Periodic orbits of any smooth system against a parameter. Nothing here knows of rotors."""
