import csv
import os
import signal
import subprocess
import sys
import time
from xml.etree import ElementTree

import numpy as np
import pytest

from sca_desktop import Simulation, load_scene
from sca_desktop.cli import main
from sca_desktop.scene.files import save_scene
from tests.export.decoding import contents, decoded, read_png
from tests.export.scenes import interferometer

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    save_scene(interferometer(), tmp_path / "scene.json")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def export(words):
    try:
        return main(["export", "scene.json", *words.split()])
    except SystemExit as refusal:
        return refusal.code


def run_to(cycles):
    simulation = Simulation(interferometer())
    simulation.step(cycles)
    return simulation


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize(
    ("out", "shape"),
    [("a.MP4", (242, 322)), ("a.webm", (241, 321)), ("a.gif", (241, 321)), ("a", (241, 321))],
)
def test_the_format_follows_the_name(out, shape, folder):
    assert export(f"{out} --cycles 50 --every 20 --fps 10 --size 321x241 --view phase") == 0
    assert [frame.shape[:2] for frame in decoded(folder / out)] == [shape] * 3


@pytest.mark.parametrize(
    ("words", "count"),
    [("", 6), ("--cycles 0", 1), ("--start 300", 3), ("--seconds 1.5 --fps 4", 6), ("--vary flux=0:1:2", 2)],
)
def test_the_number_of_frames_follows_the_options(words, count, folder):
    assert export(f"a.mp4 --size 64x48 {words}") == 0
    assert len(decoded(folder / "a.mp4")) == count


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("a.avi", "a.avi: unknown format"),
        ("missing/a.mp4", "a.mp4: No such file"),
        ("scene.json/", "scene.json: "),
        ("a.mp4 --size 0x10", "--size: each side must be from 1"),
        ("a.mp4 --size big", "--size: must be WxH"),
        ("a.mp4 --every 0", "--every: must be at least 1"),
        ("a.mp4 --fps nan", "--fps: must be a number"),
        ("a.gif --fps 60", "--fps: Animated GIF allows 50 at most"),
        ("a.mp4 --view colour", "--view: unknown value"),
        ("a.mp4 --start 501", "--start: must not be after the last cycle, 500"),
        ("a.mp4 --cycles 9999999 --every 1", "--every: gives 10,000,000 frames"),
        ("a.mp4 --crop 95:99", "--crop: 95:99 holds no cell along x"),
        ("a.mp4 --crop 0:1,0:1,0:1", "--crop: has 3 ranges"),
        ("a.mp4 --hide titel", 'the nearest known one is "title"'),
        ("a.mp4 --vary flx=0:1:3", "scene.json: parameters.flx: unknown parameter"),
        ("a.mp4 --strip 3", "--strip: is only for"),
        ("a.png --strip 99", "--strip: a strip has 24 pictures at most"),
    ],
)
def test_bad_input_exits_2_with_place_and_cause_and_writes_nothing(words, message, folder, capsys):
    before = contents(folder)
    assert export(words) == 2
    assert message in capsys.readouterr().err
    assert contents(folder) == before


def test_a_png_opens_as_its_scene(folder):
    assert export("a.png --size 333x222 --set flux=0.5 --cycles 10") == 0
    assert read_png(folder / "a.png").shape == (222, 333, 3)
    assert load_scene(folder / "a.png") == interferometer().with_parameters({"flux": 0.5})


def test_an_svg_strip_has_real_text_and_an_image_for_each_snapshot(folder):
    assert export("a.svg --strip 3 --cycles 100 --hide legend") == 0
    root, svg = ElementTree.parse(folder / "a.svg").getroot(), "{http://www.w3.org/2000/svg}"
    texts = {text.text for text in root.iter(f"{svg}text")}
    assert {"Fringes <b>&</b> flux", "cycle 0", "cycle 50", "cycle 100"} <= texts
    assert len(list(root.iter(f"{svg}image"))) == 3


def test_a_pdf_has_fonts_and_a_lossless_image_of_the_cells(folder):
    assert export("a.pdf --cycles 10") == 0
    content = (folder / "a.pdf").read_bytes()
    assert all(part in content for part in (b"%PDF", b"/FontDescriptor", b"/Width 95\n/Height 64"))
    assert b"DCTDecode" not in content


def test_tables_hold_the_instruments_in_full_precision(folder):
    assert export("d.csv --every 250") == export("s.csv --table screens") == 0
    end, detectors, screens = run_to(500), rows(folder / "d.csv"), rows(folder / "s.csv")
    assert detectors[0] == ["cycle", "norm", "absorbed", "emitted", "'=middle"]
    assert [row[0] for row in detectors[1:]] == ["0", "250", "500"]
    assert float(detectors[-1][-1]) == pytest.approx(end.detectors["=middle"], rel=1e-12)
    assert screens[0] == ["position", "ψ, far"]
    assert [float(row[1]) for row in screens[1:]] == pytest.approx(end.screens["ψ, far"], rel=1e-12)


def test_states_are_those_of_a_run(folder):
    assert export("a.npz --start 5 --cycles 30 --every 10") == 0
    with np.load(folder / "a.npz") as states:
        assert states["cycles"].tolist() == [5, 15, 25]
        np.testing.assert_allclose(states["psi"][2], run_to(25).psi, atol=1e-14)


def test_text_is_drawn_with_a_dead_display_and_no_fonts(folder):
    (folder / "fonts.conf").write_text("<fontconfig/>")
    bare = {"DISPLAY": ":4095", "QT_QPA_PLATFORM": "xcb", "FONTCONFIG_FILE": str(folder / "fonts.conf")}
    words = ["export", "scene.json", "a.svg", "--cycles", "0"]
    script = (
        "from PySide6.QtGui import QFont, QRawFont; from sca_desktop.cli import main;"
        f"assert main({words}) == 0; from sca_desktop.render import offscreen_qt\n"
        "with offscreen_qt(): assert QRawFont.fromFont(QFont()).supportsCharacter(ord('ψ'))"
    )
    subprocess.run([sys.executable, "-c", script], env=os.environ | bare, check=True, timeout=300)
    assert "DejaVu Sans" in (folder / "a.svg").read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_says_so_and_keeps_the_older_video(folder):
    (folder / "a.mp4").write_text("older")
    before = contents(folder)
    command = [sys.executable, "-m", "sca_desktop", "export", "scene.json", "a.mp4", "--cycles", "90000000"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            while contents(folder) == before and process.poll() is None:
                time.sleep(0.05)
            process.send_signal(signal.SIGINT)
            errors = process.communicate(timeout=200)[1]
        finally:
            process.kill()
    assert (process.returncode, errors.strip().splitlines()[-1]) == (130, "sca-desktop: interrupted")
    assert contents(folder) == before
