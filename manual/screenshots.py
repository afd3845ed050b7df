"""The pictures of the real window. Those of the tutorials take the tutorials' own steps."""

import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from sca_desktop.gui.app.main_window import MainWindow
from sca_desktop.gui.dialogs.export.preview import Preview
from sca_desktop.scene import load_scene
from tests.gui.mouse import Mouse
from tests.gui.panels.controls import choose, type_into

_SIZE = 1280, 720
_PATIENCE = 300
"""Seconds."""
Pose = Callable[[MainWindow], QWidget | None]
"""Brings the window into shape, and returns the dialog to show in its place, if any."""


def _rest(seconds: float) -> None:
    # QTest.qWait would keep Python's lock from the worker.
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop, loop.quit)
    loop.exec()


def _wait(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + _PATIENCE
    _rest(0.3)
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the window did not get to the state that the picture shows")
        _rest(0.1)


def _shot(scene: str, pose: Pose) -> Callable[[Path], None]:
    def write(path: Path) -> None:
        window = MainWindow(load_scene(scene))
        try:
            window.player.pause()
            window.appearance.choose("dark")
            window.setWindowState(Qt.WindowState.WindowNoState)
            window.resize(*_SIZE)
            window.show()
            window.activateWindow()
            _wait(lambda: window.player.frame)
            shown = pose(window) or window
            _rest(1.5)
            shown.grab().save(str(path))
        finally:
            window.close_without_asking()
            window.deleteLater()
            _rest(0.1)

    return write


def _dialog(window: MainWindow, keys: str) -> QWidget:
    Mouse(window.canvas).key(keys)
    _wait(QApplication.activeModalWidget)
    dialog = QApplication.activeModalWidget()
    assert dialog
    return dialog


def _says(widget: QWidget, words: str) -> bool:
    return any(words in label.text() for label in widget.findChildren(QLabel) if label.isVisible())


def _at(share: float, plots: bool = False) -> Pose:
    """So far into the run, with or without the instruments' plots."""

    def pose(window: MainWindow) -> None:
        if plots:
            window.instruments.switch.trigger()
        player, cycle = window.player, round(share * window.document.in_cells.run.cycles)
        player.seek(cycle)
        _wait(lambda: player.frame and player.frame.snapshot.cycle == cycle)
        _rest(3 * plots)

    return pose


def _outcome(window: MainWindow) -> None:
    window.player.set_outcome_mode(True)
    _wait(lambda: window.player.outcome.exact)


def _new_scene(window: MainWindow, axes: int, units: str) -> Mouse:
    dialog = _dialog(window, "Ctrl+N")
    QTest.keyClicks(dialog, str(axes), Qt.KeyboardModifier.AltModifier)
    _rest(0.3)
    choose(dialog, "Units", units)
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    _wait(lambda: not window.document.scene.elements)
    window.activateWindow()
    return Mouse(window.canvas)


def _interferometer(solenoid: bool) -> Pose:
    def pose(window: MainWindow) -> None:
        mouse = _new_scene(window, 2, "Lattice: cells and cycles")
        mouse.draw("packet", (70, 100), (120, 100))
        for tool, *places in (
            ("beam_splitter", (190, 100)),
            ("mirror", (330, 100), (190, 240)),
            ("beam_splitter", (330, 240)),
            ("detector", (450, 240), (330, 345)),
            ("solenoid", *[(260, 170)] * solenoid),
        ):
            for place in places:
                mouse.draw(tool, place)
        _outcome(window)

    return pose


def _tunnelling(window: MainWindow) -> None:
    mouse = _new_scene(window, 1, "Lab: nm, fs, eV and T")
    for tool, places, fields in (
        ("packet", [15], {"Energy": "5", "Sigma x": "4"}),
        ("potential", [30], {"Value": "6", "Size x": "0.5"}),
        ("detector", [38, 55], {}),
    ):
        scale = window.document.in_cells.scale
        assert scale
        mouse.draw(tool, *(scale.to_cells((place,)) for place in places))
        for name, text in fields.items():
            type_into(window.properties, name, text)
    window.document.select([0])
    _outcome(window)
    _wait(lambda: window.canvas.bench.continuum and not window.time_bar.refiner.busy)


def _examples(window: MainWindow) -> QWidget:
    dialog = _dialog(window, "Ctrl+G")
    dialog.resize(1200, 680)
    _wait(lambda: not _says(dialog, "Reading"))
    return dialog


def _presenting(window: MainWindow) -> None:
    window.document.edit("Slide", window.document.scene.with_parameters({"efficiency": 0.5}))
    window.presentation.show(True)
    _rest(0.5)
    window.setWindowState(Qt.WindowState.WindowNoState)  # There is no screen to fill.
    window.resize(*_SIZE)
    _outcome(window)


def _exporting(window: MainWindow) -> QWidget:
    dialog = _dialog(window, "Ctrl+E")
    dialog.resize(1140, 600)
    _wait(lambda: all(preview.shots for preview in dialog.findChildren(Preview)))
    return dialog


def _states(window: MainWindow) -> None:
    _at(0.9)(window)
    window.workspace.docks["States"].raise_()
    window.states.button.click()
    _wait(lambda: window.states.refiner.answer.energies and not window.states.refiner.busy)


def _sweep(window: MainWindow) -> None:
    _at(0.5)(window)
    window.sweeps.plot_against("flux")
    _wait(lambda: window.sweeps.sweep and len(window.sweeps.results) == window.sweeps.sweep.size)


SCREENSHOTS = {
    "window.jpg": _shot("gallery/mach-zehnder", _at(0.5)),
    "examples.jpg": _shot("gallery/tunnelling", _examples),
    "presenting.jpg": _shot("gallery/which-path", _presenting),
    "interferometer.jpg": _shot("gallery/tunnelling", _interferometer(solenoid=False)),
    "solenoid.jpg": _shot("gallery/tunnelling", _interferometer(solenoid=True)),
    "tunnelling.jpg": _shot("gallery/tunnelling", _tunnelling),
    "instruments.jpg": _shot("gallery/single-particles", _at(0.95, plots=True)),
    "states.jpg": _shot("textbook/finite-well", _states),
    "sweep.jpg": _shot("gallery/mach-zehnder", _sweep),
    "spin.jpg": _shot("gallery/stern-gerlach", _at(0.6, plots=True)),
    "two-particles.jpg": _shot("gallery/hong-ou-mandel", _at(0.9)),
    "lesson.jpg": _shot("lessons/5-two-slits", _at(0.5)),
    "export.jpg": _shot("gallery/mach-zehnder", _exporting),
}
