import pytest
from PIL import Image
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QToolButton

from sca_desktop.gui.canvas.tools.base import Band, CanvasTool
from sca_desktop.scene.element import ShapedElement, element_types
from tests.gui.canvas.parts import MIRROR, WALL
from tests.gui.mouse import LEFT, SHIFT


def choose_shape(mouse, tool, shape):
    mouse.pick(tool)
    QTest.mouseClick(mouse.canvas.tool_bar.options.shape_buttons[shape], LEFT)


@pytest.mark.parametrize("size", [(400,), (400, 300), (64, 64, 64)])
def test_every_tool_makes_its_element_by_a_drag_or_a_click_or_is_disabled(start, size):
    mouse, document = start(size=size)
    empty = document.scene
    first, last = (
        tuple(side * share for side in size[:2]) + (32,) * (len(size) == 3) for share in (0.3, 0.6)
    )
    for name, kind in element_types().items():
        suits = kind.fewest_axes <= len(size) and not kind.for_pairs
        assert mouse.canvas.tool_bar.tool_actions[name].isEnabled() == suits
        for points in ((first, last), (first,)) if suits else ():
            assert mouse.draw(name, *points).type == name
            assert (document.selection, document.undo_stack.index()) == ((0,), 1)
            mouse.canvas.grab()
            document.undo_stack.undo()
            document.set_view(empty.view)
            assert document.scene == empty


def test_a_drag_shows_a_preview_with_its_length_and_angle(start):
    mouse, document = start()
    mirror = mouse.draw("mirror", (100, 100), (180, 160), release=False)
    assert (mirror.start, mirror.end) == ((100, 100), (180, 160))
    assert document.previewing and document.undo_stack.count() == 0
    assert mouse.canvas.controller.feedback.readout == "100 cells   36.9°"
    mouse.release((180, 160))
    assert not document.previewing and document.undo_stack.undoText() == "Add mirror"


def test_a_packet_is_aimed_by_its_drag(start):
    mouse, _ = start()
    packet = mouse.draw("packet", (100, 100), (100, 150))
    assert (packet.center, packet.direction) == ((100, 100), 90)


def test_escape_cancels_the_drag_then_the_tool_then_the_selection(start):
    mouse, document = start(MIRROR)
    controller, before = mouse.canvas.controller, document.scene
    mouse.click((140, 200))
    mouse.draw("slits", (250, 50), (250, 250), release=False)
    mouse.key("Esc")
    mouse.release((250, 250))
    assert (document.scene, document.undo_stack.count(), controller.tool.name) == (before, 0, "slits")
    mouse.key("Esc")
    assert (controller.tool.name, document.selection) == ("select", (0,))
    mouse.key("Esc")
    assert document.selection == ()


def test_each_key_picks_its_own_tool_and_gives_a_hint(start):
    mouse, _ = start()
    hints = []
    mouse.canvas.hintChanged.connect(hints.append)
    for name, action in reversed(mouse.canvas.tool_bar.tool_actions.items()):
        if not action.isEnabled():  # It needs three axes, or two particles.
            continue
        mouse.key(action.shortcut().toString())
        assert mouse.canvas.controller.tool.name == name
        assert action.statusTip() in hints[-1]


def test_a_tool_is_put_down_after_one_use_unless_it_was_picked_twice(start):
    mouse, document = start()
    mouse.draw("solenoid", (50, 50))
    mouse.click((100, 50))
    assert len(document.scene.elements) == 1
    mouse.pick("solenoid")
    mouse.draw("solenoid", (100, 50))
    mouse.click((150, 50))
    assert len(document.scene.elements) == 3


def test_enter_places_an_element_without_the_mouse(start):
    mouse, document = start()
    mouse.key("O")
    mouse.key("Return")
    assert document.scene.elements[0].center == pytest.approx((200, 150), abs=1)


def test_the_common_tools_are_in_plain_sight_and_the_bar_fits_a_small_screen(start):
    mouse, _ = start()
    bar, before = mouse.canvas.tool_bar, mouse.place((0, 0))[1]
    choose_shape(mouse, "wall", "stroke")
    assert mouse.place((0, 0))[1] == before and bar.options.brush.isVisible()
    labels = [each.text() for each in bar.children() if isinstance(each, QToolButton) and each.isVisible()]
    assert labels[:6] == ["Select", "Packet", "Mirror", "Beam splitter", "Slits", "Solenoid"]
    assert bar.sizeHint().height() < 620


@pytest.mark.parametrize("shape", ["rectangle", "ellipse", "formula", "stroke"])
def test_any_material_takes_any_dragged_shape(start, shape):
    mouse, document = start()
    for name, kind in element_types().items():
        if issubclass(kind, ShapedElement):
            choose_shape(mouse, name, shape)
            mouse.drag((100, 100), (160, 140))
            element = document.scene.elements[0]
            assert (element.type, element.shape.type) == (name, shape)
            assert element.shape.contains((130.0, 120.0)) and not element.shape.contains((200.0, 200.0))
            document.undo_stack.undo()


def test_shift_makes_a_box_square(start):
    mouse, _ = start()
    assert mouse.draw("wall", (100, 100), (160, 80), keys=SHIFT).shape.size == (60, 60)


@pytest.mark.parametrize("ending", ["first corner", "double click", "enter"])
def test_a_polygon_is_made_by_clicks_as_one_undo_step(start, ending):
    mouse, document = start()
    choose_shape(mouse, "potential", "polygon")
    corners = ((100, 100), (200, 100), (200, 200), (120, 170))
    for corner in (*corners[:3], (30, 280)):
        mouse.click(corner)
    mouse.key("Backspace")
    (mouse.double_click if ending == "double click" else mouse.click)(corners[3])
    if ending == "first corner":
        mouse.click(corners[0], off=(3, 3))
    elif ending == "enter":
        mouse.key("Return")
    assert document.scene.elements[0].shape.points == corners
    assert document.undo_stack.count() == 1 and not document.previewing


def test_a_polygon_of_two_corners_is_refused_with_a_message(start):
    mouse, document = start()
    choose_shape(mouse, "wall", "polygon")
    mouse.click((100, 100))
    mouse.click((200, 100))
    mouse.move((200, 200))
    mouse.key("Return")
    assert document.scene.elements == () and "three corners" in mouse.canvas.notice.text()


def test_the_brush_paints_at_the_chosen_width(start):
    mouse, document = start()
    choose_shape(mouse, "wall", "stroke")
    width = mouse.canvas.tool_bar.options.brush
    width.selectAll()
    QTest.keyClicks(width, "14\r")
    mouse.drag((100, 100), (150, 100), (150, 160))
    shape = document.scene.elements[0].shape
    assert shape.width == 14 and shape.contains((155.0, 130.0)) and not shape.contains((125.0, 130.0))


def test_the_eraser_cuts_only_the_unlocked_shapes_that_it_touches(start):
    far = {"type": "wall", "shape": {"type": "ellipse", "center": [60, 60], "size": [30, 30]}}
    mouse, document = start(WALL, far, WALL | {"locked": True}, MIRROR)
    before = document.scene.elements
    mouse.draw("eraser", (280, 80), (280, 160))
    cut, *rest = document.scene.elements
    assert not cut.shape.contains((280.0, 120.0)) and cut.shape.contains((260.0, 120.0))
    assert tuple(rest) == before[1:]
    mouse.drag((140, 180), (140, 220))
    assert document.undo_stack.count() == 1 and "Delete" in mouse.canvas.notice.text()
    assert "lock" not in mouse.canvas.notice.text()


def test_the_eraser_says_that_a_locked_shape_is_locked(start):
    mouse, document = start(WALL | {"locked": True})
    mouse.draw("eraser", (280, 80), (280, 160))
    assert document.undo_stack.count() == 0 and "Wall: this is locked" in mouse.canvas.notice.text()


def choose_picture(mouse, path):
    choose_shape(mouse, "wall", "image")
    dialog = mouse.canvas.window().findChild(QFileDialog)
    dialog.setDirectory(str(path.parent))
    QTest.keyClicks(dialog.focusWidget(), f"{path.name}\r")


def test_a_picture_becomes_a_shape_with_its_proportions(start, qtbot, tmp_path):
    picture = Image.new("L", (40, 20), 255)
    picture.paste(0, (0, 0, 20, 20))
    picture.save(tmp_path / "half.png")
    mouse, document = start()
    choose_picture(mouse, tmp_path / "half.png")
    qtbot.waitUntil(lambda: len(document.scene.elements) == 1, timeout=30_000)
    shape = document.scene.elements[0].shape
    assert shape.size == (240, 120) and shape.contains((150.0, 150.0)) and not shape.contains((250.0, 150.0))


def test_a_file_that_is_no_picture_gets_a_message(start, qtbot, tmp_path):
    (tmp_path / "text.png").write_text("words")
    mouse, document = start()
    choose_picture(mouse, tmp_path / "text.png")
    qtbot.waitUntil(lambda: "text.png: is not a picture" in mouse.canvas.notice.text(), timeout=30_000)
    assert document.scene.elements == ()


def test_a_tool_that_makes_no_element_can_be_added(start):
    regions = []

    class Measure(CanvasTool):
        name, label, hint, group = "test", "Test", "Drag out a region", "instruments"

        def press(self, pointer):
            return Band(self.bench, pointer, lambda *corners: regions.append([at.spot for at in corners]))

    mouse, document = start(MIRROR)
    mouse.canvas.add_tool(Measure(mouse.canvas.bench))
    mouse.draw("test", (50, 60), (150, 160))
    assert regions == [pytest.approx([50 + 60j, 150 + 160j], abs=1)] and document.undo_stack.count() == 0
