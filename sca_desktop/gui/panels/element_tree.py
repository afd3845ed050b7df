"""The list widget of the elements. It only reports gestures; `ElementList` makes the edits."""

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QAction, QIcon, QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QFrame,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
)

NAME, WARNING, ENABLED, LOCKED = range(4)
FAINT = Qt.ItemDataRole.UserRole
_NAVIGATION = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Home, Qt.Key.Key_End, Qt.Key.Key_Escape)


class _Icons(QStyledItemDelegate):
    """The delegate that paints a row's icons. They keep their colours on a selected row, and can be faint."""

    def initStyleOption(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        super().initStyleOption(option, index)
        if not option.icon.isNull():
            mode = QIcon.Mode.Disabled if index.data(FAINT) else QIcon.Mode.Normal
            pixmap = option.icon.pixmap(option.decorationSize, option.widget.devicePixelRatioF(), mode)
            plain = QIcon(pixmap)
            plain.addPixmap(pixmap, QIcon.Mode.Selected)
            option.icon = plain


class ElementTree(QTreeWidget):
    """The list widget of the elements, which reports clicks, keys and drops."""

    toggled = Signal(int, int)
    """The row and the column of a switch that was clicked."""
    dropped = Signal(int)
    """The selection was dragged to the gap before this row."""

    def __init__(self) -> None:
        super().__init__()
        self.keys: dict[str, QAction] = {}
        """Keys that act on the list while it has the focus, ahead of the window's shortcuts."""
        self._pressed_at: QPoint | None = None
        self._gap: int | None = None
        self.setAccessibleName("Elements")
        self.setColumnCount(4)
        self.setItemDelegate(_Icons(self))
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setAllColumnsShowFocus(True)
        self.setIconSize(QSize(16, 16))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        header = self.header()
        header.setStretchLastSection(False)
        header.setMinimumSectionSize(24)
        header.setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        for column in (WARNING, ENABLED, LOCKED):
            header.resizeSection(column, 24)

    def event(self, event: QEvent) -> bool:
        is_override = event.type() == QEvent.Type.ShortcutOverride
        if (
            is_override
            and isinstance(event, QKeyEvent)
            and (self._action(event) or event.key() in _NAVIGATION)
        ):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.state() != QAbstractItemView.State.EditingState and (action := self._action(event)):
            action.trigger()
        elif event.key() == Qt.Key.Key_Escape and self._gap is not None:
            self._end_drag()
        elif event.key() == Qt.Key.Key_Escape:
            self.clearSelection()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = event.position().toPoint()
        index, left = self.indexAt(at), event.button() == Qt.MouseButton.LeftButton
        if left and self._is_switch(index):
            self.toggled.emit(index.row(), index.column())
            return
        self._pressed_at = at if left and index.isValid() else None
        # Pressing one of several selected rows may begin a drag of them all.
        if not (self._pressed_at and self.selectionModel().isSelected(index) and not event.modifiers()):
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if index.column() == NAME:
            self.edit(index)
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position().toPoint()
        if not event.buttons():
            super().mouseMoveEvent(event)
        elif self._pressed_at and (
            self._gap is not None
            or (at - self._pressed_at).manhattanLength() >= QApplication.startDragDistance()
        ):
            first = self.visualRect(self.model().index(0, NAME))
            count = self.topLevelItemCount()
            self._gap = min(max(round((at.y() - first.top()) / first.height()), 0), count)
            if not self.viewport().rect().contains(QPoint(0, at.y())):
                self.scrollTo(self.model().index(min(self._gap, count - 1), NAME))
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gap, pressed_at = self._gap, self._pressed_at
        self._end_drag()
        if gap is not None:
            self.dropped.emit(gap)
        elif pressed_at and not event.modifiers():
            self.setCurrentIndex(self.indexAt(pressed_at).siblingAtColumn(NAME))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._gap is not None:
            first = self.visualRect(self.model().index(0, NAME))
            y = max(first.top() + self._gap * first.height() - 1, 0)
            with QPainter(self.viewport()) as painter:
                painter.fillRect(0, y, self.viewport().width(), 2, self.palette().text())

    def _action(self, event: QKeyEvent) -> QAction | None:
        return self.keys.get(QKeySequence(event.keyCombination()).toString())

    def _is_switch(self, index: QModelIndex) -> bool:
        return index.column() in (ENABLED, LOCKED)

    def _end_drag(self) -> None:
        self._gap = self._pressed_at = None
        self.viewport().update()
