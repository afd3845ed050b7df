"""The lines that are kept for drawing are the paths themselves."""

import numpy as np
import pytest

from sca_desktop import BohmianPaths, Simulation
from sca_desktop.analysis.paths import trails
from tests.analysis.paths.tracing import made
from tests.simulation.parts import line, packet

SCENES = {
    "plane": made([120, 90], packet([30, 45], 9, 9), line("beam_splitter", [30, 10], [100, 80])),
    "torus": made([48, 32], packet([20, 16], 4, 8, 30), edges="periodic"),
    "line": made([200], packet([100], 9, 9), edges="wall"),
    "emitter": made([60, 50], {"type": "emitter", "center": [20, 25], "wavelength": 9}),
}


def kept(scene, cycles, count, *observers):
    simulation, keeper = Simulation(scene, threads=1), trails.TrailKeeper(count, 0)
    simulation.advance(cycles, [keeper, *observers])
    return keeper.trails(simulation)


@pytest.mark.parametrize("name", SCENES)
def test_the_pieces_lie_on_the_paths_and_end_at_their_heads(name):
    paths = BohmianPaths(30, seed=0, every=1)
    drawn, positions = kept(SCENES[name], 501, 30, paths), paths.positions
    assert len(drawn.pieces) > 100
    cycles = drawn.pieces[..., -1].mean(axis=1).astype(int)
    start, end = drawn.pieces[:, 0], drawn.pieces[:, 1]
    on_line = start + (end - start) * ((cycles - start[:, -1]) / (end - start)[:, -1])[:, None]
    misses = np.abs(on_line[:, :-1] - positions[cycles, drawn.numbers]).max(axis=1)
    assert np.isfinite(misses).mean() > 0.95  # The last piece of a path that ends may outlast it.
    assert np.nanpercentile(misses, 90) < 0.2 and np.nanmax(misses) < 1.5
    alive = positions[-1][~np.isnan(positions[-1, :, 0])]
    np.testing.assert_allclose(drawn.heads[:, :-1], alive, atol=1e-4)
    assert (np.diff(drawn.ages) <= 0).all() and drawn.ages[-1] == 0
    for number in np.unique(drawn.numbers)[:10] if name != "torus" else ():
        own = drawn.pieces[drawn.numbers == number]
        assert np.abs(own[1:, 0, :-1] - own[:-1, 1, :-1]).max(initial=0) < 1e-3


def test_a_straight_path_takes_few_pieces():
    drawn = kept(made([40, 20], {"type": "plane_wave", "wavelength": 10}, edges="periodic"), 128, 1)
    assert len(drawn.pieces) <= 12
    assert np.abs(np.diff(drawn.pieces[..., 0], axis=1)).sum() == pytest.approx(128 * 0.155, abs=1.5)


def test_what_is_kept_is_bounded(monkeypatch):
    monkeypatch.setattr(trails, "_MOST_PIECES", 5000)
    monkeypatch.setattr(trails, "MOST_LINES", 50)
    drawn = kept(SCENES["torus"], 3000, 200)
    assert len(drawn.heads) == 200 and len(np.unique(drawn.numbers)) == 50
    assert 3000 < len(drawn.pieces) < 7000
    assert drawn.pieces[..., -1].min() > 2000
