import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sca_desktop.scene.document import Scene
from tests.gui.canvas.parts import MIRROR, frame_of, pixel
from tests.gui.mouse import MIDDLE, RIGHT


def shows_whole_grid(view):
    (low, high), (u0, v0, u1, v1) = view.visible, view.panel.extent
    share = max((u1 - u0) / (high - low).real, (v1 - v0) / (high - low).imag)
    return low.real <= u0 and low.imag <= v0 and high.real >= u1 and high.imag >= v1 and share > 0.9


def test_the_picture_lies_where_the_scene_says_with_y_up(start):
    mouse, document = start(size=(40, 30))
    psi = np.zeros((30, 40))
    psi[25, 3] = 1
    mouse.canvas.show_frame(frame_of(document.scene, psi))
    assert sum(pixel(mouse, (3, 25))) > 400 > 200 > sum(pixel(mouse, (4, 25))) == sum(pixel(mouse, (3, 4)))


def test_the_picture_is_smooth_from_afar_and_shows_cells_from_near(start):
    mouse, document = start(size=(120, 120))
    mouse.canvas.show_frame(frame_of(document.scene, np.indices((120, 120))[1] % 2))
    assert pixel(mouse, (61, 60)) != pixel(mouse, (61.35, 60))
    mouse.wheel((61, 60), 8)
    assert pixel(mouse, (61, 60)) == pixel(mouse, (61.35, 60)) != pixel(mouse, (62, 60))


def test_fringes_finer_than_the_screen_are_averaged(start):
    mouse, document = start(size=(3000, 400))
    mouse.canvas.show_frame(frame_of(document.scene, np.indices((400, 3000))[1] % 2))
    widget, at = mouse.place((1500, 200))
    picture = widget.grab().toImage()
    assert np.ptp([picture.pixelColor(at.x() + step, at.y()).red() for step in range(100)]) < 70


def test_an_edit_shows_without_waiting_for_a_frame(start):
    mouse, document = start()
    mouse.canvas.show_frame(frame_of(document.scene, np.zeros((300, 400))))
    before = pixel(mouse, (120, 100))
    mouse.draw("mirror", (100, 100), (200, 100))
    assert pixel(mouse, (120, 100)) != before


def test_a_late_frame_of_another_grid_is_dropped(start):
    mouse, document = start()
    late = frame_of(document.scene)
    document.open(Scene(grid={"size": [64, 64, 64]}))
    mouse.canvas.show_frame(late)
    assert [view.image.image for view in mouse.canvas.panels.views] == [None] * 4


def test_the_wheel_zooms_at_the_cursor(start):
    mouse, _ = start()
    before = [mouse.place(point)[1] for point in ((100, 100), (110, 100))]
    mouse.wheel((100, 100), 3)
    after = [mouse.place(point)[1] for point in ((100, 100), (110, 100))]
    assert (after[0] - before[0]).manhattanLength() <= 2
    assert (after[1] - after[0]).x() == pytest.approx(1.25**3 * (before[1] - before[0]).x(), abs=2)


@pytest.mark.parametrize("button", [RIGHT, MIDDLE])
def test_the_right_and_middle_buttons_pan(start, button):
    mouse, document = start(MIRROR)
    before = mouse.place((140, 200))[1]
    mouse.press((140, 200), button=button)
    mouse.move((140, 200), off=(50, 30))
    mouse.release((140, 200))
    assert (mouse.place((140, 200))[1] - before).toTuple() == (50, 30)
    assert QApplication.activePopupWidget() is None and document.undo_stack.count() == 0


def test_it_fits_the_window_until_the_user_zooms(start):
    mouse, _ = start()
    view, window = mouse.canvas.panels.views[0], mouse.canvas.window()
    for size in ((700, 900), (1400, 600)):
        window.resize(*size)
        mouse.move((0, 0))
        assert shows_whole_grid(view)
    mouse.wheel((100, 100), 5)
    window.resize(1000, 700)
    mouse.move((100, 100))
    assert not shows_whole_grid(view)
    mouse.key("Ctrl+0")
    assert shows_whole_grid(view)


def test_it_reports_the_point_under_the_cursor(start):
    mouse, _ = start()
    points = []
    mouse.canvas.cursorMoved.connect(points.append)
    mouse.move((123, 45))
    assert points[-1] == pytest.approx((123, 45), abs=0.5)


def test_nothing_is_edited_while_presenting(start):
    mouse, document = start(MIRROR)
    mouse.click((140, 200))
    mouse.canvas.set_presenting(True)
    mouse.drag((140, 200), (140, 100))
    mouse.key("Del")
    assert document.undo_stack.count() == 0
    mouse.canvas.set_presenting(False)
    mouse.key("Del")
    assert document.scene.elements == ()


def test_in_1d_the_diagram_lies_under_the_curves_and_shares_their_x(start):
    mouse, _ = start(size=(600,))
    curves, diagram = mouse.canvas.panels.views
    mouse.wheel((200,), 4)
    assert curves.y() < diagram.y() and curves.plot_area.left() == diagram.plot_area.left()
    assert [at.real for at in diagram.visible] == pytest.approx([at.real for at in curves.visible])
    assert (curves.visible[1] - curves.visible[0]).real == pytest.approx(600 / 1.25**4)
    assert (diagram.visible[0].imag, diagram.visible[1].imag) == (0, 2000)


def test_in_1d_elements_are_placed_and_dragged_along_the_axis(start):
    mouse, document = start(size=(400,))
    assert mouse.draw("packet", (300,), (250,)).wave_vector(1)[0] < 0
    mouse.draw("mirror", (30,), off=(0, -60))
    mouse.drag((30,), (60,), offs=((0, -50), (0, 40)))
    mouse.draw("potential", (100,), (140,))
    mouse.drag((140,), (160,))
    _, mirror, potential = document.scene.elements
    assert (mirror.start, potential.shape.center, potential.shape.size) == ((60,), (130,), (60,))


def test_in_3d_sliders_and_a_double_click_move_the_slices_and_are_no_edits(start):
    mouse, document = start(size=(64, 48, 32))
    panels = mouse.canvas.panels
    QTest.keyClick(panels.headers[0].slider, Qt.Key.Key_Home)
    assert [view.panel.plane.through for view in panels.views[:3]] == [(32, 24, 0)] * 3
    mouse.double_click((10, 40, 0))
    assert [header.slider.value() for header in panels.headers[:3]] == [0, 40, 10]
    for _ in range(3):
        QTest.keyClick(panels.headers[3].choice, Qt.Key.Key_Down)
    assert (document.scene.view.projection, panels.views[3].panel.labels) == ("y", ("x", "z"))
    assert document.undo_stack.count() == 0


def test_in_3d_elements_are_made_and_edited_in_a_slice(start):
    mouse, document = start(size=(64, 64, 64))
    mouse.view = mouse.canvas.panels.views[1]
    assert mouse.draw("packet", (12, 32, 10), (12, 32, 30)).k == pytest.approx((0, 0, np.pi / 5))
    box = mouse.draw("wall", (30, 32, 30), (50, 32, 56)).shape
    assert (box.center, box.size) == ((40, 32, 43), (20, 26, 26))
    mouse.view = mouse.canvas.panels.views[2]
    mouse.drag((32, 32, 56), (32, 32, 60))
    mouse.view = mouse.canvas.panels.views[1]
    mouse.drag((40, 32, 45), (45, 32, 35))
    box = document.scene.elements[1].shape
    assert (box.center, box.size) == ((45, 32, 35), (20, 26, 30))


def test_in_3d_optics_stand_along_z_whichever_slice_they_are_drawn_in(start):
    mouse, document = start(size=(64, 48, 32))
    mirror = mouse.draw("mirror", (10, 10, 16), (20, 20, 16))
    assert (mirror.start, mirror.end) == ((10, 10), (20, 20))
    mouse.view = mouse.canvas.panels.views[1]
    mouse.draw("slits", (40, 24, 4), (40, 24, 28))
    slits = document.scene.elements[1]
    assert (slits.center, slits.angle, slits.length) == ((40, 23.5), 90, 48)
    assert "crosses the whole grid" in mouse.canvas.notice.text()
    for end in ((30, 24, 24), (30, 24, 4)):
        mouse.draw("mirror", (10, 24, 4), end)
        assert len(document.scene.elements) == 2 and "cannot lean" in mouse.canvas.notice.text()


def test_the_panels_follow_the_grid_and_the_view(start):
    mouse, document = start(MIRROR)
    for size, view, kinds in (
        ([400, 300], {"mode": "momentum"}, ["grid", "momentum"]),
        ([50], {}, ["curves", "spacetime"]),
        ([50], {"mode": "momentum"}, ["curves", "curves"]),
        ([8, 8, 8], {"projection": "none"}, ["slice"] * 3),
        ([8, 8, 8], {"mode": "momentum"}, ["slice"] * 3 + ["momentum"]),
        ([1, 1], {}, ["grid"]),
    ):
        document.open(Scene(grid={"size": size}, view=view))
        mouse.canvas.show_frame(frame_of(document.scene))
        mouse.wheel((0,) * len(size), 2)
        mouse.canvas.grab()
        assert [each.panel.kind for each in mouse.canvas.panels.views if each.isVisible()] == kinds
        assert mouse.canvas.panels.views[0].hasFocus()
