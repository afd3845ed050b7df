import gc
import math
import weakref

import pytest
import shapely

from sca_desktop import Scene
from sca_desktop.render.layout import panels_of
from sca_desktop.render.marks.picking import footprint
from sca_desktop.render.marks.sketch import marks_of
from sca_desktop.render.marks.styles import path_of, texture_of
from tests.render.pictures import scene_of


def footprints(size, element, **view):
    scene = scene_of(size, element, **view)
    return [footprint(scene, 0, panel) for panel in panels_of(scene)]


def wall(**shape):
    return {"type": "wall", "shape": shape}


def test_a_formula_is_traced_to_a_twentieth_of_a_cell_with_its_holes():
    (ring,) = footprints((80, 60), wall(type="formula", where="abs(hypot(x - 40, y - 30) - 15) < 5"))
    centre = shapely.Point(40, 30)
    exact = centre.buffer(20, quad_segs=64) - centre.buffer(10, quad_segs=64)
    assert shapely.hausdorff_distance(ring.boundary, exact.boundary) < 0.05


def test_each_atom_of_a_crystal_is_drawn_on_its_cell():
    shape = {"type": "rectangle", "center": [20, 20], "size": [12, 12]}
    (whole,) = footprints((40, 40), {"type": "crystal", "spacing": 5, "shape": shape})
    centres = {(round(atom.centroid.x, 1), round(atom.centroid.y, 1)) for atom in whole.geoms[1].geoms}
    assert centres == {(x, y) for x in (15, 20, 25) for y in (15, 20, 25)}


@pytest.mark.parametrize("element", [{"type": "potential"}, wall(type="formula", where="1/(x - x) + y")])
def test_what_fills_the_grid_or_cannot_be_worked_out_is_picked_by_the_rim(element):
    (rim,) = footprints((40, 40), element)
    assert rim.distance(shapely.Point(19.5, 19.5)) == 20
    assert rim.distance(shapely.Point(-0.5, 7)) == 0


def test_in_1d_a_shape_is_a_band_and_a_mirror_an_upright_line():
    band, diagram = footprints([100], wall(type="rectangle", center=[40.3], size=[10]))
    assert band.bounds == pytest.approx((35.3, -1.5, 45.3, 1.5), abs=0.01)
    assert diagram.is_empty
    assert footprints([100], {"type": "mirror", "start": [7]})[0].bounds == (7, -1.5, 7, 1.5)


def test_each_slice_cuts_a_solid_where_it_passes():
    ball = wall(type="ellipse", center=[20, 20, 20], size=[20, 20, 20])
    areas = [part.area for part in footprints((40, 40, 40), ball, slices=[35, 26, 20])]
    assert areas == pytest.approx([100 * math.pi, 64 * math.pi, 0, 0], rel=0.01)


def test_a_mirror_extends_along_z():
    mirror = {"type": "mirror", "start": [0, 10], "end": [20, 30]}
    flat, upright, missed, _ = footprints((40, 40, 10), mirror, slices=[30, 15, 2])
    assert (flat.bounds, upright.bounds) == ((0, 10, 20, 30), (5, -0.5, 5, 9.5))
    assert missed.is_empty


def test_text_is_as_large_as_it_looks():
    scene = scene_of((100, 100), {"type": "label", "center": [50, 50], "text": "A long caption"})
    box = footprint(scene, 0, panels_of(scene)[0], pixel=(0.5, 0.5))
    assert box.contains(shapely.Point(70, 52)) and not box.contains(shapely.Point(50, 60))


def test_marks_are_kept_for_as_long_as_their_element_and_no_longer():
    scene = scene_of((90, 70), {"type": "crystal", "spacing": 7})
    (panel,) = panels_of(scene, 0)
    mark = weakref.ref(marks_of(scene.elements[0], panel)[-1])
    assert mark() is marks_of(scene.elements[0], panel)[-1]
    assert path_of(mark()) is path_of(mark())
    assert texture_of(mark(), panel.extent) is texture_of(mark(), panel.extent)
    del scene
    gc.collect()
    assert mark() is None


@pytest.mark.parametrize(
    "shape",
    [
        {"type": "ellipse", "center": [78, 58], "size": [20, 20]},
        {"type": "ellipse", "center": [78, 58, 10], "size": [20, 20, 20]},
    ],
)
def test_a_shape_across_a_periodic_edge_is_drawn_where_it_acts(shape):
    grid = {"size": [80, 60, 20][: len(shape["center"])], "edges": "periodic"}
    for geometry, share in (("exact", 1), ("cells", 0.35)):
        physics, run = {"geometry": geometry}, {"cycles": 0}
        scene = Scene(version=2, grid=grid, physics=physics, run=run, elements=[wall(**shape)])
        seen = footprint(scene, 0, panels_of(scene)[0]).intersection(shapely.box(-0.5, -0.5, 79.5, 59.5))
        assert seen.area == pytest.approx(share * math.pi * 100, rel=0.03)
