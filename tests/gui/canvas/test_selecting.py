import pytest
from PySide6.QtCore import QRectF

from sca_desktop.scene.geometry import bearing
from tests.gui.canvas.parts import MIRROR, PACKET, SOLENOID, WALL, frame_of
from tests.gui.mouse import ALT, CTRL, SHIFT


@pytest.mark.parametrize("notches", [-5, 0, 8])
def test_hover_and_click_reach_ten_pixels_at_any_zoom(start, notches):
    mouse, document = start(MIRROR)
    mouse.wheel((140, 200), notches)
    for miss, taken in ((9, 0), (12, None)):
        mouse.move((140, 200), off=(0, miss))
        assert mouse.canvas.controller.feedback.hovered == taken
        mouse.click((140, 200), off=(0, miss))
        assert document.selection == (() if taken is None else (taken,))


def test_thin_and_small_things_win_over_large_areas(start):
    large = {"type": "potential", "shape": {"type": "rectangle", "center": [200, 150], "size": [380, 280]}}
    mouse, document = start(MIRROR, SOLENOID, WALL, large)
    for point, index in (((140, 203), 0), ((302, 222), 1), ((280, 120), 2), ((50, 50), 3)):
        mouse.click(point)
        assert document.selection == (index,)


def test_a_drag_moves_by_whole_cells_as_one_undo_step(start):
    mouse, document = start(MIRROR)
    before = document.scene
    mouse.drag((120, 200), (130, 150), (150, 100))
    assert (document.scene.elements[0].start, document.undo_stack.count()) == ((130, 100), 1)
    document.undo_stack.undo()
    assert document.scene == before


def test_a_shaky_click_moves_nothing(start):
    mouse, document = start(MIRROR)
    mouse.press((140, 200))
    mouse.move((140, 200), off=(2, 2))
    mouse.release((140, 200), off=(2, 2))
    assert (document.selection, document.undo_stack.count()) == ((0,), 0)


def test_shift_keeps_a_move_to_steps_of_45_degrees(start):
    mouse, document = start(SOLENOID)
    mouse.drag((300, 220), (200, 200), keys=SHIFT)
    assert document.scene.elements[0].center == (200, 220)


def test_a_locked_element_is_selected_but_not_moved(start):
    mouse, document = start(MIRROR | {"locked": True})
    mouse.click((140, 200))
    assert document.selection == (0,)
    mouse.key("Left")
    mouse.drag((180, 200), (200, 100))
    mouse.drag((140, 200), (200, 100))
    assert document.undo_stack.count() == 0


def test_a_rubber_band_and_shift_click_select_several_that_move_together(start):
    mouse, document = start(MIRROR, SOLENOID, WALL, PACKET)
    mouse.drag((80, 260), (330, 180))
    assert document.selection == (0, 1)
    mouse.click((280, 120), SHIFT)
    mouse.click((140, 200), SHIFT)
    assert document.selection == (1, 2)
    mouse.drag((280, 120), (300, 160))
    assert [each.pivot() for each in document.scene.elements] == [
        (140, 200),
        (320, 260),
        (300, 160),
        (60, 80),
    ]
    mouse.click((320, 260))
    assert document.selection == (1,)


def test_a_rubber_band_works_over_a_material_that_fills_the_grid(start):
    mouse, document = start({"type": "potential"}, MIRROR)
    mouse.drag((80, 260), (200, 180))
    assert document.selection == (1,)


def test_ctrl_drag_clones(start):
    mouse, document = start(MIRROR)
    mouse.drag((140, 200), (140, 100), keys=CTRL)
    assert [each.start for each in document.scene.elements] == [(100, 200), (100, 100)]
    assert (document.selection, document.undo_stack.count()) == ((1,), 1)


def test_handles_reshape(start):
    mouse, document = start(MIRROR, WALL, PACKET)
    mouse.click((140, 200))
    mouse.drag((180, 200), (200, 260))
    mouse.click((280, 120))
    mouse.drag((320, 140), (340, 170), release=False)
    assert mouse.canvas.controller.feedback.readout == "100 cells × 70 cells"
    mouse.release((340, 170))
    mouse.click((60, 80))
    mouse.drag((100, 80), (61, 140))
    mirror, wall, packet = document.scene.elements
    assert (mirror.start, mirror.end) == ((100, 200), (200, 260))
    assert (wall.shape.center, wall.shape.size) == ((290, 135), (100, 70))
    assert (packet.center, packet.direction) == ((60, 80), 90)


@pytest.mark.parametrize(
    ("keys", "to", "angle"), [(ALT, 43, 43), (None, 43, 45), (None, 30, 30), (SHIFT, 30, 45)]
)
def test_the_rotation_handle_turns_about_the_middle(start, keys, to, angle):
    mouse, document = start(MIRROR)
    mouse.click((140, 200))
    aim = 140 + 200j + 80j * 1j ** (to / 90)
    mouse.drag(mouse.rotation_handle(), (aim.real, aim.imag), **({"keys": keys} if keys else {}))
    mirror = document.scene.elements[0]
    assert bearing(mirror.start, mirror.end) == pytest.approx(angle, abs=1.1 if angle % 45 else 1e-6)
    assert (*mirror.pivot(), mirror.length) == pytest.approx((140, 200, 80))


def test_several_rotate_together(start):
    mouse, document = start(MIRROR, SOLENOID | {"center": [240, 200]})
    mouse.key("Ctrl+A")
    mouse.drag(mouse.rotation_handle(), (100, 200))
    mirror, solenoid = document.scene.elements
    assert (mirror.start, mirror.end, solenoid.center) == ((190, 110), (190, 190), (190, 250))


def test_the_rotation_handle_stays_in_sight(start):
    mouse, _ = start({"type": "slits", "center": [200, 150], "length": 300}, WALL)
    mouse.key("Ctrl+A")
    for notches in (0, 10):
        mouse.wheel((100, 100), notches)
        area: QRectF = mouse.canvas.panels.views[0].plot_area
        assert area.adjusted(9, 9, -9, -9).contains(mouse.place(mouse.rotation_handle())[1])


def test_a_moving_element_is_taken_where_the_frame_shows_it_and_keeps_its_formula(start):
    mouse, document = start(SOLENOID | {"center": ["100 + t/10", 220]})
    mouse.canvas.show_frame(frame_of(document.scene, cycle=1003))
    mouse.drag((200, 220), (230, 220))
    assert document.scene.elements[0].model_dump()["center"] == ["100 + t/10 + 30", 220]


def test_commands_wait_for_the_end_of_a_drag_and_undo_ends_it(start):
    mouse, document = start(MIRROR)
    mouse.draw("solenoid", (50, 50))
    mouse.drag((50, 50), (90, 90), release=False)
    mouse.key("Ctrl+X")
    assert len(document.scene.elements) == 2
    document.undo_stack.undo()
    mouse.move((120, 120))
    mouse.release((120, 120))
    assert len(document.scene.elements) == 1 and not document.previewing
