"""The checks that only the bundle's own interpreter can make: `sca-desktop --script inside.py PICTURE`."""

import importlib
import pkgutil
import sys
import time

from PySide6.QtCore import QTimer

import sca_desktop
from sca_desktop.gui.app.application import prepare_application, run_until_closed
from sca_desktop.gui.app.main_window import MainWindow
from sca_desktop.scene import load_scene

_CYCLES = 300
_PATIENCE_SECONDS = 180


def import_everything() -> None:
    for module in pkgutil.walk_packages(sca_desktop.__path__, "sca_desktop."):
        importlib.import_module(module.name)
    for part in ("fft", "interpolate", "ndimage", "signal", "sparse.linalg", "spatial", "special"):
        importlib.import_module(f"scipy.{part}")


def search_in_another_process() -> None:
    """As the window searches for states."""
    from sca_desktop.analysis import find_states_apart
    from sca_desktop.simulation import Progress

    spectrum = find_states_apart(load_scene("textbook/infinite-well"), 3, None, Progress())
    assert len(spectrum.energies) == 3


def play_in_the_window(picture: str) -> None:
    application = prepare_application()
    window = MainWindow(load_scene("gallery/mach-zehnder"))
    window.instruments.switch.trigger()
    deadline, reached = time.monotonic() + _PATIENCE_SECONDS, []

    def look() -> None:
        frame = window.player.frame
        if frame and frame.snapshot.cycle >= _CYCLES:
            reached.append(window.grab().save(picture))
        if reached or time.monotonic() > deadline:
            timer.stop()
            window.close_without_asking()

    timer = QTimer(interval=200)
    timer.timeout.connect(look)
    timer.start()
    status = run_until_closed(application, window)
    assert (status, reached) == (0, [True]), "the scene did not play"


if __name__ == "__main__":
    import_everything()
    search_in_another_process()
    play_in_the_window(sys.argv[1])
