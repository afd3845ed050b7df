"""Says what is missing before Qt would abort, or Python end in a traceback."""

import ctypes
import importlib.util
import json
import os
import shutil
import sys
from pathlib import Path

from sca_desktop import _windows
from sca_desktop.cli.common import UsageError
from sca_desktop.scene import RESOURCES

_WITHOUT_A_DISPLAY = "Start it from a desktop or with ssh -X, or use a command: see sca-desktop --help"


def check_qt_libraries(*names: str) -> None:
    """Loads parts of Qt. On Linux that is done by hand, which names the system library that they lack."""
    spec = importlib.util.find_spec("PySide6")
    if spec is None or spec.origin is None:
        raise UsageError("drawing needs Qt. This installs it: pip install pyside6-essentials")
    for name in names:
        if not _on_linux():
            try:
                importlib.import_module(f"PySide6.Qt{name}")
            except ImportError as error:
                raise UsageError(explained("Qt", error)) from None
            continue
        library = Path(spec.origin).parent / "Qt" / "lib" / f"libQt6{name}.so.6"
        if library.exists() and (cause := _why_not_loaded(str(library))):
            raise UsageError(_advice(cause))


def explained(what: str, error: Exception) -> str:
    """Why a compiled library cannot be loaded, and what to do, in a line."""
    cure = "Reinstall SCA Desktop; in a checkout, delete .venv"
    if sys.platform == "win32":
        cure = f"It needs Windows 10 or later. {cure}"
        if _windows.is_anaconda():
            cure = "Anaconda's libraries may be in its way: use the Python of python.org"
        if not _windows.can_load(_windows.RUNTIME):
            cure = "Install the Visual C++ Redistributable for x64, from Microsoft"
    elif sys.platform == "darwin":
        cure = f"It needs macOS 14 or later on Apple silicon. {cure}"
    return f"{what} cannot be loaded: {str(error).strip().splitlines()[0].rstrip('.')}. {cure}"


def is_about_a_library(error: Exception) -> bool:
    """Whether the system's loader failed, by the words of Python and of llvmlite."""
    return any(words in str(error) for words in ("DLL load failed", "dlopen(", "shared object file"))


def _on_linux() -> bool:
    return sys.platform == "linux"


def check_display() -> None:
    """Raises `UsageError` if the window could not open, or could not run a scene."""
    # It loads numba only later, on a thread.
    if sys.platform == "win32" and not _windows.can_load(_windows.RUNTIME):
        raise UsageError(explained("numba", OSError(f"{_windows.RUNTIME} is missing")))
    if not _on_linux():
        check_qt_libraries("Gui", "Widgets")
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
