"""Calls every kernel in each of its forms, which fills the cache. The bundle's test runs it there too."""

import itertools
import tempfile
from pathlib import Path

from sca_desktop.cli import main as command
from sca_desktop.scene import Scene, scene_text


def small_scene(axes: int, precision: str, spin: bool) -> Scene:
    middle = [8] * axes
    elements = [{"type": "packet", "center": middle, "sigma": 2}]
    if spin:
        elements.append({"type": "spin_field", "value": [0.01, 0, 0]})
    return Scene(
        grid={"size": [16] * axes},
        physics={"precision": precision, "spin": spin},
        run={"cycles": 4},
        elements=elements,
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        file, picture = Path(folder, "scene.json"), str(Path(folder, "picture.png"))
        for axes, precision, spin in itertools.product((1, 2, 3), ("double", "single"), (False, True)):
            file.write_text(scene_text(small_scene(axes, precision, spin)), "utf-8")
            views = [["--paths", "2"], ["--view", "exposure"]]
            if axes == 3:
                views += [["--projection", "surface"], ["--projection", "cloud", "--view", "phase"]]
            for options in views:
                if command(["export", str(file), picture, "--size", "320x240", *options]):
                    raise SystemExit(f"cannot draw a {axes}D scene with {' '.join(options)}")


if __name__ == "__main__":
    main()
