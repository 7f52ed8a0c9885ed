"""Bearings that carry a load along the shaft. They are sized on their own, and take no part in an orbit."""
