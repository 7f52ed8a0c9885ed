"""The package's version, apart so that the build can read it without importing anything."""

__version__ = "0.2.0"
