"""Video, GIF and numbered PNGs. Stepping, drawing and encoding each have a thread."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from sca_desktop.export.animation import Animation, shots
from sca_desktop.export.errors import ExportError
from sca_desktop.export.formats import ClipFormat
from sca_desktop.export.pictures import composition_for, drawn
from sca_desktop.export.pipeline import overlapped
from sca_desktop.export.sizes import PictureSize
from sca_desktop.render import Look, Shot, turned
from sca_desktop.simulation import Progress


@dataclass(frozen=True)
class Clip:
    """An animation with its format, frame rate, size and look."""

    animation: Animation
    format: ClipFormat
    fps: Fraction
    size: PictureSize
    look: Look = field(default_factory=Look)
    orbit: float = 0.0
    """The degrees by which the eye of the 3D view goes round z. After 360 the clip loops without a jump."""

    def __post_init__(self) -> None:
        if self.fps > (highest := self.format.highest_fps):
            raise ExportError("fps", f"{self.format.label} allows {highest} at most, got {float(self.fps):g}")

    def seen_at(self, shot: Shot, share: float) -> Shot:
        """A shot from where the eye is, a `share` of the way through the clip."""
        if not self.orbit:
            return shot
        azimuth = shot.frame.snapshot.scene.view.azimuth + self.orbit * share
        return replace(shot, frame=turned(shot.frame, azimuth=azimuth))


def export_clip(clip: Clip, path: Path, progress: Progress) -> None:
    """Writes a clip, whole or not at all."""
    composition = composition_for(clip.animation.scene, clip.size, clip.look)

    def taken(progress: Progress) -> Iterator[Shot]:
        for number, shot in enumerate(shots(clip.animation, progress)):
            yield clip.seen_at(shot, number / clip.animation.count)

    with (
        clip.format.writer(path, composition.size, clip.fps, clip.animation.count) as write,
        overlapped(progress, taken, lambda shot: drawn(composition, [shot])) as pictures,
    ):
        for number, pixels in enumerate(pictures):
            progress.check()
            write(number, pixels)
