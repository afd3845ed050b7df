"""Importing the numbers of a sampled potential, which are read off the window's thread."""

from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QLabel

from sca_desktop.gui.panels.properties.binding import Binding, value_at
from sca_desktop.gui.panels.properties.editor import Editor, edits_kind
from sca_desktop.gui.panels.properties.editors.picture import choose_file
from sca_desktop.gui.widgets.basic import text_button
from sca_desktop.scene import (
    SampleArray,
    SamplePlaces,
    SceneError,
    edits,
    formula_of,
    load_potential,
    unpacked,
)

_FILES = (
    "Tables, arrays and pictures (*.csv *.tsv *.txt *.dat *.npy "
    "*.png *.jpg *.jpeg *.gif *.bmp *.tif *.tiff *.webp);;All files (*)"
)


@edits_kind(SampleArray)
class SamplesEditor(Editor):
    """The editor of stored samples: a button that imports a file."""

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        button = text_button("Import a File…", self._choose)
        button.setAccessibleName("Import a file")
        self.line.addWidget(button)

    def refresh(self) -> None:
        values = unpacked(self.binding.values()[0])
        counts = " × ".join(map(str, reversed(values.shape)))
        self.remark = f"{counts} samples, from {values.min():.3g} to {values.max():.3g}"

    def _choose(self) -> None:
        scene = self.binding.scene

        def read(path: Path) -> dict[str, Any]:
            try:
                return load_potential(path, scene)
            except SceneError as error:
                raise ValueError(str(error.faults[0])) from None

        choose_file(self, "Import a Potential", _FILES, read, self._use)

    def _use(self, fields: dict[str, Any]) -> None:
        scene = self.binding.scene
        for place in self.binding.places:
            owner = value_at(scene, place[:-1])
            # A slider that scales the potential goes on doing so.
            kept = {name: value for name, value in fields.items() if not formula_of(getattr(owner, name))}
            scene = edits.changed(scene, place[:-1], owner.merged(kept))
        self.binding.commit(scene)


@edits_kind(SamplePlaces)
class SamplePlacesEditor(Editor):
    """The stand-in for an editor of the samples' coordinates, which come with their file."""

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self._label = QLabel()
        self.line.addWidget(self._label)

    def refresh(self) -> None:
        self._label.setText("As imported" if self.binding.values()[0] else "Evenly spaced")
