"""Every table and setting, declared once. Internal: the tables themselves are the interface."""

__all__: list[str] = []
