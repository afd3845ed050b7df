"""Runs a sweep in the background and watches it fill in. A click on a point sets the scene to it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDockWidget, QMainWindow, QProgressBar, QWidget

from sca_desktop.analysis import PointResult, SweepError, SweepPlan
from sca_desktop.export import write_table
from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.plots.tools import PlotTools
from sca_desktop.gui.panels.sweep.settings import SweepSettings
from sca_desktop.gui.panels.sweep.subjects import (
    Plotter,
    has_emitters,
    plan_for,
    still_on_its_way,
    subjects_of,
)
from sca_desktop.gui.tasks import Task, run_in_background
from sca_desktop.gui.widgets.appearance import Appearance
from sca_desktop.gui.widgets.basic import Combo, Note, ScrollColumn, column_of, row_of, sentence, text_button
from sca_desktop.gui.widgets.chart import Chart
from sca_desktop.gui.widgets.entry import cause_of
from sca_desktop.render import sweep_plot
from sca_desktop.scene import Scene, SceneError, parameter_values
from sca_desktop.simulation import Progress

_CONTROLS_WIDTH = 290
_SHARE_OF_THE_WINDOW, _LEAST_CHART_HEIGHT = 0.42, 180
_REDRAW_MS = 100


class SweepPanel(QWidget):
    """The panel that runs a sweep, and plots it as it fills in."""

    def __init__(self, document: Document, appearance: Appearance) -> None:
        super().__init__()
        self._document = document
        self.may_compute: Callable[[], bool] = lambda: True
        self._task: Task | None = None
        self.sweep: SweepPlan | None = None
        self.results: dict[int, PointResult] = {}
        self._finished: list[PointResult] = []
        """The sweep's thread adds to it."""
        self._subjects: dict[str, Plotter] = {}
        self._plot = sweep_plot(None, {})
        self._late = 0.0

        self.settings = SweepSettings(document)
        self.button = text_button("Sweep", self._start_or_stop)
        self.subject = Combo("What to plot")
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedHeight(4)
        self.note = Note()
        self.chart = Chart("Results of the sweep", appearance.theme)
        self.chart.setMinimumHeight(_LEAST_CHART_HEIGHT)
        self.tools = PlotTools(self.chart, document)
        self.tools.table_writer = self._table_writer
        self._redrawing = QTimer(self, interval=_REDRAW_MS)
        self._lay_out()

        self._redrawing.timeout.connect(self._catch_up)
        self.subject.activated.connect(self._redraw)
        self.chart.clicked.connect(self._set_scene_to)
        self.settings.errorChanged.connect(self._advise)
        appearance.changed.connect(lambda: self.tools.set_theme(appearance.theme))
        document.sceneChanged.connect(self._advise)
        document.opened.connect(lambda: self._begin(None))
        self._begin(None)

    def _lay_out(self) -> None:
        scroller, starting = (
            ScrollColumn("Settings of the sweep"),
            row_of(self.button, self.subject, spacing=4),
        )
        starting.setStretch(1, 1)
        scroller.column.addWidget(self.settings)
        scroller.column.addLayout(starting)
        for widget in (self.progress, self.note):
            scroller.column.addWidget(widget)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tools.setContentsMargins(10, 0, 6, 0)
        controls = QWidget()
        controls.setLayout(column_of(scroller, self.tools))
        controls.setFixedWidth(_CONTROLS_WIDTH)
        layout = row_of(controls, self.chart, spacing=4)
        layout.setContentsMargins(0, 2, 6, 4)
        self.setLayout(layout)

    def live_in(self, dock: QDockWidget) -> None:
        self._dock = dock
        dock.toggleViewAction().triggered.connect(self._make_room)

    def plot_against(self, name: str) -> None:
        """Comes to the front, and sweeps one parameter."""
        self._finish()
        self._dock.show()
        self._dock.raise_()
        self._make_room()
        self.settings.vary_only(name)
        self._start_or_stop()

    def _make_room(self) -> None:
        if isinstance(window := self.window(), QMainWindow) and self._dock.isVisible():
            height = max(self._dock.height(), round(_SHARE_OF_THE_WINDOW * window.height()))
            window.resizeDocks([self._dock], [height], Qt.Orientation.Vertical)

    def _start_or_stop(self) -> None:
        if self._task:
            self._finish()
        elif (ranges := self.settings.chosen()) and not self.settings.error and self.may_compute():
            try:
                self._begin(plan_for(self._document.scene, ranges))
            except (SweepError, SceneError) as error:
                self.note.say(sentence(str(error)), "error")

    def _begin(self, sweep: SweepPlan | None) -> None:
        self._finish()
        self.sweep, self.results, self._subjects = sweep, {}, subjects_of(sweep) if sweep else {}
        before = self.subject.currentText()
        self.subject.clear()
        self.subject.addItems(list(self._subjects))
        self.subject.setCurrentIndex(max(self.subject.findText(before), 0))
        self.subject.setVisible(bool(self._subjects))
        finished = self._finished = []
        if sweep and self._subjects:

            def work(progress: Progress) -> None:
                from sca_desktop.analysis import run_locally  # loads numba

                for result in run_locally(sweep, range(sweep.size), progress):
                    finished.append(result)
                    progress.report(len(finished) / sweep.size)

            self._task = run_in_background(self, work, lambda _: self._finish(), self._fail)
            self._redrawing.start()
            self.progress.setMaximum(sweep.size)
            self.tools.name = "Sweep of " + " and ".join(varied.name for varied in sweep.ranges)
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
        self.note.say(str(error) or type(error).__name__, "error")

    def _redraw(self) -> None:
        self.results |= {result.index: result for result in self._finished[len(self.results) :]}
        plotter = self._subjects.get(self.subject.currentText())
        self._plot = plotter(self.results) if plotter else sweep_plot(self.sweep, {})
        self._late = still_on_its_way(self.sweep, self.results) if self.sweep and self.results else 0.0
        self.button.setText("Stop" if self._task else "Sweep")
        self.progress.setVisible(self._task is not None)
        self.progress.setValue(len(self.results))
        self._advise(redrawn=True)

    def _advise(self, redrawn: bool = False) -> None:
        scene, sweep = self._document.scene, self.sweep
        now = parameter_values(scene.parameters)
        here = tuple(now.get(varied.name, 0.0) for varied in sweep.ranges) if sweep else ()
        if redrawn or here != self.tools.plot.here:
            self.tools.show_plot(replace(self._plot, here=here), _fixed(sweep.scene, sweep) if sweep else {})
        self.button.setEnabled(bool(scene.parameters or self._task))
        failed = [result for result in self.results.values() if result.error]
        warned = [text for result in self.results.values() for text in result.warnings]
        if error := self.settings.error:
            self.note.say(cause_of(error), "error")
        elif not scene.parameters:
            self.note.say("A sweep needs a parameter. The slider button beside a field makes one.")
        elif sweep is None:
            self.note.say("Runs the whole experiment at each value, and plots how it ends.")
        elif not self._subjects:
            self.note.say("Two parameters need a detector to plot. Draw one, and sweep again.", "warning")
        elif not _still_holds(sweep, scene):
            self.note.say(
                "The set-up has changed since. Keep these curves to compare, and sweep again.", "warning"
            )
        elif failed:
            self.note.say(f"{len(failed)} of the points failed: {failed[0].error}", "warning")
        elif self._late:
            advice = "To catch it, lengthen the run in the scene's Properties."
            self.note.say(f"Up to {self._late:.0%} is still on the grid when a run ends. {advice}", "warning")
        elif warned:
            self.note.say(f"At some points: {warned[0]}", "warning")
        elif self._task:
            self.note.say(f"{len(self.results)} of {sweep.size} runs done.")
        else:
            self.note.say("Click a point to set the scene to it.")

    def _set_scene_to(self, *spot: float) -> None:
        pairs = zip(self.sweep.ranges if self.sweep else (), spot, strict=False)
        values = {one.name: one.values[np.abs(np.subtract(one.values, at)).argmin()] for one, at in pairs}
        try:
            scene = self._document.scene.with_parameters(values)
            self._document.edit("Go to a Point of the Sweep", scene, merge=self)
        except ValueError as error:
            self.note.say(str(error), "error")

    def _table_writer(self) -> Callable[[Path], object] | None:
        """The command line's table, with every reading, unless that would not hold what is plotted."""
        if self.sweep is None or has_emitters(self.sweep):
            return None
        if self.tools.keep.isChecked() or (self._plot.heat_map and len(self.sweep.ranges) == 1):
            return None
        return partial(write_table, sweep=self.sweep, results=dict(self.results))


def _fixed(scene: Scene, sweep: SweepPlan) -> dict[str, float]:
    """The values of the parameters that the sweep does not vary."""
    varied = {one.name for one in sweep.ranges}
    return {name: value for name, value in parameter_values(scene.parameters).items() if name not in varied}


def _still_holds(sweep: SweepPlan, scene: Scene) -> bool:
    """Whether the scene would give the sweep's results again. Formulas are compared as they are written."""
    old = sweep.scene
    return (
        _fixed(old, sweep) == _fixed(scene, sweep)
        and (old.grid, old.run.length, len(old.elements))
        == (scene.grid, scene.run.length, len(scene.elements))
        and all(
            one is other or one.model_dump() == other.model_dump()
            for one, other in zip((old.physics, *old.elements), (scene.physics, *scene.elements), strict=True)
        )
    )
