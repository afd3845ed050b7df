import numpy as np
import pytest
from PIL import Image
from PySide6.QtWidgets import QFileDialog

from sca_desktop.gui.panels.properties.panel import PropertiesPanel
from sca_desktop.scene.geometry import cell_centres
from tests.gui.panels.controls import (
    WALL,
    choose,
    click,
    control,
    controls,
    document_of,
    notes,
    shown,
    type_into,
)


@pytest.fixture
def document():
    return document_of(WALL, select=[0])


@pytest.fixture
def panel(qtbot, document):
    return shown(qtbot, PropertiesPanel(document))


def cells(document):
    return document.scene.elements[0].shape.contains(cell_centres([range(100), range(80)]))


@pytest.mark.parametrize(
    "route", [["Polygon"], ["Formula"], ["Ellipse", "Rectangle"], ["Polygon", "Rectangle"]]
)
def test_a_shape_changes_its_type_in_place_and_keeps_its_holes(document, panel, route):
    click(panel, "Add a shape")
    before = cells(document)
    assert 0 < before.sum() < 21 * 11
    for name in route:
        choose(panel, "Shape", name)
        assert document.scene.elements[0].shape.type == name.lower()
    assert np.array_equal(cells(document), before)


@pytest.mark.parametrize("size", [(100,), (100, 80), (100, 80, 30)])
def test_every_drawn_type_follows_every_other_or_says_why_not(qtbot, size):
    document = document_of({"type": "wall"}, select=[0], size=size)
    panel = shown(qtbot, PropertiesPanel(document))
    for name in ("Stroke", "Polygon", "Ellipse", "Stroke", "Formula", "Polygon", "Stroke", "Rectangle"):
        choose(panel, "Shape", name)
        if len(size) == 1 and name == "Polygon":
            assert "2 axes" in notes(panel, "error")[0]
        else:
            assert document.scene.elements[0].shape.type == name.lower()
    choose(panel, "Shape", "Whole grid")
    assert document.scene.elements[0].shape is None


def test_points_are_edited_added_and_removed_down_to_the_fewest(document, panel):
    choose(panel, "Shape", "Polygon")
    type_into(panel, "Point 2 x", "7")
    assert document.scene.elements[0].shape.points[1][0] == 7
    click(panel, "Add a point")
    assert len(document.scene.elements[0].shape.points) == 5
    for _ in range(3):
        click(panel, "Remove point 1")
    assert len(document.scene.elements[0].shape.points) == 3
    assert "3 to" in notes(panel, "error")[0]


def test_a_long_list_is_shown_a_page_at_a_time(qtbot):
    stroke = {"type": "stroke", "points": [[n / 100, 5] for n in range(2000)]}
    panel = shown(qtbot, PropertiesPanel(document_of({"type": "wall", "shape": stroke}, select=[0])))
    assert not controls(panel, "Point 9 x")
    click(panel, "Later points")
    assert control(panel, "Point 9 x").text() == "0.08"


def test_a_picture_is_embedded_in_the_old_place_and_a_bad_file_is_refused(
    qtbot, document, panel, tmp_path, monkeypatch
):
    path = tmp_path / "mask.png"
    monkeypatch.setattr(QFileDialog, "open", lambda dialog: dialog.fileSelected.emit(str(path)))
    path.write_text("no picture")
    choose(panel, "Shape", "Image")
    qtbot.waitUntil(lambda: bool(notes(panel, "error")), timeout=20_000)
    assert "mask.png" in notes(panel, "error")[0] and control(panel, "Shape").currentText() == "Rectangle"
    Image.new("L", (8, 8)).save(path)
    choose(panel, "Shape", "Image")
    qtbot.waitUntil(lambda: document.scene.elements[0].shape.type == "image", timeout=20_000)
    shape = document.scene.elements[0].shape
    assert (shape.center, shape.size) == ((50, 40), (10, 10))
    assert cells(document).sum() == 11 * 11 and not notes(panel, "error")
