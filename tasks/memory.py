"""Keeps a long run's memory near what it really holds."""

import ctypes
import sys


def return_freed_memory() -> None:
    """glibc keeps what a thread has freed for that thread, which may never ask for it again."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
