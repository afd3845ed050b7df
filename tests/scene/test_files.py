import errno
import io
import json
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, PngImagePlugin

from sca_desktop.scene.decoding import MAX_BYTES, PNG_KEY
from sca_desktop.scene.errors import SceneError
from sca_desktop.scene.files import load_scene, parse_scene, save_scene, scene_text
from sca_desktop.scene.shipped import shipped_scenes

CLEAN = """{
  "version": 1, "title": "Schrödinger’s café",
  "grid": {"size": [400, 200], "edges": "wall"},
  "parameters": {"Gap": {"value": 0.1, "min": 0, "max": 1}},
  "elements": [{"type": "packet", "center": [40, 50], "sigma": 8, "k": ["2*pi/10-Gap", 0], "locked": true}]
}"""


def replaced(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new).encode()


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        replaced("\n", "\r\n"),
        replaced("\n", " // a comment\r"),
        replaced('"grid"', '/* the\nstage */ "grid"'),
        replaced("true}]", "true,},],"),
        replaced('"sigma"', '"Sigma"'),
        replaced('"type": "packet"', '"TYPE": "Packet"'),
        replaced('"wall"', '"Wall"'),
        replaced("400", "400.0"),
        replaced("400", '"400"'),
        replaced('"sigma": 8', '"sigma": " 8.0 "'),
        replaced('"version": 1', '"$schema": "scene.schema.json", "version": "1"'),
        replaced("true", '"true"'),
        replaced("café", r"\u001bcafé\u0000"),
        f"```json\n{CLEAN}\n```\n".encode(),
    ],
    ids=lambda content: "",
)
def test_a_file_as_people_save_it_gives_the_clean_scene(content):
    assert parse_scene(content) == parse_scene(CLEAN)


@pytest.mark.parametrize("title", ["„groß“", "«Été» à 5 °C…", "jäääär", "þýðing", "MAÇÃ", "a ———— b"])
def test_western_text_in_windows_1252_is_read_as_such(title):
    assert parse_scene(CLEAN.replace("Schrödinger’s café", title).encode("cp1252")).title == title


@pytest.mark.parametrize(
    "title",
    [
        "Две щели".encode("cp1251"),
        "双缝干涉".encode("gbk"),
        "이중 슬릿 실험실".encode("cp949"),
        "二重スリット".encode("cp932"),
        "Schrödinger".encode() + b"\xe9",
    ],
)
def test_text_in_another_code_page_is_refused_and_not_garbled(title):
    with pytest.raises(SceneError, match=r"line 2: .* save the file as UTF-8"):
        parse_scene(CLEAN.encode().replace("Schrödinger’s café".encode(), title))


def test_typeset_signs_in_a_formula_give_the_same_value():
    assert parse_scene(replaced("2*pi/10-", "2×π/10−")).elements[0].k == parse_scene(CLEAN).elements[0].k


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (replaced('"sigma": 8', '"sigma": -3'), "elements[0].sigma: must be positive, got -3"),
        (replaced('"sigma": 8', '"sigma": NaN'), "elements[0].sigma: must be a finite number, got NaN"),
        (
            replaced('"sigma": 8', '"sigma": "-Gap"'),
            'elements[0].sigma: must be positive, got -0.1 from "-Gap"',
        ),
        (
            replaced('"sigma": 8', '"sigma": true'),
            "elements[0].sigma: must be a number or a formula, got true",
        ),
        (replaced('"sigma": 8', '"sigma": "8+t"'), "elements[0].sigma: an initial state cannot depend on t"),
        (replaced('"sigma"', '"sgma"'), 'elements[0].sgma: unknown key; the nearest known one is "sigma"'),
        (replaced('"sigma": 8', '"sigma": 8, "sigma": 9'), "elements[0].sigma: is given twice"),
        (replaced('"sigma": 8', '"sigma": 8, "SIGMA": 9'), "elements[0].sigma: is given twice"),
        (replaced('"sigma": 8', '"sigma": 8,5'), "line 5, column 66: a comma is ambiguous"),
        (
            replaced('"sigma": 8', '"wavelength": 8'),
            'elements[0].wavelength: cannot be given together with "k"',
        ),
        (replaced("[40, 50]", "[40]"), "elements[0].center: must have 2 numbers on this grid, got 1"),
        (
            replaced('"packet"', '"pakket"'),
            'elements[0].type: unknown type "pakket"; the nearest known one is "pa',
        ),
        (replaced('"wall"', "“wall”"), "line 3, column 41: use straight double quotes"),
        (replaced("400", "400.5"), "grid.size[0]: must be a whole number, got 400.5"),
        (replaced('200], "edges": "wall', '201], "edges": "periodic'), "grid.size[1]: must be even"),
        (replaced('"Gap":', '"t":'), "parameters.t: cannot name a parameter"),
        (replaced('"version": 1', '"version": 3, "new": 1'), "version: is 3, newer than the 2"),
        (replaced('"version": 1,', ""), "version: is required"),
        (CLEAN[:-2].encode(), "the file ends too early"),
        (b"", "the file is empty"),
        (b"[1]", "a scene must be an object"),
        (b"[" * 100_000, "nests deeper"),
        (b"[" * 100 + b"]" * 100, "nests deeper"),
        (b" " * (MAX_BYTES + 1), "32 MB at most"),
    ],
    ids=lambda case: case[:40] if isinstance(case, str) else "",
)
def test_a_fault_is_one_line_with_file_place_and_cause(tmp_path, content, message):
    path = tmp_path / "mon expérience.json"
    path.write_bytes(content)
    with pytest.raises(SceneError) as caught:
        load_scene(path)
    (line,) = str(caught.value).splitlines()
    assert line.startswith(f"{path}: ")
    assert message in line


def test_every_fault_is_reported_at_once():
    with pytest.raises(SceneError) as caught:
        parse_scene(replaced("true}]", '3}, {"type": "mirror", "start": [1, 1]}], "titel": ""'))
    places = {fault.place for fault in caught.value.faults}
    assert places == {("elements", 0, "locked"), ("elements", 1, "end"), ("titel",)}


def test_a_misspelt_shipped_scene_gets_the_nearest():
    with pytest.raises(SceneError, match='"paper/double-slit"'):
        load_scene("paper/duble-slit")


@pytest.mark.parametrize("name", shipped_scenes())
def test_a_shipped_scene_survives_saving(name, tmp_path):
    scene = load_scene(name)
    save_scene(scene, tmp_path / "copy.json")
    assert load_scene(tmp_path / "copy.json") == scene


def test_saving_writes_every_field_with_formulas_and_nulls():
    data = json.loads(scene_text(parse_scene(CLEAN)))
    assert data["physics"]["theta"] == "pi/24"
    assert data["physics"]["order"] is None
    assert data["elements"][0]["k"] == ["2*pi/10-Gap", 0]
    assert data["elements"][0]["wavelength"] is None
    assert data["elements"][0]["amplitude"] == 1


def test_a_failed_save_keeps_the_old_file_and_leaves_nothing_else(tmp_path, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    path = tmp_path / "scene.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space") as caught:
        save_scene(parse_scene(CLEAN), path)
    assert caught.value.filename.endswith("scene.json")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("scene.json", "old")]


def test_a_png_gives_the_scene_that_it_carries():
    def png(info):
        file = io.BytesIO()
        Image.new("L", (2, 2)).save(file, "PNG", pnginfo=info)
        return file.getvalue()

    info = PngImagePlugin.PngInfo()
    info.add_itxt(PNG_KEY, CLEAN, zip=True)
    assert parse_scene(png(info)) == parse_scene(CLEAN)
    with pytest.raises(SceneError, match="carries no scene"):
        parse_scene(png(None))


@settings(max_examples=400)
@given(st.integers(0, len(CLEAN)), st.integers(0, 6), st.binary(max_size=6))
def test_damaged_bytes_give_a_scene_or_a_clean_error(start, length, junk):
    content = CLEAN.encode()
    try:
        scene = parse_scene(content[:start] + junk + content[start + length :])
    except SceneError as error:
        assert len(str(error).splitlines()) == len(error.faults) > 0
    else:
        assert parse_scene(scene_text(scene)) == scene
