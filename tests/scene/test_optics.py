"""Lenses, plates and curved mirrors do what their fields say."""

import math

import numpy as np
import pytest

from sca_desktop import Scene, Simulation


def after(cycles, size, *elements, edges="absorbing"):
    simulation = Simulation(Scene(grid={"size": size, "edges": edges}, elements=elements))
    simulation.step(cycles)
    return simulation


@pytest.mark.parametrize("phase", [45, 90, 180, 270])
@pytest.mark.parametrize("direction", [0, 180])
def test_a_phase_plate_adds_its_phase_both_ways_without_reflecting(phase, direction):
    packet = {"type": "packet", "center": [700 if direction else 300], "sigma": 50, "direction": direction}
    free = after(2800, [1000], packet).psi
    delayed = after(2800, [1000], packet, {"type": "phase_plate", "center": [500], "phase": phase}).psi
    overlap = np.vdot(free, delayed)
    assert np.angle(overlap, deg=True) % 360 == pytest.approx(phase, abs=2)
    assert abs(overlap) > 0.98


def test_a_diagonal_phase_plate_adds_its_phase():
    packet = {"type": "packet", "center": [60, 60], "sigma": 22, "direction": 45}
    plate = {"type": "phase_plate", "center": [125, 125], "angle": -45, "length": 340, "phase": 180}
    overlap = np.vdot(after(1200, [280, 280], packet).psi, after(1200, [280, 280], packet, plate).psi)
    assert np.angle(overlap, deg=True) % 360 == pytest.approx(180, abs=3)


BEAM = {"type": "packet", "center": [60, 100], "sigma": [20, 60], "wavelength": 8}
AXIS = {"type": "screen", "name": "axis", "start": [0, 100], "end": [299, 100]}


def test_a_lens_focuses_at_its_focal_length_and_a_negative_one_spreads():
    def on_axis(focal_length):
        lens = {
            "type": "lens",
            "center": [130, 100],
            "length": 200,
            "thickness": 50,
            "focal_length": focal_length,
        }
        return after(1500, [300, 201], BEAM, AXIS, lens).screens["axis"]

    focused = on_axis(120)
    assert focused.argmax() == pytest.approx(250, abs=12)
    assert focused.max() > 5 * focused[100]
    assert on_axis(-120)[250] < 0.6 * focused[100]


def test_a_parabola_focuses_where_it_shows_its_focus():
    mirror = {"type": "curved_mirror", "curve": "parabola", "start": [200, 200], "end": [200, 0], "depth": 40}
    simulation = after(1600, [300, 201], BEAM, AXIS, mirror)
    ((x, _),) = simulation.scene.elements[2].foci()
    assert x == pytest.approx(240 - 100**2 / 160)
    assert simulation.screens["axis"].argmax() == pytest.approx(x, abs=4)


@pytest.mark.parametrize("curve", ["arc", "parabola", "ellipse"])
def test_two_curved_mirrors_that_meet_are_tight(curve):
    ends = [10, 40], [70, 43.3]
    halves = [
        {"type": "curved_mirror", "curve": curve, "start": a, "end": b, "depth": 30}
        for a, b in (ends, ends[::-1])
    ]
    packet = {"type": "packet", "center": [40, 41], "sigma": 2.5, "wavelength": 6}
    assert after(1500, [80, 80], packet, *halves).norm == pytest.approx(1, abs=1e-11)


def test_an_arc_lies_on_a_circle_even_beyond_half_of_it():
    arc = {"type": "curved_mirror", "start": [-3, 0], "end": [3, 0], "depth": 9}
    path = Scene(grid={"size": [9, 9]}, elements=[arc]).elements[0].path()
    assert [math.dist(point, (0, 4)) for point in path] == pytest.approx([5] * len(path))
