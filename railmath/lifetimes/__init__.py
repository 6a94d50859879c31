"""Estimating lifetime laws from observed lives, for many cohorts at once."""
