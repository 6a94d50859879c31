"""The stations, ranked. `step` is the way in."""
