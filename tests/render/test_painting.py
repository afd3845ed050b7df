from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator, QSvgRenderer

from sca_desktop.render import paint_elements, paint_legend, paint_readouts, paint_wave
from sca_desktop.render.layout import panels_of
from sca_desktop.render.marks.styles import LINES_AND_FILLS
from sca_desktop.render.renderer import Renderer
from sca_desktop.render.theme import DARK, LIGHT, Series
from sca_desktop.render.wave import colours
from sca_desktop.scene.protocols import Style
from sca_desktop.scene.view import COLOUR_MAPS, View
from tests.render.pictures import filling, gaussian, lightness, painted, scene_of, snapshot_of
from tests.scene.samples import everything

pytestmark = pytest.mark.usefixtures("qapp")

MIRROR = {"type": "mirror", "start": [20, 49.5], "end": [80, 49.5]}


def elements_picture(scene, ground="#000000", theme=DARK, **states):
    (panel,) = panels_of(scene)
    to_pixels = filling(panel, 400, 400)
    return painted(
        lambda painter: paint_elements(painter, scene, panel, to_pixels, theme, **states), ground=ground
    )


def painting_all(axes):
    scene = everything(axes).model_copy(update={"view": View(mode="current")})
    frame = Renderer().render(snapshot_of(scene, gaussian(scene.grid.size, 8, 0.6)))

    def paint(painter):
        for index, panel in enumerate(frame.panels[:2]):
            paint_wave(painter, frame, index, filling(panel, 400, 400), DARK)
            paint_elements(painter, scene, panel, filling(panel, 400, 400), DARK, highlighted=[1], hovered=2)
        paint_legend(painter, QRectF(0, 0, 64, 200), frame.legend, DARK)

    return paint


def test_every_ink_has_a_style_and_stands_out_in_both_themes():
    assert LINES_AND_FILLS.keys() == set(Style)
    for theme in LIGHT, DARK:
        shades = [lightness(list(bytes.fromhex(name[1:]))) for name in (theme.plot, *theme.colours.values())]
        assert theme.colours.keys() == {*Style, *Series}
        assert np.abs(np.array(shades[1:]) - shades[0]).min() > 40


@pytest.mark.parametrize("name", COLOUR_MAPS)
@pytest.mark.parametrize("theme", [LIGHT, DARK], ids=["light", "dark"])
def test_a_mirror_is_clear_over_every_colour_of_every_map(name, theme):
    for ground in colours.channels(colours.sequential(name))[::93]:
        picture = elements_picture(
            scene_of((100, 100), MIRROR, colours=name), "#" + bytes(ground[:3]).hex(), theme
        )
        assert np.ptp(lightness(picture[190:210, 200])) > 45


def test_disabled_hovered_and_highlighted_elements_look_different():
    scene = scene_of((100, 100), MIRROR)
    off = elements_picture(scene_of((100, 100), MIRROR | {"enabled": False}))
    states = (
        off,
        elements_picture(scene),
        elements_picture(scene, hovered=0),
        elements_picture(scene, highlighted=[0]),
    )
    blues = np.array([picture[:, 200, 2].sum() for picture in states])
    assert blues[0] > 0 and (blues[1:] > 1.1 * blues[:-1]).all()


@pytest.mark.parametrize("zoom", [1, 2])
def test_a_crystals_atoms_are_painted_on_their_cells_each_time(zoom):
    scene = scene_of((100, 100), {"type": "crystal", "spacing": 5})
    (panel,) = panels_of(scene)

    def paint(painter):
        painter.scale(zoom, zoom)
        painter.translate(-20, 0)
        paint_elements(painter, scene, panel, filling(panel, 400, 400), DARK)

    for _ in range(2):
        row = painted(paint)[38 * zoom, :, 2]
        assert (row[22 * zoom : 370 : 20 * zoom] > 150).all() and not row[12 * zoom : 370 : 20 * zoom].any()


def test_a_crystal_too_fine_to_outline_still_shows_its_atoms():
    scene = scene_of((200, 200), {"type": "crystal", "spacing": 2})
    picture = elements_picture(scene)[..., 2]
    assert (picture[10:390:4, 8:390:4] > 150).all() and not picture[10:390:4, 10:390:4].any()


def test_slits_are_painted_open():
    slits = {"type": "slits", "center": [49.5, 49.5], "width": 10, "separation": 40}
    column = elements_picture(scene_of((100, 100), slits))[:, 200].any(axis=1)
    assert column[[20, 200, 380]].all() and not column[[120, 280]].any()


@pytest.mark.parametrize("axes", [1, 2, 3])
def test_another_thread_paints_the_same_picture(axes):
    paint = painting_all(axes)
    with ThreadPoolExecutor(1) as pool:
        picture = pool.submit(painted, paint).result()
    assert picture.any() and (picture == painted(paint)).all()


@pytest.mark.parametrize("axes", [1, 2])
def test_svg_and_pdf_hold_the_same_drawing(axes, tmp_path):
    paint, svg, pdf = painting_all(axes), QSvgGenerator(), QPdfWriter(str(tmp_path / "a.pdf"))
    svg.setFileName(str(tmp_path / "a.svg"))
    svg.setSize(QSize(400, 400))
    svg.setViewBox(QRectF(0, 0, 400, 400))
    for device in svg, pdf:
        with QPainter(device) as painter:
            paint(painter)
    assert np.abs(painted(QSvgRenderer(svg.fileName()).render) - painted(paint)).mean() < 3
    assert (tmp_path / "a.pdf").stat().st_size > 5000


def test_names_and_readings_are_written_as_plain_text(tmp_path):
    shape = {"type": "rectangle", "center": [50, 50], "size": [20, 20]}
    scene = scene_of((100, 100), {"type": "detector", "name": "<b>A&B</b>", "shape": shape})
    frame = Renderer().render(snapshot_of(scene, 0, detectors={"<b>A&B</b>": 0.4567}))
    svg, to_pixels = QSvgGenerator(), filling(frame.panels[0], 400, 400)
    svg.setFileName(str(tmp_path / "a.svg"))
    with QPainter(svg) as painter:
        paint_elements(painter, scene, frame.panels[0], to_pixels, DARK)
        paint_readouts(painter, frame, 0, to_pixels, DARK)
    text = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert "&lt;b&gt;A&amp;B&lt;/b&gt;" in text and "45.7%" in text


def test_a_screens_pattern_peaks_where_the_wave_fell_and_stays_on_the_grid():
    scene = scene_of((100, 100), {"type": "screen", "name": "S", "start": [99, 0], "end": [99, 99]})
    pattern = np.exp(-((np.arange(100) - 75) ** 2) / 50)
    frame = Renderer().render(snapshot_of(scene, 0, screens={"S": pattern}))
    picture = painted(lambda painter: paint_wave(painter, frame, 0, filling(frame.panels[0], 400, 400), DARK))
    widths = picture.any(axis=2).sum(axis=1)
    assert widths.argmax() == pytest.approx(98, abs=4) and widths.max() > 40


@pytest.mark.parametrize("side", [6, 40])
def test_a_passive_detectors_reading_leaves_its_middle_clear(side):
    shape = {"type": "rectangle", "center": [50, 50], "size": [side, side]}
    scene = scene_of((100, 100), {"type": "detector", "name": "D", "shape": shape, "absorbing": False})
    frame = Renderer().render(snapshot_of(scene, 0, detectors={"D": 0.5}))
    to_pixels = filling(frame.panels[0], 400, 400)
    picture = painted(lambda painter: paint_readouts(painter, frame, 0, to_pixels, DARK))
    assert picture.any() and not picture[188:208].any()
