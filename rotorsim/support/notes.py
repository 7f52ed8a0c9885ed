"""Telling warnings apart."""

import re

# An index in a dotted key, as in "bearing.0", is part of a name and no number.
_NUMBER = re.compile(r"(?<![\w.])[-+]?\d+(\.\d+)?(e[-+]?\d+)?")


def kind_of_note(text: str) -> str:
    """Two warnings are of one kind if they differ only in their numbers."""
    return _NUMBER.sub("#", text)
