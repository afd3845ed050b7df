import numpy as np
import pytest
from PySide6.QtGui import QPainter
from PySide6.QtSvg import QSvgGenerator

from sca_desktop.render import paint_elements, paint_wave
from sca_desktop.render.renderer import Renderer
from sca_desktop.render.theme import DARK
from sca_desktop.scene import edits
from tests.render.pictures import filling, painted, scene_of, snapshot_of

pytestmark = pytest.mark.usefixtures("qapp")

SCREEN = {"type": "screen", "name": "S", "start": [80, 0], "end": [80, 99]}


def beside_the_screen(pattern, *elements):
    frame = Renderer().render(snapshot_of(scene_of((100, 100), *elements), 0, screens={"S": pattern}))
    picture = painted(lambda painter: paint_wave(painter, frame, 0, filling(frame.panels[0], 400, 400), DARK))
    return picture[::-1, 326:, :3].max(axis=2) > 100


def test_hits_fall_only_where_the_wave_fell():
    pattern = np.where((np.arange(100) > 60) & (np.arange(100) < 80), 0.05, 0)
    few, many = (beside_the_screen(pattern, SCREEN | {"hits": True, "particles": n}) for n in (100, 1000))
    assert 0 < 4 * few.sum() < many.sum() == many[240:324].sum()


def test_the_fraunhofer_curve_is_there_before_the_wave():
    slit = {"type": "slits", "center": [10, 30], "count": 1, "width": 30}
    assert not beside_the_screen(np.zeros(100), slit, SCREEN).any()
    curve = beside_the_screen(np.zeros(100), slit, SCREEN | {"fraunhofer": True})
    rows, columns = np.nonzero(curve)
    assert rows[columns == columns.max()].mean() == pytest.approx(122, abs=8)


def test_a_ruler_reads_in_the_scene_s_units(tmp_path):
    plain = scene_of((100, 100), {"type": "ruler", "start": [10, 10], "end": [40, 50]})
    physical = edits.changed(plain, ("units",), {"particle": "electron", "cell_size": 0.25})
    for scene, text in (plain, ">50 cells<"), (physical, ">12.5 nm<"):
        panel, svg = Renderer().render(snapshot_of(scene, 0)).panels[0], QSvgGenerator()
        svg.setFileName(str(tmp_path / "a.svg"))
        with QPainter(svg) as painter:
            paint_elements(painter, scene, panel, filling(panel, 400, 400), DARK)
        assert text in (tmp_path / "a.svg").read_text(encoding="utf-8")
