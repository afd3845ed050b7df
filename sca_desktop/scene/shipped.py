"""Where the scenes, resources and manual that ship with the product are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel holds them inside the package; a checkout, beside it.
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent

DOCS = _ROOT / "docs"
RESOURCES = _ROOT / "resources"
SCENES = _ROOT / "scenes"


def shipped_scenes() -> dict[str, Path]:
    """The files by name, such as "paper/double-slit", in order."""
    return {
        path.relative_to(SCENES).with_suffix("").as_posix(): path for path in sorted(SCENES.rglob("*.json"))
    }


def thumbnail_file(name: str) -> Path:
    """The picture that the browser of examples shows for a shipped scene."""
    return RESOURCES / "thumbnails" / f"{name}.jpg"
