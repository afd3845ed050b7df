"""Starting the application, and ending it."""

import ctypes
import gc
import os
import signal
import sys
import threading
import traceback
from types import TracebackType

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from sca_desktop.gui.app.files.disk import origin_of
from sca_desktop.gui.app.main_window import MainWindow
from sca_desktop.gui.widgets.icons import icon
from sca_desktop.scene import Scene, find_scene

_HOUSEKEEPING_MS = 250
_GRACE_SECONDS = 1.5
# How long the worker may have to wait for Python's lock while the window paints, and the reverse.
_SWITCH_SECONDS = 0.001
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def run_window(scene: Scene | None, source: str | None) -> int:
    """Opens the window on `scene`, read from `source`, and returns the exit status once it is closed."""
    application = prepare_application()
    window = MainWindow(scene)
    if source:
        window.session.source = find_scene(source).absolute()
        window.session.tie_to(origin_of(source))
    return run_until_closed(application, window)


def prepare_application() -> QApplication:
    _tune_heaps()
    existing = QApplication.instance()
    application = existing if isinstance(existing, QApplication) else _Application(["sca-desktop"])
    application.setApplicationName("SCA Desktop")
    application.setDesktopFileName("sca-desktop")
    application.setWindowIcon(icon("sca-desktop"))
    sys.setswitchinterval(_SWITCH_SECONDS)
    # Python collects on whichever thread is allocating, and a Qt object must die on its own thread.
    gc.disable()
    # The timer also lets Python handle Ctrl-C while Qt waits for events.
    housekeeping = QTimer(application, interval=_HOUSEKEEPING_MS)
    housekeeping.timeout.connect(_collect_garbage)
    housekeeping.start()
    return application


def run_until_closed(application: QApplication, window: MainWindow) -> int:
    handler = _ExitHandler(window)
    sys.excepthook = handler.report
    # All that has been loaded by then lives on, and searching it for garbage would drop several frames.
    window.player.preparingChanged.connect(lambda _: gc.freeze(), Qt.ConnectionType.SingleShotConnection)
    if isinstance(application, _Application):
        application.fileOpened.connect(window.session.open)
    window.show()
    application.exec()
    window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return handler.status


def _tune_heaps() -> None:
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        # glibc gives each thread a heap that keeps its peak, so every task would add tens of megabytes.
        mallopt(_M_ARENA_MAX, 2)
        # It also returns a frame's arrays to the system, and faulting them in again doubles a frame's cost.
        mallopt(_M_MMAP_THRESHOLD, 32 << 20)
        mallopt(_M_TRIM_THRESHOLD, 128 << 20)


def _collect_garbage() -> None:
    counts, limits = gc.get_count(), gc.get_threshold()
    due = [generation for generation in range(3) if counts[generation] > limits[generation]]
    if due:
        gc.collect(max(due))


class _Application(QApplication):
    """The application, to which macOS sends a file that is double-clicked or dropped on its icon."""

    fileOpened = Signal(str)

    def __init__(self, arguments: list[str]) -> None:
        # At the start macOS sends the command line's words too, which are already dealt with.
        self._given = set(sys.argv[1:])
        super().__init__(arguments)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return super().event(event)
        if event.file() in self._given:
            self._given.remove(event.file())
        elif event.file():
            self.fileOpened.emit(event.file())
        return True


class _ExitHandler(QObject):
    """The handler of what can end the application: closing, signals and uncaught errors."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self.status = 0
        self._window = window
        window.closing.connect(self._leave)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._interrupt)

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        """Shows an uncaught error in a banner, for someone who has no terminal."""
        sys.__excepthook__(kind, error, trace)
        if threading.current_thread() is threading.main_thread():
            details = "".join(traceback.format_exception(error))
            text = (
                f"Something went wrong. Your scene can still be saved.\n{kind.__name__}: {error}\n\n{details}"
            )
            self._window.banners.show_message("error", text, alarm=True)

    def _interrupt(self, number: int, _frame: object) -> None:
        self.status = 128 + number
        QTimer.singleShot(0, self._window, lambda: self._window.close_without_asking(keep_autosave=True))

    def _leave(self) -> None:
        sys.excepthook = sys.__excepthook__
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)
        # A thread cannot be stopped while it compiles, and nothing that it holds is worth the wait.
        deadline = threading.Timer(_GRACE_SECONDS, lambda: os._exit(self.status))
        deadline.daemon = True
        deadline.start()
        QCoreApplication.exit()
