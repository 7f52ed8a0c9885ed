"""Parameter sweeps: the grid, the workers that fill it, and the result."""
