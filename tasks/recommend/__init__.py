"""Inspection and renewal advice. `step` is the way in."""
