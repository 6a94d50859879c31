"""Which families of defects each rail section gets. `step` is the way in."""
