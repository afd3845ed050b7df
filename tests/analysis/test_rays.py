import math

import numpy as np
import pytest

from sca_desktop.analysis.rays import beam_paths
from sca_desktop.scene.document import Scene
from sca_desktop.simulation.core import Simulation

PACKET = {"type": "packet", "center": [20, 50], "wavelength": 10, "direction": 0}


def scene_of(*elements, size=(200, 200), edges="absorbing"):
    return Scene(grid={"size": size, "edges": edges}, elements=elements)


def diagonal(kind, x, y, **fields):
    return {"type": kind, "start": [x - 15, y - 15], "end": [x + 15, y + 15], **fields}


def box(x, y, width, height):
    return {"type": "rectangle", "center": [x, y], "size": [width, height]}


def ends(segments):
    return {tuple(np.round(segment.end, 1).tolist()) for segment in segments}


def test_the_guide_takes_both_arms_and_both_exits_of_an_interferometer():
    splitters = diagonal("beam_splitter", 60, 50), diagonal("beam_splitter", 140, 130)
    scene = scene_of(PACKET, *splitters, diagonal("mirror", 140, 50), diagonal("mirror", 60, 130))
    corners = {(60, 50), (140, 50), (60, 130), (140, 130)}
    assert ends(beam_paths(scene)) == corners | {(199.5, 130), (140, 199.5)}
    assert ends(beam_paths(scene, without=[1])) == corners - {(60, 50), (60, 130)} | {
        (199.5, 130),
        (140, 199.5),
    }


def test_a_diagonal_mirror_turns_the_ray_exactly():
    last = beam_paths(scene_of(PACKET, diagonal("mirror", 140, 50)))[-1]
    assert (last.start, last.end) == ((140, 50), (140, 199.5))


def test_a_splitter_shares_the_ray_and_a_disabled_mirror_does_nothing():
    splitter = diagonal("beam_splitter", 60, 50, reflectance=0.2)
    segments = beam_paths(scene_of(PACKET, splitter, diagonal("mirror", 140, 50, enabled=False)))
    assert [segment.share for segment in segments] == pytest.approx([1, 0.8, 0.2])


@pytest.mark.parametrize(
    "obstacle",
    [
        {"type": "potential", "value": 0, "shape": box(150, 100, 100, 400)},
        {"type": "potential", "value": -0.05, "shape": box(160, 100, 200, 400)},
        {"type": "medium", "theta": "pi/30", "shape": box(160, 100, 200, 400)},
        {"type": "mirror", "start": [110, 0], "end": [50, 199]},
    ],
    ids=["free", "well", "medium", "mirror"],
)
def test_a_packet_follows_its_guide(obstacle):
    packet = {"type": "packet", "center": [30, 60], "sigma": 12, "wavelength": 6, "direction": 30}
    scene = scene_of(packet, obstacle)
    simulation = Simulation(scene)
    simulation.step(520)
    density = np.abs(simulation.psi) ** 2
    density[density < 0.3 * density.max()] = 0
    y, x = (np.average(axis, weights=density) for axis in np.indices(density.shape))
    last = beam_paths(scene)[-1]
    (du, dv), (u, v) = np.subtract(last.end, last.start), np.subtract((x, y), last.start)
    assert math.hypot(u, v) > 20
    assert abs(du * v - dv * u) / math.hypot(du, dv) < 2


def test_walls_and_high_potentials_reflect_and_absorbers_stop():
    def path(kind, **fields):
        return ends(beam_paths(scene_of(PACKET, {"type": kind, "shape": box(100, 50, 20, 20), **fields})))

    assert path("wall") == path("potential", value=0.2) == {(90, 50), (-0.5, 50)}
    assert path("absorber") == path("magnetic_field") == path("medium", theta="x/1e3") == {(90, 50)}
    assert path("detector", name="A") == {(199.5, 50)}


@pytest.mark.parametrize("direction", [0, 180])
def test_a_phase_plate_leaves_the_ray_straight(direction):
    plate = {"type": "phase_plate", "center": [100, 50]}
    packet = PACKET | {"center": [180 if direction else 20, 50], "direction": direction}
    assert beam_paths(scene_of(packet, plate))[-1].end == pytest.approx((-0.5 if direction else 199.5, 50))


@pytest.mark.parametrize("height", [-25, 12])
def test_a_lens_sends_the_ray_through_its_focus(height):
    lens = {"type": "lens", "center": [80, 100], "length": 100, "focal_length": 200}
    last = beam_paths(scene_of(PACKET | {"center": [20, 100 + height]}, lens, size=(400, 200)))[-1]
    (x0, y0), (x1, y1) = last.start, last.end
    assert x0 + (100 - y0) * (x1 - x0) / (y1 - y0) == pytest.approx(280, abs=15)


def test_a_ray_in_a_closed_box_ends_and_stays_inside():
    segments = beam_paths(scene_of(PACKET | {"direction": 33}, edges="wall"))
    assert 5 < len(segments) < 20
    assert np.abs(np.array([segment.end for segment in segments]) - 99.5).max() < 100.001


def test_a_line_emitter_shines_both_ways_and_a_ray_climbs_in_3d():
    emitter = {"type": "emitter", "start": [50, 20], "end": [50, 60]}
    assert ends(beam_paths(scene_of(emitter))) == {(-0.5, 40), (199.5, 40)}
    rising = {"type": "packet", "center": [10, 10, 10], "k": [0.5, 0, 0.5]}
    assert ends(beam_paths(scene_of(rising, size=(60, 20, 30)))) == {(29.5, 10, 29.5)}
