"""The docks, and the window's remembered layout."""

from PySide6.QtCore import QByteArray, QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QMenu, QTabWidget, QWidget

from sca_desktop.gui.preferences import remember, remembered
from sca_desktop.gui.widgets.actions import action

_DOCK_WIDTH = 330
_SNUG_SHARE = 0.45
_WINDOW_SIZE = 1480, 920


class Workspace(QObject):
    """The window's docks and their remembered layout. Add every dock, then call `restore`."""

    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self._window = window
        self.docks: dict[str, QDockWidget] = {}
        self._self_titled: list[QDockWidget] = []
        self._snug: dict[QDockWidget, int] = {}
        self._fitting = QTimer(self, singleShot=True, interval=0)
        self._fitting.timeout.connect(self._fit)
        self._default = QByteArray()
        self._only: list[str] | None = None
        self._put_aside = QByteArray()
        self._retitling = QTimer(self, singleShot=True, interval=0)
        self._retitling.timeout.connect(self._retitle)

        self.arrange = action(self, "&Arrange Panels", self._retitle)
        self.arrange.setCheckable(True)
        self.arrange.setStatusTip("Gives every panel a title bar to drag it by")
        self.reset = action(self, "&Reset Layout", self._reset)
        self.next_panel = action(self, "&Next Panel", self._focus_next, "", "F6")
        self.menu = QMenu("&Panels", window)
        self._end_of_docks = self.menu.addSeparator()
        self.menu.addActions([self.next_panel, self.arrange])
        window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        window.setCorner(Qt.Corner.BottomRightCorner, Qt.DockWidgetArea.RightDockWidgetArea)

    def add_dock(
        self,
        title: str,
        widget: QWidget,
        *,
        area: Qt.DockWidgetArea = Qt.DockWidgetArea.RightDockWidgetArea,
        behind: str = "",
        visible: bool = True,
        self_titled: bool = False,
        snug: bool = False,
    ) -> QDockWidget:
        """Puts a panel in a dock. `behind` is the title of a dock that it shares its place with, as a tab.

        A `snug` dock takes the height that its content asks for, whenever that changes.
        """
        dock = self.docks[title] = QDockWidget(title, self._window)
        dock.setObjectName(title)
        dock.setWidget(widget)
        widget.setAccessibleName(widget.accessibleName() or title)
        self._window.addDockWidget(area, dock)
        if behind:
            self._window.tabifyDockWidget(self.docks[behind], dock)
            self.docks[behind].raise_()
        if not visible:
            dock.hide()
        if self_titled:
            self._self_titled.append(dock)
        if snug:
            self._snug[dock] = 0
            widget.installEventFilter(self)
        dock.toggleViewAction().triggered.connect(dock.raise_)
        for signal in (dock.dockLocationChanged, dock.topLevelChanged, dock.visibilityChanged):
            signal.connect(lambda _: self._retitling.start())
        self.menu.insertAction(self._end_of_docks, dock.toggleViewAction())
        return dock

    def in_front(self, dock: QDockWidget) -> bool:
        """Whether a dock can be seen.

        Qt keeps a dock behind another's tab visible, but outside the window.
        """
        return dock.isVisible() and (dock.isFloating() or self._window.rect().intersects(dock.geometry()))

    def restore(self) -> None:
        window, room = self._window, self._window.screen().availableSize()
        window.resize(min(_WINDOW_SIZE[0], room.width()), min(_WINDOW_SIZE[1], room.height()))
        self._retitle()
        self._share_out()
        self._default = window.saveState()
        restored = window.restoreGeometry(remembered("geometry", QByteArray()))
        if not restored and room.height() < _WINDOW_SIZE[1]:
            window.setWindowState(Qt.WindowState.WindowMaximized)
        window.restoreState(remembered("layout", QByteArray()))

    def save(self) -> None:
        remember("geometry", self._window.saveGeometry())
        remember("layout", self._put_aside if self._only else self._window.saveState())

    def show_only(self, titles: list[str] | None) -> None:
        """Puts the layout aside, and shows only these docks. None brings it back."""
        before, self._only = self._only, titles
        if titles is None:
            if before:
                self._window.restoreState(self._put_aside)
                self._refit()
            return
        if not before:
            self._put_aside = self._window.saveState()
        for title, dock in self.docks.items():
            if title in titles or title in (before or self.docks):
                dock.setVisible(title in titles)
        shown = [self.docks[title] for title in titles]
        if not before:
            self._window.resizeDocks(shown[:1], [_DOCK_WIDTH + 20], Qt.Orientation.Horizontal)
        self._window.resizeDocks(shown, [600, 400][: len(shown)], Qt.Orientation.Vertical)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self._fitting.start()
        return False

    def _fit(self) -> None:
        for dock, fitted in self._snug.items():
            wanted = min(dock.sizeHint().height(), round(_SNUG_SHARE * self._window.height()))
            if wanted != fitted and dock.isVisible():
                self._snug[dock] = wanted
                self._set_height(dock, wanted)

    def _set_height(self, dock: QDockWidget, height: int) -> None:
        """Gives a dock a height.

        Qt takes heights as shares of the column, so the docks beside it are given the difference.
        """
        area = self._window.dockWidgetArea
        column = [other for other in self.docks.values() if other is not dock and area(other) == area(dock)]
        others = [other for other in column if self.in_front(other) and not other.isFloating()]
        heights = [other.height() + (dock.height() - height) // len(others) for other in others]
        self._window.resizeDocks([dock, *others], [height, *heights], Qt.Orientation.Vertical)

    def _reset(self) -> None:
        self.arrange.setChecked(False)
        self._window.restoreState(self._default)
        self._retitle()
        self._share_out()
        self._refit()
        only, self._only = self._only, None
        self.show_only(only)

    def _refit(self) -> None:
        self._snug = dict.fromkeys(self._snug, 0)
        self._fitting.start()

    def _share_out(self) -> None:
        right = Qt.DockWidgetArea.RightDockWidgetArea
        docks = [dock for dock in self.docks.values() if self._window.dockWidgetArea(dock) == right]
        self._window.resizeDocks(docks, [_DOCK_WIDTH] * len(docks), Qt.Orientation.Horizontal)

    def _retitle(self) -> None:
        """Shows or hides the docks' title bars.

        A dock that a tab or its own heading names needs no title bar.
        """
        for dock in self.docks.values():
            tabbed = any(not other.isHidden() for other in self._window.tabifiedDockWidgets(dock))
            named = tabbed or dock in self._self_titled
            bare = named and not dock.isFloating() and not self.arrange.isChecked()
            blank = dock.titleBarWidget()
            if bare and blank is None:
                dock.setTitleBarWidget(QWidget(dock))
            elif blank is not None and not bare:
                dock.setTitleBarWidget(None)  # type: ignore[arg-type]
                blank.deleteLater()

    def _focus_next(self) -> None:
        docks = [dock for dock in self.docks.values() if dock.isVisible()]
        areas = [area for area in (self._window.centralWidget(), *docks) if area]
        focus = QApplication.focusWidget()
        here = next((index for index, area in enumerate(areas) if focus and area.isAncestorOf(focus)), -1)
        for area in areas[here + 1 :] + areas[: here + 1]:
            for widget in area.findChildren(QWidget):
                if (
                    widget.isVisible()
                    and widget.isEnabled()
                    and widget.focusPolicy() & Qt.FocusPolicy.TabFocus
                ):
                    area.raise_()
                    widget.activateWindow()
                    widget.setFocus(Qt.FocusReason.TabFocusReason)
                    return
