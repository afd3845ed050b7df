"""SVG icons, drawn at the screen's resolution in the colours of the present palette.

In an icon's file, `currentColor` stands for the colour of text and #2f6fed for the accent.
"""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QGuiApplication, QIcon, QIconEngine, QPainter, QPalette, QPixmap, QPixmapCache
from PySide6.QtSvg import QSvgRenderer

from sca_desktop.scene import ELEMENTS, RESOURCES, is_built_in

ICONS = RESOURCES / "icons"
_ACCENT = "#2f6fed"
_FALLBACK = ICONS / "element.svg"


def icon(name: str) -> QIcon:
    """The icon in resources/icons/NAME.svg, or a plain one if there is no such file."""
    return QIcon(_SvgIconEngine(ICONS / f"{name}.svg"))


def element_icon(type_name: str) -> QIcon:
    """The icon of a type of element: the product's, the one that a plug-in brings, or a plain one."""
    kind = ELEMENTS[type_name]
    if is_built_in(kind):
        return icon(type_name)
    own = kind.tool.icon if hasattr(kind, "tool") else None
    return QIcon(_SvgIconEngine(Path(own or _FALLBACK)))


class _SvgIconEngine(QIconEngine):
    """The painter of an SVG file at any size, in the colours of the moment."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path

    def clone(self) -> QIconEngine:
        return _SvgIconEngine(self._path)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        pixmap = self.scaledPixmap(rect.size(), mode, state, painter.device().devicePixelRatioF())
        spare = rect.size() - pixmap.deviceIndependentSize().toSize()
        painter.drawPixmap(rect.topLeft() + QPoint(spare.width() // 2, spare.height() // 2), pixmap)

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        return self.scaledPixmap(size, mode, state, 1.0)

    def scaledPixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State, scale: float) -> QPixmap:
        side = max(round(min(size.width(), size.height()) * scale), 1)
        text, accent = _colours(mode)
        key = f"sca-icon:{self._path}:{side}:{scale}:{text}:{accent}"
        pixmap = QPixmap()
        if not QPixmapCache.find(key, pixmap):
            pixmap = _drawn(_source(self._path).replace(_ACCENT, accent).replace("currentColor", text), side)
            pixmap.setDevicePixelRatio(scale)
            QPixmapCache.insert(key, pixmap)
        return pixmap


def _colours(mode: QIcon.Mode) -> tuple[str, str]:
    palette = QGuiApplication.palette()
    if mode == QIcon.Mode.Disabled:
        faint = palette.color(QPalette.ColorGroup.Disabled, QPalette.ColorRole.WindowText).name()
        return faint, faint
    if mode == QIcon.Mode.Selected:
        return (palette.highlightedText().color().name(),) * 2
    return palette.windowText().color().name(), palette.accent().color().name()


def _source(path: Path) -> str:
    with suppress(OSError, UnicodeError):
        source = path.read_text(encoding="utf-8")
        if path.parent == ICONS or QSvgRenderer(source.encode()).isValid():
            return source
    return _FALLBACK.read_text(encoding="utf-8")


def _drawn(source: str, side: int) -> QPixmap:
    pixmap = QPixmap(side, side)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(source.encode()).render(painter)
    return pixmap
