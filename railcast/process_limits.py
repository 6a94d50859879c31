"""Limits that must be set before the libraries are imported, and start their threads."""

import ctypes
import json
import os
import sys
import tomllib
from contextlib import suppress
from pathlib import Path

_M_ARENA_MAX = -8


def limit_threads(directory: str | None) -> None:
    """Pass `resources.threads` on to polars. Whatever is wrong with it is reported later."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        content = Path(directory or "", "railcast.toml").expanduser().read_bytes()
        threads = tomllib.loads(content.decode(json.detect_encoding(content)))["resources"][
            "threads"
        ]
        if directory and 1 <= int(threads) <= 4096:
            os.environ["POLARS_MAX_THREADS"] = str(int(threads))


def limit_memory_pools() -> None:
    """glibc keeps up to eight pools of memory for each core, and none can use another's free room.

    `ulimit -v` also counts what is reserved and never used: 64 MB a pool, and 1 GB by Arrow.
    """
    if sys.platform != "linux":
        return
    import resource

    if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
        pools = 2
    elif "MALLOC_ARENA_MAX" in os.environ:
        return
    else:
        pools = max(os.cpu_count() or 1, 2)
    os.environ["MALLOC_ARENA_MAX"] = str(pools)
    if set_option := getattr(ctypes.CDLL(None), "mallopt", None):
        set_option(_M_ARENA_MAX, pools)
