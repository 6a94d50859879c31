"""Prefect flows, the schedule and the command line."""
