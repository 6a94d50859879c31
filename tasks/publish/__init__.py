"""From the draft to `published/`. `step` is the way in."""
