"""What all commands share: refusals, interruptions, and what is said when the window cannot open."""

import configparser
import json
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from sca_desktop.cli import display, main
from sca_desktop.cli.interrupts import interruptible
from sca_desktop.scene.shipped import RESOURCES
from tests.cli.scenes import FLUX_SCENE

on_linux = pytest.mark.skipif(
    sys.platform != "linux", reason="elsewhere Qt needs no more than the system has"
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my.json").write_text(json.dumps(FLUX_SCENE), "utf-8")
    Path("huge.json").write_text(json.dumps(FLUX_SCENE | {"grid": {"size": [10**7] * 2}}), "utf-8")


def files_here():
    return sorted(path.name for path in Path().iterdir())


def status_of(line):
    try:
        return main(line.split())
    except SystemExit as leaving:
        return leaving.code


@pytest.mark.parametrize(
    ("line", "causes"),
    [
        ("run", ["required: SCENE"]),
        ("rnu my.json", ['the nearest command is "run"']),
        ("--bogus", ["unrecognized arguments: --bogus"]),
        ("--set a=1", ["--set needs a SCENE"]),
        ("run my.json --cycles 2.5", ["--cycles: must be a whole number"]),
        ("run my.json --cycles 1e99", ["--cycles: must be at most 1e+12"]),
        ("run my.json --set widht=3 --set flux=1/0", ["widht: unknown", 'flux: "1/0" is not a finite']),
        ("run my.json --state ./my.json", ["would overwrite the scene"]),
        ("sweep my.json --vary flux=0:1:2 --out my.json", ["would overwrite the scene"]),
        ("sweep my.json --vary flux=0:1:2 --out a --screens a", ["would overwrite another result"]),
        ("sweep huge.json --vary flux=0:1:2 --out a.csv", ["huge.json: grid.size: "]),
        ("check none.json huge.json", ["none.json: no such file", "GB of memory"]),
    ],
)
def test_a_bad_command_line_exits_2_with_a_line_for_each_fault_and_changes_no_file(capsys, line, causes):
    assert status_of(line) == 2
    output, errors = capsys.readouterr()
    assert not output
    assert all(cause in said for cause, said in zip(causes, errors.splitlines(), strict=True))
    assert files_here() == ["huge.json", "my.json"]
    assert json.loads(Path("my.json").read_bytes()) == FLUX_SCENE


def test_the_schema_and_the_scenes_can_be_printed(capsys):
    assert status_of("--schema") == 0
    assert json.loads(capsys.readouterr().out) == json.loads((RESOURCES / "scene.schema.json").read_bytes())
    assert status_of("--scenes") == 0
    assert "paper/double-slit" in capsys.readouterr().out.splitlines()


@on_linux
def test_the_menu_entry_starts_this_installation_and_has_its_icon(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    monkeypatch.setattr(sys, "executable", "/my python/bin/python")
    assert status_of("--add-to-menu") == 0
    file = configparser.ConfigParser(interpolation=None)
    file.read("applications/sca-desktop.desktop", "utf-8")
    entry = file["Desktop Entry"]
    assert shlex.split(entry["Exec"]) == ["/my python/bin/python", "-P", "-m", "sca_desktop", "%f"]
    assert Path(f"icons/hicolor/scalable/apps/{entry['Icon']}.svg").is_file()


@on_linux
@pytest.mark.parametrize(
    ("address", "lacking", "advice"),
    [
        ("", (), "there is no display to open the window on. Start it from a desktop"),
        ("nonsense", (), "the display nonsense does not answer"),
        ("nonsense", ("XcbQpa", "icccm", "cursor"), "--no-install-recommends libxcb-cursor0 libxcb-icccm4\n"),
        ("nonsense", ("Gui",), "Qt cannot be loaded: libodd.so.1: not found"),
    ],
)
def test_a_window_that_cannot_open_says_what_to_do(monkeypatch, capsys, address, lacking, advice):
    def why_not_loaded(library):
        return "libodd.so.1: not found" * any(part in library for part in lacking)

    monkeypatch.setenv("DISPLAY", address)
    for name in ("QT_QPA_PLATFORM", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(display, "_why_not_loaded", why_not_loaded)
    monkeypatch.setattr(display.shutil, "which", lambda name: name == "apt-get")
    assert main([]) == 2
    assert advice in capsys.readouterr().err


@pytest.fixture
def usual_handlers():
    before = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    yield
    for number, handler in before.items():
        signal.signal(number, handler)


@pytest.mark.usefixtures("usual_handlers")
def test_an_interruption_that_a_library_turns_into_an_error_is_still_one():
    with pytest.raises(KeyboardInterrupt), interruptible():
        try:
            signal.raise_signal(signal.SIGTERM)
        except KeyboardInterrupt:
            raise ImportError("initialization failed") from None


@pytest.mark.usefixtures("usual_handlers")
def test_an_interruption_that_a_destructor_drops_comes_again():
    class Unlucky:
        def __del__(self):
            signal.raise_signal(signal.SIGTERM)

    with pytest.raises(KeyboardInterrupt), interruptible():
        Unlucky()
        for _ in range(3000):
            time.sleep(0.01)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
@pytest.mark.parametrize(
    ("line", "number"),
    [
        ("run my.json --state a.npz", signal.SIGTERM),
        ("sweep my.json --vary flux=0:1:3 --out a.csv", signal.SIGINT),
    ],
)
def test_an_interrupted_command_leaves_no_file_and_no_traceback(line, number):
    with subprocess.Popen(
        [sys.executable, "-m", "sca_desktop", *line.split(), "--cycles", "1e11"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            seen = 0
            while seen < 10 and process.poll() is None:
                seen += len(files_here()) > 2
                time.sleep(0.05)
            process.send_signal(number)
            errors = process.communicate(timeout=200)[1]
        finally:
            process.kill()
    assert process.returncode == 130
    assert errors.endswith("sca-desktop: interrupted\n") and "Traceback" not in errors
    assert files_here() == ["huge.json", "my.json"]


def test_check_expands_a_pattern_that_the_shell_left_alone(capsys):
    Path("my [2].json").write_text(json.dumps(FLUX_SCENE), "utf-8")
    assert main(["check", "m*.json", "my [2].js?n"]) == 0
    assert capsys.readouterr().out.splitlines() == ["my [2].json: ok", "my.json: ok", "my [2].json: ok"]
    assert main(["check", "*.yaml"]) == 2
    assert "*.yaml" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("system", "runtime", "anaconda", "cure"),
    [
        ("win32", False, False, "Visual C++"),
        ("win32", True, True, "Anaconda"),
        ("win32", True, False, "Windows 10"),
        ("darwin", True, False, "macOS 14"),
    ],
)
def test_a_library_that_cannot_be_loaded_is_explained(system, runtime, anaconda, cure, monkeypatch, capsys):
    def fail(*_):
        raise ImportError("DLL load failed while importing _typeconv: The module could not be found.\nMore")

    monkeypatch.setattr(display, "sys", SimpleNamespace(platform=system))
    monkeypatch.setattr(
        display, "importlib", SimpleNamespace(util=display.importlib.util, import_module=fail)
    )
    monkeypatch.setattr(display._windows, "can_load", lambda _: runtime)
    monkeypatch.setattr(display._windows, "is_anaconda", lambda: anaconda)
    monkeypatch.setattr("sca_desktop.cli.run.execute", fail)
    for line in "run my.json", "export my.json a.png", "my.json":
        assert status_of(line) == 2
        (said,) = capsys.readouterr().err.splitlines()
        assert "cannot be loaded" in said and cure in said
