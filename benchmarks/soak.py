"""Uses the window at random. Fails on an error, a warning, a hang, a leaked thread or growing memory.

python benchmarks/soak.py [--minutes 20] [--seed 0]

Without a display, set QT_QPA_PLATFORM=offscreen. The seed fixes the choices; timing still varies.
"""

import argparse
import ctypes
import faulthandler
import gc
import logging
import os
import sys
import tempfile
import threading
import time
import traceback
from collections import Counter
from contextlib import suppress
from pathlib import Path
from random import Random
from statistics import median
from typing import NamedTuple

import psutil
from PySide6.QtCore import QObject, Qt, QThread, QTimer, QtMsgType, QUrl, Slot, qInstallMessageHandler
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QLayout, QToolBar, QWidgetItem
from shiboken6 import Shiboken
from soak_user import User, log

from sca_desktop.gui.app.application import prepare_application
from sca_desktop.gui.app.main_window import OPENING_SCENE, MainWindow
from sca_desktop.gui.preferences import HOME_VARIABLE
from sca_desktop.gui.tasks import Task
from sca_desktop.scene.files import load_scene

PATIENCE = 120
"""Seconds after which the window, the worker or a cancelled task counts as hung."""
ROUNDS = 9
ALLOWED_GROWTH = {
    "megabytes": 100,
    "allocated": 10,
    "qt_objects": 1000,
    "python_objects": 100_000,
    "threads": 2,
}
"""From the middle third of the rounds to the last. The first third loads code and fills caches."""


class Load(NamedTuple):
    """What the process holds when it is back on the opening scene."""

    megabytes: int
    allocated: int
    """The megabytes that malloc has handed out, where glibc tells; steadier than the resident ones."""
    qt_objects: int
    python_objects: int
    threads: int


class Faults(logging.Handler):
    """Collects what goes wrong in any slot, on any thread, or in Qt."""

    def __init__(self):
        super().__init__(logging.WARNING)
        self.counts, self.doing = Counter(), "starting"
        logging.getLogger().addHandler(self)
        logging.captureWarnings(True)
        sys.excepthook = lambda _kind, error, _trace: self.add_error(error)
        threading.excepthook = sys.unraisablehook = lambda event: self.add_error(event.exc_value)
        qInstallMessageHandler(self._from_qt)

    def add(self, text):
        if text not in self.counts:
            print(f"FAULT during {self.doing}: {text}", flush=True)
        self.counts[text] += 1

    def add_error(self, error):
        self.add("".join(traceback.format_exception(error)))

    def emit(self, record):
        self.add(self.format(record))

    def _from_qt(self, kind, _context, text):
        offscreen = text.startswith("This plugin does not support")
        if kind not in (QtMsgType.QtDebugMsg, QtMsgType.QtInfoMsg) and not offscreen:
            self.add(f"Qt: {text}")


def allocated_bytes():
    class Counts(ctypes.Structure):
        _fields_ = (("counts", ctypes.c_size_t * 10),)

    with suppress(OSError, AttributeError, TypeError):
        mallinfo = ctypes.CDLL(None).mallinfo2
        mallinfo.restype = Counts
        counts = mallinfo().counts
        return counts[4] + counts[7]  # mapped, and in use on the heap
    return 0


def stale_layout_items():
    """They crash the process much later, when a widget happens to be deleted at the same address."""
    wrappers = Shiboken.getAllValidWrappers()
    items = {id(each) for each in wrappers if isinstance(each, QWidgetItem)}
    layouts = [each for each in wrappers if isinstance(each, QLayout) and Shiboken.isValid(each)]
    ours = [each for each in layouts if Shiboken.createdByPython(each) or isinstance(each.parent(), QToolBar)]
    return items - {id(layout.itemAt(index)) for layout in ours for index in range(layout.count())}


class Soak(QObject):
    def __init__(self, seconds, rounds, seed, folder, faults):
        super().__init__()
        self.seconds, self.rounds, self.random, self.faults = seconds, rounds, Random(seed), faults
        self.window = MainWindow()
        self.user = User(self.window, self.random, folder)
        self.deeds, self.results, self.loads = Counter(), Counter(), []
        self.longest_stall = 0.0, ""
        for name, signal in {
            "frames": self.window.player.frameReady,
            "scenes opened": self.window.document.opened,
            "undo steps": self.window.document.undo_stack.indexChanged,
            "exports": self.window.exports.saved,
        }.items():
            signal.connect(lambda *_, name=name: self.results.update([name]))
        QDesktopServices.setUrlHandler("file", self, "ignore")
        self._script, self._due = self._play(), time.monotonic()
        self.window.showNormal()
        self.window.resize(1366, 740)
        QTimer.singleShot(0, self, self._advance)

    @Slot(QUrl)
    def ignore(self, _url):
        """Stands in for the video player and the file manager."""

    def _advance(self):
        faulthandler.dump_traceback_later(PATIENCE, exit=True)
        try:
            wait = next(self._script)
        except Exception as error:
            if not isinstance(error, StopIteration):
                self.faults.add_error(error)
            self.faults.doing = "closing"
            self.window.close_without_asking()
            QApplication.exit()
            return
        if self.faults.doing in self.deeds:
            self.longest_stall = max(self.longest_stall, (time.monotonic() - self._due, self.faults.doing))
        self._due = time.monotonic() + wait / 1000
        QTimer.singleShot(wait, self, self._advance)

    def _play(self):
        yield from self._rest()
        # Each deed comes once before chance takes over, so that a short run has them all.
        first = list(self.user.deeds)
        for _ in range(self.rounds):
            end = time.monotonic() + self.seconds / self.rounds
            while first or time.monotonic() < end:
                deed = (
                    first.pop(0)
                    if first
                    else self.random.choices(*zip(*self.user.deeds.items(), strict=True))[0]
                )
                self.faults.doing = deed.__name__
                self.deeds[deed.__name__] += 1
                log.debug(deed.__name__)
                try:
                    yield from deed()
                    yield from self.user.answer()
                except Exception as error:
                    self.faults.add_error(error)
            yield from self._rest()
            if stale := stale_layout_items():
                self.faults.add(f"PySide holds {len(stale)} layout items that Qt has freed")
            self.loads.append(self._load())
            print(self.loads[-1], flush=True)

    def _rest(self):
        """Back to the opening scene, which must play, with all other work ended."""
        window, self.faults.doing = self.window, "resting"
        yield from self.user.answer()
        window.exports.shutdown()
        for export in window.exports.running:
            export.cancelled.set()
        window.presentation.show(False)
        window.workspace.reset.trigger()
        window.session.show(load_scene(OPENING_SCENE))
        window.player.play()
        frames = self.results["frames"]

        def plays():
            frame = window.player.frame
            return self.results["frames"] > frames and frame and frame.snapshot.cycle

        yield from self._until(plays, "the opening scene does not play")
        window.player.pause()
        yield from self._until(lambda: not QApplication.instance().findChildren(Task), "a task does not end")
        yield 100

    def _until(self, condition, complaint):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if time.monotonic() > deadline:
                faulthandler.dump_traceback()
                raise TimeoutError(complaint)
            yield 20

    def _load(self):
        gc.collect()
        with suppress(OSError, AttributeError, TypeError):
            ctypes.CDLL(None).malloc_trim(0)  # glibc keeps what has been freed
        objects = sum(
            len(top.findChildren(QObject)) + 1 for top in QApplication.topLevelWidgets() if not top.parent()
        )
        process = psutil.Process()
        memory = process.memory_info().rss >> 20, allocated_bytes() >> 20
        return Load(*memory, objects, len(gc.get_objects()), process.num_threads())

    def judge(self):
        if third := len(self.loads) // 3:
            for name, allowed in ALLOWED_GROWTH.items():
                values = [getattr(load, name) for load in self.loads]
                growth = median(values[-third:]) - median(values[-2 * third : -third])
                print(f"growth of {name}: {growth:+g} ({allowed:,} allowed)")
                if growth > allowed:
                    self.faults.add(f"{name} keep growing: {values}")
        for thread in QApplication.instance().findChildren(QThread) + self.window.findChildren(QThread):
            if thread.isRunning():
                self.faults.add(f"the thread {thread} outlives the window")
        for thread in threading.enumerate():
            if thread is not threading.main_thread() and not thread.daemon:
                thread.join(PATIENCE / 4)
                if thread.is_alive():
                    self.faults.add(f"the thread {thread.name} outlives the window")


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--minutes", type=float, default=20, help="of use, beside the rests between rounds")
    parser.add_argument("--rounds", type=int, default=ROUNDS, help="growth is judged from three on")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--verbose", action="store_true", help="name each deed, to place a crash")
    arguments = parser.parse_args()
    if arguments.verbose:
        log.setLevel(logging.DEBUG)
        log.addHandler(logging.StreamHandler())
    faulthandler.enable()
    with tempfile.TemporaryDirectory(prefix="sca-soak-") as folder:
        os.environ[HOME_VARIABLE] = os.environ["XDG_CONFIG_HOME"] = folder
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
        application, faults = prepare_application(), Faults()
        soak = Soak(60 * arguments.minutes, arguments.rounds, arguments.seed, Path(folder), faults)
        application.exec()
        soak.judge()
    for counts in (soak.deeds, soak.results):
        print(", ".join(f"{name.replace('_', ' ')} {count}" for name, count in counts.items()))
    print("longest stall of the window: {:.2f} s, during {}".format(*soak.longest_stall))
    print(f"{soak.deeds.total()} deeds, {faults.counts.total()} faults")
    return int(bool(faults.counts))


if __name__ == "__main__":
    sys.exit(main())
