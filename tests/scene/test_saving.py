"""What saving does to the file that was there: its links, its mode, and its content if the power fails."""

import os
import stat
import sys
from pathlib import Path

import pytest

from sca_desktop import Scene, load_scene, save_scene

OLD, NEW = (Scene(title=title, grid={"size": [8]}, elements=[]) for title in ("Old", "New ψ"))
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX links and modes")


@pytest.fixture
def path(tmp_path):
    save_scene(OLD, tmp_path / "scene.json")
    return tmp_path / "scene.json"


@posix
@pytest.mark.parametrize("dangling", [False, True])
def test_saving_writes_through_a_link(path, tmp_path, dangling):
    (tmp_path / "lecture").mkdir()
    (link := tmp_path / "lecture" / "today.json").symlink_to("../scene.json")
    if dangling:
        path.unlink()
    save_scene(NEW, link)
    assert link.is_symlink()
    assert load_scene(path) == NEW


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664], ids=oct)
def test_saving_keeps_the_files_mode(path, mode):
    path.chmod(mode)
    save_scene(NEW, path)
    assert (load_scene(path), stat.S_IMODE(path.stat().st_mode)) == (NEW, mode)


def test_a_read_only_file_is_left_alone(path, monkeypatch):
    path.chmod(0o444)
    if os.access(path, os.W_OK):  # Root may write anything, so answer as for anyone else.
        monkeypatch.setattr(os, "access", lambda file, _: bool(Path(file).stat().st_mode & stat.S_IWUSR))
    with pytest.raises(PermissionError, match="read-only"):
        save_scene(NEW, path)
    assert load_scene(path) == OLD


def test_all_the_new_content_is_on_the_disk_before_the_old_goes(path, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda file: synced.append((os.fstat(file).st_size, load_scene(path))))
    save_scene(NEW, path)
    assert (path.stat().st_size, OLD) in synced


@posix
@pytest.mark.parametrize("name", ["a" * 250 + ".json", "波" * 83 + ".json"], ids=["ascii", "wide"])
def test_the_longest_name_that_the_disk_allows_can_be_saved(tmp_path, name):
    save_scene(NEW, tmp_path / name)
    assert load_scene(tmp_path / name) == NEW
