"""Users' own elements: from a decorated function to a type of `[[element]]`."""
