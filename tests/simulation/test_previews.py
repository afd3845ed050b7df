"""Runs that take shortcuts are held to the full run."""

import numpy as np
import pytest

from sca_desktop import Scene, Simulation, load_scene
from sca_desktop.engine import Fields, Stepper
from sca_desktop.scene import lasting, shipped_scenes
from sca_desktop.simulation import PlainSimulation

SAMPLE = ["gallery/mach-zehnder", "gallery/which-path"]
OTHERS = [name for name in shipped_scenes() if name.startswith("gallery/") and name not in SAMPLE]


def assert_close(scene, quick, within):
    full = Simulation(scene, exposure=True)
    for run in (full, quick):
        run.step(run.last_cycle)
    scale = max(full.norm + full.absorbed, 1)
    assert quick.norm == pytest.approx(full.norm, abs=within * scale)
    assert quick.shares == pytest.approx(full.shares, abs=within)
    for name, sums in full.screens.items():
        np.testing.assert_allclose(quick.screens[name], sums, atol=2 * within * sums.max())
    return full


@pytest.mark.parametrize("name", SAMPLE + [pytest.param(name, marks=pytest.mark.slow) for name in OTHERS])
def test_a_preview_reads_within_a_point_of_the_full_run(name):
    assert_close(scene := load_scene(name), Simulation(scene, exposure=True, preview=True), 0.01)


def test_a_preview_counts_a_faint_leak_that_lasts():
    ring = {"type": "potential", "value": "0.045 * exp(-(hypot(x - 30, y - 30) - 12)^2 / 8)"}
    packet = {"type": "packet", "center": [30, 30], "sigma": 4, "k": [0, 0]}
    scene = Scene(grid={"size": [160, 60]}, run={"cycles": 30_000}, elements=[ring, packet])
    assert 0.05 < assert_close(scene, Simulation(scene, preview=True), 0.002).absorbed < 0.95


@pytest.mark.parametrize("amplitude", [0.055, 0.02, 0.011, 0.008])
def test_a_preview_keeps_the_fringes_of_a_faint_wave(amplitude):
    elements = [
        {"type": "packet", "center": [120, 55], "sigma": [70, 14], "wavelength": 8, "direction": 90},
        {"type": "plane_wave", "wavelength": 8, "direction": 270, "amplitude": amplitude},
        {"type": "detector", "name": "A", "shape": {"type": "formula", "where": "cos(pi * y / 2 + 0.7) > 0"}},
        {"type": "detector", "name": "B", "shape": {"type": "formula", "where": "sin(pi * y / 2 + 0.7) > 0"}},
    ]
    grid = {"size": [240, 160], "edges": ["wall", "periodic"]}
    scene = Scene(version=2, grid=grid, run={"cycles": 300}, elements=elements)
    assert_close(scene, Simulation(scene, preview=True), 0.01)


@pytest.mark.parametrize("order", ["symmetric", "alternating", "fixed"])
@pytest.mark.parametrize("periodic", [False, True])
def test_faint_cells_are_skipped_and_a_packet_still_travels(order, periodic):
    y, x = np.ogrid[:120, :400]
    psi = np.exp(-((x - 300) ** 2 + (y - 30) ** 2) / 72 - 0.9j * x + 0.9j * y) + 1e-7
    full, skipping = (Stepper(psi, Fields(psi.shape, periodic=(periodic, True)), order=order) for _ in "ab")
    skipping.floor = 1e-10
    for stepper in (full, skipping):
        stepper.step(600)
    assert np.abs(full.read() - skipping.read()).max() < 2e-4 < 0.1 < np.abs(full.read()[:, :220]).max()
    # What is skipped fades. Along a periodic x nothing is.
    assert (np.abs(skipping.read()[:, 30:50]).max() < 1e-9) != periodic


@pytest.mark.parametrize(
    "name", ["gallery/mach-zehnder", "gallery/two-emitters", "gallery/which-path", "gallery/moving-wall"]
)
def test_numpy_gives_what_the_kernel_gives_and_goes_back(name):
    scene = lasting(load_scene(name), 20)
    plain = PlainSimulation(scene, exposure=True)
    plain.step(3)
    checkpoint = plain.checkpoint()
    plain.step(2)
    plain.restore(checkpoint)
    plain.step(17)
    full = Simulation(scene, exposure=True).run()
    np.testing.assert_allclose(plain.psi, full.psi, atol=1e-12)
    np.testing.assert_allclose(plain.exposure, full.exposure, atol=1e-12)
    assert plain.detectors == pytest.approx(full.detectors, rel=1e-6, abs=1e-14)
    assert (plain.norm, plain.emitted) == pytest.approx((full.norm, full.emitted), abs=1e-12)
