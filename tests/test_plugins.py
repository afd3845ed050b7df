"""The registry of elements, and plug-ins that are really installed, each time in a process of their own."""

import ast
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Literal

import pytest
from hatchling.builders.wheel import WheelBuilder

from sca_desktop import Scene, SceneError, plugin
from sca_desktop.scene.element import ELEMENTS
from sca_desktop.scene.elements.wall import Wall

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "examples" / "dome-plugin"
DOME_SCENE = {
    "version": 1,
    "grid": {"size": [550]},
    "parameters": {"h": 0.3},
    "elements": [
        {"type": "packet", "center": [100], "wavelength": 10},
        {"type": "detector", "name": "far", "shape": {"type": "rectangle", "center": [400], "size": [300]}},
        {"type": "dome", "center": [220], "height": "h"},
    ],
}
HEAD = "from pathlib import Path\nfrom typing import Literal\nfrom sca_desktop.plugin import *\n"


def element(name, tool='Tool("notes", "Click")'):
    head = "@register_element\nclass Mine(Element):"
    return f"{head}\n    tool = {tool}\n    type: Literal[{name!r}] = {name!r}\n"


def install(folder, name, source):
    (folder / f"{name}.py").write_text(HEAD + source, "utf-8")
    info = folder / f"{name}-2.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 2.0\n", "utf-8")
    (info / "entry_points.txt").write_text(f"[sca_desktop.elements]\n{name} = {name}\n", "utf-8")


@pytest.fixture
def site(tmp_path):
    """A folder with the example's wheel unpacked in it, and a scene that uses it."""
    (wheel,) = WheelBuilder(str(EXAMPLE)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path)
    (tmp_path / "dome.json").write_text(json.dumps(DOME_SCENE), "utf-8")
    return tmp_path


def python(site, *arguments):
    environment = {
        "PYTHONPATH": os.pathsep.join(map(str, (ROOT, site))),
        "QT_QPA_PLATFORM": "offscreen",
        "SCA_DESKTOP_HOME": str(site / "home"),
    }
    done = subprocess.run(
        [sys.executable, *arguments], cwd=site, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    return done


def test_a_subclass_takes_nothing_over_and_cannot_register_a_taken_type():
    class Imitation(Wall):
        pass

    with pytest.raises(ValueError, match=r'Imitation cannot have the type "wall".*elements\.wall\.Wall'):
        plugin.register_element(Imitation)
    assert type(Scene(grid={"size": [20]}, elements=[{"type": "wall"}]).elements[0]) is Wall


def test_what_no_file_or_toolbar_could_use_is_refused():
    class Untyped(plugin.Element):
        pass

    class Capital(plugin.Element):
        type: Literal["Hill"] = "Hill"

    for kind in (Untyped, Capital):
        with pytest.raises(ValueError, match="needs a type in lower case"):
            plugin.register_element(kind)
    with pytest.raises(TypeError, match="subclass of Element"):
        plugin.register_element(dict)
    with pytest.raises(ValueError, match="group must be one of sources"):
        plugin.Tool("hills", "Click")


def test_every_file_of_elements_registers_the_type_that_it_is_named_for():
    files = {path.stem for path in (ROOT / "sca_desktop" / "scene" / "elements").glob("[!_]*.py")}
    assert files == {name for name, kind in ELEMENTS.items() if kind.__module__.endswith(f"elements.{name}")}


def test_an_unknown_type_says_that_a_plugin_may_be_missing():
    with pytest.raises(
        SceneError, match=r'elements\[0\].type: unknown type "volcano".*plug-in may be missing'
    ):
        Scene(grid={"size": [20]}, elements=[{"type": "volcano"}])


def test_the_example_imports_only_the_public_module_which_needs_no_qt_or_numba(site):
    tree = ast.parse((site / "sca_dome" / "__init__.py").read_text("utf-8"))
    modules = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    assert {name for name in modules if name.startswith("sca_desktop")} == {"sca_desktop.plugin"}
    script = """
import sys, sca_dome
from sca_desktop import load_scene
print(type(load_scene("dome.json").elements[2]) is sca_dome.Dome, {"PySide6", "numba"} & set(sys.modules))
"""
    done = python(site, "-c", script)
    assert (done.stdout, done.stderr) == ("True set()\n", "")


def test_the_installed_example_is_checked_and_run(site):
    script = """
from sca_desktop.cli import main
assert main(["check", "dome.json"]) == 0
for height in (0.005, 0.3):
    assert main(f"run dome.json --cycles 2000 --set h={height} --json".split()) == 0
"""
    output, decoder = python(site, "-c", script).stdout, json.JSONDecoder()
    low, end = decoder.raw_decode(output, output.index("{"))
    high, _ = decoder.raw_decode(output, output.index("{", end))
    # The packet's energy is about 0.05: far above the low dome, and far below the high one.
    assert [low["detectors"]["far"], high["detectors"]["far"]] == pytest.approx([1, 0], abs=0.005)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (element("half") + "import not_there\n", "No module named 'not_there'"),
        ("raise SystemExit('too old')", "too old"),
        (element("wall"), "belongs to sca_desktop.scene.elements.wall.Wall"),
        (element("dome"), "belongs to sca_dome.Dome"),
        ("", "registers no element"),
    ],
    ids=["fails", "exits", "claims a built-in", "claims another's", "is empty"],
)
def test_a_bad_plugin_gives_one_warning_and_the_rest_works(site, source, cause):
    install(site, "faulty", source)
    script = """
from sca_desktop.cli import main
from sca_desktop.scene import ELEMENTS
assert main(["check", "dome.json"]) == main(["check", "dome.json"]) == 0
assert not any(kind.__module__ == "faulty" for kind in ELEMENTS.values())
"""
    (line,) = python(site, "-c", script).stderr.splitlines()
    assert line.startswith('warning: the plug-in "faulty" (faulty 2.0) was not loaded') and cause in line


WINDOW = """
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget
from sca_desktop import Scene
from sca_desktop.gui.app.application import prepare_application
from sca_desktop.gui.app.main_window import MainWindow
from sca_desktop.gui.widgets.icons import icon
import os

application = prepare_application()
window = MainWindow(Scene(grid={"size": [200, 200]}))
window.show()
QTest.qWait(200)
tools = window.canvas.tool_bar.tool_actions
looks = {name: tools[name].icon().pixmap(24).toImage() for name in ("dome", "plain", "lost")}
assert looks["dome"] != looks["plain"] == looks["lost"] == icon("element").pixmap(24).toImage()
assert tools["plain"].shortcut().isEmpty() and tools["wall"].shortcut().toString() == "W"
assert '"faulty"' in window.banners.shown["plug-ins"].text

tools["dome"].trigger()
view = window.childAt(window.canvas.mapTo(window, window.canvas.rect().center()))
middle = view.rect().center()
QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=middle)
QTest.mouseMove(view, middle + QPoint(60, 0))
QTest.mouseRelease(view, Qt.MouseButton.LeftButton, pos=middle + QPoint(60, 0))
QTest.qWait(200)
(dome,) = window.document.scene.elements
assert dome.type == "dome" and dome.radius > 10
assert any("Radius" in widget.accessibleName() for widget in window.properties.findChildren(QWidget))
os._exit(0)  # The worker may still be compiling.
"""


def test_the_window_has_a_plugins_tool_icon_and_fields_and_tells_of_a_bad_one(site):
    install(site, "plain", element("plain", 'Tool("notes", "Click", "W")'))
    install(site, "lost", element("lost", 'Tool("notes", "Click", icon=Path("lost.svg"))'))
    install(site, "faulty", "1 / 0")
    python(site, "-c", WINDOW)
