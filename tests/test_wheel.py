"""The wheel holds all that the product needs, away from the checkout."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import av
import pytest
from hatchling.builders.wheel import WheelBuilder

from tests.cli.scenes import FLUX_SCENE

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "pâquets installés")
    return folder / "pâquets installés"


def run_from(site, folder, script, **environment):
    """A file that is opened with no encoding, and so would differ on Windows, is an error here."""
    start = (
        "import os, sys, warnings, sca_desktop\n"
        "assert sca_desktop.__file__.startswith(os.environ['PYTHONPATH'])\n"
        "warnings.filterwarnings('error', category=EncodingWarning, module='sca_desktop')\n"
        "from sca_desktop.cli import main\n"
    )
    done = subprocess.run(
        [sys.executable, "-X", "warn_default_encoding", "-c", start + script],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(site), "PYTHONIOENCODING": "utf-8"} | environment,
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    return done.stdout


def test_it_holds_every_resource_and_scene_the_manual_and_the_licence(site):
    shipped = [path for name in ("docs", "resources", "scenes") for path in (ROOT / name).rglob("*.*")]
    inside = site / "sca_desktop" / "_shipped"
    assert len(shipped) > 100
    assert [path for path in shipped if not (inside / path.relative_to(ROOT)).exists()] == []
    assert (site / "sca_desktop" / "py.typed").exists()
    assert list(site.glob("*.dist-info/licenses/LICENSE"))


def test_run_sweep_and_check_need_no_qt(site, tmp_path):
    (tmp_path / "my.json").write_text(json.dumps(FLUX_SCENE), "utf-8")
    script = """
sys.modules["PySide6"] = sys.modules["shiboken6"] = None
assert main("check paper/double-slit".split()) == 0
assert main("run my.json --state a.npz".split()) == 0
assert main("sweep my.json --vary flux=0:1:2 --out a.csv".split()) == 0
assert main("export my.json a.mp4".split()) == 2
main(["--version"])
"""
    version = next(site.glob("*.dist-info")).stem.partition("-")[2]
    assert run_from(site, tmp_path, script).endswith(f"a.csv: 2 points\nsca-desktop {version}\n")


def test_the_window_opens_and_a_video_is_exported_with_no_folder_for_settings(site, tmp_path):
    script = """
from sca_desktop.gui.app.application import prepare_application, run_until_closed
from sca_desktop.gui.app.main_window import MainWindow
application = prepare_application()
assert main("export paper/double-slit out.mp4 --cycles 20 --every 10 --size 320x240".split()) == 0
window = MainWindow()
assert not window.files.examples.icon().pixmap(16).isNull()
window.player.frameReady.connect(lambda frame: frame.snapshot.cycle and window.close())
sys.exit(run_until_closed(application, window))
"""
    (tmp_path / "a file").touch()
    run_from(site, tmp_path, script, SCA_DESKTOP_HOME=str(tmp_path / "a file" / "home"))
    with av.open(tmp_path / "out.mp4") as video:
        assert len(list(video.decode(video=0))) == 3
