from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QRectF

from sca_desktop.export.animation import Animation, shots
from sca_desktop.export.pictures import composition_for, drawn
from sca_desktop.export.sizes import SIZES, PictureSize
from sca_desktop.render.picture.look import PARTS, Look
from sca_desktop.simulation import Progress
from tests.export.decoding import rgb
from tests.export.scenes import interferometer, packet

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture(scope="module")
def shot():
    return next(shots(Animation(interferometer(), [200]), Progress()))


def picture(shot, size, **look):
    return rgb(drawn(composition_for(shot.frame.snapshot.scene, PictureSize(*size), Look(**look)), [shot]))


@pytest.mark.parametrize("part", PARTS)
def test_each_switch_changes_the_picture(shot, part):
    assert (picture(shot, (640, 360)) != picture(shot, (640, 360), parts=frozenset(PARTS) - {part})).any()


def test_a_crop_shows_exactly_its_cells_with_y_upward(shot):
    shown = picture(shot, (20 * 15, 10 * 15), crop=((40, 59), (30, 39)), parts=frozenset())
    assert np.array_equal(shown[7::15, 7::15], shot.frame.images[0][30:40, 40:60, :3][::-1])


def test_text_is_drawn_at_the_size_of_the_output(shot):
    def title_height(size):
        pixels = picture(shot, size, parts=frozenset({"title"}))
        top = round(
            composition_for(interferometer(), PictureSize(*size), Look(parts=frozenset({"title"})))
            .tiles()[0][1]
            .top()
        )
        return (pixels[:top].min(axis=2) > 150).any(axis=1).sum()

    assert title_height((2560, 1440)) == pytest.approx(2 * title_height((1280, 720)), abs=3)


@pytest.mark.parametrize("size", [*SIZES.values(), PictureSize(601, 901), PictureSize(2000, 300)], ids=str)
@pytest.mark.parametrize("moments", [1, 7])
def test_panels_stay_inside_the_picture_and_apart(size, moments):
    for scene in interferometer(), packet([50]), packet([400, 20]), packet([30, 20, 10]):
        composition = composition_for(scene, size, Look(), moments)
        rects = [rect for _, rect in composition.tiles()]
        assert all(QRectF(0, 0, *composition.size).contains(rect) for rect in rects)
        assert not any(one.intersects(other) for one, other in combinations(rects, 2))


@pytest.mark.parametrize("size", [(1, 1), (3, 500), (64, 48)])
@pytest.mark.parametrize("grid", [[1], [50], [1, 1], [5000, 2], [6, 5, 4]], ids=str)
def test_any_grid_can_be_drawn_at_any_size(grid, size):
    shot = next(shots(Animation(packet(grid), [0]), Progress()))
    assert picture(shot, size).shape == (size[1], size[0], 3)
