"""`cycles`: periodic orbits against speed."""
