"""Usage and ages. `step` is the way in."""
