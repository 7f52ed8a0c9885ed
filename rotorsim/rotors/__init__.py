"""One file per kind of rotor: its keys in a model file, and its matrices."""
