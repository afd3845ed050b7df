"""Notices when another program changes the open file."""

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal

from sca_desktop.gui.app.files.disk import Origin, Stamp, stamp_of
from sca_desktop.gui.tasks import run_in_background

_SETTLING_MS = 250


class Watcher(QObject):
    """A watch on the open file, which signals when another program changes it."""

    changed = Signal(object)
    """With the file's new stamp, once for each."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._origin: Origin | None = None
        self._seen: Stamp = ()
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING_MS)
        self._settling.timeout.connect(self._look)
        self._system = QFileSystemWatcher(self)
        self._system.fileChanged.connect(self._look_soon)
        self._system.directoryChanged.connect(self._look_soon)

    def watch(self, origin: Origin | None) -> None:
        self._origin, self._seen = origin, origin.stamp if origin else ()
        if paths := self._system.files() + self._system.directories():
            self._system.removePaths(paths)
        if origin:
            # Editors often replace a file, which ends a watch on the file itself.
            self._system.addPaths([str(origin.path), str(origin.path.parent)])
            self._settling.start()

    def _look_soon(self) -> None:
        if not self._settling.isActive():
            self._settling.start()

    def _look(self) -> None:
        if origin := self._origin:
            run_in_background(self, lambda *_: stamp_of(origin.path), lambda now: self._compare(origin, now))

    def _compare(self, origin: Origin, stamp: Stamp) -> None:
        if origin is self._origin and stamp != self._seen:
            self._seen = stamp
            if stamp and not self._system.files():
                self._system.addPath(str(origin.path))
            self.changed.emit(stamp)
