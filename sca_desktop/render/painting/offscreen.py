"""Qt for drawing with no display, and on a machine with no fonts."""

import importlib.util
import os
from pathlib import Path

from PySide6.QtCore import QCoreApplication
from PySide6.QtGui import QFont, QFontDatabase, QGuiApplication

_FAMILY = "DejaVu Sans"


def start_qt() -> QCoreApplication:
    """The running application, or else one that draws offscreen, whatever the environment asks for."""
    if running := QGuiApplication.instance():
        return running
    # A desktop's theme plug-in would open the display by itself.
    os.environ.pop("QT_QPA_PLATFORMTHEME", None)
    application = QGuiApplication(["sca-desktop", "-platform", "offscreen"])
    matplotlib = importlib.util.find_spec("matplotlib")
    if matplotlib and matplotlib.origin:
        fonts = Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf"
        for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
            QFontDatabase.addApplicationFont(str(fonts / name))
        application.setFont(QFont(_FAMILY))
    return application
