"""The manual's examples run, and its links lead somewhere."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import sca_desktop
from manual.gallery import GALLERY_FILE, gallery_page
from manual.pictures import PICTURES
from manual.site import site_pages
from sca_desktop.scene import shipped_scenes
from sca_desktop.scene.files import parse_scene
from sca_desktop.scene.formula_functions import FUNCTIONS

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)


def run_python(source, folder):
    (folder / "example.py").write_text(source, "utf-8")
    done = subprocess.run([sys.executable, "example.py"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_guide_shows_the_example_plugin_as_it_is():
    folder = ROOT / "examples" / "dome-plugin"
    assert examples("how-to/new-element.md", "python") == [
        (folder / "sca_dome" / "__init__.py").read_text("utf-8")
    ]
    assert examples("how-to/new-element.md", "toml")[0] in (folder / "pyproject.toml").read_text("utf-8")


def test_the_python_examples_print_what_they_say(tmp_path):
    source = "\n".join(examples("how-to/python.md", "python"))
    assert run_python(source, tmp_path).splitlines() == re.findall(r"print\(.*\)  # (.*)", source)
    assert (tmp_path / "psi.png").stat().st_size > 5000


def test_the_example_scene_opens():
    (text,) = examples("reference/scenes.md", "json")
    assert parse_scene(text).elements[1].separation == 40


def test_every_function_of_formulas_is_documented():
    words = set(re.findall(r"\w+", (ROOT / "docs" / "reference/scenes.md").read_text("utf-8")))
    assert {name for name in FUNCTIONS if not name.startswith("arc")} <= words


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_example_of_paths_prints_what_it_says(tmp_path):
    (source,) = examples("how-to/paths.md", "python")
    assert run_python(source, tmp_path).splitlines() == re.findall(r"print\(.*\)  # (.*)", source)


def test_the_gallery_is_up_to_date():
    page = GALLERY_FILE.read_text("utf-8")
    assert page == gallery_page(), "run python -m manual.gallery"
    assert sorted(re.findall(r"thumbnails/(.*?)\.jpg", page)) == sorted(shipped_scenes())


def test_every_picture_is_shown_and_is_one_that_the_command_makes():
    shown = set(re.findall(r"pictures/([\w.-]+)\)", "".join(page.read_text("utf-8") for page in PAGES)))
    assert shown == set(PICTURES) == {path.name for path in (ROOT / "docs" / "pictures").iterdir()}


def test_the_site_has_the_public_names_and_links_to_the_live_pages_that_it_holds():
    pages = site_pages(["gallery/lens"])
    assert set(re.findall(r"::: sca_desktop\.(\w+)", pages["reference/api.md"])) == set(sca_desktop.__all__)
    assert "(reference/api.md)" in pages["index.md"]
    assert re.findall(r'href="(.*?)"', pages["gallery.md"]) == ["live/gallery/lens.html"]


def test_users_pages_name_no_benchmark():
    folders = ("tutorials", "how-to", "reference")
    texts = {page.name: page.read_text("utf-8") for page in PAGES if page.parent.name in folders}
    assert len(texts) > 20
    assert [name for name, text in texts.items() if "benchmarks/" in text] == []


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == sca_desktop.__version__
