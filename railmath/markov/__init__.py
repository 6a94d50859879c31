"""Continuous Markov chains: solving them, and estimating their intensities from a defect log."""
