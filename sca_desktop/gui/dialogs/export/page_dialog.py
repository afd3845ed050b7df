"""Export Web Page: one file that runs the scene in a browser."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel, QWidget

from sca_desktop.export import MOST_STOPS, WebPage, page_remarks, sliders_of, stops_for, web_page
from sca_desktop.gui.dialogs.export.dialog import SETTLING_MS, ExportDialog, ExportRequest
from sca_desktop.gui.dialogs.export.fields import whole
from sca_desktop.gui.tasks import Task, run_in_background
from sca_desktop.scene import Scene


class PageDialog(ExportDialog):
    """The dialog that exports a web page. It makes the page in the background, to say how large it is."""

    def __init__(self, parent: QWidget, scene: Scene) -> None:
        super().__init__(parent, "Export Web Page")
        self._scene = scene.original
        self.page: WebPage | None = None
        self._task: Task | None = None
        self._settling = QTimer(self, singleShot=True, interval=SETTLING_MS)
        self._settling.timeout.connect(self._make)
        self.finished.connect(self._stop)
        self.stops = whole("Stops of each slider", 1, MOST_STOPS, stops_for(scene), self._start_again)
        self.stops.setToolTip("The most values that a slider can take. More make a larger file.")
        self.remarks = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        about = "One file that runs in any browser, with no network. SCA Desktop opens it again."
        self.form.addRow(QLabel(about, wordWrap=True))
        self.form.addRow("Stops of each slider", self.stops)
        self.form.setRowVisible(self.stops, bool(sliders_of(self._scene)))
        self.form.addRow(self.remarks)
        self._start_again()

    def request(self) -> ExportRequest:
        scene, stops, page = self._scene, self.stops.value(), self.page
        return ExportRequest(
            "Web page", ".html", lambda path, progress: (page or web_page(scene, stops, progress)).write(path)
        )

    def follow_controls(self) -> str:
        remarks = self.page.remarks if self.page else page_remarks(self._scene, self.stops.value())
        self.remarks.setText("\n\n".join(remarks))
        self.form.setRowVisible(self.remarks, bool(remarks))
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.sizeHint().width())))
        return self.page.summary if self.page else "Finding its size…"

    def _start_again(self) -> None:
        self._stop()
        self.page = None
        self._settling.start()
        self.refresh()

    def _make(self) -> None:
        scene, stops = self._scene, self.stops.value()
        self._task = run_in_background(
            self,
            lambda progress: web_page(scene, stops, progress),
            self._take,
            self.refuse,
            lambda done: self.summary.setText(f"Finding its size… {done:.0%}"),
        )

    def _take(self, page: WebPage) -> None:
        self.page, self._task = page, None
        self.refresh()

    def _stop(self) -> None:
        self._settling.stop()
        if self._task:
            self._task.cancel()
            self._task = None
