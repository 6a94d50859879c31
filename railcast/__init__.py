"""What a person asks for: the command line, and the work behind each command."""

# First, for it switches Prefect's telemetry off and makes our packages win over a user's own.
import flows  # noqa: F401

__all__: list[str] = []
