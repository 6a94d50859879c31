"""Expected failures. `step` is the way in."""
