import itertools
import random

import pytest

from sca_desktop.scene.geometry import bearing
from tests.gui.canvas.parts import MIRROR, PACKET, SOLENOID
from tests.gui.mouse import ALT, SHIFT


def diagonal(kind, x, y, reach=40):
    return {"type": kind, "start": [x - reach, y - reach], "end": [x + reach, y + reach]}


def offset(line):
    """y − x, for a line at 45°."""
    assert bearing(line.start, line.end) == pytest.approx(45)
    return line.start[1] - line.start[0]


def test_points_go_to_whole_cells_unless_alt_is_held(start):
    mouse, _ = start()
    mouse.wheel((100, 100), 6)
    assert mouse.draw("packet", (60.4, 99.7)).center == (60, 100)
    assert mouse.draw("solenoid", (100.4, 99.7)).center == (100.5, 100.5)
    assert mouse.draw("solenoid", (110.4, 99.7), keys=ALT).center == pytest.approx((110.4, 99.7), abs=0.1)


def test_a_line_snaps_to_the_end_of_another_and_shows_it(start):
    mouse, _ = start(MIRROR | {"end": [180.5, 200.25]})
    mirror = mouse.draw("mirror", (250, 100), (180, 200), offs=((0, 0), (5, -4)), release=False)
    assert (mirror.start, mirror.end) == ((250, 100), (180.5, 200.25))
    assert mouse.canvas.controller.feedback.marks == (180.5 + 200.25j,)
    mouse.move((180, 200), ALT, off=(5, -4))
    assert mouse.canvas.controller.feedback.marks == ()


def test_a_moved_line_snaps_to_the_end_of_another(start):
    mouse, document = start(MIRROR, diagonal("mirror", 300, 100))
    mouse.drag((300, 100), (222, 242))
    assert document.scene.elements[1].start == (180, 200)


@pytest.mark.parametrize(("keys", "end", "angle"), [({}, (200, 195), 45), ({"keys": SHIFT}, (200, 130), 0)])
def test_angles_snap_to_steps_of_45_degrees(start, keys, end, angle):
    mouse, _ = start()
    mirror = mouse.draw("mirror", (100, 100), end, **keys)
    assert bearing(mirror.start, mirror.end) == angle and all(at == round(at) for at in mirror.end)


def test_alt_frees_the_angle(start):
    mouse, _ = start()
    mirror = mouse.draw("mirror", (100, 100), (200, 195), keys=ALT)
    assert bearing(mirror.start, mirror.end) == pytest.approx(43.5, abs=0.5)


def test_new_and_moved_elements_snap_to_the_beam(start):
    mouse, document = start(PACKET, SOLENOID)
    assert mouse.draw("mirror", (260, 43), (340, 123)).pivot()[1] == 80
    mouse.drag((300, 220), (200, 83))
    assert document.scene.elements[1].center == (200, 80)


@pytest.mark.parametrize("by_click", [False, True])
def test_an_unsteady_hand_closes_an_interferometer_in_any_order(start, by_click):
    mouse, document = start(PACKET, diagonal("beam_splitter", 140, 80))
    parts = {(280, 80): "mirror", (140, 210): "mirror", (280, 210): "beam_splitter"}
    shake = random.Random(1)
    for order in itertools.permutations(parts):
        offsets = {}
        for x, y in order:
            offs = [(shake.randint(-3, 3), shake.randint(-3, 3)) for _ in range(2)]
            if by_click:
                line = mouse.draw(parts[x, y], (x, y), off=offs[0])
            else:
                line = mouse.draw(parts[x, y], (x - 40, y - 40), (x + 40, y + 40), offs=offs)
            offsets[x, y] = offset(line)
        # The arms are equal when the splitters' offsets add up to the mirrors'.
        assert offsets[280, 80] + offsets[140, 210] == pytest.approx(offsets[280, 210] + 80 - 140, abs=1e-6)
        document.undo_stack.setIndex(0)


def test_a_mirror_that_is_dragged_back_falls_into_line(start):
    parts = [
        diagonal("beam_splitter", 140, 80),
        diagonal("beam_splitter", 280, 210),
        diagonal("mirror", 140, 210),
    ]
    mouse, document = start(PACKET, *parts, diagonal("mirror", 340, 70))
    mouse.drag((340, 70), (283, 78))
    assert document.scene.elements[-1].pivot() == pytest.approx((280, 80))
