"""One plot of the dock, with the choice of what it shows."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QWidget

from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.instruments.subjects import SUBJECTS, Subject, plot_of
from sca_desktop.gui.panels.plots.key import PlotKey
from sca_desktop.gui.panels.plots.tools import PlotTools
from sca_desktop.gui.widgets.basic import Combo, Note, column_of, row_of
from sca_desktop.gui.widgets.chart import Chart
from sca_desktop.render import Frame, Plot, Theme
from sca_desktop.scene import parameter_values

_SIDE_DIGITS = 21


class Pane(QWidget):
    """One chart of the Instruments dock, with its key, its buttons and the choice of its subject."""

    chosen = Signal()

    def __init__(self, document: Document, theme: Theme) -> None:
        super().__init__()
        self._document, self.by_hand = document, False
        """Whether the user chose its subject."""
        self.choice = Combo("What to plot")
        self.choice.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for index, (subject, about) in enumerate(SUBJECTS.items()):
            self.choice.addItem(about.title, subject)
            self.choice.setItemData(index, about.help, Qt.ItemDataRole.ToolTipRole)
        self.chart = Chart("Plot", theme, with_legend=False)
        self.tools = PlotTools(self.chart, document)
        self.key = PlotKey()
        self.note, self.remark = Note(), Note()
        self.remark.setAlignment(Qt.AlignmentFlag.AlignCenter)

        values = QScrollArea(widgetResizable=True)
        values.setFrameShape(QFrame.Shape.NoFrame)
        values.setAccessibleName("Values")
        values.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        values.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        values.setWidget(self.key)
        column = column_of(self.choice, values, self.note, self.tools, spacing=4)
        column.setStretchFactor(values, 1)
        side = QWidget()
        side.setLayout(column)
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * _SIDE_DIGITS)
        row = row_of(side, spacing=6)
        row.addWidget(self.chart, 1)
        row.addWidget(self.remark, 1)
        self.setLayout(row)
        self.choice.activated.connect(self._choose)
        self.choice.currentIndexChanged.connect(self.tools.forget)
        self.tools.shown.connect(self._show_key)

    @property
    def plot(self) -> Plot:
        return self.tools.plot

    @property
    def subject(self) -> Subject:
        return list(SUBJECTS)[self.choice.currentIndex()]

    @subject.setter
    def subject(self, subject: Subject) -> None:
        self.choice.setCurrentIndex(list(SUBJECTS).index(subject))

    def show_frame(self, frame: Frame | None, note: str = "") -> None:
        """`note` is about the plots over time."""
        selected = [self._document.scene.elements[index].name for index in self._document.selection]
        plot, about = plot_of(self.subject, frame, selected) if frame else Plot(), SUBJECTS[self.subject]
        self.chart.setAccessibleName(about.title)
        self.chart.setVisible(not plot.remark)
        self.remark.say(plot.remark)
        note = plot.title if self.subject == "plane" else note  # It has no key to say which screen it is.
        self.note.say("" if self.subject == "screens" or plot.remark else note)
        self.tools.name, self.tools.quantity = about.title, about.quantity
        self.tools.show_plot(plot, parameter_values(frame.snapshot.scene.parameters) if frame else {})

    def _show_key(self) -> None:
        self.key.show_plot(self.plot, self.chart.theme)

    def _choose(self) -> None:
        self.by_hand = True
        self.chosen.emit()
