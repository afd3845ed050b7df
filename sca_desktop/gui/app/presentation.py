"""Full screen, for an audience: the wave, its title and legend, the sliders and a few large buttons."""

from PySide6.QtCore import QByteArray, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDockWidget, QMainWindow, QToolBar, QWidget
from superqt import QElidingLabel

from sca_desktop.gui.app.files.session import FileSession
from sca_desktop.gui.app.playlist import Playlist
from sca_desktop.gui.app.presenter_bar import PresenterBar
from sca_desktop.gui.app.stage import Stage
from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.sliders import SliderPanel
from sca_desktop.gui.playback.controls.transport import Transport
from sca_desktop.gui.widgets.actions import action
from sca_desktop.gui.widgets.basic import sentence
from sca_desktop.scene import Slider, views_for

_UNSCALED = 640, 420
"""The screen on which text would have its usual size."""
_LEAST_SCALE = 1.1
_TEXT_PIXELS, _TITLE_PIXELS = 12, 18
_Keys = dict[QAction, list[QKeySequence]]


class Presentation(QObject):
    """The full-screen mode, in which text grows with the screen and a clicker drives the run."""

    changed = Signal(bool)
    scaled = Signal(float)
    """How many times its usual size text is to be drawn."""

    def __init__(
        self,
        window: QMainWindow,
        stage: Stage,
        document: Document,
        session: FileSession,
        transport: Transport,
        outcome: QAction,
    ) -> None:
        super().__init__(window)
        self._window, self._stage, self._document = window, stage, document
        self._before: tuple[QByteArray, Qt.WindowState] | None = None
        self._usual_keys: _Keys = {}
        self._scale = 1.0
        self.playlist = Playlist(session, self)
        self.toggle = action(self, "Pr&esent", lambda: self.show(not self.active), "present", "F5", "F11")
        self.next_view = action(self, "Next View", self._show_next_view, "visible")
        leave = action(self, "Stop Presenting", lambda: self.show(False), "close")
        keys = {
            self.playlist.next: ["PgDown", "Right"],
            self.playlist.previous: ["PgUp", "Left"],
            transport.play: ["Space", ".", "B"],  # a clicker's blank button sends one of the last two
            transport.reset: ["Ctrl+R", "F5", "Shift+F5"],  # and its start button
            self.next_view: ["V", "Tab"],
            outcome: ["F", "Return"],
            leave: ["Esc", "F11"],
        }
        self.keys: _Keys = {each: [QKeySequence(key) for key in names] for each, names in keys.items()}
        """The keys that hold while presenting. Other actions lend them for that long."""

        self.title = QElidingLabel()
        self.title.setObjectName("presentedTitle")
        self.title.setTextFormat(Qt.TextFormat.PlainText)
        self.title.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.title.setMargin(6)
        self.sliders = SliderPanel(document, compact=True)
        self.bar = PresenterBar(
            [transport.reset, transport.play, outcome, self.next_view], self.playlist, leave
        )
        stage.add_above(self.title)
        stage.add_below(self.sliders)
        stage.add_below(self.bar)
        window.addAction(self.toggle)
        window.installEventFilter(self)
        document.sceneChanged.connect(self._follow_scene)
        self._follow_scene()

    @property
    def active(self) -> bool:
        return self._before is not None

    def show(self, presenting: bool) -> None:
        window = self._window
        if presenting == self.active:
            return
        if self._before is None:
            self._before = window.saveState(), window.windowState()
            self._document.select(())
            for child in window.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
                if isinstance(child, QDockWidget | QToolBar):
                    child.hide()
            window.setWindowState(window.windowState() | Qt.WindowState.WindowFullScreen)
            self._borrow_keys()
            self._follow_scene()
            self._rescale()
        else:
            (layout, state), self._before = self._before, None
            self._set_keys(self._usual_keys)
            self._follow_scene()
            self._rescale()  # first, for large text would keep the window large
            window.setWindowState(state)
            window.restoreState(layout)
        window.menuBar().setVisible(not presenting)
        window.statusBar().setVisible(not presenting)
        self.playlist.set_active(presenting)
        self.changed.emit(presenting)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._rescale()
        return False

    def _borrow_keys(self) -> None:
        taken = [key for keys in self.keys.values() for key in keys]
        lenders = [each for each in self._window.findChildren(QAction) if set(each.shortcuts()) & set(taken)]
        self._usual_keys = {each: each.shortcuts() for each in (*lenders, *self.keys)}
        left = {each: [key for key in each.shortcuts() if key not in taken] for each in lenders}
        self._set_keys(left | self.keys)

    @staticmethod
    def _set_keys(keys: _Keys) -> None:
        for each, sequences in keys.items():
            each.setShortcuts(sequences)

    def _rescale(self) -> None:
        room = min(self._window.width() / _UNSCALED[0], self._window.height() / _UNSCALED[1])
        scale = max(room, _LEAST_SCALE) if self.active else 1.0
        if scale != self._scale:
            self._scale = scale
            sheet = (
                f"QLabel, QToolButton {{ font-size: {round(_TEXT_PIXELS * scale)}px; }}"
                f"#presentedTitle {{ font-size: {round(_TITLE_PIXELS * scale)}px; font-weight: 600; }}"
            )
            self._stage.setStyleSheet(sheet if self.active else "")
            self.bar.set_scale(scale)
            self.scaled.emit(scale)

    def _follow_scene(self) -> None:
        scene = self._document.scene
        has_sliders = any(isinstance(each, Slider) for each in scene.parameters.values())
        self.sliders.setVisible(self.active and has_sliders)
        self.title.setVisible(self.active and bool(scene.title))
        self.bar.setVisible(self.active)
        if self.active:
            self.title.setText(" ".join(scene.title.split()))
            self.next_view.setIconText(sentence(scene.view.mode.replace("_", " ")))

    def _show_next_view(self) -> None:
        view, modes = self._document.scene.view, views_for(self._document.scene.physics.spin)
        index = modes.index(view.mode) + 1 if view.mode in modes else 1
        self._document.set_view(view.model_copy(update={"mode": modes[index % len(modes)]}))
