"""The dialog that starts an empty scene."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QButtonGroup,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QRadioButton,
    QWidget,
)

from sca_desktop.gui.preferences import remember, remembered
from sca_desktop.gui.widgets.extent_box import ExtentBox
from sca_desktop.scene import MASSES, VERSION, Scene, SceneError, Units, crossing_time, usual_wavelength

_CELLS = {1: (1000,), 2: (560, 400), 3: (96, 96, 96)}
_LENGTHS = {1: (60,), 2: (60, 40), 3: (10, 10, 10)}
_SYSTEMS = {
    "lab": "Lab: nm, fs, eV and T",
    "natural": "Natural: ħ = 1, and a mass of 1",
    "lattice": "Lattice: cells and cycles",
}
_COUNTS = {
    "": "One particle",
    "distinguishable": "Two distinguishable particles",
    "bosons": "Two bosons",
    "fermions": "Two fermions",
}
_PAIR_CELLS, _PAIR_CYCLES_PER_CELL, _PAIR_WAY = 500, 3, 0.42
"""Two particles meet in the middle and part again, before they reach the walls."""
_EDGES = {
    "absorbing": "Absorbing: the wave leaves",
    "wall": "Walls: the wave is reflected",
    "periodic": "Periodic: the wave wraps round",
}
# About what a wave of the usual wavelength needs to cross a cell, and half again.
_CYCLES_PER_CELL = 9
_LEVELS = 8
"""On a line, so that a well shows its levels as soon as it is drawn."""
_FRAMES_PER_RUN, _PAIR_FRAMES = 600, 375


def _combo(name: str, labels: dict[str, str]) -> QComboBox:
    combo = QComboBox()
    combo.setAccessibleName(name)
    for word, label in labels.items():
        combo.addItem(label, word)
    return combo


class NewSceneDialog(QDialog):
    """The dialog that asks for the units, the grid and the run of an empty scene."""

    made = Signal(object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New Scene")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.axes = QButtonGroup(self)
        axes_row = QHBoxLayout()
        for count in _CELLS:
            self.axes.addButton(QRadioButton(f"&{count}D"), count)
            axes_row.addWidget(self.axes.button(count))
        self.count = _combo("Number of particles", _COUNTS)
        self.system = _combo("Units", _SYSTEMS)
        self.system.setCurrentIndex(max(self.system.findData(remembered("units", "lattice")), 0))
        self.particle = _combo("Particle", {name: name.capitalize() for name in MASSES})
        self.sides = [ExtentBox(f"Size along {axis}", False, 2, prefix=f"{axis}  ") for axis in "xyz"]
        sides_row = QHBoxLayout()
        for side in self.sides:
            sides_row.addWidget(side)
        self.length = ExtentBox("Length of the run", False, 1)
        self._offered_length = 1.0
        self.edges = _combo("Edges", _EDGES)
        self.complaint = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Create", QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)

        form = self._form = QFormLayout(self)
        form.setContentsMargins(18, 18, 18, 14)
        form.setSpacing(10)
        form.addRow("Axes", axes_row)
        form.addRow("&Number", self.count)
        form.addRow("&Units", self.system)
        form.addRow("&Particle", self.particle)
        form.addRow("Size", sides_row)
        form.addRow("&Run for", self.length)
        form.addRow("&Edges", self.edges)
        form.addRow(self.complaint)
        form.addRow(buttons)
        self.setMinimumWidth(460)

        buttons.accepted.connect(self._create)
        buttons.rejected.connect(self.reject)
        for signal in (self.axes.idToggled, self.system.currentIndexChanged, self.count.currentIndexChanged):
            signal.connect(self._offer_sizes)
        for changed in (self.particle.currentIndexChanged, *(side.valueChanged for side in self.sides)):
            changed.connect(self._offer_length)
        self.count.currentIndexChanged.connect(self._offer_edges)
        self.axes.button(2).setChecked(True)
        self.axes.button(2).setFocus()

    @property
    def _units(self) -> Units:
        system = self.system.currentData()
        particle = self.particle.currentData() if system == "lab" else None
        return Units.model_validate({"system": system, "particle": particle})

    @property
    def _size(self) -> tuple[float, ...]:
        return tuple(side.value() for side in self.sides[: self.axes.checkedId()])

    @property
    def _statistics(self) -> str:
        """Those of two particles; empty for one."""
        return str(self.count.currentData()) if self.axes.checkedId() == 1 else ""

    def _offer_edges(self) -> None:
        """An edge that absorbs one of two particles ends the other too."""
        if self._statistics and self.edges.currentData() == "absorbing":
            self.edges.setCurrentIndex(self.edges.findData("wall"))

    def _offer_sizes(self) -> None:
        units = self._units
        sizes = (_LENGTHS if units.real else _CELLS)[self.axes.checkedId()]
        sizes = (_PAIR_CELLS,) if self._statistics and not units.real else sizes
        self._form.setRowVisible(self.count, self.axes.checkedId() == 1)
        self._form.setRowVisible(self.particle, units.system == "lab")
        for box, unit in (*((side, "cells") for side in self.sides), (self.length, "cycles")):
            box.set_real(units.real)
            box.setSuffix(f" {units.symbol(unit)}".rstrip())
        for axis, side in enumerate(self.sides):
            side.setVisible(axis < len(sizes))
        for side, size in zip(self.sides, sizes, strict=False):
            side.setValue(size)
        self._offered_length = self.length.value()
        self._offer_length()

    def _offer_length(self) -> None:
        """Makes the run long enough for a first packet to cross the grid, unless the user has set it."""
        if self.length.value() != self._offered_length:
            return
        units, size = self._units, self._size
        two = bool(self._statistics)
        if units.real:
            kinetic = units.hbar / (2 * units.particle_mass(None))
            way = tuple(side * _PAIR_WAY for side in size) if two else size
            self.length.setValue(crossing_time(way, usual_wavelength(size, 1 + two), kinetic))
        else:
            self.length.setValue(
                -(-max(size) * (_PAIR_CYCLES_PER_CELL if two else _CYCLES_PER_CELL) // 500) * 500
            )
        self._offered_length = self.length.value()

    def _create(self) -> None:
        units, length = self._units, self.length.value()
        run: dict[str, Any] = {"time": length}
        frames = _PAIR_FRAMES if self._statistics else _FRAMES_PER_RUN
        if not units.real:
            run = {"cycles": length, "cycles_per_frame": max(round(length / frames), 1)}
        grid = {"size": self._size, "edges": self.edges.currentData()}
        view = {"levels": _LEVELS} if len(self._size) == 1 else {}
        physics = {"particles": 2, "statistics": self._statistics} if self._statistics else {}
        try:
            scene = Scene(
                version=VERSION,
                units=units,
                grid=grid,
                physics=physics,
                run=run,
                view={} if physics else view,
            )
        except SceneError as error:
            subjects = {"grid": "size", "run": "run"}
            lines = (f"The {subjects[str(fault.place[0])]} {fault.cause}." for fault in error.faults)
            self.complaint.setText("\n".join(lines))
            return
        remember("units", units.system)
        self.accept()
        self.made.emit(scene)
