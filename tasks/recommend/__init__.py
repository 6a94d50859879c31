"""How often to inspect each asset. `step` is the way in."""
