"""The bundle's logic. `./run bundle --test` tries the bundle itself."""

import ctypes
import os
import shutil
import sys
from pathlib import Path

import av
import pytest

from bundle import contents, launcher, licensing, places
from bundle.padding import remove_padding
from sca_desktop import __version__


@pytest.mark.parametrize(
    ("system", "machine", "ending"),
    [
        ("linux", "x86_64", "linux-x64.tar.gz"),
        ("linux", "aarch64", "linux-arm64.tar.gz"),
        ("windows", "AMD64", "windows-x64.zip"),
        ("macos", "arm64", "macos-arm64.zip"),
    ],
)
def test_an_archive_is_named_after_its_version_and_system(system, machine, ending):
    assert places.archive_name(system, machine) == f"sca-desktop-{__version__}-{ending}"


def test_what_the_product_needs_goes_in_and_the_developers_tools_stay_out():
    excluded = set(contents.excluded_modules())
    assert {"pytest", "distributed"} <= excluded
    assert excluded.isdisjoint({"sca_desktop", "numba", "PIL", "shiboken6", "pydantic_core", "fontTools"})
    assert {"sca_desktop.cli.sweep", "sca_desktop.scene.elements"} <= set(contents.own_modules())
    assert "sca_desktop/_shipped/scenes" in dict(contents.own_data()).values()


@pytest.mark.parametrize(
    ("name", "source", "wanted"),
    [
        ("PySide6/Qt/plugins/platforms/libqxcb.so", "/env/a", True),
        ("PySide6/Qt/plugins/platforms/libqoffscreen.so", "/env/a", True),
        ("PySide6/plugins/platforms/qwindows.dll", "/env/a", True),
        ("PySide6/Qt/plugins/platforms/libqvnc.so", "/env/a", False),
        ("PySide6/opengl32sw.dll", "/env/a", False),
        ("libxcb-cursor.so.0", "/lib/x86_64-linux-gnu/libxcb-cursor.so.0", True),
        ("libfontconfig.so.1", "/usr/lib/libfontconfig.so.1", False),
    ],
)
def test_files_are_trimmed(name, source, wanted):
    assert contents.is_wanted(name, source) == wanted


def test_every_package_has_the_text_of_its_licence(tmp_path):
    licensing.write_licences(tmp_path / "licences", [])
    listed = (tmp_path / "licences" / "README.txt").read_text("utf-8")
    assert [name for name in contents.distributions() if f"\n{name} " not in listed] == []
    with_text = {folder.name for folder in (tmp_path / "licences" / "packages").iterdir()}
    assert set(contents.distributions()) - with_text <= {"pyside6-essentials", "shiboken6"}
    assert "LESSER GENERAL PUBLIC" in (tmp_path / "licences" / "LGPL-3.txt").read_text("utf-8")


def refuse():
    print("my.json: no such file", file=sys.stderr)
    return 2


@pytest.mark.parametrize(
    ("work", "status", "words"),
    [
        (refuse, 2, "my.json: no such file"),
        (lambda: 1 / 0, 1, "ZeroDivisionError"),
        (lambda: sys.exit(refuse()), 2, "my.json"),
        (lambda: 0, 0, None),
        (lambda: 143, 143, None),
    ],
)
def test_a_start_that_fails_says_why(work, status, words, capsys):
    shown = []
    assert launcher.reporting_failure(work, shown.append) == status
    if words:
        assert words in shown[0] and words in capsys.readouterr().err
    else:
        assert shown == []


def test_a_program_without_streams_shows_its_error(monkeypatch):
    shown = []
    monkeypatch.setattr(launcher, "show_message", shown.append)
    monkeypatch.setattr(os, "environ", dict(os.environ))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "argv", ["SCA Desktop", "nowhere.json"])
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        assert launcher.main() == 2
        sys.stdout.close()
        sys.stderr.close()
    assert "nowhere.json" in shown[0]


@pytest.mark.skipif(places.archive_name().split("-", 3)[3] != "linux-x64.tar.gz", reason="for Linux on x64")
def test_a_library_without_its_padding_is_small_and_still_works(tmp_path):
    original = next((Path(av.__file__).parents[1] / "av.libs").glob("libXau-*"))
    remove_padding(library := Path(shutil.copy(original, tmp_path)))
    assert library.stat().st_size < 200_000
    file_name = ctypes.CDLL(str(library)).XauFileName
    file_name.restype = ctypes.c_char_p
    assert file_name().decode() == os.environ.get("XAUTHORITY", f"{os.environ['HOME']}/.Xauthority")
