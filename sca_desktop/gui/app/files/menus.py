"""The menu of recent files."""

import json
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QMenu, QWidget

from sca_desktop.gui.preferences import remember, remembered
from sca_desktop.gui.widgets.actions import literal

_MOST_RECENT = 10


class RecentMenu(QMenu):
    """The menu of recently used files."""

    def __init__(self, parent: QWidget, open_file: Callable[[Path], object]) -> None:
        super().__init__("Open &Recent", parent)
        self._open_file = open_file
        self.aboutToShow.connect(self._fill)

    def note(self, path: Path) -> None:
        paths = dict.fromkeys(map(str, [path, *recent_files()]))
        remember("recent", json.dumps(list(paths)[:_MOST_RECENT]))

    def _fill(self) -> None:
        self.clear()
        paths = recent_files()
        for path in paths:
            ambiguous = sum(other.name == path.name for other in paths) > 1
            entry = self.addAction(literal(str(path) if ambiguous else path.name))
            entry.setStatusTip(str(path))
            entry.triggered.connect(lambda *_, path=path: self._open_file(path))
        self.addSeparator()
        forget = self.addAction("&Clear List" if paths else "No recent files")
        forget.setEnabled(bool(paths))
        forget.triggered.connect(lambda: remember("recent", "[]"))


def recent_files() -> list[Path]:
    try:
        paths = json.loads(remembered("recent", "[]"))
    except ValueError:
        return []
    return [Path(path) for path in paths if isinstance(path, str)] if isinstance(paths, list) else []
