"""From the inbox to `raw`. `step` is the way in."""
