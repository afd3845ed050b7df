"""The time from an edit to its outcome in the real window, and the time of a jump on the timeline.

python benchmarks/outcome.py    # needs a display, or QT_QPA_PLATFORM=offscreen
"""

import os
import tempfile
import time

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer

from sca_desktop.gui.app.application import prepare_application
from sca_desktop.gui.app.main_window import MainWindow
from sca_desktop.lattice.changes import same_outcome
from sca_desktop.scene.edits import changed
from sca_desktop.scene.files import load_scene

EDITS = 6
# The scene, what is edited, and the range that it goes through.
CASES = (
    ("gallery/mach-zehnder", ("parameters", "flux", "value"), 0.1, 0.9),
    ("gallery/mach-zehnder", ("parameters", "shift", "value"), -5, 5),
    ("paper/double-slit", ("elements", 2, "separation"), 40, 60),
)


class Bench:
    def __init__(self):
        self.application = prepare_application()
        self.window = MainWindow()
        self.player, self.document = self.window.player, self.window.document
        self.window.show()

    def wait(self, seconds, until=lambda: False):
        """Returns the milliseconds waited. `until` is asked at each frame."""
        loop, started = QEventLoop(), time.perf_counter()

        def check():
            if until():
                loop.quit()

        self.player.frameReady.connect(check)
        QTimer.singleShot(round(1000 * seconds), loop, loop.quit)
        loop.exec()
        self.player.frameReady.disconnect(check)
        return 1000 * (time.perf_counter() - started)

    def previewed(self):
        shown = self.player.outcome.scene
        return shown is not None and same_outcome(shown, self.document.scene)

    def exact(self):
        return self.previewed() and self.player.outcome.exact

    def open(self, scene):
        self.document.open(scene)
        self.player.set_outcome_mode(True)
        self.wait(120, self.exact)

    def edit_delays(self, place, values):
        """Milliseconds from each edit to its preview, and to its exact outcome."""
        delays = []
        for value in values:
            started = time.perf_counter()
            self.document.edit("Edit", changed(self.document.scene, place, value))
            self.wait(60, self.previewed)
            preview = time.perf_counter()
            self.wait(60, self.exact)
            delays.append((preview - started, time.perf_counter() - started))
        return 1000 * np.array(delays).T

    def cpu_share(self):
        self.wait(0.5)
        started = time.process_time()
        milliseconds = self.wait(2)
        return 1000 * (time.process_time() - started) / milliseconds

    def jump_delays(self):
        """Milliseconds to random cycles of a run that has been through once."""
        end = self.document.scene.run.cycles
        delays = []
        for cycle in [end, *np.random.default_rng(0).integers(end, size=30).tolist()]:
            self.player.seek(cycle)
            delays.append(self.wait(60, lambda cycle=cycle: self.player.frame.snapshot.cycle == cycle))
        return delays[1:]


def spread(milliseconds):
    return f"{np.median(milliseconds):.0f} ms ({min(milliseconds):.0f} to {max(milliseconds):.0f})"


def main():
    bench = Bench()
    for name, place, low, high in CASES:
        scene = load_scene(name)
        bench.open(scene)
        print(f"{name}, {scene.grid.size}, {scene.run.cycles} cycles; editing {'.'.join(map(str, place))}")
        previews, exact = bench.edit_delays(place, np.linspace(high, low, EDITS).tolist())
        print(f"  edit to preview {spread(previews)}, to exact outcome {spread(exact)}")
        print(f"  at rest: {bench.cpu_share():.1%} of a core")
        print(f"  a jump on the timeline: {spread(bench.jump_delays())}", flush=True)
    bench.window.close_without_asking()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["SCA_DESKTOP_HOME"] = home
        main()
