"""`sca-desktop --add-to-menu`: an entry in the user's menu, and scenes that open by double-click.

The application claims the suffix .sca. It leaves .json to whatever opens it now.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import platformdirs

from sca_desktop.cli.common import UsageError
from sca_desktop.scene import RESOURCES, replacing

_PROGRAM_ID = "SCADesktop.Scene"
_ASSOCIATIONS_CHANGED = 0x08000000


def add_to_menu() -> list[Path]:
    """Returns the files that it wrote."""
    frozen = bool(getattr(sys, "frozen", False))
    if sys.platform == "darwin":
        raise UsageError("--add-to-menu is not for macOS: move the application into Applications")
    elif sys.platform == "win32":  # noqa: RET506
        if not frozen:
            raise UsageError("on Windows, --add-to-menu is for the downloaded application")
        return _add_on_windows(Path(sys.executable).with_name("SCA Desktop.exe"))
    else:
        # The menu's PATH need not hold the environment that this was installed in.
        return _add_on_linux(_quoted(sys.executable) + ("" if frozen else " -P -m sca_desktop"))


def _add_on_linux(command: str) -> list[Path]:
    entry = (RESOURCES / "sca-desktop.desktop").read_text("utf-8")
    entry = entry.replace("Exec=sca-desktop", f"Exec={command}")
    shared, icon = platformdirs.user_data_path(), RESOURCES / "icons" / "sca-desktop.svg"
    files = {
        shared / "applications" / "sca-desktop.desktop": entry.encode(),
        shared / "icons" / "hicolor" / "scalable" / "apps" / icon.name: icon.read_bytes(),
        shared / "mime" / "packages" / "sca-desktop.xml": (RESOURCES / "mime-type.xml").read_bytes(),
    }
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as partial:
            partial.write_bytes(content)
    for tool, folder in (("update-mime-database", "mime"), ("update-desktop-database", "applications")):
        if shutil.which(tool):
            subprocess.run([tool, shared / folder], capture_output=True)
        else:
            print(f"warning: {tool} is missing, so a double-click may not open a scene", file=sys.stderr)
    return list(files)


def registry_values(program: os.PathLike[str]) -> list[tuple[str, str, str]]:
    """The key under the user's Software\\Classes, the name and the text of each value."""
    return [
        (_PROGRAM_ID, "", "SCA Desktop scene"),
        (rf"{_PROGRAM_ID}\DefaultIcon", "", f'"{program}",0'),
        (rf"{_PROGRAM_ID}\shell\open\command", "", f'"{program}" "%1"'),
        (".sca", "", _PROGRAM_ID),
        (r".json\OpenWithProgids", _PROGRAM_ID, ""),
    ]


if sys.platform == "win32":

    def _add_on_windows(program: Path) -> list[Path]:
        import ctypes
        import winreg

        from PySide6.QtCore import QFile, QStandardPaths

        for path, name, text in registry_values(program):
            with winreg.CreateKey(winreg.HKEY_CURRENT_USER, rf"Software\Classes\{path}") as key:
                winreg.SetValueEx(key, name, 0, winreg.REG_SZ, text)
        ctypes.windll.shell32.SHChangeNotify(_ASSOCIATIONS_CHANGED, 0, None, None)
        menu = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.ApplicationsLocation)
        shortcut = Path(menu, "SCA Desktop.lnk")
        shortcut.unlink(missing_ok=True)
        if not QFile.link(str(program), str(shortcut)):
            raise UsageError(f"cannot write {shortcut}")
        return [shortcut]


def _quoted(word: str) -> str:
    """By the Desktop Entry Specification: quoted as an argument, then escaped as a string."""
    quoted = re.sub(r'["`$\\]', r"\\\g<0>", word)
    return '"' + quoted.replace("\\", "\\\\").replace("%", "%%") + '"'
