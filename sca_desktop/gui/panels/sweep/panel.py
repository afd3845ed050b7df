"""Runs a sweep in the background and watches it fill in. A click on a point sets the scene to it."""

from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from sca_desktop.analysis import PointResult, SweepError, SweepPlan, detector_names
from sca_desktop.export import write_table
from sca_desktop.gui.dialogs.files import ask_where_to_save
from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.sweep.range_row import RangeRow
from sca_desktop.gui.panels.sweep.sweep_chart import SweepChart
from sca_desktop.gui.tasks import Task, run_in_background
from sca_desktop.gui.widgets.appearance import Appearance
from sca_desktop.gui.widgets.basic import Combo, Note, column_of, row_of, sentence, text_button
from sca_desktop.gui.widgets.entry import cause_of
from sca_desktop.scene import parameter_values
from sca_desktop.simulation import Progress

_CONTROLS_WIDTH = 310
_REDRAW_MS = 100


class SweepPanel(QWidget):
    """The panel that runs a sweep, and plots it as it fills in."""

    def __init__(self, document: Document, appearance: Appearance) -> None:
        super().__init__()
        self._document = document
        self._task: Task | None = None
        self.sweep: SweepPlan | None = None
        self.results: dict[int, PointResult] = {}
        self._finished: list[PointResult] = []
        """The sweep's thread adds to it."""

        self.rows = [
            RangeRow(document, optional=False, count=21),
            RangeRow(document, optional=True, count=11),
        ]
        self.button = text_button("Sweep", self._start_or_stop)
        self.save = text_button("Save CSV…", self._ask_where_to_save)
        self.detector = Combo("Detector of the heat map")
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedHeight(4)
        self.note = Note()
        self.chart = SweepChart(appearance.theme)
        self._redrawing = QTimer(self, interval=_REDRAW_MS)

        buttons = row_of(self.button, self.save, self.detector, spacing=4)
        buttons.setStretchFactor(self.detector, 1)
        column = column_of(*self.rows, self.progress, self.note, spacing=5)
        column.insertLayout(2, buttons)
        column.addStretch()
        controls = QWidget()
        controls.setLayout(column)
        controls.setFixedWidth(_CONTROLS_WIDTH)
        layout = row_of(controls, self.chart, spacing=10)
        layout.setContentsMargins(8, 6, 6, 4)
        self.setLayout(layout)

        self._redrawing.timeout.connect(self._catch_up)
        self.detector.activated.connect(self._redraw)
        self.chart.picked.connect(self._set_scene_to)
        for row in self.rows:
            row.errorChanged.connect(self._advise)
        appearance.changed.connect(lambda: self.chart.set_theme(appearance.theme))
        document.sceneChanged.connect(self._advise)
        document.opened.connect(lambda: self._begin(None))
        self._begin(None)

    def _start_or_stop(self) -> None:
        ranges = tuple(filter(None, (row.chosen() for row in self.rows)))
        if self._task:
            self._finish()
        elif ranges and not any(row.error for row in self.rows):
            try:
                self._begin(SweepPlan(self._document.scene, ranges))
            except SweepError as error:
                self.note.say(sentence(str(error)), "error")

    def _begin(self, sweep: SweepPlan | None) -> None:
        self._finish()
        self.sweep, self.results = sweep, {}
        self.detector.clear()
        finished = self._finished = []
        if sweep:

            def work(progress: Progress) -> None:
                from sca_desktop.analysis import run_locally  # loads numba

                for result in run_locally(sweep, range(sweep.size), progress):
                    finished.append(result)
                    progress.report(len(finished) / sweep.size)

            self._task = run_in_background(self, work, lambda _: self._finish(), self._fail)
            self._redrawing.start()
            self.progress.setMaximum(sweep.size)
        self._redraw()

    def _catch_up(self) -> None:
        if len(self._finished) > len(self.results):
            self._redraw()

    def _finish(self) -> None:
        if self._task:
            self._task.cancel()
            self._task = None
            self._redrawing.stop()
            self._redraw()

    def _fail(self, error: Exception) -> None:
        self._finish()
        self._complain(error)

    def _complain(self, error: Exception) -> None:
        cause = f"{error.filename}: {error.strerror}" if isinstance(error, OSError) else str(error)
        self.note.say(cause, "error")

    def _redraw(self) -> None:
        self.results |= {result.index: result for result in self._finished[len(self.results) :]}
        if not self.detector.count():
            self.detector.addItems(detector_names(self.results))
            self.detector.setCurrentIndex(0)
        self.detector.setVisible(self.sweep is not None and len(self.sweep.ranges) == 2)
        self.chart.show_results(self.sweep, self.results, self.detector.currentText())
        self.button.setText("Stop" if self._task else "Sweep")
        self.save.setEnabled(bool(self.results))
        self.progress.setVisible(self._task is not None)
        self.progress.setValue(len(self.results))
        self._advise()

    def _advise(self) -> None:
        scene = self._document.scene
        self.chart.mark(parameter_values(scene.parameters))
        self.button.setEnabled(bool(scene.parameters or self._task))
        failed = [result for result in self.results.values() if result.error]
        if error := next((row.error for row in self.rows if row.error), None):
            self.note.say(cause_of(error), "error")
        elif not scene.parameters:
            self.note.say("A sweep needs a parameter. The slider button beside a field makes one.")
        elif failed:
            self.note.say(f"{len(failed)} of the points failed: {failed[0].error}", "warning")
        elif self.results and not self.detector.count():
            self.note.say("The scene has no detector to plot. Draw one, and sweep again.", "warning")
        else:
            idle = "Runs the whole experiment at each value, and plots its detectors."
            self.note.say("Click a point to set the scene to it." if self.results else idle)

    def _set_scene_to(self, values: dict[str, float]) -> None:
        try:
            self._document.edit(
                "Go to a Point of the Sweep", self._document.scene.with_parameters(values), merge=self
            )
        except ValueError as error:
            self._complain(error)

    def _ask_where_to_save(self) -> None:
        ask_where_to_save(self, Path("sweep.csv"), self.save_as, "Tables", "csv")

    def save_as(self, path: Path) -> None:
        if sweep := self.sweep:
            results = dict(self.results)
            run_in_background(
                self,
                lambda _: write_table(path, sweep, results),
                lambda _: self.note.say(f"Saved {path.name}."),
                self._complain,
            )
