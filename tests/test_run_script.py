import importlib.machinery
import importlib.util
import os
import subprocess
import sys
import venv
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def script(monkeypatch):
    """./run on a Debian that lacks one library, with its commands recorded instead of run."""
    loader = importlib.machinery.SourceFileLoader("run_script", str(ROOT / "run"))
    module = importlib.util.module_from_spec(importlib.util.spec_from_loader(loader.name, loader))
    loader.exec_module(module)
    module.ran = []
    monkeypatch.setattr(module, "succeeds", lambda *command: module.ran.append(" ".join(command)) or True)
    monkeypatch.setattr(module, "can_load", lambda library: "cursor" not in library)
    monkeypatch.setattr(module.shutil, "which", lambda name: name in ("apt-get", "sudo"))
    monkeypatch.delenv("SCA_DESKTOP_INSTALL_PACKAGES", raising=False)
    monkeypatch.setenv("DEBIAN_FRONTEND", "noninteractive")
    return module


class Terminal:
    def __init__(self, answer):
        self.answer = answer

    def isatty(self):
        return self.answer is not None

    def readline(self):
        return self.answer


@pytest.mark.skipif(sys.platform != "linux", reason="system packages are installed on Linux only")
@pytest.mark.parametrize(
    ("user", "answer", "prefix", "installs"),
    [
        (0, None, "", True),
        (1000, "y\n", "sudo ", True),
        (1000, "\n", "sudo ", False),
        (1000, None, "sudo ", False),
    ],
)
def test_system_packages_are_installed_as_root_or_by_consent(
    script, monkeypatch, capsys, user, answer, prefix, installs
):
    monkeypatch.setattr(os, "geteuid", lambda: user)
    monkeypatch.setattr(sys, "stdin", Terminal(answer))
    script.provide_system_libraries()
    printed = capsys.readouterr().err
    assert f"&& {prefix}apt-get install -y" in printed and "libxcb-cursor0" in printed
    assert [command in printed for command in script.ran] == [True, True] * installs


@pytest.mark.parametrize(
    ("system", "python", "detail", "said"),
    [
        ("win-amd64", (3, 15), "", ""),
        ("linux-x86_64", (3, 11), "2.36", ""),
        ("macosx-11.0-universal2", (3, 13), "arm64 26.1", ""),
        ("win-amd64", (3, 10), "", "3.11 to 3.15, and this is 3.10"),
        ("win-amd64", (3, 16), "", "3.11 to 3.15, and this is 3.16"),
        ("win-arm64", (3, 13), "", "this Python is for win-arm64"),
        ("win32", (3, 13), "", "this Python is for win32"),
        ("linux-aarch64", (3, 13), "2.36", "glibc 2.39 or newer, and this Linux has 2.36"),
        ("linux-x86_64", (3, 13), "", "another C library"),
        ("macosx-11.0-universal2", (3, 13), "x86_64 15.0", "for Intel"),
        ("macosx-11.0-arm64", (3, 13), "arm64 13.6", "macOS 14 or later, and this is 13.6"),
    ],
)
def test_a_system_that_is_not_supported_hears_so_in_a_sentence(
    script, monkeypatch, system, python, detail, said
):
    machine, _, version = detail.rpartition(" ")
    monkeypatch.setattr(script, "sys", SimpleNamespace(version_info=python, maxsize=2**63))
    monkeypatch.setattr(
        script, "sysconfig", SimpleNamespace(get_platform=lambda: system, get_config_var={}.get)
    )
    monkeypatch.setattr(script.platform, "machine", lambda: machine)
    monkeypatch.setattr(script.platform, "mac_ver", lambda: (version,))
    monkeypatch.setattr(script.platform, "libc_ver", lambda: ("glibc" * bool(version), version))
    cause = script.why_unsupported()
    assert said in cause and bool(cause) == bool(said) and ". " not in cause


@pytest.fixture
def environment(script, monkeypatch, tmp_path):
    """A real one in a folder with an awkward name, into which a stand-in for pip puts one package."""
    if os.name == "nt" and not any(Path(venv.__file__).parent.rglob("*.exe")):
        pytest.skip("this Python lacks the launcher of an environment")
    (root := tmp_path / "Łukasz' Jürgen").mkdir()
    (root / "pyproject.toml").write_text("")
    (root / "only_here.py").write_text("")
    made = script.Environment(root / ".venv", "numpy==2")

    def succeeds(*command):
        script.ran.append("venv" if "venv" in command else "pip")
        if "venv" in command:
            venv.create(made.folder, clear=True, symlinks=os.name != "nt")
            return True
        assert "--only-binary" in command
        (package := next(made.folder.glob("[Ll]ib/**/site-packages")) / "numpy").mkdir(exist_ok=True)
        (package / "__init__.py").write_text("")
        (package.parent / "_editable_impl_sca_desktop.pth").write_text(str(root), "utf-8")
        return True

    monkeypatch.setattr(script, "ROOT", root)
    monkeypatch.setattr(script, "succeeds", succeeds)
    made.provide("")
    script.ran.clear()
    return made


def test_the_checkout_is_found_whatever_its_folder_is_called(environment):
    assert all(link.read_bytes().isascii() for link in environment.folder.rglob("*.pth"))
    subprocess.run([environment.python, "-I", "-c", "import only_here"], check=True)


def test_a_sound_environment_is_only_added_to(script, environment):
    for extra in "", "dev", "bundle", "dev", "":
        environment.provide(extra)
    assert script.ran == ["pip", "pip"]


@pytest.mark.parametrize("damage", ["a package", "its Python", "its stamp", "its pins"])
def test_a_damaged_or_outdated_environment_is_made_anew(script, environment, damage):
    if damage == "a package":
        next(environment.folder.rglob("numpy/__init__.py")).unlink()
    elif damage == "its Python":
        environment.python.unlink()
        environment.python.write_text("")
    elif damage == "its stamp":
        environment.stamp.write_text("[")
    else:
        environment.pins = "numpy==3"
    environment.provide("")
    environment.provide("")
    assert script.ran == ["venv", "pip"]


def test_every_dependency_has_a_lowest_version_to_test(script):
    pins = dict(line.split("==") for line in script.lowest_pins().splitlines())
    assert pins["numba"] == "0.68" and len(pins) > 15
