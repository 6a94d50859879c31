"""Redundant devices. `step` is the way in."""
