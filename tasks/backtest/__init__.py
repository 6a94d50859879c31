"""The forecast, tried on past years. `step` is the way in."""
