"""The compiled engine: many point rotors side by side in vector lanes, each with its own step."""
