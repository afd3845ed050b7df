"""Where Bohmian paths go behind two slits."""

import numpy as np
from pytest import approx

from sca_desktop import BohmianPaths, Simulation, load_scene
from tests.gallery.running import density, peaks


def test_bohmian_paths_gather_in_the_bright_fringes_and_keep_to_their_side():
    simulation, paths = Simulation(load_scene("gallery/bohmian-paths")), BohmianPaths(400, at=[0, 1400])
    simulation.run(1400, observers=paths)
    first, last = paths.positions[..., 1]
    first, last = first[~np.isnan(last)], last[~np.isnan(last)]
    assert ((first > 159.5) == (last > 159.5)).all()
    pattern = density(simulation).sum(axis=1)
    dark = peaks(-pattern, 0.05)
    assert len(dark) >= 4
    shares = np.add.reduceat(pattern, [0, *dark])
    assert np.histogram(last, [-0.5, *(dark - 0.5), 319.5])[0] == approx(400 * shares, abs=4)
    assert (np.abs(last[:, None] - dark).min(axis=1) < 3).mean() < 0.04
