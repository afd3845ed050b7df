"""What the export dialogs have in common."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QVBoxLayout,
    QWidget,
)

from sca_desktop.export import Animation, ExportError, shots
from sca_desktop.gui.dialogs.export.look_fields import LookFields
from sca_desktop.gui.dialogs.export.preview import Preview
from sca_desktop.gui.tasks import Task, run_in_background
from sca_desktop.render import Shot
from sca_desktop.scene import SceneError
from sca_desktop.simulation import Progress

SETTLING_MS = 150
_FORM_WIDTH = 340


@dataclass(frozen=True)
class ExportRequest:
    """An export that lacks only its file name. It refers to nothing that the user can change."""

    label: str
    suffix: str
    """Empty for a folder."""
    write: Callable[[Path, Progress], None]


class ExportDialog(QDialog):
    """The base of the export dialogs.

    A subclass fills `form`, connects its controls to `refresh`, and says what they come to.
    """

    requested = Signal(object)

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.form = QFormLayout(holder := QWidget())
        self.form.setContentsMargins(0, 0, 0, 0)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        holder.setFixedWidth(round(_FORM_WIDTH * max(1, self.fontMetrics().height() / 16)))
        self.body = QHBoxLayout()
        self.body.setSpacing(16)
        self.body.addWidget(holder)
        self.summary = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.export_button = buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        foot = QHBoxLayout()
        foot.addWidget(self.summary, 1)
        foot.addWidget(buttons)
        column = QVBoxLayout(self)
        column.addLayout(self.body, 1)
        column.addLayout(foot)
        self.export_button.setDefault(True)  # this holds only once the button is in the dialog

    def request(self) -> ExportRequest:
        raise NotImplementedError

    def follow_controls(self) -> str:
        """Brings the dialog in line with its controls, and returns a summary of the export."""
        raise NotImplementedError

    def refresh(self) -> None:
        try:
            self.summary.setText(self.follow_controls())
            self.export_button.setEnabled(True)
        except (ExportError, SceneError) as error:
            self.refuse(error)

    def refuse(self, error: Exception) -> None:
        self.summary.setText(f"Cannot export. {error}"[:400])
        self.export_button.setEnabled(False)

    def accept(self) -> None:
        if self.export_button.isEnabled():
            request = self.request()
            super().accept()
            self.requested.emit(request)


class PreviewDialog(ExportDialog):
    """An export dialog with a preview.

    That comes from a run in the background, which only a change of the animation repeats.
    """

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent, title)
        self.preview = Preview()
        self.stage = QVBoxLayout()
        self.stage.addWidget(self.preview, 1)
        self.body.insertLayout(0, self.stage, 1)
        self.shots: list[Shot] = []
        self.up_to_date = False
        self._animation: Animation | None = None
        self._task: Task | None = None
        self._settling = QTimer(self, singleShot=True, interval=SETTLING_MS)
        self._settling.timeout.connect(self._run)
        self.finished.connect(self._stop)
        self.resize(QSize(1100, 560).boundedTo(self.screen().availableSize() * 0.95))

    def crop_into(self, fields: LookFields) -> None:
        hint = QLabel("Drag on the picture to crop it; double-click to show all of it.")
        hint.setProperty("muted", True)
        self.stage.addWidget(hint, alignment=Qt.AlignmentFlag.AlignHCenter)
        self.preview.cropped.connect(fields.crop_to)

    def want(self, animation: Animation) -> None:
        """Asks for a preview of `animation`.

        `shots` will follow, and then `refresh`; until then they are the old ones.
        """
        if animation != self._animation:
            self._stop()
            self._animation, self.up_to_date = animation, False
            self._settling.start()

    def _run(self) -> None:
        if animation := self._animation:
            self._task = run_in_background(
                self,
                lambda progress: list(shots(animation, progress)),
                self._take,
                self.refuse,
            )

    def _take(self, taken: list[Shot]) -> None:
        self.shots, self.up_to_date, self._task = taken, True, None
        self.refresh()

    def refuse(self, error: Exception) -> None:
        self._stop()
        self._animation = None
        super().refuse(error)

    def _stop(self) -> None:
        self._settling.stop()
        if self._task:
            self._task.cancel()
            self._task = None
