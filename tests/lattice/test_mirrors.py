import math

import numpy as np
import pytest
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from tests.simulation.parts import box, density, fields, line, packet, run, scene, shaped


def rooms(scene):
    """Labels the cells of the lattice by the part that uncut bonds join them to."""
    lattice = fields(scene)
    cells = np.arange(math.prod(lattice.shape)).reshape(lattice.shape)
    walls = np.broadcast_to(lattice.reflectors, lattice.shape)
    pairs = []
    for axis in (0, 1):
        joined = ~(lattice.cuts_along(axis) | walls | np.roll(walls, -1, 1 - axis))
        if not lattice.is_periodic(axis):
            np.moveaxis(joined, 1 - axis, 0)[-1] = False
        pairs.append([cells[joined], np.roll(cells, -1, 1 - axis)[joined]])
    first, second = np.concatenate(pairs, axis=1)
    bonds = coo_array((np.ones(len(first)), (first, second)), shape=(cells.size,) * 2)
    labels = connected_components(bonds, directed=False)[1].reshape(lattice.shape)
    return labels[
        tuple(slice((a - b) // 2, (a + b) // 2) for a, b in zip(labels.shape, scene.grid.shape, strict=True))
    ]


def ring(corners):
    return [line("mirror", a, b) for a, b in zip(corners, [*corners[1:], corners[0]], strict=True)]


@pytest.mark.parametrize("snap", [1.0, 0.5, 1 / 3, 1e-9])
def test_no_bond_leads_out_of_a_closed_polygon(snap):
    random = np.random.default_rng(1)
    y, x = np.indices((41, 41))
    for _ in range(25):
        angles = np.arange(5) * math.tau / 5 + random.uniform(0, 1, 5)
        corners = 20 + random.uniform(6, 18, (5, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
        corners = (np.round(corners / snap) * snap).tolist()
        labels = rooms(scene((41, 41), *ring(corners), edges="wall"))
        outside = shapely.distance(shapely.Polygon(corners), shapely.points(x, y)) > 1e-6
        assert not (outside & (labels == labels[20, 20])).any()
        assert (labels == labels[20, 20]).sum() > 20


@pytest.mark.parametrize("rule", ["refined", "paper"])
@pytest.mark.parametrize(
    "corners",
    [
        [(10, 10), (70, 10), (70, 70), (10, 70)],
        [(40, 3), (77, 40), (40, 77), (3, 40)],
        [(3.3, 9), (78, 21.7), (33, 79)],
    ],
)
def test_a_closed_polygon_keeps_the_wave(corners, rule):
    simulation = run(scene((81, 81), packet((39, 38), 3, 6, 25), *ring(corners), rule=rule), 1500)
    assert simulation.absorbed < 1e-12


def test_a_mirror_cuts_only_what_it_crosses_or_touches():
    along_x, along_y = fields(scene((8, 8), line("mirror", (2.5, 1.5), (2.5, 4)), edges="wall")).cuts
    assert np.argwhere(along_x).tolist() == [[2, 2], [3, 2], [4, 2]]
    assert not along_y.any()
    along_x, along_y = fields(scene((8, 8), line("mirror", (2, 3), (3, 3)), edges="wall")).cuts
    assert np.argwhere(along_x).tolist() == [[3, 1], [3, 2], [3, 3]]
    assert np.argwhere(along_y).tolist() == [[2, 2], [2, 3], [3, 2], [3, 3]]


@pytest.mark.parametrize("low", [-1e9, -3, -0.5, 0, 0.3, 0.5])
@pytest.mark.parametrize("slant", [0, 7.3])
def test_nothing_slips_round_a_mirror_that_reaches_an_absorbing_edge(low, slant):
    labels = rooms(scene((40, 31), line("mirror", (15.2, low), (15.2 + slant, 30 - low))))
    assert labels[15, 0] != labels[15, -1]


@pytest.mark.parametrize("length", [1e9, 31, 30, 29.2, 29])
def test_nothing_slips_round_a_wall_that_reaches_an_absorbing_edge(length):
    labels = rooms(scene((40, 31), shaped("wall", box((20, 15), (2, length)))))
    assert labels[15, 0] != labels[15, -1]


def test_a_wall_or_mirror_that_stops_short_leaves_a_gap():
    for barrier in shaped("wall", box((20, 15), (2, 28.8))), line("mirror", (20.5, 0.6), (20.5, 29.4)):
        labels = rooms(scene((40, 31), barrier))
        assert labels[15, 0] == labels[15, -1]


@pytest.mark.parametrize("seam", [-0.5, 39.5])
def test_a_mirror_can_cut_the_seam_of_a_periodic_grid(seam):
    mirrors = [line("mirror", (x, 0), (x, 19)) for x in (seam, 20.5)]
    labels = rooms(scene((40, 20), *mirrors, edges="periodic"))
    assert labels[5, 0] != labels[5, -1]


def test_a_mirror_is_tight_on_a_line_and_extends_along_z():
    assert density(run(scene((200,), packet((60,), 6), line("mirror", (120.5,))), 900))[121:].sum() < 1e-30
    solid = scene((40, 6, 5), packet((8, 3, 2), 2, 5), line("mirror", (25, 0), (27, 5)), edges="wall")
    assert density(run(solid, 200))[..., 28:].sum() < 1e-25
