"""The Prefect flows, the graph of their steps, and their hosting."""

import os
import sys
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

__all__: list[str] = []

# Prefect reports usage by default. Every import of it goes through this package, so it is
# switched off here first.
NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
}
os.environ.update(NO_TELEMETRY)
# The matrices are small, and idle BLAS threads would spin on cores that our own threads need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


class _OwnPackages:
    """Finds railcast's packages beside this one.

    Prefect and Dask workers look in the current folder first, where a user may keep a tasks.py.
    """

    @staticmethod
    def find_spec(name: str, *_: object) -> ModuleSpec | None:
        if name in ("tasks", "schemas", "warehouse", "railmath"):
            return PathFinder.find_spec(name, [str(Path(__file__).parents[1])])
        return None


sys.meta_path.insert(0, _OwnPackages)
