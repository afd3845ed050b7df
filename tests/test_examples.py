"""The scripts and the notebook in examples/ run, and say what theory says."""

import base64
import io
import re
import runpy
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from PIL import Image

EXAMPLES = Path(__file__).parents[1] / "examples"
PRINTED = {
    "first_run": r"flux 0: A 9\d%, B [0-2]%\nflux 0.5: A [0-2]%, B 9\d%\n",
    "scene_in_code": r"passed: 0.7\n",
    "time_series": r"swings between 140 and 260\nenergy kept: True\n",
    "stationary_states": r"E / E₁: \[1. 4. 9.\]\n⟨x⟩ goes 22 cells in half a beat\n",  # 32 L / 9π²
    "parameter_sweep": r"half passes at a height of 0.05\n",
    "measuring": r"probability: 0.8\nshare found: 0.8\n",
    "own_observer": r"speed: 0.127 cells a cycle\n",
    "exporting": r"slits.mp4\nslits.png\nslits.csv\n",
}


@pytest.mark.filterwarnings("error::sca_desktop.SceneWarning")
@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_a_script_prints_what_it_should(script, qapp, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script))
    assert re.fullmatch(PRINTED[script.stem], printed := capsys.readouterr().out), printed


def test_each_cell_of_the_notebook_shows_a_picture(tmp_path, monkeypatch):
    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    notebook = NotebookClient(nbformat.read(EXAMPLES / "tour.ipynb", 4), timeout=600).execute()
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert len(cells) == 5
    for cell in cells:
        picture = Image.open(io.BytesIO(base64.b64decode(cell.outputs[-1].data["image/png"])))
        assert min(picture.size) > 150 and np.asarray(picture.convert("L")).std() > 5
