"""Families of rail defects: how each appears along tonnage."""
