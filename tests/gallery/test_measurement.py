"""What watching does to the double slit."""

import numpy as np
from pytest import approx

from sca_desktop.analysis.fraunhofer import fraunhofer_curve
from sca_desktop.analysis.hits import hits_on
from tests.gallery.running import peaks, run


def test_which_path_has_fringes_only_while_the_detector_is_off():
    watched, unwatched = (run("which-path", efficiency=value).screens["Screen"] for value in (1, 0))
    assert len(peaks(unwatched)) >= 5
    assert peaks(watched, 0.01) == approx([169.5], abs=1)
    assert watched.max() == approx(unwatched.max() / 2, rel=0.03)


def test_single_particles_gather_where_fraunhofer_says():
    simulation = run("single-particles")
    pattern = simulation.screens["Screen"]
    curve = fraunhofer_curve(simulation.scene, "Screen", len(pattern))
    assert (pattern / pattern.max())[40:-40] == approx(curve[40:-40], abs=0.1)
    assert peaks(pattern) == approx(peaks(curve), abs=2)
    steps = hits_on(simulation.scene, "Screen", pattern)[:, 0].round().astype(int)
    assert len(steps) > 500
    assert np.mean(curve[steps] < 0.05) < 0.15 * np.mean(curve < 0.05)
