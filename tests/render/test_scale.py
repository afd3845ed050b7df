from dataclasses import replace

import numpy as np
import pytest

from sca_desktop.render.renderer import Renderer
from sca_desktop.render.wave.scale import ColourScale
from sca_desktop.render.wave.shading import magnitudes
from sca_desktop.simulation.core import Simulation
from tests.render.pictures import gaussian, lightness, scene_of, snapshot_of

SIZE = (64, 64)
SCENE = scene_of(SIZE)


def followed(scale, psi, cycle, absorbed=0.0):
    return scale.follow(magnitudes(psi), snapshot_of(SCENE, psi, cycle, absorbed))


def spreading(cycle):
    return gaussian(SIZE, 2 * np.hypot(1, cycle / 300))


def test_the_scale_follows_a_spreading_wave_alike_at_any_frame_rate():
    ends = []
    for every in 5, 50:
        scale = ColourScale(hold=False)
        values = [followed(scale, spreading(cycle), cycle) for cycle in range(0, 1501, every)]
        assert (np.diff(values) < 0).all()
        ends.append(values[-1] / spreading(1500).real.max())
    assert 1 < ends[0] < 1.25
    assert ends[1] == pytest.approx(ends[0], rel=0.03)


def test_going_back_in_time_gives_the_scale_of_then():
    scale = ColourScale(hold=False)
    values = {cycle: followed(scale, spreading(cycle), cycle) for cycle in range(0, 1000, 20)}
    assert followed(scale, spreading(200), 200) == values[200]


def test_fringes_at_a_mirror_do_not_dim_the_picture():
    packet = {"type": "packet", "center": [100], "sigma": 25, "wavelength": 10}
    simulation, scale = (
        Simulation(scene_of([400], packet, {"type": "mirror", "start": [200.5]})),
        ColourScale(False),
    )
    values, peaks = [], []
    for _ in range(120):
        values.append(scale.follow(magnitudes(simulation.psi), simulation.snapshot()))
        peaks.append(np.abs(simulation.psi).max())
        simulation.step(10)
    assert max(peaks) > 1.8 * peaks[0]
    assert max(values) < 1.03 * values[0]


@pytest.mark.parametrize("seen_from_the_start", [True, False])
@pytest.mark.parametrize("left", [1e-4, 1e-28])
def test_the_last_of_an_absorbed_wave_stays_dark(left, seen_from_the_start):
    renderer, psi = Renderer(), gaussian(SIZE, 6)
    if seen_from_the_start:
        renderer.render(snapshot_of(SCENE, psi))
    frame = renderer.render(snapshot_of(SCENE, psi * left**0.5, 100_000, absorbed=1 - left))
    assert lightness(frame.images[0]).max() < 8


@pytest.mark.parametrize(
    ("size", "place"),
    [
        ([200], {"center": [100]}),
        ([96, 96], {"center": [48, 48]}),
        ([96, 96], {"start": [30, 10], "end": [30, 86]}),
    ],
)
@pytest.mark.parametrize("amplitude", [1e-3, 50])
def test_an_emitter_starts_dark_and_ends_bright(size, place, amplitude):
    simulation, renderer = (
        Simulation(scene_of(size, {"type": "emitter", "amplitude": amplitude, **place})),
        Renderer(),
    )
    brightest = []
    for _ in range(80):
        brightest.append(lightness(renderer.render(simulation.snapshot()).images[-1]).max())
        simulation.step(15)
    assert brightest[1] < 15
    assert brightest[-1] > 65


def test_a_held_scale_stays_and_calibration_fits_it_to_the_clip():
    moments = [snapshot_of(SCENE, spreading(cycle), cycle) for cycle in range(0, 1501, 150)]
    first, fitted = Renderer(hold_scale=True), Renderer(hold_scale=True)
    fitted.calibrate(moments)
    last_frames = []
    for renderer in first, fitted:
        frames = [renderer.render(moment) for moment in moments]
        assert len({frame.legend.ticks for frame in frames}) == 1
        last_frames.append(lightness(frames[-1].images[0]).max())
    assert last_frames[1] > 1.5 * last_frames[0]


@pytest.mark.parametrize("size", [(32, 32), (16, 16, 16)])
@pytest.mark.parametrize("hold", [False, True])
def test_an_exposure_stays_bright_after_the_wave_has_left(size, hold):
    psi, renderer = gaussian(size, 4), Renderer(hold)
    last = snapshot_of(
        scene_of(size, mode="exposure", projection="z"), 1e-4 * psi, 900, 1.0, exposure=np.abs(psi) ** 2
    )
    renderer.calibrate([last])
    assert lightness(renderer.render(last).images[-1]).max() > 70


def test_a_brief_flash_does_not_darken_a_clip():
    moments = [snapshot_of(SCENE, gaussian(SIZE, 10 if n else 0.5), 100 * n) for n in range(12)]
    renderer = Renderer(hold_scale=True)
    renderer.calibrate(moments)
    assert lightness(renderer.render(moments[6]).images[0]).max() > 65


def test_a_wave_that_is_not_finite_leaves_the_scale_usable():
    renderer, good = Renderer(), snapshot_of(SCENE, gaussian(SIZE, 6))
    before = renderer.render(good).images[0]
    renderer.render(snapshot_of(SCENE, np.nan, 10))
    assert (renderer.render(replace(good, cycle=20)).images[0] == before).all()
