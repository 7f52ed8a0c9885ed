"""A folder or a file for each command: a function from a model to a result. A folder's is in `command.py`."""
