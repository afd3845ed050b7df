"""Qt for drawing with no display, and on a machine with no fonts."""

import importlib.util
import locale
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QCoreApplication
from PySide6.QtGui import QFont, QFontDatabase, QGuiApplication

_FAMILY = "DejaVu Sans"
_PLATFORM_THEME = "QT_QPA_PLATFORMTHEME"
_starting = threading.RLock()


def start_qt() -> QCoreApplication:
    """The running application, or else one that draws offscreen, whatever the environment asks for.

    It lasts as long as the process, which suits a command. A library call uses `offscreen_qt`.
    """
    if running := QGuiApplication.instance():
        return running
    # A desktop's theme plug-in would open the display by itself.
    os.environ.pop(_PLATFORM_THEME, None)
    if sys.platform == "win32":  # Offscreen, Qt would not look there for the letters that our font lacks.
        os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts")))
    application = QGuiApplication(["sca-desktop", "-platform", "offscreen"])
    use_own_font(application)
    return application


def use_own_font(application: QGuiApplication, points: int = -1) -> None:
    """Has text drawn in the font that matplotlib brings, which is the same on every system."""
    matplotlib = importlib.util.find_spec("matplotlib")
    if matplotlib and matplotlib.origin:
        fonts = Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf"
        for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
            QFontDatabase.addApplicationFont(str(fonts / name))
        application.setFont(QFont(_FAMILY, points))


@contextmanager
def offscreen_qt() -> Iterator[None]:
    """A block in which Qt can draw: with the running application, or else with one that ends with the block.

    An offscreen application that stayed would keep the user's program from ever opening a window.
    """
    # Another thread must not draw with an application that is about to end.
    with _starting:
        running = QCoreApplication.instance()
        if running is None:
            theme, conventions = os.environ.get(_PLATFORM_THEME), locale.setlocale(locale.LC_ALL)
            application = start_qt()
            try:
                yield
            finally:
                application.shutdown()
                locale.setlocale(locale.LC_ALL, conventions)  # Qt sets the C library's to the environment's
                if theme is not None:
                    os.environ[_PLATFORM_THEME] = theme
            return
    if not isinstance(running, QGuiApplication):
        raise RuntimeError("Qt cannot draw in a program that runs a QCoreApplication; use a QGuiApplication")
    yield
