"""The reproduce command, from its arguments to its files."""

import json
import re
import subprocess
import sys
from dataclasses import replace

import pytest
from PIL import Image

from sca_desktop.cli import main
from sca_desktop.paper.catalogue import FIGURES, figures_named
from sca_desktop.paper.findings import Claim, Finding
from sca_desktop.paper.report import save_findings, write_index
from sca_desktop.paper.runs import Runs
from sca_desktop.paper.writing import reproduce


def sections(folder):
    return re.findall(r'<section id="(.*?)"', (folder / "index.html").read_text("utf-8"))


def test_a_figure_becomes_pictures_numbers_and_a_page(tmp_path, capsys):
    folder = tmp_path / "new" / "figures"
    assert main(["reproduce", "plane-wave", "--out", str(folder)]) == 0
    names = {path.name for path in folder.iterdir()}
    assert names == {"01-plane-wave.png", "01-plane-wave.pdf", "01-plane-wave.json", "index.html"}
    with Image.open(folder / "01-plane-wave.png") as picture:
        assert picture.width > 1500
    assert (folder / "01-plane-wave.pdf").read_bytes().startswith(b"%PDF")
    crest = json.loads((folder / "01-plane-wave.json").read_bytes())[0]
    assert (crest["paper"], crest["verdict"]) == ("about 10", "agrees")
    assert crest["measured"] == pytest.approx(crest["theory"], abs=0.001)
    page = (folder / "index.html").read_text("utf-8")
    assert "<b>9.90</b>" in page
    assert all(source.startswith("data:image/png") for source in re.findall(r'src="(.*?)"', page))
    assert capsys.readouterr().out.splitlines()[-1] == str(folder / "index.html")

    assert main(["reproduce", "6", "--out", str(folder)]) == 0
    assert sections(folder) == ["plane-wave", "well-aliasing"]


def test_it_needs_neither_qt_nor_pyplot():
    code = "import sys, sca_desktop.paper.writing; print({'PySide6', 'matplotlib.pyplot'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_figures_go_by_name_number_or_file_name_and_come_in_order():
    figures = figures_named(["Mach-Zehnder", "03", "3", "02-phase-velocity"])
    assert [paper_figure.number for paper_figure in figures] == [2, 3, 16]
    assert [paper_figure.number for paper_figure in figures_named([])] == list(range(1, 22))
    assert len({paper_figure.name for paper_figure in FIGURES}) == 21


@pytest.mark.parametrize(
    ("word", "advice"),
    [("mach-zender", '"mach-zehnder"'), ("22", "from 1 to 21"), ("0", "from 1 to 21"), ("", "1 to 21")],
)
def test_an_unknown_figure_is_refused_before_anything_is_written(tmp_path, capsys, word, advice):
    assert main(["reproduce", "1", word, "--out", str(tmp_path / "out")]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert advice in line
    assert not (tmp_path / "out").exists()


def test_a_file_in_the_folders_place_is_refused_and_kept(tmp_path, capsys):
    (notes := tmp_path / "notes").write_text("mine")
    assert main(["reproduce", "1", "--out", str(notes)]) == 2
    assert "must be a folder" in capsys.readouterr().err
    assert notes.read_text() == "mine"


def test_the_list_names_every_figure(capsys):
    assert main(["reproduce", "--list"]) == 0
    assert [line.split()[1] for line in capsys.readouterr().out.splitlines()] == [p.name for p in FIGURES]


def test_an_interrupted_run_leaves_a_page_of_the_finished_figures(tmp_path):
    def interrupted(figure, runs):
        raise KeyboardInterrupt

    figures = [replace(FIGURES[0], draw=lambda figure, runs: []), replace(FIGURES[1], draw=interrupted)]
    with pytest.raises(KeyboardInterrupt):
        list(reproduce(figures, tmp_path, Runs()))
    assert sections(tmp_path) == ["plane-wave"]
    assert len(list(tmp_path.iterdir())) == 4


def test_the_page_judges_each_number_and_keeps_text_as_text(tmp_path):
    (tmp_path / "01-plane-wave.png").touch()
    claim = Claim("<b>few</b>", high=3)
    findings = [Finding("n < 3", 2, claim), Finding("m", 4, claim), Finding("lost", float("nan"), claim)]
    save_findings(FIGURES[0], findings, tmp_path)
    write_index(tmp_path)
    table = (tmp_path / "index.html").read_text("utf-8").partition("</thead>")[2]
    assert re.findall(r"badge (\w+)", table) == ["agrees", "differs", "differs"]
    assert "&lt;b&gt;few" in table
    assert "n &lt; 3" in table


@pytest.mark.parametrize("damage", ["", "[1]", '[{"quantity": "x"}]', "null"])
def test_a_damaged_file_of_numbers_only_drops_its_figure(tmp_path, damage):
    (tmp_path / "01-plane-wave.png").touch()
    (tmp_path / "01-plane-wave.json").write_text(damage)
    write_index(tmp_path)
    assert sections(tmp_path) == []


def test_a_run_is_made_once():
    runs = Runs()
    assert runs.film("plane-wave", 2) is runs.film("plane-wave", 2)
    assert runs.film("plane-wave", 2) is not runs.film("plane-wave", 4)
