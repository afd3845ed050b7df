import errno
import signal
from fractions import Fraction

import av
import numpy as np
import pytest
from PIL import Image, ImageSequence

from sca_desktop.export.formats import CLIP_FORMATS, FOLDER, GIF, MP4, WEBM
from sca_desktop.simulation import Cancelled
from tests.export.decoding import contents, decoded, rgb

COLOURS = [(230, 30, 20), (20, 200, 60), (30, 60, 240), (250, 250, 250), (0, 0, 0)]
every_format = pytest.mark.parametrize("format", CLIP_FORMATS, ids=lambda format: format.label)


def flat(colour, size=(65, 33)):
    return np.full((size[1], size[0], 4), (*colour[::-1], 255), np.uint8)


def write_clip(format, path, pictures, fps=25):
    height, width = pictures[0].shape[:2]
    with format.writer(path, (width, height), Fraction(fps), len(pictures)) as write:
        for number, picture in enumerate(pictures):
            write(number, picture)
    return path


@every_format
@pytest.mark.parametrize("size", [(65, 33), (17, 17)])
def test_frames_come_back_in_number_size_and_colour(format, size, tmp_path):
    colours = [*COLOURS, COLOURS[-1]]
    frames = decoded(write_clip(format, tmp_path / f"clip{format.suffix}", [flat(c, size) for c in colours]))
    padding = 1 if format is MP4 else 0
    assert [frame.shape for frame in frames] == [(size[1] + padding, size[0] + padding, 3)] * len(colours)
    for frame, colour in zip(frames, colours, strict=True):
        assert np.abs(frame - colour).max() <= (3 if format in (MP4, WEBM) else 0)


@pytest.mark.parametrize(("format", "codec"), [(MP4, "h264"), (WEBM, "vp9")])
def test_a_video_is_tagged_bt709_and_lasts_as_long_as_its_frames(format, codec, tmp_path):
    path = write_clip(format, tmp_path / f"clip{format.suffix}", [flat(COLOURS[0])] * 50)
    with av.open(str(path)) as container:
        stream = container.streams.video[0]
        context = stream.codec_context
        assert (context.name, context.pix_fmt, stream.guessed_rate) == (codec, "yuv420p", 25)
        assert (context.colorspace, context.color_primaries, context.color_trc) == (1, 1, 1)
        assert container.duration / av.time_base == pytest.approx(2, abs=0.001)


def test_an_mp4_can_play_before_it_has_all_arrived(tmp_path):
    content = write_clip(MP4, tmp_path / "clip.mp4", [flat(COLOURS[0])]).read_bytes()
    assert content.index(b"moov") < content.index(b"mdat")


def test_a_gif_keeps_time_at_a_rate_that_does_not_divide_a_hundred(tmp_path):
    path = write_clip(GIF, tmp_path / "clip.gif", [flat(COLOURS[0])] * 60, fps=30)
    with Image.open(path) as gif:
        delays = [frame.info["duration"] for frame in ImageSequence.Iterator(gif)]
        assert (sum(delays), set(delays), gif.info["loop"]) == (2000, {30, 40}, 0)


@pytest.mark.parametrize("format", [GIF, FOLDER], ids=lambda format: format.label)
def test_pictures_of_few_colours_come_back_exactly_whatever_part_changes(format, tmp_path):
    rng = np.random.default_rng(0)
    colours, choices = rng.integers(256, size=(200, 4), dtype=np.uint8), [rng.integers(200, size=(33, 65))]
    for share in (0.1, 0, 1, 0.001):
        choices.append(np.where(rng.random((33, 65)) < share, rng.integers(200, size=(33, 65)), choices[-1]))
    pictures = [colours[choice] for choice in choices]
    frames = decoded(write_clip(format, tmp_path / f"clip{format.suffix}", pictures))
    np.testing.assert_array_equal(frames, np.array(pictures)[..., 2::-1])


def test_a_gif_follows_gradients_that_change_colour(tmp_path):
    pictures = [flat((0, 0, 0), (256, 8)) for _ in range(3)]
    for channel, picture in enumerate(pictures):
        picture[..., channel] = np.arange(256)
        picture[4:, :, channel - 1] = np.arange(256) // 2
    for frame, picture in zip(decoded(write_clip(GIF, tmp_path / "a.gif", pictures)), pictures, strict=True):
        assert np.abs(frame - rgb(picture)).max() <= 4


@every_format
@pytest.mark.parametrize("older", [False, True])
@pytest.mark.parametrize("stop", [Cancelled, KeyboardInterrupt])
def test_a_stopped_clip_leaves_things_as_they_were(format, older, stop, tmp_path):
    path = tmp_path / f"clip{format.suffix}"
    if older:
        write_clip(format, path, [flat(COLOURS[0])] * 2)
    before = contents(tmp_path)
    with pytest.raises(stop), format.writer(path, (65, 33), Fraction(25), 9) as write:
        write(0, flat(COLOURS[1]))
        raise stop
    assert contents(tmp_path) == before


@every_format
def test_running_out_of_room_says_why_and_keeps_the_older_clip(format, tmp_path):
    resource = pytest.importorskip("resource")
    path = write_clip(format, tmp_path / f"clip{format.suffix}", [flat(COLOURS[0])])
    before = contents(tmp_path)
    noise = list(np.random.default_rng(0).integers(0, 256, (3, 120, 160, 4), np.uint8))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    assert signal.getsignal(signal.SIGXFSZ) == signal.SIG_IGN
    with pytest.raises(OSError) as caught:
        resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, limits[1]))
        try:
            write_clip(format, path, noise)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (caught.value.errno, caught.value.filename) == (errno.EFBIG, str(path))
    assert contents(tmp_path) == before


@every_format
def test_a_missing_folder_is_named_before_any_frame(format, tmp_path):
    path = tmp_path / "missing" / f"clip{format.suffix}"
    with pytest.raises(FileNotFoundError) as caught, format.writer(path, (2, 2), Fraction(25), 1):
        pytest.fail("the work began")
    assert caught.value.filename == str(path)


def test_new_frames_replace_all_earlier_ones_and_nothing_else(tmp_path):
    write_clip(FOLDER, tmp_path, [flat(COLOURS[0])] * 4)
    (tmp_path / "notes.txt").write_text("mine")
    Image.new("RGB", (2, 2)).save(tmp_path / "frame-00077.png")
    write_clip(FOLDER, tmp_path, [flat(COLOURS[1])] * 2)
    names = sorted(path.name for path in tmp_path.iterdir())
    assert names == ["frame-00000.png", "frame-00001.png", "frame-00077.png", "notes.txt"]
    assert tuple(decoded(tmp_path)[0][0, 0]) == COLOURS[1]


def test_a_frame_from_elsewhere_is_never_overwritten(tmp_path):
    Image.new("RGB", (2, 2)).save(tmp_path / "frame-00001.png")
    before = contents(tmp_path)
    with pytest.raises(FileExistsError, match="in the way"):
        write_clip(FOLDER, tmp_path, [flat(COLOURS[0])] * 2)
    assert contents(tmp_path) == before
