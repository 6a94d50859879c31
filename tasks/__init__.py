"""The steps of the pipeline. Internal: use the command line, the flows or `railmath`."""

__all__: list[str] = []
