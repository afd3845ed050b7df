"""What the bundle's programs run: the command line, made fit for a start by double-click."""

import ctypes
import io
import multiprocessing
import os
import runpy
import shutil
import stat
import subprocess
import sys
import traceback
from collections import deque
from collections.abc import Callable
from contextlib import redirect_stderr, suppress
from typing import TextIO

_TITLE = "SCA Desktop"
_LINES_SHOWN = 15
_SIGNALLED = 128


def main() -> int:
    arguments = sys.argv[1:]
    opens_window = len(arguments) <= 1 and not any(word.startswith("-") for word in arguments)
    unseen = sys.stderr is None or (opens_window and not _is_read(sys.stderr))
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # as in a windowed program
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    _restore_library_path()
    multiprocessing.freeze_support()
    if arguments[:1] == ["--script"] and len(arguments) > 1:  # how the bundle's test gets inside
        sys.argv = arguments[1:]
        runpy.run_path(arguments[1], run_name="__main__")
        return 0
    return reporting_failure(_command_line, show_message) if unseen else _command_line()


def _command_line() -> int:
    from sca_desktop.cli import main

    return main()


def _is_read(stream: TextIO) -> bool:
    """Whether it leads to a terminal or a pipe. A desktop gives its programs a log, or nothing."""
    return stream.isatty() or stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)


def _restore_library_path() -> None:
    """A browser or a video player that the window starts must not load the bundle's libraries."""
    if sys.platform == "linux":
        os.environ.pop("LD_LIBRARY_PATH", None)
        if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
            os.environ["LD_LIBRARY_PATH"] = original
        os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # so that our own processes set it anew


class _Tail(io.TextIOBase):
    """A stream that passes text on, and remembers the end of it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.parts: deque[str] = deque(maxlen=200)

    def write(self, text: str) -> int:
        self.parts.append(text)
        with suppress(OSError, ValueError):
            print(text, end="", file=self._stream, flush=True)
        return len(text)


def reporting_failure(work: Callable[[], int], show: Callable[[str], None]) -> int:
    """Returns the exit status of `work`. If that failed, it shows the last of what went to stderr."""
    tail = _Tail(sys.stderr)
    with redirect_stderr(tail):
        try:
            status = work()
        except SystemExit as leaving:
            status = leaving.code if isinstance(leaving.code, int) else int(leaving.code is not None)
        except Exception:
            traceback.print_exc()
            status = 1
    if 0 < status < _SIGNALLED:
        lines = "".join(tail.parts).strip().splitlines()[-_LINES_SHOWN:]
        show("\n".join([f"{_TITLE} could not start.", "", *lines]))
    return status


def show_message(text: str) -> None:
    """By the system's own means, since Qt may be what failed."""
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, text, _TITLE, 0x10)  # with the icon of an error
    else:
        alert = ["-e", "on run argv", "-e", "display alert (item 1 of argv) as critical", "-e", "end run"]
        for command in (
            ["osascript", *alert, text],
            ["zenity", "--error", "--no-markup", "--title", _TITLE, "--text", text],
            ["kdialog", "--title", _TITLE, "--error", text],
            ["notify-send", _TITLE, text],
            ["xmessage", "-center", text],
        ):
            if shutil.which(command[0]):
                subprocess.Popen(command)
                return


if __name__ == "__main__":
    sys.exit(main())
