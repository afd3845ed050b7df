"""Export Picture: the moment on the canvas, or a strip of snapshots."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from sca_desktop.export.footage import Footage, shots
from sca_desktop.export.formats import STILL_FORMATS
from sca_desktop.export.job import Job
from sca_desktop.export.moments import spread
from sca_desktop.export.pictures import sheet_for
from sca_desktop.export.stills import MOST_IN_A_STRIP, export_still
from sca_desktop.gui.exporting.dialog import Order, PreviewDialog
from sca_desktop.gui.exporting.fields import LARGEST_WHOLE, choice, in_a_row, whole
from sca_desktop.gui.exporting.look_fields import LookFields
from sca_desktop.render.compose import Sheet
from sca_desktop.render.frame import Frame
from sca_desktop.render.sheet.shot import Shot, time_caption
from sca_desktop.render.theme import Theme
from sca_desktop.scene.document import Scene


class PictureDialog(PreviewDialog):
    def __init__(self, parent: QWidget, scene: Scene, frame: Frame, theme: Theme) -> None:
        super().__init__(parent, "Export Picture")
        self._scene, self._now = scene, Shot(frame, time_caption(frame.snapshot))
        form, refresh = self.form, self.refresh
        self.format = choice("Format", [(label, suffix) for suffix, label in STILL_FORMATS.items()], refresh)
        self.strip = choice("Picture of", [("This moment", False), ("A strip of snapshots", True)], refresh)
        self.count = whole("Snapshots", 2, MOST_IN_A_STRIP, 4, refresh)
        self.start = whole("First cycle", 0, LARGEST_WHOLE, 0, refresh)
        self.end = whole("Last cycle", 0, LARGEST_WHOLE, scene.run.cycles, refresh)
        self._cycles = in_a_row(self.start, "to", self.end)
        form.addRow("Format", self.format)
        form.addRow("Picture of", self.strip)
        form.addRow("Snapshots", self.count)
        form.addRow("Cycles", self._cycles)
        self.look = LookFields(form, scene, theme, "fit", refresh)
        self.crop_into(self.look)
        self.format.setFocus()
        refresh()

    def order(self) -> Order:
        scene, now, footage, sheet = self._scene, self._now, self._strip_footage(), self._sheet()

        def write(path: Path, job: Job) -> None:
            export_still(scene, sheet, shots(footage, job) if footage else [now], path)

        return Order(self.format.currentText(), self.format.currentData(), write)

    def follow_controls(self) -> str:
        for row in (self.count, self._cycles):
            self.form.setRowVisible(row, self.strip.currentData())
        sheet = self._sheet()
        self.look.show_pixels(*sheet.size)
        if footage := self._strip_footage():
            self.want(footage)
        self.preview.show_shots(sheet, (self.shots if self.up_to_date else []) if footage else [self._now])
        if self.format.currentData() == ".png":
            return "A PNG carries its scene: drop it on the window to open the experiment."
        return "Text and outlines stay vectors; the wave is an image with one pixel for each cell."

    def _strip_footage(self) -> Footage | None:
        if not self.strip.currentData():
            return None
        return Footage(self._scene, spread(self.start.value(), self.end.value(), self.count.value()))

    def _sheet(self) -> Sheet:
        size, look = self.look.picture_size(), self.look.look()
        if self.strip.currentData():
            return sheet_for(self._scene, size, look, self.count.value())
        return sheet_for(self._now.frame.snapshot.scene, size, look)
