"""Small widgets that behave well in a narrow, scrolling dock."""

import html
import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Literal, TypeVar

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QApplication,
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from sca_desktop.gui.widgets.icons import icon
from sca_desktop.gui.widgets.slider import JumpSlider

Widget = TypeVar("Widget", bound=QWidget)
Tone = Literal["remark", "warning", "error"]
_ON_LIGHT_AND_DARK = {"warning": ("#8f5a00", "#f0b849"), "error": ("#c02626", "#ff8a80")}
_CONTROL_KEYS = (
    *(Qt.Key.Key_Space, Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down),
    *(Qt.Key.Key_Home, Qt.Key.Key_End, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown),
)


def tone_colour(tone: Tone, palette: QPalette) -> QColor:
    if tone == "remark":
        colour = palette.color(QPalette.ColorRole.Text)
        colour.setAlphaF(0.66)
        return colour
    return QColor(_ON_LIGHT_AND_DARK[tone][palette.color(QPalette.ColorRole.Window).lightness() < 128])


def tooltip(text: str) -> str:
    """A tooltip that wraps, and shows `text` letter for letter even if it looks like markup."""
    return f'<p style="white-space: pre-wrap">{html.escape(text)}</p>' if text else ""


def sentence(text: str) -> str:
    """Capitalises a first word, but not a symbol such as k or θ."""
    return text[0].upper() + text[1:] if re.match(r"[a-z]{2}|a ", text) else text


def row_of(*widgets: QWidget, spacing: int = 3) -> QBoxLayout:
    return _packed(QHBoxLayout(), widgets, spacing)


def column_of(*widgets: QWidget, spacing: int = 3) -> QBoxLayout:
    return _packed(QVBoxLayout(), widgets, spacing)


def _packed(layout: QBoxLayout, widgets: tuple[QWidget, ...], spacing: int) -> QBoxLayout:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for widget in widgets:
        layout.addWidget(widget)
    return layout


def discard(widget: QWidget) -> None:
    """Takes a widget away, even from inside one of its own signals."""
    widget.hide()
    take_from_layout(widget)
    widget.deleteLater()


def take_from_layout(widget: QWidget) -> None:
    """Removes a widget from its layout.

    If Qt is left to do this, PySide keeps a wrapper of the freed item, which later corrupts the heap.
    """
    parent = widget.parentWidget()
    if parent and (outer := parent.layout()):
        for layout in (outer, *outer.findChildren(QLayout)):
            layout.removeWidget(widget)


def small_button(icon_name: str, name: str, action: Callable[[], object] | None = None) -> QToolButton:
    button = QToolButton()
    button.setIcon(icon(icon_name))
    button.setIconSize(QSize(14, 14))
    button.setFixedSize(20, 22)
    button.setAutoRaise(True)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.setAccessibleName(name)
    button.setToolTip(tooltip(name))
    if action:
        button.clicked.connect(lambda: action())
    return button


def text_button(text: str, action: Callable[[], object]) -> QPushButton:
    button = QPushButton(text)
    button.setMinimumWidth(1)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.clicked.connect(lambda: action())
    return button


class Note(QLabel):
    """Plain text that wraps at any width, and takes no room while it is empty."""

    def __init__(self, text: str = "") -> None:
        super().__init__()
        self.tone: Tone = "remark"
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setMinimumWidth(1)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.92)
        self.setFont(font)
        self.setText(text)
        if not text:
            self.hide()

    def say(self, text: str, tone: Tone = "remark") -> None:
        breakable = re.sub(r"(\S{24})(?=\S)", "\\1\u200b", text)
        if (breakable, tone) != (self.text(), self.tone):
            self.tone = tone
            self.setText(breakable)
            self.setVisible(bool(text))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(tone_colour(self.tone, self.palette()))
            painter.drawText(self.contentsRect(), Qt.TextFlag.TextWordWrap | self.alignment(), self.text())


class Heading(QWidget):
    """A section's name, with a rule to its right."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.label = QLabel(text, textFormat=Qt.TextFormat.PlainText)
        font = self.font()
        font.setBold(True)
        self.label.setFont(font)
        layout = row_of(self.label)
        layout.addStretch()
        layout.setContentsMargins(0, 8, 0, 1)
        self.setLayout(layout)

    def paintEvent(self, event: QPaintEvent) -> None:
        colour, text = tone_colour("remark", self.palette()), self.label.geometry()
        colour.setAlphaF(0.18)
        with QPainter(self) as painter:
            painter.fillRect(text.right() + 8, text.center().y() + 1, self.width(), 1, colour)


class Combo(QComboBox):
    """A drop-down list that shrinks to its room, and lets the wheel scroll the dock rather than change it."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setPlaceholderText("Mixed")

    def add_words(self, words: tuple[str, ...]) -> None:
        for word in words:
            self.addItem(sentence(word.replace("_", " ")), word)

    def show_one_of(self, values: list[str]) -> None:
        self.setCurrentIndex(self.findData(values[0]) if len(set(values)) == 1 else -1)

    @property
    def visible_text(self) -> str:
        """The choice as it shows. If it is cut short, it ends in an ellipsis."""
        self.initStyleOption(option := QStyleOptionComboBox())
        field = QStyle.ComplexControl.CC_ComboBox, option, QStyle.SubControl.SC_ComboBoxEditField
        room = self.style().subControlRect(*field, self).width() - 2
        return self.fontMetrics().elidedText(self.currentText(), Qt.TextElideMode.ElideRight, room)

    def paintEvent(self, event: QPaintEvent) -> None:
        if (text := self.visible_text) == self.currentText():
            super().paintEvent(event)
            return
        self.initStyleOption(option := QStyleOptionComboBox())
        option.currentText = text
        with QPainter(self) as painter:
            self.style().drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option, painter, self)
            self.style().drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option, painter, self)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def claims_key(event: QEvent) -> bool:
    """Keeps Space and the arrows for the focused control, ahead of the window's shortcuts."""
    if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
        return False
    control = QApplication.focusWidget()
    if isinstance(control, JumpSlider) and event.key() in control.spared_keys:
        return False
    # Space does nothing to a slider, so there it still plays and pauses.
    keys = _CONTROL_KEYS[1:] if isinstance(control, QAbstractSlider) else _CONTROL_KEYS
    if isinstance(control, QAbstractButton | QComboBox | QAbstractSlider) and event.key() in keys:
        event.accept()
        return True
    return False


class ScrollColumn(QScrollArea):
    """A column that scrolls up and down only."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.column = column_of(spacing=4)
        outer = column_of()
        outer.setContentsMargins(10, 6, 6, 6)
        outer.addLayout(self.column)
        outer.addStretch()
        self.content = QWidget()
        self.content.setLayout(outer)
        self.setWidget(self.content)

    def order_tabs(self) -> None:
        """Puts the widgets' tab order in reading order; Qt puts new ones last."""
        for first, second in pairwise([self, *_focusable(self.column)]):
            QWidget.setTabOrder(first, second)

    def reveal(self, widget: QWidget) -> None:
        """Scrolls to a new widget, once it has been laid out."""
        QTimer.singleShot(20, widget, lambda: self.ensureWidgetVisible(widget, 0, 8))

    def event(self, event: QEvent) -> bool:
        return claims_key(event) or super().event(event)


def _focusable(layout: QLayout | None) -> Iterator[QWidget]:
    for index in range(layout.count() if layout else 0):
        item = layout.itemAt(index) if layout else None
        widget = item.widget() if item else None
        if widget and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
            yield widget
        elif item:
            yield from _focusable(widget.layout() if widget else item.layout())


def order_tabs_round(widget: QWidget) -> None:
    if scroller := enclosing(widget, ScrollColumn):
        scroller.order_tabs()


def enclosing(widget: QWidget | None, kind: type[Widget]) -> Widget | None:
    while widget is not None and not isinstance(widget, kind):
        widget = widget.parentWidget()
    return widget
