"""One plot of the dock, with the choice of what it shows."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QWidget

from sca_desktop.export import write_plot_table
from sca_desktop.gui.dialogs.files import ask_where_to_save
from sca_desktop.gui.panels.instruments.key import PlotKey
from sca_desktop.gui.panels.instruments.subjects import SUBJECTS, Subject, plot_of
from sca_desktop.gui.tasks import run_in_background
from sca_desktop.gui.widgets.basic import Combo, Note, column_of, row_of, text_button
from sca_desktop.gui.widgets.chart import Chart
from sca_desktop.render import Frame, Plot, Theme

_SIDE_DIGITS = 19


class Pane(QWidget):
    """One chart of the Instruments dock, with its key, the choice of its subject, and a button to save it."""

    chosen = Signal()
    failed = Signal(str)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.plot = Plot()
        self.by_hand = False
        """Whether the user chose its subject."""
        self.choice = Combo("What to plot")
        self.choice.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for index, (subject, about) in enumerate(SUBJECTS.items()):
            self.choice.addItem(about.title, subject)
            self.choice.setItemData(index, about.help, Qt.ItemDataRole.ToolTipRole)
        self.save = text_button("Save CSV…", self._ask_where_to_save)
        self.chart = Chart("Plot", theme, with_legend=False)
        self.key = PlotKey()
        self.remark = Note()
        self.remark.setAlignment(Qt.AlignmentFlag.AlignCenter)

        values = QScrollArea(widgetResizable=True)
        values.setFrameShape(QFrame.Shape.NoFrame)
        values.setAccessibleName("Values")
        values.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        values.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        values.setWidget(self.key)
        side = QWidget()
        side.setLayout(column_of(self.choice, values, self.save, spacing=4))
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * _SIDE_DIGITS)
        row = row_of(side, spacing=6)
        row.addWidget(self.chart, 1)
        row.addWidget(self.remark, 1)
        self.setLayout(row)
        self.choice.activated.connect(self._choose)

    @property
    def subject(self) -> Subject:
        return list(SUBJECTS)[self.choice.currentIndex()]

    @subject.setter
    def subject(self, subject: Subject) -> None:
        self.choice.setCurrentIndex(list(SUBJECTS).index(subject))

    def show_frame(self, frame: Frame | None) -> None:
        plot = self.plot = plot_of(self.subject, frame) if frame else Plot()
        self.chart.setAccessibleName(SUBJECTS[self.subject].title)
        self.chart.setVisible(not plot.remark)
        self.remark.say(plot.remark)
        self.save.setEnabled(bool(plot.curves))
        self.chart.show_plot(plot)
        self.key.show_plot(plot, self.chart.theme)

    def set_theme(self, theme: Theme) -> None:
        self.chart.set_theme(theme)
        self.key.show_plot(self.plot, theme)

    def save_as(self, path: Path) -> None:
        plot = self.plot
        run_in_background(
            self,
            lambda _: write_plot_table(path, plot),
            lambda _: None,
            lambda error: self.failed.emit(f"{path}: {getattr(error, 'strerror', None) or error}"),
        ).precious = True

    def _choose(self) -> None:
        self.by_hand = True
        self.chosen.emit()

    def _ask_where_to_save(self) -> None:
        ask_where_to_save(self, Path(f"{self.subject.replace(' ', '-')}.csv"), self.save_as, "Tables", "csv")
