"""The convergence study of `rotorsim verify`."""
