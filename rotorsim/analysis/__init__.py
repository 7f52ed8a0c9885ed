"""Each analysis is a function from a model to a result."""
