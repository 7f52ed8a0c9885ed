"""Film physics without dimensions."""
