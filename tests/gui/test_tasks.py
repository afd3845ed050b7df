import threading
import time

from PySide6.QtCore import QObject

from sca_desktop.gui.tasks import finish_tasks, run_in_background
from tests.gui.scenes import PATIENCE


def until_cancelled(progress):
    while not progress.cancelled():
        time.sleep(0.002)


def test_work_runs_on_a_thread_and_reports_on_the_windows(qtbot):
    owner, heard = QObject(), []

    def work(progress):
        progress.report(0.5)
        return threading.get_ident()

    def hear(*values):
        heard.append((threading.get_ident(), *values))

    run_in_background(owner, work, hear, None, hear)
    qtbot.waitUntil(lambda: len(heard) == 2, timeout=PATIENCE)
    here = threading.get_ident()
    assert heard[0] == (here, 0.5)
    assert heard[1][0] == here != heard[1][1]


def test_an_error_goes_to_its_callback(qtbot):
    owner, errors = QObject(), []
    run_in_background(owner, lambda *_: 1 / 0, None, errors.append)
    qtbot.waitUntil(lambda: bool(errors), timeout=PATIENCE)
    assert isinstance(errors[0], ZeroDivisionError)


def test_a_task_ends_in_silence_with_its_owner_or_its_window(qtbot):
    window, other_window, heard = QObject(), QObject(), []
    dialog = QObject(window)
    with qtbot.waitSignal(
        run_in_background(dialog, until_cancelled, heard.append).finished, timeout=PATIENCE
    ):
        dialog.deleteLater()
    mine = run_in_background(QObject(window), until_cancelled, heard.append)
    others = run_in_background(other_window, until_cancelled, heard.append)
    finish_tasks(window)
    assert mine.isFinished() and others.isRunning()
    qtbot.wait(1)
    assert not heard


def test_a_task_may_hold_the_last_reference_to_its_owner(qtbot):
    task = run_in_background(QObject(), lambda *_: None)
    with qtbot.waitSignal(task.destroyed, timeout=60_000):
        del task
