"""GIF, written a frame at a time: Pillow's own writer holds every frame until the end."""

import struct
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from sca_desktop.export.writers.palette import UNUSED, Palette
from sca_desktop.export.writers.writer import Write
from sca_desktop.render import Pixels, Size
from sca_desktop.scene import check_not_in_use, replacing

_LOOP_FOREVER = b"!\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00"
_KEEP_WHAT_IS_BELOW = 1
_LONGEST_DELAY = 0xFFFF
_HEADER_BYTES = 13 + 3 * 256
"""What comes before the frame in a GIF of one frame."""


@contextmanager
def gif_writer(path: Path, size: Size, fps: Fraction) -> Iterator[Write]:
    check_not_in_use(path)
    with (
        replacing(path) as partial,
        partial.open("wb") as file,
        TemporaryFile(dir=partial.parent, buffering=0) as scratch,
        ThreadPoolExecutor(1, "sca-export") as thread,
    ):
        file.write(b"GIF89a" + struct.pack("<HHBBB", *size, 0x70, 0, 0) + _LOOP_FOREVER)
        frames = _Frames(file, fps, thread, scratch)
        yield frames.add
        frames.finish()
        file.write(b";")


class _Frames:
    """The frames of a GIF as they are written.

    Holds one frame back, since the next one's number gives its duration. `thread` compresses and writes it.
    """

    def __init__(self, file: BinaryIO, fps: Fraction, thread: ThreadPoolExecutor, scratch: IO[bytes]) -> None:
        self._file, self._fps, self._thread, self._scratch = file, fps, thread, scratch
        self._written: Future[None] = thread.submit(lambda: None)
        self._palette: Palette | None = None
        self._words: NDArray[np.uint32] = np.zeros(0, np.uint32)
        self._shown: NDArray[np.uint8] = np.zeros(0, np.uint8)
        """The last picture's pixels, and their indices."""
        self._held: Image.Image | None = None
        self._number = 0

    def add(self, number: int, pixels: Pixels) -> None:
        self._release(number)
        words = pixels.view("<u4").ravel()
        if self._palette is None or not self._palette.suits(pixels):
            self._palette = Palette(pixels)
            changes = self._palette.indices(pixels).ravel()
            self._shown = changes.copy()
        else:  # Most of a picture is as it was, and need not be looked up.
            places = np.flatnonzero(words != self._words)
            indices = self._palette.indices(words.take(places)[:, None].view(np.uint8))
            changes = np.full(len(words), UNUSED, np.uint8)
            changes[places] = np.where(indices == self._shown.take(places), UNUSED, indices)
            self._shown[places] = indices
        self._held = Image.fromarray(changes.reshape(pixels.shape[:2]))
        self._held.putpalette(self._palette.colours.tobytes().ljust(3 * 256, b"\0"))
        self._words, self._number = words, number

    def finish(self) -> None:
        self._release(self._number + 1)
        self._written.result()

    def _release(self, next_number: int) -> None:
        if self._held is None:
            return
        # Delays are whole hundredths of a second. Rounding the moments, not the gaps, lets no error add up.
        delay = round(100 * next_number / self._fps) - round(100 * self._number / self._fps)
        self._written.result()
        self._written = self._thread.submit(self._write, self._held, delay)

    def _write(self, frame: Image.Image, delay: int) -> None:
        # Pillow lets go of Python's lock only while it writes a real file.
        self._scratch.truncate(self._scratch.seek(0))
        frame.save(
            self._scratch,
            "GIF",
            optimize=False,
            interlace=False,
            duration=10 * min(delay, _LONGEST_DELAY),
            transparency=UNUSED,
            disposal=_KEEP_WHAT_IS_BELOW,
            include_color_table=True,
        )
        self._scratch.seek(_HEADER_BYTES)
        self._file.write(self._scratch.read()[:-1])
