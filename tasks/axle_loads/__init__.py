"""Heavier axles. `step` is the way in."""
