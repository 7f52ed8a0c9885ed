"""`bearing`: steady performance and design checks."""
