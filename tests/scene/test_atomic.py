import errno
import os
import sys
from pathlib import Path

import pytest

from sca_desktop import export_scene, save_scene
from sca_desktop.export.writers.sequence import sequence_writer
from sca_desktop.render import blank
from sca_desktop.scene import atomic
from sca_desktop.scene.atomic import KeptElsewhereError, replacing
from tests.export.scenes import packet


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_what_is_not_a_plain_file_is_never_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "clip.mp4")
    with pytest.raises(OSError, match="not a file"), replacing(pipe):
        pass
    assert pipe.is_fifo()


@pytest.fixture
def hold_open(monkeypatch):
    """Opens a file as another program on Windows would. Other systems do not mind, and so are made to."""
    held = {}
    if sys.platform != "win32":
        for name in "replace", "rename":

            def refusing(source, target, move=getattr(Path, name)):  # noqa: B008
                if {source, target} & held.keys():
                    raise PermissionError(errno.EACCES, "Access is denied", str(source))
                return move(source, target)

            monkeypatch.setattr(Path, name, refusing)
        monkeypatch.setattr(atomic, "_is_in_use", held.__contains__)
    yield lambda path: held.update({path: path.open("rb")})
    for file in held.values():
        file.close()


@pytest.mark.parametrize("name", ["a.mp4", "a.gif", "a.png", "a.csv", "a.npz", "a.html", "frames/"])
def test_a_file_that_is_open_elsewhere_is_found_out_before_any_work(name, hold_open, tmp_path):
    target, steps = f"{tmp_path}/{name}", []
    if name.endswith("/"):
        export_scene(packet([16, 16]), target, size="64x64")
    (file := Path(target, "frame-00001.png") if name.endswith("/") else Path(target)).touch()
    before = sorted(tmp_path.rglob("*"))
    hold_open(file)
    with pytest.raises(PermissionError, match="open in another program") as error:
        export_scene(packet([16, 16]), target, progress=steps.append)
    assert (error.value.filename, sorted(tmp_path.rglob("*"))) == (str(file), before)
    assert not any(steps)


def test_a_scene_is_not_saved_over_a_file_that_is_open_elsewhere(hold_open, tmp_path):
    (path := tmp_path / "a.json").write_text("old")
    hold_open(path)
    with pytest.raises(PermissionError, match="open in another program"):
        save_scene(packet([16]), path)
    assert [one.read_text() for one in tmp_path.iterdir()] == ["old"]


def test_a_finished_result_is_kept_if_its_file_was_opened_meanwhile(hold_open, tmp_path):
    (path := tmp_path / "clip.mp4").write_text("old")
    (tmp_path / "clip (2).mp4").write_text("taken")
    with (
        pytest.raises(KeptElsewhereError, match=r"open in another program.*clip \(3\)"),
        replacing(path) as partial,
    ):
        partial.write_text("new")
        hold_open(path)
    found = {one.name: one.read_text() for one in tmp_path.iterdir()}
    assert found == {"clip.mp4": "old", "clip (2).mp4": "taken", "clip (3).mp4": "new"}


def test_finished_frames_are_kept_if_an_earlier_one_was_opened_meanwhile(hold_open, tmp_path):
    export_scene(packet([16, 16]), f"{tmp_path}/", size="64x64")
    earlier = {one: one.read_bytes() for one in tmp_path.iterdir()}
    with pytest.raises(KeptElsewhereError) as error, sequence_writer(tmp_path, 1) as write:
        write(0, blank((8, 8)))
        hold_open(max(earlier))
    assert {one: one.read_bytes() for one in tmp_path.glob("*.png")} == earlier
    assert [one.name for one in error.value.kept.iterdir()] == ["frame-00000.png"]
