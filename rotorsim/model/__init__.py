"""The model file: its schema, reading it and changing it."""
