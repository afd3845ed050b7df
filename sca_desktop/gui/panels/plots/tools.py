"""The buttons that keep, enlarge and save a plot."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QHideEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolButton, QWidget

from sca_desktop.export import write_plot_table
from sca_desktop.gui.dialogs.files import ask_where_to_save
from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.plots.large import LargePlot
from sca_desktop.gui.tasks import run_in_background
from sca_desktop.gui.widgets.actions import action
from sca_desktop.gui.widgets.basic import row_of
from sca_desktop.gui.widgets.chart import Chart
from sca_desktop.render import Plot, Theme, compared

_FILES = {
    "png": ("&Picture (PNG)…", "Pictures"),
    "pdf": ("Picture for Print (P&DF)…", "Pictures"),
    "svg": ("Picture to Edit (&SVG)…", "Pictures"),
    "csv": ("&Table (CSV)…", "Tables"),
}


class PlotTools(QWidget):
    """The buttons of a chart. Plots reach the chart through `show_plot`, which adds the kept curves."""

    shown = Signal()
    saved = Signal(Path)
    failed = Signal(Path, object)

    def __init__(self, chart: Chart, document: Document) -> None:
        super().__init__()
        self._chart, self._document = chart, document
        self.plot = self._own = Plot()
        """As it is shown."""
        self._parameters: dict[str, float] = {}
        self._kept: tuple[Plot, dict[str, float]] | None = None
        self.name = "Plot"
        """Of its large window and its files."""
        self.quantity = ""
        """What the y axis measures, if its label gives only the unit. A picture needs both."""
        self.table_writer: Callable[[], Callable[[Path], object] | None] = lambda: None
        """Gives what writes a fuller table than that of the curves, if there is one."""
        self.large: LargePlot | None = None

        self.keep = action(self, "Keep", self._keep_or_forget)
        self.keep.setCheckable(True)
        self.keep.setToolTip("Keeps these curves, dashed, to compare with the next. Click again to drop them")
        self.enlarge = action(self, "Enlarge", self._enlarge)
        self.enlarge.setToolTip("Shows the plot in a window of its own")
        self.save = QAction("Save…", self, toolTip="Saves the plot as a picture or a table")
        self.save_menu = QMenu(self)
        for suffix, (text, _) in _FILES.items():
            self.save_menu.addAction(action(self, text, partial(self._ask_where_to_save, suffix)))
        self.buttons = {each: self._button(each) for each in (self.keep, self.enlarge, self.save)}
        self.setLayout(row_of(*self.buttons.values(), spacing=2))
        document.opened.connect(self.forget)
        self._show()

    def show_plot(self, plot: Plot, parameters: dict[str, float]) -> None:
        """`parameters` are those that it was made with, by which kept curves are named."""
        self._own, self._parameters = plot, parameters
        self._show()

    def set_theme(self, theme: Theme) -> None:
        self._chart.set_theme(theme)
        if self.large:
            self.large.chart.set_theme(theme)
        self._show()

    def forget(self) -> None:
        """Drops the kept curves."""
        self.keep.setChecked(False)
        self._keep_or_forget()

    def save_as(self, path: Path) -> None:
        """Writes a table or a picture, by the path's suffix."""
        plot, title = self.plot, self._document.scene.title
        write: Callable[[Path], object]
        if path.suffix.lower() == ".csv":
            write = self.table_writer() or partial(write_plot_table, plot=plot)
        else:
            write = partial(_write_picture, plot=self._labelled(), title=title)
        run_in_background(
            self, lambda _: write(path), lambda _: self.saved.emit(path), partial(self.failed.emit, path)
        ).precious = True

    def hideEvent(self, event: QHideEvent) -> None:
        if self.large and not event.spontaneous():
            self.large.close()

    def _button(self, does: QAction) -> QToolButton:
        button = QToolButton()
        button.setObjectName("plotTool")
        button.setDefaultAction(does)
        button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        if does is self.save:
            button.clicked.connect(
                lambda: self.save_menu.popup(button.mapToGlobal(button.rect().bottomLeft()))
            )
        return button

    def _labelled(self) -> Plot:
        y = self.plot.y
        label = f"{self.quantity} ({y.label})" if self.quantity and y.label else self.quantity or y.label
        return replace(self.plot, y=replace(y, label=label))

    def _show(self) -> None:
        own, kept = self._own, self._kept
        self.plot = compared(own, kept[0], self._parameters, kept[1]) if kept else own
        self._chart.show_plot(self.plot)
        self.keep.setEnabled(bool(own.curves or kept))
        for each in (self.enlarge, self.save):
            each.setEnabled(bool(own.curves or own.heat_map))
        if self.large and self.large.isVisible():
            self.large.show_plot(self._labelled(), self.name)
        self.shown.emit()

    def _keep_or_forget(self) -> None:
        self._kept = (self._own, self._parameters) if self.keep.isChecked() else None
        self._show()

    def _enlarge(self) -> None:
        if self.large is None:
            self.large = LargePlot(
                self, self._chart.theme, [self._button(self.keep), self._button(self.save)]
            )
            self.large.chart.clicked.connect(self._chart.clicked)
        self.large.show()
        self.large.raise_()
        self.large.activateWindow()
        self._show()

    def _ask_where_to_save(self, suffix: str) -> None:
        stem = "-".join("".join(c if c.isalnum() else " " for c in self.name.lower()).split())
        asker = self.large if self.large and self.large.isVisible() else self
        ask_where_to_save(asker, Path(f"{stem}.{suffix}"), self.save_as, _FILES[suffix][1], suffix)


def _write_picture(path: Path, plot: Plot, title: str) -> None:
    from sca_desktop.export import write_figure  # loads matplotlib

    write_figure(path, [plot], title)
