"""Reading and writing scene files."""

import errno
import json
import os
from pathlib import Path
from typing import Any

from sca_desktop.scene.atomic import check_not_in_use, replacing
from sca_desktop.scene.decoding import MAX_BYTES, read_json
from sca_desktop.scene.document import Scene, scene_from_data
from sca_desktop.scene.errors import Fault, SceneError, nearest
from sca_desktop.scene.migration import VERSION
from sca_desktop.scene.shipped import shipped_scenes

_REQUIRED = ("version", "elements")
_LINE_WIDTH = 100


def find_scene(source: str | os.PathLike[str]) -> Path:
    """The file that a path, or the name of a shipped scene, stands for."""
    name = os.fspath(source)
    if os.path.isfile(name):  # noqa: PTH113  (unlike Path.is_file, it never raises)
        return Path(name)
    shipped = shipped_scenes()
    if path := shipped.get(name.replace("\\", "/").removesuffix(".json")):
        return path
    if os.path.lexists(name):
        return Path(name)
    advice = "" if name.endswith(".json") else f" or shipped scene; {nearest(name, shipped)}"
    raise SceneError([Fault((), f"no such file{advice}")], name)


def load_scene(source: str | os.PathLike[str]) -> Scene:
    """Reads a scene file, an exported PNG or web page, or a shipped scene such as "paper/double-slit"."""
    try:
        with find_scene(source).open("rb") as file:
            return parse_scene(file.read(2 * MAX_BYTES))  # room for a picture round the largest scene
    except OSError as error:
        raise SceneError([Fault((), f"cannot be read: {error.strerror}")], os.fspath(source)) from None
    except SceneError as error:
        raise error.in_file(os.fspath(source)) from None


def parse_scene(content: bytes | str) -> Scene:
    """The scene in a file's content: JSON, or an exported PNG or page. Bad input raises `SceneError`."""
    data = read_json(content)
    if isinstance(data, dict):
        data.pop("$schema", None)  # for editors only
    scene = scene_from_data(data)
    given = {str(key).strip().lower() for key in data}
    if missing := [key for key in _REQUIRED if key not in given]:
        raise SceneError(Fault((key,), "is required") for key in missing)
    return scene


def scene_text(scene: Scene) -> str:
    """The file's text, with every field."""
    return _laid_out(scene.original.model_dump() | {"version": VERSION}, "") + "\n"


def save_scene(scene: Scene, path: str | os.PathLike[str]) -> None:
    """Writes a scene. If that fails with an `OSError`, an older file at `path` is left as it was."""
    content = scene_text(scene).encode()
    if len(content) > MAX_BYTES:
        cause = f"a scene of over {MAX_BYTES // 2**20} MB could not be opened again; store fewer samples"
        raise OSError(errno.EFBIG, cause, os.fspath(path))
    check_not_in_use(Path(path))
    with replacing(Path(path)) as partial:
        partial.write_bytes(content)


def _laid_out(value: Any, indent: str) -> str:
    """JSON in which whatever is short stays on one line."""
    line = json.dumps(value, ensure_ascii=False, allow_nan=False)
    if not isinstance(value, dict | list) or len(indent + line) <= _LINE_WIDTH:
        return line
    inner = indent + "  "
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + _laid_out(item, inner) for item in value) + f"\n{indent}]"
    rows = (
        f"{inner}{json.dumps(key, ensure_ascii=False)}: {_laid_out(item, inner)}"
        for key, item in value.items()
    )
    return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
