"""From `raw` to `core`. `step` is the way in."""
