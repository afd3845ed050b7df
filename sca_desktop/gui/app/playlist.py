"""The scenes of a talk: those in the folder of the one that is open."""

import re
from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QObject, Signal

from sca_desktop.gui.app.files.disk import is_shipped
from sca_desktop.gui.app.files.session import FileSession
from sca_desktop.gui.dialogs.topics import examples_by_topic
from sca_desktop.gui.tasks import Task, run_in_background
from sca_desktop.gui.widgets.actions import action


def scenes_beside(path: Path) -> list[Path]:
    """The scene files in a file's folder, and that file, by name. "2" comes before "10".

    For an example they are the examples, in the browser's order.
    """
    if is_shipped(path):
        examples = [each for topic in examples_by_topic().values() for each in topic.values()]
        return [path if each == path.resolve() else each for each in examples]

    def natural(file: Path) -> list[str | int]:
        parts = re.split(r"(\d+)", file.stem.casefold())
        return [int(part) if index % 2 else part for index, part in enumerate(parts)]

    beside = (file for suffix in ("json", "sca") for file in path.parent.glob(f"[!.]*.{suffix}"))
    return sorted(sorted({path, *beside}), key=natural)


class Pages(Protocol):
    """What a scene has to step through before the talk moves on to its neighbour."""

    def can_turn(self, steps: int) -> bool: ...

    def turn(self, steps: int) -> None: ...


class Playlist(QObject):
    """The scenes that a presentation steps through, and the actions that do so."""

    changed = Signal()
    opened = Signal()

    def __init__(self, session: FileSession, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.paths: list[Path] = []
        self.index = 0
        self.within: Pages | None = None
        self._active = self._had_unsaved_work = False
        self._listing: Task | None = None
        self.previous = action(self, "Previous Scene", lambda: self._go(-1), "back")
        self.next = action(self, "Next Scene", lambda: self._go(1), "forward")
        for step in (self.previous, self.next):
            step.setAutoRepeat(False)
        session.originChanged.connect(self._follow_file)

    def set_active(self, active: bool) -> None:
        self._active, self.paths = active, []
        self._follow_file()

    def _follow_file(self) -> None:
        source = self._session.source
        self._had_unsaved_work = self._session.modified
        if self._listing:
            self._listing.cancel()
            self._listing = None
        if source in self.paths:
            self._show(self.paths, self.paths.index(source))
            return
        self._show([], 0)
        if self._active and source:
            self._listing = run_in_background(self, lambda *_: scenes_beside(source), self._listed)

    def _listed(self, paths: list[Path]) -> None:
        self._listing, self.paths = None, paths
        if self._session.source in paths:
            self._show(paths, paths.index(self._session.source))

    def _show(self, paths: list[Path], index: int) -> None:
        self.paths, self.index = paths, index
        self.refresh()
        self.changed.emit()

    def refresh(self) -> None:
        for command, steps in ((self.previous, -1), (self.next, 1)):
            command.setEnabled(self._turns(steps) or 0 <= self.index + steps < len(self.paths))

    def _turns(self, steps: int) -> bool:
        return self._active and self.within is not None and self.within.can_turn(steps)

    def _go(self, steps: int) -> None:
        """Opens a neighbour. A slider that was moved during the talk is no work to ask about."""
        if self.within and self._turns(steps):
            self.within.turn(steps)
            return
        index = self.index + steps
        self._session.open(self.paths[index], self.opened.emit, ask=self._had_unsaved_work)
        if not (self._had_unsaved_work and self._session.modified):
            self._show(self.paths, index)  # at once, so that the next press passes a file that is no scene
