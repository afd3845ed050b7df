"""Frames a second and peak memory of a short and a long clip, each in a process of its own.

python benchmarks/export.py [--seconds 10 100] [--formats mp4 webm gif png] [--turns 3] [--scene NAME]
"""

import argparse
import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from pathlib import Path

import psutil


def measure(source: str, name: str, size: str, seconds: float) -> tuple[float, str]:
    from sca_desktop.export.animation import Animation
    from sca_desktop.export.clip import Clip, export_clip
    from sca_desktop.export.formats import FOLDER, clip_format
    from sca_desktop.export.moments import spread
    from sca_desktop.export.sizes import picture_size
    from sca_desktop.render.painting.offscreen import start_qt
    from sca_desktop.scene.files import load_scene
    from sca_desktop.simulation import Progress

    start_qt()
    scene, format = load_scene(source), clip_format(f".{name}") or FOLDER
    count, process, peak = round(seconds * format.usual_fps), psutil.Process(), 0

    def note_memory(_fraction: float) -> None:
        nonlocal peak
        peak = max(peak, process.memory_info().rss)

    def export(cycles, path: Path) -> None:
        clip = Clip(Animation(scene, cycles), format, Fraction(format.usual_fps), picture_size(size))
        export_clip(clip, path, Progress(note_memory))

    with tempfile.TemporaryDirectory() as folder:
        export([0, 1], Path(folder, f"warm-up{format.suffix}"))
        path = Path(folder, f"clip{format.suffix}")
        began, used = time.perf_counter(), time.process_time()
        export(spread(0, scene.run.cycles, count), path)
        elapsed, used = time.perf_counter() - began, time.process_time() - used
        stored = sum(file.stat().st_size for file in (path.iterdir() if path.is_dir() else [path]))
    return count / elapsed, (
        f"{name:6}{seconds:7g}{count / elapsed:10.1f}{seconds / elapsed:13.2f}"
        f"{1000 * used / count:14.1f}{peak / 1e6:9.0f}{stored / 1e6:9.1f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, nargs="+", default=[10, 100])
    parser.add_argument("--formats", nargs="+", choices=("mp4", "webm", "gif", "png"), default=["mp4"])
    parser.add_argument(
        "--turns", type=int, default=1, help="the formats take turns, and each keeps its best"
    )
    parser.add_argument("--size", default="1080p")
    parser.add_argument("--scene", default="paper/double-slit")
    arguments = parser.parse_args()
    print(f"{arguments.scene} at {arguments.size}")
    print("format seconds  frames/s  x real time  CPU ms/frame  peak MB  file MB  of the first")
    for seconds in arguments.seconds:
        results = {name: [] for name in arguments.formats}
        for name in arguments.formats * arguments.turns:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
                results[name].append(
                    fresh.submit(measure, arguments.scene, name, arguments.size, seconds).result()
                )
        best = [max(turns) for turns in results.values()]
        for rate, line in best:
            print(f"{line}{rate / best[0][0]:14.2f}", flush=True)


if __name__ == "__main__":
    main()
