"""Export Data: instruments as CSV, and states as .npz."""

from collections.abc import Sequence

from PySide6.QtWidgets import QLabel, QWidget

from sca_desktop.analysis import path_refusal
from sca_desktop.export import (
    every,
    export_detectors,
    export_paths,
    export_screens,
    export_states,
    states_bytes,
    usual_table,
)
from sca_desktop.gui.dialogs.export.dialog import ExportDialog, ExportRequest
from sca_desktop.gui.dialogs.export.fields import MomentBox, choice, in_a_row, time_word
from sca_desktop.lattice import inventory_of
from sca_desktop.scene import Scene

_WRITERS = {
    "detectors": export_detectors,
    "screens": export_screens,
    "paths": export_paths,
    "states": export_states,
}


class DataDialog(ExportDialog):
    """The dialog that exports instruments as CSV, or states as .npz."""

    def __init__(self, parent: QWidget, scene: Scene) -> None:
        super().__init__(parent, "Export Data")
        self._scene, inventory = scene, inventory_of(scene)
        kinds = [
            (
                "Detectors over time (CSV)" if inventory.detectors else "Probability over time (CSV)",
                "detectors",
            ),
            *([("Screens at the end (CSV)", "screens")] if inventory.screens else []),
            *([] if path_refusal(scene) else [("Bohmian paths over time (CSV)", "paths")]),
            ("ψ over time (NumPy .npz)", "states"),
        ]
        self.kind = choice("Data", kinds, self.refresh, usual_table(scene))
        self.start = MomentBox("First cycle", scene, 0, 0, self.refresh)
        self.end = MomentBox("Last cycle", scene, 0, scene.run.cycles, self.refresh)
        self.every = MomentBox("Every", scene, 1, scene.run.cycles_per_frame, self.refresh)
        self.every.setSuffix(self.every.suffix() if scene.units.real else " cycles")
        note = QLabel("The numbers come from a fresh run of the scene as it is now.", wordWrap=True)
        note.setProperty("muted", True)
        self.form.addRow("Data", self.kind)
        self.form.addRow(time_word(scene), in_a_row(self.start, "to", self.end))
        self.form.addRow("Every", self.every)
        self.form.addRow(note)
        self.kind.setFocus()
        self.refresh()

    def request(self) -> ExportRequest:
        scene, cycles, kind = self._scene, self._cycles(), self.kind.currentData()
        label, suffix = ("NumPy arrays", ".npz") if kind == "states" else ("Table", ".csv")
        return ExportRequest(
            label, suffix, lambda path, progress: _WRITERS[kind](scene, path, cycles, progress)
        )

    def follow_controls(self) -> str:
        kind = self.kind.currentData()
        for box in (self.start, self.every):
            box.setEnabled(kind != "screens")
        count = len(self._cycles())
        if kind == "states":
            return f"{count:,} states, {self.locale().formattedDataSize(states_bytes(self._scene, count), 1)}"
        if kind == "paths":
            return f"A row for each path at each of {count:,} moments"
        return f"{count:,} rows" if kind == "detectors" else "A column for each screen"

    def _cycles(self) -> Sequence[int]:
        if self.kind.currentData() == "screens":
            return [self.end.cycles]
        return every(self.start.cycles, self.end.cycles, self.every.cycles)
