"""The document's tie to its file: opening, saving, and what happens when they fail."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from sca_desktop.gui.app.files import disk
from sca_desktop.gui.app.files.disk import Origin, Stamp
from sca_desktop.gui.app.files.watcher import Watcher
from sca_desktop.gui.dialogs.files import ask_about_unsaved, ask_where_to_save
from sca_desktop.gui.document import Document
from sca_desktop.gui.tasks import Task, run_in_background
from sca_desktop.gui.widgets.banners import Banners, Choices
from sca_desktop.scene import Scene, find_scene

Then = Callable[[], object]


class FileSession(QObject):
    """The document's tie to its file, which opens and saves it.

    Nothing here waits: what must follow a question or a write is passed as `then`.
    """

    originChanged = Signal()
    saved = Signal(str)

    def __init__(self, window: QWidget, document: Document, banners: Banners) -> None:
        super().__init__(window)
        self._window, self._document, self._banners = window, document, banners
        self.origin: Origin | None = None
        self.source: Path | None = None
        """The file that the scene came from, even if it is never saved there."""
        self._reading: Task | None = None
        self._after_writing: list[Then] | None = None
        self._watcher = Watcher(self)
        self._watcher.changed.connect(self._tell_of_change)
        document.opened.connect(self._forget_file)

    @property
    def modified(self) -> bool:
        return not self._document.undo_stack.isClean()

    @property
    def writing(self) -> bool:
        return self._after_writing is not None

    @property
    def name(self) -> str:
        return self._document.path.name if self._document.path else self._document.scene.title or "Untitled"

    def open(self, source: str | Path, then: Then | None = None, ask: bool = True) -> None:
        """Opens a file.

        It reads first and asks about unsaved work afterwards, so that a failure costs nothing.
        """

        def show(scene: Scene, origin: Origin | None) -> None:
            self.show(scene, origin, find_scene(source).absolute())
            if then:
                then()

        self._read(source, (lambda *found: self.when_safe(lambda: show(*found))) if ask else show)

    def show(self, scene: Scene, origin: Origin | None = None, source: Path | None = None) -> None:
        self._document.open(scene, origin.path if origin else None)
        self.source = source
        self.tie_to(origin)

    def tie_to(self, origin: Origin | None) -> None:
        self.origin, self._document.path = origin, origin.path if origin else None
        self.source = origin.path if origin else self.source
        self._watcher.watch(origin)
        self._banners.dismiss("disk")
        self.originChanged.emit()

    def when_safe(self, then: Then) -> None:
        """Calls `then` once the scene is saved, or the user has let it go."""
        finish_typing()
        if self._after_writing is not None:
            self._after_writing.append(lambda: self.when_safe(then))
        elif self.modified:
            ask_about_unsaved(self._window, self.name, lambda: self.save(lambda: self.when_safe(then)), then)
        else:
            then()

    def save(self, then: Then | None = None) -> None:
        if self._after_writing is not None:
            self._after_writing.append(lambda: self.save(then))
        elif self._document.path:
            self.save_to(self._document.path, then, self.origin.stamp if self.origin else None)
        else:
            self.save_as(then)

    def save_as(self, then: Then | None = None) -> None:
        stem = "-".join(re.findall(r"\w+", self._document.scene.title.lower()))[:60] or "untitled"
        suggestion = self._document.path or Path(f"{stem}.json")
        ask_where_to_save(self._window, suggestion, lambda path: self.save_to(path, then))

    def save_to(self, path: Path, then: Then | None = None, expected: Stamp | None = None) -> None:
        if self._after_writing is not None:
            self._after_writing.append(lambda: self.save_to(path, then, expected))
            return
        finish_typing()
        scene = self._document.kept
        self._after_writing = [then] if then else []
        self._watcher.watch(None)
        writing = run_in_background(
            self,
            lambda *_: disk.write(scene, path, expected),
            lambda origin: self._written(scene, origin),
            lambda error: self._not_written(path, error),
        )
        writing.precious = True

    def _written(self, scene: Scene, origin: Origin) -> None:
        waiting, self._after_writing = self._after_writing or [], None
        now = self._document.kept
        if now.model_copy(update={"view": scene.view}) == scene and not self._document.previewing:
            self._document.undo_stack.setClean()
        else:
            self._document.undo_stack.resetClean()
        self._banners.dismiss("file")
        self.tie_to(origin)
        self.saved.emit(origin.path.name)
        for then in waiting:
            then()

    def _not_written(self, path: Path, error: Exception) -> None:
        self._after_writing = None
        choices: Choices = {"Save As…": self.save_as}
        if isinstance(error, disk.ChangedOnDisk):
            text = f"Not saved: another program has changed {path.name} since it was opened."
            choices = {"Overwrite": lambda: self.save_to(path), **choices}
        else:
            text = f"{path} was not saved: {disk.cause_of(error)}. No file was changed."
        self._watcher.watch(self.origin)
        self._banners.show_message("file", text, alarm=True, choices=choices)

    def _read(self, source: str | Path, use: Callable[[Scene, Origin | None], object]) -> None:
        def refuse(error: Exception) -> None:
            text = f"{Path(source).name} could not be opened.\n{disk.cause_of(error)}"
            self._banners.show_message("file", text, alarm=True)

        if self._reading:
            self._reading.cancel()
        self._reading = run_in_background(
            self, lambda *_: disk.read(source), lambda found: use(*found), refuse
        )

    def _forget_file(self) -> None:
        self._banners.dismiss("file")
        self.origin = self.source = None
        self._watcher.watch(None)

    def _tell_of_change(self, stamp: Stamp) -> None:
        assert self.origin
        path = self.origin.path
        self._document.undo_stack.resetClean()  # What the window shows is now in no file.
        if stamp:
            choices = {
                "Reload": lambda: self._read(path, self._reload),
                "Keep Mine": lambda: self.tie_to(Origin(path, stamp)),
            }
            self._banners.show_message("disk", f"Another program has changed {path.name}.", choices=choices)
        else:
            text = f"{path.name} has been moved or deleted."
            self._banners.show_message("disk", text, choices={"Save Again": self.save})

    def _reload(self, scene: Scene, origin: Origin | None) -> None:
        """Takes over what another program wrote.

        It is an edit, so that Undo brings back what the window had.
        """
        self._document.end_attempt()
        self._document.set_view(scene.view)
        self._document.edit("Reload", scene, ())
        self._document.undo_stack.setClean()
        self.tie_to(origin)


def finish_typing() -> None:
    """Applies the text that is being typed.

    A field hands over its text when it loses the focus, which a shortcut does not take from it.
    """
    if field := QApplication.focusWidget():
        field.clearFocus()
        field.setFocus()
