"""The time of whole runs of drawn scenes, against the first release, which it takes from git.

    python benchmarks/release.py

The same drawing runs with the release's walls and margins there, and with exact walls and stretched margins
here. Each has a process of its own. They take turns, and each keeps its best time.
"""

import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

RELEASE, TURNS = "3995e18", 7
ROOT = Path(__file__).resolve().parents[1]
TARGETS = {"mach-zehnder": 1, "double-slit": 1, "stadium-billiard": 1, "round-hole-3d": 1.2}
RUNNER = """
import sys, time
from sca_desktop import Simulation, load_scene
for line in sys.stdin:
    scene, started = load_scene(line.strip()), time.perf_counter()
    Simulation(scene).step(scene.run.cycles)
    print(time.perf_counter() - started, flush=True)
"""


def runner(tree):
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": tree}
    return subprocess.Popen(
        [sys.executable, "-c", RUNNER], env=os.environ | {"PYTHONPATH": str(tree)}, **options
    )


def seconds(process, file):
    print(file, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def main():
    with tempfile.TemporaryDirectory() as folder:
        old, archive = Path(folder, "release"), Path(folder, "release.tar")
        subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=ROOT, check=True)
        with tarfile.open(archive) as files:
            files.extractall(old)
        print("| scene | release, ms | now, ms | ratio | target |\n| --- | --- | --- | --- | --- |")
        with runner(old) as then, runner(ROOT) as now:
            for name, target in TARGETS.items():
                released, exact = old / "scenes" / "gallery" / f"{name}.json", Path(folder, "exact.json")
                exact.write_text(json.dumps(json.loads(released.read_bytes()) | {"version": 2}))
                times = [(seconds(then, released), seconds(now, exact)) for _ in range(TURNS)]
                before, after = (1000 * min(column) for column in zip(*times, strict=True))
                print(
                    f"| `{name}` | {before:.0f} | {after:.0f} | {after / before:.2f} | {target} |", flush=True
                )


if __name__ == "__main__":
    main()
