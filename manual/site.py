"""The site: a copy of docs/ with the generated pages added, which MkDocs then builds."""

import importlib
import json
import os
import posixpath
import re
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import yaml

from manual.gallery import gallery_cards
from sca_desktop import SceneWarning, export_scene, load_scene
from sca_desktop.export import why_not_live
from sca_desktop.gui.help.pages import INDEX, read_pages, sections_of
from sca_desktop.scene import DOCS, RESOURCES, shipped_scenes

_HERE = Path(__file__).parent
_BUILD = _HERE.parent / "build"
_SAMPLE = ("gallery/double-slit", "gallery/tunnelling", "lessons/3-tunnelling")
_SAMPLE_STOPS = 3
_API = {
    "reference/api.md": ("Python API", "sca_desktop", "../how-to/python.md"),
    "reference/plugin-api.md": ("Plug-in API", "sca_desktop.plugin", "../how-to/new-element.md"),
}
"""For each page of docstrings: its title, its module, and the page that shows the module in use."""
_MEMBERS = {
    "Checkpoint": {"members": ["scene", "cycle"]},
    "Scene": {"filters": ["!^(_|model_|(completed|is_in_cells|on_scale|original|scale)$)"]},
    "Simulation": {
        "inherited_members": True,
        "filters": ["!^(_|(advance|domain|last_cycle|measure_means|project|scene_in_cells|snapshot)$)"],
    },
    "TimeSeries": {"inherited_members": ["cycles", "time"]},
}
"""The options of mkdocstrings for classes that inherit public members, or have internal ones."""


def build_site(sample: bool) -> int:
    """Builds build/site, and returns MkDocs's exit status, which a warning makes 1."""
    stage = _BUILD / "manual"
    shutil.rmtree(stage, ignore_errors=True)
    source = stage / "pages"
    shutil.copytree(DOCS / "pictures", source / "pictures")
    shutil.copytree(RESOURCES / "thumbnails", source / "thumbnails")
    shutil.copy(RESOURCES / "icons" / "sca-desktop.svg", source)
    shutil.copy(_HERE / "site.css", source)
    live = list(_SAMPLE if sample else shipped_scenes())
    _export_live_pages(live, source / "live", _SAMPLE_STOPS if sample else None)
    pages = site_pages(live)
    for name, text in pages.items():
        (source / name).parent.mkdir(exist_ok=True)
        (source / name).write_text(text, "utf-8")
    menu = [
        {heading: [{title: path} for path, title in titles.items()]}
        for heading, titles in sections_of(pages[INDEX]).items()
    ]
    settings = (_HERE / "mkdocs.yml").read_text("utf-8") + yaml.safe_dump({"nav": [{"Home": INDEX}, *menu]})
    (stage / "mkdocs.yml").write_text(settings, "utf-8")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict"]
    # The theme's notice of its successor is not about this site.
    return subprocess.call(command, cwd=stage, env=os.environ | {"NO_MKDOCS_2_WARNING": "1"})


def site_pages(live: list[str]) -> dict[str, str]:
    """The Markdown of the site's pages, by their paths."""
    pages = {name: _adapted(text, name) for name, text in read_pages().items()}
    entries = "".join(
        f"- [{title}]({path}): all of `{module}`\n" for path, (title, module, _) in _API.items()
    )
    pages[INDEX] = pages[INDEX].replace("- [Glossary]", entries + "- [Glossary]")
    pages["gallery.md"] = gallery_cards(live)
    return pages | {path: _api_page(*about) for path, about in _API.items()}


def _export_live_pages(names: list[str], folder: Path, stops: int | None) -> None:
    for number, name in enumerate(names, 1):
        print(f"Live page {number} of {len(names)}: {name}", flush=True)
        (path := folder / f"{name}.html").parent.mkdir(parents=True, exist_ok=True)
        with warnings.catch_warnings(action="ignore", category=SceneWarning):  # The page shows them.
            scene = load_scene(name)
            # Each stop of a stored film costs a whole run, drawn.
            export_scene(scene, path, stops=1 if why_not_live(scene) else stops)


def _api_page(title: str, module: str, guide: str) -> str:
    opening = f"# {title}\n\nThe public names of `{module}`. [The guide]({guide}) shows them in use.\n"
    names = sorted(importlib.import_module(module).__all__, key=str.casefold)
    entries = (f"::: {module}.{name}\n    options: {json.dumps(_MEMBERS.get(name, {}))}\n" for name in names)
    return "\n".join([opening, *entries])


def _adapted(markdown: str, page: str) -> str:
    """A page without its links into the checkout, and with `\\|` in code as GitHub's tables read it."""

    def link(found: re.Match[str]) -> str:
        outside = posixpath.normpath(posixpath.join(posixpath.dirname(page), found[2])).startswith("../")
        return found[1] if outside else found[0]

    markdown = re.sub(r"\[([^][]*)\]\((\.\./[^)]*)\)", link, markdown)
    return re.sub(r"`[^`\n]+`", lambda code: code[0].replace("\\|", "|"), markdown)
