"""Scenes in real units stay legible across their many powers of ten."""

import numpy as np

from sca_desktop import load_scene
from sca_desktop.export.running import snapshots
from sca_desktop.gui.widgets.numbers import time_text
from sca_desktop.lattice import in_cells
from sca_desktop.render.picture.shot import time_caption
from sca_desktop.render.wave.energy import height_of
from sca_desktop.simulation import Progress


def test_a_long_run_is_timed_in_a_larger_unit():
    scene = in_cells(load_scene("textbook/bouncing-neutron"))
    captions = [time_caption(one) for one in snapshots(scene, [0, scene.run.cycles], Progress(), False)]
    assert captions == ["t = 0.00 ms", "t = 20.00 ms"]
    assert time_text(scene, scene.run.cycles) == "20.0 ms"


def test_a_pole_does_not_set_the_scale_of_the_potential_but_a_thin_barrier_does():
    x = np.arange(1000) + 0.5
    assert height_of(-1 / x) < 0.1 * (1 / x).max()
    assert height_of(6.0 * (abs(x - 500) < 2)) == 6
    assert height_of(x**2) == x[-1] ** 2
    assert height_of(0 * x) == 0
