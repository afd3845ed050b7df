import gc
import itertools
import threading
import time

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings, Qt, QThread
from PySide6.QtWidgets import QApplication

from sca_desktop.engine import warm_up
from sca_desktop.gui.preferences import HOME_VARIABLE
from sca_desktop.gui.tasks import finish_tasks


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """A fresh folder for settings and autosaves."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv(HOME_VARIABLE, str(folder))
    for form in (QSettings.Format.NativeFormat, QSettings.Format.IniFormat):
        QSettings.setPath(form, QSettings.Scope.UserScope, str(folder))  # Qt's file dialog keeps its own
    return folder


@pytest.fixture(autouse=True, scope="session")
def kernels_are_compiled():
    """Otherwise the first windows would show a provisional run."""
    for precision, axes in itertools.product(("double", "single"), (1, 2)):
        warm_up(precision, axes)


@pytest.fixture(autouse=True)
def no_thread_is_leaked(qapp):
    """As in the application, garbage is collected only on the window's thread."""
    before = set(threading.enumerate())

    def leaked():
        new = set(threading.enumerate()) - before
        # Python lists a QThread as a daemon for good, once it has asked for its own name.
        return [thread.name for thread in new if not thread.daemon]

    gc.disable()
    yield
    finish_tasks()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    deadline = time.monotonic() + 20
    while leaked() and time.monotonic() < deadline:
        qapp.processEvents()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect()
        time.sleep(0.01)
    gc.enable()
    assert not leaked()


@pytest.fixture
def make_window(qtbot):
    """Opens windows, paused unless `playing`. They are closed afterwards with no questions asked."""
    from sca_desktop.gui.app.main_window import MainWindow

    windows = []

    def make(scene=None, playing=False):
        window = MainWindow(scene)
        windows.append(window)
        if not playing:
            window.player.pause()
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(1366, 740)
        with qtbot.waitExposed(window):
            window.show()
        window.activateWindow()
        qtbot.waitUntil(lambda: QApplication.activeWindow() is window)
        return window

    yield make
    for window in windows:
        window.close_without_asking()
        assert not any(thread.isRunning() for thread in window.findChildren(QThread))
        window.deleteLater()


@pytest.fixture
def window(make_window):
    """The main window on its opening scene, paused. `window.document.open(scene)` gives it another."""
    return make_window()
