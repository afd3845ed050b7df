import importlib.machinery
import importlib.util
import os
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="system packages are installed on Linux only")


@pytest.fixture
def script(monkeypatch):
    """./run on a Debian that lacks one library, with its commands recorded instead of run."""
    loader = importlib.machinery.SourceFileLoader("run_script", str(Path(__file__).parents[1] / "run"))
    module = importlib.util.module_from_spec(importlib.util.spec_from_loader(loader.name, loader))
    loader.exec_module(module)
    module.ran = []
    monkeypatch.setattr(module, "succeeds", lambda *command: module.ran.append(" ".join(command)) or True)
    monkeypatch.setattr(module, "can_load", lambda library: "cursor" not in library)
    monkeypatch.setattr(module.shutil, "which", lambda name: name in ("apt-get", "sudo"))
    monkeypatch.setenv("DEBIAN_FRONTEND", "noninteractive")
    return module


class Terminal:
    def __init__(self, answer):
        self.answer = answer

    def isatty(self):
        return self.answer is not None

    def readline(self):
        return self.answer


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
