"""The manual's examples run, and its links lead somewhere."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from sca_desktop.scene.files import parse_scene
from sca_desktop.scene.formula import FUNCTIONS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)


def run_python(source, folder):
    """In a process of its own, so that an example's element stays out of other tests."""
    (folder / "example.py").write_text(source, "utf-8")
    done = subprocess.run([sys.executable, "example.py"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


DOME_AT_WORK = """
import os
os.environ["QT_QPA_PLATFORM"] = "offscreen"
from PySide6.QtWidgets import QApplication, QWidget
from PySide6.QtGui import QAction
from sca_desktop import Scene, Simulation, load_scene, save_scene
from sca_desktop.gui.canvas.canvas import Canvas
from sca_desktop.gui.panels.properties.panel import PropertiesPanel
from sca_desktop.gui.document import Document

packet = {"type": "packet", "center": [100], "wavelength": 10}
box = {"type": "rectangle", "center": [400], "size": [300]}
beyond = {"type": "detector", "name": "beyond", "shape": box}
dome = {"type": "dome", "center": [220], "height": "h"}
save_scene(Scene(grid={"size": [550]}, parameters={"h": 0}, elements=[packet, beyond, dome]), "dome.json")
for height in (0.005, 0.3):
    simulation = Simulation(load_scene("dome.json").with_parameters({"h": height}))
    simulation.step(2000)
    print(round(simulation.detectors["beyond"], 2))

application = QApplication([])
document = Document(simulation.scene)
canvas, panel = Canvas(document), PropertiesPanel(document)
document.select([2])
application.processEvents()
print(any("Dome" in action.text() for action in canvas.findChildren(QAction)))
print(any("Radius" in widget.accessibleName() for widget in panel.findChildren(QWidget)))
"""


def test_the_example_element_saves_runs_and_appears_in_the_window(tmp_path):
    (element,) = examples("new-element.md", "python")
    assert run_python(element + DOME_AT_WORK, tmp_path).split() == ["1.0", "0.0", "True", "True"]


def test_the_python_examples_print_what_they_say(tmp_path):
    source = "\n".join(examples("python.md", "python"))
    assert run_python(source, tmp_path).splitlines() == re.findall(r"print\(.*\)  # (.*)", source)
    assert (tmp_path / "psi.png").stat().st_size > 5000


def test_the_example_scene_opens():
    (text,) = examples("scenes.md", "json")
    assert parse_scene(text).elements[1].separation == 40


def test_every_function_of_formulas_is_documented():
    words = set(re.findall(r"\w+", (ROOT / "docs" / "scenes.md").read_text("utf-8")))
    assert {name for name in FUNCTIONS if not name.startswith("arc")} <= words


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
