"""Lets a run start under `ulimit -v`, which counts memory that is reserved and never used."""

import ctypes
import os
import sys

_M_ARENA_MAX = -8


def reserve_less_if_limited() -> None:
    """Call before any library starts a thread. Arrow reserves 1 GB, and glibc 64 MB a thread."""
    if sys.platform != "linux":
        return
    import resource

    if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY:
        return
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    os.environ.setdefault("MALLOC_ARENA_MAX", "2")
    if set_option := getattr(ctypes.CDLL(None), "mallopt", None):
        set_option(_M_ARENA_MAX, 2)
