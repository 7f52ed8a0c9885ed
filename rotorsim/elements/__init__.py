"""Every force on a machine: one kind to a file."""
