"""One picture, or a strip of snapshots, as PNG, SVG or PDF."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from sca_desktop.export.pictures import drawn
from sca_desktop.render import SOFTWARE, Composition, Shot, write_png
from sca_desktop.scene import PNG_KEY, Scene, replacing, scene_text

MOST_IN_A_STRIP = 24

_POINTS_PER_INCH = 72
_DOTS_PER_INCH = 288


def export_still(scene: Scene, composition: Composition, shots: Iterable[Shot], path: Path) -> None:
    """The format follows the path's suffix. A PNG carries `scene`."""
    with replacing(path) as partial:
        taken, suffix = list(shots), path.suffix.lower()
        if suffix == ".png":
            write_png(partial, drawn(composition, taken), {PNG_KEY: scene_text(scene)})
        else:
            partial.write_bytes(
                _in_memory(_svg if suffix == ".svg" else _pdf, composition, taken, scene.title)
            )


def _in_memory(
    paint: Callable[[QBuffer, Composition, Sequence[Shot], str], None],
    composition: Composition,
    shots: Sequence[Shot],
    title: str,
) -> bytes:
    """Given a file, Qt would not say that writing it had failed."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    paint(buffer, composition, shots, title)
    return bytes(buffer.data().data())


def _svg(buffer: QBuffer, composition: Composition, shots: Sequence[Shot], title: str) -> None:
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the default has no clipping
    generator.setOutputDevice(buffer)
    generator.setResolution(_DOTS_PER_INCH)
    generator.setSize(QSize(*composition.size))
    generator.setViewBox(QRect(0, 0, *composition.size))
    generator.setTitle(title or SOFTWARE)
    generator.setDescription(f"Made with {SOFTWARE}")
    with QPainter(generator) as painter:
        composition.paint(painter, shots)


def _pdf(buffer: QBuffer, composition: Composition, shots: Sequence[Shot], title: str) -> None:
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator(SOFTWARE)
    writer.setResolution(_DOTS_PER_INCH)
    width, height = (max(1, side * _POINTS_PER_INCH // _DOTS_PER_INCH) for side in composition.size)
    exactly = QPageSize.SizeMatchPolicy.ExactMatch
    writer.setPageSize(QPageSize(QSizeF(width, height), QPageSize.Unit.Point, "", exactly))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        composition.paint(painter, shots)
