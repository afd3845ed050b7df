"""Says what is missing before Qt would abort with a misleading message."""

import ctypes
import importlib.util
import os
import sys
from pathlib import Path

from sca_desktop.cli.common import UsageError


def check_qt_libraries(*names: str) -> None:
    """On Linux, loads parts of Qt by hand, which names the system library that they lack."""
    spec = importlib.util.find_spec("PySide6")
    if sys.platform != "linux" or spec is None or spec.origin is None:
        return
    for name in names or ("Gui",):
        library = Path(spec.origin).parent / "Qt" / "lib" / f"libQt6{name}.so.6"
        try:
            if library.exists():
                ctypes.CDLL(str(library))
        except OSError as error:
            missing = str(error).partition(":")[0]
            raise UsageError(
                f"the system library {missing} is missing. Install the package that holds it; "
                "./run does so, and docs/install.md lists the packages"
            ) from None


def check_display() -> None:
    if sys.platform != "linux":
        return
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if not platform and not os.environ.get("DISPLAY") and not os.environ.get("WAYLAND_DISPLAY"):
        raise UsageError(
            "there is no display to open the window on. Start it from a desktop or with ssh -X, "
            "or use a command that needs none: see sca-desktop --help"
        )
    uses_xcb = platform.startswith("xcb") or not (platform or os.environ.get("WAYLAND_DISPLAY"))
    check_qt_libraries("Gui", *(["XcbQpa"] if uses_xcb else []))
