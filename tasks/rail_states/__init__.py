"""The life cycle of rails. `step` is the way in."""
