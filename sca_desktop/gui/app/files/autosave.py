"""A copy of unsaved work, and its recovery after a crash.

Each window writes to a slot of its own, and holds the slot's lock while it lives. A slot whose lock
can be taken has therefore been left by a window that died.
"""

import json
import uuid
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from sca_desktop.gui.app.files.disk import Origin, cause_of
from sca_desktop.gui.app.files.session import FileSession
from sca_desktop.gui.document import Document
from sca_desktop.gui.preferences import data_folder
from sca_desktop.gui.tasks import Task, run_in_background
from sca_desktop.gui.widgets.banners import Banners
from sca_desktop.scene import Scene, SceneError, load_scene, save_scene

_DELAY_MS = 1000


class Slot:
    """One window's autosave: a scene file, a lock, and a note of the file that the work belongs to."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._note = path.with_suffix(".origin")
        self._lock = QLockFile(str(path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # Only the death of its holder frees it, never its age.

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, scene: Scene, origin: Origin | None) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.claim()
        self._note.write_text(json.dumps(origin and [str(origin.path), origin.stamp]), encoding="utf-8")
        save_scene(scene, self.path)

    def origin(self) -> Origin | None:
        try:
            path, stamp = json.loads(self._note.read_bytes())
            return Origin(Path(path), tuple(stamp))
        except (OSError, ValueError, TypeError):
            return None

    def erase(self) -> None:
        for path in (self.path, self._note):
            with suppress(OSError):
                path.unlink()
        self.release()


@dataclass(frozen=True)
class _Orphan:
    """Unsaved work that a window left behind when it died."""

    slot: Slot
    scene: Scene
    origin: Origin | None
    written: datetime


class Autosave(QObject):
    """The keeper of a copy of unsaved work, which also offers to recover what a crash left."""

    def __init__(self, document: Document, session: FileSession, banners: Banners) -> None:
        super().__init__(session)
        self._document, self._session, self._banners = document, session, banners
        self._folder = data_folder() / "autosave"
        self.slot = Slot(self._folder / f"{uuid.uuid4().hex}.json")
        self._orphans: list[_Orphan] = []
        self._recovered: list[Slot] = []
        self._task: Task | None = None
        self._has_complained = False
        self._delay = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._delay.timeout.connect(self._bring_up_to_date)
        document.undo_stack.indexChanged.connect(self._schedule)
        document.undo_stack.cleanChanged.connect(self._schedule)
        run_in_background(self, lambda *_: _orphans_in(self._folder), self._offer)

    def shutdown(self, keep: bool) -> None:
        """Stops saving copies. With `keep`, unsaved work stays behind for the next start to offer."""
        self._delay.stop()
        if self._task:
            self._task.cancel()
            self._task.wait()
        with suppress(OSError):
            unsaved = self._document.kept if keep and self._session.modified else None
            _store(self.slot, unsaved, self._session.origin, self._recovered)
        for slot in (self.slot, *(orphan.slot for orphan in self._orphans)):
            slot.release()

    def _schedule(self) -> None:
        if not self._delay.isActive():
            self._delay.start()

    def _bring_up_to_date(self) -> None:
        if self._task:
            self._schedule()
            return
        unsaved = self._document.kept if self._session.modified else None
        arguments = self.slot, unsaved, self._session.origin, list(self._recovered)
        self._task = run_in_background(self, lambda *_: _store(*arguments), self._stored, self._not_stored)

    def _stored(self, _: None) -> None:
        self._task, self._has_complained = None, False
        self._banners.dismiss("autosave")

    def _not_stored(self, error: Exception) -> None:
        self._task = None
        if not self._has_complained:
            self._has_complained = True
            text = f"Autosave cannot write to {self._folder}: {cause_of(error)}. Save your work yourself."
            self._banners.show_message("autosave", text, alarm=True)

    def _offer(self, orphans: list[_Orphan]) -> None:
        self._orphans = orphans
        if orphans:
            orphan = orphans[0]
            name = orphan.origin.path.name if orphan.origin else orphan.scene.title or "Untitled"
            text = f"Unsaved work on “{name}” was left behind on {orphan.written:%Y-%m-%d at %H:%M}."
            choices = {
                "Recover": lambda: self._ask_to_recover(orphan),
                "Discard": lambda: self._discard(orphan),
            }
            self._banners.show_message("recovery", text, choices=choices)

    def _ask_to_recover(self, orphan: _Orphan) -> None:
        self._offer(self._orphans)  # The offer stands if the question is cancelled.
        self._session.when_safe(lambda: self._recover(orphan))

    def _recover(self, orphan: _Orphan) -> None:
        self._session.show(orphan.scene, orphan.origin)
        self._document.undo_stack.resetClean()
        self._recovered.append(orphan.slot)
        self._bring_up_to_date()
        self._withdraw(orphan)

    def _discard(self, orphan: _Orphan) -> None:
        run_in_background(self, lambda *_: orphan.slot.erase())
        self._withdraw(orphan)

    def _withdraw(self, orphan: _Orphan) -> None:
        self._banners.dismiss("recovery")
        self._offer([other for other in self._orphans if other is not orphan])


def _store(slot: Slot, unsaved: Scene | None, origin: Origin | None, superseded: list[Slot]) -> None:
    if unsaved is None:
        slot.erase()
    else:
        slot.write(unsaved, origin)
    for old in superseded:
        old.erase()


def _orphans_in(folder: Path) -> list[_Orphan]:
    """The work that dead windows left in a folder.

    Newest first. Their locks are kept, so that no other window offers them too.
    """
    orphans = []
    for slot in map(Slot, folder.glob("[!.]*.json")):
        if slot.claim():
            try:
                written = datetime.fromtimestamp(slot.path.stat().st_mtime)
                orphans.append(_Orphan(slot, load_scene(slot.path), slot.origin(), written))
            except (OSError, SceneError):
                slot.release()  # It stays: a newer release may have written it.
    return sorted(orphans, key=lambda orphan: orphan.written, reverse=True)
