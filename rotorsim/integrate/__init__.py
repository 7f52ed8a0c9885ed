"""Every integrator: SciPy's, and the compiled engine, which runs point rotors side by side in vector lanes."""
