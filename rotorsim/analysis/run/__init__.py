"""`run`: an orbit through time, and what it says of itself."""
