"""The manual's pictures, each made by the product itself."""

import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from PIL import Image
from PySide6.QtCore import qInstallMessageHandler

from manual.exported import EXPORTED
from manual.screenshots import SCREENSHOTS
from sca_desktop.gui.app.application import prepare_application
from sca_desktop.gui.preferences import HOME_VARIABLE
from sca_desktop.scene import DOCS

PICTURES: dict[str, Callable[[Path], None]] = {**SCREENSHOTS, **EXPORTED}
"""By the name of its file, what writes each picture: as a PNG, if it is to become a JPEG."""


def make_pictures(names: list[str]) -> None:
    """Writes them to docs/pictures, with no display, and with none of the user's settings."""
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    prepare_application()
    qInstallMessageHandler(_tell)
    for name in names:
        target = DOCS / "pictures" / name
        with tempfile.TemporaryDirectory() as folder:
            os.environ[HOME_VARIABLE] = folder
            if target.suffix == ".jpg":
                PICTURES[name](lossless := Path(folder, "picture.png"))
                with Image.open(lossless) as image:
                    image.convert("RGB").save(target, quality=82, subsampling=0, optimize=True)
            else:
                PICTURES[name](target)
        print(f"{name}: {target.stat().st_size / 1e3:.0f} kB", flush=True)


def _tell(_kind: object, _context: object, message: str) -> None:
    """Passes on Qt's messages, but for the many about what it cannot do without a display."""
    if not message.startswith("This plugin does not support"):
        print(message, file=sys.stderr)
