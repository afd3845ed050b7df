"""Video, GIF and numbered PNGs. Stepping, drawing and encoding each have a thread."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from pathlib import Path

from sca_desktop.export.animation import Animation, shots
from sca_desktop.export.errors import ExportError
from sca_desktop.export.formats import ClipFormat
from sca_desktop.export.pictures import composition_for, drawn
from sca_desktop.export.pipeline import overlapped
from sca_desktop.export.sizes import PictureSize
from sca_desktop.render import Look
from sca_desktop.simulation import Progress


@dataclass(frozen=True)
class Clip:
    """An animation with its format, frame rate, size and look."""

    animation: Animation
    format: ClipFormat
    fps: Fraction
    size: PictureSize
    look: Look = field(default_factory=Look)

    def __post_init__(self) -> None:
        if self.fps > (highest := self.format.highest_fps):
            raise ExportError("fps", f"{self.format.label} allows {highest} at most, got {float(self.fps):g}")


def export_clip(clip: Clip, path: Path, progress: Progress) -> None:
    """Writes a clip, whole or not at all."""
    composition = composition_for(clip.animation.scene, clip.size, clip.look)
    with (
        clip.format.writer(path, composition.size, clip.fps, clip.animation.count) as write,
        overlapped(
            progress, partial(shots, clip.animation), lambda shot: drawn(composition, [shot])
        ) as pictures,
    ):
        for number, pixels in enumerate(pictures):
            progress.check()
            write(number, pixels)
