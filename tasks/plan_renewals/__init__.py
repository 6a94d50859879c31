"""When to renew each asset. `step` is the way in."""
