"""The pictures that `export_scene` makes."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PIL import Image

from sca_desktop import export_scene, load_scene

Writer = Callable[[Path], None]


def _export(name: str, **options: Any) -> Writer:
    def write(path: Path) -> None:
        export_scene(load_scene(name), path, **options)

    return write


def _sheet(columns: int, *tiles: Writer) -> Writer:
    """Pictures of one size, in rows."""

    def write(path: Path) -> None:
        images = []
        for tile in tiles:
            tile(path)
            with Image.open(path) as image:
                images.append(image.convert("RGB"))
        width, height = images[0].size
        sheet = Image.new("RGB", (columns * width, len(images) // columns * height))
        for number, each in enumerate(images):
            sheet.paste(each, (number % columns * width, number // columns * height))
        sheet.save(path)

    return write


_TILE = {"size": "520x340", "hide": "counter,legend,scale-bar,plots"}
_VIEW = {"size": "520x380", "hide": "title,counter,scale-bar,plots", "cycles": 1100}

EXPORTED = {
    "overview.jpg": _sheet(
        3,
        _export("gallery/mach-zehnder", view="exposure", **_TILE),
        _export("textbook/barrier", **_TILE),
        _export("gallery/stern-gerlach", view="spin", cycles=1600, **_TILE),
        _export("gallery/entangling-collision", **_TILE),
        _export("gallery/bohmian-paths", cycles=2000, **_TILE),
        _export("textbook/hydrogen-orbitals", set={"n": 4, "l": 2}, cycles=0, fill=True, **_TILE),
    ),
    "views.jpg": _sheet(
        2,
        *(
            _export("gallery/double-slit", view=view, crop="130:370,110:290", **_VIEW)
            for view in ("probability", "phase", "real", "current")
        ),
    ),
    "paths.jpg": _export("gallery/bohmian-paths", cycles=2000, size="900x560", hide="title,plots"),
    "orbital.jpg": _export(
        "textbook/hydrogen-orbitals",
        set={"n": 4},
        cycles=0,
        cut=True,
        fill=True,
        size="720x480",
        hide="title",
    ),
    "double-slit.gif": _export("gallery/double-slit", seconds=4, fps=10, size="480x300", hide="title,plots"),
}
