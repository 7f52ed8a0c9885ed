"""One file per kind of bearing: its keys in a model file, and the films it adds to a machine."""
