"""Tries the archive as a user would: unpacked elsewhere, with an empty home and no Python on the PATH."""

import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import av
import numpy as np
from PIL import Image

from bundle.places import COMMAND, DIST, ROOT, SYSTEM, WORK, archive_name, console_program, size_of

_PATIENCE_SECONDS = 900


class Trial:
    """An unpacked bundle, and the home of its user."""

    def __init__(self, archive: Path, place: Path) -> None:
        if SYSTEM == "macos":
            subprocess.run(["ditto", "-x", "-k", archive, place], check=True)
        elif SYSTEM == "linux":
            shutil.unpack_archive(archive, place, filter="tar")
        else:
            shutil.unpack_archive(archive, place)
        self.folder = (place / COMMAND).rename(place / "Jürgen's sandbox")
        self.home = place / "home"
        self.home.mkdir()
        self.cache = self.home / "cache"
        self._variables = {name: os.environ[name] for name in ("SYSTEMROOT", "TEMP") if name in os.environ}
        self._variables |= dict.fromkeys(("HOME", "USERPROFILE", "PATH", "SCA_DESKTOP_HOME"), str(self.home))
        self._variables |= {"NUMBA_CACHE_DIR": str(self.cache), "LANG": "C.UTF-8"}
        self._variables["QT_QPA_PLATFORM"] = "offscreen"

    def run(self, *arguments: str | Path, **variables: str) -> str:
        done = subprocess.run(
            [console_program(self.folder), *arguments],
            cwd=self.home,
            env=self._variables | variables,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_PATIENCE_SECONDS,
        )
        assert done.returncode == 0, f"exit status {done.returncode}\n{done.stderr}"
        assert "Traceback" not in done.stderr, done.stderr
        return done.stdout

    def script(self, name: str, *arguments: str | Path) -> None:
        self.run("--script", shutil.copy(ROOT / "bundle" / name, self.home), *arguments)


def the_window(trial: Trial) -> None:
    picture = WORK / "window.png"
    picture.parent.mkdir(parents=True, exist_ok=True)
    picture.unlink(missing_ok=True)
    trial.script("inside.py", picture)
    with Image.open(picture) as image:
        assert image.convert("RGB").getcolors(200) is None, f"{picture} is blank"


def videos(trial: Trial) -> None:
    for name in ("clip.mp4", "clip.webm"):
        trial.run("export", "gallery/double-slit", name, "--cycles=200", "--every=20", "--size=320x180")
        with av.open(str(trial.home / name)) as clip:
            frames = [frame.to_ndarray(format="gray") for frame in clip.decode(video=0)]
        assert len(frames) == 11, f"{name} has {len(frames)} frames"
        assert np.abs(frames[0].astype(int) - frames[-1]).max() > 50, f"nothing moves in {name}"


def a_web_page(trial: Trial) -> None:
    trial.run("export", "gallery/tunnelling", "page.html", "--stops=2")
    assert "<script" in (trial.home / "page.html").read_text("utf-8")
    trial.run("check", "page.html")


def a_sweep(trial: Trial) -> None:
    trial.run("sweep", "gallery/tunnelling", "--vary=width=2:12:6", "--out=sweep.csv", "--plot=sweep.pdf")
    with (trial.home / "sweep.csv").open(encoding="utf-8-sig") as file:
        passed = [float(row["Transmitted"]) for row in csv.DictReader(file)]
    assert len(passed) == 6 and (np.diff(passed) < 0).all(), f"a wider barrier should pass less: {passed}"
    assert (trial.home / "sweep.pdf").read_bytes().startswith(b"%PDF")


def a_search_for_states(trial: Trial) -> None:
    energies = json.loads(trial.run("states", "textbook/infinite-well", "--count=3", "--json"))["energies"]
    assert np.allclose(np.divide(energies, energies[0]), [1, 4, 9], rtol=0.02), energies


def the_menu_entry(trial: Trial) -> None:
    entry = Path(trial.run("--add-to-menu").splitlines()[0]).read_text("utf-8")
    assert f'Exec="{console_program(trial.folder)}" %f' in entry, entry


def nothing_is_compiled(trial: Trial) -> None:
    """Neither by the checks before this one, nor by any form of any kernel."""
    trial.script("kernels.py")
    compiled = [file.name for file in trial.cache.glob("kernels/*/*")]
    assert not compiled, f"compiled {', '.join(compiled)}"


def another_processor_compiles(trial: Trial) -> None:
    command = "run", "gallery/tunnelling", "--json"
    shipped = json.loads(trial.run(*command))["detectors"]["Transmitted"]
    compiled = json.loads(trial.run(*command, NUMBA_CPU_NAME="generic"))["detectors"]["Transmitted"]
    assert list(trial.cache.glob("kernels/*/step_line-*")), "nothing was kept in the user's cache"
    assert abs(compiled - shipped) < 1e-9, f"{compiled} against {shipped}"


def try_bundle() -> int:
    """Returns the exit status."""
    archive = DIST / archive_name()
    if not archive.is_file():
        print(f"There is no {archive}. This builds it: ./run bundle", file=sys.stderr)
        return 2
    checks = [the_window, videos, a_web_page, a_sweep, a_search_for_states]
    checks += [the_menu_entry] * (SYSTEM == "linux") + [nothing_is_compiled, another_processor_compiles]
    failures = 0
    with tempfile.TemporaryDirectory(prefix="sca-bundle-") as place:
        trial = Trial(archive, Path(place).resolve())
        print(f"{archive.name}: {size_of(trial.folder) / 1e6:.0f} MB unpacked", flush=True)
        for check in checks:
            start, verdict = time.monotonic(), "passed"
            try:
                check(trial)
            except Exception as error:
                failures, verdict = failures + 1, f"FAILED: {type(error).__name__}: {error}"
            print(
                f"{check.__name__.replace('_', ' ')} ({time.monotonic() - start:.0f} s): {verdict}",
                flush=True,
            )
    return int(failures > 0)
