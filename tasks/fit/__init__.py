"""Lifetime laws. `step` is the way in."""
