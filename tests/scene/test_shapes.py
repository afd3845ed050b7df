import base64
import math

import numpy as np
import pytest
from PIL import Image

from sca_desktop.scene.document import Scene
from sca_desktop.scene.errors import SceneError
from sca_desktop.scene.geometry import cell_centres
from sca_desktop.scene.shapes.image import embed
from tests.scene.samples import picture_file

CELLS = cell_centres([range(40), range(40)])


def shape(axes=2, **fields):
    return Scene(grid={"size": [40] * axes}, elements=[{"type": "wall", "shape": fields}]).elements[0].shape


def inside(region, *point):
    return bool(region.contains(tuple(np.array([float(part)]) for part in point)).all())


@pytest.mark.parametrize(
    ("fields", "area"),
    [
        ({"type": "rectangle", "center": [20.3, 19.1], "size": [7.7, 3.2]}, 7.7 * 3.2),
        ({"type": "rectangle", "center": [20, 20], "size": [20, 6], "angle": 33}, 120),
        ({"type": "rectangle", "center": [20.25, 20], "size": [30, 0.2], "angle": 80}, 6),
        ({"type": "ellipse", "center": [20, 20], "size": [24, 10], "angle": 10}, math.pi * 60),
        ({"type": "polygon", "points": [[5, 5], [30, 5], [10, 25]]}, 250),
        ({"type": "polygon", "points": [[5, 5], [25, 25], [25, 5], [5, 25]]}, 200),
        ({"type": "stroke", "points": [[10, 10], [22, 26]], "width": 4}, 80 + 4 * math.pi),
        ({"type": "formula", "where": "hypot(x-20, y-20) < 9"}, math.pi * 81),
    ],
)
def test_the_shares_of_the_cells_add_up_to_the_area(fields, area):
    assert shape(**fields).share(CELLS).sum() == pytest.approx(area, rel=0.003, abs=0.2)


def test_an_ellipsoid_has_its_volume_and_a_flat_hole_extends_along_z():
    cells = cell_centres([range(40)] * 3)
    ball = shape(3, type="ellipse", center=[20, 20, 20], size=[20, 20, 10])
    assert ball.share(cells).sum() == pytest.approx(4 / 3 * math.pi * 500, rel=0.003)
    hole = {"type": "ellipse", "center": [20, 20], "size": [8, 8]}
    plate = shape(3, type="rectangle", center=[20, 20, 20], size=[20, 20, 4], minus=[hole])
    assert plate.share(cells).sum() == pytest.approx(4 * (400 - 16 * math.pi), rel=0.003)


@pytest.mark.parametrize(
    ("fields", "point"),
    [
        ({"type": "rectangle", "center": [20, 20], "size": [math.sqrt(8), 30], "angle": 45}, (21, 21)),
        ({"type": "ellipse", "center": [20, 20], "size": [10, 10], "angle": 17}, (23, 24)),
        ({"type": "polygon", "points": [[0, 0], [3, 0], [3, 9]]}, (1, 3)),
        ({"type": "stroke", "points": [[20, 20], [10, 20]], "width": 10}, (23, 24)),
    ],
)
def test_a_centre_exactly_on_the_outline_is_inside(fields, point):
    region = shape(**fields)
    assert inside(region, *point)
    assert not inside(region, point[0], point[1] + 1e-6)


def picture_variants():
    """An L: black but for the top right quarter."""
    grey = np.zeros((16, 16), np.uint8)
    grey[:8, 8:] = 255
    plain = Image.fromarray(grey)
    exif = Image.Exif()
    exif[0x0112] = 6
    clear = np.zeros((16, 16, 4), np.uint8)
    clear[..., 3] = 255 - grey
    return {
        "grey": picture_file(plain),
        "one bit": picture_file(plain.convert("1"), "BMP"),
        "paletted": picture_file(plain.convert("RGB").quantize(4), "GIF"),
        "16-bit": picture_file(Image.fromarray(np.where(grey, 60000, 9000).astype(np.uint16))),
        "transparent": picture_file(Image.fromarray(clear)),
        "rotated by EXIF": picture_file(plain.rotate(90), "JPEG", exif=exif),
        "CMYK": picture_file(plain.convert("CMYK"), "JPEG"),
    }


@pytest.mark.parametrize("variant", picture_variants())
@pytest.mark.parametrize(
    "encode", [lambda file: embed(file)[0], lambda file: base64.b64encode(file).decode()]
)
def test_a_picture_in_any_form_gives_its_dark_parts_upright(variant, encode):
    region = shape(type="image", center=[20, 20], size=[20, 20], data=encode(picture_variants()[variant]))
    corners = [(15, 15), (25, 15), (15, 25), (25, 25), (5, 15)]
    assert [inside(region, *corner) for corner in corners] == [True, True, True, False, False]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("pictures/cat.png", "cannot refer to another file"),
        (base64.b64encode(b"text").decode(), "not a picture"),
        (base64.b64encode(picture_variants()["grey"][:50]).decode(), "damaged"),
        (base64.b64encode(picture_file(Image.new("1", (8000, 8000)))).decode(), "pixels at most"),
    ],
    ids=["path", "text", "cut short", "huge"],
)
def test_a_bad_picture_is_refused_by_place(data, cause):
    with pytest.raises(SceneError, match=rf"elements\[0\].shape.data: .*{cause}"):
        shape(type="image", center=[20, 20], size=[20, 20], data=data)
