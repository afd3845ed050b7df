"""The File menu's own commands, the window's title, and files dropped on the window."""

from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QMainWindow, QMenu

from sca_desktop.gui.app.files.menus import RecentMenu
from sca_desktop.gui.app.files.session import FileSession
from sca_desktop.gui.dialogs.files import ask_what_to_open
from sca_desktop.gui.dialogs.gallery import Gallery
from sca_desktop.gui.dialogs.new_scene import NewSceneDialog
from sca_desktop.gui.document import Document
from sca_desktop.gui.preferences import remember
from sca_desktop.gui.widgets.actions import action, add_groups

_MESSAGE_MS = 3000


class FileCommands(QObject):
    """The actions that make, open and save scenes.

    It also keeps the window's title, and takes dropped files.
    """

    exampleOpened = Signal()

    def __init__(self, window: QMainWindow, document: Document, session: FileSession) -> None:
        super().__init__(window)
        self._window, self._session = window, session
        self.new = action(self, "&New…", self._ask_for_new, "new", "Ctrl+N")
        self.open = action(self, "&Open…", lambda: ask_what_to_open(window, session.open), "open", "Ctrl+O")
        self.save = action(self, "&Save", session.save, "save", "Ctrl+S")
        self.save_as = action(self, "Save &As…", session.save_as, "", "Ctrl+Shift+S")
        self.recent = RecentMenu(window, session.open)
        self.examples = action(self, "&Examples…", self._browse_examples, "examples", "Ctrl+G")

        session.originChanged.connect(self._note_file)
        session.saved.connect(lambda name: window.statusBar().showMessage(f"Saved {name}", _MESSAGE_MS))
        document.sceneChanged.connect(self._retitle)
        document.undo_stack.cleanChanged.connect(self._mark)
        window.setAcceptDrops(True)
        window.installEventFilter(self)
        self._retitle()

    def fill(self, menu: QMenu) -> None:
        opening = [self.new, self.open, self.recent.menuAction(), self.examples]
        add_groups(menu, opening, [self.save, self.save_as])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent):
            return False
        files = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.setAccepted(bool(files))
        if files and event.type() == QEvent.Type.Drop:
            self._session.open(files[0])
        return True

    def _browse_examples(self) -> None:
        gallery = Gallery(self._window)
        gallery.chosen.connect(lambda path: self._session.open(path, self.exampleOpened.emit))
        gallery.open()

    def _ask_for_new(self) -> None:
        dialog = NewSceneDialog(self._window)
        dialog.made.connect(lambda scene: self._session.when_safe(lambda: self._session.show(scene)))
        dialog.open()

    def _note_file(self) -> None:
        if self._session.origin:
            self.recent.note(self._session.origin.path)
            remember("folder", str(self._session.origin.path.parent))
        self._retitle()

    def _retitle(self) -> None:
        # Qt takes [*] for the place of the mark of unsaved work, and [*][*] for those letters.
        self._window.setWindowTitle(f"{self._session.name.replace('[*]', '[*][*]')}[*] – SCA Desktop")

    def _mark(self, clean: bool) -> None:
        self._window.setWindowModified(not clean)
