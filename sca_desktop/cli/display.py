"""Says what is missing before Qt would abort with a misleading message."""

import ctypes
import importlib.util
import json
import os
import shutil
import sys
from pathlib import Path

from sca_desktop.cli.common import UsageError
from sca_desktop.scene import RESOURCES

_WITHOUT_A_DISPLAY = "Start it from a desktop or with ssh -X, or use a command: see sca-desktop --help"


def check_qt_libraries(*names: str) -> None:
    """On Linux, loads parts of Qt by hand, which names the system library that they lack."""
    spec = importlib.util.find_spec("PySide6")
    if spec is None or spec.origin is None:
        raise UsageError("drawing needs Qt. This installs it: pip install pyside6-essentials")
    if sys.platform != "linux":
        return
    for name in names:
        library = Path(spec.origin).parent / "Qt" / "lib" / f"libQt6{name}.so.6"
        if library.exists() and (cause := _why_not_loaded(str(library))):
            raise UsageError(_advice(cause))


def check_display() -> None:
    if sys.platform != "linux":
        return
    platform, display = os.environ.get("QT_QPA_PLATFORM", ""), os.environ.get("DISPLAY")
    uses_xcb = platform == "xcb" or not (platform or os.environ.get("WAYLAND_DISPLAY"))
    if uses_xcb and not display:
        raise UsageError(f"there is no display to open the window on. {_WITHOUT_A_DISPLAY}")
    check_qt_libraries("Gui", *(["XcbQpa"] if uses_xcb else []))
    if uses_xcb and not _display_answers():
        raise UsageError(f"the display {display} does not answer. {_WITHOUT_A_DISPLAY}")


def _why_not_loaded(library: str) -> str:
    try:
        ctypes.CDLL(library)
    except OSError as error:
        return str(error)
    return ""


def _advice(cause: str) -> str:
    """The loader names only the first library that it lacks; one command should bring them all."""
    known = json.loads((RESOURCES / "system-packages.json").read_bytes())
    missing = [library for library in known["libraries"] if _why_not_loaded(library)]
    if not missing:
        return f"Qt cannot be loaded: {cause}. Install the system package that holds that library"
    problem = f"Qt needs system libraries that are missing: {', '.join(missing)}."
    for column, (installer, options) in enumerate(known["installers"].items()):
        if shutil.which(installer):
            packages = sorted({known["libraries"][library][column] for library in missing})
            return f"{problem} This installs them: sudo {' '.join([installer, *options, *packages])}"
    return f"{problem} Install the packages that hold them"


def _display_answers() -> bool:
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return True  # A Qt from elsewhere may bring its own.
    xcb.xcb_connect.restype = ctypes.c_void_p
    # It stays open: a server with no other client resets when one leaves, and would turn Qt away meanwhile.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))
