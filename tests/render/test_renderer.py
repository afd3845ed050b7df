import subprocess
import sys

import numpy as np
import pytest

from sca_desktop.render.layout import panels_of
from sca_desktop.render.renderer import Renderer
from sca_desktop.render.theme import Series
from sca_desktop.render.wave.spacetime import MOST_COLUMNS, ROWS
from sca_desktop.scene.view import VIEWS
from sca_desktop.simulation.core import Simulation
from tests.render.pictures import gaussian, lightness, scene_of, snapshot_of


def brightest_place(frame, index):
    image, (left, bottom, right, top) = lightness(frame.images[index]), frame.panels[index].extent
    row, column = np.unravel_index(image.argmax(), image.shape)
    return left + (column + 0.5) / image.shape[1] * (right - left), bottom + (row + 0.5) / image.shape[0] * (
        top - bottom
    )


def paths(frame, series, index=0):
    return [path for lines in frame.lines[index] if lines.series is series for path in lines.paths]


def test_rendering_loads_neither_the_compiler_nor_matplotlib_nor_qt():
    heavy = {"numba", "matplotlib", "PySide6"}
    code = f"import sys, sca_desktop.render.renderer; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("size", [(1,), (21,), (1, 1), (20, 1), (21, 14), (1, 1, 1), (12, 9, 7)])
@pytest.mark.parametrize("mode", VIEWS)
@pytest.mark.parametrize("empty", [False, True])
def test_every_view_fills_every_panel_of_any_grid(size, mode, empty):
    scene = scene_of(size, mode=mode, logarithmic=empty, trace=True, vector_potential=True)
    psi = 0 if empty else gaussian(size, 3, 0.5)
    frame = Renderer().render(snapshot_of(scene, psi, 5, exposure=np.ones(scene.grid.shape)))
    assert frame.panels == panels_of(scene)
    for index, (panel, image) in enumerate(zip(frame.panels, frame.images, strict=True)):
        if panel.kind == "curves":
            assert np.isfinite(paths(frame, Series.PROBABILITY, index)[0]).all()
        elif panel.kind == "volume":
            assert frame.volume.amplitude.shape == scene.grid.shape
        else:
            assert image.flags.c_contiguous and image.shape[2] == 4 and (image[..., 3] == 255).all()


def test_slices_and_the_projection_show_a_cell_where_it_is():
    psi = np.zeros((7, 9, 12))
    psi[2, 5, 8] = 1
    frame = Renderer().render(snapshot_of(scene_of((12, 9, 7), slices=[8, 5, 2], projection="y"), psi))
    np.testing.assert_allclose(
        [brightest_place(frame, n) for n in range(4)], [(8, 5), (8, 2), (5, 2), (8, 2)]
    )
    beside = Renderer().render(snapshot_of(scene_of((12, 9, 7), slices=[-4, 99, 3], projection="z"), psi))
    assert [lightness(image).max() > 50 for image in beside.images] == [False, False, False, True]


@pytest.mark.parametrize("size", [(40, 30), (40, 31), (40, 12, 10)])
def test_momentum_peaks_at_the_wave_vector(size):
    k = -2 * np.pi * 7 / 40
    frame = Renderer().render(snapshot_of(scene_of(size, mode="momentum"), gaussian(size, 3, k)))
    assert brightest_place(frame, -1) == pytest.approx((k, 0), abs=1e-9)


def test_momentum_in_1d_is_a_curve_against_k():
    frame = Renderer().render(snapshot_of(scene_of([64], mode="momentum"), gaussian([64], 5, np.pi / 4)))
    (curve,) = paths(frame, Series.PROBABILITY, 1)
    assert curve[curve[:, 1].argmax(), 0] == pytest.approx(np.pi / 4)


def test_exposure_shows_where_the_wave_has_been():
    exposure = np.zeros((20, 30))
    exposure[4, 25] = 3
    snapshot = snapshot_of(scene_of((30, 20), mode="exposure"), gaussian((30, 20), 3), 10, exposure=exposure)
    assert brightest_place(Renderer().render(snapshot), 0) == pytest.approx((25, 4))


def test_arrows_point_with_the_flow_and_only_where_it_is():
    size = (120, 120)
    frame = Renderer().render(snapshot_of(scene_of(size, mode="current"), gaussian(size, 10, -0.6)))
    arrows = np.array(paths(frame, Series.CURRENT))
    along, across = (arrows[:, 1] - arrows[:, 0]).T
    assert len(arrows) > 20 and (along < 0).all() and np.abs(across).max() < 1e-3
    assert np.abs(arrows - 60).max() < 35


def test_the_space_time_diagram_grows_by_cycle_and_survives_going_back():
    scene, renderer = scene_of([50]), Renderer()

    def lit_rows(cycle):
        frame = renderer.render(snapshot_of(scene, gaussian([50], 4), cycle))
        return np.flatnonzero(lightness(frame.images[1][:, 25]) > 50).tolist(), frame.panels[1].extent[3]

    lit_rows(0)
    assert lit_rows(1000) == (list(range(ROWS // 2 + 1)), 2000)
    assert lit_rows(500) == (list(range(ROWS // 4 + 1)), 2000)
    assert lit_rows(6000) == (list(range(3 * ROWS // 4 + 1)), 8000)
    assert lit_rows(1000) == (list(range(ROWS // 2 + 1)), 2000)


def test_a_barrier_and_the_packets_energy_share_a_scale():
    barrier = {
        "type": "potential",
        "value": 0.1,
        "shape": {"type": "rectangle", "center": [150], "size": [9]},
    }
    scene = scene_of([200], {"type": "packet", "center": [60], "wavelength": 10}, barrier)
    frame = Renderer().render(Simulation(scene).snapshot())
    (potential,), (level,) = paths(frame, Series.POTENTIAL), paths(frame, Series.ENERGY)
    assert level[0, 1] / potential[150, 1] == pytest.approx(0.0508 / 0.1, rel=0.01)


def test_a_long_line_is_thinned_without_losing_a_narrow_peak():
    psi = np.zeros(100_003)
    psi[77_777] = 1
    frame = Renderer().render(snapshot_of(scene_of([len(psi)]), psi))
    (curve,) = paths(frame, Series.PROBABILITY)
    assert curve[curve[:, 1].argmax(), 0] == 77_777
    assert frame.images[1].shape[:2] == (ROWS, MOST_COLUMNS)


def test_the_trace_follows_the_peak_and_forgets_the_future():
    packet = {"type": "packet", "center": [20, 30], "sigma": 8, "k": [1.2, 0]}
    simulation, renderer, moments = Simulation(scene_of((100, 60), packet, trace=True)), Renderer(), []
    for _ in range(11):
        moments.append(simulation.snapshot())
        frame = renderer.render(moments[-1])
        simulation.step(20)
    (trace,) = paths(frame, Series.TRACE)
    np.testing.assert_allclose(trace[[0, -1]], [(20, 30), (68, 30)], atol=2)
    assert len(paths(renderer.render(moments[4]), Series.TRACE)[0]) == 5


@pytest.mark.parametrize(
    ("element", "series"),
    [
        ({"type": "solenoid", "center": [40.5, 30.5]}, Series.VECTOR_POTENTIAL),
        ({"type": "potential", "value": "hypot(x - 40.5, y - 30.5) / 1000"}, Series.POTENTIAL),
        (
            {"type": "sampled_potential", "values": np.hypot(*np.ogrid[-30.5:29, -40.5:59]) / 1000},
            Series.POTENTIAL,
        ),
    ],
)
def test_lines_of_a_potential_circle_its_centre(element, series):
    snapshot = Simulation(scene_of((100, 60), element, vector_potential=True)).snapshot()
    lines = paths(Renderer().render(snapshot), series)
    radii = [np.linalg.norm(line - (40.5, 30.5), axis=1) for line in lines]
    assert len(lines) >= 8
    assert max(map(np.ptp, radii)) < 0.4
