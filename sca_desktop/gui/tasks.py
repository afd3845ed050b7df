"""Work that runs off the window's thread, and reports back on it."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QObject, QThread, Signal, Slot

from sca_desktop.simulation import Progress

Result = TypeVar("Result")
_SECONDS_BETWEEN_REPORTS = 0.1
"""A run can report thousands of times a second."""

STACK_BYTES = 16 << 20
"""For every `QThread`. macOS would give it 512 KiB, which linear algebra can overrun."""

log = logging.getLogger(__name__)


class Task(QThread):
    """A piece of work on a thread of its own.

    Belongs to the application, because destroying a running thread with its owner would abort.
    """

    _progressed = Signal(float)

    def __init__(
        self,
        owner: QObject,
        work: Callable[[Progress], Any],
        on_done: Callable[[Any], object] | None,
        on_error: Callable[[Exception], object] | None,
        on_progress: Callable[[float], object] | None,
    ) -> None:
        super().__init__(QCoreApplication.instance())
        self.setStackSize(STACK_BYTES)
        self.root = _root_of(owner)
        self.precious = False
        """Set it on work that must end even when the application is leaving, such as a save."""
        self._work, self._on_done, self._on_error, self._on_progress = work, on_done, on_error, on_progress
        self._cancelled = threading.Event()
        self._next_report = 0.0
        self._result: Any = None
        self._error: Exception | None = None
        self._progressed.connect(self._report)
        self.finished.connect(self._conclude)
        self._tie = owner.destroyed.connect(self.cancel)

    @Slot()
    def cancel(self) -> None:
        """Asks the work to stop. None of its callbacks is called after this."""
        self._cancelled.set()

    def run(self) -> None:
        try:
            self._result = self._work(Progress(self._announce, self._cancelled.is_set))
        except Exception as error:
            self._error = error

    def _announce(self, fraction: float) -> None:
        if (now := time.monotonic()) >= self._next_report:
            self._next_report = now + _SECONDS_BETWEEN_REPORTS
            self._progressed.emit(fraction)

    @Slot(float)
    def _report(self, fraction: float) -> None:
        if self._on_progress and not self._cancelled.is_set():
            self._on_progress(fraction)

    @Slot()
    def _conclude(self) -> None:
        self.wait()
        try:
            if self._cancelled.is_set():
                return
            if self._error is None:
                if self._on_done:
                    self._on_done(self._result)
            elif self._on_error:
                self._on_error(self._error)
            else:
                log.error("Work in the background failed", exc_info=self._error)
        finally:
            self._result = self._error = None
            # The owner may die with this task's last reference to it, and must not call a half-dead task.
            QObject.disconnect(self._tie)
            self.deleteLater()


def run_in_background(
    parent: QObject,
    work: Callable[[Progress], Result],
    on_done: Callable[[Result], object] | None = None,
    on_error: Callable[[Exception], object] | None = None,
    on_progress: Callable[[float], object] | None = None,
) -> Task:
    """Runs `work(progress)` on a thread. The callbacks run on the window's thread.

    The task is cancelled when `parent` is destroyed, or the window that holds it closes.
    """
    task = Task(parent, work, on_done, on_error, on_progress)
    task.start()
    return task


def finish_tasks(window: QObject | None = None, *, only_precious: bool = False) -> None:
    """Cancels the tasks of one window, or all tasks, and waits for them or for the precious ones."""
    application = QCoreApplication.instance()
    tasks = application.findChildren(Task) if application else []
    tasks = [task for task in tasks if window is None or task.root is window]
    for task in tasks:
        task.cancel()
    for task in tasks:
        if task.precious or not only_precious:
            task.wait()


def _root_of(child: QObject) -> QObject:
    # Some classes, such as item models, give `parent` another meaning.
    while (parent := QObject.parent(child)) is not None:
        child = parent
    return child
