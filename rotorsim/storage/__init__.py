"""Results to and from HDF5 and CSV."""
