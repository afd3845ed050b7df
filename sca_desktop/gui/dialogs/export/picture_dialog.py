"""Export Picture: the moment on the canvas, or a strip of snapshots."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from sca_desktop.export import (
    MOST_IN_A_STRIP,
    STILL_FORMATS,
    Animation,
    composition_for,
    export_still,
    shots,
    spread,
)
from sca_desktop.gui.dialogs.export.dialog import ExportRequest, PreviewDialog
from sca_desktop.gui.dialogs.export.fields import MomentBox, choice, in_a_row, time_word, whole
from sca_desktop.gui.dialogs.export.look_fields import LookFields
from sca_desktop.render import Composition, Frame, Shot, Theme, time_caption
from sca_desktop.scene import Scene
from sca_desktop.simulation import Progress


class PictureDialog(PreviewDialog):
    """The dialog that exports the moment on the canvas, or a strip of snapshots."""

    def __init__(self, parent: QWidget, scene: Scene, frame: Frame, theme: Theme) -> None:
        super().__init__(parent, "Export Picture")
        self._scene, self._now = scene, Shot(frame, time_caption(frame.snapshot))
        form, refresh = self.form, self.refresh
        self.format = choice("Format", [(label, suffix) for suffix, label in STILL_FORMATS.items()], refresh)
        self.strip = choice("Picture of", [("This moment", False), ("A strip of snapshots", True)], refresh)
        self.count = whole("Snapshots", 2, MOST_IN_A_STRIP, 4, refresh)
        self.start = MomentBox("First cycle", scene, 0, 0, refresh)
        self.end = MomentBox("Last cycle", scene, 0, scene.run.cycles, refresh)
        self._cycles = in_a_row(self.start, "to", self.end)
        form.addRow("Format", self.format)
        form.addRow("Picture of", self.strip)
        form.addRow("Snapshots", self.count)
        form.addRow(time_word(scene), self._cycles)
        self.look = LookFields(form, scene, theme, "fit", refresh)
        self.crop_into(self.look)
        self.format.setFocus()
        refresh()

    def request(self) -> ExportRequest:
        scene, now, animation, composition = (
            self._scene,
            self._now,
            self._strip_animation(),
            self._composition(),
        )

        def write(path: Path, progress: Progress) -> None:
            export_still(scene, composition, shots(animation, progress) if animation else [now], path)

        return ExportRequest(self.format.currentText(), self.format.currentData(), write)

    def follow_controls(self) -> str:
        for row in (self.count, self._cycles):
            self.form.setRowVisible(row, self.strip.currentData())
        self.look.switches["plots"].setVisible(not self.strip.currentData())  # A strip has none.
        composition = self._composition()
        self.look.show_pixels(*composition.size)
        if animation := self._strip_animation():
            self.want(animation)
        self.preview.show_shots(
            composition, (self.shots if self.up_to_date else []) if animation else [self._now]
        )
        if self.format.currentData() == ".png":
            return "A PNG carries its scene: drop it on the window to open the experiment."
        return "Text and outlines stay vectors; the wave is an image with one pixel for each cell."

    def _strip_animation(self) -> Animation | None:
        if not self.strip.currentData():
            return None
        return Animation(self._scene, spread(self.start.cycles, self.end.cycles, self.count.value()))

    def _composition(self) -> Composition:
        size, look = self.look.picture_size(), self.look.look()
        if self.strip.currentData():
            return composition_for(self._scene, size, look, self.count.value())
        return composition_for(self._now.frame.snapshot.scene, size, look)
