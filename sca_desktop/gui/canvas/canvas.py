"""The middle of the window: the live picture, and all that edits the scene in it."""

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QWidget

from sca_desktop.gui.canvas.commands import Commands, StandardKey, command
from sca_desktop.gui.canvas.controller import ToolController
from sca_desktop.gui.canvas.legend import LegendStrip
from sca_desktop.gui.canvas.panel_view import ZOOM_STEP, PanelView
from sca_desktop.gui.canvas.panels import Panels
from sca_desktop.gui.canvas.picking import element_under
from sca_desktop.gui.canvas.pointer import MousePosition
from sca_desktop.gui.canvas.tool_bar import ToolBar
from sca_desktop.gui.canvas.tools.base import CanvasTool
from sca_desktop.gui.canvas.workbench import Workbench
from sca_desktop.gui.document import Document
from sca_desktop.gui.widgets.actions import native_keys
from sca_desktop.gui.widgets.icons import icon
from sca_desktop.render import LIGHT, Frame, Theme
from sca_desktop.scene import Point, Scene

_NOTICE_MS = 6000
_LONGEST_NOTICE = 300


class Canvas(QWidget):
    """The live picture of a scene, with the tools and commands that edit it."""

    cursorMoved = Signal(object)
    """The point of the scene under the pointer, or None."""
    hintChanged = Signal(str)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.bench = Workbench(document, self)
        self.controller = ToolController(self.bench, self)
        self.commands = Commands(self.bench, self)
        self.panels = Panels(self.controller, self)
        self.tool_bar = ToolBar(self.controller, self)
        self._legend = LegendStrip(self)
        self.notice = QLabel(self, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.notice.setObjectName("notice")
        self.notice.setAutoFillBackground(True)
        self.notice.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.notice.hide()
        self._notice_timer = QTimer(self, singleShot=True, interval=_NOTICE_MS)
        self._theme, self._presenting, self._hint = LIGHT, False, ""
        self._text_scale = 1.0
        self._scale = document.in_cells.scale
        self.edit_actions = self.commands.actions
        self.view_actions = [
            command(self, "&Fit to Window", self.fit, "Ctrl+0"),
            command(
                self, "Zoom &In", lambda: self._active_view().zoom(ZOOM_STEP), StandardKey.ZoomIn, "Ctrl+="
            ),
            command(self, "Zoom &Out", lambda: self._active_view().zoom(1 / ZOOM_STEP), StandardKey.ZoomOut),
        ]
        for action, name in zip(self.view_actions, ("fit", "zoom_in", "zoom_out"), strict=True):
            action.setIcon(icon(name))
        self.addActions([*self.edit_actions, *self.view_actions, *self.tool_bar.tool_actions.values()])
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self.panels, 1)
        row.addWidget(self._legend)

        document.sceneChanged.connect(self._follow_scene)
        document.opened.connect(self._start_afresh)
        self.bench.noticed.connect(self._show_notice)
        self._notice_timer.timeout.connect(self.notice.hide)
        self.controller.changed.connect(self._announce_hint)
        self.controller.toolChanged.connect(self._take_keyboard)
        self.tool_bar.options.used.connect(self._take_keyboard)
        self._follow_scene()
        QTimer.singleShot(0, self, self._announce_hint)

    def show_frame(self, frame: Frame) -> None:
        if self.panels.show_frame(frame):
            self.bench.set_cycle(frame.snapshot.cycle)
            self._legend.set_legend(frame.legend)

    def recall(self, scene: Scene | None) -> None:
        """Draws the elements of an earlier scene, and the document's faintly where they differ."""
        if scene is not self.bench.recalled:
            self.bench.recalled = scene
            for view in self.panels.views:
                view.redraw()

    def show_continuum(self, readings: dict[str, str]) -> None:
        """Writes the continuum's value, with its error bar, beneath the readings of these detectors."""
        self.bench.continuum = readings
        for view in self.panels.views:
            view.redraw()

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        self._legend.set_theme(theme)
        for view in self.panels.views:
            view.set_theme(theme)
        self.update()

    def set_presenting(self, presenting: bool) -> None:
        """Enters or leaves the presentation.

        While presenting, the axes are hidden, and nothing can be edited.
        """
        self._presenting = presenting
        self.controller.put_down()
        self._follow_scene()
        for view in self.panels.views:
            self._configure_view(view)
        for action in (*self.edit_actions, *self.tool_bar.tool_actions.values()):
            action.setVisible(not presenting)

    def set_text_scale(self, scale: float) -> None:
        """Draws labels, readings, lines and the legend at a multiple of their usual size."""
        self._text_scale = scale
        self._legend.set_scale(scale)
        for view in self.panels.views:
            self._configure_view(view)

    def fit(self) -> None:
        for view in self.panels.views:
            view.show_whole()

    def add_tool(self, tool: CanvasTool) -> QAction:
        action = self.tool_bar.add_tool(tool)
        self.addAction(action)
        return action

    def widget_at(self, point: Point) -> tuple[QWidget, QPoint]:
        """Where a point of the scene is on show; in 3D, in the first of the slices that are nearest to it."""
        shown = []
        for view in self.panels.views:
            if plane := view.panel.plane:
                spot = plane.to_panel(point)
                depth = sum(abs(a - b) for a, b in zip(plane.to_scene(*spot), point, strict=False))
                shown.append((depth, view.index, spot))
        _, index, spot = min(shown)
        view = self.panels.views[index]
        return view.viewport(), view.to_pixels.map(QPointF(*spot)).toPoint()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), QColor(self._theme.canvas))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_notice()

    def _follow_scene(self) -> None:
        had_keyboard = any(view.hasFocus() for view in self.panels.views)
        for view in self.panels.follow_scene():
            self._configure_view(view)
            view.cursorMoved.connect(self.cursorMoved)
            view.menuRequested.connect(self._show_menu)
            view.nudged.connect(self.commands.nudge)
        if (scale := self.bench.document.in_cells.scale) != self._scale:
            self._scale = scale
            self.cursorMoved.emit(None)  # It was given in other cells.
        first = self.panels.views[0]
        if self.focusProxy() is not first:
            self.setFocusProxy(first)
            if had_keyboard:
                first.setFocus()
        is_empty = not self.bench.document.scene.elements
        first.prompt = f"{self.tool_bar.first_step}, then drag here" if is_empty else ""
        for header in self.panels.headers:
            header.setVisible(not self._presenting)

    def _configure_view(self, view: PanelView) -> None:
        view.presenting, view.text_scale = self._presenting, self._text_scale
        view.show_axes(not self._presenting)
        view.set_theme(self._theme)

    def _start_afresh(self) -> None:
        self.bench.set_cycle(0)
        self.notice.hide()
        for view in self.panels.views:
            view.show_frame(None)
            view.fit()

    def _active_view(self) -> PanelView:
        views = self.panels.views
        return next((view for view in views if view.hasFocus()), views[0])

    def _take_keyboard(self) -> None:
        if self.controller.tool is not self.controller.select_tool:
            self._active_view().setFocus()

    def _announce_hint(self) -> None:
        if (hint := self.controller.hint) != self._hint:
            self._hint = hint
            self.hintChanged.emit(native_keys(hint))

    def _show_notice(self, text: str) -> None:
        self.notice.setText(text[:_LONGEST_NOTICE])
        self.notice.show()
        self._place_notice()
        self._notice_timer.start()

    def _place_notice(self) -> None:
        wanted = self.notice.fontMetrics().horizontalAdvance(self.notice.text()) + 60
        width = min(wanted, self.width() - 40)
        self.notice.resize(width, self.notice.heightForWidth(width))
        self.notice.move((self.width() - width) // 2, self.height() - self.notice.height() - 56)

    def _show_menu(self, position: QPoint, pointer: MousePosition | None) -> None:
        bench, commands = self.bench, self.commands
        if pointer:
            index = element_under(bench.shown, pointer)
            if index not in bench.document.selection:
                bench.document.select(() if index is None else (index,))
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if bench.document.selection:
            menu.addActions([each for each in self.edit_actions if each is not commands.select_all])
        else:
            point = pointer.viewpoint.point(pointer.spot) if pointer else None
            menu.addAction(command(menu, "&Paste Here", lambda: commands.paste_at(point)))
            menu.addAction(commands.select_all)
        menu.addSeparator()
        menu.addAction(self.view_actions[0])
        menu.popup(position)
