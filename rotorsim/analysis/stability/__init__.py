"""`stability`: modes against speed, and the threshold."""
