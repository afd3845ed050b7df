"""The gallery, from the shipped scenes. `python -m manual.gallery` writes docs/gallery.md."""

import html
import re
from collections.abc import Container, Iterator

from sca_desktop.gui.dialogs.topics import examples_by_topic
from sca_desktop.scene import DOCS, Scene, load_scene

GALLERY_FILE = DOCS / "gallery.md"
_COLUMNS = 3
_OPENING = """# Gallery

Every scene that ships. Open one from **Examples** in the window, or by its name, as in
`sca-desktop gallery/mach-zehnder`. Those named `textbook/` are in [real units](reference/units.md), and give
the textbook's answer. [Tests](internals/scene-tests.md) hold the experiments to theory."""
_PLAYING = """**Play** runs a scene here, in the browser. One in 3D, or one that changes in time, is a film
without sliders."""


def gallery_page() -> str:
    """The page in tables, which GitHub and the window can show."""
    lines = [_OPENING]
    for topic, scenes in _topics():
        lines += ["", f"## {topic}"]
        for first in range(0, len(scenes), _COLUMNS):
            cells = [_cells(*each) for each in scenes[first : first + _COLUMNS]]
            cells += [("", "---", "", "", "")] * (_COLUMNS - len(cells))
            lines += ["", *(f"| {' | '.join(row)} |" for row in zip(*cells, strict=True))]
    lines += ["", "`python -m manual.gallery` writes this page from the scenes.", ""]
    return "\n".join(lines)


def gallery_cards(live: Container[str]) -> str:
    """The site's page, in cards that reflow. Those of the `live` scenes lead to their web pages."""
    lines = [_OPENING, "", _PLAYING]
    for topic, scenes in _topics():
        cards = [_card(name, scene, name in live) for name, scene in scenes]
        lines += ["", f"## {topic}", "", '<div class="scenes">', *cards, "</div>"]
    return "\n".join(lines)


def _topics() -> Iterator[tuple[str, list[tuple[str, Scene]]]]:
    for topic, files in examples_by_topic().items():
        if files:
            yield topic, [(name, load_scene(file)) for name, file in files.items()]


def _cells(name: str, scene: Scene) -> tuple[str, ...]:
    title = _escaped(scene.title)
    picture = f"![{title}](../resources/thumbnails/{name}.jpg)"
    return title, "---", picture, f"`{name}`", _escaped(scene.description)


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*_\[\]|<&]", r"\\\g<0>", " ".join(text.split()))


def _card(name: str, scene: Scene, live: bool) -> str:
    picture = f'<img src="thumbnails/{name}.jpg" alt="" width="408" height="272" loading="lazy">'
    head = f"{picture}<strong>{html.escape(scene.title)}</strong>"
    if live:
        head = f'<a href="live/{name}.html">{head}<span>Play</span></a>'
    return f"<div>{head}<p>{html.escape(scene.description)}</p><code>{name}</code></div>"


if __name__ == "__main__":
    GALLERY_FILE.write_bytes(gallery_page().encode())
