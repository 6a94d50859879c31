"""The steps, a folder each, and beside them the modules that they share."""

__all__: list[str] = []
