"""Writing a file so that it is either whole or absent, and is never lost once it is whole."""

import errno
import itertools
import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PAUSES = (0.02, 0.08, 0.2)
"""Between tries. On Windows a virus scanner or an indexer holds a new file for a moment."""
_IN_USE = "It is open in another program"


class KeptElsewhereError(OSError):
    """A finished file could not take its place, and lies at `kept`."""

    def __init__(self, path: Path, kept: Path, cause: str) -> None:
        super().__init__(errno.EBUSY, f"{cause}, so the result was kept as {kept}", str(path))
        self.kept = kept


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields an empty file beside `path`, which takes its place only if the block ends without an error."""
    path = Path(os.path.realpath(path))  # write through a link, not over it
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "Is a folder", str(path))
    if path.exists() and not path.is_file():
        raise OSError(errno.EINVAL, "Is a device or a pipe, not a file", str(path))
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "The file is read-only", str(path))
    partial = path.with_name(f".{path.stem[:40]}-{secrets.token_hex(4)}.partial{path.suffix}")
    try:
        partial.touch(exist_ok=False)
        yield partial
        with partial.open("r+b") as file:
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(path, partial)
        _move(partial, path)
    except BaseException as error:
        with suppress(OSError):
            partial.unlink()
        if isinstance(error, OSError) and error.filename in (None, str(partial)) and error.errno:
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise


def check_writable(path: Path) -> None:
    """Raises the `OSError` that writing `path` would, before long work is spent on its content."""

    class TrialOver(Exception):
        """The end of the trial, which leaves `path` as it was."""

    with suppress(TrialOver), replacing(path):
        raise TrialOver
    check_not_in_use(path)


def check_not_in_use(path: Path) -> None:
    """Raises `PermissionError` if another program keeps a file from being replaced, as on Windows."""
    for pause in _PAUSES:
        if not _is_in_use(path):
            return
        time.sleep(pause)
    raise PermissionError(errno.EBUSY, f"{_IN_USE}; close it there, or choose another name", str(path))


def kept_beside(result: Path, path: Path, error: OSError) -> KeptElsewhereError:
    """Gives a finished file or folder a free name such as "clip (2).mp4", as `error` kept it from `path`."""
    names = (path.with_name(f"{path.stem} ({number}){path.suffix}") for number in itertools.count(2))
    kept = next(name for name in names if not os.path.lexists(name))
    shutil.move(result, kept)
    return KeptElsewhereError(path, kept, _IN_USE if _is_in_use(path) else str(error.strerror))


def _move(partial: Path, path: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            partial.replace(path)
            return
        time.sleep(pause)
    try:
        partial.replace(path)
    except PermissionError as error:
        raise kept_beside(partial, path, error) from error


if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _DELETE, _OPEN_EXISTING, _SHARING_VIOLATION = 0x10000, 3, 32

    def _is_in_use(path: Path) -> bool:
        """Whether it cannot be opened for deleting, shared with nobody."""
        system = ctypes.WinDLL("kernel32", use_last_error=True)
        system.CreateFileW.restype = wintypes.HANDLE
        handle = wintypes.HANDLE(system.CreateFileW(str(path), _DELETE, 0, None, _OPEN_EXISTING, 0, None))
        if handle.value == wintypes.HANDLE(-1).value:
            return ctypes.get_last_error() == _SHARING_VIOLATION
        system.CloseHandle(handle)
        return False

else:

    def _is_in_use(path: Path) -> bool:
        return False
