"""The 3D view: its camera, its cloud and surface, and the elements in it."""

import math

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from pytest import approx

from sca_desktop import ExportError, Scene, export_scene
from sca_desktop.render import DARK, Lettering, Look, Renderer, blank, paint_panel, painting_on
from sca_desktop.render.picture.volume import camera_for
from sca_desktop.render.volume.camera import Camera, box_of
from sca_desktop.render.volume.meshes import mesh_of
from sca_desktop.scene import VIEWS
from tests.export.decoding import decoded
from tests.render.pictures import gaussian, scene_of, snapshot_of

pytestmark = pytest.mark.usefixtures("qapp")
SIZE, SIDE = (32, 28, 24), 160
BARE = Look(parts=frozenset({"elements"}))


def picture(psi, *elements, size=SIZE, look=BARE, screens=None, **view):
    """RGB from 0 to 1, and what finds the pixel of a point."""
    scene, pixels = scene_of(size, *elements, fill=True, **view), blank((SIDE, SIDE))
    frame = Renderer().render(snapshot_of(scene, psi, 5, screens=screens, exposure=np.ones(size[::-1])))
    with painting_on(pixels) as painter:
        paint_panel(Lettering(painter, DARK, 1), QRectF(0, 0, SIDE, SIDE), frame, 0, look)

    def pixel(point):
        u, v, _ = camera_for(scene, look).project(point)
        return int(SIDE / 2 * (1 - v)), int(SIDE / 2 * (1 + u))

    return pixels[..., 2::-1] / 255, pixel


def blob(center, sigma=2.0):
    offsets = np.indices(SIZE[::-1]) - np.reshape(center[::-1], (3, 1, 1, 1))
    return np.exp(-(offsets**2).sum(axis=0) / (2 * sigma**2))


def test_the_camera_has_z_upward_and_fits_the_grid_from_every_side():
    u, v, depth = Camera(box_of((9, 9, 9)), -90, 0).project([[4, 4, 4], [8, 4, 4], [4, 8, 4], [4, 4, 8]]).T
    assert np.sign(np.round([u, v, depth - depth[0]], 9)).tolist() == [
        [0, 1, 0, 0],
        [0, 0, 0, 1],
        [0, 0, 1, 0],
    ]
    corners = np.stack(np.meshgrid(*box_of(SIZE)), axis=-1)
    angles = np.random.default_rng(1).uniform((-180, -90), (180, 90), (200, 2))
    assert (
        0.95 < max(np.abs(Camera(box_of(SIZE), *one).project(corners)[..., :2]).max() for one in angles) <= 1
    )


@pytest.mark.parametrize("projection", ["cloud", "surface"])
@pytest.mark.parametrize(("azimuth", "elevation"), [(-60, 20), (0, 0), (135, -50), (-90, 90)])
def test_a_packet_is_drawn_where_the_camera_projects_it(projection, azimuth, elevation):
    view = {"projection": projection, "azimuth": azimuth, "elevation": elevation}
    image, pixel = picture(blob((23, 9, 15)), **view)
    lit = image[..., 0] - picture(0, **view)[0][..., 0] > 0.15
    assert np.argwhere(lit).mean(axis=0) == approx(pixel((23, 9, 15)), abs=1.5)


@pytest.mark.parametrize(("enclosed", "radius"), [(0.4276, 1.0), (0.7877, 1.5)])
def test_the_surface_of_a_gaussian_is_the_sphere_that_holds_its_share(enclosed, radius):
    assert math.erf(radius) - 2 * radius * math.exp(-(radius**2)) / math.sqrt(math.pi) == approx(
        enclosed, 1e-3
    )
    image, _ = picture(blob((15.5, 13.5, 11.5), 5), projection="surface", enclosed=enclosed, zoom=2)
    camera = Camera(box_of(SIZE), zoom=2)
    seen = SIDE / 2 * camera.focal_length * math.tan(math.asin(5 * radius / camera.distance))
    covered = (image[..., 0] - image[..., 2] > 0.04).sum()
    assert math.sqrt(covered / math.pi) == approx(seen, rel=0.04)


@pytest.mark.parametrize("projection", ["cloud", "surface"])
def test_lobes_have_the_hue_of_their_phase_and_the_nearer_hides_the_farther(projection):
    psi, view = blob((8, 13.5, 11.5), 3) - blob((23, 13.5, 11.5), 3), {"mode": "phase", "elevation": 0}

    def redness(azimuth, point):
        image, pixel = picture(psi, projection=projection, azimuth=azimuth, **view)
        return image[pixel(point)] @ (1, 0, -1)

    left, right = (8, 13.5, 11.5), (23, 13.5, 11.5)
    assert redness(-90, left) > 0.1 > -0.1 > redness(-90, right)
    assert redness(180, left) > 0 > redness(0, left)


def test_a_cut_or_a_crop_shows_what_is_inside():
    core = blob((15.5, 13.5, 11.5), 2.5)
    psi, view = 3 * core - blob((15.5, 13.5, 11.5), 6), {"mode": "phase", "projection": "surface"}
    half = Look(crop=((0, 31), (14, 27)), parts=BARE.parts)
    shots = picture(psi, **view), picture(psi, cut=True, **view), picture(psi, look=half, **view)
    whole, cut, cropped = (image[pixel((15.5, 13.5, 11.5))] @ (1, 0, -1) for image, pixel in shots)
    assert whole < -0.1 and min(cut, cropped) > 0.1


def test_a_wall_dims_what_is_behind_it_but_not_through_its_hole():
    hole = {"type": "ellipse", "center": [24, 13.5, 11.5], "size": [9, 8, 8]}
    plate = {"type": "rectangle", "center": [24, 13.5, 11.5], "size": [0.02, 24, 20]}
    walls = [], *([{"type": "wall", "shape": shape}] for shape in (plate, plate | {"minus": [hole]}))

    def red(elements, azimuth):
        image, pixel = picture(blob((12, 13.5, 11.5), 3), *elements, azimuth=azimuth, elevation=0)
        return image[pixel((12, 13.5, 11.5))][0]

    free, behind, through = (red(elements, 0) for elements in walls)
    assert behind < 0.93 * free and through == approx(free, abs=0.02)
    assert red(walls[1], 180) == approx(red([], 180), abs=0.03)


@pytest.mark.parametrize(
    ("shape", "volume"),
    [
        ({"type": "ellipse", "center": [15, 14, 12], "size": [20, 12, 8]}, math.pi / 6 * 20 * 12 * 8),
        ({"type": "rectangle", "center": [15, 14, 12], "size": [0.01, 12, 8], "angle": 30}, 0.01 * 12 * 8),
        ({"type": "rectangle", "center": [31.5, 14], "size": [1000, 4]}, 32 * 4 * 24),
        ({"type": "polygon", "points": [[2, 2], [22, 2], [2, 12]]}, 100 * 24),
    ],
)
def test_a_shapes_surface_encloses_its_volume_on_the_grid(shape, volume):
    mesh = mesh_of(scene_of(SIZE, {"type": "wall", "shape": shape}).elements[0].shape, box_of(SIZE))
    assert np.linalg.det(mesh.points[mesh.triangles]).sum() / 6 == approx(volume, rel=0.03)


def test_a_screen_shows_its_pattern_the_right_way_round():
    screen = {"type": "screen", "name": "S", "start": [20, 4, 12], "end": [20, 24, 12], "across": [0, 0, 16]}
    pattern = np.zeros((17, 21))
    pattern[12:15, 3:6] = 1
    image, pixel = picture(0, screen, screens={"S": pattern}, azimuth=-30)
    assert np.argwhere(image[..., 0] > 0.8).mean(axis=0) == approx(pixel((20, 8, 17)), abs=1.5)


@pytest.mark.parametrize("projection", ["cloud", "surface"])
@pytest.mark.parametrize("size", [(1, 1, 1), (2, 300, 1), (9, 7, 5)])
def test_any_wave_on_any_grid_gives_a_picture(projection, size):
    empty = picture(0, size=size, projection=projection)[0]
    assert np.median(empty) < 0.1
    for broken in np.nan, np.inf:
        assert np.array_equal(picture(broken, size=size, projection=projection)[0], empty)
    for mode in set(VIEWS) - {"momentum"}:
        image, _ = picture(gaussian(size, 20, 0.5), size=size, projection=projection, mode=mode)
        assert np.abs(image - empty).max() > 0.1 or min(size) == 1


OFF_CENTRE = Scene(
    grid={"size": [24] * 3}, elements=[{"type": "packet", "center": [5, 11.5, 11.5], "sigma": 2}]
)


def test_an_orbit_takes_the_eye_round_a_wave_that_stands_still(tmp_path):
    options = {"cycles": 0, "seconds": 1, "fps": 4, "size": "160x160", "hide": "all", "fill": True}
    export_scene(OFF_CENTRE, tmp_path / "a.mp4", camera=(-90, 0), orbit=360, **options)
    across = [np.argwhere(frame[..., 0] > 150)[:, 1].mean() - 79.5 for frame in decoded(tmp_path / "a.mp4")]
    side = 80 * Camera(box_of((24,) * 3), -90, 0).project((5, 11.5, 11.5))[0]
    assert across == approx([side, 0, -side, 0], abs=1.5)


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("a.png", {"orbit": 90}, "orbit: is only for a clip"),
        ("a.npz", {"fill": True}, "fill: is only for a clip or a picture of a 3D scene"),
        (
            "a.mp4",
            {"orbit": 90, "projection": "z"},
            "orbit: needs a cloud or a surface, and the projection is z",
        ),
        ("a.png", {"cut": True, "view": "momentum"}, "cut: needs a cloud or a surface"),
        ("a.png", {"camera": "30"}, "camera: must be an azimuth, an elevation"),
        ("a.png", {"camera": "30,100"}, "camera: the elevation must be from -90 to 90"),
    ],
)
def test_an_option_of_the_3d_view_that_cannot_hold_is_refused_by_name(tmp_path, name, options, words):
    with pytest.raises(ExportError, match=words):
        export_scene(OFF_CENTRE, tmp_path / name, **options)
