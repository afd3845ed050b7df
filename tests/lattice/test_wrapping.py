"""Under exact geometry a torus has no seam: moving a whole scene round it changes nothing."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sca_desktop import Scene, Simulation
from sca_desktop.lattice import scene_warnings

SIZE = [48, 40]


def elements(x, y):
    disc = {"type": "ellipse", "center": [x + 3.3, y + 1.2], "size": [13, 9], "angle": 20}
    line = {"start": [x - 4.2, y - 7.3], "end": [x + 5.1, y + 6.4]}
    corners = [[x - 3, y - 6.2], [x + 7.7, y], [x - 3, y + 5]]
    return {
        "wall": {"type": "wall", "shape": disc},
        "thin wall": {"type": "wall", "shape": disc | {"minus": [disc | {"size": [12.8, 8.8]}]}},
        "polygon": {"type": "wall", "shape": {"type": "polygon", "points": corners}},
        "slits": {"type": "slits", "center": [x, y], "length": 30, "width": 3.3, "separation": 9},
        "potential": {"type": "potential", "shape": disc, "value": 0.03},
        "medium": {"type": "medium", "shape": disc},
        "absorber": {"type": "absorber", "shape": disc},
        "detector": {"type": "detector", "name": "A", "shape": disc},
        "absorbing detector": {"type": "detector", "name": "A", "shape": disc, "absorbing": True},
        "lens": {"type": "lens", "center": [x, y], "length": 24, "thickness": 12, "focal_length": 90},
        "mirror": {"type": "mirror", **line},
        "curved mirror": {"type": "curved_mirror", "depth": 3, **line},
        "splitter": {"type": "beam_splitter", **line},
        "screen": {"type": "screen", "name": "S", **line},
        "emitter": {"type": "emitter", **line},
        "which path": {"type": "which_path", **line},
        "solenoid": {
            "type": "solenoid",
            "center": [x + 0.5, y + 0.5],
            "flux": 0,
            "radius": 4,
            "shielded": True,
        },
    }


def scene(*parts, cycles=0, geometry="exact"):
    grid = {"size": SIZE, "edges": "periodic"}
    return Scene(version=2, grid=grid, run={"cycles": cycles}, physics={"geometry": geometry}, elements=parts)


def ran(made):
    simulation = Simulation(made)
    simulation.step(made.run.cycles)
    return simulation


@pytest.mark.parametrize("shift", [(22, 0), (-24, 20), (-14, -20), (120, -62)])
@pytest.mark.parametrize("kind", elements(0, 0))
def test_a_shifted_scene_runs_alike(kind, shift):
    def at(x, y):
        packet = {"type": "packet", "center": [x - 10.2, y + 0.3], "sigma": 3, "wavelength": 8}
        return ran(scene(packet, elements(x, y)[kind], cycles=80))

    middle, shifted = at(24, 20), at(24 + shift[0], 20 + shift[1])
    assert_allclose(np.roll(np.abs(middle.psi), shift[::-1], (0, 1)), np.abs(shifted.psi), atol=1e-8)
    assert shifted.detectors == pytest.approx(middle.detectors)
    for name, pattern in middle.screens.items():
        assert_allclose(shifted.screens[name], pattern, atol=1e-10)
    assert shifted.warnings == middle.warnings


@pytest.mark.parametrize("center", [(1.3, 20.4), (24.2, 38.6), (46.7, 0.2)])
def test_a_packet_on_the_seam_in_a_field_has_its_own_momentum(center):
    def at(x, y):
        packet = {"type": "packet", "center": [x, y], "sigma": 3, "wavelength": 10, "direction": 30}
        return np.abs(ran(scene(packet, {"type": "magnetic_field", "value": 16 / 1920}, cycles=60)).psi)

    shift = [2 * round((along - size / 2) / 2) for along, size in zip(center, SIZE, strict=True)]
    assert_allclose(
        np.roll(at(*np.subtract(center, shift).tolist()), shift[::-1], (0, 1)), at(*center), atol=1e-3
    )


def share(shape, **physics):
    made = scene(
        {"type": "plane_wave", "k": [0, 0]}, {"type": "detector", "name": "A", "shape": shape}, **physics
    )
    assert not scene_warnings(made)
    return ran(made).detectors["A"] * SIZE[0] * SIZE[1]


def test_a_shape_longer_than_the_period_is_clipped_and_a_formula_sees_the_own_position():
    assert share({"type": "rectangle", "center": [-0.5, 0], "size": [48, 10]}) == pytest.approx(480)
    assert share({"type": "rectangle", "center": [-0.5, 0], "size": [50, 10]}) == pytest.approx(250)
    assert share({"type": "formula", "where": "abs(x + 0.5) < 5"}) == pytest.approx(200)
    assert share(
        {"type": "rectangle", "center": [-0.5, 20], "size": [10, 10]}, geometry="cells"
    ) == pytest.approx(50)


def test_a_disc_across_a_seam_covers_its_whole_area():
    disc = {"type": "ellipse", "center": [60, 32], "size": [40, 40]}
    elements = [{"type": "plane_wave", "k": [0, 0]}, {"type": "detector", "name": "disc", "shape": disc}]
    torus = Scene(version=2, grid={"size": [64, 64], "edges": "periodic"}, elements=elements)
    assert Simulation(torus).detectors["disc"] == pytest.approx(np.pi * 20**2 / 64**2, abs=2e-4)
