"""Rotor, bearings and loads as one differential equation, and its integrators."""
