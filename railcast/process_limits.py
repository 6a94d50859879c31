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


def reserve_less_if_limited() -> None:
    """Lets a run start under `ulimit -v`, which counts memory that is reserved and never used.

    Arrow reserves 1 GB, and glibc 64 MB a thread.
    """
    if sys.platform != "linux":
        return
    import resource

    if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY:
        return
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    os.environ.setdefault("MALLOC_ARENA_MAX", "2")
    if set_option := getattr(ctypes.CDLL(None), "mallopt", None):
        set_option(_M_ARENA_MAX, 2)
