"""Libraries that Windows may lack, or that Anaconda puts in the place of Windows' own."""

import ctypes
import importlib.util
import os
import sys
from contextlib import suppress
from pathlib import Path

RUNTIME = "msvcp140.dll"
"""Of Visual C++. numba needs it, and does not bring it."""


def load_libraries() -> None:
    """Once a library is loaded, all that asks for its name gets that one."""
    qt = importlib.util.find_spec("PySide6")
    if not can_load(RUNTIME) and qt and qt.origin:
        can_load(str(Path(qt.origin).with_name(RUNTIME)))
    if is_anaconda():
        can_load(str(Path(os.environ.get("SYSTEMROOT", r"C:\Windows"), "System32", "icuuc.dll")))


def is_anaconda() -> bool:
    return Path(sys.base_prefix, "conda-meta").is_dir()


def can_load(library: str) -> bool:
    with suppress(OSError):
        ctypes.CDLL(library)
        return True
    return False
