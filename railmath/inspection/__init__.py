"""How often to inspect: the delay-time model, its calibration, plans and their schedule."""
