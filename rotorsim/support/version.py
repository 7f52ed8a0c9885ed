"""The package's version, apart so that the build can read it without importing anything."""

__version__ = "0.3.0"
