"""How the real window starts, plays, answers an edit and rests. Needs a display.

python benchmarks/window.py
"""

import os
import subprocess
import sys
import tempfile
import time

import numpy as np

SECONDS = 3.0
ROUNDS, ROUND_SECONDS = 15, 1.5
_START = """
from sca_desktop.gui.app.application import prepare_application, run_until_closed
from sca_desktop.gui.app.main_window import MainWindow
from PySide6.QtCore import QTimer
import os, time
application = prepare_application()
window = MainWindow()
QTimer.singleShot(0, lambda: print(time.time(), flush=True))
times = []
def check(frame):
    if frame.snapshot.cycle:
        times.append(time.time())
        if not window.player.provisional:
            print(times[0], times[-1], flush=True)
            window.player.shutdown()
            os._exit(0)
window.player.frameReady.connect(check)
run_until_closed(application, window)
"""


def start_times(**environment):
    """Seconds from launching Python to the window, to the first frame that has moved, and to the kernel."""
    launched = time.time()
    output = subprocess.check_output([sys.executable, "-c", _START], env=os.environ | environment)
    return [float(line) - launched for line in output.split()]


class Bench:
    def __init__(self):
        from sca_desktop.gui.app.application import prepare_application
        from sca_desktop.gui.app.main_window import MainWindow

        self.application = prepare_application()
        self.window = MainWindow()
        self.player, self.document = self.window.player, self.window.document
        self.arrivals = []
        self.player.frameReady.connect(
            lambda frame: self.arrivals.append((time.perf_counter(), frame.snapshot.cycle))
        )
        self.player.set_at_end("continue")
        self.window.show()

    def wait(self, seconds, until=None):
        from PySide6.QtCore import QEventLoop, QTimer

        loop = QEventLoop()

        def check(frame):
            if until and until(frame.snapshot):
                loop.quit()

        self.player.frameReady.connect(check)
        QTimer.singleShot(round(1000 * seconds), loop, loop.quit)
        loop.exec()
        self.player.frameReady.disconnect(check)

    def play(self, scene, speed, seconds=SECONDS):
        """The milliseconds between frames, and the cycles a second."""
        self.document.open(scene)
        self.player.set_speed(speed)
        self.player.play()
        self.wait(120, lambda snapshot: snapshot.cycle > 200)
        self.arrivals.clear()
        self.wait(seconds)
        self.player.pause()
        times, cycles = np.array(self.arrivals).T
        self.wait(0.3)
        return 1000 * np.diff(times), (cycles[-1] - cycles[0]) / (times[-1] - times[0])

    def edit_delays(self, scene, playing):
        """Milliseconds from moving the last element to a frame whose lattice has it there."""
        from sca_desktop.scene.edits import changed

        self.document.open(scene)
        self.player.set_speed(1.0)
        self.player.play()
        self.wait(120, lambda snapshot: snapshot.cycle > 100)
        if not playing:
            self.player.pause()
        delays = []
        for x in range(300, 330):
            self.wait(0.037)
            started = time.perf_counter()
            self.document.edit("Move", changed(scene, ("elements", len(scene.elements) - 1, "start", 0), x))
            self.wait(10, lambda snapshot, x=x: snapshot.scene.elements[-1].start[0] == x)
            delays.append(1000 * (time.perf_counter() - started))
        self.player.pause()
        return delays

    def cpu_share(self):
        self.wait(0.5)
        started = time.process_time()
        self.wait(SECONDS)
        return (time.process_time() - started) / SECONDS


def speed_without_window(scene, cycles):
    from sca_desktop.simulation.core import Simulation

    simulation = Simulation(scene)
    simulation.step(200)
    started = time.perf_counter()
    simulation.step(cycles)
    return cycles / (time.perf_counter() - started)


def crowded_scene():
    from sca_desktop.scene.document import Scene

    places = [(60 + 55 * (n % 7), 50 + 60 * (n // 7)) for n in range(49)]
    lines = [
        {"type": ("mirror", "beam_splitter")[n % 2], "start": [x, y], "end": [x + 30, y + 30]}
        for n, (x, y) in enumerate(places)
    ]
    packet = {"type": "packet", "center": [80, 250], "sigma": 20, "wavelength": 10}
    return Scene(grid={"size": [500, 500]}, elements=[packet, *lines])


def spread(milliseconds):
    low, middle, high = np.percentile(milliseconds, [5, 50, 95])
    return f"median {middle:.1f} ms (5% {low:.1f}, 95% {high:.1f}, longest {max(milliseconds):.1f})"


def main():
    from sca_desktop.gui.playback.pace import FULL_SPEED
    from sca_desktop.scene.files import load_scene

    with tempfile.TemporaryDirectory() as cache:
        # An installed copy has its bytecode, whatever this shell says.
        installed = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache}
        start_times(**installed)  # It fills the caches of bytecode and of the disk.
        for name in ("first start", "later start", "later start"):
            window, wave, kernel = start_times(NUMBA_CACHE_DIR=cache, **installed)
            print(f"{name}: window after {window:.2f} s, wave {wave:.2f} s, kernel {kernel:.2f} s")

    bench = Bench()
    for name in ("gallery/double-slit", "paper/double-slit"):
        scene = load_scene(name)
        gaps, speed = bench.play(scene, 1.0)
        print(
            f"{name} {scene.grid.size}: {1000 / gaps.mean():.1f} frames/s, {speed:.0f} cycles/s,",
            spread(gaps),
        )

    scene = load_scene("paper/mach-zehnder")
    shares, all_gaps = [], []
    for _ in range(ROUNDS):
        gaps, speed = bench.play(scene, FULL_SPEED, ROUND_SECONDS)
        shares.append(speed / speed_without_window(scene, round(speed * ROUND_SECONDS)))
        all_gaps.extend(gaps)
    share = f"median {np.median(shares):.0%} ({min(shares):.0%} to {max(shares):.0%})"
    print(f"Mach-Zehnder at full speed: {share} of its speed alone; frames", spread(all_gaps))

    for playing in (True, False):
        delays = bench.edit_delays(crowded_scene(), playing)
        print(f"edit to wave, 500 × 500, 50 elements, {'playing' if playing else 'paused'}:", spread(delays))
    print(f"paused: {bench.cpu_share():.2%} of a core")
    bench.window.close_without_asking()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["SCA_DESKTOP_HOME"] = home
        main()
