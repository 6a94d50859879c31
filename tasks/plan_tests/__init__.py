"""Which stretch of rail to test on which day. `step` is the way in."""
