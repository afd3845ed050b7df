"""Reading and writing for the window. These wait for the disk, so they run in background tasks."""

import errno
from dataclasses import dataclass
from pathlib import Path

from sca_desktop.scene import SCENES, Scene, find_scene, load_scene, save_scene

Stamp = tuple[int, ...]
"""Differs once a file has been written again. It is empty if there is no file."""


class ChangedOnDisk(Exception):
    """The error that saving would overwrite what another program wrote."""


@dataclass(frozen=True)
class Origin:
    """The file that Save writes to, as the window last knew it."""

    path: Path
    stamp: Stamp


def stamp_of(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_mtime_ns, status.st_size


def is_shipped(path: Path) -> bool:
    return path.resolve().is_relative_to(SCENES.resolve())


def origin_of(source: str | Path) -> Origin | None:
    """The file that Save would write a scene from this source to.

    There is none for what must never be overwritten: a shipped scene, or a picture or page that carries one.
    """
    path = find_scene(source).absolute()
    is_export = path.suffix.lower() in (".png", ".html", ".htm")
    return None if is_shipped(path) or is_export else Origin(path, stamp_of(path))


def read(source: str | Path) -> tuple[Scene, Origin | None]:
    origin = origin_of(source)  # first, so that a change during the reading is noticed later
    return load_scene(source), origin


def write(scene: Scene, path: Path, expected: Stamp | None) -> Origin:
    """Saves a scene. With an `expected` stamp, a file that has another is left alone."""
    if is_shipped(path):
        raise PermissionError(errno.EACCES, "That folder holds the examples, which are never overwritten")
    if expected is not None and stamp_of(path) not in (expected, ()):
        raise ChangedOnDisk
    save_scene(scene, path)
    return Origin(path, stamp_of(path))


def cause_of(error: Exception) -> str:
    return (error.strerror if isinstance(error, OSError) else "") or str(error) or type(error).__name__
