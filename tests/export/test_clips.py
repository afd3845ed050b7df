import threading
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest

from sca_desktop.analysis.sweeps.plan import Range
from sca_desktop.export.animation import Animation, shots, viewed
from sca_desktop.export.clip import Clip, export_clip
from sca_desktop.export.formats import CLIP_FORMATS, FOLDER, GIF, MP4
from sca_desktop.export.moments import every, spread
from sca_desktop.export.running import snapshots
from sca_desktop.export.sizes import PictureSize
from sca_desktop.render.picture.look import Look
from sca_desktop.render.renderer import Renderer
from sca_desktop.scene.errors import SceneError
from sca_desktop.scene.view import VIEWS
from sca_desktop.simulation import Cancelled, Progress
from sca_desktop.simulation.core import Simulation
from tests.export.decoding import contents, decoded
from tests.export.scenes import interferometer, packet

pytestmark = pytest.mark.usefixtures("qapp")
BARE = Look(parts=frozenset())


def export(animation, path, format=MP4, size=(520, 340), look=None, progress=None):
    clip = Clip(animation, format, Fraction(25), PictureSize(*size), look or Look())
    export_clip(clip, path, progress or Progress())
    return path


def test_frames_are_at_multiples_of_the_step_up_to_the_last_cycle():
    taken = shots(Animation(packet([32, 32]), every(0, 50, 20)), Progress())
    assert [shot.frame.snapshot.cycle for shot in taken] == [0, 20, 40]


def test_a_length_in_seconds_is_kept_even_by_a_run_of_few_cycles():
    taken = shots(Animation(packet([32]), spread(2, 4, 5)), Progress())
    assert [shot.frame.snapshot.cycle for shot in taken] == [2, 3, 3, 4, 4]


@pytest.mark.parametrize("format", CLIP_FORMATS, ids=lambda format: format.label)
@pytest.mark.parametrize("view", ["probability", "phase"])
def test_a_decoded_frame_has_the_colours_of_the_window(format, view, tmp_path):
    scene = viewed(packet([24, 16], sigma=5), view)
    window = Renderer().render(Simulation(scene).snapshot()).images[0][::-1, :, :3]
    path = export(
        Animation(scene, [0, 0]), tmp_path / f"clip{format.suffix}", format, (24 * 16, 16 * 16), BARE
    )
    frames = decoded(path)
    assert len(frames) == 2
    misses = np.abs(frames[0][8::16, 8::16] - window)
    assert misses.mean() <= (0 if format is FOLDER else 1.5)
    assert misses.max() <= 10


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("size", [[41], [33, 21], [14, 12, 10]], ids=["1D", "2D", "3D"])
def test_every_view_moves_on_any_number_of_axes(size, view, tmp_path):
    animation = Animation(viewed(packet(size), view), [0, 30])
    still = Look(parts=frozenset({"elements", "legend", "scale-bar"}))
    first, last = decoded(export(animation, tmp_path / "clip.mp4", size=(401, 301), look=still))
    assert first.shape == (302, 402, 3)
    assert (np.abs(first - last).max(axis=2) > 30).sum() > 200


def test_the_colour_scale_holds_still_and_keeps_a_spread_wave_visible():
    scene = packet([160, 160], sigma=2, grid={"size": [160, 160], "edges": "periodic"})
    frames = [shot.frame for shot in shots(Animation(scene, every(0, 400, 40)), Progress())]
    assert len({frame.legend.ticks for frame in frames}) == 1
    amplitudes = [np.abs(frame.snapshot.psi).max() for frame in frames]
    assert amplitudes[-1] < amplitudes[0] / 10
    bar, image = frames[-1].legend.colours.astype(int), frames[-1].images[0].astype(int)
    brightest = image.reshape(-1, 4)[image.sum(axis=2).argmax()]
    assert np.abs(bar - brightest).sum(axis=1).argmin() > 0.3 * len(bar)


def test_a_clip_over_flux_shows_outcomes_with_a_period_of_one_quantum():
    animation = Animation(viewed(interferometer(), "exposure"), [700], Range("flux", 0, 1, 3))
    none, half, whole = shots(animation, Progress())
    assert [shot.caption for shot in (none, half, whole)] == ["flux = 0.00", "flux = 0.50", "flux = 1.00"]
    images = [shot.frame.images[0][..., :3].astype(int) for shot in (none, half, whole)]
    assert none.frame.snapshot.norm < 0.1
    assert images[0].max() > 200
    assert np.abs(images[0] - images[2]).max() <= 2
    assert images[1][32, 60].sum() < 0.6 * images[0][32, 60].sum()


def test_a_late_start_still_shows_the_past_in_the_space_time_diagram():
    scene = packet([200], sigma=8)
    (late, _), (*_, whole) = (
        shots(Animation(scene, c, hold_scale=False), Progress()) for c in ([99, 100], range(101))
    )
    assert np.array_equal(late.frame.images[1][:300], whole.frame.images[1][:300])


@pytest.mark.parametrize("format", [MP4, GIF], ids=lambda format: format.label)
def test_memory_does_not_grow_with_the_length(format, tmp_path):
    def peak(frames):
        tracemalloc.start()
        export(
            Animation(packet([96, 96]), [0] * frames),
            tmp_path / f"a{format.suffix}",
            format,
            (240, 240),
            BARE,
        )
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(2)
    assert peak(90) - peak(10) < 80 * 240 * 240 / 2


def test_progress_rises_to_the_end(tmp_path):
    seen = []
    export(
        Animation(packet([32, 32]), every(0, 40, 10)), tmp_path / "clip.mp4", progress=Progress(seen.append)
    )
    assert seen == sorted(seen)
    assert seen[-1] == pytest.approx(1)


def test_cancelling_stops_a_long_step_and_its_threads_and_keeps_the_older_clip(tmp_path):
    (tmp_path / "clip.mp4").write_text("older")
    before, seen = contents(tmp_path), []
    with pytest.raises(Cancelled):
        export(
            Animation(packet([32, 32]), [0, 10**12]),
            tmp_path / "clip.mp4",
            progress=Progress(seen.append, lambda: bool(seen)),
        )
    assert contents(tmp_path) == before
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("sca-export")]


def test_a_formula_that_fails_on_the_way_is_named_and_leaves_no_file(tmp_path):
    scene = packet([32], elements=[{"type": "potential", "value": "0.01/(t-20)"}])
    with pytest.raises(SceneError, match=r"elements\[0\]"):
        export(Animation(scene, [0, 40]), tmp_path / "clip.mp4")
    assert not contents(tmp_path)


def test_an_export_can_be_cancelled_while_the_kernel_compiles(monkeypatch):
    compiling, compiled = threading.Event(), threading.Event()
    monkeypatch.setattr(Simulation, "advance", lambda *_: compiling.set() or compiled.wait(60))
    with pytest.raises(Cancelled):
        next(snapshots(interferometer(), [0], Progress(cancelled=compiling.is_set)))
    assert any(thread.name.startswith("sca-compile") for thread in threading.enumerate())
    compiled.set()
