"""`sca-desktop --add-to-menu`: an entry and an icon in a Linux desktop's menu of applications."""

import re
import sys
from pathlib import Path

import platformdirs

from sca_desktop.cli.common import UsageError
from sca_desktop.scene import RESOURCES, replacing


def add_to_menu() -> list[Path]:
    """Returns the files that it wrote."""
    if sys.platform in ("win32", "darwin"):
        raise UsageError("--add-to-menu is for Linux desktops")
    # The menu's PATH need not hold the environment that this was installed in.
    command = f"Exec={_quoted(sys.executable)} -P -m sca_desktop"
    entry = (RESOURCES / "sca-desktop.desktop").read_text("utf-8").replace("Exec=sca-desktop", command)
    shared, icon = platformdirs.user_data_path(), RESOURCES / "icons" / "sca-desktop.svg"
    files = {
        shared / "applications" / "sca-desktop.desktop": entry.encode(),
        shared / "icons" / "hicolor" / "scalable" / "apps" / icon.name: icon.read_bytes(),
    }
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as partial:
            partial.write_bytes(content)
    return list(files)


def _quoted(word: str) -> str:
    """By the Desktop Entry Specification: quoted as an argument, then escaped as a string."""
    quoted = re.sub(r'["`$\\]', r"\\\g<0>", word)
    return '"' + quoted.replace("\\", "\\\\").replace("%", "%%") + '"'
